"""Every tuned number of the solver's Python side. Those of the kernels are in native/src/params.hpp.

None bears on whether a result is right, but most bear on which ranking and proof are found. Work is in the
kernels' steps, of very roughly a nanosecond. An effort scales how long the relaxation goes on while it gains little.
"""

# The clock and the size of a proof (core/, api/search.py)

PROGRESS_SECONDS = 0.2
"""Between two reports of progress."""
CHECKING_RATE = 1_200_000
"""Arcs of a proof that are assembled, checked and written in a second, measured with some to spare."""
CERTIFICATE_BYTES_PER_SECOND = 12_000_000
"""The pace at which a certificate's file is checked."""
GZIP_RATIO = 2.5
"""A certificate is about so many times the size of its gzip."""
INSTANCE_ARCS_PER_SECOND = 300_000
"""Arcs of the instance itself that get through certifying, writing and reporting in a second."""
TIES_ARC_FACTOR = 3
"""With ties, an arc or a draw takes as long as so many arcs."""
INSTANCE_NAMES_PER_SECOND = 25_000
"""The same for its names."""
TIE_BREAK_NAMES_PER_SECOND = 20_000
"""The tie-break's own pace."""
TIE_BREAK_TIME = 0.025
"""The largest part of the time left that is set aside for it."""
OVERRUN_SECONDS = 0.3
"""Of that time, this much is not set aside, so that a small instance has its whole limit."""
LEAST_SECONDS = 0.7
"""Where reading an input has used up the limit, what follows still gets this long."""
LEAST_TIME = 1 / 5
"""It gets no more than this part of the limit."""
MAX_RESERVED_TIME = 0.8
"""The largest part of the time left that is set aside for the instance itself."""
EXACT_PACKING_COST = 2
"""Making the root's packing exact and checking it takes so many times as long as checking alone."""
CHECKING_MARGIN = 1.4
"""Certifying and writing a tree is taken to last so many times what a rehearsal on its leaves suggests."""
FIRST_REHEARSAL_ARCS = 1_000_000
"""A smaller tree has none."""
REHEARSAL_GROWTH = 1.2
"""There is another each time that the tree has grown by this factor."""
NODES_PER_REHEARSED = 300
"""One node in so many is in it."""
MIN_REHEARSED_ARCS = 50_000
"""It has about this many arcs at least."""
TREE_STOPS_EARLY = 0.05
"""A tree stops growing this part of its checking time early, and hands back what its proof will not need."""
MAX_NODES = 10_000_000
"""In the trees of all components, past which they would take 1 GB of memory."""

# Saving along the way (api/checkpoints.py)

CHECKPOINT_TIME = 1 / 20
"""The part of a search's time that goes on saving its state."""
MIN_CHECKPOINT_SECONDS = 3
"""Before the first checkpoint, and between two."""
LATEST_FIRST_CHECKPOINT = 45
"""The first is to be done so many seconds into the run, however dear it is."""
UNSAVED_LIMIT_SECONDS = 60
"""That does not hold for a run that ends by then anyway."""

# Questions that take several solves (answers/)

SIDE_SOLVE_TIME = 1 / 2
"""The part of the time left that one solve gets, where others may follow."""
FAIR_SHARES = 8
"""On its first try, a solve for a name's range or a what-if gets so many equal shares of the time left."""
MOST_LISTED_NAMES = 10_000_000
"""In all the optimal rankings of one list together."""
LISTED_NAMES_PER_SECOND = 2_000_000
"""The pace at which a list is printed, for which time is set aside."""
CLOSEST_NAMES = 500
"""Up to this size, an audit solves again for the optimum that is closest to the published ranking."""
CLOSEST_WORK = 5_000_000_000
"""The most for that."""
CLOSEST_TIME = 3 / 4
"""The part of the time left that it may take."""
TIER_WORK = 200_000_000
"""The most for ordering the names that another method leaves level."""
SHORT_LIST_WORK = 2_000_000_000
"""The most for each of the two solves that say, unasked, whether a short list can be on top."""
SHORT_LIST_SECONDS = 1
"""They are not tried where a solve with no search takes longer than about this."""
MOST_COMMITTEE_PAIRS = 500_000
"""Of a member and an outsider, each of which an audit's certificate may have to require."""
MOST_PAIRWISE_NAMES = 3_000
"""For Schulze's method and ranked pairs, whose time is cubic."""
SAMPLE_WORK = 100_000_000
"""The most for one sample of a bootstrap."""
SAMPLE_WORK_PER_ARC = 2_000
"""More for it."""

