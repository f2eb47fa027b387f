// The linear relaxation of one node: a fractional cover of the cycles (primal), and a fractional packing of
// them (dual).
//
// A round separates violated cycle inequalities, drops inactive ones, and sweeps (coordinate_ascent.hpp).
// Nothing is factorised, and any iterate can be repaired to a packing. Costs are whole, so it may stop as
// soon as the packing is within 1 of the incumbent.
//
// Sources: generating the cycle inequalities lazily follows Baharev, Schichl, Neumaier and Achterberg (An
// exact method for the minimum feedback arc set problem, 2021). They solve integer programs over the cycles
// found so far; here fractional points are separated, and the method is first-order. The penalty is adapted
// as PDLP adapts its primal weight (Applegate and others, Practical large-scale linear programming using
// primal-dual hybrid gradient, 2021), but after every round, since there are no restarts.
#pragma once

#include "coordinate_ascent.hpp"
#include "cycle_pool.hpp"
#include "separation.hpp"

class KnownCycles {
 public:
  explicit KnownCycles(int arcs) : key_of_(arcs) {}
  void reset(const Cycles &known, Long more) {
    std::size_t size = params::MIN_HASH_SLOTS;
    while (size < 2 * static_cast<std::size_t>(known.size() + more)) size *= 2;
    table_.assign(size, 0);
    for (int c = 0; c < known.size(); c++) add(known[c]);
  }
  template <class Arcs>
  bool add(const Arcs &cycle) {
    const std::uint64_t key = key_of_(cycle);
    std::size_t slot = (key >> 8) & (table_.size() - 1);
    while (table_[slot] && table_[slot] != key) slot = (slot + 1) & (table_.size() - 1);
    return std::exchange(table_[slot], key) == 0;
  }

 private:
  CycleKeys key_of_;
  vector<std::uint64_t> table_;
};

// Whether cycles may use an arc, and if so whether its weight limits their load.
enum class ArcStatus : std::uint8_t { absent, capacitated, uncapacitated };

// What the caller asks and is told. It may read the answers whenever it is asked about the time.
struct Request {
  double cutoff;              // stop once the packing is larger
  double effort;              // 1 for an ordinary node, more for one that matters more
  double penalty;             // how far an overload of an arc's own weight moves its primal; also an answer
  double dual_bound;          // the size of the best packing
  double objective_estimate;  // closer to the optimum than the bound, but on either side
  Long arcs;                  // in the best packing's cycles
};

class Relaxation {
 public:
  Relaxation(const Graph &graph, Separator &separator)
      : graph_(graph),
        separator_(separator),
        known_(graph.arcs()),
        arcs_(graph.arcs()),
        local_(graph.arcs(), -1) {}

  // Improve on `packing` and `primal`, in place.
  void solve(const ArcStatus *status, const double *weight, double *primal, Packing &packing,
             Request &request, Meter &meter) {
    enter(status, weight, primal, packing, request.penalty);
    packing.clear();
    request.dual_bound = 0;
    history_.clear();
    double sweeps = params::MIN_SWEEPS;
    for (int round = 0, stalls = 0, added = 1;; round++) {
      const Long before = meter.spent();
      const int known = pool_.size();
      violation_ = 0;
      const Long pool_arcs = count_of(pool_.cycles.arcs);
      known_.reset(pool_.cycles, separator_.most_cycles());
      meter.add(work::hash_pool(known, pool_arcs));
      const bool all_paths = separator_.separate(*this, typical_cycle(pool_arcs, known), pool_arcs, round,
                                                 !added, params::MAX_CYCLES_PER_ARC, meter,
                                                 [&](const vector<int> &cycle, double violation) {
                                                   return known_.add(cycle) && (take(cycle, violation), true);
                                                 });
      const Long separating = meter.spent() - before;
      added = pool_.size() - known;
      load_ascent(meter);
      // Sweep the longer as new cycles get scarce, and as looking for them gets dear.
      sweeps = params::SCARCE_POOL_PER_NEW_CYCLE * added < known
                   ? std::min(params::MAX_SWEEPS, params::SWEEP_GROWTH * sweeps)
                   : params::MIN_SWEEPS;
      const double balanced =
          std::min(params::MAX_BALANCING_SWEEPS,
                   params::SWEEP_WORK_PER_SEPARATION * separating / (ascent_.cost_of_sweep() + 1));
      sweep(static_cast<int>(std::max(sweeps, balanced)),
            std::min(1 + stalls / params::STALLS_PER_INNER_SWEEP, params::MAX_INNER_SWEEPS), meter);
      const CoordinateAscent::Repaired repaired = ascent_.repair(repaired_);
      meter.add(work::repair(ascent_.cost_of_sweep()));
      unload_ascent(meter);
      stalls = repaired.dual_objective > request.dual_bound ? 0 : stalls + 1;
      if (!stalls) keep(repaired.dual_objective, packing, request);
      request.objective_estimate = std::max(request.dual_bound, repaired.lagrangian);
      history_.push_back(
          {request.dual_bound, request.objective_estimate, repaired.primal_objective, all_paths});
      separator_.note_work(meter.spent() - before);
      if (request.dual_bound > request.cutoff || meter.stopped() || tailing_off(request)) break;
    }
    for (int a = 0; a < graph_.m; a++) primal[a] = std::clamp(arcs_[a].proximal_centre, 0.0, 1.0);
    request.penalty = penalty_;
  }

