// The functions that Python calls, each through its wrapper of the same name in bindings.py.
#include <optional>

#include "annealing.hpp"
#include "approach.hpp"
#include "arguments.hpp"
#include "ballots.hpp"
#include "branching.hpp"
#include "greedy.hpp"
#include "insertion.hpp"
#include "margins.hpp"
#include "peeling.hpp"
#include "relaxation.hpp"
#include "routing.hpp"
#include "strengths.hpp"
#include "tiering.hpp"

#ifdef _WIN32
#define EXPORTED extern "C" __declspec(dllexport)
#else
#define EXPORTED extern "C" __attribute__((visibility("default")))
#endif

using Expired = int (*)();

// The results that loader.py turns into exceptions.
constexpr Long OUT_OF_MEMORY = -1, BAD_ARGUMENT = -2;

// One component, and what the kernels remember of it. Each is set up when it is first needed.
struct Kernels {
  Graph graph;
  Packing packing;  // given to a kernel, or left by one
  Long spent = 0, diversified = 0, tier_searches[2]{};
  std::optional<Insertion> insertion;
  std::optional<Annealing> annealing;
  std::optional<Tiering> tiering;
  std::optional<Separator> separator;
  std::optional<Relaxation> relaxation;
  std::optional<Brancher> brancher;
  Leaf leaf;
  Bytes records;  // left by a kernel

  template <class Kernel>
  Kernel &ready(std::optional<Kernel> &kernel) {
    if (kernel) return *kernel;
    if constexpr (std::is_constructible_v<Kernel, Graph &, Separator &>)
      return kernel.emplace(graph, ready(separator));
    else
      return kernel.emplace(graph);
  }
};

template <class Body>
static Long guarded(Body body) {
  try {
    return body();
  } catch (const BadArgument &) {
    return BAD_ARGUMENT;
  } catch (...) {  // a wheel has its own C++ library, whose std::bad_alloc may not be the one that is thrown
    return OUT_OF_MEMORY;
  }
}

template <class Body>
static Long metered(Kernels *k, Expired expired, Body body) {
  return guarded([&] {
    Meter meter(expired);
    const Long result = body(meter);
    k->spent += meter.spent();
    return result;
  });
}

// The ends are those of the weighted arcs, and then of the required pairs. With ties, the weighted arcs are
// weak from `first_weak` on. Without, that is -1.
EXPORTED Long open_kernels(Long n, Long m, Long required, const int *tails, const int *heads,
                           const Long *weights, Long seed, Long first_weak) {
  return guarded([&] {
    require(m > 0 && *std::min_element(weights, weights + m) > 0);
    for (const int *ends : {tails, heads}) require_below(ends, m + required, static_cast<int>(n));
    require(std::equal(tails, tails + m + required, heads, std::not_equal_to<>()));
    auto k = std::make_unique<Kernels>();
    Graph &graph = k->graph;
    graph = {static_cast<int>(n),    static_cast<int>(m),
             {tails, tails + m},     {heads, heads + m},
             {weights, weights + m}, seed,
             first_weak >= 0,        vector<char>(2 * m + required, true)};
    for (Long a = 0; graph.ties && a < m; a++) graph.strict[a < first_weak ? a + m : a] = false;
    graph.tail.insert(graph.tail.end(), heads, heads + m);
    graph.head.insert(graph.head.end(), tails, tails + m);
    graph.tail.insert(graph.tail.end(), tails + m, tails + m + required);
    graph.head.insert(graph.head.end(), heads + m, heads + m + required);
    return static_cast<Long>(reinterpret_cast<std::uintptr_t>(k.release()));
  });
}

EXPORTED Long close_kernels(Kernels *k) { return delete k, 0; }

// Free what can be set up again.
EXPORTED Long release_memory(Kernels *k) {
  return guarded([&] {
    k->insertion.reset(), k->annealing.reset(), k->tiering.reset(), k->relaxation.reset(),
        k->brancher.reset(), k->separator.reset();
    k->packing = {};
    return 0;
  });
}

EXPORTED Long work_done(Kernels *k) { return k->spent; }

