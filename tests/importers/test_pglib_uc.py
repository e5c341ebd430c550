"""The pglib-uc import, against the library's own model written out as a MILP."""

import json
import math

import highspy
import numpy as np
import pytest

import gdmocde_cpp as gd
from importers.optimum import least_cost

HOURS = 6


def generator(low, high, price, **changes):
    points = [(low, 100 + low * price), (high, 100 + high * price)][: 1 + (high > low)]
    return {
        "must_run": 0,
        "power_output_minimum": low,
        "power_output_maximum": high,
        "ramp_up_limit": high,
        "ramp_down_limit": high,
        "ramp_startup_limit": high,
        "ramp_shutdown_limit": high,
        "time_up_minimum": 1,
        "time_down_minimum": 1,
        "power_output_t0": low,
        "unit_on_t0": 1,
        "time_up_t0": 1,
        "time_down_t0": 0,
        "startup": [{"lag": 1, "cost": 0}],
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in points],
    } | changes


def instance(units, demand, reserves=0):
    return {
        "time_periods": len(demand),
        "demand": demand,
        "reserves": [reserves] * len(demand),
        "thermal_generators": units,
        "renewable_generators": {},
    }


@pytest.fixture
def imported(tmp_path):
    def read(content, name="2031-02-03_mine.json"):
        (tmp_path / name).write_text(json.dumps(content))
        return gd.import_pglib_uc(tmp_path / name)

    return read


def random_instance(seed):
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    units = {"last resort": generator(0, 130, 300, must_run=1)}
    for index in range(3):
        low, on, down = draw(5, 30), draw(0, 1), draw(1, 3)
        high, ramp_down = low + draw(0, 4) * 20, draw(15, 60)
        units[f"G{index}"] = generator(
            low,
            high,
            draw(10, 60),
            ramp_up_limit=draw(10, 60),
            ramp_down_limit=ramp_down,
            ramp_startup_limit=low + draw(0, 80),
            ramp_shutdown_limit=low + draw(0, ramp_down),
            time_up_minimum=draw(1, 4),
            time_down_minimum=down,
            unit_on_t0=on,
            power_output_t0=on * draw(low, high),
            time_up_t0=on * draw(0, 3),
            time_down_t0=(1 - on) * draw(1, 4),
            startup=[{"lag": down, "cost": draw(0, 99)}, {"lag": down + 2, "cost": draw(99, 900)}],
        )
    return instance(units, [draw(40, 130) for _ in range(HOURS)], draw(30, 90))


def optimum_of_the_library_model(data):
    """The model of pglib-uc's MODEL.pdf, for straight cost curves and two kinds of start."""
    lp = highspy.Highs()
    lp.silent()
    lp.setOptionValue("mip_rel_gap", 0)
    cost, supply, held = 0, [0] * HOURS, [0] * HOURS
    for unit in data["thermal_generators"].values():
        low, high = unit["power_output_minimum"], unit["power_output_maximum"]
        first, last = unit["piecewise_production"][0], unit["piecewise_production"][-1]
        slope = (last["cost"] - first["cost"]) / (high - low or 1)
        hot, cold = unit["startup"][0], unit["startup"][-1]
        on, start, stop, is_hot = ([lp.addBinary() for _ in range(HOURS)] for _ in range(4))
        above, reserve = ([lp.addVariable() for _ in range(HOURS)] for _ in range(2))
        was_on = unit["unit_on_t0"]
        was_above = was_on * (unit["power_output_t0"] - low)
        start_cut = max(high - unit["ramp_startup_limit"], 0)
        stop_cut = max(high - unit["ramp_shutdown_limit"], 0)
        state = "up" if was_on else "down"
        lp.addConstr(stop_cut * stop[0] <= was_on * (high - low) - was_above)
        for t in range(HOURS):
            if t < unit[f"time_{state}_minimum"] - unit[f"time_{state}_t0"]:
                lp.addConstr(on[t] == was_on)
            lp.addConstr(on[t] >= unit["must_run"])
            lp.addConstr(on[t] - (on[t - 1] if t else was_on) == start[t] - stop[t])
            lp.addConstr(sum(start[max(t + 1 - unit["time_up_minimum"], 0) : t + 1]) <= on[t])
            lp.addConstr(sum(stop[max(t + 1 - unit["time_down_minimum"], 0) : t + 1]) <= 1 - on[t])
            top = above[t] + reserve[t]
            lp.addConstr(top <= (high - low) * on[t] - start_cut * start[t])
            if t + 1 < HOURS:
                lp.addConstr(top <= (high - low) * on[t] - stop_cut * stop[t + 1])
            before = above[t - 1] if t else was_above
            lp.addConstr(top - before <= unit["ramp_up_limit"])
            lp.addConstr(before - above[t] <= unit["ramp_down_limit"])
            recent = [stop[t - lag] for lag in range(hot["lag"], cold["lag"]) if lag <= t]
            stopped_before = not was_on and unit["time_down_t0"] + t < cold["lag"]
            lp.addConstr(is_hot[t] <= sum(recent) + int(stopped_before))
            lp.addConstr(is_hot[t] <= start[t])
            cost += first["cost"] * on[t] + slope * above[t]
            cost += cold["cost"] * start[t] - (cold["cost"] - hot["cost"]) * is_hot[t]
            supply[t] += low * on[t] + above[t]
            held[t] += reserve[t]
    for t in range(HOURS):
        lp.addConstr(supply[t] == data["demand"][t])
        lp.addConstr(held[t] >= data["reserves"][t])
    lp.minimize(cost)
    is_solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return lp.getInfo().objective_function_value if is_solved else math.inf


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_the_library_model(imported, seed):
    data = random_instance(seed)
    case, left_out = imported(data)
    assert least_cost(case) == pytest.approx(optimum_of_the_library_model(data), rel=1e-6)
    assert len(left_out) == 1


