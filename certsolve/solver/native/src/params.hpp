// Every tuned number of the kernels. Those of the Python side are in solver/params.py.
//
// None bears on whether a result is right, but most bear on which ranking and proof are found. Work is in the
// steps that a Meter counts.
#pragma once

#include <cstdint>

using Long = std::int64_t;

namespace params {

constexpr Long WORK_BETWEEN_CLOCK_CHECKS = 2'000'000;  // about two milliseconds

// When an n by n table is used (common.hpp).
constexpr int TABLE_MAX_VERTICES = 3000;    // never with more
constexpr int ALWAYS_TABLE_VERTICES = 200;  // for rankings, always with no more
constexpr Long RANKING_CELLS_PER_ARC = 50;  // for rankings, up to this many cells for each arc
constexpr Long DENSE_CELLS_PER_ARC = 10;    // the same for cycles

// Construction of rankings (peeling.hpp).
constexpr double PEEL_RESOLUTION = 1000;       // an arc's worth is scaled by this, and cut to an integer
constexpr double PEEL_EPSILON = 1e-9;          // keeps a vertex with no arcs left from dividing by 0
constexpr double SUPPORT_THRESHOLD = 0.01;     // a smaller primal value counts as 0
constexpr Long ROUNDING_WORK = 1'000'000'000;  // for admitting arcs by their primal values
constexpr Long ADMIT_WORK = 2'000'000;         // for admitting arcs after annealing,
constexpr Long ADMIT_WORK_DIVISOR = 2;         // plus the annealing's budget over this

// Iterated local search and the memetic algorithm (insertion.hpp).
constexpr int MIN_WINDOW = 8;          // places within which a perturbation moves vertices,
constexpr int WINDOW_RANGE = 56;       // plus a random number below this
constexpr int MIN_PERTURBATION = 3;    // moves in a perturbation,
constexpr int PERTURBATION_RANGE = 6;  // plus a random number below this
constexpr int STALLS_PER_VERTEX = 4;   // fruitless iterations before a worse ranking is accepted
constexpr int POPULATION = 30;         // rankings in it
constexpr int CROSSOVER_TENTHS = 4;    // of the vertices take the second parent's order
constexpr double DIVERSITY = 0.3;      // the distance first kept between members, over that of random optima
constexpr Long FIRST_EPOCH = 1000;     // children before the first restart

// Bradley-Terry strengths (strengths.hpp).
constexpr double LEAST_VIRTUAL_WEIGHT = 1e-12;  // over the heaviest weight
constexpr double MAX_LOG_STRENGTH = 300;        // keeps the sum of two strengths finite
constexpr double MAX_STRENGTH_STEP = 4;         // in any logarithm, in one step
constexpr double NEWTON_RESIDUAL = 1e-4;        // the part of the squared residual that a step may leave
constexpr double STRENGTH_TOLERANCE = 1e-10;    // the step, over the largest logarithm, that ends the fit
constexpr double STRENGTH_RESOLUTION = 1e-9;    // logarithms this close, over the largest, count as equal

// Approaching a preferred order (approach.hpp).
constexpr int REBUILD_ROUNDS = 4;        // of drawing each vertex towards its own level
constexpr int SCAN_PLACES_PER_ARC = 16;  // with fewer, a scan is not worth shortening
constexpr int SCAN_BLOCK = 48;           // places that a scan may pass at once
constexpr int APPROACH_WINDOW = 18;      // a perturbation is within three places, and up to so many more
constexpr int APPROACH_KICKS = 6;        // the most moves in one

// Simulated annealing (annealing.hpp).
constexpr double INITIAL_TEMPERATURE = 0.6;  // over the mean weight
constexpr double REHEAT = 0.3;               // the part of that with which a search near the incumbent starts
constexpr double FINAL_TEMPERATURE = 0.1;    // over a light weight,
constexpr int LIGHT_WEIGHT_QUANTILE = 4;     // which one arc in this many is lighter than
constexpr int DESCENT_SWEEPS = 12;           // the most at temperature 0
constexpr int SHIFTS_BEFORE_SORT = 8;        // for each neighbour, before insertion sort gives way

// The greedy packing (greedy.hpp).
constexpr double FIRST_REACH = 4;                  // the first pass takes paths of fewer arcs
constexpr double REACH_GROWTH = 1.5;               // from pass to pass
constexpr double LAST_REACH = 30;                  // after a pass with this reach or more, any length will do
constexpr Long REACH_TRIAL_DIVISOR = 20;           // a pass may always use the work that is left over this,
constexpr int TRIES_PER_CYCLE = 2;                 // and goes on while so many arcs give a cycle
constexpr Long FORWARD_GREEDY_WORK = 200'000'000;  // the most for the attempt on forward arcs alone
constexpr double GOOD_GREEDY = 0.8;        // with less of the ranking's cost, a second attempt uses all arcs,
constexpr Long DENSE_GREEDY_DIVISOR = 10;  // on a dense graph with the budget over this

// Negotiated congestion (routing.hpp).
constexpr double SLACK_ARC_PRICE = 0.3;     // times its history, the length of an arc with room
constexpr double FULL_ARC_PRICE = 2;        // of a full one
constexpr double OVERLOADED_ARC_PRICE = 3;  // of an overloaded one
constexpr double HISTORY_STEP = 0.3;        // an overload adds between this and its double to the history
constexpr int REROUTE_WORK_PER_CYCLE = 2;   // spent on new cycles before all are searched for congestion
constexpr int MERGE_GROWTH = 2;             // equal cycles are merged once the list has grown by this factor,
constexpr int MERGE_SLACK = 100;            // and by this many more

// Rounds of the relaxation (relaxation.hpp, coordinate_ascent.hpp).
constexpr double MIN_SWEEPS = 8;                   // in a round
constexpr double MAX_SWEEPS = 100;                 // in a round
constexpr double SWEEP_GROWTH = 1.3;               // from round to round, while new cycles are scarce,
constexpr int SCARCE_POOL_PER_NEW_CYCLE = 30;      // which is fewer than one for so many in the pool
constexpr double SWEEP_WORK_PER_SEPARATION = 0.5;  // sweeps get at least this part of separation's work,
constexpr double MAX_BALANCING_SWEEPS = 50;        // up to this many
constexpr int STALLS_PER_INNER_SWEEP = 4;  // rounds with no gain that add a sweep between moves of centres
constexpr int MAX_INNER_SWEEPS = 8;        // between two moves of the centres
constexpr double OVER_RELAXATION = 1.3;    // of those moves, which saves about a tenth of the sweeps
constexpr double DROP_SLACK = 0.3;         // an inactive cycle with more slack leaves the pool,
constexpr double DROP_CHANCE = 0.3;        // and one with less by this chance in each round

// Adapting the penalty (relaxation.hpp).
constexpr double PRIMAL_MOVE_WEIGHT = 2;  // it rests where the dual's squared move is so many of the primal's
constexpr double MIN_MOVE_RATIO = 0.03;   // limits how fast it falls
constexpr double MAX_MOVE_RATIO = 30;     // limits how fast it rises
constexpr double MIN_PENALTY = 0.01;      // limits how far it falls
constexpr double MAX_PENALTY = 100;       // limits how far it rises

// Tailing off (relaxation.hpp). These are for an effort of 1, and more effort makes each stricter.
constexpr int ROUNDS_PER_TAIL_ROUND = 4;  // the tail is the last of every so many rounds so far
constexpr double TAIL_GAIN = 0.15;        // the part of the gap that the tail must have closed
constexpr double TAIL_VIOLATION = 0.05;   // with more new violation for each cycle in the pool, go on
constexpr double TAIL_DUALITY_GAP = 10;   // go on while the bound trails the estimate by so many TAIL_GAINs
constexpr double LONG_RUN_ROUNDS = 60;    // after these, only the bound's gain counts

// Separation (separation.hpp).
constexpr double EPSILON_PER_CYCLE = 0.6;  // the most that the epsilons add to a cycle of typical length
constexpr double EPSILON_SCHEDULE[] = {1, 1, 0.1, 1, 0.3, 0.001};  // factors on that, round by round
constexpr double PRIOR_CYCLE_ARCS = 10;             // the typical length while the pool is empty
constexpr int MAX_NEW_CYCLES = 150'000;             // in a round
constexpr int MAX_CYCLES_PER_ARC = 6;               // through one backward arc in a round
constexpr int CLOSING_ARCS_PER_VIOLATED = 2;        // one backward arc in so many is expected to give cycles
constexpr Long SEPARATION_WORK = 300'000'000;       // for a round,
constexpr Long SEPARATION_WORK_PER_POOL_ARC = 200;  // or this for each arc of the pool, if that is more
constexpr double WORK_BETWEEN_CLOSURES = 1.5;       // over the work of closing the table once
constexpr unsigned MIN_HASH_SLOTS = 64;             // in the set of known cycles; a power of 2

// Shortest paths (paths.hpp, distances.hpp).
constexpr Long PATH_SEARCH_WORK = 3'000'000;   // after this, a search settles for what it has met
constexpr int MEETINGS_PER_CYCLE = 6;          // traced for each cycle wanted
constexpr int DETOURS_PER_CYCLE = 3;           // vertices gone by, in the table, for each cycle wanted
constexpr unsigned NEAR_SHORTEST_DIVISOR = 2;  // a detour may lose the best violation over this
constexpr unsigned ROUNDING_ALLOWANCE = 4;     // arcs of a path whose rounding up is forgiven
constexpr double MAX_TABLE_LENGTH = 1.3;       // longer arcs and reaches are cut to this
constexpr int VECTOR_LANES = 8;                // rows are padded to a multiple
constexpr int TRANSPOSE_BLOCK = 16;            // rows that are transposed together, to stay in the cache

}  // namespace params

