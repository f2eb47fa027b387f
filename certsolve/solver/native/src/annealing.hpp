// Rankings of any graph, by simulated annealing.
//
// Only a vertex's place among its own neighbours matters, so a ranking is held as a real key for each vertex
// and a move costs its degree. It departs from the usual propose-and-accept: a move draws the key afresh,
// from each gap between neighbours in proportion to its width and to exp(-cost / temperature). That is Gibbs
// sampling, and it never rejects.
#pragma once

#include "cut_moves.hpp"

constexpr double NO_ODDS = 16;  // from where `decay` is 0

// (1 - x/16)^16, which is close to exp(-x), cheap, and the same under every mathematics library.
inline double decay(double x) {
  double y = positive(1 - x / NO_ODDS);
  y *= y, y *= y, y *= y;
  return y * y;
}

// Neighbours are kept in the order that they last had, which leaves little to sort. Returns the shifts.
template <class Neighbour>
Long sort_by_keys(Neighbour *line, int degree, const vector<double> &key) {
  Long shifts = 0;
  for (int i = 0; i < degree; i++) line[i].key = key[line[i].vertex];
  for (int i = 1; i < degree; i++) {
    if (shifts > params::SHIFTS_BEFORE_SORT * degree) {
      std::sort(line, line + degree,
                [](auto &a, auto &b) { return a.key != b.key ? a.key < b.key : a.vertex < b.vertex; });
      return work::sort_as_shifts(degree);
    }
    const Neighbour moved = line[i];
    int at = i;
    for (; at && line[at - 1].key > moved.key; at--) line[at] = line[at - 1];
    line[at] = moved;
    shifts += i - at;
  }
  return shifts;
}

class Annealing {
 public:
  explicit Annealing(const Graph &graph) : graph_(graph), start_(graph.n + 2), key_(graph.n), cuts_(graph) {
    const auto each_end = [&](auto visit) {
      const Long big_m = graph.big_m();
      for (int a = 0; a < graph.arcs(); a++) {
        if (!graph.given(a)) continue;
        const Long weight = graph.weighted(a) ? graph.weight[a] : big_m;
        visit(graph.tail[a], graph.head[a], weight), visit(graph.head[a], graph.tail[a], -weight);
      }
    };
    each_end([&](int v, int, Long) { start_[v + 2]++; });
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    neighbours_.resize(start_.back());
    each_end([&](int v, int other, Long change) { neighbours_[start_[v + 1]++] = {0, change, other}; });
    vector<Long> weights = graph.weight;
    std::nth_element(weights.begin(), weights.begin() + graph.m / params::LIGHT_WEIGHT_QUANTILE,
                     weights.end());
    light_ = static_cast<double>(weights[graph.m / params::LIGHT_WEIGHT_QUANTILE]);
    mean_ = static_cast<double>(graph.big_m()) / graph.m;
  }

  // Cool from `heat`, where 1 forgets most of the ranking, until the meter reads `end`. Then descend.
  void cool(Order &best, double heat, Long end, Meter &meter) {
    for (int i = 0; i < graph_.n; i++) key_[best[i]] = (i + 0.5) / graph_.n;
    const double cold = params::FINAL_TEMPERATURE * std::min(light_, mean_),
                 hot = std::max(cold, heat * params::INITIAL_TEMPERATURE * mean_);
    const Long begin = meter.spent();
    const Long last =
        end + (end - begin) / 2 + std::min(params::DESCENT_WORK_PER_ARC * graph_.m, params::MAX_DESCENT_WORK);
    const double sparsity = params::EVEN_CUT_DEGREE * graph_.n / graph_.m, cut_share = sparsity * sparsity;
    Long above_best = 0;
    vector<double> best_keys = key_;
    const auto sweep = [&](double temperature) {
      Long change = 0;
      const Long before = meter.spent();
      for (int v = 0; v < graph_.n && !meter.stopped(); v++) change += move(v, temperature, meter);
      const Long enough =
          temperature > 0 ? meter.spent() + static_cast<Long>(cut_share * (meter.spent() - before)) : last;
      for (int i = 0; i < graph_.m && meter.before(enough); i++) {
        const int a = next_arc_ = next_arc_ + 1 < graph_.m ? next_arc_ + 1 : 0;
        if (key_[graph_.tail[a]] < key_[graph_.head[a]]) continue;
        change += cuts_.reverse(a, graph_.weight[a], key_, random_, meter);
      }
      if ((above_best += change) <= 0) best_keys = key_, above_best = 0;
      return change;
    };
    while (meter.before(end)) {
      const double done = static_cast<double>(meter.spent() - begin) / static_cast<double>(end - begin);
      const double root = std::sqrt(hot) + done * (std::sqrt(cold) - std::sqrt(hot));
      sweep(root * root);
    }
    for (int i = 0; i < params::DESCENT_SWEEPS && sweep(0) < 0;) i++;
    best = sorted_by(graph_.n, [&](int v) { return best_keys[v]; });
  }

 private:
  struct Neighbour {
    double key;
    Long change;  // in the cost, on going from just above it to just below it
    int vertex;
  };

  Long move(int v, double temperature, Meter &meter) {
    Neighbour *line = neighbours_.data() + start_[v];
    const int degree = start_[v + 1] - start_[v];
    meter.add(work::gibbs_move(degree, sort_by_keys(line, degree, key_)));
    if (count_of(costs_) <= degree) costs_.resize(degree + 1), odds_.resize(degree + 1);
    Long cost = 0, least = 0, now = 0;
    for (int i = 0; i < degree; i++) {
      costs_[i + 1] = cost += line[i].change;
      least = std::min(least, cost);
      now = line[i].key < key_[v] ? cost : now;
    }
    const double inverse_temperature = temperature > 0 ? 1 / temperature : NO_ODDS;
    const auto low = [&](int gap) { return gap ? line[gap - 1].key : 0.0; };
    const auto high = [&](int gap) { return gap < degree ? line[gap].key : 1.0; };
    double sum = 0;
    for (int gap = 0; gap <= degree; gap++)
      odds_[gap] = sum +=
          (high(gap) - low(gap)) * decay(static_cast<double>(costs_[gap] - least) * inverse_temperature);
    const double drawn = random_.fraction() * sum;
    int gap = 0;
    for (int i = 0; i < degree; i++) gap += odds_[i] <= drawn;
    const double key = low(gap) + (high(gap) - low(gap)) * random_.fraction();
    if (!(low(gap) < key && key < high(gap))) return 0;
    key_[v] = key;
    return costs_[gap] - now;
  }

  const Graph &graph_;
  vector<int> start_;
  vector<Neighbour> neighbours_;
  vector<double> key_, odds_;
  CutMoves cuts_;
  int next_arc_ = 0;
  vector<Long> costs_;
  double light_, mean_;
  Random random_{graph_.seed};
};
