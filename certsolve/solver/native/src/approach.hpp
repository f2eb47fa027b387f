// Bringing a ranking closer to a preferred order, at no cost. The distance is the number of pairs that it
// reverses.
//
// First the order is rebuilt around the same upsets. Then single vertices move, for as long as one can lower
// the cost, or keep the cost and lower the distance. On a small graph, iterated local search goes on from
// there.
#pragma once

#include <array>
#include <deque>
#include <queue>

#include "common.hpp"

class Approach {
 public:
  // The m arcs come first, and then the required pairs. `level` is the preferred order, least first, with
  // ties. With a `modulus`, the weights are known only as residues. They then tell just whether a move is
  // free.
  Approach(int n, int m, const vector<int> &tail, const vector<int> &head, const Long *weight, Long modulus,
           const int *level)
      : n_(n), m_(m), weight_(weight), modulus_(modulus), level_(level), gain_(n), barrier_(n, -1) {
    const auto counts = [&](int a) { return tail[a] != head[a] && (a >= m || weight[a]); };
    out_.build(n, tail, head, counts), in_.build(n, head, tail, counts);
  }

  // Returns whether no single move is left, or else the budget ran out.
  // With `keep_settled`, an order that has none to begin with stays as it is.
  bool improve(Order &order, Long budget, Long search_budget, bool keep_settled) {
    adopt(order), left_ = budget;
    if (keep_settled && descend() && order_ == order) return true;
    left_ = budget;
    rebuild();
    bool settled = descend();
    if (settled && search_budget && !modulus_) {
      left_ = search_budget;
      iterate();
      left_ = budget, settled = descend();
    }
    if (!settled) left_ = budget / 4, sift();
    order = order_;
    return settled;
  }

 private:
  using Change = std::pair<Long, Long>;  // in the cost, and in the distance

  // While `v` is in focus, gain_[u] is what it saves by standing above u, and barrier_[u] is v if it may not
  // pass u.
  void focus(int v) {
    for (const auto [a, u] : out_[v]) a < m_ ? void(gain_[u] += weight_[a]) : void(barrier_[u] = v);
    for (const auto [a, u] : in_[v]) a < m_ ? void(gain_[u] -= weight_[a]) : void(barrier_[u] = v);
    left_ -= 3 * (out_[v].size() + in_[v].size()) + 20;
  }
  void unfocus(int v) {
    for (const Adjacency *arcs : {&out_, &in_})
      for (const auto [a, u] : (*arcs)[v]) gain_[u] = 0;
  }
  Long comparable(Long cost) const { return modulus_ ? cost % modulus_ != 0 : cost; }
  int worse(int u, int v) const { return (level_[u] > level_[v]) - (level_[u] < level_[v]); }

  // Any order that keeps the pairs which this one gets right costs no more. Each vertex is drawn to the
  // middle of the levels that those pairs force on it, and then as near to its own as its neighbours allow.
  void rebuild() {
    vector<int> upper, lower;
    for (int v = 0; v < n_; v++) {
      focus(v);
      for (const Adjacency *arcs : {&out_, &in_})
        for (const auto [a, u] : (*arcs)[v])
          if (place_[v] < place_[u] && (a >= m_ || (arcs == &out_ && gain_[u] > 0) || modulus_))
            upper.push_back(v), lower.push_back(u);
      unfocus(v);
    }
    Adjacency below, above;
    below.build(n_, upper, lower, [](int) { return true; }),
        above.build(n_, lower, upper, [](int) { return true; });
    vector<int> most(level_, level_ + n_), least(most), key(n_), blockers(n_);
    for (const int v : order_)
      for (const auto [a, u] : above[v]) most[v] = std::max(most[v], most[u]);
    for (int i = n_; i-- > 0;)
      for (const auto [a, u] : below[order_[i]]) least[order_[i]] = std::min(least[order_[i]], least[u]);
    for (int v = 0; v < n_; v++) key[v] = (most[v] + least[v]) / 2, blockers[v] = above[v].size();
    for (int round = 0; round < params::REBUILD_ROUNDS; round++)
      for (int i = 0; i < n_; i++) {
        const int v = order_[round % 2 ? n_ - 1 - i : i];
        key[v] = level_[v];
        for (const auto [a, u] : above[v]) key[v] = std::max(key[v], key[u]);
        for (const auto [a, u] : below[v]) key[v] = std::min(key[v], key[u]);
      }
    using Entry = std::array<int, 3>;
    std::priority_queue<Entry, vector<Entry>, std::greater<>> ready;
    for (int v = 0; v < n_; v++)
      if (!blockers[v]) ready.push({key[v], level_[v], v});
    Order built;
    while (!ready.empty()) {
      built.push_back(ready.top()[2]), ready.pop();
      for (const auto [a, u] : below[built.back()])
        if (!--blockers[u]) ready.push({key[u], level_[u], u});
    }
    if (count_reversed(built) < count_reversed(order_)) adopt(built);
  }

