// The coordinate ascent of coordinate_ascent.hpp, on several nodes at once: one to a vector lane.
//
// Nodes that differ in one fixing need nearly the same cycles, and a sweep spends most of its time on finding
// the arcs, so a further lane is almost free. An arc that a lane lacks has the primal value ABSENT there,
// which keeps every cycle through it at 0.
#pragma once

#include "cycle_pool.hpp"

constexpr double ABSENT = 2;

template <class V>
struct LaneAscent {
  struct Arc {
    V value, step;  // the primal value before it is cut off at 0, and how far a unit of load moves it
  };
  struct Cycle {
    V dual, inverse_curvature;
  };
  vector<Arc> arcs;
  vector<V> centre;
  vector<vector<Cycle>> cycles;  // as the pool's working set
  double least_curvature = 0;    // for a cycle with no capacity, which proves the node infeasible

  void fix(int lane, int forward, int m) {
    const int weighted = forward % m;
    arcs[weighted].step.lane[lane] = 0;
    centre[weighted].lane[lane] = ABSENT, centre[forward].lane[lane] = 0;
  }

  // From the steps, the centres and the dual values, work out the rest. `weight` is 0 for an arc without one.
  INLINED void start(const vector<Shelf> &working, const vector<double> &weight) {
    for (int a = 0; a < count_of(arcs); a++) arcs[a].value = centre[a] - arcs[a].step * V::all(weight[a]);
    const V one = V::all(1);
    for (int length = 2; length < count_of(working); length++) {
      const int *along = working[length].arcs.data();
      for (Cycle &cycle : cycles[length]) {
        V curvature = V::all(least_curvature), absent{};
        for (int k = 0; k < length; k++)
          curvature += arcs[along[k]].step, absent += positive(centre[along[k]] - one);
        cycle = {cycle.dual * positive(one - absent), one / curvature};
        for (int k = 0; k < length; k++) arcs[along[k]].value += arcs[along[k]].step * cycle.dual;
        along += length;
      }
    }
  }

  // The last cycle of this length is new. It gets its first step at once.
  INLINED void extend(const vector<Shelf> &working, int length) {
    const int *along = &working[length].arcs.back() + 1 - length;
    V curvature = V::all(least_curvature);
    for (int k = 0; k < length; k++) curvature += arcs[along[k]].step;
    cycles.resize(working.size());
    cycles[length].push_back({V{}, V::all(1) / curvature});
    visit<0>(cycles[length].back(), along, length, arcs.data());
  }

  INLINED void sweep(const vector<Shelf> &working) {
    for (int length = 2; length < count_of(cycles); length++)
      by_length(length, [&](auto fixed) INLINED_LAMBDA {
        const int size = fixed ? fixed : length, *along = working[length].arcs.data();
        Arc *on = arcs.data();
        for (Cycle &cycle : cycles[length]) visit<fixed>(cycle, along, size, on), along += size;
      });
  }

  INLINED void move_centres(int m) {
    const V factor = V::all(params::OVER_RELAXATION);
    Arc *__restrict on = arcs.data();
    V *__restrict at = centre.data();
    for (int a = 0; a < m; a++) {
      const V change = factor * (positive(on[a].value) - at[a]);
      at[a] += change, on[a].value += change;
    }
  }

  // The ordinary Lagrangian of each lane, less `base`, which is taken off along the way to keep the digits.
  INLINED V estimate(int m, const vector<double> &weight, double penalty) const {
    V slack{}, size{};
    for (int a = 0; a < m; a++) slack += centre[a] * (centre[a] - arcs[a].value) * V::all(weight[a]);
    for (const vector<Cycle> &some : cycles)
      for (const Cycle &cycle : some) size += cycle.dual;
    return size + slack / V::all(penalty);
  }

 private:
  template <int FIXED>
  INLINED static void visit(Cycle &cycle, const int *along, int given, Arc *on) {
    const int length = FIXED ? FIXED : given;
    V uncovered = V::all(1);
    for (int k = 0; k < length; k++) uncovered = uncovered - positive(on[along[k]].value);
    const V now = positive(cycle.dual + uncovered * cycle.inverse_curvature), change = now - cycle.dual;
    cycle.dual = now;
    for (int k = 0; k < length; k++) on[along[k]].value += on[along[k]].step * change;
  }
};
