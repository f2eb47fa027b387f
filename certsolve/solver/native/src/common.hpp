// What every kernel uses: the graph, cycles and packings, seeded random numbers, and a meter of work.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "lanes.hpp"
#include "params.hpp"

using std::vector;
using Order = vector<int>;  // best first. A vertex v that is tied with the one before it is written ~v

constexpr double INFINITE = std::numeric_limits<double>::infinity();

// What the library throws at an argument that would lead a kernel out of bounds.
struct BadArgument {};

inline void require(bool holds) {
  if (!holds) throw BadArgument{};
}

template <class T>
int count_of(const T &items) {
  return static_cast<int>(items.size());
}

// max(0, z) without a branch, which here would be taken at random.
inline double positive(double z) { return 0.5 * (z + std::fabs(z)); }

// The numbers below `count`, by rising key and then by themselves.
template <class Key>
vector<int> sorted_by(int count, Key key) {
  vector<std::pair<decltype(key(0)), int>> keyed(count);
  for (int i = 0; i < count; i++) keyed[i] = {key(i), i};
  std::sort(keyed.begin(), keyed.end());
  vector<int> sorted(count);
  for (int i = 0; i < count; i++) sorted[i] = keyed[i].second;
  return sorted;
}

inline int vertex_in(int entry) { return entry < 0 ? ~entry : entry; }

// For each vertex, where its tier begins.
inline vector<int> places(const Order &order) {
  vector<int> place(order.size());
  for (int i = 0, first = 0; i < count_of(order); i++)
    place[vertex_in(order[i])] = first = order[i] < 0 ? first : i;
  return place;
}

inline Order without_ties(Order order) {
  for (int &entry : order) entry = vertex_in(entry);
  return order;
}

// SplitMix64. The standard library's distributions and shuffles differ between compilers.
class Random {
 public:
  explicit Random(Long seed = 0) : state_(static_cast<std::uint64_t>(seed) << 32) {}
  std::uint64_t next() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15ull;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ull;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBull;
    return z ^ (z >> 31);
  }
  int below(int limit) { return static_cast<int>((next() >> 32) * static_cast<std::uint64_t>(limit) >> 32); }
  double fraction() { return static_cast<double>(next() >> 11) / 0x1p53; }
  void shuffle(vector<int> &items) {
    for (int i = count_of(items); i > 1; i--) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  std::uint64_t state_;
};

// Counts work in steps of very roughly a nanosecond, the same on every machine, and now and then asks
// the caller whether time is up. Budgets are in steps, so the clock can stop a kernel but never steer it.
class Meter {
 public:
  explicit Meter(int (*expired)()) : expired_(expired) {}
  void add(Long steps) { spent_ += steps; }
  Long spent() const { return spent_; }
  bool stopped() {
    if (!stopped_ && spent_ >= next_check_) {
      next_check_ = spent_ + params::WORK_BETWEEN_CLOCK_CHECKS;
      stopped_ = expired_() != 0;
    }
    return stopped_;
  }
  bool before(Long end) { return spent_ < end && !stopped(); }

 private:
  int (*expired_)();
  Long spent_ = 0, next_check_ = params::WORK_BETWEEN_CLOCK_CHECKS;
  bool stopped_ = false;
};

// Arcs are numbered in three runs: the m weighted ones, their m reverses, and the required pairs.
//
// An arc asks that its tail stand above its head. With `ties`, one that is not `strict` asks only that it not
// stand below. An arc's reverse is then of the other kind, and a cycle counts only if it has a strict arc.
struct Graph {
  int n, m;
  vector<int> tail, head;
  vector<Long> weight;  // of the weighted arcs, with a sum below 2^44
  Long seed;            // for the searches for rankings
  bool ties;
  vector<char> strict;

  int arcs() const { return count_of(tail); }
  bool weighted(int arc) const { return arc < m; }
  bool required(int arc) const { return arc >= 2 * m; }
  bool given(int arc) const { return weighted(arc) || required(arc); }
  bool backward(int arc, const vector<int> &place) const {
    return place[tail[arc]] + strict[arc] > place[head[arc]];
  }

