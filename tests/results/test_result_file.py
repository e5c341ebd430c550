import errno
import json
import os
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.results.json_writer import write_result
from results.systems import QUICK, two_units

FIRST_RELEASE = Path(__file__).parents[1] / "release" / "data" / "early"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["solved", "awkward", "infeasible", "unsolved"])
def test_a_result_survives_saving_whole(name, request, tmp_path):
    result = request.getfixturevalue(name)
    path = result.save(tmp_path, picture=False)
    json.loads(path.read_text(), parse_constant=pytest.fail)
    again = gd.load_result(tmp_path)
    assert again == result
    write_result(again, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == path.read_bytes()


def test_the_file_passes_the_independent_checker(saved, checker):
    content = json.loads((saved / "result.json").read_text())
    front, faults = checker.check(content["case"], content)
    assert (len(front), faults) == (len(content["schedules"]), [])
    assert [1, 0] in [bound["weights"] for bound in content["bounds"]]


def test_the_compromises_prices_are_saved(solved, saved):
    prices = json.loads((saved / "result.json").read_text())["prices"]
    assert prices["schedule"] == solved.compromise
    assert prices["energy"] == solved.prices().energy.tolist()
    assert prices["water"]["Upper"] == solved.prices().water["Upper"].tolist()


def test_a_case_named_by_its_file_keeps_that_name(tmp_path):
    content = two_units()
    del content["name"]
    gd.convert(content, tmp_path / "monday.json")
    path = gd.solve(tmp_path / "monday.json", **QUICK).save(tmp_path, picture=False)
    assert gd.load_result(path).case.name == "monday"


def test_files_of_the_first_release_still_open(tmp_path):
    result = gd.load_result(FIRST_RELEASE)
    stored = json.loads((FIRST_RELEASE / "result.json").read_text())
    assert result.case == gd.load(FIRST_RELEASE / "case.json")
    assert result.prices().energy.tolist() == stored["prices"]["energy"]
    for schedule, entry in zip(result.schedules, stored["schedules"], strict=True):
        audit = gd.check(result.case, schedule)
        assert audit.feasible
        assert audit.schedule.cost == pytest.approx(entry["cost"], rel=1e-12)
    assert gd.check(result.case, FIRST_RELEASE / "compromise.csv").feasible
    assert gd.solve(result.case, warm_start=FIRST_RELEASE, **QUICK).status == "feasible"


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda r: r.update(format="gdmocde-result/2"), "needs a later release"),
        (lambda r: r.update(format="gdmocde-case/1"), "is a case, not a result"),
        (lambda r: r.pop("case"), "case: is missing"),
        (lambda r: r["case"]["thermal"][0].update(p_min=999), "case: Coal, p_m"),
        (lambda r: r.update(compromise=99), "compromise: must be a whole number, 0 to"),
        (lambda r: r.update(status="infeasible"), "but the status is 'infeasible'"),
        (lambda r: r["schedules"].reverse(), "must cost more and emit less"),
        (lambda r: r["schedules"][1]["output"].pop("Gas"), r"schedules\[1\]: Gas, output: is miss"),
        (lambda r: r["schedules"][0]["spill"]["Upper"].pop(), "has 5 periods"),
        (lambda r: r["schedules"][0]["loss"].__setitem__(2, "1"), "period 3 must be a finite"),
        (lambda r: r["schedules"][0].update(cost=float("nan")), "cost: must be a finite"),
        (lambda r: r["options"].update(seed=float("inf")), "options: seed"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(saved, tmp_path, damage, message):
    content = json.loads((saved / "result.json").read_text())
    damage(content)
    (tmp_path / "result.json").write_text(json.dumps(content))
    with pytest.raises(gd.InputError, match=message):
        gd.load_result(tmp_path)


@pytest.mark.parametrize("name", ["solved", "infeasible", "unsolved"])
def test_no_field_of_the_wrong_type_gets_through(name, request, tmp_path):
    path = request.getfixturevalue(name).save(tmp_path, picture=False)
    content = json.loads(path.read_text())
    blank = {key for key, value in content.items() if value is None}
    records = [content, *(v[0] for v in content.values() if v and isinstance(v, list))]
    records += [content[key] for key in ("closest", "prices") if content[key]]
    for record in (record for record in records if isinstance(record, dict)):
        for key in set(record) - blank - {"seed"}:
            kept, record[key] = record[key], [[True]]
            path.write_text(json.dumps(content))
            with pytest.raises(gd.InputError):
                gd.load_result(path)
            record[key] = kept


@pytest.mark.parametrize("files_written", [0, 1, 2])
def test_a_full_disk_leaves_every_earlier_file(
    solved, awkward, tmp_path, monkeypatch, files_written
):
    solved.save(tmp_path, picture=False)
    before, room = contents(tmp_path), iter(range(files_written))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space left"):
        awkward.save(tmp_path, picture=False)
    assert contents(tmp_path) == before


def test_an_old_front_does_not_outlive_its_result(solved, unsolved, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    solved.save(tmp_path, picture=False)
    unsolved.save(tmp_path)
    assert set(contents(tmp_path)) == {"notes.txt", "result.json", "closest.csv", "violations.csv"}
