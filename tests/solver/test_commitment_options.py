"""Options, stops and reasons of the search over commitments, on cases worked by hand."""

import numpy as np
import pytest

import gdmocde_cpp as gd
from solver.against import solved


def unit(name, cost, emission, **fields):
    limits = {"name": name, "p_min": 40, "p_max": 100, "committable": True}
    return limits | {"cost_linear": cost, "emission_linear": emission} | fields


# One hour of 100 MW. Coal alone gives (1,000, 100) and gas alone (3,000, 40). Together each makes
# 40 to 60 MW, and the constant costs put that stretch in a dent: from (2,300, 76) to (2,700, 64).
PAIR = {
    "load": [100],
    "thermal": [unit("Coal", 5, 1, cost_constant=500), unit("Gas", 25, 0.4, cost_constant=500)],
}


def day(units=8, periods=24):
    """Too large to be proven at once."""
    rng = np.random.default_rng(0)
    rules = {"min_up_hours": 3, "min_down_hours": 3, "start_cost": 400, "cost_constant": 300}
    thermal = [
        unit(f"G{k}", 10 + 3 * k, 1 - 0.08 * k, **rules, p_max=90 + 7 * k) for k in range(units)
    ]
    load = units * (55 + 25 * np.sin(np.arange(periods) / 4) + rng.uniform(-5, 5, periods))
    return {"load": load.tolist(), "thermal": thermal}


def test_the_points_in_a_dent_lie_on_it():
    front = solved(PAIR, points=8).front
    assert front[[0, -1]] == pytest.approx(np.array([[1000, 100], [3000, 40]]))
    cost, emission = front[1:-1].T
    assert len(cost) >= 3
    assert ((emission > 64 - 1e-6) & (emission < 76 + 1e-6)).all()
    assert cost == pytest.approx(2300 + (76 - emission) * 400 / 12)


@pytest.mark.parametrize(
    ("option", "point"),
    [
        ({"carbon_price": 30}, (1000, 100)),
        ({"carbon_price": 40}, (3000, 40)),
        ({"max_emission": 70}, (2500, 70)),
        ({"max_emission": 90}, (2300, 76)),
        ({"max_cost": 2600}, (2600, 67)),
        ({"max_cost": 2200}, (1000, 100)),
    ],
)
def test_one_schedule_is_the_best_for_its_option(option, point):
    assert solved(PAIR, **option).front == pytest.approx(np.array([point]))


def test_the_emission_cap_cuts_the_front_and_the_cheapest_is_proven():
    result = solved(PAIR | {"emission_cap": 70})
    assert result.front[0] == pytest.approx([2500, 70])
    assert result.schedules[0].gap < 1e-4


@pytest.mark.parametrize(
    ("case", "option", "kind", "shortfall"),
    [
        (PAIR | {"emission_cap": 30}, {}, "emission_cap", 10),
        (PAIR, {"max_emission": 35}, "emission_cap", 5),
        (PAIR, {"max_cost": 900}, "budget", 100),
    ],
)
def test_a_limit_out_of_reach_is_proven_so(case, option, kind, shortfall):
    reason = gd.solve(case, threads=1, **option).reasons[0]
    assert (reason.kind, reason.shortfall) == (kind, pytest.approx(shortfall, abs=1e-2))


def test_a_unit_that_must_stay_off_is_named_with_the_period_that_frees_it():
    resting = unit("G4", 20, 0, p_max=200, initial_status_hours=-1, min_down_hours=6)
    case = {"load": [300] * 4 + [520, 520], "thermal": [unit("G1", 10, 0, p_max=400), resting]}
    (reason,) = gd.solve(case, threads=1).reasons
    assert reason.message.startswith("G4 must stay off until period 6, so period 5 is 120 MW short")


def test_a_load_below_every_minimum_is_infeasible_though_the_relaxation_is_not():
    (reason,) = gd.solve(PAIR | {"load": [100, 10]}, threads=1).reasons
    assert (reason.period, reason.shortfall) == (2, pytest.approx(10))


def test_a_huge_limit_changes_nothing():
    shedding = unit("Shed", 1000, 0, p_min=1, p_max=1e9)
    case = {"load": [100, 250], "reserve": 20, "thermal": [*PAIR["thermal"], shedding]}
    # The shedding unit holds the reserve, and so makes its 1 MW in the first hour too.
    assert solved(case, points=1).front[0, 0] == pytest.approx(995 + 1000 + 4000 + 50_000)


def test_a_warm_start_loses_nothing_and_searches_less():
    cold = solved(day(), points=3)
    warm = solved(day(), points=3, warm_start=cold)
    assert (warm.front.min(axis=0) <= cold.front.min(axis=0) * (1 + 1e-6)).all()
    assert warm.evaluations < cold.evaluations


def test_a_stopped_run_keeps_what_it_has_found():
    result = solved(day(), progress=lambda progress: not np.isfinite(progress.min_cost))
    assert result.stop_reason == "cancelled"
    assert len(result.schedules) < 30


@pytest.mark.parametrize("move", ["crossover", "mutation", "windows"])
def test_a_move_can_be_left_out(move):
    assert len(solved(day(5, 12), points=3, without=[f"commitment_{move}"]).schedules) == 3


def test_a_weak_bound_has_its_note_with_commitment_too():
    indefinite = {"plants": ["Coal", "Gas"], "B": [[1e-5, 3e-5], [3e-5, 1e-5]]}
    case = PAIR | {"load": [150], "loss": indefinite}
    given = case | {"thermal": [u | {"committable": False} for u in PAIR["thermal"]]}
    (note,) = solved(case, points=1).notes
    assert "not positive semidefinite" in note
    assert solved(given, points=1).notes == (note,)


def test_a_load_cut_off_by_a_link_names_it_with_commitment_too():
    case = {
        "load": [150],
        "buses": [{"name": "Plant"}, {"name": "Town", "load_share": 1}],
        "lines": [{"name": "Cable", "from_bus": "Plant", "to_bus": "Town", "limit": 120}],
        "thermal": [u | {"bus": "Plant"} for u in PAIR["thermal"]],
    }
    (reason,) = gd.solve(case, threads=1).reasons
    assert (reason.kind, reason.shortfall) == ("line", pytest.approx(30, abs=1e-3))
    assert "Cable" in reason.plants
