"""Schedules typed as tables."""

import csv
import json

import numpy as np
import openpyxl
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.io.schedule_table import read_schedule

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")

DAM = {"discharge_min": 0, "discharge_max": 9, "storage_min": 0, "storage_max": 99}
CASE = {
    "load": [110.125, 212.375],
    "thermal": [{"name": "G1", "p_min": 0, "p_max": 300, "cost_linear": 2}],
    "hydro": [{"name": "H1", **DAM, "storage_initial": 50, "power_q": 2}],
}
READ = {"output": [[100.125, 200.375], []], "discharge": [[5, 6]], "spill": [[0, 0]]}


def read(text, tmp_path):
    (tmp_path / "typed.csv").write_text(text, "utf-8")
    tables = read_schedule(tmp_path / "typed.csv", gd.load(CASE).to_dict())
    return {name: [row.tolist() for row in rows] for name, rows in tables.items()}


@pytest.mark.parametrize(
    "text",
    [
        "G1,H1 discharge\n100.125,5\n200.375,6\n",
        "Table 3\nHour,P G1 (MW),Q H1,Loss,Load,Total\n"
        "1,100.125,5,0,110.125,110\n2,200.375,6,0,212.375,212\nTotal,300.5,11,,,\n",
        "t\tg1\tQH1\tV H1\tFuel cost ($)\n1\t100.125\t5\t45\t1\n2\t200.375\t6\t39\t1\n",
        "Hour;G1;Q_H1\n1;100,125;5\n2;200,375;6\n",
        "G1,H1,H1 discharge\n100.125,,5\n200.375,,6\n",
        "Hour,1,2\nG1,100.125,200.375\nH1 discharge,5,6\nLoss,0,0\n",
        "Table 3\nUnit,1,2,Total\nG1,100.125,200.375,300.5\nQ H1,5,6,11\n",
        ",00:00,01:00\nG1,100.125,200.375\nQ H1,5,6\n",
        "G1,100.125,200.375\nQ H1,5,6\n",
    ],
    ids=range(9),
)
def test_layouts(text, tmp_path):
    assert read(text, tmp_path) == READ


def test_one_period_as_a_list_of_units(tmp_path):
    case = gd.load("valve-13")
    lines = [f"{name},{60 + index}" for index, name in enumerate(case.plant_names)]
    for header in ("Unit,Output (MW)\n", "Unit,Proposed\n", ""):
        (tmp_path / "typed.csv").write_text(header + "\n".join([*lines, "Total,858"]))
        output = read_schedule(tmp_path / "typed.csv", case.to_dict())["output"]
        assert np.ravel(output).tolist() == list(range(60, 73))


def test_guesses_and_disagreements_are_said(tmp_path):
    with pytest.warns(gd.CaseWarning, match="Ps1 as G1, Q1 as H1"):
        assert read("Ps1,Q1\n100.125,5\n200.375,6\n", tmp_path) == READ
    with pytest.warns(gd.CaseWarning, match="row 3, column C: the load is 250 MW here"):
        assert read("G1,Q H1,Demand\n100.125,5,110.1\n200.375,6,250\n", tmp_path) == READ


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("G1,H1\n1,5\n2,6\n", "H1, discharge: is missing; add it with the title 'H1 discharge'"),
        ("G1,Q H1\n1,5\n", "has 1 periods, but the case has 2"),
        ("G1,Q H1\n1,5\n,6\n", "row 3, column A: G1, output, period 2: is blank"),
        ("t,1,2\nG1,1,2\nQ H1,5,x\n", "row 3, column C: H1, discharge, period 2: must be a number"),
        ("G1 (kW),Q H1\n1,5\n2,6\n", "the unit is 'kW'"),
        ("G1,G1,Q H1\n1,1,5\n2,2,6\n", "G1, output: is given twice"),
        ("G1,G7,Q H1\n1,1,5\n2,2,6\n", "unknown column 'G7'"),
        ("hour,G1,Q H1\n1,1,5\n1,2,6\n", "1 is repeated"),
        ("a,b\n1,2\n", "has no row or column of plant names, such as G1, H1"),
    ],
    ids=range(9),
)
def test_faults(text, message, tmp_path):
    with pytest.raises(gd.InputError) as caught:
        read(text, tmp_path)
    assert len(caught.value.faults) == 1
    assert message in str(caught.value)


def test_a_sheet_for_each_quantity(tmp_path):
    book = openpyxl.Workbook()
    for name, cells in (("Output", ["G1", 100.125, 200.375]), ("Discharge", ["H1", 5, 6])):
        sheet = book.create_sheet(name)
        for cell in cells:
            sheet.append([cell])
    book.save(tmp_path / "typed.xlsx")
    audit = gd.check(CASE, tmp_path / "typed.xlsx")
    assert audit.feasible and audit.schedule.cost == 601


def test_a_saved_compromise_reads_back(tmp_path):
    result = gd.solve("hybrid-day", method="paper", generations=5, threads=1)
    result.save(tmp_path, picture=False)
    audit = gd.check("hybrid-day", tmp_path / "compromise.csv")
    assert audit.feasible
    assert audit.schedule.cost == pytest.approx(result.front[result.compromise, 0], rel=1e-12)


def test_the_papers_table_12(reference_dir, tmp_path):
    printed = json.loads((reference_dir / "paper" / "paper-4.json").read_text())["compromise"]
    columns = printed["output"] | {f"Q {name}": q for name, q in printed["discharge"].items()}
    with (tmp_path / "typed.csv").open("w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    audit = gd.check("paper-4", tmp_path / "typed.csv", tolerance=0.05)
    assert (round(audit.schedule.cost), round(audit.schedule.emission)) == (43225, 17422)
    assert audit.feasible and not gd.check("paper-4", tmp_path / "typed.csv").feasible
