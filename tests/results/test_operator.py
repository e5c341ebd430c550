"""Choosing, prices, risk and audits."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import gdmocde_cpp as gd
from results.systems import QUICK, two_units, unit


@pytest.fixture
def front(solved):
    points = [(100, 50), (110, 30), (140, 25), (150, 10)]
    schedules = [replace(solved.schedules[0], cost=c, emission=e) for c, e in points]
    return replace(solved, schedules=tuple(schedules), _compromise=1)


def test_choosing(front):
    assert [front.cheapest(limit) for limit in (math.inf, 30, 29.9, 10)] == [0, 1, 2, 3]
    assert [front.cleanest(budget) for budget in (100, 139, 140, math.inf)] == [0, 1, 2, 3]
    prices = (0, 0.49, 0.51, 1.99, 2.01, 1e308, math.inf)
    assert [front.at_carbon_price(price) for price in prices] == [0, 0, 1, 1, 3, 3, 3]
    assert front.abatement_costs == pytest.approx([0.5, 6, 2 / 3])


def test_a_limit_out_of_reach_names_the_nearest(front):
    with pytest.raises(gd.NoScheduleError, match="the cleanest emits 10 lb"):
        front.cheapest(9)
    with pytest.raises(gd.NoScheduleError, match=r"the cheapest costs 100 \$"):
        front.cleanest(99)


@pytest.mark.parametrize("value", [math.nan, "3", None, True, 10**400])
def test_a_limit_must_be_a_number(front, value):
    for choose in (front.cheapest, front.cleanest, front.at_carbon_price):
        with pytest.raises(gd.InputError, match="must be a number"):
            choose(value)


def test_indices_and_prices_have_ranges(front):
    with pytest.raises(gd.InputError, match="at least 0"):
        front.at_carbon_price(-1)
    with pytest.raises(gd.InputError, match="at most 3"):
        front.prices(4)


def test_prices_are_in_the_unit_of_each_end():
    result = gd.solve(two_units([120]), **QUICK)
    # Coal is marginal at 110 MW in the cheapest schedule, and gas in the cleanest.
    assert result.prices(0).energy == pytest.approx([10 + 2 * 0.01 * 110], rel=1e-3)
    assert result.prices(-1).weights == (0, 1)
    assert result.prices(-1).energy == pytest.approx([0.8 + 2 * 0.002 * 110], rel=1e-3)


def sunny(*others):
    """Sun that is uniform on 0 to 100 MW is scheduled at 40, beside 10 MW of reserve."""
    sun = {"name": "Sun", "kind": "solar", "rated_power": 100, "beta_alpha": 1, "beta_beta": 1}
    plants = [sun | {"confidence": 0.6, "p_min": 40}, *others]
    content = {"load": [50, 50], "thermal": [unit("Gas", 20, 0.8, ramp_up=60)], "renewable": plants}
    return gd.solve(content, **QUICK)


def test_risk_matches_the_exact_figures():
    risk = sunny().risk(samples=600_000)  # More than one batch.
    assert risk.reserve == pytest.approx([10, 10])
    assert risk.shortfall_probability == pytest.approx([0.4] * 2, abs=0.003)
    assert risk.expected_shortfall == pytest.approx([40**2 / 200] * 2, rel=0.01)
    assert risk.uncovered_probability == pytest.approx([0.3] * 2, abs=0.003)
    assert risk.expected_uncovered == pytest.approx([30**2 / 200] * 2, rel=0.01)
    assert "independent" in " ".join(risk.assumptions)


def test_curtailed_power_covers_a_shortfall():
    risk = sunny({"name": "Tide", "kind": "other", "p_max": [0, 25]}).risk(samples=100_000)
    assert risk.shortfall_probability == pytest.approx([0.4, 0.15], abs=0.006)


def test_the_risk_of_wind_counts_storms():
    curve = {"rated_power": 50, "cut_in_speed": 4, "rated_speed": 12, "cut_out_speed": 18}
    weather = {"weibull_shape": 2, "weibull_scale": 12, "confidence": 0.5, "p_min": 25, "p_max": 25}
    wind = {"name": "Wind", "kind": "wind", **curve, **weather}
    risk = gd.solve(two_units([120], renewable=[wind]), **QUICK).risk(samples=100_000)
    speed = stats.weibull_min(2, scale=12)
    assert risk.shortfall_probability == pytest.approx([speed.cdf(8) + speed.sf(18)], abs=0.006)


def test_risk_is_seeded(solved):
    assert solved.risk(seed=3) == solved.risk(seed=3) != solved.risk(seed=4)
    with pytest.raises(gd.InputError, match=r"samples.*\n.*seed"):
        solved.risk(samples=0, seed=-1)


def test_a_case_without_distributions_says_so(awkward):
    risk = awkward.risk()
    assert not risk.shortfall_probability.any()
    assert "No plant has" in risk.assumptions[0]


def test_check_gives_true_totals_and_each_violation():
    typed = {"output": {"Gas": [20.5], "Coal": np.array([100])}}
    audit = gd.check(two_units([120]), typed)
    assert audit.schedule.cost == pytest.approx(1100 + 410 + 0.01 * 20.5**2)
    assert [(v.period, v.margin, v.unit) for v in audit.violations] == [(1, -0.5, "MW")]
    assert gd.check(two_units([120]), typed, tolerance=0.6).feasible
    with pytest.raises(gd.InputError, match="tolerance"):
        gd.check(two_units([120]), typed, tolerance=-1)


def test_check_derives_hydro_output(solved):
    schedule = solved.schedules[0]
    output = {name: row for name, row in schedule.output.items() if name not in schedule.storage}
    typed = {"output": output, "discharge": schedule.discharge, "spill": schedule.spill}
    audit = gd.check(solved.case, typed)
    assert audit.schedule.output["Lower"] == pytest.approx(schedule.output["Lower"])
