// Cancelling two-way results, and the strong components of what is left. core/margins.py says why.
#pragma once

#include <queue>

#include "components.hpp"

struct Margins {
  enum Fate : char { nothing, packed, margin, required, weightless };

  // The m arcs come first, and then the required pairs. Of the `rank`s, only their order and zeros matter.
  Margins(int n, int m, vector<int> tails, vector<int> heads, const Long *rank, const Long *weight)
      : tail(std::move(tails)),
        head(std::move(heads)),
        opposite(tail.size(), m),
        fate(tail.size(), required) {
    cancel(n, m, rank);
    Adjacency out;
    out.build(n, tail, head, [&](int a) { return fate[a] == margin || fate[a] == required; });
    count = label_components(n, out, label);
    renumber(n, out, weight);
  }

  vector<int> tail, head;
  vector<int> opposite;  // the arc whose weight is taken off this one's, or m for none
  vector<Fate> fate;
  vector<int> label;  // in an order that upsets no margin
  int count;

 private:
  void cancel(int n, int m, const Long *rank) {
    Adjacency out, in;
    out.build(n, tail, head, [](int) { return true; });
    in.build(n, head, tail, [](int) { return true; });
    vector<int> back(n, m), above(n, -1), below(n, -1);
    for (int u = 0; u < n; u++) {
      for (const auto [a, v] : in[u]) (a < m ? back[v] = a : above[v] = u);
      for (const auto [a, v] : out[u])
        if (a >= m) below[v] = u;
      for (const auto [a, v] : out[u]) {
        if (a >= m) continue;
        const int b = opposite[a] = back[v];
        const Long against = b < m ? rank[b] : 0;
        if (!rank[a])
          fate[a] = b < m ? nothing : weightless;
        else if (u == v || above[v] == u || below[v] == u)
          fate[a] = below[v] == u ? nothing : packed;
        else
          fate[a] = rank[a] > against ? margin : rank[a] < against || u < v ? packed : nothing;
      }
      for (const auto [a, v] : in[u]) back[v] = m;
    }
  }

  // Where the margins leave a choice, the component with the most net wins a vertex goes first.
  void renumber(int n, const Adjacency &out, const Long *weight) {
    vector<Long> net(count);
    vector<int> blockers(count), everyone(n);
    std::iota(everyone.begin(), everyone.end(), 0);
    Adjacency members;
    members.build(count, label, everyone, [](int) { return true; });
    for (const auto [a, v] : out.entries) {
      if (label[tail[a]] == label[v]) continue;
      const Long amount = fate[a] == margin ? weight[a] - weight[opposite[a]] : 0;
      net[label[tail[a]]] += amount, net[label[v]] -= amount, blockers[label[v]]++;
    }
    std::priority_queue<std::pair<Long, int>> ready;
    const auto release = [&](int c) {
      const Long size = members[c].size(), rounded_up = net[c] / size + (net[c] % size > 0);
      ready.emplace(rounded_up, -members[c].begin()->other);
    };
    for (int c = 0; c < count; c++)
      if (!blockers[c]) release(c);
    vector<int> number(count);
    for (int next = 0; !ready.empty(); next++) {
      const int c = label[-ready.top().second];
      ready.pop();
      number[c] = next;
      for (const auto [ignored, u] : members[c])
        for (const auto [a, v] : out[u])
          if (label[v] != c && !--blockers[label[v]]) release(label[v]);
    }
    for (int &c : label) c = number[c];
  }
};
