"""Files that the release with commitment saved open whole. Neither they nor these may change."""

import json
import pickle
import shutil
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from commands import run
from release.test_saved_files import assert_reads_as

DATA = Path(__file__).parent / "data"
QUICK = {"generations": 2, "population": 6, "points": 3, "threads": 1}
RESULTS = ["front", "single", "infeasible", "unsolved"]


def allow_for_rounding(record):
    """A schedule's gaps are derived anew from the bounds. Every other value is exact."""
    if record.get("@") == "Schedule" and record["gap"] is not None:
        record["gap"] = pytest.approx(record["gap"], rel=1e-3, abs=1e-6)
        record["absolute_gap"] = pytest.approx(record["absolute_gap"], rel=1e-3, abs=1e-2)
    return record


VALUES = json.loads((DATA / "values.json").read_text(), object_hook=allow_for_rounding)
FILES = json.loads((DATA / "files.json").read_text(), object_hook=allow_for_rounding)


def unpickled(name):
    return pickle.loads((DATA / "pickles" / f"{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["case.json", "case.xlsx", "tables"])
def test_a_case_has_every_field(name):
    case = gd.load(DATA / name)
    assert_reads_as(case, VALUES["case"], name)
    for part, saved in VALUES["parts"].items():
        assert_reads_as(getattr(case, part), saved, part)
    times = [f"{time:%H:%M%z}" for time in case.times]
    assert times == ["01:00+0100", "01:30+0100", "03:00+0200", "03:30+0200"]


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_every_field_and_can_be_saved_again(name, tmp_path):
    for result in (gd.load_result(DATA / name), unpickled(name)):
        assert_reads_as(result, VALUES[name], name)
        assert_reads_as(gd.load_result(result.save(tmp_path, picture=False)), VALUES[name], name)


def test_a_result_keeps_its_prices():
    for result in (gd.load_result(DATA / "front"), unpickled("front")):
        assert_reads_as(result.prices(), VALUES["prices"], "prices")


@pytest.mark.parametrize("name", FILES)
def test_the_results_of_the_c_library_and_of_a_study_have_every_field(name):
    assert_reads_as(gd.load_result(DATA / name), FILES[name], name)


@pytest.mark.parametrize("name", VALUES)
def test_a_pickle_has_every_field_and_pickles_again(name):
    value = unpickled(name)
    assert_reads_as(value, VALUES[name], name)
    assert_reads_as(pickle.loads(pickle.dumps(value)), VALUES[name], name)
    assert repr(value)
    assert str(value)


def test_unpickled_objects_work_as_new_ones_do(tmp_path):
    case, result = unpickled("case"), unpickled("front")
    assert case == result.case == gd.load(DATA / "case.json")
    assert gd.load(case.to_dict() | unpickled("parts")) == case
    assert not unpickled("audit").feasible
    assert gd.check(case, unpickled("audit").schedule).feasible
    assert list(result.prices(0).bus) == ["North", "East", "South", "Isle"]
    assert result.choose(carbon_price=0).front.tolist() == result.front[:1].tolist()
    assert result.report(tmp_path / "report.html").is_file()
    assert result.to_excel(tmp_path / "result.xlsx").is_file()
    assert gd.solve(case, warm_start=result, **QUICK).status == "feasible"
    content = case.to_dict()
    content["renewable"].append({"name": "Sun", "kind": "solar", "p_max": 3, "bus": "East"})
    changed = unpickled("scenario").apply(gd.load(content))
    assert [plant.p_max for plant in changed.renewable] == [(20, 12.5, 5, 15), 6]
    assert (changed.thermal[0].cost_linear, changed.lines[3].limit) == (12, (20, 0, 20, 20))


@pytest.mark.parametrize("folder", ["front", "single", "native"])
def test_a_saved_schedule_is_feasible_and_costs_what_it_did(folder):
    result = gd.load_result(DATA / folder)
    for schedule in result.schedules:
        audit = gd.check(result.case, schedule)
        assert audit.feasible
        assert audit.schedule.cost == pytest.approx(schedule.cost, rel=1e-9)
        assert audit.schedule.emission == pytest.approx(schedule.emission, rel=1e-9)
    assert gd.solve(result.case, warm_start=DATA / folder, **QUICK).status == "feasible"


@pytest.mark.parametrize("table", ["front/compromise.csv", "front.xlsx"])
def test_a_saved_table_holds_the_compromise(table):
    saved = VALUES["front"]["schedules"][VALUES["front"]["compromise"]]
    audit = gd.check(DATA / "case.json", DATA / table)
    assert audit.feasible
    for name in ("output", "discharge", "spill", "storage", "online", "flow", "energy"):
        for row, values in saved[name].items():
            assert getattr(audit.schedule, name)[row] == pytest.approx(values, abs=1e-6), row


@pytest.mark.filterwarnings("ignore::UserWarning")  # Copied tables count as edited, and are kept.
def test_a_study_folder_is_continued_without_loss(tmp_path):
    folder = shutil.copytree(DATA / "study", tmp_path / "study")
    saved = {path: path.read_bytes() for path in (folder / "runs").iterdir()}
    scenarios = [gd.Scenario("base"), gd.Scenario("dear", fuel_price={"gas": 1.5})]
    study = gd.run_study(
        [DATA / "valley.json"], folder, scenarios=scenarios, seeds=2, options=QUICK, workers=1
    )
    assert [each.status for each in study.runs] == ["feasible"] * 4
    assert {path: path.read_bytes() for path in saved} == saved


@pytest.mark.slow
def test_the_library_reads_and_writes_them_whole(compiled, tmp_path):
    program = compiled("copy.cpp")
    case, copy = tmp_path / "case.json", tmp_path / "result.json"
    for name in RESULTS:
        case.write_text(json.dumps(VALUES[name]["case"]["to_dict()"]))
        run(program, case, DATA / name / "result.json", copy)
        # A copy has the version that wrote it, and is given no options.
        saved = {k: v for k, v in VALUES[name].items() if k not in ("version", "options")}
        assert_reads_as(gd.load_result(copy), saved, name)
