// Separation of cycle inequalities: finding cycles whose arcs' primal values add up to less than 1.
//
// This is the usual reduction to shortest paths, with the primal values as lengths, and departs from it
// twice. Every cycle has a backward arc of any ranking, so only those of the incumbent are closed. And each
// length gets an epsilon, the more the fuller its arc is, which favours short cycles with room to grow. The
// epsilon is large in most rounds and very small in some, so that no violated cycle stays hidden.
//
// With ties, a cycle needs a strict arc, and a shortest path to a weak one may have none. So in some rounds
// all strict arcs are closed instead. Two arcs may then join one ordered pair, and a table holds the shorter.
#pragma once

#include <memory>

#include "batch_paths.hpp"
#include "components.hpp"
#include "distances.hpp"
#include "guided_walks.hpp"
#include "paths.hpp"

// The length of a cycle in a pool of this size.
inline double typical_cycle(Long arcs, Long cycles) {
  return std::max(3.0, (arcs + params::PRIOR_CYCLE_ARCS) / (cycles + 1));
}

class Separator {
 public:
  explicit Separator(const Graph &graph) : graph_(graph) {
    if (graph.dense() && graph.n > params::MOST_TABLE_PATH_VERTICES)
      walks_ = std::make_unique<GuidedWalks>(graph);
    else if (graph.dense())
      distances_ = std::make_unique<Distances>(graph);
    else
      batches_ = std::make_unique<BatchPaths>(graph);
    if (batches_ && graph.n > params::ALWAYS_BATCH_VERTICES) paths_ = std::make_unique<ShortestPaths>(graph);
    if (graph.ties) pair_arcs();
  }

  void set_incumbent(const Order &ranking) {
    place_ = places(ranking);
    const Order order = without_ties(ranking);
    closing_.clear();
    if (batches_) batches_->set_order(order);
    Adjacency into;
    into.build(graph_.n, graph_.head, graph_.tail, [](int) { return true; });
    by_head_.clear();
    for (int v : order)
      for (const auto entry : into[v]) {
        if (paths_) by_head_.push_back(entry.arc);
        if (closes(entry.arc)) closing_.push_back(entry.arc);
      }
    if (batches_) group();
  }

  // Get ready for `through`. `solution` has, for an arc, usable(), primal() and utilisation(). Unless
  // `all_paths` is given, a dense graph will yield only triangles.
  template <class Solution>
  void prepare(const Solution &solution, double typical, bool all_paths, Meter &meter, Long turn = 0) {
    epsilon_ = params::EPSILON_PER_CYCLE / typical *
               params::EPSILON_SCHEDULE[turn % std::size(params::EPSILON_SCHEDULE)];
    allowance_ = epsilon_ * (all_paths || !distances_ ? typical : 2);
    meter.add(work::start_separation(graph_.arcs()));
    const double heavy = paths_ && !graph_.ties ? HEAVY : 1;
    const auto usable = [&](int a) { return solution.usable(a) && solution.primal(a) < heavy; };
    if (paths_) {
      paths_->use_arcs(usable);
      label_components(graph_.n, paths_->out(), label_);
      meter.add(work::label_components(graph_.m));
    }
    if (batches_) return batches_->use_arcs(usable, [&](int a) { return length(solution, a); });
    if (walks_) {
      walks_->use_arcs([&](int a) { return usable(a) && shorter(solution, a) == a; },
                       [&](int a) { return length(solution, a); }, meter);
      return walks_->close(meter);
    }
    distances_->clear();
    for (int a = 0; a < graph_.arcs(); a++)
      if (open(solution, a) && shorter(solution, a) == a) distances_->set(a, length(solution, a));
    const Long before = meter.spent();
    if (all_paths) distances_->close(meter);
    if (all_paths)
      work_until_closure_ = static_cast<Long>(params::WORK_BETWEEN_CLOSURES * (meter.spent() - before));
    distances_->transpose(meter);
  }

  // Offer cycles through each of `arcs` whose other arcs add up to about `room(arc)` at most, until `wanted`
  // were taken for it. Without `in_batches`, a sparse graph is searched once for each.
  template <class Solution, class Room, class Offer>
  void through(Range<int> arcs, Room room, int wanted, const Solution &solution, Meter &meter, Offer offer,
               bool in_batches = true) {
    for (const int *a = arcs.begin(); graph_.ties && a < arcs.end(); a++)
      if (const int b = opposite_[*a]; b >= 0 && solution.usable(b) && solution.primal(b) < room(*a))
        led_ = {*a, b}, offer(led_);
    const auto if_led = [&](const vector<int> &cycle) {
      return graph_.has_strict(cycle) ? offer(cycle) : give_lead(solution, cycle) && offer(led_);
    };
    search(arcs, room, wanted, solution, meter, if_led, in_batches);
  }

