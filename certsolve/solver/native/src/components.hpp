// Strong components.
#pragma once

#include "common.hpp"

// A component's number for each vertex, by Tarjan's algorithm. No arc leads to a higher one. Returns how many
// there are.
inline int label_components(int n, const Adjacency &out, vector<int> &label) {
  label.assign(n, -1);
  vector<int> seen_at(n), low(n), next(out.start), waiting, path;
  int time = 0, count = 0;
  const auto visit = [&](int v) { seen_at[v] = low[v] = ++time, waiting.push_back(v), path.push_back(v); };
  for (int root = 0; root < n; root++) {
    if (!seen_at[root]) visit(root);
    while (!path.empty()) {
      const int u = path.back();
      if (next[u] < out.start[u + 1]) {
        const int v = out.entries[next[u]++].other;
        if (!seen_at[v])
          visit(v);
        else if (label[v] < 0)
          low[u] = std::min(low[u], seen_at[v]);
        continue;
      }
      path.pop_back();
      if (low[u] < seen_at[u]) {
        low[path.back()] = std::min(low[path.back()], low[u]);
        continue;
      }
      while (label[u] < 0) label[waiting.back()] = count, waiting.pop_back();
      count++;
    }
  }
  return count;
}
