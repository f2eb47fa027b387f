// A plain packing as large as a ranking's cost, by negotiated congestion.
//
// By complementary slackness, each cycle of such a packing has one backward arc, and the cycles fill those
// arcs. So round a fractional packing to fill them, and then reroute whatever overloads a forward arc. A full
// arc costs its history of overloads.
//
// Source: McMurchie and Ebeling, PathFinder: a negotiation-based performance-driven router for FPGAs, 1995.
// Departures: a backward arc takes the place of a net and may be split over many paths, only congested cycles
// are rerouted, and the price of present congestion does not rise.
#pragma once

#include "paths.hpp"

class Router {
 public:
  Router(const Graph &graph, const Order &order)
      : graph_(graph), place_(places(order)), paths_(graph), slack_(graph.arcs()), history_(graph.arcs(), 1) {
    const Long big_m = graph.big_m();
    for (int a = 0; a < graph.arcs(); a++)
      slack_[a] = graph.weighted(a) ? graph.weight[a] : graph.required(a) * big_m;
    paths_.use_arcs([&](int a) { return graph.given(a) && !graph.backward(a, place_); });
  }

  // The packing, or an empty one if none turned up before the meter read `end`.
  Packing route(const Packing &fractional, Long end, Meter &meter) {
    round(fractional);
    meter.add(work::round_packing(count_of(fractional.cycles.arcs), graph_.arcs()));
    for (int a = 0; a < graph_.m; a++)
      while (graph_.backward(a, place_) && slack_[a] > 0)
        if (!meter.before(end) || !send(a, slack_[a], meter)) return {};
    for (vector<int> congested; meter.before(end);) {
      congested.clear();
      for (int c = 0; c < packing_.size(); c++)
        if (packing_.dual[c] > 0 && overload(c)) congested.push_back(c);
      if (congested.empty()) return merged();
      random_.shuffle(congested);
      const Long before = meter.spent();
      // Finding the congested cycles costs a pass over all, so stay with these and their successors a while.
      for (int i = 0; i < count_of(congested) && meter.before(end); i++) {
        const int known = packing_.size();
        reroute(congested[i], meter);
        if (meter.spent() - before < params::REROUTE_WORK_PER_CYCLE * packing_.size())
          for (int c = known; c < packing_.size(); c++) congested.push_back(c);
      }
      meter.add(work::find_congested(count_of(packing_.cycles.arcs)));
      if (packing_.size() > params::MERGE_GROWTH * live_ + params::MERGE_SLACK)
        packing_ = merged(), live_ = packing_.size();
    }
    return {};
  }

 private:
  // The cycles with one backward arc, turned to start there. Each gets its whole part, and then the
  // largest remainders are rounded up where that overloads nothing.
  void round(const Packing &fractional) {
    vector<int> turned;
    vector<double> remainder;
    const auto backward = [&](int a) { return graph_.backward(a, place_); };
    for (int c = 0; c < fractional.size(); c++) {
      turned.assign(fractional.cycles[c].begin(), fractional.cycles[c].end());
      if (std::count_if(turned.begin(), turned.end(), backward) != 1) continue;
      std::rotate(turned.begin(), std::find_if(turned.begin(), turned.end(), backward), turned.end());
      packing_.add(turned, 0);
      const Long times = std::min(static_cast<Long>(fractional.dual[c]), slack_[turned[0]]);
      change(packing_.size() - 1, times);
      remainder.push_back(fractional.dual[c] - static_cast<double>(times));
    }
    for (int c : sorted_by(packing_.size(), [&](int c) { return -remainder[c]; })) {
      const Range<int> cycle = packing_.cycles[c];
      if (std::all_of(cycle.begin(), cycle.end(), [&](int a) { return slack_[a] > 0; })) change(c, 1);
    }
    packing_ = packing_.without_zeros();
    live_ = packing_.size();
  }

  void change(int c, Long times) {
    packing_.dual[c] += static_cast<double>(times);
    for (int a : packing_.cycles[c]) slack_[a] -= times;
  }

  Long overload(int c) const {
    Long worst = 0;
    for (int a : packing_.cycles[c]) worst = std::max(worst, -slack_[a]);
    return worst;
  }

  void reroute(int c, Meter &meter) {
    const Long times = std::min(static_cast<Long>(packing_.dual[c]), (overload(c) + 1) / 2);
    if (!times) return;
    for (int a : packing_.cycles[c])
      if (slack_[a] < 0) history_[a] += params::HISTORY_STEP * (1 + random_.fraction());
    change(c, -times);
    const int closing = *packing_.cycles[c].begin();
    while (slack_[closing] > 0 && !meter.stopped() && send(closing, slack_[closing], meter)) {
    }
    if (slack_[closing] > 0) change(c, slack_[closing]);
  }

  // Put up to `most` on the cheapest path: what fits, or where nothing does, half.
  bool send(int closing, Long most, Meter &meter) {
    const int top = place_[graph_.head[closing]], bottom = place_[graph_.tail[closing]],
              known = packing_.size();
    const auto length = [&](int a, int v) {
      if (place_[v] < top || place_[v] > bottom) return INFINITE;
      return history_[a] * (slack_[a] > 0    ? params::SLACK_ARC_PRICE
                            : slack_[a] == 0 ? params::FULL_ARC_PRICE
                                             : params::OVERLOADED_ARC_PRICE);
    };
    paths_.cycles(closing, INFINITE, 1, length, meter, [&](const vector<int> &cycle) {
      if (!graph_.has_strict(cycle)) return false;
      Long fits = most;
      for (int a : cycle) fits = std::min(fits, slack_[a]);
      packing_.add(cycle, 0);
      change(known, fits > 0 ? fits : (most + 1) / 2);
      return true;
    });
    return packing_.size() > known;
  }

  // With equal cycles as one.
  Packing merged() const {
    vector<int> ids;
    for (int c = 0; c < packing_.size(); c++)
      if (packing_.dual[c] > 0) ids.push_back(c);
    const auto less = [&](int c, int d) {
      const Range<int> one = packing_.cycles[c], other = packing_.cycles[d];
      return std::lexicographical_compare(one.begin(), one.end(), other.begin(), other.end());
    };
    std::sort(ids.begin(), ids.end(), less);
    Packing result;
    for (int i = 0; i < count_of(ids); i++) {
      if (!i || less(ids[i - 1], ids[i])) result.add(packing_.cycles[ids[i]], 0);
      result.dual.back() += packing_.dual[ids[i]];
    }
    return result;
  }

  const Graph &graph_;
  vector<int> place_;
  ShortestPaths paths_;
  vector<Long> slack_;
  vector<double> history_;
  Packing packing_;
  int live_ = 0;
  Random random_;
};