# Choosing among rankings of the same cost (tie_break.py)

STRENGTH_WORK = 20_000_000
"""The most for a Bradley-Terry fit."""
STRENGTH_WORK_PER_ARC = 300
"""More for it, for each arc and each vertex."""
TIE_BREAK_WORK = 500_000_000
"""The most for single moves."""
TIE_BREAK_WORK_PER_ARC = 200
"""More for them."""
TIE_BREAK_WORK_PER_VERTEX = 10_000
"""More for them."""
TIE_BREAK_WORK_IF_STOPPED = 100_000_000
"""Where the clock has stopped the search, they get no more than this."""
TIE_BREAK_WORK_PER_SECOND = 10_000_000
"""More there, for each second that the search had."""
TIE_SEARCH_VERTICES = 2_000
"""A larger ranking gets only single moves."""
TIE_SEARCH_WORK = 1_000_000
"""The most for the search beyond single moves."""
TIE_SEARCH_WORK_PER_CELL = 1_000
"""Times n², what it gets on a small ranking."""

# Recognition and the structured engine (select_engine.py, structured/)

FILL_VERTICES = 100
"""Up to this size, missing pairs are filled in to try for a Möbius-free tournament."""
FILL_VERTICES_IF_ASKED = 3_000
"""The same where the structured engine was asked for."""
FILL_CELLS_PER_ARC = 8
"""A larger component is filled in if its n by n table has at most so many cells for each arc."""
LADDER_SEARCH_VERTICES = 5_000
"""`classify` seeks no ladder in a larger component that is no tournament, since its bit sets grow as n²."""
FIRST_LADDER_SUBSET = 12
"""Vertices in the first subset that is searched for a ladder. Each next one has twice as many."""
PATH_LENGTH_FACTOR = 3
"""A blocking flow leaves for later the paths that are so many times as long as the shortest."""
RESHARING_ROUNDS = 40
"""Tries at dividing the arcs a→b afresh, before the paper's route takes over."""
ARCS_AFTER_EXPIRY = 100_000
"""Arcs of cycles that are still gathered once the clock has expired."""

# Presolve (general/presolve.py, general/presolved_search.py)

PRESOLVE_MIN_ARCS = 30
"""A smaller component is not presolved."""
PRESOLVE_ARCS_PER_VERTEX = 4
"""A denser component is not presolved."""
PRESOLVE_VERTICES_PER_LINK = 10
"""One vertex in so many must have just one arc in and one out."""
PRESOLVE_MAX_MOVED = 32
"""A vertex with more arcs to move stays, which keeps the work linear."""
POSTSOLVE_PASSES = 2
"""A tree goes through postsolve to be checked, and again to be written."""
POSTSOLVE_MAX_GROWTH = 8
"""The most arcs that postsolve is expected to add to a proof for each that it has."""

# The first ranking and packing (general/search.py)

