// Short cycles in a large dense graph, by walks that a table of distances guides.
//
// On a large table, the shortest paths of distances.hpp all crowd through the same few arcs, which the first
// cycles fill. So here the distances only guide: each step is drawn from those that look nearly best, by the
// arcs' lengths as they are at that moment. With no paths to keep, an entry has 16 bits, and Floyd and
// Warshall's algorithm goes through several vertices in one pass over the table.
#pragma once

#include "short_lengths.hpp"

class GuidedWalks {
 public:
  explicit GuidedWalks(const Graph &graph)
      : graph_(graph),
        n_(graph.n),
        width_((n_ + LANES - 1) / LANES * LANES),
        arc_(Long{n_} * width_),
        sum_(width_),
        seen_(n_) {
    for (int a = 0; a < graph.arcs(); a++) arc_[at(graph.tail[a], graph.head[a])] = a;
  }

  template <class Keep, class Length>
  void use_arcs(Keep keep, Length length, Meter &meter) {
    from_.assign(Long{width_} * width_, SHORT_FAR), to_ = from_;
    for (int a = 0; a < graph_.arcs(); a++)
      if (keep(a)) {
        from_[at(graph_.tail[a], graph_.head[a])] = short_length(length(a));
        if (graph_.ties) arc_[at(graph_.tail[a], graph_.head[a])] = a;
      }
    for (int block = 0; block < n_; block += LANES)
      for (int v = 0; v < n_; v++)
        for (int u = block; u < block + LANES; u++) to_[at(v, u)] = from_[at(u, v)];
    meter.add(work::fill_tables(n_));
  }

  // Work out the distances afresh. Until then, the old ones guide.
  void close(Meter &meter) {
    towards_ = to_;
    for (int v = 0; v < n_; v++) towards_[at(v, v)] = 0;
    for (int k = 0; k < n_ && !meter.stopped(); k += BLOCK) {
      vectorised([&]() INLINED_LAMBDA { shorten_through_block(k); });
      meter.add(work::close_through_block(n_, BLOCK));
    }
  }

  void set_length(int arc, double length) {
    const int u = graph_.tail[arc], v = graph_.head[arc];
    from_[at(u, v)] = to_[at(v, u)] = short_length(length);
    if (graph_.ties) arc_[at(u, v)] = arc;
  }

  // Offer cycles through `closing` whose other arcs are shorter than `reach`, until `wanted` were taken or
  // one walk has failed.
  template <class Offer>
  void cycles(int closing, double reach, int wanted, Random &random, Meter &meter, Offer offer) {
    const int room = short_length(reach);
    meter.add(work::START_TRACING);
    if (towards_[at(graph_.tail[closing], graph_.head[closing])] >= room) return;
    while (wanted-- && walk(closing, room, random, meter) && offer(cycle_)) continue;
  }

 private:
  static constexpr int LANES = 16, BLOCK = 8;

  Long at(int u, int v) const { return Long{u} * width_ + v; }

  INLINED void shorten_through_block(int k) {
    Short *block = &towards_[at(k, 0)];
    for (int via = 0; via < BLOCK; via++)
      for (int i = 0; i < BLOCK; i++)
        if (i != via) shorten<1>(block + at(i, 0), block + at(via, 0), k + via);
    for (int i = 0; i < n_; i++)
      if (i < k || i >= k + BLOCK) shorten<BLOCK>(&towards_[at(i, 0)], block, k);
  }

  // Through the vertices from k on, whose rows are already closed among themselves.
  template <int COUNT>
  INLINED void shorten(Short *__restrict row, const Short *__restrict onward, int k) const {
    Short first[COUNT]{};
    std::copy(row + k, row + k + COUNT, first);
    if (*std::min_element(first, first + COUNT) >= SHORT_FAR) return;
    const Long width = width_;
    for (Long j = 0; j < width; j++) {
      Short best = row[j];
#pragma GCC unroll 8
      for (int i = 0; i < COUNT; i++)
        best = std::min(best, static_cast<Short>(first[i] + onward[i * width + j]));
      row[j] = best;
    }
  }

  // Leaves the sums in `sum_`, and returns the least.
  int add(const Short *a, const Short *b, Meter &meter) {
    meter.add(work::add_rows(width_));
    return vectorised([&]() INLINED_LAMBDA {
      Short least = SHORT_FAR, *__restrict sum = sum_.data();
      for (int j = 0, width = width_; j < width; j++)
        least = std::min(least, sum[j] = static_cast<Short>(a[j] + b[j]));
      return least;
    });
  }

  // A vertex that is not on the cycle, and whose sum is within the limit, or -1.
  int drawn(int limit, Random &random, Meter &meter) {
    const int start = random.below(width_), blocks = width_ / LANES;
    for (int looked = 0, block = start / LANES; looked < blocks;
         looked++, block = block + 1 < blocks ? block + 1 : 0) {
      const Short *sums = &sum_[block * LANES];
      Short least = SHORT_FAR;
      for (int i = 0; i < LANES; i++) least = std::min(least, sums[i]);
      meter.add(work::SCAN_LANES);
      for (int i = 0; least <= limit && i < LANES; i++)
        if (const int v = block * LANES + (start + i) % LANES;
            v < n_ && sum_[v] <= limit && seen_[v] != stamp_)
          return v;
    }
    return -1;
  }

  bool walk(int closing, int room, Random &random, Meter &meter) {
    const int last = graph_.tail[closing];
    int u = graph_.head[closing];
    cycle_.assign(1, closing), seen_[u] = seen_[last] = ++stamp_;
    while (true) {
      const int hoped = towards_[at(last, u)], spare = static_cast<int>((room - hoped) * params::LAST_DETOUR);
      if (hoped >= room) return false;
      const bool finishes = add(&from_[at(u, 0)], &to_[at(last, 0)], meter) <= hoped + spare;
      const int least = finishes ? hoped : add(&from_[at(u, 0)], &towards_[at(last, 0)], meter);
      if (least >= room) return false;
      const int v =
          drawn(finishes ? hoped + spare : least + static_cast<int>((room - least) * params::STEP_DETOUR),
                random, meter);
      if (v < 0) return false;
      cycle_.push_back(arc_[at(u, v)]), seen_[v] = stamp_, room -= from_[at(u, v)], u = v;
      if (finishes) return cycle_.push_back(arc_[at(v, last)]), true;
    }
  }

  const Graph &graph_;
  int n_, width_;
  vector<int> arc_, cycle_;
  vector<Short> from_, to_, towards_, sum_;  // to_ and towards_ have a row for each end of a path
  vector<Long> seen_;
  Long stamp_ = 0;
};
