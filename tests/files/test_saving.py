"""Nothing that someone made is lost, and nothing of an old result stays to pass for the new."""

import openpyxl
import pytest

import gdmocde_cpp as gd
from files.samples import small, write_folder
from gdmocde_cpp.cli import main

QUICK = ["--points", "2", "--threads", "1", "--no-picture"]


@pytest.fixture(autouse=True)
def solved(tmp_path, monkeypatch):
    """Work in a folder with the case `tables` and its result `out`."""
    monkeypatch.chdir(tmp_path)
    gd.convert(small(), "tables")
    assert main(["solve", "tables", "--out", "out", *QUICK]) == 0


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("command", [["convert", "tables"], ["export", "out", "--out"]])
def test_an_edited_workbook_is_kept_and_an_untouched_one_is_not(command, tmp_path, capsys):
    assert main([*command, "plan.xlsx"]) == main([*command, "plan.xlsx"]) == 0
    assert names(tmp_path) == ["out", "plan.xlsx", "tables"]
    for kept in ("plan.old.xlsx", "plan.old-2.xlsx"):
        book = openpyxl.load_workbook("plan.xlsx")
        book.create_sheet(kept)
        book.save("plan.xlsx")
        assert main([*command, "plan.xlsx"]) == 0
        assert f"kept as {kept}" in capsys.readouterr().err
        assert kept in openpyxl.load_workbook(kept).sheetnames


def test_a_result_never_replaces_a_cases_table_for_good(tmp_path):
    table = (tmp_path / "tables" / "series.csv").read_bytes()
    assert main(["choose", "out", "--out", "tables/series.csv"]) == 0
    assert (tmp_path / "tables" / "series.old.csv").read_bytes() == table


def test_a_converted_folder_loads_whatever_it_held(tmp_path):
    others = {"generators": "a", "Load": "b", "inflow": "c", "themral": "d"}
    folder = write_folder(tmp_path / "mine", **others)
    with pytest.warns(UserWarning, match="is kept as"):
        case = gd.convert("paper-1", folder)
    assert gd.load(folder) == case
    assert {name: (folder / f"{name}.old.csv").read_text() for name in others} == others


@pytest.mark.parametrize("source", ["out", "out/result.json"])
def test_a_result_gives_back_its_case(source):
    assert main(["convert", source, "again.json"]) == 0
    assert gd.load("again.json").to_dict() == gd.convert(source, "out").to_dict() == small()
    assert gd.load("out").to_dict() == small() and gd.load_result("out").schedules


def test_a_new_result_clears_away_the_old(tmp_path, capsys):
    short = {"name": "G", "p_min": 0, "p_max": 9, "cost_linear": 1, "ramp_up": 1}
    gd.convert({"load": [1, 1, 1, 9], "thermal": [short]}, "short.json")
    roll = ["roll", "short.json", "--window", "2", "--overlap", "0", "--out", "out", *QUICK]
    assert main(["report", "out"]) == 0 and main(roll) == 3
    assert "report.html" not in names(tmp_path / "out")
    assert main(["report", "out/done"]) == 0 and (tmp_path / "out" / "failed-window").is_dir()
    assert main(["solve", "tables", "--out", "out", *QUICK]) == 0
    assert names(tmp_path / "out") == ["compromise.csv", "front.csv", "result.json"]

    (tmp_path / "out" / "compromise.csv").write_text("edited")
    assert main(["export", "out", "--out", "out/plan.xlsx"]) == 0
    assert main(["solve", "tables", "--out", "out", *QUICK]) == 0
    assert (tmp_path / "out" / "compromise.old.csv").read_text() == "edited"
    assert "plan.xlsx in out may be of the earlier result" in capsys.readouterr().err