FIRST_SEARCH_WORK_PER_ARC = 200
"""For the first local search."""
SMALL_SEARCH_WORK_PER_ARC = 2_000
"""More for it, for each of the first `SMALL_SEARCH_ARCS`."""
SMALL_SEARCH_ARCS = 1_000
"""The arcs that earn that extra work."""
LARGE_SPARSE_ARCS = 100_000
"""On a sparse component with more, the relaxation is slow to help, so annealing goes before it."""
LARGE_SPARSE_CELLS_PER_ARC = 50
"""Sparse there means more cells than this for each arc, in an n by n table."""
LARGE_SPARSE_WORK_PER_ARC = 1_000
"""For that annealing."""
GREEDY_WORK = 1_000_000
"""For the greedy packing of any component."""
GREEDY_WORK_PER_ARC = 2_000
"""More for the greedy packing."""
MAX_GREEDY_WORK = 2_000_000_000
"""For the greedy packing in all."""
FIRST_ROUTING_PERCENT = 90
"""A greedy packing that is within 1 of this much of the incumbent's cost is rerouted at once."""
FIRST_ROUTING_WORK = 1_000_000
"""For that rerouting."""
SECOND_SEARCH_MAX_ARCS = 2_000
"""Up to this size, a gap of 1 gets a search that the packing suggests, which may spare loading NumPy."""

# Primal heuristics beside the relaxation (general/state.py)

ROUNDING_WORK_DIVISOR = 10
"""Search near primal solutions gets the relaxation's work over this."""
MIN_SEARCH_WORK_PER_ARC = 2_000
"""A local search waits until it can have this much."""
NEARLY_INTEGRAL = 0.49
"""A primal solution with every value further than this from 1/2 is always rounded."""
PROMISING_WORK_FACTOR = 4
"""Exploring is promising until it has had so many times the work that found the incumbent."""
PROMISING_WORK_PER_ARC_AND_VERTEX = 3_000
"""Times m and n, the work for which it stays promising beyond that."""
RANKING_SHARE = 0.5
"""While it is promising, exploring gets the relaxation's work times this."""
WIDE_GAP = 0.01
"""A gap of this part of the cost is wide, if the root has also had `WORK_BEFORE_JUDGING`."""
WORK_BEFORE_JUDGING = 1_000_000_000
"""Until the relaxation has had this much, any gap may yet be closed."""
RANKING_SHARE_IF_WIDE = 1.0
"""Stands for `RANKING_SHARE` at a root with a wide gap."""
ROOT_GAIN = 0.03
"""Such a root is left once more effort has closed less than this part of the gap."""
HOPELESS_GAP_PER_GAIN = 6
"""A gap of so many times what the tree has gained will not be closed from below."""
RANKING_SHARE_IF_HOPELESS = 4.0
"""Stands for `RANKING_SHARE` then, and exploring stays promising for so many times as long."""
CHECKING_WORK_PER_ARC = 400
"""Each arc of such a tree counts as this much more of the relaxation's work, since it must be checked."""
STALE_WORK_DIVISOR = 20
"""Once exploring is no longer promising, it gets the relaxation's work over this."""
EXPLORATION_DIVISOR = 4
"""An exploration waits until it can have the work of all earlier ones over this."""
MAX_EXPLORATION_WAIT = 300_000_000
"""It never waits for more, while the bound gets most of the work."""
MAX_EXPLORATION_WAIT_WITH_WORKERS = 30_000_000
"""The same where workers stand idle during an exploration."""
EXPLORATION_OVERSHOOT = 2
"""It gets at most so many times the work that it waited for."""
MAX_INTENSIFYING_HALVINGS = 4
"""With a wide gap, the work near the incumbent is halved for each turn in vain, up to so many times."""
POLISHING_WORK = 100_000_000
"""For each exploration once the tree can grow no further."""
POLISHING_WORK_PER_ARC = 10_000
"""The same, where that is more."""

# Diving for a ranking (general/lp/rounding.py)

RANKING_DIVE_ARCS_PER_VERTEX = 5
"""A denser component gets no such dive."""
RANKING_DIVE_MAX_ARCS = 50_000
"""Nor does one with a wide gap, or a larger one unless its gap is small."""
RANKING_DIVE_SMALL_GAP = 20
"""A gap of at most this is small."""
RANKING_DIVE_AFTER_EFFORTS = (1, 8)
"""Those of `ROOT_EFFORTS` after which there is one."""
RANKING_DIVE_STEPS = 6
"""Solves of the relaxation in one dive."""
RANKING_DIVE_EFFORT = 4
"""For each of them."""
RANKING_DIVE_CUTOFF = 1.1
"""Their cutoff, over the primal objective so far."""
PERTURBATION_UNIT = 1 / 1024
"""Each weight grows by a random byte times this part of itself."""
FRACTIONAL_RANGE = (0.2, 0.8)
"""A primal value strictly between these counts as fractional."""
RANKING_DIVE_CAUTION = 3
"""A step upsets one fractional arc in so many for each step that is left."""

