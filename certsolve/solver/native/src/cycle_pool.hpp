// The cycles that a tree has met, and those of them that one node works with.
//
// A cycle that one node needed is likely to be violated at another, and adding up its arcs is far cheaper
// than finding it again. This is the global cut pool of branch and cut. Cycles lie by length, so that the
// loops over them have a fixed shape.
#pragma once

#include "common.hpp"

// Call `body` with the length as a constant where it is short, which lets the compiler unroll. 0 stands for
// any.
template <class Body>
INLINED void by_length(int length, Body body) {
  switch (length) {
    case 3:
      return body(std::integral_constant<int, 3>{});
    case 4:
      return body(std::integral_constant<int, 4>{});
    case 5:
      return body(std::integral_constant<int, 5>{});
    case 6:
      return body(std::integral_constant<int, 6>{});
    default:
      return body(std::integral_constant<int, 0>{});
  }
}

// A cycle is known by the sum of its arcs' random keys. A collision only hides a cycle.
class CycleKeys {
 public:
  explicit CycleKeys(int arcs) : keys_(arcs) {
    Random random;
    for (auto &key : keys_) key = random.next();
  }
  template <class Arcs>
  std::uint64_t operator()(const Arcs &cycle) const {
    std::uint64_t key = 0;
    for (int a : cycle) key += keys_[a];
    return key | 1;
  }

 private:
  vector<std::uint64_t> keys_;
};

// Cycles of one length, with a number for each.
struct Shelf {
  vector<int> arcs, tag;
  int size() const { return count_of(tag); }
};

class CyclePool {
 public:
  explicit CyclePool(int arcs) : key_of_(arcs), table_(params::MIN_HASH_SLOTS) {}

  // By length: the cycles in use, each tagged with its place in the pool.
  vector<Shelf> working;
  Long working_cycles = 0, working_arcs = 0;

  // Empty the working set. The pool forgets the cycles that were in it longest ago, if it has grown large.
  void begin_node() {
    typical_ = std::max(typical_, working_arcs);
    if (arcs_ > std::min(params::MAX_POOL_ARCS, params::POOL_PER_WORKING_SET * typical_)) forget();
    for (Shelf &shelf : working) shelf.arcs.clear(), shelf.tag.clear();
    working_cycles = working_arcs = 0, now_ += 2;
  }

  // False if the cycle is in the working set already.
  template <class Arcs>
  bool use(const Arcs &cycle) {
    const int length = static_cast<int>(cycle.size());
    if (count_of(all_) <= length) all_.resize(length + 1), working.resize(length + 1);
    if (2 * cycles_ >= count_of(table_)) rehash(2 * table_.size());
    const std::uint64_t key = key_of_(cycle);
    Slot &slot = find(key, length);
    if (!slot.key) {
      Shelf &shelf = all_[length];
      slot = {key, length, shelf.size()};
      shelf.arcs.insert(shelf.arcs.end(), cycle.begin(), cycle.end()), shelf.tag.push_back(0);
      cycles_++, arcs_ += length;
    }
    return all_[length].tag[slot.index] != now_ && (enlist(length, slot.index, &*cycle.begin()), true);
  }

  // Use each cycle along which `primal` adds up to less than `limit` in either lane. Returns the work.
  template <class Added>
  Long price(const Twin *primal, double limit, Added added) {
    for (int length = 2; length < count_of(all_); length++)
      by_length(length, [&](auto fixed) {
        const int size = fixed ? fixed : length, count = all_[length].size();
        const int *arcs = all_[length].arcs.data(), *used = all_[length].tag.data();
        found_.resize(count + 1);
        int found = 0;
        for (int c = 0; c < count; c++, arcs += size) {
          Twin sum = primal[arcs[0]];
          for (int k = 1; k < size; k++) sum += primal[arcs[k]];
          found_[found] = c, found += (std::min(sum.lane[0], sum.lane[1]) < limit) & (used[c] != now_);
        }
        for (int i = 0; i < found; i++)
          enlist(length, found_[i], &all_[length].arcs[Long{found_[i]} * size]), added(length);
      });
    return work::price_pool(arcs_);
  }

  // Drop working cycle `c`. The last of its length takes its place.
  void drop(int length, int c) {
    Shelf &shelf = working[length];
    all_[length].tag[shelf.tag[c]] = now_ - 1;
    std::copy(shelf.arcs.end() - length, shelf.arcs.end(), shelf.arcs.begin() + Long{c} * length);
    shelf.tag[c] = shelf.tag.back();
    shelf.tag.pop_back(), shelf.arcs.resize(shelf.arcs.size() - length);
    working_cycles--, working_arcs -= length;
  }

 private:
  struct Slot {
    std::uint64_t key;
    int length, index;
  };

  Slot &find(std::uint64_t key, int length) {
    std::size_t at = (key >> 8) & (table_.size() - 1);
    while (table_[at].key && (table_[at].key != key || table_[at].length != length))
      at = (at + 1) & (table_.size() - 1);
    return table_[at];
  }

  void enlist(int length, int index, const int *arcs) {
    all_[length].tag[index] = now_;
    working[length].arcs.insert(working[length].arcs.end(), arcs, arcs + length);
    working[length].tag.push_back(index);
    working_cycles++, working_arcs += length;
  }

  void rehash(std::size_t size) {
    table_.assign(size, Slot{});
    for (int length = 2; length < count_of(all_); length++)
      for (int c = 0; c < all_[length].size(); c++) {
        const int *first = &all_[length].arcs[Long{c} * length];
        const std::uint64_t key = key_of_(Range<int>{first, first + length});
        find(key, length) = {key, length, c};
      }
  }

  void forget() {
    vector<int> times;
    for (const Shelf &shelf : all_) times.insert(times.end(), shelf.tag.begin(), shelf.tag.end());
    std::nth_element(times.begin(), times.begin() + cycles_ / 2, times.end());
    const int median = times[cycles_ / 2];
    cycles_ = arcs_ = 0;
    for (int length = 2; length < count_of(all_); length++) {
      Shelf kept, &shelf = all_[length];
      for (int c = 0; c < shelf.size(); c++) {
        if (shelf.tag[c] <= median) continue;
        const auto first = shelf.arcs.begin() + Long{c} * length;
        kept.arcs.insert(kept.arcs.end(), first, first + length), kept.tag.push_back(shelf.tag[c]);
      }
      cycles_ += kept.size(), arcs_ += count_of(kept.arcs), shelf = std::move(kept);
    }
    rehash(table_.size());
  }

  CycleKeys key_of_;
  vector<Shelf> all_;  // tagged with when they were last in use
  vector<Slot> table_;
  vector<int> found_;
  Long cycles_ = 0, arcs_ = 0, typical_ = 0;
  int now_ = 2;
};
