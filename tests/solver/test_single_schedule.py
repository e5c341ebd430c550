"""A carbon price, an emission limit or a budget asks for one schedule, and gets the best."""

import numpy as np
import pytest

import gdmocde_cpp as gd

UNITS = [("Lignite", 15, 1.2), ("Gas", 45, 0.4), ("Biomass", 145, 0)]
# Its front is two straight lines, through (3,000, 240), (9,000, 80) and (29,000, 0).
LINEAR = {
    "load": [60, 90, 50],
    "thermal": [
        {"name": name, "p_min": 0, "p_max": 90, "cost_linear": cost, "emission_linear": emission}
        for name, cost, emission in UNITS
    ],
}


def only(content, **options):
    (schedule,) = gd.solve(content, threads=1, **options).schedules
    return schedule


@pytest.mark.parametrize(
    ("goal", "cost", "emission", "price"),
    [
        ({"max_emission": 200}, 4_500, 200, 37.5),
        ({"max_emission": 20}, 24_000, 20, 250),
        ({"max_emission": 80}, 9_000, 80, None),
        ({"max_emission": 1e6}, 3_000, 240, None),
        ({"max_emission": 0}, 29_000, 0, None),
        ({"max_cost": 14_000}, 14_000, 60, 250),
        ({"max_cost": 1e6}, 29_000, 0, None),
        ({"carbon_price": 100}, 9_000, 80, 100),
        ({"carbon_price": 0}, 3_000, 240, 0),
    ],
)
def test_a_goal_on_a_straight_front_is_met_exactly(goal, cost, emission, price):
    schedule = only(LINEAR, **goal)
    assert (schedule.cost, schedule.emission) == pytest.approx((cost, emission), rel=1e-5, abs=1e-4)
    assert schedule.emission <= goal.get("max_emission", np.inf) + 1e-6
    assert schedule.cost <= goal.get("max_cost", np.inf)
    if price is not None:
        assert schedule.weights == pytest.approx((1, price), rel=1e-4)
        assert schedule.gap < 1e-5


def test_a_carbon_price_keeps_to_the_cap_of_the_case():
    schedule = only(LINEAR | {"emission_cap": 40}, carbon_price=100)
    assert (schedule.cost, schedule.emission) == pytest.approx((19_000, 40), rel=1e-5)


@pytest.mark.parametrize(
    ("goal", "kind", "words"),
    [
        (
            {"max_cost": 2_000},
            "budget",
            "max_cost is 2,000, but every schedule costs at least 3,000",
        ),
        ({"max_emission": -5}, "emission_cap", "max_emission is -5"),
    ],
)
def test_a_goal_out_of_reach_is_proved_so(goal, kind, words):
    result = gd.solve(LINEAR, threads=1, **goal)
    assert (result.status, result.reasons[0].kind) == ("infeasible", kind)
    assert words in result.reasons[0].message


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"carbon_price": -1}, "carbon_price"),
        ({"max_cost": float("nan")}, "max_cost"),
        ({"carbon_price": 1, "max_cost": 1}, "together with carbon_price"),
        ({"max_emission": 1, "method": "paper"}, "default method"),
    ],
)
def test_a_goal_that_makes_no_sense_is_refused(options, words):
    with pytest.raises(gd.InputError, match=words):
        gd.solve(LINEAR, **options)


def two_units_with_valves():
    first = {"name": "A", "p_min": 20, "p_max": 170, "cost_linear": 10, "emission_linear": 1}
    first |= {"valve_amplitude": 150, "valve_frequency": 0.05}
    second = {"name": "B", "p_min": 20, "p_max": 200, "cost_linear": 20, "emission_linear": 0.3}
    second |= {"cost_quadratic": 0.01, "emission_quadratic": 0.0005}
    return {"load": [190, 215], "thermal": [first, second]}


def least_cost_by_trying_all(emissions):
    """The first unit's two outputs decide everything."""
    a = np.r_[np.linspace(20, 170, 1201), 20 + np.pi / 0.05 * np.arange(3)]
    costs, masses = [], []
    for load in (190, 215):
        b = load - a
        costs.append(10 * a + 150 * np.abs(np.sin(0.05 * (a - 20))) + 20 * b + 0.01 * b**2)
        masses.append(a + 0.3 * b + 0.0005 * b**2)
    cost, mass = np.add.outer(*costs), np.add.outer(*masses)
    return np.array([cost[mass <= emission + 1e-6].min() for emission in emissions])


@pytest.mark.parametrize("seed", range(3))
def test_a_limit_in_a_dent_of_the_front_is_met_as_cheaply_as_by_trying_all(seed):
    limits = np.linspace(200, 360, 13)
    costs = [only(two_units_with_valves(), max_emission=limit, seed=seed).cost for limit in limits]
    assert np.all(costs <= least_cost_by_trying_all(limits) * (1 + 1e-4))


def test_the_points_in_the_dents_of_a_front_are_as_cheap_as_by_trying_all():
    result = gd.solve(two_units_with_valves(), threads=1, points=16)
    cost, emission = result.front.T
    assert len(cost) == 16
    assert np.all(cost <= least_cost_by_trying_all(emission) * (1 + 1e-3))