  // For the separator.
  bool usable(int a) const { return status_[a] != ArcStatus::absent; }
  double primal(int a) const { return positive(arcs_[a].unprojected); }
  double utilisation(int a) const {
    return status_[a] == ArcStatus::capacitated ? std::clamp(1 + arcs_[a].unprojected / penalty_, 0.0, 1.0)
                                                : 0;
  }

 private:
  struct Arc {
    double proximal_centre, unprojected;
  };
  struct Round {
    double dual_bound, estimate, primal_objective;
    bool all_paths;
  };

  double step(int a) const { return status_[a] == ArcStatus::capacitated ? penalty_ / weight_[a] : 0; }

  void enter(const ArcStatus *status, const double *weight, const double *primal, const Packing &start,
             double penalty) {
    status_ = status, weight_ = weight, penalty_ = penalty;
    pool_.clear();
    for (int c = 0; c < start.size(); c++) {
      const Range<int> cycle = start.cycles[c];
      const bool valid = std::all_of(cycle.begin(), cycle.end(), [&](int a) { return usable(a); });
      if (valid) pool_.add(cycle, start.dual[c]);
    }
    for (int a = 0; a < graph_.arcs(); a++)
      arcs_[a].proximal_centre = status[a] == ArcStatus::capacitated ? primal[a] : 0;
    set_unprojected();
  }

  void set_unprojected() {
    for (Arc &arc : arcs_) arc.unprojected = 0;
    for (int c = 0; c < pool_.size(); c++)
      for (int a : pool_.cycles[c]) arcs_[a].unprojected += pool_.dual[c];
    for (int a = 0; a < graph_.arcs(); a++) {
      Arc &arc = arcs_[a];
      arc.unprojected = status_[a] == ArcStatus::capacitated
                            ? arc.proximal_centre + step(a) * arc.unprojected - penalty_
                            : 0;
    }
  }

  // A new cycle gets its first step at once, so that the next ones avoid the arcs that it fills.
  void take(const vector<int> &cycle, double violation) {
    double steps = 0;
    for (int a : cycle) steps += step(a);
    violation_ += violation;
    const double value = steps > 0 ? violation / steps : 0;
    for (int a : cycle) arcs_[a].unprojected += step(a) * value;
    pool_.add(cycle, value);
  }

  // Cycles are swept by length, and within a length at random. An inactive one that is nearly violated is
  // dropped only by chance: dropping them all lets the iterates go round in circles on a degenerate graph.
  void load_ascent(Meter &meter) {
    vector<int> kept, by_length;
    for (int c = 0; c < pool_.size(); c++) {
      double covered = 0;
      bool capacitated = false;
      for (int a : pool_.cycles[c]) covered += primal(a), capacitated |= status_[a] == ArcStatus::capacitated;
      const bool inactive = pool_.dual[c] <= 0 && covered >= 1;
      if (!capacitated ||
          (inactive && (covered > 1 + params::DROP_SLACK || random_.fraction() < params::DROP_CHANCE)))
        continue;
      kept.push_back(c);
      by_length.resize(std::max(count_of(by_length), pool_.cycles[c].size() + 2));
      by_length[pool_.cycles[c].size() + 1]++;
    }
    random_.shuffle(kept);
    std::partial_sum(by_length.begin(), by_length.end(), by_length.begin());
    vector<int> sorted(kept.size());
    for (int c : kept) sorted[by_length[pool_.cycles[c].size()]++] = c;

    CoordinateAscent &s = ascent_;
    s.cycles.clear(), s.dual.clear(), s.inverse_curvature.clear(), s.unprojected.clear(),
        s.proximal_centre.clear(), s.weight.clear();
    global_.clear();
    for (int c : sorted) {
      double steps = 0;
      for (int a : pool_.cycles[c]) {
        if (local_[a] < 0) {
          local_[a] = count_of(global_);
          global_.push_back(a);
          s.unprojected.push_back({arcs_[a].unprojected, step(a)});
          s.proximal_centre.push_back(arcs_[a].proximal_centre);
          s.weight.push_back(status_[a] == ArcStatus::capacitated ? weight_[a] : INFINITE);
        }
        s.cycles.arcs.push_back(local_[a]);
        steps += s.unprojected[local_[a]].step;
      }
      s.cycles.start.push_back(count_of(s.cycles.arcs));
      s.dual.push_back(pool_.dual[c]);
      s.inverse_curvature.push_back(1 / steps);
    }
    meter.add(work::load_pool(pool_.size(), count_of(pool_.cycles.arcs)));
  }