// Rankings. Each of these leaves one in `order`, and returns its cost.

static Long deliver(const Graph &graph, const Order &found, int *order, Meter &meter) {
  std::copy(found.begin(), found.end(), order);
  meter.add(graph.m);
  return graph.cost(found);
}

// `primal` may be null.
EXPORTED Long peel_order(Kernels *k, Expired expired, int *order, const double *primal) {
  return metered(k, expired, [&](Meter &meter) {
    if (primal) require_numbers(primal, k->graph.m);
    Order found = peel(k->graph, primal, meter);
    if (k->graph.ties) {
      Tiering &tiering = k->ready(k->tiering);
      Order other = primal ? tiering.by_components(found, primal, meter) : found;
      tiering.cut(found, meter), tiering.cut(other, meter);
      if (k->graph.cost(other) < k->graph.cost(found)) found = other;
    } else if (primal && !k->graph.dense()) {
      Order other = found;
      admit_arcs(k->graph, other, primal, params::ROUNDING_WORK, meter);
      if (k->graph.cost(other) < k->graph.cost(found)) found = other;
    }
    return deliver(k->graph, found, order, meter);
  });
}

static void improve_strictly(Kernels *k, Order &best, Long budget, bool diversify, Meter &meter) {
  const bool evolves = diversify && ++k->diversified % params::TURNS_PER_EVOLUTION == 0;
  if (!k->graph.fits_table() ||
      (!k->graph.dense() && k->graph.n > params::ALWAYS_INSERTION_VERTICES && !evolves)) {
    k->ready(k->annealing).cool(best, diversify ? 1 : params::REHEAT, budget, meter);
  } else if (diversify) {
    k->ready(k->insertion).evolve(best, budget, meter);
  } else {
    k->ready(k->insertion).iterate(best, budget, meter);
  }
}

// Every other search of each kind cuts a strict ranking into tiers. That does best where few tie.
static void improve_tiers(Kernels *k, Order &best, Long budget, bool diversify, Meter &meter) {
  Tiering &tiering = k->ready(k->tiering);
  const bool from_strict = ++k->tier_searches[diversify] % 2;
  if (from_strict) {
    best = without_ties(best);
    improve_strictly(k, best, budget / 2, diversify, meter);
    tiering.cut(best, meter);
  }
  tiering.cool(best,
               from_strict ? params::REHEAT * params::REHEAT
               : diversify ? 1
                           : params::REHEAT,
               budget, meter);
}

// Search near the given ranking, or to `diversify`, away from it.
EXPORTED Long improve_order(Kernels *k, Expired expired, int *order, Long budget, Long diversify) {
  return metered(k, expired, [&](Meter &meter) {
    Order best = checked_order(k->graph, order);
    (k->graph.ties ? improve_tiers : improve_strictly)(k, best, budget, diversify, meter);
    return deliver(k->graph, best, order, meter);
  });
}

// Packings. Each of these works on the one that the handle holds.

EXPORTED Long give_packing(Kernels *k, Long count, const int *start, Long length, const int *arcs,
                           const double *dual) {
  return guarded([&] { return k->packing = checked_packing(k->graph, count, start, length, arcs, dual), 0; });
}

EXPORTED Long cycles_in_packing(Kernels *k) { return k->packing.size(); }

EXPORTED Long arcs_in_packing(Kernels *k) { return count_of(k->packing.cycles.arcs); }

EXPORTED Long take_packing(Kernels *k, int *start, int *arcs, double *dual) {
  k->packing.cycles.start_with_leads(k->graph);
  std::copy(k->packing.cycles.start.begin(), k->packing.cycles.start.end(), start);
  std::copy(k->packing.cycles.arcs.begin(), k->packing.cycles.arcs.end(), arcs);
  std::copy(k->packing.dual.begin(), k->packing.dual.end(), dual);
  return 0;
}