# The relaxation (general/lp/, general/network.py)

INITIAL_PENALTY = 1.5
"""Of the augmented Lagrangian, at the root."""
ROOT_EFFORTS = (1, 2, 4, 8)
"""The root is solved with each in turn, until it closes."""
NODE_EFFORT = 1
"""For a child that starts from its parent's solution."""
RESUMED_NODE_EFFORT = 2
"""For a node that has no solution of its parent's to start from."""
WORK_PER_SOLVE = 100_000
"""What the Python around one solve counts for."""
CLOSING_TOLERANCE = 0.98
"""A packing that is less than this below a cost proves it, with room for rounding."""
BOUND_EPSILON = 1e-4
"""A floating-point bound this little above an integer is not rounded up."""
LIVE_BOUND_MAX_COST = 2**40
"""With a larger cost, the root's bound is not shown while it is being solved."""
RESOLUTION = 10**8
"""A relaxation is asked to tell apart costs that differ by one part in this many."""
SCALED_BITS = 50
"""Weights go to the relaxation below 2 to this power, so that their squares fit in a double."""
REFINEMENT_MARGIN_PER_GAP = 4
"""Refinement keeps back from each dual value so many times the gap."""
REFINEMENT_MARGIN = 2
"""It keeps back this much more, beside what `RESOLUTION` hides."""
REFINEMENT_MIN_SHRINKING = 2
"""It goes on only if what is left to prove shrinks by this factor."""
MIN_CYCLES_PER_RUN = 8
"""Cycles are listed a run of one length at a time, if the runs are so long on average."""

# Exact packings (general/lp/exact.py)

SMALL_DENOMINATORS = (1, 2, 3, 4, 6, 12)
"""Those that a small optimum often has, and that a person can follow."""
SMALL_DENOMINATOR_MAX_SIZE = 2**45
"""In a larger packing, doubles have too few digits left to show one."""
SMALL_DENOMINATOR_SAMPLE = 50
"""Cycles that are looked at before a small denominator is tried on all."""
READABLE_CYCLES = 12
"""With no more than these, every small denominator is tried."""
SMALL_DENOMINATOR_TOLERANCE = 0.01
"""How far rounding to one may move a multiplicity of the sample, or lower the size."""
ROUNDOFF = 1e-13
"""The part by which the dual is shrunk against errors in its loads, for each unit of the next."""
ROUNDOFF_UNITS = 10
"""So many units, and the square root of the number of cycles."""
FRACTION_MAX_SIZE = 2**50
"""The fractional part of a larger size means nothing in a double."""
DENOMINATOR_BASE = 10
"""Any other denominator is a power of this."""
MAX_DENOMINATOR = 10**9
"""The largest such power."""
USABLE_SLACK = 0.99
"""The part of the slack above the bound that rounding down may lose."""

# Branching (general/branching/, general/branch_and_bound.py)

PROMISING_TREE_WEIGHT = 0.02
"""With less of the tree closed, the closed nodes are not worth their place in a certificate with a gap."""
WARM_START_PERCENT = 90
"""An earlier tree that proves less of the root's bound was only a region's, and is not used."""

# Regions (general/regions.py)

