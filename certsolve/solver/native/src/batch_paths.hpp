// Short cycles in a sparse graph, by shortest paths from many sources at once: one to a vector lane.
//
// This is Bellman and Ford's algorithm. Vertices are visited in the order of the incumbent, so a path needs
// one pass for each of its backward arcs, and short paths have few. Only a vertex with a changed neighbour is
// visited. Lengths are rounded up to 16 bits, and no parents are kept: a path is traced by the distances.
#pragma once

#include <array>

#include "short_lengths.hpp"

class BatchPaths {
 public:
  static constexpr int SOURCES = 32;

  explicit BatchPaths(const Graph &graph)
      : graph_(graph), rows_(graph.n), waiting_(graph.n + 8), seen_(graph.n), entry_of_(graph.arcs()) {
    for (Row &row : rows_) row.distance.fill(SHORT_FAR);
  }

  void set_order(const Order &order) {
    place_ = places(order);
    tail_.resize(graph_.arcs()), head_.resize(graph_.arcs());
    for (int a = 0; a < graph_.arcs(); a++)
      tail_[a] = place_[graph_.tail[a]], head_[a] = place_[graph_.head[a]];
  }

  template <class Keep, class Length>
  void use_arcs(Keep keep, Length length) {
    kept_.resize(graph_.arcs());
    for (int a = 0; a < graph_.arcs(); a++) kept_[a] = keep(a);
    const auto kept = [&](int a) { return kept_[a]; };
    in_.build(graph_.n, head_, tail_, kept), out_.build(graph_.n, tail_, head_, kept);
    length_.resize(in_.entries.size());
    for (int i = 0; i < count_of(length_); i++)
      entry_of_[in_.entries[i].arc] = i, set_length(in_.entries[i].arc, length);
  }

  template <class Length>
  void set_length(int arc, Length length) {
    if (kept_[arc]) length_[entry_of_[arc]] = short_length(length(arc));
  }

  // From each of up to SOURCES vertices, as far as its reach.
  void search(const vector<std::pair<int, double>> &sources, Meter &meter) {
    for (int v : reached_) rows_[v].distance.fill(SHORT_FAR), seen_[v] = 0;
    Long steps = work::clear_rows(count_of(reached_));
    reached_.clear();
    for (int lane = 0; lane < count_of(sources); lane++) {
      const int v = place_[sources[lane].first];
      rows_[v].distance[lane] = origin_.distance[lane] =
          static_cast<Short>(SHORT_FAR - short_length(sources[lane].second));
      changed(v);
    }
    vectorised([&]() INLINED_LAMBDA {
      for (int pass = 0; pass < params::MAX_PATH_PASSES; pass++) {
        const Long before = steps;
        for (int v = next_waiting(0); v < graph_.n; v = next_waiting(v + 1)) steps += visit(v);
        if (steps == before) break;
        steps += graph_.n / 8;
      }
    });
    std::fill(waiting_.begin(), waiting_.end(), 0);
    meter.add(steps);
  }

  // Offer cycles through `closing`, whose head was the source of this lane and whose other arcs are shorter
  // than `reach`, until `wanted` were taken. They end in different arcs, the shortest first.
  template <class Offer>
  void cycles(int closing, int lane, double reach, int wanted, Random &random, Meter &meter, Offer offer) {
    const int last = tail_[closing],
              limit = std::min<int>(SHORT_FAR, origin_.distance[lane] + short_length(reach));
    meter.add(work::START_TRACING);
    if (rows_[last].distance[lane] >= limit) return;
    ends_.clear();
    for (int i = in_.start[last]; i < in_.start[last + 1]; i++)
      if (const int far = rows_[in_.entries[i].other].distance[lane] + length_[i]; far < limit)
        ends_.emplace_back(far, i);
    const int tries = params::DETOURS_PER_CYCLE * wanted, choices = std::min(tries, count_of(ends_));
    std::partial_sort(ends_.begin(), ends_.begin() + choices, ends_.end());
    Long steps = work::scan_for_parent(in_[last].size());
    for (int i = 0; i < std::min(tries, params::TRACES_PER_LAST_ARC * choices) && wanted; i++) {
      const auto [far, end] = ends_[i % choices];
      const int spare = i < choices ? 0 : (limit - far) / 2;
      wanted -= trace(closing, end, lane, spare, random, steps) && offer(cycle_);
    }
    meter.add(steps);
  }

 private:
  struct alignas(SOURCES * sizeof(Short)) Row {
    std::array<Short, SOURCES> distance;
  };

  INLINED int next_waiting(int v) const {
    for (std::uint64_t eight; v < graph_.n; v += 8)
      if (std::memcpy(&eight, &waiting_[v], 8), eight) return v + __builtin_ctzll(eight) / 8;
    return v;
  }

  INLINED void changed(int v) {
    if (!std::exchange(seen_[v], 1)) reached_.push_back(v);
    std::uint8_t *waiting = waiting_.data();
    for (const auto entry : out_[v]) waiting[entry.other] = 1;
  }

  INLINED Long visit(int v) {
    waiting_[v] = 0;
    Row best = rows_[v];
    const int begin = in_.start[v], end = in_.start[v + 1];
    for (int i = begin; i < end; i++) {
      const Short *from = rows_[in_.entries[i].other].distance.data(), length = length_[i];
      for (int lane = 0; lane < SOURCES; lane++)
        best.distance[lane] = std::min(best.distance[lane], static_cast<Short>(from[lane] + length));
    }
    if (__builtin_memcmp(&best, &rows_[v], sizeof best)) rows_[v] = best, changed(v);
    return work::visit_row(end - begin);
  }

  // Back from the entry `end` to the source, by arcs that are at most `spare` longer in all than the
  // shortest.
  bool trace(int closing, int end, int lane, int spare, Random &random, Long &steps) {
    cycle_.assign(1, in_.entries[end].arc);
    path_.assign(1, tail_[closing]);
    for (int v = in_.entries[end].other; v != head_[closing];) {
      if (std::find(path_.begin(), path_.end(), v) != path_.end()) return false;
      path_.push_back(v);
      const int begin = in_.start[v], degree = in_.start[v + 1] - begin, own = rows_[v].distance[lane];
      int at = random.below(degree), looked = 0, excess = 0;
      for (; looked < degree; looked++, at = at + 1 < degree ? at + 1 : 0) {
        excess = rows_[in_.entries[begin + at].other].distance[lane] + length_[begin + at] - own;
        if (excess <= spare) break;
      }
      steps += work::scan_for_parent(looked);
      if (looked == degree) return false;
      spare -= std::max(0, excess);
      cycle_.push_back(in_.entries[begin + at].arc), v = in_.entries[begin + at].other;
    }
    cycle_.push_back(closing);
    std::reverse(cycle_.begin(), cycle_.end());
    return true;
  }

  const Graph &graph_;
  vector<Row> rows_;  // this and all else is by place in the order
  Row origin_{};      // each source's own distance, which is such that its reach ends at SHORT_FAR
  vector<std::uint8_t> waiting_, seen_, kept_;
  vector<int> entry_of_, place_, tail_, head_, reached_, cycle_, path_;
  Adjacency in_, out_;
  vector<Short> length_;  // for each entry of `in_`
  vector<std::pair<int, int>> ends_;
};