  // The most that `separate` can take.
  Long most_cycles() const {
    return std::min<Long>(params::MAX_NEW_CYCLES, Long{params::MAX_CYCLES_PER_ARC + graph_.ties} *
                                                      (paths_ ? graph_.arcs() : count_of(closing_)));
  }

  // Offer violated cycles, and return whether the search went beyond triangles. `take` gets each cycle and
  // its violation, and says whether it was new.
  template <class Solution, class Take>
  bool separate(const Solution &solution, double typical, Long pool_arcs, int round, bool thorough,
                int most_per_arc, Meter &meter, Take take) {
    const bool all_paths = !distances_ || thorough || work_until_closure_ <= 0;
    prepare(solution, typical, all_paths, meter, all_paths ? all_paths_rounds_++ : round);
    const int per_arc =
        std::clamp(params::MAX_NEW_CYCLES / (count_of(closing_) / params::CLOSING_ARCS_PER_VIOLATED + 1), 1,
                   most_per_arc);
    int room = params::MAX_NEW_CYCLES;
    const auto offer = [&](const vector<int> &cycle) {
      double covered = 0;
      for (int a : cycle) covered += solution.primal(a);
      return room > 0 && covered < 1 && take(cycle, 1 - covered) && (room--, true);
    };
    const Long end =
        meter.spent() + std::max(params::SEPARATION_WORK, params::SEPARATION_WORK_PER_POOL_ARC * pool_arcs);
    const bool all_leads = graph_.ties && all_paths_rounds_ % params::ROUNDS_PER_ALL_LEADS == 0;
    const auto due = [&](int a) {
      return open(solution, a) &&
             (!graph_.ties || (all_leads ? graph_.strict[a] : graph_.backward(a, place_)));
    };
    const auto left = [&](int a) { return positive(1 - solution.primal(a)); };
    for (int i = 0; !batches_ && i < count_of(closing_) && room > 0 && meter.before(end); i++) {
      const int *a = &closing_[next_++ % closing_.size()];
      if (due(*a)) through({a, a + 1}, left, per_arc, solution, meter, offer);
    }
    if (paths_) {
      closing_.clear();
      for (int a : by_head_)
        if (open(solution, a) && label_[graph_.tail[a]] <= label_[graph_.head[a]] &&
            (closes(a) || (!graph_.ties && solution.primal(a) >= HEAVY)))
          closing_.push_back(a);
      group();
    }
    Long cost[] = {0, 0};  // of a group, singly and as a batch
    for (int i = 0; i < count_of(groups_) && room > 0 && meter.before(end); i++) {
      open_.clear();
      for (int a : groups_[next_++ % groups_.size()])
        if (due(a)) open_.push_back(a);
      const bool trial = paths_ && i < params::TRIAL_GROUPS,
                 in_batches = !paths_ || (trial ? i % 2 : cost[1] <= cost[0]);
      const Long before = meter.spent();
      through(whole(open_), left, per_arc, solution, meter, offer, in_batches);
      if (trial) cost[in_batches] += meter.spent() - before;
    }
    return all_paths;
  }

  // Closing a large table is dear, so it waits until other work has cost more.
  void note_work(Long steps) { work_until_closure_ -= steps; }

 private:
  // A violated cycle has at most one such arc. So in a large graph these close cycles, and paths avoid them.
  static constexpr double HEAVY = 0.5;

  template <class Solution, class Room, class Offer>
  void search(Range<int> arcs, Room room, int wanted, const Solution &solution, Meter &meter, Offer offer,
              bool in_batches) {
    const auto current = [&](int a, int = 0) { return length(solution, a); };
    if (!batches_ || !in_batches) {
      for (int a : arcs)
        if (walks_)
          walks_->cycles(a, room(a) + allowance_, wanted, random_, meter, [&](const vector<int> &cycle) {
            if (!offer(cycle)) return false;
            for (int b : cycle) b = shorter(solution, b), walks_->set_length(b, current(b));
            return true;
          });
        else if (distances_)
          distances_->cycles(a, room(a) + allowance_, wanted, random_, meter, offer);
        else
          paths_->cycles(
              a, room(a) + allowance_, wanted,
              [&, low = label_[graph_.tail[a]], high = label_[graph_.head[a]]](int b, int v) {
                return low <= label_[v] && label_[v] <= high ? current(b) : INFINITE;
              },
              meter, offer);
      return;
    }
    for (const int *first = arcs.begin(), *end = first; first < arcs.end(); first = end) {
      sources_.clear(), lanes_.clear(), loaded_.clear();
      for (; end < arcs.end(); end++) {
        if (sources_.empty() || sources_.back().first != graph_.head[*end]) {
          if (count_of(sources_) == BatchPaths::SOURCES) break;
          sources_.emplace_back(graph_.head[*end], 0);
        }
        sources_.back().second = std::max(sources_.back().second, room(*end) + allowance_);
        lanes_.push_back(count_of(sources_) - 1);
      }
      batches_->search(sources_, meter);
      for (int i = 0; i < count_of(lanes_); i++)
        batches_->cycles(first[i], lanes_[i], room(first[i]) + allowance_, wanted, random_, meter,
                         [&](const vector<int> &cycle) {
                           return offer(cycle) &&
                                  (loaded_.insert(loaded_.end(), cycle.begin(), cycle.end()), true);
                         });
      for (int a : loaded_) batches_->set_length(a, current);
    }
  }

