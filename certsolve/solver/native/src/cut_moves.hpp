// Moves of many vertices at once, for a ranking that is held as a real key for each vertex.
//
// To make a backward arc forward, every forward path from its head to its tail must be cut. A minimum cut of
// those paths does that at least cost: one side of it moves past the other end of the arc. With no path it is
// a gain, and with a cut as heavy as the arc it is a free exchange. On a graph with long cycles, single
// vertices would take very long to drift the same way.
//
// The flow is by augmenting paths, each found from both ends. The first side to run out is the one that
// moves, so the cut is near an end and the move is small.
#pragma once

#include "common.hpp"

class CutMoves {
 public:
  explicit CutMoves(const Graph &graph)
      : graph_(graph), capacity_(graph.arcs()), flow_(graph.arcs()), marks_(graph.n) {
    const auto given = [&](int a) { return graph.given(a); };
    arcs_[0].build(graph.n, graph.tail, graph.head, given),
        arcs_[1].build(graph.n, graph.head, graph.tail, given);
    const Long big_m = graph.big_m();
    for (int a = 0; a < graph.arcs(); a++) capacity_[a] = graph.weighted(a) ? graph.weight[a] : big_m;
  }

  // Make the backward `arc` forward, if a cut weighs at most `limit`. Returns the change in the cost.
  Long reverse(int arc, Long limit, vector<double> &key, Random &random, Meter &meter) {
    ends_[0] = graph_.head[arc], ends_[1] = graph_.tail[arc];
    steps_ = work::START_PATH_SEARCH, first_ = random.below(2), move_++;
    int closed = -1;
    for (Long total = 0; total <= limit;) {
      const Meeting met = search(key);
      if (met.arc < 0) {
        closed = met.side;
        break;
      }
      total += augment(met);
    }
    for (int a : loaded_) flow_[a] = 0;
    loaded_.clear();
    const Long change = closed < 0 ? 0 : shift(closed, key);
    meter.add(steps_);
    return change;
  }

 private:
  struct Mark {
    Long search, move;  // twice the last search to reach it, plus the side; the last move with flow here
    int by;             // the arc by which it was reached
  };
  struct Meeting {
    int side, arc, from;  // with no arc, the side that ran out, or -1 if the work did
  };

  int other_end(int arc, int v) const { return graph_.tail[arc] ^ graph_.head[arc] ^ v; }

  // Side 0 goes down the ranking from the head, and side 1 up from the tail. Their keys are signed to match.
  Meeting search(const vector<double> &key) {
    search_ += 2;
    int next[] = {0, 0};
    Long scanned[] = {0, 0};
    for (const int side : {0, 1})
      reached_[side].assign(1, ends_[side]), marks_[ends_[side]].search = search_ + side,
                                             marks_[ends_[side]].by = -1;
    for (int side = first_; steps_ < params::CUT_MOVE_WORK;) {
      if (next[side] == count_of(reached_[side])) return {side, -1, -1};
      const int u = reached_[side][next[side]++];
      const double sign = 1 - 2 * side, own = sign * key[u], last = sign * key[ends_[!side]];
      const auto meets = [&](int a, int v) {
        Mark &mark = marks_[v];
        if (mark.search < search_) mark.search = search_ + side, mark.by = a, reached_[side].push_back(v);
        return mark.search == search_ + !side;
      };
      const bool has_flow = marks_[u].move == move_;
      for (const auto [a, v] : arcs_[side][u]) {
        const double there = sign * key[v];
        if ((there > own) & (there <= last) && (!has_flow || flow_[a] < capacity_[a]) && meets(a, v))
          return {side, a, u};
      }
      if (has_flow)
        for (const auto [a, v] : arcs_[!side][u])
          if (flow_[a] && meets(a, v)) return {side, a, u};
      steps_ += work::scan_for_cut(arcs_[side][u].size()), scanned[side] += 1 + arcs_[side][u].size();
      if (next[side] < count_of(reached_[side]) && scanned[side] > scanned[!side]) side = !side;
    }
    return {-1, -1, -1};
  }

  Long augment(const Meeting &met) {
    path_.clear();  // each arc, and whether it is run forwards
    const auto add = [&](int a, int from, int side) {
      path_.emplace_back(a, (graph_.tail[a] == from) != side);
    };
    add(met.arc, met.from, met.side);
    for (const int side : {0, 1})
      for (int v = side == met.side ? met.from : other_end(met.arc, met.from); marks_[v].by >= 0;) {
        const int a = marks_[v].by;
        add(a, v = other_end(a, v), side);
      }
    Long amount = std::numeric_limits<Long>::max();
    for (const auto &[a, forwards] : path_)
      amount = std::min(amount, forwards ? capacity_[a] - flow_[a] : flow_[a]);
    for (const auto &[a, forwards] : path_) {
      flow_[a] += forwards ? amount : -amount, loaded_.push_back(a);
      marks_[graph_.tail[a]].move = marks_[graph_.head[a]].move = move_;
    }
    steps_ += work::trace_path(count_of(path_));
    return amount;
  }

  // Put this side's vertices just past the other end, in their own order.
  Long shift(int side, vector<double> &key) {
    const vector<int> &moved = reached_[side];
    const double sign = 1 - 2 * side, first = sign * key[ends_[side]], last = sign * key[ends_[!side]];
    const auto inside = [&](int v) { return marks_[v].search == search_ + side; };
    double beyond = std::min(1.0 - side, last + (last - first) / 2);
    for (int u : moved)
      for (const auto [a, v] : arcs_[side][u])
        if (sign * key[v] > last) beyond = std::min(beyond, sign * key[v]);
    const auto now = [&](int v) {
      return inside(v)
                 ? sign * (last + (beyond - last) * (0.1 + 0.8 * (sign * key[v] - first) / (last - first)))
                 : key[v];
    };
    Long change = 0;
    for (int u : moved)
      for (const int way : {0, 1})
        for (const auto [a, v] : arcs_[way][u]) {
          if (now(u) == now(v)) return 0;  // the keys have run out of digits here
          steps_ += work::SHIFT_ARC;
          if (way && inside(v)) continue;
          const int tail = way ? v : u, head = way ? u : v;
          change += capacity_[a] * ((now(tail) > now(head)) - (key[tail] > key[head]));
        }
    for (int u : moved) key[u] = now(u);
    return change;
  }

  const Graph &graph_;
  Adjacency arcs_[2];  // out and in
  vector<Long> capacity_, flow_;
  vector<Mark> marks_;
  vector<int> reached_[2], loaded_;
  vector<std::pair<int, bool>> path_;
  int ends_[2]{}, first_ = 0;
  Long search_ = 0, move_ = 0, steps_ = 0;
};
