"""Case as a value: built from objects and tables, immutable, comparable and picklable."""

import dataclasses
import pickle

import numpy as np
import pytest

import gdmocde_cpp as gd
from files.samples import small, subjects
from gdmocde_cpp import fields

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")


def test_bundled_cases_equal_the_reference_ones(reference_dir):
    shared = {path.stem: path for path in (reference_dir / "cases").glob("*.json")}
    assert set(gd.bundled_names()) == {n for n in shared if "rts" not in n} | {
        "hybrid-day",
        "grid-day",
        "paper-5-commit",
    }
    for name in set(gd.bundled_names()) & set(shared):
        assert gd.load(name) == gd.load(shared[name])
    committed = gd.load(reference_dir / "cases" / "operations" / "paper-5-commit.json").to_dict()
    assert gd.load("paper-5-commit").to_dict() | {"source": ""} == committed | {"source": ""}


def test_hybrid_day_is_feasible_with_dark_nights():
    case = gd.load("hybrid-day")
    result = gd.solve(case, method="paper", generations=20, threads=1)
    assert result.status == "feasible"
    solar = result.schedules[0].output["Solar"]
    assert not solar[:6].any() and not solar[19:].any() and solar[12] > 0
    assert case.source.startswith("Made up")


@pytest.mark.parametrize(
    ("record", "part"),
    [
        (gd.Thermal, "thermal"),
        (gd.Hydro, "hydro"),
        (gd.Renewable, "renewable"),
        (gd.Loss, "loss"),
        (gd.Fuel, "fuels"),
        (gd.Battery, "battery"),
        (gd.Bus, "buses"),
        (gd.Line, "lines"),
    ],
)
def test_typed_objects_follow_the_field_table(record, part):
    declared = {field.name: field.default for field in dataclasses.fields(record)}
    assert list(declared) == list(fields.PARTS[part])
    for name, field in fields.PARTS[part].items():
        if field.required:
            assert declared[name] is dataclasses.MISSING
        elif field.type in ("pairs", "list", "names", "matrix", "part"):
            assert declared[name] == ()
        else:
            assert declared[name] == field.default


def test_typed_objects_and_arrays_build_the_same_case():
    north, south = small()["thermal"]
    south["online"] = np.array([True, True, False])
    north["p_max"] = np.int64(1200)
    case = gd.Case(load=np.array([900.5, 1036, 1100]), thermal=[gd.Thermal(**north), south])
    assert case.to_dict() == small()


def test_a_masked_value_is_a_fault():
    with pytest.raises(gd.InputError, match="load, period 2"):
        gd.load(small() | {"load": np.ma.masked_equal([900, 1, 1100], 1)})


def test_a_cases_own_plants_rebuild_it():
    case = gd.load("wet-quarter-hour")
    again = gd.Case(
        load=case.load, thermal=case.thermal, hydro=case.hydro, renewable=case.renewable,
        loss=case.loss, step_hours=case.step_hours, reserve=case.reserve,
    )  # fmt: skip
    assert (again.thermal, again.hydro, again.renewable) == (
        case.thermal,
        case.hydro,
        case.renewable,
    )
    assert again.loss == case.loss


def test_a_case_cannot_be_changed():
    content = small()
    case = gd.load(content)
    content["load"][0] = case.to_dict()["load"][1] = 0
    with pytest.raises(AttributeError):
        case.step_hours = 2
    with pytest.raises(ValueError, match="read-only"):
        case.load[0] = 0
    assert case.to_dict() == small()


def test_cases_and_errors_pickle():
    case = gd.load("hybrid-day")
    again = pickle.loads(pickle.dumps(case))
    assert again == case != gd.load("paper-5")
    assert hash(again) == hash(case)
    assert not again.load.flags.writeable
    error = gd.InputError([gd.Fault("G1", "p_min", 3, "is wrong", "a.csv")])
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.faults) == ("a.csv: G1, p_min, period 3: is wrong", error.faults)


def test_what_says_nothing_is_left_out():
    content = small() | {"hydro": [], "emission_cap": None, "$schema": "case.schema.json"}
    content["thermal"][0] |= {"ramp_up": float("inf"), "prohibited_zones": []}
    assert gd.load(content).to_dict() == small()


def test_a_case_without_a_name_takes_its_files(tmp_path):
    gd.convert(small(), tmp_path / "monday.json")
    assert gd.load(tmp_path / "monday.json").name == "monday"


def test_pandas_tables():
    pd = pytest.importorskip("pandas")
    plants = pd.DataFrame(small()["thermal"])
    assert gd.Case(load=pd.Series(small()["load"]), thermal=plants).to_dict() == small()

    plants = plants.drop(columns="online").rename(columns={"p_max": "P max (MW)"})
    times = pd.date_range("2025-03-30", periods=3, freq="15min", tz="UTC")
    series = pd.DataFrame({"load": small()["load"], "South online": [True, True, False]}, times)
    names = ["North", "South"]
    loss = pd.DataFrame([[2e-5, 4e-5], [1e-5, 3e-5]], names[::-1], names)
    case = gd.Case(thermal=plants.set_index("name"), series=series, loss=loss)
    matrix = {"plants": names, "B": [[1e-5, 3e-5], [2e-5, 4e-5]]}
    timing = {"step_hours": 0.25, "start_time": "2025-03-30T00:00:00+00:00"}
    assert case.to_dict() == small() | timing | {"loss": matrix}


def test_a_series_table_adds_to_typed_plants():
    pd = pytest.importorskip("pandas")
    case = gd.Case(
        renewable=[gd.Renewable("W", kind="wind")],
        series=pd.DataFrame({"period": [1, 2], "load": [5, 6], "W p_max": [7, 8]}),
    )
    assert case.renewable[0].p_max == (7, 8)


def test_missing_pandas_values_are_faults_with_their_place():
    pd = pytest.importorskip("pandas")
    plants = pd.DataFrame({"name": ["A", "B"], "p_min": [0, None], "p_max": [10, 10]})
    with pytest.raises(gd.InputError) as caught:
        gd.Case(thermal=plants, series=pd.DataFrame({"load": [1, np.nan, 3]}))
    assert subjects(caught.value) == [("", "load", 2), ("B", "p_min", 0)]
    assert "the thermal table, row 2, column 'p_min'" in str(caught.value)
