// Rankings with ties.
//
// Two kinds of move are made. One vertex goes to any tier or between any two, by Gibbs sampling on real keys
// as in annealing.hpp, with a neighbour's own key as one more choice. And an order is cut into its best
// tiers by dynamic programming, which joins and parts whole tiers where single moves would have to climb.
//
// Source: the single moves are BioConsert's (Cohen-Boulakia, Denise and Hamel, Using medians to generate
// consensus rankings for biological data, 2011). Departures: they are annealed, and cost only the degree.
#pragma once

#include "annealing.hpp"
#include "components.hpp"

// Values that come one by one, with additions to the first so many of them, and the least of all.
class PrefixMinimum {
 public:
  void reset(int count) {
    for (size_ = 1; size_ < count;) size_ *= 2;
    nodes_.assign(2 * size_, {{std::numeric_limits<Long>::max() / 2, 0}, 0});
  }
  void append(int at, Long value) { nodes_[size_ + at].least = {value, at}, add_up_to(at, 0); }
  void add_up_to(int last, Long amount) {
    int at = size_ + last;
    for (nodes_[at].least.first += amount; at > 1; at /= 2) {
      if (at % 2) nodes_[at - 1].least.first += amount, nodes_[at - 1].added += amount;
      Node &parent = nodes_[at / 2];
      parent.least = std::min(nodes_[at].least, nodes_[at ^ 1].least), parent.least.first += parent.added;
    }
  }
  std::pair<Long, int> least() const { return nodes_[1].least; }

 private:
  struct Node {
    std::pair<Long, int> least;
    Long added;
  };
  int size_ = 1;
  vector<Node> nodes_;
};

class Tiering {
 public:
  explicit Tiering(const Graph &graph) : graph_(graph), n_(graph.n), lines_(n_), key_(n_) {
    const Long big_m = graph.big_m();
    for (int a = 0; a < graph.arcs(); a++) {
      if (!graph.given(a)) continue;
      const Long weight = graph.weighted(a) ? graph.weight[a] : big_m, level = graph.strict[a] * weight;
      lines_[graph.tail[a]].push_back({0, level, weight, graph.head[a]});
      lines_[graph.head[a]].push_back({0, level - weight, -weight, graph.tail[a]});
    }
    for (vector<Neighbour> &line : lines_) {
      std::sort(line.begin(), line.end(), [](auto &a, auto &b) { return a.vertex < b.vertex; });
      int kept = 0;
      for (int i = 1; i < count_of(line); i++)
        if (line[i].vertex != line[kept].vertex)
          line[++kept] = line[i];
        else
          line[kept].level += line[i].level, line[kept].below += line[i].below;
      line.resize(std::min(kept + 1, count_of(line)));
    }
  }

  // The best tiers that keep this order. Of equally good ones, it has the longer.
  void cut(Order &order, Meter &meter) {
    order = without_ties(order);
    const vector<int> place = places(order);
    vector<int> first(n_);  // of the last tier, in the best way to cut up to this place
    starts_.reset(n_);
    for (int at = 0; at < n_; at++) {
      starts_.append(at, at ? starts_.least().first : 0);
      for (const Neighbour &other : lines_[order[at]])
        if (place[other.vertex] < at) starts_.add_up_to(place[other.vertex], other.level - other.below);
      first[at] = starts_.least().second;
    }
    for (int last = n_ - 1; last >= 0; last = first[last] - 1)
      for (int at = first[last] + 1; at <= last; at++) order[at] = ~order[at];
    meter.add(work::cut_into_tiers(graph_.m));
  }

  // An order, rearranged so that it can be cut into the tiers of a primal solution that is all 0 or 1.
  Order by_components(const Order &order, const double *primal, Meter &meter) const {
    Adjacency kept;
    kept.build(n_, graph_.tail, graph_.head,
               [&](int a) { return graph_.required(a) || (graph_.weighted(a) && primal[a] < 0.5); });
    vector<int> label;
    label_components(n_, kept, label);
    meter.add(work::label_components(graph_.m));
    const vector<int> place = places(order);
    return sorted_by(n_, [&](int v) { return std::pair(-label[v], place[v]); });
  }