  // One sweep for each move of the centres is fastest, but may circle. More of them make it converge.
  void sweep(int moves, int sweeps_a_move, Meter &meter) {
    dual_before_ = ascent_.dual;
    for (int i = 0; i < moves && !meter.stopped(); i++) {
      for (int k = 0; k < sweeps_a_move; k++) ascent_.sweep();
      ascent_.move_centres();
      meter.add(sweeps_a_move * ascent_.cost_of_sweep());
    }
  }

  // Also moves the penalty, by the eighth root of a ratio, towards where primal and dual travel equally far.
  void unload_ascent(Meter &meter) {
    const CoordinateAscent &s = ascent_;
    double primal_moved = 0, dual_moved = 0;
    for (int c = 0; c < s.cycles.size(); c++)
      dual_moved += (s.dual[c] - dual_before_[c]) * (s.dual[c] - dual_before_[c]) / s.inverse_curvature[c];
    for (int a = 0; a < graph_.m; a++)
      if (local_[a] < 0) arcs_[a].proximal_centre = 0;
    for (int i = 0; i < count_of(global_); i++) {
      const int a = global_[i];
      const double moved = s.proximal_centre[i] - arcs_[a].proximal_centre;
      if (s.unprojected[i].step > 0) primal_moved += moved * moved / s.unprojected[i].step;
      arcs_[a].proximal_centre = s.proximal_centre[i];
      local_[a] = -1;
    }
    if (primal_moved > 0 && dual_moved > 0) {
      const double ratio = std::clamp(params::PRIMAL_MOVE_WEIGHT * primal_moved / dual_moved,
                                      params::MIN_MOVE_RATIO, params::MAX_MOVE_RATIO);
      penalty_ = std::clamp(penalty_ * std::sqrt(std::sqrt(std::sqrt(ratio))), params::MIN_PENALTY,
                            params::MAX_PENALTY);
    }
    pool_.cycles = s.cycles;
    pool_.dual = s.dual;
    for (int &a : pool_.cycles.arcs) a = global_[a];
    set_unprojected();
    meter.add(work::unload_pool(count_of(pool_.cycles.arcs), graph_.arcs()));
  }

  void keep(double size, Packing &best, Request &request) const {
    best.clear();
    for (int c = 0; c < pool_.size(); c++)
      if (repaired_[c] > 0) best.add(pool_.cycles[c], repaired_[c]);
    request.dual_bound = size;
    request.arcs = count_of(best.cycles.arcs);
  }

  // Whether few cycles are violated, and the latest rounds closed little of the gap.
  bool tailing_off(const Request &request) const {
    const int rounds = count_of(history_),
              lag = std::max({static_cast<int>(request.effort), rounds / params::ROUNDS_PER_TAIL_ROUND});
    if (rounds <= lag) return false;
    const Round &now = history_.back(), &then = history_[rounds - 1 - lag];
    if (std::none_of(history_.end() - lag, history_.end(),
                     [](const Round &round) { return round.all_paths; }))
      return false;
    const double small = params::TAIL_GAIN / request.effort;
    if (rounds > params::LONG_RUN_ROUNDS * request.effort &&
        now.dual_bound - then.dual_bound <= small * (request.cutoff - now.dual_bound))
      return true;
    if (violation_ * request.effort > params::TAIL_VIOLATION * pool_.size()) return false;
    const double gap = request.cutoff - std::max(now.estimate, now.primal_objective);
    return std::fabs(now.estimate - then.estimate) < small * gap &&
           now.estimate - now.dual_bound < params::TAIL_DUALITY_GAP * small * gap;
  }

  const Graph &graph_;
  Separator &separator_;
  KnownCycles known_;
  CoordinateAscent ascent_;
  Random random_;
  const ArcStatus *status_ = nullptr;
  const double *weight_ = nullptr;
  double penalty_ = 1, violation_ = 0;
  Packing pool_;
  vector<Arc> arcs_;
  vector<int> local_, global_;
  vector<double> repaired_, dual_before_;
  vector<Round> history_;
};