WORK_BEFORE_REGIONS = 100_000_000
"""Spent on the whole tree before regions are tried."""
REGION_STEPS = 8
"""Steps in regions for each step of the whole tree."""
REGION_STEPS_IF_AHEAD = 24
"""The same while the regions prove more than it."""
REGION_ALLOWANCE = 200
"""Steps after which a region is given up, times a term of Luby's sequence."""
MIN_REGION = 20
"""A region with fewer vertices is not solved."""
TESTED_REGIONS = 4
"""Whether regions are worth trying is judged when this many are left."""
MAX_CROSSING_LOSS = 1 / 2
"""They are if the cycles that cross between them cost less than this part of the gap."""
REGIONS_MAX_VERTICES = 50_000
"""A larger component is not cut into regions."""
REGIONS_ARCS_PER_VERTEX = 6
"""Nor is a denser one."""
LINK_PER_MEAN_LOAD = 1 / 4
"""An arc links its ends by its load, and by this part of the mean load."""
LINK_NOISE = 1 / 128
"""After a restart, a link grows by a random byte times this part of itself."""
LINK_EPSILON = 1e-9
"""Keeps a link above 0 where nothing has a load."""

# Plain packings (general/packing/)

TIGHT_TOLERANCE = 0.02
"""The relaxation is solved to this near the incumbent's cost, which a plain packing must equal."""
HOPELESS_SHORTFALL = 0.2
"""If it stays further below, no plain packing is expected to."""
TIGHT_EFFORT = 4
"""For the root, to that tolerance."""
PACKING_DIVE_EFFORT = 2
"""For each step of a dive."""
PACKING_DIVE_CYCLES_PER_ROUND_UP = 100
"""A step with no integer part rounds up one cycle in so many."""
PLAIN_WORK_DIVISOR = 2
"""Unless only a plain packing will do, each way to one gets the relaxation's work over this."""
MIN_PLAIN_WORK = 10_000_000
"""It gets this at least."""
MAX_ROUTING_WORK = 3_000_000_000
"""Rerouting never gets more."""
MIP_MAX_ARCS = 60
"""With more, the integer program is tried only if nothing but a plain packing will do."""
MIP_LIMITS = (4_000, 200)
"""The most columns and nodes for the integer program."""
MIP_LIMITS_PLAIN_ONLY = (300_000, 2**30)
"""The same where only a plain packing will do."""
MIP_MARGIN = 100
"""Of each of the root's cycles, all but this much is kept, and the integer program packs the rest."""
MIP_MAX_SIZE = 10**7
"""HiGHS's tolerances cannot tell larger sizes apart."""
MIP_GRACE_SECONDS = 0.01
"""HiGHS's own time limit comes this long after the clock's."""
MIP_MAX_SECONDS = 1e9
"""Stands for no limit there."""

# Workers (parallel.py, general/explorers.py, general/branching/dispatch.py)

THREAD_MIN_ARCS = 10_000
"""On a component with so many, threads look for rankings while the root is solved."""
THREAD_WORK_PER_ARC = 1_000
"""For the first turn of such a thread."""
THREAD_WORK_DIVISOR = 2
"""A later turn gets the work of all earlier ones over this."""
REMOTE_MIN_ARCS = 100
"""A component with fewer is done here sooner than it could be sent."""
SECONDS_ALONE = 0.3
"""An instance that needs less starts no worker."""
REMOTE_BRANCHING_SECONDS = 2
"""A worker branches on its component for at least this long before it hands the tree in."""
REMOTE_POLL_SECONDS = 0.01
"""Between two looks at the clock, while a component is with a worker."""
WORK_BEFORE_DISPATCH = 100_000_000
"""A tree that needs less is done before a worker would have started."""
DISPATCH_POLL_SECONDS = 0.05
"""Between two looks at the clock, while subtrees are with workers."""
RAMP_UP_TURN_SECONDS = 0.1
"""A turn, while there are fewer open nodes than workers."""
TURN_PER_ELAPSED = 0.1
"""Any other turn takes this part of the time so far."""
MIN_TURN_SECONDS = 0.3
"""It takes at least this, which makes the handing over cheap."""
MAX_TURN_SECONDS = 2.0
"""It takes at most this, which is all that a lost worker costs."""
CYCLE_STEPS = 3_000_000
"""Arcs that are looked at to find a cycle for each cut, even once the time is up."""
