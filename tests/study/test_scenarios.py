import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.study import Scenario
from gdmocde_cpp.study.scenario_text import parse_scenario


def test_base_changes_nothing():
    case = gd.load("wet-quarter-hour")
    assert Scenario("base").apply(case) == case


def test_factors_scale_load_and_inflow_only():
    case = gd.load("paper-5")
    changed = Scenario("dry", load=1.1, inflow=0.5).apply(case)
    assert changed.load[:2] == pytest.approx([825, 858])
    assert changed.hydro[0].inflow[:3] == pytest.approx([5, 4.5, 4])
    assert (changed.thermal, changed.renewable) == (case.thermal, case.renewable)


def test_confidence_moves_the_limit_of_a_distribution():
    changed = Scenario("sure", confidence=0.9).apply(gd.load("paper-5"))
    assert [plant.confidence for plant in changed.renewable] == [None, None, 0.9]
    # The quantile of Beta(2, 1) is the square root.
    assert changed._native()["renewable"][2]["p_max"][0] == pytest.approx(55 * 0.9**0.5)


def test_plants_make_nothing_during_their_outages():
    scenario = Scenario("storm", outages={"G1": range(3, 6), "W1": [12], "PV1": "all"})
    result = gd.solve(scenario.apply(gd.load("paper-5")), method="paper", generations=30)
    output = result.schedules[0].output
    assert np.flatnonzero(output["G1"] == 0).tolist() == [2, 3, 4]
    assert np.flatnonzero(output["W1"] == 0).tolist() == [11]
    assert not output["PV1"].any()


def test_an_outage_adds_to_the_commitment():
    unit = {"name": "G", "p_min": 0, "p_max": 9, "cost_linear": 1}
    case = gd.Case(load=[1, 1, 1], thermal=[unit | {"online": [0, 1, 1]}, unit | {"name": "K"}])
    assert list(Scenario("x", outages={"G": [3]}).apply(case).thermal[0].online) == [0, 1, 0]


def least_cost(case, **changes):
    return gd.solve(Scenario("x", **changes).apply(case), threads=1).front[0, 0]


@pytest.mark.parametrize("name", ["paper-5", "hybrid-day", "grid-day"])
def test_wind_and_pv_scale_the_limits_however_they_are_given(name):
    case = gd.load(name)
    changed = Scenario("calm", wind=0, pv=1.5).apply(case)
    limits = zip(case._native()["renewable"], changed._native()["renewable"], strict=True)
    for plant, (before, after) in zip(case.renewable, limits, strict=True):
        factor = {"wind": 0, "solar": 1.5, "other": 1}[plant.kind]
        assert after["p_max"] == pytest.approx(np.multiply(before["p_max"], factor))


def test_a_fuel_price_scales_every_kind_of_cost_curve():
    fixed = {"p_min": 10, "p_max": 10}
    ranges = [{"up_to": 5, "cost_linear": 9}, {"up_to": 10, "cost_linear": 3}]
    units = [
        {"name": "A", "group": "gas", "cost_linear": 1, "energy_price": 1, **fixed},
        {"name": "B", "group": "gas", "cost_points": [[0, 0], [20, 80]], **fixed},
        {"name": "C", "p_min": 0, "p_max": 10, "fuels": ranges},
        {
            "name": "D",
            "cost_linear": 0,
            "start_cost": [[2, 7]],
            "initial_status_hours": -9,
            **fixed,
        },
    ]
    case = gd.Case(load=[40], thermal=units)
    assert least_cost(case, fuel_price=2) == pytest.approx(2 * (20 + 40 + 30 + 7))
    assert least_cost(case, fuel_price={"gas": 3, "D": 0}) == pytest.approx(3 * 60 + 30)


GRID = {
    "load": [90, 90],
    "buses": [{"name": "a"}, {"name": "b"}, {"name": "c", "load": 80}, {"name": "d", "load": 10}],
    "lines": [
        {"name": f"{a}{b}", "from_bus": a, "to_bus": b, "reactance": 0.1, "limit": 50}
        for a, b in ("ab", "bc", "ac", "cd")
    ],
    "thermal": [
        {"name": "cheap", "bus": "a", "p_min": 0, "p_max": 200, "cost_linear": 1},
        {"name": "dear", "bus": "c", "p_min": 0, "p_max": 200, "cost_linear": 10},
    ],
}


