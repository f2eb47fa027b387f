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
constexpr int TABLE_MAX_VERTICES = 3000;       // never with more
constexpr int ALWAYS_TABLE_VERTICES = 200;     // for rankings, always with no more
constexpr int ALWAYS_INSERTION_VERTICES = 60;  // with more, a graph that is not dense is annealed,
constexpr int TURNS_PER_EVOLUTION = 4;         // but for one search in so many, if it has a table
constexpr Long RANKING_CELLS_PER_ARC = 50;     // for rankings, up to this many cells for each arc
constexpr Long DENSE_CELLS_PER_ARC = 10;       // the same for cycles

// Construction of rankings (peeling.hpp).
constexpr double PEEL_RESOLUTION = 1000;       // an arc's worth is scaled by this, and cut to an integer
constexpr double PEEL_EPSILON = 1e-9;          // keeps a vertex with no arcs left from dividing by 0
constexpr double SUPPORT_THRESHOLD = 0.01;     // a smaller primal value counts as 0
constexpr Long ROUNDING_WORK = 1'000'000'000;  // for admitting arcs by their primal values

// Iterated local search and the memetic algorithm (insertion.hpp).
constexpr int MIN_WINDOW = 8;           // places within which a perturbation moves vertices,
constexpr int WINDOW_RANGE = 56;        // plus a random number below this
constexpr int MIN_PERTURBATION = 3;     // moves in a perturbation,
constexpr int PERTURBATION_RANGE = 6;   // plus a random number below this
constexpr int STALLS_PER_VERTEX = 4;    // fruitless iterations before a worse ranking is accepted
constexpr double SCREENED_MOVES = 0.3;  // the part of the moves that gain which is made after one screening,
constexpr int LEAST_SCREENED_MOVES = 12;  // or this many
constexpr int POPULATION = 30;            // rankings in it
constexpr int CROSSOVER_TENTHS = 4;       // of the vertices take the second parent's order
constexpr double RUN_CROSSOVERS = 0.2;    // the part of the children in which a run takes it instead,
constexpr int LEAST_RUN_DIVISOR = 10;     // of at least n over this
constexpr double DIVERSITY = 0.3;   // the distance first kept between members, over that of random optima
constexpr Long FIRST_EPOCH = 1000;  // children before the first restart

// Adding up ballots (ballots.hpp).
constexpr Long BALLOT_CELLS_PER_PAIR = 8;  // up to so many cells for each pair that met, a table is used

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
constexpr int SCAN_BLOCK = 64;           // places that a scan may pass at once
constexpr int APPROACH_WINDOW = 18;      // a perturbation is within three places, and up to so many more
constexpr int APPROACH_KICKS = 6;        // the most moves in one

// Simulated annealing (annealing.hpp).
constexpr double INITIAL_TEMPERATURE = 0.3;  // over the mean weight
constexpr double REHEAT = 0.3;               // the part of that with which a search near the incumbent starts
constexpr double FINAL_TEMPERATURE = 0.02;   // over a light weight,
constexpr int LIGHT_WEIGHT_QUANTILE = 4;     // which one arc in this many is lighter than
constexpr Long CUT_MOVE_WORK = 100000;       // after this, a move by a cut is given up
constexpr double EVEN_CUT_DEGREE = 6;        // arcs a vertex at which cuts get as much work as single moves
constexpr Long DESCENT_WORK_PER_ARC = 500;   // for cuts at temperature 0, beside half the budget,
constexpr Long MAX_DESCENT_WORK = 100'000'000;  // up to this
constexpr int DESCENT_SWEEPS = 12;              // the most at temperature 0
constexpr int SHIFTS_BEFORE_SORT = 8;           // for each neighbour, before insertion sort gives way

// Rankings with ties (tiering.hpp).
constexpr double TIERING_TEMPERATURE = 1;  // the first, over the mean weight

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