  // The distance. It leaves each vertex's reversed pairs with those above it and below it in `reversed_`.
  Long count_reversed(const Order &order) {
    for (const int down : {0, 1}) {
      vector<int> tree(n_ + 1);
      reversed_[down].assign(n_, 0);
      for (int i = 0; i < n_; i++) {
        const int v = order[down ? n_ - 1 - i : i], at = down ? level_[v] : n_ - 1 - level_[v];
        for (int k = at; k > 0; k -= k & -k) reversed_[down][v] += tree[k];
        for (int k = at + 1; k <= n_; k += k & -k) tree[k]++;
      }
    }
    left_ -= 60 * Long{n_};
    return std::accumulate(reversed_[0].begin(), reversed_[0].end(), Long{0});
  }

  // How many places the vertex in focus must be tried at, going one way: to the last where it costs no more,
  // and at least to the last where it begins to cost less. It lists in `steps_` how far off its neighbours
  // are.
  std::pair<int, int> reach(int v, int way, int room) {
    for (const Adjacency *arcs : {&out_, &in_})
      for (const auto [a, u] : (*arcs)[v])
        if (const int far = way * (place_[u] - place_[v]); far > 0 && far <= room) steps_.push_back(far);
    std::sort(steps_.begin(), steps_.end());
    steps_.erase(std::unique(steps_.begin(), steps_.end()), steps_.end());
    left_ -= 20 * count_of(steps_);
    int free = 0, cheaper = 0;
    Long cost = 0;
    for (const int far : steps_) {
      const int u = order_[place_[v] + way * far];
      if (comparable(cost) <= 0) free = far - 1;
      if (barrier_[u] == v) return {free, cheaper};
      if (comparable(cost += way * gain_[u]) < 0) cheaper = far;
    }
    return {comparable(cost) <= 0 ? room : free, cheaper};
  }

  // Of a block of places, how many hold a level below the given one, and how many above.
  template <class Level>
  INLINED static std::pair<int, int> count_block(const Level *first, Level level) {
    Level below = 0, above = 0;
    for (int i = 0; i < params::SCAN_BLOCK; i++) below += first[i] < level;
    for (int i = 0; i < params::SCAN_BLOCK; i++) above += first[i] > level;
    return {below, above};
  }

  // Try the vertex in focus at each place one way. On a sparse graph, most places pass a block at a time.
  // `to_mend` is at least how many of its reversed pairs lie that way.
  INLINED void scan(int v, int way, int room, Long to_mend, Change &best, int &to) {
    const bool sparse = out_[v].size() + in_[v].size() < room / params::SCAN_PLACES_PER_ARC;
    steps_.clear();
    const auto [limit, least] = sparse ? reach(v, way, room) : std::pair{room, room};
    steps_.push_back(sparse ? limit + 1 : 0);
    const int from = place_[v], own = level_[v], *next = steps_.data();
    Long cost = 0, distance = 0;
    for (int far = 1, singly = 0; far <= limit && (far <= least || distance - to_mend < best.second);) {
      if (far >= singly && far + params::SCAN_BLOCK <= *next) {
        const int first = way > 0 ? from + far : from - far - params::SCAN_BLOCK + 1;
        auto [mended, spoilt] = n_ <= std::numeric_limits<short>::max()
                                    ? count_block(&short_level_at_[first], static_cast<short>(own))
                                    : count_block(&level_at_[first], own);
        if (way < 0) std::swap(mended, spoilt);
        left_ -= params::SCAN_BLOCK / 3;
        if (!(Change{comparable(cost), distance - mended} < best)) {
          distance += spoilt - mended, to_mend -= mended, far += params::SCAN_BLOCK;
          continue;
        }
        singly = far + params::SCAN_BLOCK;
      }
      const int at = from + way * far, step = way * ((level_at_[at] > own) - (level_at_[at] < own));
      if (!sparse || far == *next) {
        if (barrier_[order_[at]] == v) break;
        cost += way * gain_[order_[at]], next += sparse;
      }
      distance += step, to_mend -= step < 0, far++, left_ -= 3;
      if (const Change change{comparable(cost), distance}; change < best) best = change, to = at;
    }
  }

