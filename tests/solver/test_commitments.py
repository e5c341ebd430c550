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


def test_a_unit_stays_off_where_only_a_loss_that_it_does_not_have_could_take_its_surplus():
    # At its minimum the cheap unit delivers 99 MW, which is 1 too many. Its loss's chord allows 97.
    loads = [98, 150] * 24
    cheap = {"name": "cheap", "p_min": 100, "p_max": 300, "cost_linear": 10, "committable": True}
    dear = {"name": "dear", "p_min": 0, "p_max": 100, "cost_linear": 50}
    loss = {"plants": ["cheap"], "B": [[1e-4]]}
    content = {"format": "gdmocde-case/1", "load": loads, "thermal": [cheap, dear], "loss": loss}
    (schedule,) = solved(content, points=1).schedules
    assert schedule.online["cheap"].tolist() == [0, 1] * 24
    for_150 = (1 - np.sqrt(1 - 4e-4 * 150)) / 2e-4
    assert schedule.cost == pytest.approx(24 * (50 * 98 + 10 * for_150))


def test_a_week_of_days_that_do_not_affect_each_other_costs_seven_times_one():
    # The peaker is needed for two hours each day, and has long been cold by the next.
    day = [100] * 10 + [260] * 2 + [100] * 12
    base = {"name": "base", "p_min": 50, "p_max": 200, "cost_linear": 10}
    peaker = {"name": "peaker", "p_min": 20, "p_max": 100, "cost_linear": 40, "min_up_hours": 3}
    peaker |= {"committable": True, "start_cost": 500, "initial_status_hours": -24}
    content = {"format": "gdmocde-case/1", "load": day * 7, "thermal": [base, peaker]}
    (schedule,) = solved(content, points=1).schedules
    peaking = 2 * 60 + 20
    assert schedule.cost == pytest.approx(7 * (10 * (sum(day) - peaking) + 40 * peaking + 500))


def test_the_front_of_five_days_is_even_and_its_bounds_hold():
    load = np.random.default_rng(0).uniform(60, 180, 120).round().tolist()
    coal = {"name": "coal", "p_min": 50, "p_max": 200, "cost_linear": 10, "emission_linear": 9}
    gas = {"name": "gas", "p_min": 40, "p_max": 200, "cost_linear": 20, "emission_linear": 4}
    gas |= {"cost_constant": 300, "start_cost": 200}
    units = [unit | {"committable": True} for unit in (coal, gas)]
    content = {"format": "gdmocde-case/1", "load": load, "thermal": units}
    result = solved(content, points=6)
    emissions = result.front[:, 1]
    assert emissions[[0, -1]] == pytest.approx([9 * sum(load), 4 * sum(load)])
    assert len(emissions) == 6
    assert np.abs(np.diff(emissions)).max() < 0.4 * np.ptp(emissions)
    assert_bounds_hold(result, ExactSolver(content))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [93, 217])
def test_cases_whose_relaxation_wastes_power_are_solved(seed):
    content, known = random_grid(seed)
    assert solved(content, points=1).schedules[0].cost <= known["cost"]
