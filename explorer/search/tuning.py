"""Every tuning value of the search. None of them bears on whether a bound or a verdict is true.

`python -m tests.benchmarks.curves` measures what a change here does.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    """What one question may spend. Work is counted, never timed, so that a seed gives one answer."""

    # Nodes to split, and roundings to spread over them.
    nodes: int
    roundings: int
    # A relative gap that is small enough to stop at.
    gap: float = 0.0
    # Whether to spend more while the gap is wide, and to look for near misses if nothing complies.
    persists: bool = True
    # Steps of local search after each rounding that complies.
    polish: int = 0
    # Whether to settle boxes by listing their layouts. Without it, every bound is the rows' own.
    enumerates: bool = True


@dataclass(frozen=True)
class RunBudget:
    # The first nodes, which the curves share; then the rest of the proof of the cheapest layout.
    shared: Budget = Budget(100, 3, gap=0.005, persists=False, polish=2)
    cheapest: Budget = Budget(700, 10, polish=2)
    # One limit of a price curve, and how many limits a curve may prove.
    limit: Budget = Budget(45, 1, gap=0.012)
    limits: int = 12
    # One wish of the recommended layout, and one count of changes from a baseline.
    wish: Budget = Budget(80, 3, gap=0.005)
    revision: Budget = Budget(40, 1, gap=0.0005)
    # Optuna's trials, and one system in one set of zones.
    trials: int = 96
    system: Budget = Budget(120, 4, gap=0.004)


RUN = RunBudget()
SHORT = Budget(200, 5, gap=0.005, polish=2)
ANY_LAYOUT = Budget(150, 6, gap=float("inf"), persists=False)
# A cost surface: a cell's first search; one where an easier cell had no layout, so a proof is the best hope;
# one that the first left wide; and one that others are measured against.
CELL = Budget(100, 4, gap=0.01, persists=False, polish=1)
HOPELESS_CELL = Budget(100, 0, gap=0.01, persists=False)
WIDE_CELL = Budget(600, 15, gap=0.02, persists=False, polish=1)
KEY_CELL = Budget(800, 30, gap=0.001, polish=2)

# --- Budgets
# While the gap is wider than this, a budget that persists is so many times as large.
WIDE_GAP, PERSISTENCE = 0.018, 2
# In variables times states: up to SMALL no workers start, and above LARGE budgets shrink, to a share.
SMALL, LARGE, LEAST_SHARE = 250, 12_000, 0.1
# Splitting a node takes about as long as evaluating this many positions, and solving it again this share.
NODE_WORK, RESOLVE_WORK = 60_000, 0.5
# A space that can be evaluated whole in the time of so many nodes is, which makes its curves exact.
EXHAUST_NODES = 1000
# A task evaluates about this many layouts, and from so many positions even the first phase compiles.
LAYOUTS_A_TASK, COMPILED_POSITIONS = 50_000, 400

# --- The tree
# Nodes split at once. More share the evaluator's overhead, but split nodes that need not be.
BATCH = 8
# With no layout known, the first rounding comes after so many nodes. It starts from so many of them.
FIRST_ROUNDING, STARTS = 20, 4
# Where the gap is wider than this and no node about complies, a rounding first dives so many splits deep.
DIVE_GAP, DIVE_DEPTH = 0.035, 15
# A box's cheap layouts are listed unless their product has more digits, or there are more layouts or steps.
ENUMERATION_DIGITS, ENUMERATED_LAYOUTS, ENUMERATION_STEPS = 13, 1500, 80_000

# --- Branching. A miss is the share of a limit by which a node's fractional layout exceeds it.
# Within the first miss a node is a good start for a rounding. Within the second, counts are split.
NEAR_MISS, TOLERATED_MISS = 0.004, 0.001
# A miss counts for this many times what its row is worth in cost, up to a limit.
STEEPNESS, MOST_STEEPNESS = 2.0, 20.0
# What these count as: an overloaded bearing, twice the types, and an eccentricity of twice its limit.
OVERLOAD_MISS, TYPES_MISS, ECCENTRICITY_MISS = 0.006, 0.02, 0.003
# What the share of the cost that a part of an oil damper leaves in doubt counts as.
OIL_MISS = 3.0
# A count this near a whole number is taken for one.
WHOLE = 0.02
# A part of an oil damper leaves at least this share of one's price in doubt.
LEAST_DOUBT = 0.25
# A range that hides less than this is never split.
LEAST_MISS = 1e-5
# The rows at δ are looked at unless δr's own excess explains this share of the miss.
MOSTLY = 0.8
# What the rows at δ lose, for each share by which δr's range lies below its layout's own.
FORCE_SLOPE = 0.4
# With oil dampers: what Ai adds to an error in R's share; what the row without that share loses of Qv; and
# the width under which a range of Qh + Qe is less and less to blame.
AI_WEIGHT, COUPLING_LOSS, NARROW_SHEAR = 0.5, 0.25, 0.1
# An overloaded bearing splits δs this share below its layout's own.
OVERLOAD_STEP = 0.03
# A split keeps this share of a range from either end.
SPLIT_EDGE = 0.15

# --- Linearisation
# Programmes in a row, each the best of so many draws, until one gains less than this share.
LINEARISATIONS, DRAWS, CONVERGED = 4, 2, 0.001
# δr and Mot may rise by this share at most. A draw takes between these shares of the room that δr has.
MOST_ROOM, ROOM_TAKEN = 0.1, (0.2, 0.9)
# The standard deviations of a draw's δr and Mot, as shares.
JITTER, MOMENT_JITTER = 0.003, 0.02
# How far the force may move, drawn between these shares; and Qv, with few dampers and with many.
FORCE_SPREAD, VISCOUS_SPREAD = (0.015, 0.06), (0.03, 0.28)
# From this utilisation of wind, a rounding keeps the layout's shortest travel.
WINDY = 0.7

# --- Rounding
# Steps of the weighting search, over so many columns beyond the start's own.
WEIGHTING_STEPS, CANDIDATES = 100, 160
# A row's first weight over its multiplier, the least weight over the cost, and the range of each change.
FIRST_WEIGHT, LEAST_WEIGHT, WEIGHT_GROWTH = 1.5, 0.1, (1.3, 2.2)
# For how many moves a column that was left stays out.
TABU_MOVES = (2, 8)
# Passes of swaps in a set of types, and the devices tried for each place.
TYPE_SWAPS = 3

# --- Local search
# Steps after a rounding that misses, and from a given or random layout.
REPAIR_STEPS, LONG_REPAIR_STEPS = 3, 20
# With nothing found, so many near misses are repaired, and so many of the best of random samples this large.
REPAIRS, SAMPLED_STARTS = 3, 1500
# A step evaluates so many single moves, swaps and pairs. The pairs are of one of so many best moves.
SINGLE_MOVES, SWAPS, PAIRS, PAIRED_MOVES = 600, 300, 400, 160
# What a whole unit of excess first counts as, in costs of the layout, and the most that it grows to.
EXCESS_WEIGHT, MOST_EXCESS_WEIGHT = 8.0, 1e4
# Steps among layouts of one cost. An oil offset of a tenth of the plan, or springs 0.15 off centre, each of
# which earns a warning, weighs as much as half of all the symmetry.
TIDY_STEPS, OIL_OFFSET_WEIGHT, SPRINGS_OFFSET_WEIGHT = 25, 5.0, 3.3

# --- Price curves
# A bound covers the layouts up to this much dearer. Where it is weak, the next limit still gains the second.
COVERED, LEAST_RISE = 0.027, 0.015
# Layouts are sought about this far apart in cost, by so many roundings ahead of a limit and behind it.
POINT_SPACING, PREDICTIONS, MOST_FILLS = 0.008, 3, 4
# The first step, as a share of the first limit.
FIRST_STRIDE = 0.006
# A step is at most this many times the last.
MOST_GROWTH = 1.6
# A limit that starts from the roots gets this many times the nodes.
FRESH_NODES = 3
# Stretches in doubt of this share of a curve get a further limit, up to this share of its limits.
LEAST_STRETCH, REVISITS = 0.08, 0.25
# Past the fewest changes, so many counts are priced one by one.
CHANGES_ONE_BY_ONE = 3

# --- Schemes
# Trials that are asked for together. The first such batch is drawn at random.
TRIALS_A_BATCH = 12
# A trial's layouts. Each takes a zone's smallest size, or else the next, with a chance drawn between these.
SIZINGS, SMALLNESS = 2000, (0.3, 0.95)
# More zones must save this share of the cost. The finest are tried where the fine add this much.
WORTH_A_SPLIT, DEAR_ZONES = 0.015, 0.06
# So must a second type of damper, in the recommended layout.
WORTH_A_TYPE = 0.03

# --- What is kept
# Beside the fronts: so many of the cheapest and of the nearest misses, of each batch, and in all.
KEPT_NEAR, SAMPLED_PER_BATCH, KEPT_LAYOUTS = 12, 4, 20_000
