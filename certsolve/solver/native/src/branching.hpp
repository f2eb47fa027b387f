// One step of the tree: choose the arc to branch on, and bound the two children.
//
// Pseudo-costs remember how much each arc raised the bound either way, and nominate some candidates. Strong
// branching then probes both sides of each, a probe to a vector lane. The winner's two probes carry on as the
// children, again side by side. They price the pool for cycles, and search for paths only now and then.
//
// Source: Achterberg, Koch and Martin, Branching rules revisited, 2005. Departures: a probe is a few sweeps
// of the first-order method, so cheap that every node gets them. A pseudo-cost that was never observed goes
// by the root of the arc's weight.
#pragma once

#include <array>

#include "lane_ascent.hpp"
#include "leaves.hpp"
#include "separation.hpp"

class Brancher {
 public:
  Brancher(const Graph &graph, Separator &separator)
      : graph_(graph),
        m_(graph.m),
        separator_(separator),
        pool_(graph.arcs()),
        gain_(2 * m_),
        seen_(2 * m_) {}

  // Take up a node. Its arcs that are not fixed have these weights, and one of weight 0 is left out.
  void enter(Range<int> fixed, const double *weight, const double *primal, const Packing &start,
             double penalty, double cutoff) {
    fixed_.assign(fixed.begin(), fixed.end()), penalty_ = penalty;
    unfixed_.assign(m_, true), weight_.assign(graph_.arcs(), 0);
    nodes_.arcs.assign(graph_.arcs(), LaneAscent<Twin>::Arc{}), nodes_.centre.assign(graph_.arcs(), Twin{});
    for (int a : fixed) unfixed_[a % m_] = false;
    for (int a = 0; a < 2 * m_; a++) {
      const bool capacitated = a < m_ && unfixed_[a] && weight[a] > 0;
      if (capacitated) weight_[a] = weight[a], nodes_.arcs[a].step = Twin::all(penalty / weight[a]);
      nodes_.centre[a] = Twin::all(capacitated ? std::clamp(primal[a], 0.0, 1.0) : ABSENT);
    }
    for (int a : fixed) nodes_.centre[a] = Twin{};
    nodes_.least_curvature = probes_.least_curvature =
        params::LEAST_CURVATURE * penalty / std::max(1.0, cutoff);
    pool_.begin_node();
    for (auto &some : nodes_.cycles) some.clear();
    for (int c = 0; c < start.size(); c++) {
      const Range<int> cycle = start.cycles[c];
      if (is_sought(cycle) && pool_.use(cycle)) enlisted(cycle.size(), start.dual[c]);
    }
    nodes_.start(pool_.working, weight_);
  }

  // An arc that is not fixed, or -1 if there is none. The two lanes are left as its two sides.
  int choose(double gap, Meter &meter) {
    meter.add(work::enter_node(pool_.working_arcs, graph_.arcs()));
    const vector<int> arcs = candidates();
    if (arcs.empty()) return -1;
    const double parent = nodes_.estimate(m_, weight_, penalty_).lane[0];
    gather_cycles(arcs, meter);
    const vector<LaneAscent<Twin>::Arc> steps = nodes_.arcs;
    const vector<Twin> centres = nodes_.centre;
    const auto duals = nodes_.cycles;
    constexpr int AT_ONCE = Octet::COUNT / 2;
    double best = -1;
    int chosen = -1;
    for (int first = 0; first < count_of(arcs) && (!first || !meter.stopped()); first += AT_ONCE) {
      const int count = std::min(AT_ONCE, count_of(arcs) - first);
      const Octet estimates = probe(&arcs[first], count, steps, centres, duals, meter);
      int winner = -1;
      for (int i = 0; i < count; i++) {
        const int a = arcs[first + i];
        const double gains[] = {estimates.lane[2 * i] - parent,
                                estimates.lane[2 * i + 1] + weight_[a] - parent};
        double score = 1;
        for (const int side : {0, 1}) {
          const double gain = gains[side] > 0 ? std::min(gains[side] / gap, 1.0) : 0;
          observe(a + side * m_, centres[a].lane[0], gain * gap);
          score *= std::max(gain, params::MIN_STRONG_GAIN);
        }
        if (score > best) best = score, winner = i, chosen = a;
      }
      if (winner >= 0) adopt(winner);
    }
    nodes_.fix(0, chosen, m_), nodes_.fix(1, chosen + m_, m_);
    nodes_.start(pool_.working, weight_);
    return chosen;
  }

