"""The method follows a case's structure, and each kind of case gets the best of both methods."""

import numpy as np
import pytest

import gdmocde_cpp as gd
from exact import ExactSolver
from small_systems import KINDS, small_system
from solver.against import assert_bounds_hold, seeds, solved


def flagged(content):
    content["thermal"][0] |= {"committable": True, "must_run": 1}


def given_online(content):
    content["thermal"][0]["online"] = [1] * len(content["load"])


def on_one_bus(content):
    content["buses"] = [{"name": "all", "load": content["load"]}]
    for kind in ("thermal", "hydro", "renewable", "battery"):
        for plant in content.get(kind, []):
            plant["bus"] = "all"


def with_empty_battery(content):
    sizes = dict.fromkeys(("charge_max", "discharge_max", "energy_max", "energy_initial"), 0)
    content["battery"] = [*content.get("battery", []), {"name": "none"} | sizes]


def excess_over(front, other):
    """The most by which a point of `other` beats one of `front` in both cost and emission."""
    return (np.asarray(front)[:, None] / np.asarray(other)).min(axis=2).max() - 1


@pytest.mark.parametrize("restate", [flagged, given_online, on_one_bus, with_empty_battery])
@pytest.mark.parametrize("name", ["paper-1", "paper-4", "paper-5"])
def test_another_way_to_state_a_case_gives_the_same_front(name, restate):
    content = gd.load(name).to_dict()
    plain = gd.solve(content).front
    restate(content)
    front = solved(content).front
    assert len(front) == len(plain)
    assert max(excess_over(front, plain), excess_over(plain, front)) <= 2e-4


@pytest.mark.parametrize("seed", seeds(len(KINDS), 3 * len(KINDS)))
def test_a_small_system_gets_the_least_cost_of_highs(seed):
    content = small_system(seed)
    result = solved(content, points=1)
    exact = ExactSolver(content).solve(gap=1e-4)
    assert exact.bound * (1 - 1e-7) <= result.schedules[0].cost <= exact.value * (1 + 1e-3)
    assert result.gap < 0.01
    assert result.schedules[0].cost * (1 - result.gap) <= exact.value * (1 + 1e-7)


def test_a_battery_that_could_burn_a_surplus_gets_its_proven_optimum():
    content = small_system(KINDS.index("night surplus"))
    for unit in content["thermal"]:
        for field in ("committable", "min_up_hours", "min_down_hours", "start_cost"):
            del unit[field]
        unit |= {"p_min": 0, "initial_status_hours": 24, "cost_points": []}
    result = solved(content, points=5)
    solver = ExactSolver(content)
    assert_bounds_hold(result, solver)
    assert len(result.schedules) == 5
    for schedule in result.schedules:
        exact = solver.solve(max_emission=schedule.emission * (1 + 1e-9))
        assert schedule.cost == pytest.approx(exact.value, rel=1e-5)


def test_no_commitment_of_a_front_with_rivers_has_a_much_better_dispatch():
    content = gd.load("paper-5-commit").to_dict()
    result = solved(content)
    assert len(result.schedules) == 30
    plans = {tuple(tuple(s.online[name]) for name in s.online) for s in result.schedules}
    assert len(plans) > 3
    for online in plans:
        for unit, row in zip(content["thermal"], online, strict=True):
            unit |= {"online": list(row), "must_run": list(row)}
        fixed = gd.solve(content).front
        assert excess_over(result.front, fixed) < 2e-3
        for bound in result.bounds:
            assert (fixed @ bound.weights).min() >= bound.lower_bound