def test_the_ramp_also_limits_a_start(imported):
    cheap = generator(10, 100, 1, ramp_up_limit=20, unit_on_t0=0, time_up_t0=0, time_down_t0=5)
    case, _ = imported(instance({"1_CT_1": cheap, "dear": generator(0, 100, 50)}, [80, 80]))
    assert gd.solve(case, threads=1).schedules[0].output["1_CT_1"] == pytest.approx([30, 50])
    assert (case.thermal[0].group, case.times[0].isoformat()) == ("CT", "2031-02-03T00:00:00")


def test_what_differs_from_the_library_model_is_listed(imported):
    bent = [{"mw": 0, "cost": 0}, {"mw": 5, "cost": 90}, {"mw": 10, "cost": 100}]
    units = {
        "A": generator(0, 10, 1, piecewise_production=bent, fixed_cost=3),
        "B": generator(10, 100, 1, ramp_down_limit=20),
    }
    listed = "\n".join(imported(instance(units, [15]))[1])
    for part in ("model: fixed_cost", "cost curves: A", "ramp_down_limit: B"):
        assert part in listed


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"unit_on_t0": 2}, "G, unit_on_t0: must be 0 or 1, not 2"),
        ({"ramp_up_limit": "9"}, "G, ramp_up_limit: must be a number, not '9'"),
        ({"time_up_t0": -1}, "G, time_up_t0: must not be negative"),
        ({"startup": [[1, 2]]}, "G, startup: must be a list of objects with 'lag' and 'cost'"),
        ({"power_output_maximum": 30}, "piecewise_production: must run from 0 to 30 MW"),
    ],
)
def test_a_bad_unit_is_refused(imported, changes, message):
    with pytest.raises(gd.InputError, match=message):
        imported(instance({"G": generator(0, 20, 1) | changes}, [5]))


def test_a_bad_file_is_refused(imported):
    good = instance({"G": generator(0, 20, 1)}, [5])
    with pytest.raises(gd.InputError, match="demand: must be a list of 2 numbers"):
        imported(good | {"time_periods": 2})
    with pytest.raises(gd.InputError, match="is not a pglib-uc file"):
        imported(gd.load("valve-13").to_dict())


def test_a_real_day_equals_its_reference_conversion(reference_dir):
    case, _ = gd.import_pglib_uc(reference_dir / "data/pglib-uc/rts_gmlc-2020-07-06.json")
    expected = gd.load(reference_dir / "cases/operations/uc-rts-07-06.json")
    for ours, theirs in zip(case.to_dict()["thermal"], expected.to_dict()["thermal"], strict=True):
        assert ours == theirs | {"group": ours["group"]}
    assert case.reserve.tolist() == expected.reserve.tolist()
    assert [plant.p_max for plant in case.renewable] == [p.p_max for p in expected.renewable]
