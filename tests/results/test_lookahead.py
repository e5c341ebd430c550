"""What a window leaves behind, in cases that are planned whole and in those that are too long."""

import numpy as np
import pytest

import gdmocde_cpp as gd
from exact import ExactSolver
from gdmocde_cpp.rolling import loop
from gdmocde_cpp.rolling.coarse import coarsened
from random_cases import random_case
from random_grids import random_grid

DAYS = 8
"""Hourly, that is too long to be planned whole."""


def town(load, **slow):
    """A unit that is cheap to run and dear to start, and a dear one that is always there."""
    base = {"name": "Base", "p_min": 40, "p_max": 100, "cost_linear": 10, "cost_constant": 900}
    base |= {"committable": True, "initial_status_hours": 100, "emission_linear": 1}
    peak = {"name": "Peak", "p_min": 0, "p_max": 200, "cost_linear": 25, "emission_linear": 0.4}
    return {"load": list(map(float, load)), "thermal": [base | slow, peak]}


def seasons(days=DAYS):
    """The second half needs a unit that costs ten times as much."""
    hours = np.arange(24 * days)
    content = town(np.where(hours < 12 * days, 120, 320) + 10 * np.sin(hours / 24 * 2 * np.pi))
    oil = {"name": "Oil", "p_min": 0, "p_max": 100, "cost_linear": 250, "emission_linear": 0.8}
    content["thermal"].append(oil)
    return content


def cost(content, **options):
    result = gd.roll(content, threads=1, **options).result
    assert gd.check(content, result.schedules[0]).feasible
    return result.schedules[0].cost


def optimum(content):
    return ExactSolver(content).solve(gap=1e-3).value


@pytest.fixture
def solved(monkeypatch):
    """The periods of every case that a roll solves."""
    sizes, run = [], loop.run
    monkeypatch.setattr(loop, "run", lambda c, *rest: sizes.append(c.periods) or run(c, *rest))
    return sizes


def test_a_unit_stays_on_through_the_night_for_the_next_day():
    # Stopping saves 300 in each of six hours, and the next start costs 5,000.
    content = town(([100] * 18 + [40] * 6) * DAYS, start_cost=5000)
    always_on = DAYS * (18 * 1900 + 6 * 1300) - 6 * 300
    assert cost(content, overlap=0) == pytest.approx(always_on)
    assert cost(content, overlap=0, lookahead=0) >= always_on + 3200 * (DAYS - 1) - 1e-3


def test_a_slow_unit_is_not_stopped_for_longer_than_the_window_sees():
    # After the lull it would have to stay off through 40 hours of full load.
    load = [100] * 44 + [40] * 32 + [100] * 116
    content = town(load, min_down_hours=72)
    assert cost(content, overlap=0) == pytest.approx(160 * 1900 + 32 * 1300)


def test_it_returns_the_plan_if_the_windows_do_worse():
    content = town([100, 100, 40, 40, 100, 100], start_cost=5000)
    result = gd.roll(content, window=2, overlap=0, lookahead=0, threads=1).result
    assert result.front[0, 0] == pytest.approx(4 * 1900 + 2 * 1300)
    assert "the windows did worse (cost 10,800 $" in result.notes[-1]


def test_it_returns_the_plan_if_a_window_finds_nothing(monkeypatch):
    monkeypatch.setattr(loop.Roller, "_solve", lambda self, *_: self._dead_end("it", ["no"]))
    outcome = gd.roll(town([100, 40, 100], start_cost=5000), window=1, threads=1)
    assert (outcome.periods_done, outcome.failed) == (3, None)
    assert outcome.result.front[0, 0] == pytest.approx(5100)


def test_water_is_kept_for_the_dear_season():
    flows = {"discharge_min": 0, "discharge_max": 20, "storage_min": 0, "storage_max": 2000}
    upper = {"name": "Upper", **flows, "storage_initial": 100, "storage_final": 100, "inflow": 5}
    upper |= {"power_q": 1, "downstream": "Lower", "delay_hours": 4.5, "prior_release": [5] * 5}
    lower = {"name": "Lower", **flows, "storage_initial": 50, "storage_final": 50, "power_q": 1}
    content = seasons() | {"hydro": [upper, lower]}
    assert cost(content) == pytest.approx(optimum(content), rel=2e-3)


