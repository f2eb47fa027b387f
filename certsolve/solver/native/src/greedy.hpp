// A first plain packing: close each backward arc by the shortest paths that have weight left.
//
// This is the plain greedy method, which takes each cycle as often as it fits and never undoes one. It does
// not seek the shortest cycle of all: backward arcs go by their span, under a limit on length that grows.
#pragma once

#include <array>

#include "paths.hpp"

class Greedy {
 public:
  // A packing as large as the ranking's cost has only forward arcs on those paths. Where that is out of
  // reach, allowing any arc gives a larger one.
  Greedy(const Graph &graph, const Order &order, bool only_forward)
      : graph_(graph), place_(places(order)), only_forward_(only_forward), left_(graph.arcs()) {
    vector<int> backward;
    const Long big_m = graph.big_m();
    for (int a = 0; a < graph.arcs(); a++) {
      left_[a] = graph.weighted(a) ? graph.weight[a] : graph.required(a) * big_m;
      if (graph.weighted(a) && graph.backward(a, place_)) backward.push_back(a);
    }
    const auto span = [&](int i) {
      return place_[graph.tail[backward[i]]] - place_[graph.head[backward[i]]];
    };
    for (int i : sorted_by(count_of(backward), span)) closing_.push_back(backward[i]);
  }

  Packing pack(Long budget, Meter &meter) {
    if (graph_.dense() && !graph_.ties) pack_triangles(meter);
    pack_paths(meter.spent() + budget, meter);
    return std::move(packing_);
  }

 private:
  bool on_paths(int a) const { return left_[a] > 0 && !(only_forward_ && graph_.backward(a, place_)); }

  template <class Arcs>
  void take(const Arcs &cycle) {
    Long times = left_[*cycle.begin()];
    for (int a : cycle) times = std::min(times, left_[a]);
    for (int a : cycle) left_[a] -= times;
    packing_.add(cycle, static_cast<double>(times));
  }

  // The third vertices of an arc's triangles are the intersection of two sets of bits.
  void pack_triangles(Meter &meter) {
    const Long n = graph_.n, words = (n + 63) / 64;
    vector<std::uint64_t> out(n * words), in(n * words);
    vector<int> arc(n * n);
    const auto toggle = [&](int a) {
      const int u = graph_.tail[a], v = graph_.head[a];
      out[u * words + v / 64] ^= 1ull << v % 64;
      in[v * words + u / 64] ^= 1ull << u % 64;
      arc[u * n + v] = a;
    };
    for (int a = 0; a < graph_.arcs(); a++)
      if (on_paths(a)) toggle(a);
    Random random;
    for (int a : closing_) {
      const int first = graph_.head[a], last = graph_.tail[a], offset = random.below(static_cast<int>(words));
      for (Long i = 0; i < words && left_[a]; i++) {
        const Long word = (i + offset) % words;
        for (auto both = out[first * words + word] & in [last * words + word]; both && left_[a];
             both &= both - 1) {
          const Long via = 64 * word + __builtin_ctzll(both);
          const std::array<int, 3> cycle{a, arc[first * n + via], arc[via * n + last]};
          take(cycle);
          for (int b : cycle)
            if (!left_[b] && (b != a || !only_forward_)) toggle(b);
        }
      }
      meter.add(work::find_triangles(words));
      if (meter.stopped()) return;
    }
  }

  // Short cycles of all arcs go before long ones of any, but a length that seldom succeeds gets little work.
  void pack_paths(Long end, Meter &meter) {
    ShortestPaths paths(graph_);
    for (double reach = params::FIRST_REACH; !closing_.empty() && meter.before(end);
         reach = reach < params::LAST_REACH ? params::REACH_GROWTH * reach : INFINITE) {
      paths.use_arcs([&](int a) { return on_paths(a); });
      meter.add(work::list_arcs(graph_.arcs()));
      const Long trial = meter.spent() + (end - meter.spent()) / params::REACH_TRIAL_DIVISOR;
      const int known = packing_.size();
      int tried = 0;
      for (int a : closing_) {
        if (++tried > params::TRIES_PER_CYCLE * (packing_.size() - known) && reach < INFINITE &&
            meter.spent() > trial)
          break;
        const int top = only_forward_ ? place_[graph_.head[a]] : 0;
        const int bottom = only_forward_ ? place_[graph_.tail[a]] : graph_.n;
        const auto length = [&](int b, int v) {
          return left_[b] && top <= place_[v] && place_[v] <= bottom ? 1 : INFINITE;
        };
        for (int before = -1; left_[a] && packing_.size() > before && meter.before(end);) {
          before = packing_.size();
          paths.cycles(a, reach, 1, length, meter, [&](const vector<int> &cycle) {
            return graph_.has_strict(cycle) && (take(cycle), true);
          });
        }
      }
      closing_.erase(std::remove_if(closing_.begin(), closing_.end(), [&](int a) { return !left_[a]; }),
                     closing_.end());
      if (reach == INFINITE) return;
    }
  }

  const Graph &graph_;
  vector<int> place_, closing_;
  bool only_forward_;
  vector<Long> left_;
  Packing packing_;
};
