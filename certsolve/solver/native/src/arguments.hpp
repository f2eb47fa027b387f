// Checks on what is in the arrays that Python passes. bindings.py has checked their types and lengths.
//
// The kernels index by these values without looking, so a bad one must not get past here.
#pragma once

#include "relaxation.hpp"

// Each is from 0 up to, but without, `limit`. The loop has no early exit, so that it vectorises.
inline void require_below(const int *values, Long count, int limit) {
  int outside = 0;
  for (Long i = 0; i < count; i++)
    outside |= static_cast<unsigned>(values[i]) >= static_cast<unsigned>(limit);
  require(!outside);
}

// A NaN among the keys would take std::sort outside its range.
inline void require_numbers(const double *values, Long count) {
  require(std::none_of(values, values + count, [](double value) { return std::isnan(value); }));
}

inline Order checked_order(int n, const int *first, bool ties = false) {
  vector<char> seen(n);
  for (int i = 0; i < n; i++) {
    const int v = ties && i ? vertex_in(first[i]) : first[i];
    require(0 <= v && v < n && !std::exchange(seen[v], true));
  }
  return Order(first, first + n);
}

inline Order checked_order(const Graph &graph, const int *first) {
  return checked_order(graph.n, first, graph.ties);
}

inline Packing checked_packing(const Graph &graph, Long count, const int *start, Long length, const int *arcs,
                               const double *dual) {
  require(start[0] == 0 && start[count] == length && std::is_sorted(start, start + count + 1));
  require_below(arcs, length, graph.arcs());
  require_numbers(dual, count);
  return {{{start, start + count + 1}, {arcs, arcs + length}}, {dual, dual + count}};
}

// Only a weighted arc has a capacity to look up.
inline void require_statuses(const Graph &graph, const ArcStatus *status) {
  require(std::find(status + graph.m, status + graph.arcs(), ArcStatus::capacitated) ==
          status + graph.arcs());
}

inline Range<int> checked_fixings(const Graph &graph, Long count, const int *fixed) {
  require_below(fixed, count, 2 * graph.m);
  return {fixed, fixed + count};
}

// So that a cost times a denominator fits.
inline void require_small(Long cost) { require(cost >= 0 && cost < Long{1} << 32); }
