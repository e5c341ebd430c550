"""Comparisons of a result with the exact solver."""

import numpy as np
import pytest

import gdmocde_cpp as gd
from exact import ExactSolver

# HiGHS and the product each hold the constraints to about 1e-6, and not the same way.
NOISE = 1e-6


def seeds(quick: int, total: int) -> list:
    """Seeds from 0, of which the later ones are slow."""
    return [pytest.param(s, marks=[pytest.mark.slow] * (s >= quick)) for s in range(total)]


def solved(content: dict, **options) -> gd.Result:
    result = gd.solve(gd.Case.from_dict(content), **{"threads": 1} | options)
    assert result.status == "feasible", result
    return result


def size(schedule: gd.Schedule, result: gd.Result) -> float:
    """What a share of a cost is taken of. Credits can bring a cost itself close to 0."""
    return max(abs(schedule.cost), 0.1 * np.abs(result.front[:, 0]).max())


def least_cost(solver: ExactSolver, emission: float) -> float:
    """At an emission a hair lower, as a curved front is vertical at its cleanest end."""
    return solver.solve(max_emission=emission - 0.1 * NOISE * abs(emission)).value


def assert_bounds_hold(result: gd.Result, solver: ExactSolver, every: int = 1) -> None:
    for bound in [*result.bounds[:-1:every], result.bounds[-1]]:
        optimum = solver.solve(bound.weights).value
        assert bound.lower_bound <= optimum + NOISE * abs(optimum), bound


def assert_gap_holds(schedule: gd.Schedule, result: gd.Result, solver: ExactSolver) -> None:
    slack = 10 * NOISE * size(schedule, result)
    if schedule.absolute_gap is not None:
        assert (
            least_cost(solver, schedule.emission) >= schedule.cost - schedule.absolute_gap - slack
        )
    if schedule.gap is not None:
        cost, emission = (x - schedule.gap * abs(x) for x in (schedule.cost, schedule.emission))
        assert least_cost(solver, emission) >= cost - slack
