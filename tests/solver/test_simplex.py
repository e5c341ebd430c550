"""Presolve and the dual simplex method against HiGHS, on seeded linear programs."""

import functools
import subprocess
from collections import Counter
from dataclasses import dataclass, replace

import highspy
import numpy as np
import pytest

PROGRAMS = 60  # Of each family.
SHARED = -1  # The unit of a row that belongs to the system.
# Shares of the most that the terms of a sum can reach. The method moves each cost by a few parts
# in 1e8, and takes a row as met within 1e-8 where no step can mend it.
COST_TOLERANCE, ROW_TOLERANCE, ROUNDING = 1e-7, 1e-8, 1e-11
NARROW_MARGIN = 1e-6


@dataclass
class Program:
    """Minimise costs @ x with low <= x <= high and row_low <= matrix @ x <= row_high."""

    costs: np.ndarray
    low: np.ndarray
    high: np.ndarray
    matrix: np.ndarray
    row_low: np.ndarray
    row_high: np.ndarray
    units: np.ndarray | int = SHARED
    guesses: np.ndarray | float = 0.0
    # Our method gets the program in these units of measure. HiGHS gets it as it stands.
    column_scales: np.ndarray | float = 1.0
    row_scales: np.ndarray | float = 1.0
    cost_scale: float = 1.0

    def reach(self, factors):
        return 1 + np.abs(factors) @ np.maximum(-self.low, self.high)

    def with_rows(self, matrix, low, high):
        return replace(
            self,
            matrix=np.vstack([self.matrix, matrix]),
            row_low=np.append(self.row_low, low),
            row_high=np.append(self.row_high, high),
        )

    def text(self):
        across, down = self.column_scales, self.row_scales
        matrix = (self.matrix.T * down).T / across
        columns = (self.low * across, self.high * across, self.costs * self.cost_scale / across)
        guesses = self.guesses * self.cost_scale / down
        rows = np.broadcast_arrays(self.row_low * down, self.row_high * down, self.units, guesses)
        numbers = [len(self.costs), len(matrix), *np.column_stack(columns).flat]
        for head, row in zip(np.column_stack(rows), matrix, strict=True):
            (used,) = row.nonzero()
            numbers += [*head, len(used), *np.column_stack([used, row[used]]).flat]
        return " ".join(map(str, numbers))


@dataclass
class Answer:
    outcome: str
    value: float | None = None
    x: np.ndarray | None = None
    duals: np.ndarray | None = None
    bound: float | None = None


def by_highs(lp):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
    highs.addCols(len(lp.costs), lp.costs, lp.low, lp.high, 0, [], [], [])
    rows, columns = lp.matrix.nonzero()
    starts = np.searchsorted(rows, np.arange(len(lp.matrix)))
    values = lp.matrix[rows, columns]
    highs.addRows(len(lp.matrix), lp.row_low, lp.row_high, len(values), starts, columns, values)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Answer("infeasible")
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    solution = highs.getSolution()
    x, duals = np.array(solution.col_value), np.array(solution.row_dual)
    return Answer("optimal", highs.getObjectiveValue(), x, duals)


def read_answer(lp, line):
    outcome, *words = line.split()
    if outcome != "optimal":
        return Answer(outcome)
    (value, bound), x, duals = np.split(np.array(words, float), [2, 2 + len(lp.costs)])
    x, duals = x / lp.column_scales, duals * lp.row_scales / lp.cost_scale
    return Answer(outcome, value / lp.cost_scale, x, duals, bound / lp.cost_scale)