def test_lines_are_taken_out():
    case = gd.Case.from_dict(GRID)
    assert least_cost(case) == pytest.approx(2 * (75 + 10 * 15))
    assert least_cost(case, load=2) == pytest.approx(2 * (75 + 10 * 105))
    assert least_cost(case, outages={"ac": "all"}) == pytest.approx(2 * (50 + 10 * 40))
    assert least_cost(case, outages={"ac": "all", "ab": [2]}) == pytest.approx(450 + 900)
    assert gd.solve(Scenario("x", outages={"cd": [1]}).apply(case)).status == "infeasible"
    with pytest.raises(gd.InputError, match="ac, outages: a line in a loop"):
        Scenario("x", outages={"ac": [1]}).apply(case)


def test_a_battery_is_taken_out():
    battery = {"name": "B", "charge_max": 5, "discharge_max": 5, "energy_max": 9}
    unit = {"name": "G", "p_min": 0, "p_max": 50, "energy_price": [1, 9, 5]}
    stored = battery | {"energy_initial": 0, "energy_final_min": 1}
    case = gd.Case(load=[10, 10, 10], thermal=[unit], battery=[stored])
    assert least_cost(case, outages={"B": [2]}) == pytest.approx(15 + 90 + 5 * 6)
    assert least_cost(case, outages={"B": "all"}) == pytest.approx(150)


@pytest.mark.parametrize(("periods", "cost"), [("all", 60), ([1], 60 - 11)])
def test_a_hydro_plant_is_taken_out_and_its_water_spills(periods, cost):
    water = {"storage_min": 0, "storage_max": 0, "storage_initial": 0, "inflow": 4}
    machine = {"discharge_min": 1, "discharge_max": 5, "power_q": 2, "power_constant": 3}
    unit = {"name": "G", "p_min": 0, "p_max": 50, "cost_linear": 1}
    case = gd.Case(load=[30, 30], thermal=[unit], hydro=[{"name": "H", **water, **machine}])
    assert least_cost(case, outages={"H": periods}) == pytest.approx(cost)


@pytest.mark.parametrize(("periods", "cost"), [([1], 500 + 100), ([2], 50 + 500 + 50)])
def test_an_outage_overrides_what_would_keep_a_unit_running(periods, cost):
    held = {"committable": True, "must_run": 1, "min_up_hours": 9, "initial_status_hours": 1}
    held |= {"initial_output": 60, "stop_limit": 50}
    units = [
        {"name": "A", "p_min": 10, "p_max": 90, "cost_linear": 1, **held},
        {"name": "B", "p_min": 0, "p_max": 90, "cost_linear": 10},
    ]
    case = gd.Case(load=[50] * 3, thermal=units)
    assert least_cost(case, outages={"A": periods}) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("base", Scenario("base")),
        ("load=1.05", Scenario("load=1.05", load=1.05)),
        ("dry: inflow = 0.8, confidence=.9", Scenario("dry", inflow=0.8, confidence=0.9)),
        ("x:outage=G 1@2-3,outage=G 1@7", Scenario("x", outages={"G 1": [2, 3, 7]})),
        ("outage=bus:7", Scenario("outage=bus:7", outages={"bus:7": "all"})),
        ("x:wind=0,pv=2,fuel_price=3", Scenario("x", wind=0, pv=2, fuel_price=3)),
        ("x:fuel_price@Hard Coal=2", Scenario("x", fuel_price={"Hard Coal": 2})),
    ],
)
def test_the_command_line_form(text, expected):
    assert parse_scenario(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("dry", "'dry' is not a change"),
        ("laod=1.1", "did you mean 'load'"),
        ("load=1,05", "'05' is not a change"),
        ("load=5%", "load needs a number"),
        ("load=nan", "load: must be a factor above 0"),
        ("load=1,load=2", "given twice"),
        ("inflow=-1", "inflow: must be a factor"),
        ("confidence=90", "between 0 and 1"),
        ("outage=G1@9-5", "rising periods"),
        ("outage=G1@0-5", "rising periods"),
        ("outage=G1@20-30", "G1, outages: a period must be at most 24, not 25"),
        ("solar=2", "use load, inflow, confidence, fuel_price, wind, pv or outage"),
        ("wind=-1", "wind: must be a factor"),
        ("fuel_price@G11=2", "no group or unit 'G11', did you mean 'G1'"),
        ("fuel_price=2,fuel_price@G1=2", "both for all units and for some"),
        ("outage=PV11", "no plant 'PV11', did you mean 'PV1'"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_cause(text, message):
    with pytest.raises(gd.InputError, match=message):
        parse_scenario(text).apply(gd.load("paper-5"))