EXPORTED Long pack_greedily(Kernels *k, Expired expired, const int *order, Long budget) {
  return metered(k, expired, [&](Meter &meter) {
    const Order ranking = checked_order(k->graph, order);
    k->packing = Greedy(k->graph, ranking, true).pack(std::min(budget, params::FORWARD_GREEDY_WORK), meter);
    if (k->packing.total() < params::GOOD_GREEDY * static_cast<double>(k->graph.cost(ranking))) {
      const Long second_budget = k->graph.dense() ? budget / params::DENSE_GREEDY_DIVISOR : budget;
      Packing other = Greedy(k->graph, ranking, false).pack(second_budget, meter);
      if (other.total() > k->packing.total()) k->packing = std::move(other);
    }
    return 0;
  });
}

EXPORTED Long route_packing(Kernels *k, Expired expired, const int *order, Long budget) {
  return metered(k, expired, [&](Meter &meter) {
    k->packing = Router(k->graph, checked_order(k->graph, order)).route(k->packing, budget, meter);
    return 0;
  });
}

EXPORTED Long set_incumbent(Kernels *k, const int *order) {
  return guarded([&] { return k->ready(k->separator).set_incumbent(checked_order(k->graph, order)), 0; });
}

EXPORTED Long solve_relaxation(Kernels *k, Expired expired, const ArcStatus *status, const double *weights,
                               double *primal, Request *request) {
  return metered(k, expired, [&](Meter &meter) {
    require_statuses(k->graph, status);
    k->ready(k->relaxation).solve(status, weights, primal, k->packing, *request, meter);
    return 0;
  });
}

// The tree. A node is given by its fixed arcs. Those of these that make records leave them for
// `take_records`.

// Returns the arc, for a node whose weights are too large for `split_leaf`.
EXPORTED Long choose_branch(Kernels *k, Expired expired, Long count, const int *fixed, const double *weights,
                            const double *primal, const Request *request) {
  return metered(k, expired, [&](Meter &meter) {
    require_numbers(primal, k->graph.m), require_numbers(weights, k->graph.m);
    Brancher &brancher = k->ready(k->brancher);
    brancher.enter(checked_fixings(k->graph, count, fixed), weights, primal, k->packing, request->penalty,
                   request->cutoff);
    const int arc = brancher.choose(request->cutoff - request->objective_estimate, meter);
    return require(arc >= 0), arc;
  });
}

// From the handle's packing.
EXPORTED Long record_leaf(Kernels *k, Expired expired, Long count, const int *fixed, const double *primal,
                          const Request *request, Long upper) {
  return metered(k, expired, [&](Meter &meter) {
    require_numbers(primal, k->graph.m), require_small(upper);
    k->leaf.primal.assign(primal, primal + k->graph.m), k->records.clear();
    k->ready(k->brancher)
        .record(checked_fixings(k->graph, count, fixed), k->packing, request->objective_estimate,
                request->penalty, upper, k->leaf, k->records, meter);
    return 0;
  });
}

// Returns the arc, and leaves the records of the child that has it forward and of the other.
EXPORTED Long split_leaf(Kernels *k, Expired expired, Long count, const int *fixed, Long size,
                         const std::uint8_t *record, Long upper) {
  return metered(k, expired, [&](Meter &meter) {
    require_small(upper);
    k->leaf.read(record, size, k->graph.arcs()), k->records.clear();
    return k->ready(k->brancher)
        .split(checked_fixings(k->graph, count, fixed), k->leaf, upper, k->records, meter);
  });
}

EXPORTED Long bytes_in_records(Kernels *k) { return static_cast<Long>(k->records.size()); }

EXPORTED Long take_records(Kernels *k, std::uint8_t *out) {
  return std::copy(k->records.begin(), k->records.end(), out), 0;
}

EXPORTED Long primal_of_leaf(Kernels *k, Long size, const std::uint8_t *record, double *primal) {
  return guarded([&] {
    k->leaf.read(record, size, k->graph.arcs());
    require(count_of(k->leaf.primal) == k->graph.m);
    return std::copy(k->leaf.primal.begin(), k->leaf.primal.end(), primal), 0;
  });
}

