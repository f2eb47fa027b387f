// Short cycles in a small or dense graph, from a table of distances.
//
// The table starts with the arcs alone, which is enough for triangles. Floyd and Warshall's algorithm can
// then close it. It departs from theirs in rounding lengths up to integers: an entry holds a distance in its
// high bits and the path's second vertex in its low bits, so the inner loop is one addition and one minimum,
// which vectorises.
#pragma once

#include "common.hpp"

using Distance = std::uint32_t;

// The length of a cycle that is just covered, with room for its epsilons. Paths are followed up to FAR.
constexpr Distance FAR = 1u << 30, COVERED = FAR / 4 * 3;
static_assert(params::MAX_TABLE_LENGTH * COVERED < FAR);

INLINED Long shorten_through(Distance *table, int n, int width, int k, Distance mask,
                             Distance *__restrict onward) {
  Long rows = 0;
  for (int j = 0; j < width; j++) onward[j] = table[Long{k} * width + j] & ~mask;
  for (int i = 0; i < n; i++) {
    Distance *__restrict row = table + Long{i} * width;
    const Distance to_k = row[k];
    if (to_k >= FAR || i == k) continue;
    rows++;
    for (int j = 0; j < width; j++) row[j] = std::min(row[j], to_k + onward[j]);
  }
  return work::close_through_vertex(n, rows, width);
}

INLINED Distance add_rows(const Distance *a, const Distance *b, Distance *__restrict sum, int width) {
  Distance least = FAR;
  for (int j = 0; j < width; j++) least = std::min(least, sum[j] = a[j] + b[j]);
  return least;
}

class Distances {
 public:
  explicit Distances(const Graph &graph)
      : graph_(graph),
        n_(graph.n),
        width_((n_ + params::VECTOR_LANES - 1) / params::VECTOR_LANES * params::VECTOR_LANES),
        arc_(Long{n_} * width_),
        row_(width_),
        seen_(n_) {
    while (mask_ < static_cast<Distance>(n_ - 1)) mask_ = 2 * mask_ + 1;
    for (int a = 0; a < graph.arcs(); a++) arc_[at(graph.tail[a], graph.head[a])] = a;
  }

  void clear() { from_.assign(arc_.size(), FAR); }
  void set(int arc, double length) {
    const Distance rounded_up =
        (static_cast<Distance>(std::min(length, params::MAX_TABLE_LENGTH) * COVERED) | mask_) + 1;
    if (graph_.ties) arc_[at(graph_.tail[arc], graph_.head[arc])] = arc;
    from_[at(graph_.tail[arc], graph_.head[arc])] = rounded_up | static_cast<Distance>(graph_.head[arc]);
  }

  void close(Meter &meter) {
    for (int k = 0; k < n_ && !meter.stopped(); k++)
      meter.add(vectorised(
          [&]() INLINED_LAMBDA { return shorten_through(from_.data(), n_, width_, k, mask_, row_.data()); }));
  }

  // Call once the table is final.
  void transpose(Meter &meter) {
    to_.assign(from_.size(), FAR);
    for (int block = 0; block < n_; block += params::TRANSPOSE_BLOCK)
      for (int v = 0; v < n_; v++)
        for (int u = block; u < std::min(n_, block + params::TRANSPOSE_BLOCK); u++)
          to_[at(v, u)] = from_[at(u, v)];
    meter.add(Long{n_} * n_);
  }

  // Offer cycles through `closing` whose other arcs are shorter than `reach`, until `wanted` were taken.
  // Each goes by one more vertex, chosen at random among those that make it nearly the shortest.
  template <class Offer>
  void cycles(int closing, double reach, int wanted, Random &random, Meter &meter, Offer offer) {
    const int first = graph_.head[closing], last = graph_.tail[closing];
    const Distance room = static_cast<Distance>(std::min(reach, params::MAX_TABLE_LENGTH) * COVERED) +
                          params::ROUNDING_ALLOWANCE * mask_;
    const Distance least = vectorised([&]() INLINED_LAMBDA {
      return add_rows(&from_[at(first, 0)], &to_[at(last, 0)], row_.data(), width_);
    });
    meter.add(work::add_rows(width_));
    if (least >= room) return;
    const Distance limit = least + (room - least) / params::NEAR_SHORTEST_DIVISOR;
    int tries = params::DETOURS_PER_CYCLE * wanted, looked = 0;
    for (int via = random.below(n_); looked < n_ && tries && wanted;
         looked++, via = via + 1 < n_ ? via + 1 : 0) {
      if (row_[via] > limit || via == first || via == last) continue;
      cycle_.assign(1, closing);
      seen_[first] = ++stamp_;
      tries--;
      wanted -= walk(first, via) && walk(via, last) && offer(cycle_);
      meter.add(work::walk_table(count_of(cycle_)));
    }
    meter.add(looked);
  }

 private:
  Long at(int u, int v) const { return Long{u} * width_ + v; }

  // False if the path meets the cycle so far.
  bool walk(int u, int target) {
    while (u != target) {
      const int v = static_cast<int>(from_[at(u, target)] & mask_);
      if (seen_[v] == stamp_) return false;
      seen_[v] = stamp_;
      cycle_.push_back(arc_[at(u, v)]);
      u = v;
    }
    return true;
  }

  const Graph &graph_;
  int n_, width_;
  Distance mask_ = 1;
  vector<int> arc_, cycle_;
  vector<Distance> from_, to_, row_;
  vector<Long> seen_;
  Long stamp_ = 0;
};