  // Append the records of the two children to `out`, and return the arc. `upper` is the incumbent's cost.
  int split(Range<int> fixed, const Leaf &parent, Long upper, Bytes &out, Meter &meter) {
    require(count_of(parent.primal) == m_);
    Packing &start = found_[0];
    start.cycles = parent.packing.cycles, start.dual.clear();
    for (const Long times : parent.packing.times)
      start.dual.push_back(double(times) / parent.packing.denominator);
    vector<double> weight(m_);
    for (int a = 0; a < m_; a++) weight[a] = static_cast<double>(std::min(graph_.weight[a], upper));
    enter(fixed, weight.data(), parent.primal.data(), start, params::NODE_PENALTY,
          static_cast<double>(upper));
    const double gap =
        std::max(upper - params::CLOSING_TOLERANCE - parent.header.estimate, params::MIN_NODE_GAP);
    const int arc = choose(gap, meter);
    require(arc >= 0);
    double paid = 0;
    for (int a : fixed) paid += a < m_ ? 0 : weight[a - m_];
    const Twin offset{{paid, paid + weight[arc]}};
    const Twin estimates = solve(Twin::all(upper - params::CLOSING_TOLERANCE) - offset, meter) + offset;
    for (const int side : {0, 1}) {
      fixed_.push_back(arc + side * m_);
      child_.primal.resize(m_);
      for (int a = 0; a < m_; a++) child_.primal[a] = nodes_.centre[a].lane[side];
      record(whole(fixed_), found_[side], estimates.lane[side], penalty_, upper, child_, out, meter);
      fixed_.pop_back();
    }
    return arc;
  }

  // Append a node's record. `leaf` has its primal values. `found` gains what the fixings themselves force.
  void record(Range<int> fixed, Packing &found, double estimate, double penalty, Long upper, Leaf &leaf,
              Bytes &out, Meter &meter) {
    capacity_.assign(graph_.arcs(), -1);
    for (int a = 0; a < 2 * m_; a++) capacity_[a] = a < m_ ? std::min(graph_.weight[a], upper) : 0;
    for (int a : fixed) capacity_[a] = -1, leaf.primal[a % m_] = a >= m_;
    if (const vector<int> cycle = contradiction(fixed); !cycle.empty())
      found.clear(), found.add(cycle, static_cast<double>(upper));
    else
      for (int a : fixed)
        if (a >= m_) found.add(std::array{a - m_, a}, static_cast<double>(capacity_[a - m_]));
    found.cycles.start_with_leads(graph_);
    rounder_.round(found, capacity_, upper, leaf.packing);
    if (leaf.packing.proves() >= upper) leaf.packing.cut_to(upper), leaf.primal.clear();
    leaf.header.estimate = std::max(estimate, double(leaf.packing.size()) / leaf.packing.denominator);
    leaf.header.penalty = penalty;
    leaf.append_to(out);
    meter.add(work::record_leaf(count_of(found.cycles.arcs), graph_.arcs()));
  }

 private:
  using Duals = vector<vector<LaneAscent<Twin>::Cycle>>;

  // One lane, as the separator sees it.
  struct View {
    const Brancher &of;
    int lane;
    bool usable(int a) const { return of.nodes_.centre[a].lane[lane] != ABSENT; }
    double primal(int a) const { return positive(of.nodes_.arcs[a].value.lane[lane]); }
    double utilisation(int a) const {
      const auto &arc = of.nodes_.arcs[a];
      return arc.step.lane[lane] > 0 ? std::clamp(1 + arc.value.lane[lane] / of.penalty_, 0.0, 1.0) : 0;
    }
  };

  // An arc and its reverse make a cycle that is counted with the fixings.
  template <class Arcs>
  bool is_sought(const Arcs &cycle) const {
    return cycle.size() > 2 || (cycle.size() == 2 && graph_.ties && graph_.strict[*cycle.begin()] &&
                                graph_.strict[cycle.begin()[1]]);
  }

  void enlisted(int length, double dual) {
    nodes_.cycles.resize(pool_.working.size());
    nodes_.cycles[length].push_back({Twin::all(dual), Twin{}});
  }

