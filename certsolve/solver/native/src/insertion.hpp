// Rankings of a dense graph. A move takes one vertex out and puts it back where it costs least.
//
// `iterate` is iterated local search, which is quick where results mostly agree. `evolve` is a memetic
// algorithm, which does better where they do not.
//
// Sources: both follow Schiavinotto and Stützle (The linear ordering problem: instances, search space
// analysis and algorithms, 2004), and the population is kept varied as by Lugo, Segura and Miranda (A
// diversity-aware memetic algorithm for the linear ordering problem, 2022). Departures: a perturbation stays
// within a window of the ranking, don't-look bits keep the descent there too, and since the length of a run
// is not known, diversity falls over epochs that double.
#pragma once

#include "common.hpp"

class Insertion {
 public:
  explicit Insertion(const Graph &graph) : graph_(graph), n_(graph.n), margin_(Long{n_} * n_), active_(n_) {
    const Long big_m = graph.big_m();
    for (int a = 0; a < graph.arcs(); a++) {
      if (!graph.given(a)) continue;
      const Long weight = graph.weighted(a) ? graph.weight[a] : big_m;
      row(graph.tail[a])[graph.head[a]] += weight;
      row(graph.head[a])[graph.tail[a]] -= weight;
    }
    for (int v = 0; v < n_; v++) {
      Long sum = 0;
      for (int u = 0; u < n_; u++) sum += std::abs(row(v)[u]);
      if (sum > std::numeric_limits<int>::max()) return;
    }
    width_ = (n_ + params::VECTOR_LANES - 1) / params::VECTOR_LANES * params::VECTOR_LANES;
    narrow_.resize(Long{n_ + 3} * width_);
    for (int v = 0; v < n_; v++) std::copy(row(v), row(v) + n_, &narrow_[Long{v} * width_]);
  }

  // Descend once whatever the budget, and then go on until the meter reads `end`.
  void iterate(Order &best, Long end, Meter &meter) {
    std::fill(active_.begin(), active_.end(), true);
    descend(best, meter);
    Order accepted = best, now;
    Long above_best = 0;
    for (int stuck = 0; meter.before(end);) {
      now = accepted;
      const Long change = perturb(now) + descend(now, meter);
      stuck = change < 0 ? 0 : stuck + 1;
      if (change > 0 && stuck <= params::STALLS_PER_VERTEX * n_) continue;
      if (stuck > params::STALLS_PER_VERTEX * n_) stuck = 0;
      accepted.swap(now);
      above_best += change;
      if (above_best < 0) best = accepted, above_best = 0;
    }
  }

  // The population lives on between calls. When an epoch ends it starts afresh, for twice as long.
  void evolve(Order &best, Long end, Meter &meter) {
    Long least = graph_.cost(best);
    while (meter.before(end)) {
      if (++generation_ > epoch_) population_.clear(), generation_ = 0, epoch_ *= 2;
      Member child{0, count_of(population_) < params::POPULATION ? random_order() : crossover(), {}};
      std::fill(active_.begin(), active_.end(), true);
      narrow_.empty() ? void(descend(child.order, meter)) : descend_screened(child.order, meter);
      child.cost = graph_.cost(child.order);
      child.place = places(child.order);
      meter.add(work::rate_child(n_, graph_.m));
      if (child.cost < least) best = child.order, least = child.cost;
      replace(std::move(child));
    }
  }

 private:
  struct Member {
    Long cost;
    Order order;
    vector<int> place;
  };

  // row(u)[v] is what it costs to take u from just above v to just below it.
  Long *row(int u) { return margin_.data() + Long{u} * n_; }

  Long move(Order &order, int from, int to, bool activate) {
    const int v = order[from], step = to > from ? 1 : -1;
    const Long *margin = row(v);
    Long change = 0;
    for (int at = from; at != to; at += step) {
      const int u = order[at] = order[at + step];
      change += margin[u];
      active_[u] |= activate && margin[u] != 0;
    }
    order[to] = v;
    return step * change;
  }

  // Only vertices that a neighbour has passed are looked at again. Drifting among equals opens new moves.
  Long descend(Order &order, Meter &meter) {
    Long total = 0;
    for (bool improved = true; improved && !meter.stopped();) {
      improved = false;
      meter.add(n_);
      for (int at = 0; at < n_; at++) {
        if (!std::exchange(active_[order[at]], false)) continue;
        const Long change = move_best(order, at, meter);
        total += change, improved |= change < 0;
      }
    }
    return total;
  }

  // The cost is in the high bits and the place in the low, so that the minimum needs no branch.
  Long move_best(Order &order, int at, Meter &meter) {
    const Long *margin = row(order[at]);
    const int flip = random_.next() & 1 ? PLACES - 1 : 0;
    Long least = at ^ flip, change = 0;
    for (int to = at + 1; to < n_; to++)
      least = std::min(least, (change += margin[order[to]]) * PLACES + (to ^ flip));
    change = 0;
    for (int to = at - 1; to >= 0; to--)
      least = std::min(least, (change -= margin[order[to]]) * PLACES + (to ^ flip));
    const int target = static_cast<int>(least & (PLACES - 1)) ^ flip;
    meter.add(work::insertion_move(n_, std::abs(target - at)));
    return move(order, at, target, least < 0);
  }

