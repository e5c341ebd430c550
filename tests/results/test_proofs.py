"""What a result claims, and the choice of one schedule."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import gdmocde_cpp as gd
from worked_cases import WORKED

# The front runs straight from (1,000, 100) to (2,000, 50), and on to (6,000, 0).
LINEAR = {
    "load": [100],
    "thermal": [
        {"name": name, "p_min": 0, "p_max": 100, "cost_linear": cost, "emission_linear": emission}
        for name, cost, emission in (("Coal", 10, 1), ("Gas", 20, 0.5), ("Clean", 60, 0))
    ],
}


@pytest.fixture(scope="module")
def ends():
    return gd.solve(LINEAR, points=2, threads=1)


def with_points(result, points, bounds):
    schedules = tuple(replace(result.schedules[0], cost=c, emission=e) for c, e in points)
    bounds = tuple(gd.Bound(weights, value) for weights, value in bounds)
    return replace(result, schedules=schedules, bounds=bounds, notes=(), _compromise=0)


def test_the_summary_claims_what_holds_for_the_worst_schedule(ends):
    points = [(1000, 100), (2500, 75), (6000, 0)]
    result = with_points(ends, points, [((1, 0), 1000), ((1, 20), 3000), ((1, 80), 6000)])
    assert [schedule.gap for schedule in result.schedules] == [0, 0.25, 0]
    assert result.schedules[1].absolute_gap == 1000
    assert "proven: every schedule is within 25% of" in str(result)


def test_a_schedule_without_a_proof_is_counted(ends):
    result = with_points(ends, [(1000, 100), (6000, 0)], [((0, 1), 0)])
    assert "proven:" not in str(result)


def test_near_zero_the_gap_is_an_amount(ends):
    result = with_points(ends, [(-5e-14, 0)], [((1, 0), -0.002)])
    assert "cost 0 $" in str(result)
    assert "proven: cost within 0.002 $ of optimal" in str(result)
    assert result.gap == math.inf
    assert "%" not in str(gd.solve(WORKED["zero-cost"]["case"], points=1, threads=1))


def test_a_contradicted_bound_in_a_file_is_dropped_with_what_it_proved(ends, cli, tmp_path):
    path = ends.save(tmp_path, picture=False)
    content = json.loads(path.read_text())
    content["bounds"] = [{"weights": [1, 0], "lower_bound": 1500}]
    path.write_text(json.dumps(content))
    result = gd.load_result(path)
    assert (result.bounds, result.gap) == ((), math.inf)
    assert [schedule.gap for schedule in result.schedules] == [None, None]
    assert "proven:" not in str(result)
    assert "contradicts" in str(result)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "contradicts" in cli("choose", path)[1]
    assert "contradicts" in cli("choose", path, "--schedule", 0)[1]


@pytest.mark.parametrize(
    ("wish", "nearest", "exact"),
    [
        ({"max_emission": 75}, (6000, 0), (1500, 75)),
        ({"budget": 4000}, (1000, 100), (4000, 25)),
        ({"carbon_price": 40}, (1000, 100), (2000, 50)),
        ({"carbon_price": math.inf}, (6000, 0), (6000, 0)),
    ],
)
def test_an_exact_choice_lies_between_the_fronts_points(ends, wish, nearest, exact):
    assert ends.choose(**wish).front[0] == pytest.approx(nearest, abs=0.01)
    chosen = ends.choose(**wish, exact=True)
    assert chosen.front == pytest.approx(np.array([exact]), abs=0.01)
    assert chosen.front[0, 0] <= wish.get("budget", math.inf)
    assert chosen.front[0, 1] <= wish.get("max_emission", math.inf)
    assert chosen.schedules[0].gap < 1e-4


def test_a_wish_that_cannot_be_met_says_what_can(ends):
    with pytest.raises(gd.NoScheduleError, match="the cheapest costs 1,000"):
        ends.choose(budget=900, exact=True)
    for wishes in ({}, {"budget": 2000, "carbon_price": 1}, {"budget": "x", "exact": True}):
        with pytest.raises(gd.InputError):
            ends.choose(**wishes)


@pytest.mark.parametrize(("price", "marginal"), [(7, 17), (200, 60)])
def test_prices_are_in_money_at_the_carbon_price(price, marginal, cli, tmp_path):
    result = gd.solve(LINEAR | {"load": [80]}, points=2, threads=1)
    for prices in (result.prices(carbon_price=price), result.choose(carbon_price=price).prices()):
        assert prices.weights == (1, price)
        assert prices.energy == pytest.approx([marginal], rel=1e-5)
    result.save(tmp_path / "run", picture=False)
    out = cli("choose", "run", "--carbon-price", price, "--prices")[1]
    assert f"in $/MWh, with emission priced at {price} $/lb" in out


def test_the_command_saves_an_exact_choice(ends, cli, tmp_path):
    ends.save(tmp_path / "run", picture=False)
    code, out, _ = cli("choose", "run", "--max-emission", 75, "--exact", "--save", "plan")
    assert (code, "solved exactly: cost 1,500 $" in out) == (0, True)
    assert gd.load_result("plan").front[0] == pytest.approx((1500, 75), abs=0.01)
    assert cli("choose", "run", "--exact")[0] == 2
    assert cli("choose", "run", "--budget", 2000, "--save", "run")[0] == 2
    assert gd.load_result("run") == ends