def test_a_large_battery_is_charged_for_the_dear_season():
    store = {"name": "Store", "charge_max": 20, "discharge_max": 20, "energy_max": 2000}
    content = seasons() | {"battery": [store | {"energy_initial": 0, "charge_efficiency": 0.8}]}
    assert cost(content) == pytest.approx(optimum(content), rel=2e-3)


def test_the_cap_is_kept_for_when_it_saves_most():
    content = seasons()
    content["emission_cap"] = 0.9 * ExactSolver(content).solve().schedule["emission"]
    assert cost(content) == pytest.approx(optimum(content), rel=2e-3)


def test_no_solve_grows_with_the_horizon_and_planning_reports_first(solved):
    events = []
    watch = {"planning": lambda share: events.append((0, share))}
    watch["progress"] = lambda done: events.append((1, done))
    content = seasons(days=30) | {"emission_cap": 1e9}
    cost(content, overlap=0, **watch)
    assert max(solved) <= 168
    assert sum(solved) < 3 * len(content["load"])
    shares = [share for kind, share in events if kind == 0]
    assert (shares[0], shares[-1], len(set(shares)) > 5) == (0, 1, True)
    assert [kind for kind, _ in events] == [0] * len(shares) + [1] * 30


def test_a_long_case_backs_out_of_a_dead_end():
    content = town([100] * 40 + [40] * 100 + [250] + [40] * 40, min_down_hours=150)
    result = gd.roll(content, overlap=0, threads=1).result
    assert result.schedules[0].online["Base"][:141].all()
    assert any("solved again from period" in note for note in result.notes)


def test_a_long_case_that_is_infeasible_says_why_and_keeps_what_precedes():
    content = town([100] * 100 + [400] + [100] * 91)
    outcome = gd.roll(content, overlap=0, threads=1)
    assert (outcome.result.status, outcome.result.reasons[0].period) == ("infeasible", 101)
    assert (outcome.periods_done, outcome.done.status) == (96, "feasible")


@pytest.mark.parametrize("draw", [random_case, random_grid])
@pytest.mark.parametrize("seed", range(30))
def test_any_case_can_be_coarsened(draw, seed):
    case = gd.Case.from_dict(draw(seed)[0])
    coarse = coarsened(case)
    assert coarse.periods == -(-case.periods // 3)
    assert coarse.periods * coarse.step_hours == pytest.approx(case.periods * case.step_hours)
    assert case.load.min() <= coarse.load.mean() + 1e-9 <= case.load.max() + 2e-9


@pytest.mark.parametrize("seed", range(12))
def test_random_cases_roll_to_the_end_by_their_outlines(seed, monkeypatch):
    monkeypatch.setattr(loop, "_MOST_PLANNED", 2)
    monkeypatch.setattr(loop, "_branches", lambda _: True)
    for content in (random_case(seed)[0], random_grid(seed, tiny=True)[0]):
        sizes = {"window": 2, "overlap": seed % 2, "lookahead": seed % 3}
        cost(gd.Case.from_dict(content), **sizes, generations=0, population=8)


LAKE = {"name": "Lake", "charge_max": 30, "discharge_max": 30, "energy_max": 1e6}


@pytest.mark.parametrize(
    ("more", "price"),
    [
        ({}, 0),
        ({}, 40),
        ({"emission_cap": 25_000}, 0),
        ({"battery": [LAKE | {"energy_initial": 1000, "energy_final": 1000}]}, 0),
    ],
    ids=["cost", "price", "cap", "store"],
)
@pytest.mark.parametrize("committable", [True, False])
def test_a_case_without_a_plan_gets_a_close_bound(more, price, committable, monkeypatch):
    monkeypatch.setattr(loop, "_branches", lambda _: True)
    content = seasons() | more
    content["thermal"][0]["committable"] = committable
    if not committable:
        del content["thermal"][0]["initial_status_hours"]
    (bound,) = gd.roll(content, carbon_price=price, threads=1).result.bounds
    least = ExactSolver(content).solve((1, price), gap=1e-3).value
    assert bound.weights == (1, price)
    assert 0.99 * least <= bound.lower_bound <= least


def test_ctrl_c_during_the_proof_keeps_the_schedule(monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    prove = loop._core.lower_bound
    monkeypatch.setattr(loop._core, "lower_bound", lambda *given: prove(*given[:3], press))
    with pytest.warns(RuntimeWarning, match="interrupted"):
        result = gd.roll(seasons(), threads=1).result
    assert (result.status, result.bounds) == ("feasible", ())
