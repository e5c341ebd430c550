"""Bad content gives one message with every fault, and none that only follows from another."""

import math

import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, refused, small, subjects

WIND = {"name": "W", "rated_power": 100, "cut_in_speed": 4, "rated_speed": 14, "cut_out_speed": 25}
WIND |= {"weibull_shape": 2, "weibull_scale": 9, "confidence": 0.8}


def test_python_and_native_faults_come_together():
    content = gd.load("paper-5").to_dict()
    first, second, third = content["thermal"]
    first["p_min"] = 999
    second["cost_linaer"] = second.pop("cost_linear")
    third["online"] = [1, 1]
    content["load"][4], content["load"][6] = math.nan, "much"
    content["hydro"][3]["downstream"] = "H1"
    del content["hydro"][1]["storage_max"]
    content["renewable"][0]["name"] = "G1"
    content["renewable"][2]["confidence"] = 80
    content["loss"]["plants"][2] = "G9"
    error = refused(content)
    assert subjects(error) == [
        ("", "load", 5), ("", "load", 7), ("", "loss.plants", 0), ("G1", "name", 0),
        ("G1", "p_min", 0), ("G2", "cost_linaer", 0), ("G3", "online", 0), ("H1", "downstream", 0),
        ("H2", "storage_max", 0), ("PV1", "confidence", 0),
    ]  # fmt: skip
    assert "G2, cost_linaer: unknown field; did you mean 'cost_linear'?" in str(error)
    assert str(error).count("\n") == 10


@pytest.mark.parametrize("field", ["storage_min", "discharge_max", "p_max", "inflow", "spill_max"])
def test_an_empty_series_is_called_empty(field):
    content = gd.load("paper-4").to_dict()
    content["hydro"][0][field] = []
    error = refused(content)
    assert subjects(error) == [("H1", field, 0)]
    assert "needs one value for each period, got 0" in str(error)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p_max": "big"}, "North, p_max: must be a number, not the text 'big'"),
        ({"p_max": "1,200"}, "North, p_max: must be a number"),
        ({"p_max": True}, "North, p_max: must be a number, not True"),
        ({"p_max": [1200] * 3}, "North, p_max: must be a number"),
        ({"p_max": 10**400}, "North, p_max: is too large"),
        ({"p_max": None}, "North, p_max: is required"),
        ({"p_max": None, "Pmax": 1200}, "did you mean 'p_max'"),
        ({"available": [900, None, 900]}, "North, available, period 2: must be a number, not null"),
        ({"prohibited_zones": [200, 300][:1]}, "entry 1 must be a list of numbers"),
        ({"prohibited_zones": [[1, 2, 3]]}, "entry 1 must be a pair"),
        ({"name": 7}, "thermal plant 1, name: must be text"),
        ({"name": "a\ud800"}, "unprintable character"),
    ],
)
def test_one_bad_value_is_one_fault(change, message):
    content = small()
    content["thermal"][0] |= change
    content["thermal"][0] = {k: v for k, v in content["thermal"][0].items() if v is not None}
    assert message in only_fault(content)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"load": None}, "load: is required"),
        ({"load": 900}, "load: must be a list"),
        ({"load": []}, "load: needs at least one period"),
        ({"thermal": {"name": "A"}}, "thermal: must be a list of plants"),
        ({"format": "gdmocde-case/2"}, "it must be 'gdmocde-case/1'"),
        ({"format": "gdmocde-result/1"}, "this is a result, not a case"),
        ({"hydro_head": "ends"}, "did you mean 'end'"),
        ({"labels": {"costs": "$"}}, "labels.costs: unknown field"),
        ({"loss": {"plants": [1], "B": [[1e-5]]}}, "loss.plants: must be text"),
        (
            {"loss": {"plants": ["North"], "B": [["x"]]}},
            "loss.B: entry 1: value 1 must be a number",
        ),
    ],
)
def test_one_bad_part_is_one_fault(change, message):
    assert message in only_fault(small() | change)


