"""An infeasible case names the unit, line, bus or battery, and its feasible neighbour is solved."""

import pytest

import gdmocde_cpp as gd


def unit(name, **fields):
    return {"name": name, "p_min": 0, "p_max": 100, "cost_linear": 10} | fields


def with_peaker(load, **fields):
    return {
        "load": load,
        "thermal": [unit("Base"), unit("Peak", p_min=20, committable=True, **fields)],
    }


def with_battery(load, **fields):
    store = {"name": "Store", "charge_max": 20, "discharge_max": 50, "energy_max": 100}
    return {"load": load, "thermal": [unit("Base")], "battery": [store | fields]}


def with_pump(load, **fields):
    dam = {"name": "Dam", "discharge_min": 0, "discharge_max": 50, "power_q": 1, "pump_power": 1}
    dam |= {"storage_min": 0, "storage_max": 100, "storage_initial": 10}
    return {"load": load, "thermal": [unit("Base")], "hydro": [dam | fields]}


def two_buses(town, *lines):
    return {
        "load": [10 + power for power in town],
        "thermal": [unit("Far", bus="Hill", p_max=500), unit("Near", bus="Town")],
        "buses": [{"name": "Hill", "load": 10}, {"name": "Town", "load": town}],
        "lines": [{"name": "Tie", "from_bus": "Hill", "to_bus": "Town"} | line for line in lines],
    }


# Each case misses by `x`. Then: the period, and the names of which one must be given.
CASES = {
    "a unit must stay off": (
        lambda x: with_peaker([50, 100 + x, 150], initial_status_hours=-1, min_down_hours=3),
        (2, ["Peak"]),
    ),
    "a unit must stay on": (
        lambda x: with_peaker([50, 20 - x, 5], initial_status_hours=1, min_up_hours=3),
        (2, ["Peak"]),
    ),
    "a unit must run": (lambda x: with_peaker([5, 20 - x], must_run=[0, 1]), (2, ["Peak"])),
    "a start limit": (
        lambda x: with_peaker([130 + x, 50], initial_output=0, start_limit=30),
        (1, ["Peak"]),
    ),
    "a line": (lambda x: two_buses([50, 140 + x], {"reactance": 0.1, "limit": 40}), (2, ["Tie"])),
    "a link": (lambda x: two_buses([50, 140 + x], {"limit": 40}), (2, ["Tie", "Town"])),
    "an island": (lambda x: two_buses([50, 100 + x]), (2, ["Town"])),
    "a battery charges too slowly": (
        lambda x: with_battery([50], energy_initial=0, energy_final=20 + x),
        (1, ["Store"]),
    ),
    "a battery runs empty": (lambda x: with_battery([130 + x], energy_initial=30), (1, ["Store"])),
    "a pump is too small": (
        lambda x: with_pump([50, 50], pump_max=15, storage_final=40 + x),
        (2, ["Dam"]),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_reason_has_the_name_the_period_and_the_shortfall(name):
    build, (period, names) = CASES[name]
    result = gd.solve(build(2), threads=1)
    assert result.status == "infeasible"
    reason = result.reasons[0]
    assert any(name in reason.message for name in names), reason
    assert (reason.period, reason.shortfall) == (period, pytest.approx(2, abs=1e-3)), reason


@pytest.mark.parametrize("name", CASES)
def test_a_case_with_no_room_at_all_is_solved(name):
    assert gd.solve(CASES[name][0](0), threads=1).status == "feasible"
