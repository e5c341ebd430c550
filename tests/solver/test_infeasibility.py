"""Each kind of infeasibility is proved and explained, and its feasible neighbour is solved."""

import pytest

import gdmocde_cpp as gd


def unit(name, **fields):
    return {
        "name": name,
        "p_min": 10,
        "p_max": 100,
        "cost_linear": 5,
        "emission_linear": 1,
    } | fields


def dam(name, **fields):
    flows = {"discharge_min": 2, "discharge_max": 10, "power_q": 5, "inflow": 3}
    return (
        {"name": name, "storage_min": 10, "storage_max": 60, "storage_initial": 50} | flows | fields
    )


def thermal(load, *units, **fields):
    return {"load": load, "thermal": list(units) or [unit("A"), unit("B")], **fields}


RAMPS = {"ramp_up": 20, "ramp_down": 20}
LOSS = {"plants": ["A"], "B": [[1e-3]]}

# Each case misses by `x` MW, units of water or units of emission. Then: kind, period, plants.
CASES = {
    "capacity with loss": (
        lambda x: thermal([50, 190 + x], loss=LOSS),
        ("capacity", 2, ("A", "B")),
    ),
    "outage": (
        lambda x: thermal([100 + x], unit("A"), unit("B", online=0)),
        ("capacity", 1, ("A",)),
    ),
    "minimum output": (lambda x: thermal([50, 20 - x]), ("minimum_output", 2, ("A", "B"))),
    "ramp from the initial output": (
        lambda x: thermal([150 + x], unit("A", initial_output=30, **RAMPS), unit("B")),
        ("ramp", 1, ("A",)),
    ),
    "ramp into a derating": (
        lambda x: thermal(
            [99, 99], unit("A", initial_output=90, available=[99, 50 - x], **RAMPS), unit("B")
        ),
        ("ramp", 2, ("A",)),
    ),
    "ramp between periods": (
        lambda x: thermal([120, 80 - x], unit("A", **RAMPS), unit("B", **RAMPS)),
        ("ramp", 2, ("A", "B")),
    ),
    "ramp over several periods": (
        lambda x: thermal([20, 90, 150 + x], unit("A", **RAMPS), unit("B")),
        ("ramp", 1, ("A",)),
    ),
    "reserve": (lambda x: thermal([50, 170], reserve=30 + x), ("reserve", 2, ("A", "B"))),
    "drought": (
        lambda x: thermal([60] * 3, hydro=[dam("H", storage_final=53 + x)]),
        ("water", 3, ("H",)),
    ),
    "flood": (
        lambda x: thermal([90] * 2, hydro=[dam("H", inflow=[3, 27 + x])]),
        ("water", 2, ("H",)),
    ),
    "too little energy in the water": (
        lambda x: thermal([130, 130 + x], unit("A"), hydro=[dam("H", storage_final=44)]),
        ("water", 1, ("H",)),
    ),
    "emission cap": (
        lambda x: thermal([60, 70], emission_cap=130 - x),
        ("emission_cap", 0, ("A", "B")),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_reason_names_the_period_the_plants_and_the_shortfall(name):
    build, expected = CASES[name]
    result = gd.solve(build(2))
    assert (result.status, result.schedules, result.closest) == ("infeasible", (), None)
    reason = result.reasons[0]
    assert (reason.kind, reason.period, reason.plants) == expected
    assert reason.shortfall == pytest.approx(2, abs=1e-3)


@pytest.mark.parametrize("name", CASES)
def test_a_case_with_no_room_at_all_is_solved(name):
    assert gd.solve(CASES[name][0](0)).status == "feasible"


def test_the_message_reads_as_an_operator_would_say_it():
    content = gd.load("paper-1").to_dict()
    content["load"][11] = 2310
    (reason,) = gd.solve(content).reasons
    assert reason.message == "period 12: load and loss need 2,415 MW, at most 2,368 are available"


def test_on_linear_curves_branching_proves_that_zones_leave_no_schedule():
    gapped = {"p_min": 0, "prohibited_zones": [[1, 99]]}
    result = gd.solve(thermal([40], unit("A", **gapped), unit("B", **gapped)))
    assert result.status == "infeasible"
    assert result.reasons[0].period == 1


def test_what_cannot_be_proved_is_not_called_infeasible():
    gapped = {"p_min": 0, "prohibited_zones": [[1, 99]], "cost_quadratic": 0.01}
    result = gd.solve(thermal([40], unit("A", **gapped), unit("B", **gapped)))
    assert (result.status, result.schedules, result.reasons) == ("no_solution_found", (), ())
    (violation,) = result.closest.violations
    assert (violation.constraint, violation.margin) == ("power_balance", pytest.approx(-38))
