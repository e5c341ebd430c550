"""Every point and price of a convex case, against HiGHS."""

import copy

import numpy as np
import pytest

from exact import ExactSolver
from random_grids import random_grid
from solver.against import assert_bounds_hold, assert_gap_holds, least_cost, seeds, size, solved

PROMISED_EXCESS = 1e-4


def convex_case(seed):
    """Odd seeds are linear."""
    content, _ = random_grid(seed, curves="convex", commitment=False)
    content.pop("emission_cap", None)
    for unit in content["thermal"] if seed % 2 else ():
        for field in ("cost_quadratic", "emission_quadratic", "emission_exp_amplitude"):
            unit.pop(field, None)
        unit.pop("emission_exp_rate", None)
    return content


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_every_point_is_the_cheapest_at_its_emission_and_its_gap_holds(seed):
    content = convex_case(seed)
    result = solved(content, points=8)
    exact, relaxed = ExactSolver(content), ExactSolver(content, relaxed=True)
    assert_bounds_hold(result, exact, every=4)
    for schedule in result.schedules:
        allowed = PROMISED_EXCESS * size(schedule, result)
        # Only a battery that would waste power makes the two differ, and the case not convex.
        if schedule.cost > least_cost(relaxed, schedule.emission) + allowed:
            assert schedule.cost <= least_cost(exact, schedule.emission) + allowed
        assert_gap_holds(schedule, result, exact)


def test_a_front_of_two_straight_lines_has_every_point_on_them():
    units = [("Lignite", 15, 1.2), ("Gas", 45, 0.4), ("Biomass", 145, 0)]
    thermal = [
        {"name": name, "p_min": 0, "p_max": 90, "cost_linear": cost, "emission_linear": emission}
        for name, cost, emission in units
    ]
    result = solved({"load": [60, 90, 50], "thermal": thermal})
    cost, emission = result.front.T
    assert (len(cost), emission[0], emission[-1]) == pytest.approx((30, 240, 0), abs=1e-3)
    line = np.interp(emission, [0, 80, 240], [29_000, 9_000, 3_000])
    assert cost == pytest.approx(line, rel=PROMISED_EXCESS)
    assert max(schedule.gap for schedule in result.schedules[:-1]) <= PROMISED_EXCESS


def with_more_load(content, bus, period, extra):
    changed = copy.deepcopy(content)
    more = extra * (np.arange(len(content["load"])) == period)
    changed["load"] = changed["load"] + more
    changed["buses"][bus]["load"] = changed["buses"][bus].get("load", 0) + more
    return changed


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_a_price_at_a_bus_lies_between_the_slopes_of_less_and_more_load(seed):
    cases = (convex_case(1000 * seed + i) for i in range(1000))
    content = next(case for case in cases if "buses" in case and "battery" not in case)
    result = solved(content, points=2)
    schedule, prices = result.schedules[0], result.prices(0)
    table = np.asarray(prices.bus)
    assert schedule.weights == (1, 0)
    period = np.ptp(table, axis=0).argmax()
    nudge, hours = 1e-3 * max(content["load"]), content["step_hours"]
    for bus in {table[:, period].argmin(), table[:, period].argmax()}:
        less, same, more = (
            ExactSolver(with_more_load(content, bus, period, sign * nudge)).solve().value
            for sign in (-1, 0, 1)
        )
        change = table[bus, period] * nudge * hours
        slack = 1e-3 * abs(change) + 1e-7 * abs(same)
        assert same - less - slack <= change <= more - same + slack
    for line in content["lines"]:
        rise = prices.bus[line["to_bus"]] - prices.bus[line["from_bus"]]
        rent = hours * schedule.flow[line["name"]] * rise
        assert prices.congestion_rent[line["name"]] == pytest.approx(rent, rel=1e-4, abs=1e-3)
