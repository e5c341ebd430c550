"""The method follows a case's structure, and each kind of case gets the best of both methods."""

import pytest

import gdmocde_cpp as gd
from exact import ExactSolver
from restatements import RESTATEMENTS, excess_over
from small_systems import KINDS, small_system
from solver.against import assert_bounds_hold, seeds, solved


@pytest.mark.parametrize("restate", RESTATEMENTS)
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


@pytest.mark.parametrize("seed", [11, pytest.param(14, marks=pytest.mark.slow)])
def test_each_point_of_a_small_front_is_the_cheapest_at_its_emission(seed):
    content = small_system(seed)
    result = solved(content, points=4)
    assert len(result.schedules) == 4
    solver = ExactSolver(content)
    for schedule in result.schedules[1:-1]:
        exact = solver.solve(max_emission=schedule.emission * (1 + 1e-9), gap=5e-4)
        assert schedule.cost <= exact.value * (1 + 1e-3)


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