// The steps that each piece of work counts for. A step is very roughly a nanosecond.
namespace work {

constexpr Long START_PATH_SEARCH = 50, HEAP_PUSH = 20;
constexpr Long scan_vertex(Long degree) { return 40 + 6 * degree; }
constexpr Long trace_path(Long arcs) { return 20 + 8 * arcs; }
constexpr Long list_arcs(Long arcs) { return 4 * arcs; }

constexpr Long close_through_vertex(Long n, Long rows, int width) { return 2 * n + rows * (6 + width / 5); }
constexpr Long add_rows(int width) { return 20 + width / 6; }
constexpr Long walk_table(Long arcs) { return 30 + 15 * arcs; }

constexpr Long start_separation(Long cycles, Long pool_arcs, Long arcs) {
  return 4 * cycles + pool_arcs + 3 * arcs;
}
constexpr Long load_pool(Long cycles, Long pool_arcs) { return 20 * cycles + 6 * pool_arcs; }
constexpr Long sweep(Long cycles, Long pool_arcs, Long arcs) { return cycles + 2 * pool_arcs + arcs; }
constexpr Long repair(Long one_sweep) { return 3 * one_sweep; }
constexpr Long unload_pool(Long pool_arcs, Long arcs) { return 3 * pool_arcs + 2 * arcs; }

constexpr Long find_triangles(Long words) { return 50 + 2 * words; }
constexpr Long round_packing(Long packing_arcs, Long arcs) { return 20 * packing_arcs + 10 * arcs; }
constexpr Long find_congested(Long packing_arcs) { return 2 * packing_arcs; }

constexpr Long peel(Long arcs, bool dense) { return (dense ? 40 : 150) * arcs; }
constexpr Long start_admitting(Long arcs, Long candidates) { return 10 * arcs + 100 * candidates; }
constexpr Long reach_from(Long degree) { return 15 + 5 * degree; }
constexpr Long reorder(Long places) { return 4 * places; }
constexpr Long insertion_move(Long n, Long distance) { return 20 + n + 2 * distance; }
constexpr Long rate_child(Long n, Long arcs) { return arcs + 2 * params::POPULATION * n; }
constexpr Long gibbs_move(Long degree, Long shifts) { return 30 + 10 * degree + 3 * shifts; }
constexpr Long sort_as_shifts(Long degree) { return 20 * degree; }

}  // namespace work