  // One pass down the ranking finds what every vertex would gain, a vertex to a vector lane. Only those that
  // gain most are then moved.
  void descend_screened(Order &order, Meter &meter) {
    vector<int> sum(width_), best(width_), now(n_);
    vector<std::pair<int, int>> gains;
    while (!meter.stopped()) {
      std::fill(sum.begin(), sum.end(), 0), std::fill(best.begin(), best.end(), 0);
      vectorised([&]() INLINED_LAMBDA {
        for (int at = 0; at < n_; at += 4) {
          const int *rows[4];
          for (int k = 0; k < 4; k++) rows[k] = &narrow_[Long{at + k < n_ ? order[at + k] : n_} * width_];
          for (int k = 0; k < 4 && at + k < n_; k++) {
            const int v = order[at + k];
            now[v] = sum[v];
            for (int j = 0; j < k; j++) now[v] += rows[j][v];
          }
          pass_four(rows[0], rows[1], rows[2], rows[3], sum.data(), best.data(), width_);
        }
      });
      meter.add(work::screen_moves(n_));
      gains.clear();
      for (int v = 0; v < n_; v++)
        if (best[v] > now[v]) gains.emplace_back(static_cast<int>((Long{now[v]} - best[v]) / 2), v);
      if (gains.empty()) return;
      const int count = std::min(count_of(gains), std::max(params::LEAST_SCREENED_MOVES,
                                                           int(count_of(gains) * params::SCREENED_MOVES)));
      std::partial_sort(gains.begin(), gains.begin() + count, gains.end());
      for (int i = 0; i < count; i++) {
        move_best(order,
                  static_cast<int>(std::find(order.begin(), order.end(), gains[i].second) - order.begin()),
                  meter);
      }
    }
  }

  INLINED static void pass_four(const int *a, const int *b, const int *c, const int *d, int *__restrict sum,
                                int *__restrict best, int width) {
    for (int v = 0; v < width; v++) {
      const int one = sum[v] + a[v], two = one + b[v], three = two + c[v], four = sum[v] = three + d[v];
      best[v] = std::max(std::max(best[v], one), std::max(two, std::max(three, four)));
    }
  }

  static constexpr int PLACES = 1 << 12;
  static_assert(params::TABLE_MAX_VERTICES <= PLACES);

  Long perturb(Order &order) {
    const int width = std::min(n_, params::MIN_WINDOW + random_.below(params::WINDOW_RANGE)),
              offset = random_.below(n_ - width + 1);
    Long change = 0;
    for (int moves = params::MIN_PERTURBATION + random_.below(params::PERTURBATION_RANGE); moves > 0;
         moves--) {
      const int from = offset + random_.below(width), to = offset + random_.below(width);
      active_[order[from]] = true;
      change += move(order, from, to, true);
    }
    return change;
  }

  Order random_order() {
    Order order(n_);
    std::iota(order.begin(), order.end(), 0);
    random_.shuffle(order);
    return order;
  }

  // Order-based: one parent, with a run of its vertices, or a random part, put in the other's order.
  Order crossover() {
    const int first = random_.below(params::POPULATION),
              second = (first + 1 + random_.below(params::POPULATION - 1)) % params::POPULATION;
    Order child = population_[first].order;
    if (random_.fraction() < params::RUN_CROSSOVERS) {
      const vector<int> &place = population_[second].place;
      const int width = n_ / params::LEAST_RUN_DIVISOR + random_.below(n_ / 2),
                from = random_.below(n_ + width) - width;
      std::sort(child.begin() + std::max(0, from), child.begin() + std::min(n_, from + width),
                [&](int u, int v) { return place[u] < place[v]; });
      return child;
    }
    vector<char> chosen(n_);
    for (char &one : chosen) one = random_.below(10) < params::CROSSOVER_TENTHS;
    auto next = population_[second].order.begin();
    for (int &v : child) {
      if (!chosen[v]) continue;
      while (!chosen[*next]) ++next;
      v = *next++;
    }
    return child;
  }

  Long distance(const Member &one, const Member &other) const {
    int sum = 0;
    for (int v = 0; v < n_; v++) sum += std::abs(one.place[v] - other.place[v]);
    return sum;
  }

  // A child that is near some members must beat those, and any other the worst. Near means ever nearer as the
  // epoch goes on, which keeps the population varied until late.
  void replace(Member child) {
    if (count_of(population_) < params::POPULATION) {
      if (!population_.empty())
        spread_ += (distance(child, population_.back()) - spread_) / count_of(population_);
      return population_.push_back(std::move(child));
    }
    const double near = params::DIVERSITY * spread_ * (1 - static_cast<double>(generation_) / epoch_);
    Member *rival = nullptr, *worst = &population_[0];
    for (Member &member : population_) {
      if (member.cost > worst->cost) worst = &member;
      if (member.cost != child.cost && distance(child, member) > near) continue;
      if (member.cost <= child.cost) return;
      if (!rival || member.cost > rival->cost) rival = &member;
    }
    if (rival || child.cost < worst->cost) *(rival ? rival : worst) = std::move(child);
  }

  const Graph &graph_;
  int n_;
  Long generation_ = 0, epoch_ = params::FIRST_EPOCH;
  double spread_ = 0;
  vector<Long> margin_;
  vector<int> narrow_;  // the same in 32 bits, padded with zeros, if every row's sums fit
  int width_ = 0;
  vector<char> active_;
  vector<Member> population_;
  Random random_{graph_.seed};
};