// As much of the leaf's packing as proves `target`, as JSON. Returns the length of that.
EXPORTED Long write_leaf(Long size, const std::uint8_t *record, Long target, Long arcs, const int *vertices,
                         Long room, char *out) {
  return guarded([&] {
    require(room >= Leaf::json_room(size)), require_small(target);
    Leaf leaf;
    leaf.read(record, size, static_cast<int>(arcs));
    leaf.packing.cut_to(target);
    return leaf.write_json(vertices, out) - out;
  });
}

EXPORTED Long uses_avx2() { return has_avx2(); }

// Returns the number of components. bindings.py describes the four arrays that it fills.
EXPORTED Long split_margins(Long n, Long m, Long required, const int *tails, const int *heads,
                            const Long *rank, const Long *weights, int *label, int *opposite, int *listed,
                            int *ends) {
  return guarded([&] {
    const Long all = m + required;
    for (const int *given : {tails, heads}) require_below(given, all, static_cast<int>(n));
    const Margins found(static_cast<int>(n), static_cast<int>(m), {tails, tails + all}, {heads, heads + all},
                        rank, weights);
    std::copy(found.label.begin(), found.label.end(), label);
    std::copy(found.opposite.begin(), found.opposite.end(), opposite);
    vector<int> run(all);
    for (int a = 0; a < all; a++) {
      const bool inside = found.fate[a] >= Margins::margin && label[tails[a]] == label[heads[a]];
      run[a] = inside                             ? 1 + 3 * label[tails[a]] + found.fate[a] - Margins::margin
               : found.fate[a] == Margins::packed ? 0
                                                  : -1;
    }
    Adjacency runs;
    runs.build(1 + 3 * found.count, run, run, [&](int a) { return run[a] >= 0; });
    for (const auto entry : runs.entries) *listed++ = entry.arc;
    std::copy(runs.start.begin() + 1, runs.start.end() - 1, ends);
    return found.count;
  });
}

// `weights` ends in that of a virtual result.
EXPORTED Long fit_strengths(Long n, Long m, Long, const int *tails, const int *heads, const double *weights,
                            Long budget, int *level) {
  return guarded([&] {
    for (const int *given : {tails, heads}) require_below(given, m, static_cast<int>(n));
    require(weights[m] > 0 &&
            std::all_of(weights, weights + m + 1, [](double w) { return w >= 0 && w < INFINITE; }));
    Strengths fit(static_cast<int>(n), static_cast<int>(m), tails, heads, weights, weights[m]);
    const vector<int> found = fit.levels(budget);
    std::copy(found.begin(), found.end(), level);
    return 0;
  });
}

// Returns whether no single move is left.
EXPORTED Long approach_order(Long n, Long m, Long required, const int *tails, const int *heads,
                             const Long *weights, Long modulus, const int *level, int *order, Long budget,
                             Long search_budget, Long keep_settled) {
  return guarded([&] {
    const Long all = m + required;
    for (const int *given : {tails, heads}) require_below(given, all, static_cast<int>(n));
    require_below(level, n, static_cast<int>(n));
    require(modulus >= 0);
    Order found = checked_order(static_cast<int>(n), order);
    Approach approach(static_cast<int>(n), static_cast<int>(m), {tails, tails + all}, {heads, heads + all},
                      weights, modulus, level);
    const bool settled = approach.improve(found, budget, search_budget, keep_settled);
    std::copy(found.begin(), found.end(), order);
    return Long{settled};
  });
}

// Returns whether it got to the end.
EXPORTED Long add_up_ballots(Long n, Expired expired, Long count, const int *start, Long length,
                             const int *orders, const double *weights, Long unranked_last, Long m,
                             const Long *pairs, double *totals) {
  return guarded([&] {
    require(start[0] == 0 && start[count] == length && std::is_sorted(start, start + count + 1));
    require(std::all_of(orders, orders + length, [&](int v) { return vertex_in(v) < n; }));
    require(std::is_sorted(pairs, pairs + m) && (!m || (pairs[0] >= 0 && pairs[m - 1] < n * n)));
    Meter meter(expired);
    const Ballots ballots{static_cast<int>(n), static_cast<int>(count), start, orders, weights,
                          !!unranked_last};
    return Long{ballots.add_up(static_cast<int>(m), pairs, totals, meter)};
  });
}
