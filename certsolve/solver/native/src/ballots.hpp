// Adding up weighted ballots, for a bootstrap's samples. A ballot's pairs are visited, and never stored.
#pragma once

#include "common.hpp"

// Ballot b is orders[start[b]:start[b + 1]], best first, with ~v for a vertex tied with the one before it.
struct Ballots {
  int n, count;
  const int *start, *orders;
  const double *weight;
  bool unranked_last;

  // Calls add(u, v, weight) for each pair that a ballot has in that order. Returns whether it got to the end.
  template <class Add>
  bool each_pair(Meter &meter, Add add) const {
    vector<int> listed, ranked_by(n, -1);
    for (int b = 0; b < count; b++) {
      const int *order = orders + start[b], size = start[b + 1] - start[b];
      const double times = weight[b];
      if (times == 0) continue;
      listed.resize(size);
      for (int i = 0; i < size; i++) ranked_by[listed[i] = vertex_in(order[i])] = b;
      for (int v = 0; unranked_last && v < n; v++)
        if (ranked_by[v] != b) listed.push_back(v);
      const int all = count_of(listed);
      for (int i = 0, below = 0; i < size; i++) {
        while (below < size && (below <= i || order[below] < 0)) below++;
        for (int j = below; j < all; j++) add(listed[i], listed[j], times);
        meter.add(1 + all - below);
        if (meter.stopped()) return false;
      }
    }
    return true;
  }

  // The m pairs are sorted, each as its winner times n plus its loser. totals[m] gets all other pairs.
  bool add_up(int m, const Long *pairs, double *totals, Meter &meter) const {
    std::fill(totals, totals + m + 1, 0);
    const Long width = n;
    if (width * width > params::BALLOT_CELLS_PER_PAIR * Long{m}) {
      vector<const Long *> row(n + 1);
      for (int u = 0; u <= n; u++) row[u] = std::lower_bound(pairs, pairs + m, u * width);
      return each_pair(meter, [&](int u, int v, double times) {
        const Long *found = std::lower_bound(row[u], row[u + 1], u * width + v);
        totals[found != row[u + 1] && *found == u * width + v ? found - pairs : m] += times;
      });
    }
    vector<double> table(width * width);
    const bool done = each_pair(meter, [&](int u, int v, double times) { table[u * width + v] += times; });
    for (int p = 0; p < m; p++) totals[p] = std::exchange(table[pairs[p]], 0);
    totals[m] = std::accumulate(table.begin(), table.end(), 0.0);
    return done;
  }
};
