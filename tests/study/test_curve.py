"""Studies that roll a case at several carbon prices."""

import csv
import math

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.cli import main
from study.helpers import FUELS

SIZES = {"window": 2, "overlap": 1}


def test_the_curve_is_that_worked_by_hand(tmp_path):
    study = gd.run_study(
        [FUELS], tmp_path, carbon_prices=[30, 0, math.inf], options=SIZES, workers=1
    )
    points = [(run.carbon_price, run.cost, run.emission) for run in study.curve]
    expected = [(0, 4000, 400), (30, 8000, 200), (math.inf, 20_000, 0)]
    assert points == [pytest.approx(point, abs=0.1) for point in expected]
    rows = [line.replace(" ", "").split("|") for line in str(study).splitlines()[-3:]]
    assert [(row[1], row[4]) for row in rows] == [("0", ""), ("30", "20"), ("inf", "60")]
    assert "windows of 2 periods that overlap by 1" in gd.load_result(study.curve[1].path).notes[0]
    least = {row.measure: row.median for row in study.table}
    assert (least["cost"], least["emission"]) == pytest.approx((4000, 0), abs=0.1)
    with (tmp_path / "curve.csv").open(encoding="utf-8-sig") as file:
        assert [row["carbon_price"] for row in csv.DictReader(file)] == ["0.0", "30.0", "inf"]


def test_the_command_adds_a_price_and_a_scenario_without_a_schedule(tmp_path, capsys):
    gd.load(FUELS).save(tmp_path / "case.json")
    command = ["study", str(tmp_path / "case.json"), "--workers", "1", "--out", str(tmp_path)]
    assert main([*command, "--carbon-prices", "0,30", "--window", "2"]) == 0
    scenarios = ["--scenario", "base", "--scenario", "load=9"]
    assert main([*command, "--carbon-prices", "0,30,70", "--window", "2", *scenarios]) == 0
    printed = capsys.readouterr().out
    assert "6 runs: 4 new, 2 reused" in printed
    assert "without a schedule: default 3 infeasible" in printed
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
    assert main([*command, "--seeds", "1", "--points", "2"]) == 0
    assert not list(tmp_path.glob("curve.*"))


def test_bad_prices_and_windows_are_listed_together(tmp_path):
    options = {"window": 2, "overlap": 2, "max_cost": 1}
    with pytest.raises(gd.InputError) as caught:
        gd.run_study([FUELS], tmp_path, carbon_prices=[5, 5, -1, "x"], options=options)
    fields = [fault.field for fault in caught.value.faults]
    assert sorted(fields) == [*["carbon_prices"] * 3, "max_cost", "overlap"]
    with pytest.raises(gd.InputError, match="needs `carbon_prices`"):
        gd.run_study([FUELS], tmp_path, options=SIZES)