  // Make the best move of v within the places from `low` to `high`. Returns what that changed.
  Change move_best(int v, int low, int high, bool counted) {
    Change best{0, 0};
    int to = place_[v];
    focus(v);
    vectorised([&]() INLINED_LAMBDA {
      scan(v, -1, place_[v] - low, counted ? reversed_[0][v] : n_, best, to);
      scan(v, 1, high - place_[v], counted ? reversed_[1][v] : n_, best, to);
    });
    unfocus(v);
    move(v, to);
    return best;
  }

  void put(int v, int at) {
    order_[at] = v, place_[v] = at, level_at_[at] = level_[v],
    short_level_at_[at] = static_cast<short>(level_[v]);
  }

  void adopt(const Order &order) {
    order_.resize(n_), place_.resize(n_), level_at_.resize(n_), short_level_at_.resize(n_);
    for (int i = 0; i < n_; i++) put(order[i], i);
  }

  void move(int v, int to) {
    const int way = to > place_[v] ? 1 : -1;
    left_ -= 2 * std::abs(to - place_[v]);
    const int from = place_[v], low = std::min(from, to), count = std::abs(to - from);
    const auto shift = [&](auto &row) {
      std::memmove(row.data() + low + (way < 0), row.data() + low + (way > 0), count * sizeof row[0]);
    };
    shift(order_), shift(level_at_), shift(short_level_at_);
    for (int i = low + (way < 0), end = i + count; i < end; i++) place_[order_[i]] = i;
    put(v, to);
  }

  // A sweep tries every vertex, and then again the neighbours of each that moved.
  // The counts go stale as vertices move, but the last sweep moves none.
  bool descend() {
    vector<char> waiting;
    for (bool moved = true, upwards = false; moved; upwards = !upwards) {
      moved = false, waiting.assign(n_, true);
      count_reversed(order_);
      std::deque<int> queue(order_.begin(), order_.end());
      if (upwards) std::reverse(queue.begin(), queue.end());
      for (; !queue.empty(); queue.pop_front()) {
        if (left_ <= 0) return false;
        const int v = queue.front();
        waiting[v] = false;
        if (!(move_best(v, 0, n_ - 1, true) < Change{0, 0})) continue;
        moved = true;
        for (const Adjacency *arcs : {&out_, &in_})
          for (const auto [a, u] : (*arcs)[v])
            if (!std::exchange(waiting[u], true)) queue.push_back(u);
      }
    }
    return true;
  }

  // Insertion sort, as far as it is free. One pass leaves no two neighbours that would be better swapped.
  void sift() {
    for (int i = 1; i < n_ && left_ > 0; i++) {
      const int v = order_[i];
      int to = i;
      focus(v);
      for (; to && level_at_[to - 1] > level_[v]; to--)
        if (barrier_[order_[to - 1]] == v || comparable(-gain_[order_[to - 1]]) > 0) break;
      unfocus(v);
      move(v, to);
    }
  }

  // Move v towards `to` whatever it costs, as far as the required pairs allow.
  Change kick(int v, int to) {
    focus(v);
    const int way = to > place_[v] ? 1 : -1;
    Change change{0, 0};
    int at = place_[v];
    for (; at != to && barrier_[order_[at + way]] != v; at += way)
      change.first += way * gain_[order_[at + way]], change.second += way * worse(order_[at + way], v);
    unfocus(v);
    move(v, at);
    return change;
  }

  void iterate() {
    Random random;
    const Order start = order_;
    bool gained = false;
    while (left_ > 0) {
      const int size = std::min(n_, 3 + random.below(params::APPROACH_WINDOW));
      const int low = std::clamp(random.below(n_) - size / 2, 0, n_ - size), high = low + size - 1;
      const Order before(order_.begin() + low, order_.begin() + high + 1);
      Order window = before;
      Change total{0, 0};
      const auto add = [&](Change change) { total.first += change.first, total.second += change.second; };
      random.shuffle(window);
      for (int i = 0; i <= random.below(params::APPROACH_KICKS) && i < size; i++)
        add(kick(window[size - 1 - i], low + random.below(size)));
      for (Change last{1, 0}; !(total == last) && left_ > 0;) {
        last = total;
        for (const int v : window) add(move_best(v, low, high, false));
      }
      if (Change{0, 0} < total)
        for (int i = 0; i < size; i++) put(before[i], low + i);
      gained |= total < Change{0, 0};
    }
    if (!gained) adopt(start);
  }

  int n_, m_;
  const Long *weight_;
  Long modulus_;
  const int *level_;
  Adjacency out_, in_;
  Order order_;
  vector<int> place_, level_at_, reversed_[2], steps_;
  vector<short> short_level_at_;  // of which a vector holds twice as many
  vector<Long> gain_;
  vector<int> barrier_;
  Long left_ = 0;
};
