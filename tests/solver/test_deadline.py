"""The first schedule, and one schedule on several threads. A callback stands in for the clock."""

import math

import numpy as np
import pytest

import gdmocde_cpp as gd
from exact import ExactSolver
from random_grids import random_grid
from small_systems import KINDS, fleet, small_system
from solver.against import NOISE, solved


def stopped_at_once(content, **options):
    """The result of a run that is cancelled at its first schedule, and its log."""
    lines = []
    result = solved(
        content, progress=lambda state: math.isinf(state.min_cost), log=lines.append, **options
    )
    assert result.stop_reason == "cancelled"
    return result, "\n".join(lines)


@pytest.mark.parametrize("kind", KINDS)
def test_a_schedule_comes_before_the_root_and_its_bound_holds(kind):
    content = small_system(len(KINDS) + KINDS.index(kind))
    result, log = stopped_at_once(content, points=1)
    assert "first schedule" in log
    assert "root" not in log
    known = ExactSolver(content).solve(gap=1e-2).schedule
    for bound in result.bounds:
        value = np.dot(bound.weights, [known["cost"], known["emission"]])
        assert bound.lower_bound <= value * (1 + NOISE)


def test_the_first_bound_holds_for_a_battery_that_the_first_schedule_leaves_at_rest():
    thermal = [
        {"name": name, "p_min": 0, "p_max": 100, "cost_linear": cost}
        for name, cost in [("Cheap", 10), ("Dear", 50)]
    ]
    sizes = {"charge_max": 50, "discharge_max": 50, "energy_max": 100, "energy_initial": 0}
    battery = {"name": "Store", "charge_efficiency": 0.8} | sizes
    result, _ = stopped_at_once({"load": [50, 150], "thermal": thermal, "battery": [battery]})
    assert result.front[0, 0] == pytest.approx(4000)
    # Storing 50 MWh saves 40 of the dear unit's.
    assert result.bounds[0].lower_bound <= 4000 + 50 * 10 - 40 * 50


def test_the_first_schedule_of_a_large_fleet_is_near_the_bound_of_highs():
    content = fleet(8)
    result, _ = stopped_at_once(content, points=1)
    assert result.front[0, 0] <= 1.03 * ExactSolver(content).solve(gap=5e-3).bound


def test_a_warm_start_that_no_longer_fits_is_mended_before_the_root():
    content = fleet(3)
    earlier = solved(content, points=1)
    running = earlier.schedules[0].online
    lost = max(content["thermal"], key=lambda unit: unit["p_max"] * sum(running[unit["name"]]))
    lost["online"] = [1] * 12 + [0] * 12
    content["load"] = [1.05 * load for load in content["load"]]
    result, log = stopped_at_once(content, points=1, warm_start=earlier)
    assert "root" not in log
    now = result.schedules[0].online
    kept = np.mean([np.equal(now[name], running[name]) for name in running])
    assert kept > 0.85
    assert not any(now[lost["name"]][12:])


def test_the_first_schedule_keeps_a_limit_on_emission():
    content = fleet(3)
    cheapest, cleanest = solved(content, points=2).front[:, 1]
    limit = 0.8 * cleanest + 0.2 * cheapest
    result, log = stopped_at_once(content, max_emission=limit)
    assert "root" not in log
    assert result.front[0, 1] <= limit * (1 + NOISE)


def test_a_time_limit_that_leaves_nothing_is_named_as_the_cause():
    result = gd.solve(fleet(3), time_limit=1e-9)
    assert (result.status, result.stop_reason) == ("no_solution_found", "time_limit")
    assert "no solution found within the time limit" in str(result)
    assert "violation" not in str(result)


@pytest.mark.parametrize(
    "content", [fleet(4), fleet(3, seed=1), random_grid(4, commitment=True)[0]], ids=range(3)
)
def test_one_schedule_is_the_same_on_any_number_of_threads(content):
    first, *others = (solved(content, points=1, threads=threads) for threads in (1, 2, 5))
    assert first.evaluations > 0
    for other in others:
        assert np.array_equal(other.front, first.front)
        assert (other.evaluations, other.bounds) == (first.evaluations, first.bounds)
