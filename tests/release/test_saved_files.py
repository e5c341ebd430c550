"""Files that the first release saved open whole. Neither they nor these tests may change."""

import json
import pickle
import shutil
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pytest

import gdmocde_cpp as gd

DATA = Path(__file__).parent / "data"
VALUES = json.loads((DATA / "values.json").read_text())
QUICK = {"generations": 5, "population": 8, "points": 4, "threads": 1}


def unpickled(name):
    return pickle.loads((DATA / "pickles" / f"{name}.pickle").read_bytes())


def assert_reads_as(value, saved, place):
    """Everything that the release could read is still there. More may have been added."""
    if isinstance(saved, dict) and "@" in saved:
        assert isinstance(value, getattr(gd, saved["@"])), place
        for name in saved.keys() - {"@"}:
            if name == "to_dict()":
                assert value.to_dict() == saved[name], place
            else:
                assert_reads_as(getattr(value, name), saved[name], f"{place}.{name}")
    elif isinstance(saved, dict):
        assert isinstance(value, Mapping), place
        assert [key for key in value if key in saved] == list(saved), place
        for key, item in saved.items():
            assert_reads_as(value[key], item, f"{place}[{key!r}]")
    elif isinstance(saved, list):
        assert len(value) == len(saved), place
        for index, item in enumerate(saved):
            assert_reads_as(value[index], item, f"{place}[{index}]")
    elif isinstance(saved, float):
        assert np.array_equal(value, saved, equal_nan=True), place
    else:
        assert (value.as_posix() if isinstance(value, Path) else value) == saved, place


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["case.json", "case.xlsx", "tables"])
def test_a_case_has_every_field(name):
    assert_reads_as(gd.load(DATA / name), VALUES["case"], name)


@pytest.mark.parametrize("name", ["feasible", "infeasible", "unsolved"])
def test_a_result_has_every_field_and_can_be_saved_again(name, tmp_path):
    for result in (gd.load_result(DATA / name), unpickled(name)):
        assert_reads_as(result, VALUES[name], name)
        assert result == gd.load_result(result.save(tmp_path, picture=False))


@pytest.mark.parametrize("name", VALUES)
def test_a_pickle_has_every_field_and_pickles_again(name):
    value = unpickled(name)
    assert_reads_as(value, VALUES[name], name)
    assert_reads_as(pickle.loads(pickle.dumps(value)), VALUES[name], name)
    assert repr(value)
    assert str(value)


def test_unpickled_objects_work_as_new_ones_do(tmp_path):
    case, result = unpickled("case"), unpickled("feasible")
    assert case == result.case == gd.load(DATA / "case.json")
    assert unpickled("plants") == [case.thermal[0], case.hydro[0], case.renewable[0], case.loss]
    coal = unpickled("plants")[0]
    assert gd.Case(load=[100], thermal=[coal]).thermal == (coal,)
    assert all(gd.check(case, schedule).feasible for schedule in result.schedules)
    assert not unpickled("audit").feasible
    assert gd.check(case, unpickled("audit").schedule).feasible
    assert len(result.prices(0).energy) == case.periods
    assert len(result.gaps) == len(result.bounds)
    assert result.report(tmp_path / "report.html").is_file()
    assert result.to_excel(tmp_path / "result.xlsx").is_file()
    assert gd.solve(case, warm_start=result, **QUICK).status == "feasible"
    peak = unpickled("others")[1].apply(gd.load(DATA / "pair.json"))
    assert peak.load == pytest.approx([132, 176])


@pytest.mark.parametrize(
    ("folder", "case"), [("feasible", "case.json"), ("early", "early/case.json")]
)
def test_a_results_folder_is_audited_priced_and_started_from(folder, case):
    result = gd.load_result(DATA / folder)
    stored = json.loads((DATA / folder / "result.json").read_text("utf-8"))
    assert result.case == gd.load(DATA / case)
    assert result.prices().energy.tolist() == stored["prices"]["energy"]
    for schedule, entry in zip(result.schedules, stored["schedules"], strict=True):
        audit = gd.check(result.case, schedule)
        assert audit.feasible
        assert audit.schedule.cost == pytest.approx(entry["cost"], rel=1e-12)
        assert audit.schedule.emission == pytest.approx(entry["emission"], rel=1e-12)
    assert gd.check(result.case, DATA / folder / "compromise.csv").feasible
    assert gd.solve(result.case, warm_start=DATA / folder, **QUICK).status == "feasible"


def test_a_study_folder_opens_and_is_continued_without_loss(tmp_path):
    folder = shutil.copytree(DATA / "study", tmp_path / "study")
    saved = {path: path.read_bytes() for path in (folder / "runs").iterdir()}
    for run in unpickled("study").runs:
        result = gd.load_result(tmp_path / run.path)
        assert result.front.min(axis=0).tolist() == [run.cost, run.emission]
    study = gd.run_study(
        [DATA / "pair.json"], folder, methods=["default", "mode"], seeds=2, options=QUICK, workers=1
    )
    assert [run.status for run in study.runs] == ["feasible"] * 4
    assert {path: path.read_bytes() for path in saved} == saved