@pytest.fixture(scope="module")
def solve_all(native_build):
    driver = native_build.build("solve_lp") / "cpp" / "tests" / "solve_lp"

    def solve(programs):
        text = "\n".join(lp.text() for lp in programs)
        done = subprocess.run([driver], input=text, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        lines = done.stdout.splitlines()
        return [read_answer(lp, line) for lp, line in zip(programs, lines, strict=True)]

    return solve


def general(rng, size=30):
    """Equations, ranges and one-sided rows around a point, with a few fixed columns."""
    columns, rows = rng.integers(size // 6, size), rng.integers(size // 10, size)
    low = rng.uniform(-10, 5, columns)
    high = low + rng.uniform(0.5, 20, columns) * (rng.random(columns) < 0.9)
    matrix = rng.uniform(0.2, 3, (rows, columns)) * rng.choice([-1, 1], (rows, columns))
    matrix *= rng.random((rows, columns)) < 4 / columns
    middle = matrix @ rng.uniform(low, high)
    rooms = np.array([(0, 0), (1, 1), (1, np.inf), (np.inf, 1)])[rng.integers(4, size=rows)]
    below, above = rooms.T * rng.uniform(0.1, 5, (2, rows))
    return Program(rng.normal(0, 10, columns), low, high, matrix, middle - below, middle + above)


def large(rng):
    """Enough pivots that the basis is factorised anew on the way."""
    return general(rng, 150)


def shifted(rng):
    """Rows that are moved off their common point, so that many programs have no solution."""
    lp = general(rng)
    shifts = rng.normal(0, 3, len(lp.matrix))
    return replace(lp, row_low=lp.row_low + shifts, row_high=lp.row_high + shifts)


def transport(rng, supplies=None, demands=None):
    """Tied costs, and equations of which one follows from the others."""
    if supplies is None:
        flows = rng.integers(0, 3, rng.integers(2, 8, 2))
        supplies, demands = flows.sum(1), flows.sum(0)
    sources, sinks = np.eye(len(supplies)), np.eye(len(demands))
    matrix = np.vstack([np.repeat(sources, len(sinks), 1), np.tile(sinks, len(sources))])
    amounts = np.append(supplies, demands).astype(float)
    high = np.minimum.outer(supplies, demands).ravel().astype(float)
    costs = rng.integers(0, 3, len(high)).astype(float)
    return Program(costs, np.zeros_like(high), high, matrix, amounts, amounts)


def assignment(rng):
    ones = np.ones(rng.integers(3, 12))
    return transport(rng, ones, ones)


def dependent(rng):
    """Copies and sums of rows, all tight at one corner, and costs parallel to a row."""
    columns, rows = rng.integers(6, 20), rng.integers(3, 10)
    base = rng.integers(-2, 3, (rows, columns)).astype(float)
    matrix = np.vstack([base, base[:2], rng.integers(-1, 2, (rows, rows)) @ base])
    high = rng.integers(1, 5, columns).astype(float)
    tight = matrix @ (high * rng.integers(0, 2, columns))
    row_high = np.where(rng.random(len(matrix)) < 0.5, tight, np.inf)
    return Program(base[0] * rng.choice([-1, 1]), 0 * high, high, matrix, tight, row_high)


def costless(rng):
    """Every solution is optimal, so every ratio test is a tie."""
    lp = dependent(rng)
    return replace(lp, costs=0 * lp.costs)


def near_the_edge(rng, margin):
    """One more row, which asks for the least that the others allow of a sum, plus a margin."""
    lp = general(rng)
    row = rng.normal(0, 1, len(lp.costs))
    least = by_highs(replace(lp, costs=row)).value
    return lp.with_rows(row, -np.inf, least + margin * lp.reach(row))


def barely_feasible(rng):
    return near_the_edge(rng, NARROW_MARGIN)


def barely_infeasible(rng):
    return near_the_edge(rng, -NARROW_MARGIN)


def badly_scaled(rng):
    lp = shifted(rng) if rng.random() < 0.3 else general(rng)
    return replace(
        lp,
        column_scales=10 ** rng.uniform(-3, 3, len(lp.costs)),
        row_scales=10 ** rng.uniform(-4, 4, len(lp.matrix)),
        cost_scale=10 ** rng.uniform(-6, 6),
    )


def with_units(rng):
    """Rows of units, from which presolve narrows and fixes columns."""
    lp = general(rng)
    x = by_highs(replace(lp, costs=rng.normal(0, 1, len(lp.costs)))).x
    single = np.eye(len(x))[rng.integers(len(x), size=4)] * rng.choice([-2, 0.5], (4, 1))
    lp = lp.with_rows(
        single, single @ x - rng.choice([0, 1], 4), single @ x + rng.choice([0, 1], 4)
    )
    is_shared = rng.random(len(lp.matrix)) < 0.5
    is_shared[-4:] = False
    return replace(lp, units=np.where(is_shared, SHARED, 0))


def with_guesses(rng, lp, reference):
    """The true duals, rough ones, or ones of any sign. Only the system's rows get them."""
    duals, count = reference.duals, len(lp.matrix)
    guesses = rng.normal(0, 10, count) * (rng.random(count) < 0.7)
    if np.any(duals):
        guesses = rng.choice([duals, duals * rng.uniform(0.5, 2, count), guesses])
    return replace(lp, guesses=guesses * (lp.units == SHARED))


def value_at_prices(lp, duals):
    """The optimum with the system's rows priced, not imposed. Only true duals lose nothing."""
    priced = np.broadcast_to(lp.units == SHARED, duals.shape)
    y, matrix = duals[priced], lp.matrix[priced]
    low = np.maximum(lp.row_low[priced], -lp.reach(matrix))
    high = np.minimum(lp.row_high[priced], lp.reach(matrix))
    costs = lp.costs - y @ matrix
    if priced.all():
        rest = np.minimum(costs * lp.low, costs * lp.high).sum()
    else:
        kept = lp.matrix[~priced], lp.row_low[~priced], lp.row_high[~priced]
        rest = by_highs(Program(costs, lp.low, lp.high, *kept)).value
    return rest + np.minimum(y * low, y * high).sum()


def optimum_of(lp, theirs):
    return pytest.approx(theirs.value, rel=0, abs=COST_TOLERANCE * lp.reach(lp.costs))


def traits(lp, ours, theirs):
    """What a program has put to the test. All but the outcome is read from HiGHS's solution."""
    found = {ours.outcome: True}
    if theirs.outcome == "optimal":
        values = np.append(theirs.x, lp.matrix @ theirs.x)
        low, high = np.append(lp.low, lp.row_low), np.append(lp.high, lp.row_high)
        inside = np.minimum(values - low, high - values) > 1e-9
        reduced = np.append(lp.costs - theirs.duals @ lp.matrix, theirs.duals)
        binds, widths = np.abs(theirs.duals) > 1e-9, lp.row_high - lp.row_low
        equations = lp.matrix[(widths == 0) & lp.matrix.any(1)]
        entries = np.abs((lp.matrix.T * lp.row_scales).T / lp.column_scales)[lp.matrix != 0]
        found |= {
            "primal degenerate": inside.sum() < len(lp.matrix),
            "dual degenerate": (np.abs(reduced[low < high]) < 1e-9).sum() > len(lp.matrix),
            "dependent": len(equations) and np.linalg.matrix_rank(equations) < len(equations),
            "equation binds": (binds & (widths == 0)).any(),
            "range binds": (binds & (widths > 0) & (widths < np.inf)).any(),
            "floor binds": (binds & (lp.row_high == np.inf)).any(),
            "ceiling binds": (binds & (lp.row_low == -np.inf)).any(),
            "last row binds": binds[-1],
            "unit's row binds": (binds & (lp.units != SHARED)).any(),
            "100 rows": len(lp.matrix) >= 100,
            "ten decades": entries.max() > 1e10 * entries.min(),
        }
    return [trait for trait, holds in found.items() if holds]


# The least number of a family's programs that must have each trait. "contradicted" is presolve's
# verdict, and "infeasible" the simplex method's.
BINDING = dict.fromkeys(["equation binds", "range binds", "floor binds", "ceiling binds"], 20)
DEGENERATE = {"primal degenerate": 30, "dual degenerate": 30, "dependent": 30}
FAMILIES = {
    general: {"optimal": PROGRAMS} | BINDING,
    large: {"optimal": PROGRAMS, "100 rows": 10},
    shifted: {"optimal": 10, "infeasible": 5, "contradicted": 5},
    transport: DEGENERATE,
    assignment: DEGENERATE,
    dependent: DEGENERATE,
    costless: DEGENERATE,
    barely_feasible: {"optimal": PROGRAMS, "last row binds": 50},
    barely_infeasible: {"infeasible": 50},
    badly_scaled: {"ten decades": 15, "infeasible": 2},
    with_units: {"unit's row binds": 40},
}


@pytest.fixture(scope="module")
def solved(solve_all):
    """A family's programs from a cold start and from guessed duals, each with both answers."""

    @functools.cache
    def solve(family):
        rngs = [np.random.default_rng([k, *family.__name__.encode()]) for k in range(PROGRAMS)]
        cold = [family(rng) for rng in rngs]
        theirs = [by_highs(lp) for lp in cold]
        guessed = [with_guesses(*three) for three in zip(rngs, cold, theirs, strict=True)]
        names = [f"seed {k}, {start}" for start in ("cold", "guessed") for k in range(PROGRAMS)]
        return list(zip(names, cold + guessed, solve_all(cold + guessed), 2 * theirs, strict=True))

    return solve


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_has_the_programs_that_it_stands_for(solved, family):
    cold, guessed = solved(family)[:PROGRAMS], solved(family)[PROGRAMS:]
    seen = Counter(trait for _, *case in cold for trait in traits(*case))
    assert not Counter(FAMILIES[family]) - seen, seen
    assert sum(np.any(lp.guesses) for _, lp, _, _ in guessed) > PROGRAMS / 2


@pytest.mark.parametrize("family", FAMILIES)
def test_outcomes_and_solutions_agree_with_highs(solved, family):
    for name, lp, ours, theirs in solved(family):
        if theirs.outcome == "infeasible":
            assert ours.outcome in ("infeasible", "contradicted"), name
            continue
        assert ours.outcome == "optimal", name
        assert np.maximum(lp.low - ours.x, ours.x - lp.high).max() <= ROUNDING, name
        sums = lp.matrix @ ours.x
        misses = np.maximum(lp.row_low - sums, sums - lp.row_high)
        assert (misses / lp.reach(lp.matrix)).max() <= ROW_TOLERANCE, name
        assert lp.costs @ ours.x == optimum_of(lp, theirs), name
        assert ours.bound <= theirs.value + ROUNDING * lp.reach(lp.costs), name


# Without a solution there are no duals, and without costs they are only the perturbation's.
@pytest.mark.parametrize(
    "family",
    [family for family in FAMILIES if family not in (barely_infeasible, costless)],
)
def test_the_objective_and_the_duals_reach_the_optimum(solved, family):
    for name, lp, ours, theirs in solved(family):
        if theirs.outcome == "optimal":
            assert ours.value == optimum_of(lp, theirs), name
            assert ours.bound == optimum_of(lp, theirs), name
            assert value_at_prices(lp, ours.duals) == optimum_of(lp, theirs), name


def test_a_small_gain_on_a_wide_column_is_taken(solve_all):
    costs, high = np.array([1, 1, -1e-10]), np.array([2, 2, 1e10])
    lp = Program(costs, np.zeros(3), high, np.zeros((0, 3)), np.zeros(0), np.zeros(0))
    (ours,) = solve_all([lp])
    assert list(ours.x) == [0, 0, 1e10]
    assert ours.value == optimum_of(lp, Answer("optimal", -1))