  // Cool from `heat` until the meter reads `end`, and then descend.
  void cool(Order &best, double heat, Long end, Meter &meter) {
    const double mean = static_cast<double>(graph_.big_m()) / graph_.m,
                 hot = heat * params::TIERING_TEMPERATURE * mean;
    Order now = best;
    Long above_best = 0;
    for (const Long begin = meter.spent(); meter.before(end);) {
      const double left = static_cast<double>(end - meter.spent()) / static_cast<double>(end - begin);
      if ((above_best += sweep(now, hot * left * left, meter)) <= 0) best = now, above_best = 0;
    }
    const Long least = graph_.cost(best);
    if (descend(now, meter) <= least) best = now;
  }

  // Returns the cost.
  Long descend(Order &order, Meter &meter) {
    for (int i = 0; i < params::DESCENT_SWEEPS && !meter.stopped(); i++) {
      const Long moved = sweep(order, 0, meter), before = graph_.cost(order);
      cut(order, meter);
      if (!moved && graph_.cost(order) == before) break;
    }
    return graph_.cost(order);
  }

 private:
  struct Neighbour {
    double key;
    Long level, below;  // what standing so costs more than standing above it
    int vertex;
  };
  struct Choice {
    double low, high;  // equal, for a tier that is there
    Long cost;
  };

  // Within a tier, those that would lose least by standing higher come first, which is where to cut it.
  Long sweep(Order &order, double temperature, Meter &meter) {
    const vector<int> place = places(order);
    std::copy(place.begin(), place.end(), key_.begin());
    Long change = 0;
    for (int v = 0; v < n_ && !meter.stopped(); v++) change += move(v, temperature, meter);
    order = sorted_by(n_, [&](int v) {
      Long pull = 0;
      for (int i = 0; temperature == 0 && i < count_of(lines_[v]); i++)
        pull += (key_[lines_[v][i].vertex] == key_[v]) * lines_[v][i].below;
      return std::pair(key_[v], -pull);
    });
    for (int at = n_ - 1; at > 0; at--)
      if (key_[order[at]] == key_[order[at - 1]]) order[at] = ~order[at];
    meter.add(work::sort_as_shifts(n_));
    return change;
  }

  Long move(int v, double temperature, Meter &meter) {
    vector<Neighbour> &line = lines_[v];
    meter.add(work::gibbs_move(count_of(line), sort_by_keys(line.data(), count_of(line), key_)));
    choices_.clear();
    Long cost = 0, least = 0, now = 0;
    double low = -n_;
    const auto offer = [&](double high, Long price) {
      choices_.push_back({low, high, price}), least = std::min(least, price);
      if (low == high ? key_[v] == low : low < key_[v] && key_[v] < high) now = price;
      low = high;
    };
    for (auto at = line.begin(); at != line.end();) {
      offer(at->key, cost);
      Long level = cost;
      for (; at != line.end() && at->key == low; ++at) level += at->level, cost += at->below;
      offer(low, level);
    }
    offer(2.0 * n_, cost);
    const double inverse_temperature = temperature > 0 ? 1 / temperature : NO_ODDS;
    const auto odds = [&](const Choice &choice) {
      return decay(static_cast<double>(choice.cost - least) * inverse_temperature);
    };
    double drawn = 0;
    for (const Choice &choice : choices_) drawn += odds(choice);
    drawn *= random_.fraction();
    for (const Choice &choice : choices_) {
      if ((drawn -= odds(choice)) >= 0) continue;
      const double key = choice.low + (choice.high - choice.low) * random_.fraction();
      if (choice.low != choice.high && !(choice.low < key && key < choice.high)) break;
      return key_[v] = key, choice.cost - now;
    }
    return 0;
  }

  const Graph &graph_;
  int n_;
  vector<vector<Neighbour>> lines_;
  vector<double> key_;
  vector<Choice> choices_;
  PrefixMinimum starts_;  // for each place where the last tier may start, what that saves
  Random random_{graph_.seed};
};