@pytest.mark.parametrize(
    ("change", "field", "period"),
    [
        ({"weibull_scale": [9, -1, 9]}, "weibull_scale", 2),
        ({"weibull_scale": [9, 9]}, "weibull_scale", 0),
        ({"weibull_shape": math.nan}, "weibull_shape", 0),
        ({"weibull_shape": "steep"}, "weibull_shape", 0),
        ({"confidence": None}, "confidence", 0),
        ({"confidence": 0}, "confidence", 0),
        ({"confidence": 0.3, "rule": "interval"}, "confidence", 0),
        ({"rated_speed": 4}, "rated_speed", 0),
        ({"cut_out_speed": 10}, "cut_out_speed", 0),
        ({"beta_alpha": 2, "beta_beta": 1}, "beta_alpha", 0),
        ({"weibull_shape": None, "weibull_scale": None}, "p_max", 0),
        ({"p_max": [5, 5]}, "p_max", 0),
        ({"p_max": -1}, "p_max", 0),
        ({"p_max": [5, math.nan, 5]}, "p_max", 2),
        ({"p_min": [0, 0, 99]}, "p_min", 3),
    ],
)
def test_faults_of_a_distribution(change, field, period):
    assert subjects(refused(small() | {"renewable": [WIND | change]})) == [("W", field, period)]


def test_numbers_in_quotes_are_numbers():
    content = small() | {"load": ["900.5", "1036", "1.1e3"]}
    assert gd.load(content).to_dict() == small()


def test_sources_that_are_not_cases(tmp_path):
    assert "did you mean 'paper-5'" in only_fault("paper5")
    assert "a name, a path or a dict" in only_fault(5)
    assert "no such file" in only_fault("a\0b")
    assert "has no files such as thermal.csv" in only_fault(tmp_path)
    (tmp_path / "thermal.csv").write_text("name")
    assert "give the folder" in only_fault(tmp_path / "thermal.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '{"load": [1],\n "load": [2]}',
            "line 2: the key 'load' is repeated; it is also on line 1",
        ),
        ('{"load": [1,\n 2,]}', "remove the comma"),
        ("{'load': [1]}", "line 1, column 2: is not valid JSON: text needs straight double quotes"),
        ('{"load": [1, 2', "it ends too early"),
        ("", "is empty"),
        ("[1]", "a case must be an object"),
        ('{"load": [' + "9" * 5000 + "]}", ""),
    ],
    ids=range(7),
)
def test_broken_json_names_its_place(tmp_path, text, message):
    path = tmp_path / "case.json"
    path.write_text(text)
    fault = refused(path).faults[0]
    assert fault.place.startswith(str(path))
    assert message in str(fault)


def swapped(unit, first, second):
    return unit | {first: unit[second], second: unit[first]}


@pytest.mark.parametrize("name", ["paper-1", "paper-4", "zones-15", "hybrid-day"])
def test_likely_slips_warn(name):
    content = gd.load(name).to_dict()
    per_unit = content["loss"] | {"B": [[100 * b for b in row] for row in content["loss"]["B"]]}
    with pytest.warns(gd.CaseWarning, match="per unit") as caught:
        gd.load(content | {"loss": per_unit})
    assert caught[0].filename == __file__
    for other in ("cost_constant", "cost_linear"):
        units = [swapped(content["thermal"][0], "cost_quadratic", other), *content["thermal"][1:]]
        with pytest.warns(gd.CaseWarning, match=f"swapped with {other}"):
            gd.load(content | {"thermal": units})


def test_a_lone_missing_cost_warns():
    content = gd.load("paper-1").to_dict()
    del content["thermal"][3]["cost_linear"]
    with pytest.warns(gd.CaseWarning, match="G4 alone has no cost_linear"):
        gd.load(content)


def test_fields_without_effect_warn():
    plant = {"name": "W", "p_max": 5, "confidence": 0.9}
    with pytest.warns(gd.CaseWarning, match="confidence is unused"):
        gd.load(small() | {"renewable": [plant]})


@pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")
def test_a_case_in_per_unit_does_not_warn():
    unit = {"name": "G", "p_min": 0.05, "p_max": 1.5, "cost_constant": 10, "cost_linear": 200}
    content = {"load": [1.0], "thermal": [unit | {"cost_quadratic": 100}]}
    assert gd.load(content | {"loss": {"plants": ["G"], "B": [[0.03]]}}).periods == 1
