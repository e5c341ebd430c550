"""Commitments and their bounds, against exhaustive search and against HiGHS."""

import itertools

import numpy as np
import pytest

import independent
from exact import ExactSolver
from random_grids import random_grid
from solver.against import NOISE, assert_bounds_hold, assert_gap_holds, seeds, size, solved

MOST_BINARIES = 6
STATUS_RULES = ("online", "must_run", "min_up_hours", "min_down_hours")
ENDS = ((1, 0), (0, 1))


def tiny_case(seed):
    for attempt in itertools.count(1000 * seed):
        content, known = random_grid(attempt, curves="exact", tiny=True)
        if np.size(list(known["online"].values())) <= MOST_BINARIES:
            return content, known


def every_commitment(content, known):
    """The case once for each commitment that the checker allows, with that status given."""
    rows = list(itertools.product((0, 1), repeat=len(content["load"])))
    names = list(known["online"])
    plans = [dict(zip(names, p, strict=True)) for p in itertools.product(rows, repeat=len(names))]
    misses = independent.audit(content, [known | {"online": plan} for plan in plans]).misses
    worst = np.max([m.max(axis=1) for (rule, _), m in misses.items() if rule in STATUS_RULES], 0)
    for plan in itertools.compress(plans, worst <= independent.TOLERANCE):
        given = {name: {"committable": False, "online": row} for name, row in plan.items()}
        yield content | {"thermal": [u | given.get(u["name"], {}) for u in content["thermal"]]}


@pytest.mark.parametrize("seed", seeds(2, 8))
def test_the_ends_are_those_of_exhaustive_search_and_no_bound_is_above_it(seed):
    content, known = tiny_case(seed)
    result = solved(content, points=4)
    solvers = [ExactSolver(given) for given in every_commitment(content, known)]
    solvers = [solver for solver in solvers if solver.solve().schedule]

    def optimum(weights):
        found = [solver.solve(weights).schedule for solver in solvers]
        return min(np.dot(weights, [s["cost"], s["emission"]]) for s in found)

    for weights in ENDS:
        best = pytest.approx(optimum(weights), rel=1e-4, abs=1e-5)
        assert ExactSolver(content).solve(weights).value == best
        assert (result.front @ weights).min() == best
    for bound in result.bounds[:: max(1, len(result.bounds) // 2)]:
        least = optimum(bound.weights)
        assert bound.lower_bound <= least + NOISE * abs(least)


@pytest.mark.parametrize("seed", seeds(2, 5))
def test_the_least_cost_is_near_that_of_highs_and_every_gap_holds(seed):
    content, _ = random_grid(seed, curves="exact")
    result = solved(content, points=3)
    solver = ExactSolver(content)
    cheapest = result.schedules[0]
    assert cheapest.cost <= solver.solve().value + 2e-3 * size(cheapest, result)
    assert_bounds_hold(result, solver, every=4)
    for schedule in result.schedules:
        assert_gap_holds(schedule, result, solver)