  template <class Arcs>
  bool has_strict(const Arcs &cycle) const {
    return !ties || std::any_of(cycle.begin(), cycle.end(), [&](int a) { return strict[a]; });
  }

  // Whether an n by n table pays for itself: in looking for cycles, and in looking for rankings.
  bool dense() const {
    return n <= params::TABLE_MAX_VERTICES && params::DENSE_CELLS_PER_ARC * m >= Long{n} * n;
  }
  bool fits_table() const {
    return n <= params::ALWAYS_TABLE_VERTICES ||
           (n <= params::TABLE_MAX_VERTICES && params::RANKING_CELLS_PER_ARC * m >= Long{n} * n);
  }

  // A weight that no ranking would pay, which stands for a required pair.
  Long big_m() const { return std::accumulate(weight.begin(), weight.end(), Long{1}); }

  Long cost(const Order &order) const {
    const vector<int> place = places(order);
    Long sum = 0;
    for (int a = 0; a < m; a++) sum += backward(a, place) * weight[a];
    for (int a = 2 * m; a < arcs(); a++)
      if (backward(a, place)) return sum + big_m();
    return sum;
  }
};

template <class T>
struct Range {
  const T *first, *last;
  const T *begin() const { return first; }
  const T *end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
};

template <class T>
Range<T> whole(const vector<T> &items) {
  return {items.data(), items.data() + items.size()};
}

// Some arcs, grouped by one of their ends.
struct Adjacency {
  struct Entry {
    int arc, other;
  };
  vector<int> start;
  vector<Entry> entries;

  template <class Keep>
  void build(int n, const vector<int> &near, const vector<int> &far, Keep keep) {
    start.assign(n + 2, 0);
    for (int a = 0; a < count_of(near); a++)
      if (keep(a)) start[near[a] + 2]++;
    std::partial_sum(start.begin(), start.end(), start.begin());
    entries.resize(start.back());
    for (int a = 0; a < count_of(near); a++)
      if (keep(a)) entries[start[near[a] + 1]++] = {a, far[a]};
  }
  Range<Entry> operator[](int v) const { return {entries.data() + start[v], entries.data() + start[v + 1]}; }
};

// Cycle c is arcs[start[c]] up to arcs[start[c + 1]], in order along it.
struct Cycles {
  vector<int> start{0}, arcs;

  int size() const { return count_of(start) - 1; }
  Range<int> operator[](int c) const { return {arcs.data() + start[c], arcs.data() + start[c + 1]}; }
  template <class Arcs>
  void add(const Arcs &cycle) {
    arcs.insert(arcs.end(), cycle.begin(), cycle.end());
    start.push_back(count_of(arcs));
  }
  void clear() {
    start.resize(1);
    arcs.clear();
  }

  // A certificate charges a cycle that is all level to its first arc, which must therefore be strict.
  void start_with_leads(const Graph &graph) {
    for (int c = 0; graph.ties && c < size(); c++) {
      const auto first = arcs.begin() + start[c], end = arcs.begin() + start[c + 1];
      std::rotate(first, std::find_if(first, end, [&](int a) { return graph.strict[a]; }), end);
    }
  }
};

// A solution of the dual program: how often each cycle is taken.
struct Packing {
  Cycles cycles;
  vector<double> dual;

  int size() const { return cycles.size(); }
  double total() const { return std::accumulate(dual.begin(), dual.end(), 0.0); }
  template <class Arcs>
  void add(const Arcs &cycle, double value) {
    cycles.add(cycle);
    dual.push_back(value);
  }
  void clear() {
    cycles.clear();
    dual.clear();
  }
  Packing without_zeros() const {
    Packing kept;
    for (int c = 0; c < size(); c++)
      if (dual[c] > 0) kept.add(cycles[c], dual[c]);
    return kept;
  }
};
