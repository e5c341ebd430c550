import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.study import Scenario
from gdmocde_cpp.study.scenario import parse_scenario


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
    unit = {"name": "G", "p_min": 0, "p_max": 9}
    case = gd.Case(load=[1, 1, 1], thermal=[unit | {"online": [0, 1, 1]}, unit | {"name": "K"}])
    assert list(Scenario("x", outages={"G": [3]}).apply(case).thermal[0].online) == [0, 1, 0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("base", Scenario("base")),
        ("load=1.05", Scenario("load=1.05", load=1.05)),
        ("dry: inflow = 0.8, confidence=.9", Scenario("dry", inflow=0.8, confidence=0.9)),
        ("x:outage=G 1@2-3,outage=G 1@7", Scenario("x", outages={"G 1": [2, 3, 7]})),
        ("outage=bus:7", Scenario("outage=bus:7", outages={"bus:7": "all"})),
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
        ("outage=H1", "a hydro plant cannot be taken out"),
        ("outage=PV11", "no plant 'PV11', did you mean 'PV1'"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_cause(text, message):
    with pytest.raises(gd.InputError, match=message):
        parse_scenario(text).apply(gd.load("paper-5"))