  void observe(int side, double primal, double gain) {
    gain_[side] += gain / std::max(side < m_ ? primal : 1 - primal, params::MIN_PRIMAL_CHANGE);
    seen_[side]++;
    all_gains_ += gain / std::max(side < m_ ? primal : 1 - primal, params::MIN_PRIMAL_CHANGE);
    all_priors_ += std::sqrt(weight_[side % m_]);
  }

  // The most promising first.
  vector<int> candidates() {
    const double typical = all_gains_ > 0 && all_priors_ > 0 ? all_gains_ / all_priors_ : 1;
    vector<std::pair<double, int>> scored;
    for (int a = 0; a < m_; a++) {
      const double x = nodes_.centre[a].lane[0];
      if (!unfixed_[a] || !(x > params::INTEGRALITY_TOLERANCE && x < 1 - params::INTEGRALITY_TOLERANCE))
        continue;
      const double prior = typical * std::sqrt(weight_[a]), k = params::PRIOR_OBSERVATIONS;
      const auto rate = [&](int side) { return (gain_[side] + k * prior) / (seen_[side] + k); };
      scored.emplace_back(-rate(a) * x * rate(a + m_) * (1 - x), a);
    }
    const int count = std::min(count_of(scored), params::CANDIDATES);
    std::partial_sort(scored.begin(), scored.begin() + count, scored.end());
    vector<int> arcs;
    for (int i = 0; i < count; i++) arcs.push_back(scored[i].second);
    if (!arcs.empty()) return arcs;
    int best = -1;
    const auto worth = [&](int a) { return std::pair(nodes_.centre[a].lane[0] > 0.5, weight_[a]); };
    for (int a = 0; a < m_; a++)
      if (unfixed_[a] && (best < 0 || worth(a) > worth(best))) best = a;
    return best < 0 ? arcs : vector{best};
  }

  double typical_length() const { return typical_cycle(pool_.working_arcs, pool_.working_cycles); }

  // Those that are nearly tight, and those that fixing a candidate would violate.
  void gather_cycles(const vector<int> &arcs, Meter &meter) {
    lengths_.resize(graph_.arcs());
    for (int a = 0; a < graph_.arcs(); a++) lengths_[a] = nodes_.centre[a];
    for (int a : arcs) lengths_[a].lane[0] = lengths_[a + m_].lane[0] = 0;
    meter.add(
        pool_.price(lengths_.data(), 1 + params::NEARLY_TIGHT, [&](int length) { enlisted(length, 0); }));
    const View view{*this, 0};
    separator_.prepare(view, typical_length(), false, meter);
    vector<int> sides;
    for (int a : arcs) sides.insert(sides.end(), {a, a + m_});
    separator_.through(
        whole(sides), [](int) { return 1.0; }, params::CYCLES_PER_PROBE, view, meter,
        [&](const vector<int> &cycle) {
          return is_sought(cycle) && pool_.use(cycle) && (enlisted(count_of(cycle), 0), true);
        });
  }

  // Lane 2i has arcs[i] fixed forward, and the next has it backward.
  Octet probe(const int *arcs, int count, const vector<LaneAscent<Twin>::Arc> &steps,
              const vector<Twin> &centres, const Duals &duals, Meter &meter) {
    const int sweeps = params::PROBE_SWEEPS;
    meter.add((sweeps + 2) * work::lane_sweep(pool_.working_arcs, m_));
    Octet estimates;
    probes_.arcs.resize(graph_.arcs()), probes_.centre.resize(graph_.arcs()),
        probes_.cycles.resize(duals.size());
    vectorised([&]() INLINED_LAMBDA {
      for (int a = 0; a < graph_.arcs(); a++)
        probes_.arcs[a].step = Octet::all(steps[a].step.lane[0]),
        probes_.centre[a] = Octet::all(centres[a].lane[0]);
      for (int length = 2; length < count_of(duals); length++) {
        probes_.cycles[length].resize(duals[length].size());
        for (int c = 0; c < count_of(duals[length]); c++)
          probes_.cycles[length][c].dual = Octet::all(duals[length][c].dual.lane[0]);
      }
      for (int i = 0; i < count; i++)
        probes_.fix(2 * i, arcs[i], m_), probes_.fix(2 * i + 1, arcs[i] + m_, m_);
      probes_.start(pool_.working, weight_);
      for (int i = 0; i < sweeps; i++) probes_.sweep(pool_.working), probes_.move_centres(m_);
      estimates = probes_.estimate(m_, weight_, penalty_);
    });
    return estimates;
  }