  bool closes(int a) const { return (graph_.ties && graph_.strict[a]) || graph_.backward(a, place_); }

  // At most four arcs join two vertices: a strict and a weak one each way.
  void pair_arcs() {
    parallel_.assign(graph_.arcs(), -1), opposite_ = parallel_;
    const auto ends = [&](int a) { return std::pair<int, int>(std::minmax(graph_.tail[a], graph_.head[a])); };
    const vector<int> sorted = sorted_by(graph_.arcs(), ends);
    for (int i = 0; i < graph_.arcs(); i++)
      for (int j = i + 1, a = sorted[i]; j < graph_.arcs() && ends(sorted[j]) == ends(a); j++)
        if (const int b = sorted[j]; graph_.tail[a] == graph_.tail[b])
          parallel_[a] = b, parallel_[b] = a;
        else if (graph_.strict[a] && graph_.strict[b])
          opposite_[a] = b, opposite_[b] = a;
  }

  // Of a usable arc and the one beside it. The weak one is preferred, since only the other can lead.
  template <class Solution>
  int shorter(const Solution &solution, int a) const {
    const int b = graph_.ties ? parallel_[a] : -1;
    if (b < 0 || !solution.usable(b)) return a;
    const auto key = [&](int c) { return std::pair(length(solution, c), graph_.strict[c]); };
    return key(b) < key(a) ? b : a;
  }

  // Leaves in `led_` a cycle of weak arcs, with one other than the first replaced by the strict one beside
  // it.
  template <class Solution>
  bool give_lead(const Solution &solution, const vector<int> &cycle) {
    std::pair<double, int> best{INFINITE, 0};
    for (int i = 1; i < count_of(cycle); i++)
      if (const int b = parallel_[cycle[i]]; b >= 0 && open(solution, b))
        best = std::min(best, {length(solution, b) - length(solution, cycle[i]), i});
    if (best.second) led_ = cycle, led_[best.second] = parallel_[cycle[best.second]];
    return best.second;
  }

  void group() {
    groups_.assign(1, {});
    int heads = 0, last = -1;
    for (int a : closing_) {
      // The reverse of an arc is seldom there, and so is not counted.
      if (graph_.weighted(a) && std::exchange(last, graph_.head[a]) != graph_.head[a] &&
          ++heads > BatchPaths::SOURCES)
        groups_.emplace_back(), heads = 1;
      groups_.back().push_back(a);
    }
    for (int i = count_of(groups_); i > 1; i--) std::swap(groups_[i - 1], groups_[random_.below(i)]);
  }

  template <class Solution>
  static bool open(const Solution &solution, int a) {
    return solution.usable(a) && solution.primal(a) < 1;
  }
  template <class Solution>
  double length(const Solution &solution, int a) const {
    return solution.primal(a) + epsilon_ * (1 + solution.utilisation(a)) / 2;
  }

  const Graph &graph_;
  std::unique_ptr<Distances> distances_;
  std::unique_ptr<GuidedWalks> walks_;
  std::unique_ptr<ShortestPaths> paths_;
  double epsilon_ = 0, allowance_ = 0;
  std::unique_ptr<BatchPaths> batches_;
  Random random_;
  vector<vector<int>> groups_;  // of the closing arcs, with as many heads as a batch has sources
  vector<std::pair<int, double>> sources_;
  vector<int> place_, by_head_, label_, open_, lanes_, loaded_;
  vector<int> closing_, parallel_, opposite_, led_;
  std::size_t next_ = 0;
  Long work_until_closure_ = 1, all_paths_rounds_ = 0;
};
