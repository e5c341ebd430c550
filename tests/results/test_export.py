"""Tables: as CSV, in a workbook and in pandas."""

import csv
import io
import sys
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.report.layout import hull_abatement_costs
from results import systems, two_towns
from results.systems import AWKWARD_NAMES, QUICK


def test_pandas_tables(solved):
    pytest.importorskip("pandas")
    front = solved.to_pandas()
    assert front[["cost", "emission"]].to_numpy().tolist() == solved.front.tolist()
    assert front.index[front["compromise"]].tolist() == [solved.compromise]
    for table in ("output", "discharge", "spill", "storage"):
        frame = solved.to_pandas(table, -1)
        assert frame.index.tolist() == [1, 2, 3, 4, 5, 6]
        assert np.array_equal(frame.to_numpy().T, getattr(solved.schedules[-1], table))
    assert solved.to_pandas("system")["price"].tolist() == solved.prices().energy.tolist()
    assert list(solved.to_pandas("water_value")) == ["Upper", "Lower"]
    assert solved.to_pandas("margins")["margin"].min() >= -1e-6
    assert solved.to_pandas("bounds")["gap"].tolist() == solved.gaps.tolist()
    with pytest.raises(gd.InputError, match="one of front"):
        solved.to_pandas("fronts")


def test_without_pandas_the_error_says_what_to_install(solved, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        solved.to_pandas()


def test_the_workbook_holds_exact_numbers(solved, tmp_path):
    path = solved.to_excel(tmp_path / "result.xlsx", 0)
    _, *front = openpyxl.load_workbook(path)["front"].values
    assert [list(row[1:3]) for row in front] == solved.front.tolist()
    assert gd.check(solved.case, path).schedule.cost == pytest.approx(solved.front[0, 0])


def test_a_workbook_without_a_front_has_the_violations(unsolved, tmp_path):
    book = openpyxl.load_workbook(unsolved.to_excel(tmp_path / "result.xlsx"))
    assert book.sheetnames == ["summary", "violations", "least violating"]
    assert book["violations"].max_row == 1 + len(unsolved.closest.violations)


def test_names_stay_text_in_tables(awkward, tmp_path):
    book = openpyxl.load_workbook(awkward.to_excel(tmp_path / "result.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert AWKWARD_NAMES[0] in [cell.value for cell in cells]
    assert not [cell for cell in cells if cell.data_type == "f"]
    table = awkward.save(tmp_path, picture=False).with_name("compromise.csv")
    header = next(csv.reader(io.StringIO(table.read_text("utf-8-sig"))))
    assert header[3:] == ["'=SUM(A1) (MW)", *(f"{name} (MW)" for name in AWKWARD_NAMES[1:])]
    assert gd.check(awkward.case, table).feasible


def test_plants_named_like_other_columns_read_back(tmp_path):
    thermal = [systems.unit(name, 10, 1) for name in ("Period", "load", "LOSS")]
    result = gd.solve({"load": [100, 200], "thermal": thermal}, **QUICK)
    table = result.save(tmp_path, picture=False).with_name("compromise.csv")
    assert gd.check(result.case, table).schedule.output == result.schedules[0].output


def test_totals_by_plant_group_and_period(towns):
    pytest.importorskip("pandas")
    assert towns.to_pandas("plants", 0).T.to_dict("list") == {
        "Lump": ["coal", 350, 3500, 0, 350, 0],
        "Flame": ["gas", 80, 2700, 200, pytest.approx(37), 1],
        "Cell": ["battery", 0, 0, 0, 0, 0],
    }
    assert towns.to_pandas("groups", 1).loc["gas"].tolist() == pytest.approx(
        [430, 13_300, 200, 177, 1]
    )
    assert towns.to_pandas("change", 1)["cost"].tolist() == [-3500, 10_600, 0]
    assert towns.to_pandas("mix")["coal"].tolist() == [350, 0]
    assert towns.to_pandas("system", 0)["cost"].tolist() == [900, 2450, 2250, 600]
    assert towns.to_pandas("group_cost", 0)["gas"].tolist() == [0, 1450, 1250, 0]
    assert towns.to_pandas("emission", 0)["Flame"].tolist() == pytest.approx([0, 21, 16, 0])
    assert towns.to_pandas("online", 0)["Flame"].tolist() == [0, 1, 1, 0]
    assert towns.to_pandas("energy", 0)["Cell"].tolist() == [20, 10, 0, 0]


def test_a_line_is_loaded_against_the_limit_of_its_direction(towns):
    pytest.importorskip("pandas")
    tie = towns.to_pandas("lines", 0).loc["Tie"]
    assert tie.tolist() == ["East", "West", 100, 100, 2, pytest.approx(2 * 100 * 20, rel=1e-4)]
    assert towns.to_pandas("bus_price", 0).iloc[1].tolist() == pytest.approx([10, 30], rel=1e-4)


def test_the_breakdown_adds_up_to_the_front(solved):
    pytest.importorskip("pandas")
    for table in ("plants", "groups", "system"):
        totals = solved.to_pandas(table, 0)[["cost", "emission"]].sum()
        assert totals.tolist() == pytest.approx(solved.front[0], rel=1e-12)
    assert solved.to_pandas("plants")["starts"].tolist() == [0, 0, 1, 0, 0, 0]


def test_tables_have_times_across_a_clock_change(towns, tmp_path):
    table = towns.save(tmp_path, picture=False).with_name("compromise.csv")
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [row["time"] for row in rows] == two_towns.TIMES
    assert [row["Flame online"] for row in rows] == ["0", "1", "1", "0"]
    workbook = towns.to_excel(tmp_path / "result.xlsx")
    by_period = [
        sheet for sheet in openpyxl.load_workbook(workbook) if sheet["A1"].value == "period"
    ]
    assert len(by_period) == 9
    for sheet in by_period:
        assert [cell.value for cell in sheet["B"]] == ["time", *two_towns.TIMES]
    for path in (table, workbook):
        audit = gd.check(towns.case, path)
        assert (audit.feasible, audit.schedule.cost) == (True, 6200)
    pytest.importorskip("pandas")
    assert towns.to_pandas("output").index.tolist() == [1, 2, 3, 4]
    index = towns.to_pandas("output", times=True).index
    assert [time.isoformat(" ", "minutes") for time in index] == two_towns.TIMES


def test_times_with_one_offset_are_dates_in_a_workbook(tmp_path):
    thermal = [systems.unit(name, 10, 1) for name in ("time", "period")]
    case = {"load": [100, 200], "thermal": thermal, "step_hours": 0.25}
    result = gd.solve(case | {"start_time": "2026-05-04T23:45+05:30"}, **QUICK)
    path = result.to_excel(tmp_path / "result.xlsx")
    assert openpyxl.load_workbook(path)["system"]["B3"].value == datetime(2026, 5, 5)
    assert gd.check(result.case, path).schedule.output == result.schedules[0].output


def test_number_formats_hide_noise(tmp_path):
    clean = two_towns.SCHEDULES[1]
    noisy = [clean | {"output": clean["output"] | {"Cell": [-2.86e-8, 0, 0, 0]}}]
    result = two_towns.typed_result(tmp_path, schedules=noisy)
    book = openpyxl.load_workbook(result.to_excel(tmp_path / "result.xlsx"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert "General" not in {cell.number_format for cell in cells if type(cell.value) is float}
    title, first = book["schedule"]["G"][:2]
    assert (title.value, first.value, first.number_format) == ("Cell (MW)", -2.86e-8, "#,##0.00")


def test_an_edited_workbook_is_kept(towns, tmp_path):
    path = tmp_path / "result.xlsx"
    path.write_bytes(b"a planner's notes")
    with pytest.warns(UserWarning, match="kept as result.old.xlsx"):
        towns.to_excel(path)
    assert (tmp_path / "result.old.xlsx").read_bytes() == b"a planner's notes"


def test_the_front_lists_each_gap(towns, tmp_path):
    def listed(result):
        table = result.save(tmp_path, picture=False).with_name("front.csv")
        cheapest = next(csv.DictReader(table.read_text().splitlines()))
        return cheapest["gap"], cheapest["absolute gap ($)"]

    assert listed(towns) == ("", "")
    assert listed(replace(towns, bounds=(gd.Bound((1.0, 0.0), 6169.0),))) == ("0.005", "31.0")


def test_abatement_along_the_hull_does_not_zigzag():
    steps = np.array([12, 30, 10, 26])
    front = np.column_stack([np.r_[0, steps.cumsum()], [4, 3, 2, 1, 0]])
    assert hull_abatement_costs(front).tolist() == [12, 20, 20, 26]
    assert hull_abatement_costs(front[:1]).tolist() == []


def test_risk_says_first_that_there_is_nothing_to_sample(cli, towns, tmp_path):
    towns.save(tmp_path, picture=False)
    code, out, _ = cli("risk", tmp_path, "--out", "risk.csv")
    assert (code, out.split(".")[0], len(out.splitlines())) == (0, "nothing to sample", 2)
    assert two_towns.TIMES[2] in (tmp_path / "risk.csv").read_text()