  void adopt(int probe) {
    const auto pair = [&](const Octet &all) { return Twin{{all.lane[2 * probe], all.lane[2 * probe + 1]}}; };
    for (int a = 0; a < m_; a++)
      if (weight_[a] > 0) nodes_.centre[a] = least(positive(pair(probes_.centre[a])), Twin::all(1));
    for (int length = 2; length < count_of(nodes_.cycles); length++)
      for (int c = 0; c < count_of(nodes_.cycles[length]); c++)
        nodes_.cycles[length][c].dual = pair(probes_.cycles[length][c].dual);
  }

  // Until each lane's packing passes its cutoff, or plainly will not. Returns the estimates.
  Twin solve(const Twin &cutoff, Meter &meter) {
    bool done[] = {false, false};
    double bound[] = {-1, -1};
    bool searched[] = {false, false};
    vector<Twin> history{nodes_.estimate(m_, weight_, penalty_)};
    Twin result{};
    for (int round = 0; !done[0] || !done[1]; round++) {
      drop_inactive();
      for (int a = 0; a < graph_.arcs(); a++) {
        lengths_[a] = positive(nodes_.arcs[a].value);
        for (const int side : {0, 1})
          if (done[side]) lengths_[a].lane[side] = ABSENT;
      }
      meter.add(work::lane_sweep(pool_.working_arcs, graph_.arcs()));
      meter.add(pool_.price(lengths_.data(), 1, [&](int length) { nodes_.extend(pool_.working, length); }));
      for (const int side : {0, 1})
        if (!done[side] && round % params::ROUNDS_PER_NODE_SEPARATION == 1)
          separate(side, round, meter), searched[side] = true;
      const int moves = params::NODE_SWEEPS + round, inner = 1 + round / params::NODE_ROUNDS_PER_INNER_SWEEP;
      vectorised([&]() INLINED_LAMBDA {
        for (int i = 0; i < moves; i++) {
          for (int k = 0; k < inner; k++) nodes_.sweep(pool_.working);
          nodes_.move_centres(m_);
        }
      });
      meter.add(moves * inner * work::lane_sweep(pool_.working_arcs, m_));
      history.push_back(nodes_.estimate(m_, weight_, penalty_));
      const Twin now = history.back(), then = history[round - round / 3];
      bool may_end[2], wanted = false;
      for (const int side : {0, 1}) {
        const double gap = cutoff.lane[side] - now.lane[side];
        const bool tailing =
            searched[side] && std::fabs(now.lane[side] - then.lane[side]) < params::NODE_TAIL_GAIN * gap;
        may_end[side] = tailing || round >= params::MAX_NODE_ROUNDS || meter.stopped();
        wanted |= !done[side] && (may_end[side] || gap < 0);
      }
      if (!wanted) continue;
      const Twin repaired = repair(meter);
      for (const int side : {0, 1}) {
        if (done[side]) continue;
        done[side] = may_end[side] || repaired.lane[side] > cutoff.lane[side];
        if (done[side] && repaired.lane[side] > bound[side]) bound[side] = repaired.lane[side], keep(side);
        result.lane[side] = now.lane[side];
      }
    }
    return result;
  }

  void separate(int side, int round, Meter &meter) {
    const View view{*this, side};
    separator_.separate(view, typical_length(), pool_.working_arcs, round, true, params::NODE_CYCLES_PER_ARC,
                        meter, [&](const vector<int> &cycle, double) {
                          return is_sought(cycle) && pool_.use(cycle) &&
                                 (nodes_.extend(pool_.working, count_of(cycle)), true);
                        });
  }

  void drop_inactive() {
    for (int length = 2; length < count_of(nodes_.cycles); length++) {
      auto &cycles = nodes_.cycles[length];
      for (int c = count_of(cycles); c-- > 0;) {
        if (cycles[c].dual.lane[0] + cycles[c].dual.lane[1] > 0) continue;
        const int *along = &pool_.working[length].arcs[Long{c} * length];
        Twin covered{};
        for (int k = 0; k < length; k++) covered += positive(nodes_.arcs[along[k]].value);
        if (std::min(covered.lane[0], covered.lane[1]) < 1) continue;
        pool_.drop(length, c), cycles[c] = cycles.back(), cycles.pop_back();
      }
    }
  }

