"""The evaluator against the paper, against figures worked out by hand, and against the checker."""

import json
from pathlib import Path

import numpy as np
import pytest

import gdmocde_cpp as gd
from random_cases import random_case, shaken

PRINTED = json.loads((Path(__file__).parent / "data" / "printed.json").read_text("utf-8"))


def misses(audit):
    return {(v.constraint, v.plant, v.period): round(-v.margin, 9) for v in audit.violations}


@pytest.mark.parametrize(
    ("name", "cost", "emission"), [("paper-1", 2_513_263, 300_141), ("paper-4", 43_225, 17_422)]
)
def test_the_printed_schedules_have_the_printed_totals(name, cost, emission):
    schedule = gd.check(name, PRINTED[name]).schedule
    assert (round(schedule.cost), round(schedule.emission)) == (cost, emission)


def test_the_printed_hydro_power_needs_the_head_at_the_start():
    def worst(head):
        audit = gd.check(gd.load("paper-4").to_dict() | {"hydro_head": head}, PRINTED["paper-4"])
        return max(-v.margin for v in audit.violations if v.constraint == "hydro_output")

    assert worst("start") < 0.005
    assert worst("end") > 10


def test_each_thermal_violation_is_measured_in_mw():
    unit = {"name": "G", "p_min": 10, "p_max": 100, "ramp_up": 60, "ramp_down": 40}
    unit |= {"initial_output": 10, "prohibited_zones": [[40, 50]], "online": [1, 1, 1, 0, 1]}
    unit |= {"available": [100, 60, 100, 100, 100], "cost_linear": 2, "emission_constant": 4}
    case = {"load": [43, 65, 8, 0, 95], "step_hours": 0.5, "thermal": [unit]}
    case |= {"reserve": [0, 0, 0, 0, 7], "emission_cap": 5}
    audit = gd.check(case, {"output": {"G": [43, 65, 8, 1, 95]}})
    assert misses(audit) == {
        ("ramp_up", "G", 1): 3,
        ("prohibited_zones", "G", 1): 3,
        ("p_max", "G", 2): 5,
        ("p_min", "G", 3): 2,
        ("ramp_down", "G", 3): 37,
        ("p_max", "G", 4): 1,
        ("power_balance", "", 4): 1,
        ("reserve", "", 2): 5,
        ("reserve", "", 4): 1,
        ("reserve", "", 5): 2,
        ("emission_cap", "", 0): 3,
    }
    assert audit.schedule.cost == 43 + 65 + 8 + 95


def test_a_fractional_delay_splits_the_release():
    dam = {"discharge_min": 0, "discharge_max": 10, "storage_min": 0, "storage_max": 100}
    upper = dam | {"name": "U", "storage_initial": 50, "spill_max": 1, "storage_final": 20}
    upper |= {"downstream": "L", "delay_hours": 2.5, "prior_release": [99, 8, 4]}
    case = {"load": [0, 0, 0], "step_hours": 2}
    case["hydro"] = [dam | {"name": "L", "storage_initial": 0, "storage_max": 25}, upper]
    flows = {"discharge": {"U": [6, 2, 0], "L": [0, 0, 0]}, "spill": {"U": [2, 0, 0]}}
    audit = gd.check(case, {"output": {}, **flows})
    arrivals = [0.75 * 4 + 0.25 * 8, 0.75 * 8 + 0.25 * 4, 0.75 * 2 + 0.25 * 8]
    assert audit.schedule.storage["L"] == pytest.approx(2 * np.cumsum(arrivals))
    assert misses(audit) == {
        ("spill_max", "U", 1): 1,
        ("storage_final", "U", 3): 10,
        ("storage_max", "L", 3): 6,
    }


@pytest.mark.parametrize("seed", range(40))
def test_the_checker_finds_the_same_totals_and_worst_violation(seed, checker):
    content, known = random_case(seed)
    assert gd.check(content, known).feasible
    schedule = shaken(content, known, seed)
    cost, emission, worst = checker.evaluate(content, schedule)
    audit = gd.check(content, schedule)
    assert [audit.schedule.cost, audit.schedule.emission] == pytest.approx([cost, emission], 1e-10)
    assert max(-v.margin for v in audit.violations) == pytest.approx(max(worst.values()), 1e-6)