// Branching (branching.hpp, cycle_pool.hpp).
constexpr double CLOSING_TOLERANCE = 0.98;       // a packing less than this below a cost proves it
constexpr double LEAST_CURVATURE = 1e-3;         // over that of an arc as heavy as the incumbent's cost
constexpr double INTEGRALITY_TOLERANCE = 1e-3;   // an arc whose primal is this near 0 or 1 is no candidate
constexpr double MIN_PRIMAL_CHANGE = 0.05;       // a gain is divided by no smaller change in the primal value
constexpr double MIN_STRONG_GAIN = 1e-4;         // the least part of the gap that a probe counts for
constexpr double PRIOR_OBSERVATIONS = 0.5;       // what a pseudo-cost's first guess counts for
constexpr double MIN_NODE_GAP = 0.05;            // gains are measured against no smaller gap
constexpr int CANDIDATES = 16;                   // arcs that are probed at a node
constexpr int CYCLES_PER_PROBE = 12;             // sought through each side of a candidate
constexpr double NEARLY_TIGHT = 0.02;            // a pooled cycle with less slack joins the probes
constexpr int PROBE_SWEEPS = 12;                 // in a probe
constexpr double NODE_PENALTY = 1;               // of the augmented Lagrangian, below the root
constexpr int NODE_SWEEPS = 10;                  // in a child's first round, and one more in each next
constexpr int NODE_ROUNDS_PER_INNER_SWEEP = 12;  // rounds that add a sweep between moves of centres
constexpr int ROUNDS_PER_NODE_SEPARATION = 3;    // the others only price the pool
constexpr int NODE_CYCLES_PER_ARC = 2;           // through one backward arc in such a round
constexpr double NODE_TAIL_GAIN = 0.4;           // the part of its gap that a child's last rounds must close
constexpr int MAX_NODE_ROUNDS = 20;              // after these it is left open
constexpr double MAX_REPAIR_GROWTH = 1e9;        // over a cycle's value, the room that it may be given
constexpr Long POOL_PER_WORKING_SET = 6;         // the pool forgets cycles once it is so many times the size,
constexpr Long MAX_POOL_ARCS = 20'000'000;       // or has more arcs than this

// Exact packings (leaves.hpp).
constexpr double BOUND_EPSILON = 1e-4;  // a size this little above an integer is not rounded up
constexpr Long SMALL_DENOMINATORS[] = {1, 2, 3, 4, 6, 12};  // which a person can follow
constexpr int SMALL_DENOMINATOR_SAMPLE = 50;          // cycles that are looked at before one is tried on all
constexpr double SMALL_DENOMINATOR_TOLERANCE = 0.01;  // how far rounding may move their multiplicities
constexpr Long MAX_DENOMINATOR = 1'000'000'000;       // any other is a power of 10, up to this
constexpr double MAX_SIZE = 1e17;                     // keeps the sum of the multiplicities within 64 bits
constexpr double ROUNDOFF = 1e-11;        // the part by which the dual is shrunk against errors in its loads
constexpr double USABLE_SLACK = 0.99;     // the part of the slack above the bound that rounding down may lose
constexpr double OPEN_LEAF_LOSS = 0.25;   // the most that it may lose of an open leaf
constexpr double NEARLY_INTEGRAL = 0.49;  // a primal value further than this from 1/2 is not fractional

// Separation (separation.hpp).
constexpr double EPSILON_PER_CYCLE = 0.6;  // the most that the epsilons add to a cycle of typical length
constexpr double EPSILON_SCHEDULE[] = {1, 1, 0.1, 1, 0.3, 0.001};  // factors on that, round by round
constexpr double PRIOR_CYCLE_ARCS = 10;             // the typical length while the pool is empty
constexpr int ROUNDS_PER_ALL_LEADS = 4;             // with ties, one in so many closes every strict arc
constexpr int MAX_NEW_CYCLES = 150'000;             // in a round
constexpr int MAX_CYCLES_PER_ARC = 6;               // through one backward arc in a round
constexpr int CLOSING_ARCS_PER_VIOLATED = 2;        // one backward arc in so many is expected to give cycles
constexpr Long SEPARATION_WORK = 300'000'000;       // for a round,
constexpr Long SEPARATION_WORK_PER_POOL_ARC = 200;  // or this for each arc of the pool, if that is more
constexpr double WORK_BETWEEN_CLOSURES = 1.5;       // over the work of closing the table once
constexpr unsigned MIN_HASH_SLOTS = 64;             // in the set of known cycles; a power of 2