  template <class Visit>
  void each_cycle(Visit visit) {
    int index = 0;
    for (int length = 2; length < count_of(nodes_.cycles); length++)
      by_length(length, [&](auto fixed) {
        const int size = fixed ? fixed : length, *along = pool_.working[length].arcs.data();
        for (const auto &cycle : nodes_.cycles[length])
          visit(Range<int>{along, along + size}, cycle.dual, repaired_[index++]), along += size;
      });
  }

  // Each cycle is shrunk by the worst overload along it, and then given what room is left. Returns the sizes.
  Twin repair(Meter &meter) {
    slack_.resize(graph_.arcs()), ratio_.resize(graph_.arcs()), repaired_.resize(pool_.working_cycles);
    for (int a = 0; a < graph_.arcs(); a++)
      for (const int side : {0, 1}) {
        const double step = nodes_.arcs[a].step.lane[side], centre = nodes_.centre[a].lane[side];
        const double slack = step > 0           ? (centre - nodes_.arcs[a].value.lane[side]) / step
                             : centre == ABSENT ? 0
                                                : 1 / nodes_.least_curvature;
        slack_[a].lane[side] = slack,
        ratio_[a].lane[side] = slack < 0 ? weight_[a] / (weight_[a] - slack) : 1;
      }
    each_cycle([&](Range<int> cycle, const Twin &dual, Twin &repaired) {
      Twin ratio = Twin::all(1);
      for (int a : cycle) ratio = least(ratio, ratio_[a]);
      repaired = dual * ratio;
      for (int a : cycle) slack_[a] += dual - repaired;
    });
    Twin size{};
    each_cycle([&](Range<int> cycle, const Twin &dual, Twin &repaired) {
      Twin more = dual * Twin::all(params::MAX_REPAIR_GROWTH);
      for (int a : cycle) more = least(more, slack_[a]);
      more = positive(more), repaired += more, size += repaired;
      for (int a : cycle) slack_[a] = slack_[a] - more;
    });
    meter.add(3 * work::lane_sweep(pool_.working_arcs, graph_.arcs()));
    return size;
  }

  void keep(int side) {
    found_[side].clear();
    each_cycle([&](Range<int> cycle, const Twin &, Twin &repaired) {
      if (repaired.lane[side] > 0) found_[side].add(cycle, repaired.lane[side]);
    });
  }

  // A cycle of fixed and required arcs through the last fixed one, and through a strict one, if there is one.
  // The others have no such cycle among themselves, so a shortest closed walk repeats no vertex.
  vector<int> contradiction(Range<int> fixed) const {
    if (!fixed.size()) return {};
    vector<std::pair<int, int>> out;
    for (int a : fixed) out.emplace_back(graph_.tail[a], a);
    for (int a = 2 * m_; a < graph_.arcs(); a++) out.emplace_back(graph_.tail[a], a);
    std::sort(out.begin(), out.end());
    vector<char> left(2 * out.size());
    struct Walk {
      int arc, before;  // its last arc, and the place of the walk without that
      bool strict;
    };
    vector<Walk> queue{{fixed.end()[-1], -1, graph_.strict[fixed.end()[-1]] != 0}};
    for (int at = 0; at < count_of(queue); at++) {
      const int v = graph_.head[queue[at].arc], strict = queue[at].strict;
      if (v == graph_.tail[queue[0].arc] && strict) {
        vector<int> cycle;
        for (; at >= 0; at = queue[at].before) cycle.push_back(queue[at].arc);
        return {cycle.rbegin(), cycle.rend()};
      }
      auto next = std::lower_bound(out.begin(), out.end(), std::pair{v, 0});
      for (; next != out.end() && next->first == v &&
             !std::exchange(left[2 * (next - out.begin()) + strict], true);
           ++next)
        queue.push_back({next->second, at, strict || graph_.strict[next->second]});
    }
    return {};
  }

  const Graph &graph_;
  int m_;
  Separator &separator_;
  CyclePool pool_;
  LaneAscent<Twin> nodes_;
  LaneAscent<Octet> probes_;
  Rounder rounder_;
  Leaf child_;
  Packing found_[2];
  double penalty_ = 1, all_gains_ = 0, all_priors_ = 0;
  vector<int> fixed_;
  vector<char> unfixed_;
  vector<double> weight_, gain_, seen_;
  vector<Long> capacity_;
  vector<Twin> lengths_, slack_, ratio_, repaired_;
};
