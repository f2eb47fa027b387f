// Short cycles through one arc of a large sparse graph, by Dijkstra's algorithm from both its ends at once.
//
// It departs from the textbook's bidirectional search in keeping every meeting of the two sides, so that one
// search gives several cycles, and in giving up on the very shortest after a set amount of work.
#pragma once

#include <functional>
#include <tuple>

#include "common.hpp"

class ShortestPaths {
 public:
  explicit ShortestPaths(const Graph &graph) : graph_(graph), seen_(graph.n) {
    for (Side &side : sides_) side.labels.resize(graph.n);
  }

  template <class Keep>
  void use_arcs(Keep keep) {
    sides_[0].arcs.build(graph_.n, graph_.tail, graph_.head, keep);
    sides_[1].arcs.build(graph_.n, graph_.head, graph_.tail, keep);
  }

  const Adjacency &out() const { return sides_[0].arcs; }

  // Offer cycles through `closing` whose other arcs are shorter than `reach`, until `wanted` were taken: the
  // shortest, and then others that the search came across. `length(arc, vertex reached)` must be positive.
  template <class Length, class Offer>
  void cycles(int closing, double reach, int wanted, Length length, Meter &meter, Offer offer) {
    search(closing, reach, length, meter);
    const int tries = std::min(count_of(meetings_), params::MEETINGS_PER_CYCLE * wanted);
    std::partial_sort(meetings_.begin(), meetings_.begin() + tries, meetings_.end());
    for (int i = 0; i < tries && wanted; i++) {
      wanted -= trace(closing, meetings_[i].second) && offer(cycle_);
      meter.add(work::trace_path(count_of(cycle_)));
    }
  }

 private:
  struct Label {
    double distance;
    int arc;
    unsigned stamp;
  };
  struct Side {
    Adjacency arcs;
    vector<Label> labels;
    vector<std::pair<double, int>> heap;
    Long scanned;
  };

  template <class Length>
  void search(int closing, double reach, Length length, Meter &meter) {
    stamp_++;
    meetings_.clear();
    begin(sides_[0], graph_.head[closing]);
    begin(sides_[1], graph_.tail[closing]);
    double shortest = reach;
    Long steps = work::START_PATH_SEARCH;
    while (!sides_[0].heap.empty() && !sides_[1].heap.empty() && steps < params::PATH_SEARCH_WORK) {
      if (sides_[0].heap[0].first + sides_[1].heap[0].first >= shortest) break;
      const int turn = sides_[0].scanned > sides_[1].scanned;
      Side &own = sides_[turn], &other = sides_[!turn];
      std::pop_heap(own.heap.begin(), own.heap.end(), std::greater<>());
      const auto [far, u] = own.heap.back();
      own.heap.pop_back();
      if (far > own.labels[u].distance) continue;
      own.scanned += own.arcs[u].size();
      steps += work::scan_vertex(own.arcs[u].size());
      for (const auto [arc, v] : own.arcs[u]) {
        const double distance = far + length(arc, v);
        if (distance >= reach) continue;
        if (const Label &met = other.labels[v]; met.stamp == stamp_ && distance + met.distance < reach) {
          meetings_.emplace_back(distance + met.distance, arc);
          shortest = std::min(shortest, distance + met.distance);
        }
        Label &label = own.labels[v];
        if (label.stamp == stamp_ && distance >= label.distance) continue;
        label = {distance, arc, stamp_};
        if (distance + other.heap[0].first >= shortest) continue;
        own.heap.emplace_back(distance, v);
        std::push_heap(own.heap.begin(), own.heap.end(), std::greater<>());
        steps += work::HEAP_PUSH;
      }
    }
    meter.add(steps);
  }

  void begin(Side &side, int source) {
    side.labels[source] = {0, -1, stamp_};
    side.heap.assign(1, {0, source});
    side.scanned = 0;
  }

  // The cycle whose halves meet in this arc, from `closing` on. False if the halves cross.
  bool trace(int closing, int meeting) {
    cycle_.clear();
    for (int a = meeting; a >= 0; a = sides_[0].labels[graph_.tail[a]].arc) cycle_.push_back(a);
    cycle_.push_back(closing);
    std::reverse(cycle_.begin(), cycle_.end());
    for (int a = meeting; (a = sides_[1].labels[graph_.head[a]].arc) >= 0;) cycle_.push_back(a);
    traced_++;
    return std::all_of(cycle_.begin(), cycle_.end(),
                       [&](int a) { return std::exchange(seen_[graph_.tail[a]], traced_) != traced_; });
  }

  const Graph &graph_;
  Side sides_[2]{};
  vector<std::pair<double, int>> meetings_;
  vector<int> cycle_;
  vector<Long> seen_;
  Long traced_ = 0;
  unsigned stamp_ = 0;
};