// Shortest paths (paths.hpp, distances.hpp).
constexpr Long PATH_SEARCH_WORK = 3'000'000;  // after this, a search settles for what it has met
constexpr int MAX_PATH_PASSES = 12;           // over the vertices, for a batch of sources
constexpr int ALWAYS_BATCH_VERTICES = 3000;   // with more, single searches may cost less, and both are tried
constexpr int TRACES_PER_LAST_ARC = 2;        // of a batch's paths: the shortest, and then at random
constexpr int TRIAL_GROUPS = 4;        // of closing arcs, that go each way by turns to find the cheaper
constexpr int MEETINGS_PER_CYCLE = 6;  // traced for each cycle wanted
constexpr int DETOURS_PER_CYCLE = 3;   // vertices gone by, in the table, for each cycle wanted
constexpr unsigned NEAR_SHORTEST_DIVISOR = 2;  // a detour may lose the best violation over this
constexpr unsigned ROUNDING_ALLOWANCE = 4;     // arcs of a path whose rounding up is forgiven
constexpr int MOST_TABLE_PATH_VERTICES = 100;  // a dense graph with more gets guided walks
constexpr double STEP_DETOUR = 0.02;           // the part of the violation that a step of one may lose,
constexpr double LAST_DETOUR = 0.6;            // and that the last two may
constexpr double MAX_TABLE_LENGTH = 1.3;       // longer arcs and reaches are cut to this
constexpr int VECTOR_LANES = 8;                // rows are padded to a multiple
constexpr int TRANSPOSE_BLOCK = 16;            // rows that are transposed together, to stay in the cache

}  // namespace params

// The steps that each piece of work counts for. A step is very roughly a nanosecond.
namespace work {

constexpr Long START_PATH_SEARCH = 50, HEAP_PUSH = 20;
constexpr Long scan_vertex(Long degree) { return 40 + 6 * degree; }
constexpr Long trace_path(Long arcs) { return 20 + 8 * arcs; }
constexpr Long START_TRACING = 10, SCAN_LANES = 3;
constexpr Long clear_rows(Long rows) { return 3 * rows; }
constexpr Long visit_row(Long degree) { return 15 + 2 * degree; }
constexpr Long scan_for_parent(Long looked) { return 25 + 2 * looked; }
constexpr Long SHIFT_ARC = 8;
constexpr Long scan_for_cut(Long degree) { return 15 + 4 * degree; }
constexpr Long label_components(Long arcs) { return 20 * arcs; }
constexpr Long list_arcs(Long arcs) { return 4 * arcs; }

constexpr Long close_through_vertex(Long n, Long rows, int width) { return 2 * n + rows * (6 + width / 5); }
constexpr Long close_through_block(Long n, int block) { return n * (10 + n * block / 60); }
constexpr Long fill_tables(Long n) { return 2 * n * n; }
constexpr Long add_rows(int width) { return 20 + width / 6; }
constexpr Long walk_table(Long arcs) { return 30 + 15 * arcs; }

constexpr Long start_separation(Long arcs) { return 3 * arcs; }
constexpr Long hash_pool(Long cycles, Long pool_arcs) { return 4 * cycles + pool_arcs; }
constexpr Long price_pool(Long pool_arcs) { return pool_arcs / 2; }
constexpr Long lane_sweep(Long working_arcs, Long arcs) { return working_arcs + arcs; }
constexpr Long enter_node(Long working_arcs, Long arcs) { return 15 * working_arcs + 10 * arcs; }
constexpr Long record_leaf(Long packing_arcs, Long arcs) { return 12 * packing_arcs + 5 * arcs; }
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
constexpr Long screen_moves(Long n) { return 10 * n + n * n / 16; }
constexpr Long rate_child(Long n, Long arcs) { return arcs + 2 * params::POPULATION * n; }
constexpr Long gibbs_move(Long degree, Long shifts) { return 30 + 10 * degree + 3 * shifts; }
constexpr Long cut_into_tiers(Long arcs) { return 20 * arcs; }
constexpr Long sort_as_shifts(Long degree) { return 20 * degree; }

}  // namespace work
