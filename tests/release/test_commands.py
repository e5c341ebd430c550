"""Scripts that use the first release's commands, flags and exit codes. They may not change."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.cli import main

DATA = Path(__file__).parent / "data"
FLAGS = json.loads((DATA / "flags.json").read_text())
QUICK = "--generations 3 --population 8 --points 4 --threads 1"
UNITS = """\
GEN UID,Unit Type,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,\
HR_avg_0,HR_incr_1,VOM,Emissions CO2 Lbs/MMBTU
CT,CT,100,40,2,3,0.4,1,10000,8000,1.5,120
Battery,STORAGE,50,0,50,0,0,0,0,0,0,0
"""


@pytest.fixture
def gdmocde(tmp_path, monkeypatch):
    """Runs a command line in a copy of the release's files, and returns its exit code."""
    monkeypatch.chdir(shutil.copytree(DATA, tmp_path / "data"))
    monkeypatch.setenv("GDMOCDE_DEBUG", "1")
    return lambda line: main(shlex.split(line))


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_its_flags(command, gdmocde, capsys):
    assert gdmocde(f"{command} {'rts-gmlc' * (command == 'import')} --help") == 0
    words = capsys.readouterr().out.replace(",", " ").split()
    assert [flag for flag in FLAGS[command] if flag not in words] == []


@pytest.mark.parametrize(
    ("line", "code", "written"),
    [
        ("--version", 0, ""),
        ("cases", 0, ""),
        (f"solve tables --encoding utf-8 --warm-start feasible {QUICK}", 0, "out/overview.png"),
        (f"solve pair.json --method paper --eta0 0.7 --seed 1 {QUICK} --out r", 0, "r/front.csv"),
        ("solve pair.json --without lrs --time-limit 0.05 --out r", 0, "r/compromise.csv"),
        ("solve nowhere.json", 2, ""),
        ("solve pair.json --points 0", 2, ""),
        ("solve pair.json --no-such-flag", 2, ""),
        ("check case.xlsx", 0, ""),
        ("check case.json feasible", 0, ""),
        ("check case.json feasible/compromise.csv --tolerance 0.01 --all", 0, ""),
        ("convert case.xlsx again.json", 0, "again.json"),
        ("convert case.json again", 0, "again/thermal.csv"),
        ("choose feasible", 0, ""),
        ("choose feasible --schedule -1 --prices --out plan.csv", 0, "plan.csv"),
        ("choose feasible/result.json --budget 1e6", 0, ""),
        ("choose feasible --max-emission 1e6", 0, ""),
        ("choose feasible --max-emission 1", 3, ""),
        ("choose infeasible", 3, ""),
        ("risk feasible --carbon-price 25 --samples 200 --seed 1 --out risk.csv", 0, "risk.csv"),
        ("report feasible", 0, "feasible/report.html"),
        ("report unsolved --out page.html", 0, "page.html"),
        ("plot feasible --kind storage --schedule 0 --out storage.svg", 0, "storage.svg"),
        ("plot feasible feasible --label new --label old --out fronts.svg", 0, "fronts.svg"),
        ("export feasible --schedule 0 --out book.xlsx", 0, "book.xlsx"),
        (f"roll pair.json --window 1 --overlap 0 --carbon-price inf {QUICK}", 0, "out/result.json"),
        (
            f"study pair.json --methods default,mode --seeds 1 --scenario high:load=1.05 {QUICK} "
            "--workers 1",
            0,
            "out/summary.md",
        ),
    ],
)
def test_a_command_ends_with_its_code_and_its_file(line, code, written, gdmocde):
    assert gdmocde(line) == code
    assert not written or Path(written).is_file()


def test_no_schedule_is_code_3_and_a_violation_code_1(gdmocde):
    for name in ("infeasible", "unsolved"):
        gd.load_result(name).case.save(f"{name}.json")
        assert gdmocde(f"solve {name}.json {QUICK} --out new-{name}") == 3
        assert gd.load_result(f"new-{name}").schedules == ()
    assert gdmocde("check unsolved.json unsolved/closest.csv") == 1
    assert gdmocde("roll infeasible.json --window 1 --overlap 0 --threads 1") == 3


def test_the_rts_gmlc_import(gdmocde):
    Path("rts/SourceData").mkdir(parents=True)
    Path("rts/SourceData/gen.csv").write_text(UNITS)
    kinds = {"Load": "regional_Load", "Hydro": "hydro", "PV": "pv", "RTPV": "rtpv", "WIND": "wind"}
    for folder, name in kinds.items():
        path = Path("rts/timeseries_data_files", folder, f"DAY_AHEAD_{name}.csv")
        path.parent.mkdir(parents=True)
        rows = [f"2020,3,1,{hour},{60 if folder == 'Load' else 1}" for hour in range(1, 25)]
        path.write_text("\n".join([f"Year,Month,Day,Period,{name}_1", *rows]))
    rows = [f"2020-03-01 {hour:02}:00:00,{int(hour > 0)}" for hour in range(24)]
    Path("on.csv").write_text("\n".join(["time,CT", *rows]))
    line = "import rts-gmlc rts --date 2020-03-01 --days 1 --commitment on.csv --out day.json"
    assert gdmocde(line) == 0
    case, left_out = gd.import_rts_gmlc("rts", "2020-03-01", 1, "on.csv")
    assert case == gd.load("day.json")
    assert case.load.tolist() == [60] * 24
    assert case.thermal[0].online[:2] == (0, 1)
    assert case.thermal[0].cost_points == ((40, 1260), (100, 2790))
    assert any("Battery" in item for item in left_out)


def test_the_package_is_a_program():
    command = [sys.executable, "-m", "gdmocde_cpp", "check", os.fspath(DATA / "nowhere.json")]
    assert subprocess.run(command, capture_output=True, timeout=300).returncode == 2
