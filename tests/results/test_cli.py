import csv
import json
import shutil
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import solver
from results import systems

QUICK = ["--generations", 5, "--population", 8, "--threads", 1]


def case_file(content):
    Path("case.json").write_text(json.dumps(content))
    return "case.json"


def test_solve_writes_its_files_and_a_summary(cli):
    code, out, err = cli("solve", "paper-5", "--seed", 3, "--points", 4, "--eta0", 0.5, *QUICK)
    assert (code, err) == (0, "")
    assert "% of optimal" in out
    names = {path.name for path in Path("out").iterdir()}
    assert names == {"result.json", "front.csv", "compromise.csv", "overview.png"}
    result = gd.load_result("out")
    assert [result.options[name] for name in ("seed", "points", "eta0")] == [3, 4, 0.5]
    _, *rows = csv.reader(Path("out/front.csv").read_text().splitlines())
    assert [[float(row[1]), float(row[2])] for row in rows] == result.front.tolist()
    assert cli("check", "paper-5", "out")[0] == 0
    assert cli("check", "paper-5", "out/compromise.csv")[0] == 0


def test_every_option_has_a_flag(cli, solved):
    code, out, _ = cli("solve", "--help")
    assert code == 0
    assert [name for name in solved.options if f"--{name.replace('_', '-')} " not in out] == []


def test_bad_input_is_one_message_and_exit_2(cli):
    code, out, err = cli("solve", "papr-5", "--seed", "x", "--points", 0, "--without", "all")
    assert (code, out, list(Path().iterdir())) == (2, "", [])
    assert all(part in err for part in ("4 faults", "'paper-5'", "seed", "points", "without"))


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["sovle"],
        ["solve", "paper-1", "--out", ""],
        ["solve", "paper-1", "--warm-start", "absent"],
        ["report", "."],
        ["check", "paper-1", "absent.csv"],
        ["roll", "paper-1", "--window", "day"],
        ["convert", "paper-1", "case.txt"],
        ["import", "rts-gmlc", ".", "--date", "x", "--commitment", "c", "--out", "c.json"],
    ],
)
def test_misuse_exits_2(cli, arguments):
    code, out, err = cli(*arguments)
    assert (code, out, bool(err)) == (2, "", True)


@pytest.mark.parametrize("out", ["file", "file/below", "taken", "new/" + "x" * 300])
def test_an_unusable_folder_is_found_before_solving(cli, monkeypatch, out):
    Path("file").touch()
    Path("taken/result.json").mkdir(parents=True)
    monkeypatch.setattr(solver, "run", lambda *_: pytest.fail("it solved first"))
    code, _, err = cli("solve", "paper-1", "--out", out)
    assert (code, out in err) == (2, True)
    assert {path.name for path in Path().iterdir()} == {"file", "taken"}


def test_no_schedule_exits_3_with_the_reason(cli):
    code, out, _ = cli("solve", case_file(systems.two_units([120, 340])), *QUICK)
    assert (code, "period 2" in out, gd.load_result("out").status) == (3, True, "infeasible")
    assert cli("choose", "out")[0] == 3
    code, out, _ = cli("solve", case_file(systems.hopeless()), *QUICK)
    assert (code, "least-violating" in out) == (3, True)
    assert cli("check", "case.json", "out/closest.csv")[0] == 1


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda r: r["schedules"][1]["output"]["Oil"].__setitem__(3, 2), "1: Oil, period 4"),
        (lambda r: r["schedules"][0].update(cost=1), "schedule 0: its cost is"),
        (lambda r: r["schedules"].reverse(), "does not cost more"),
        (lambda r: r["bounds"][0].update(lower_bound=1e9), "above a feasible schedule"),
        (lambda r: r["schedules"].clear(), "no schedule"),
    ],
)
def test_check_finds_what_is_untrue_of_a_result(cli, saved, change, finding):
    content = json.loads((saved / "result.json").read_text())
    content = {name: content[name] for name in ("schedules", "bounds")}
    Path("other.json").write_text(json.dumps(content))
    assert cli("check", saved / "case.json", "other.json")[0] == 0
    change(content)
    Path("other.json").write_text(json.dumps(content))
    code, out, _ = cli("check", saved / "case.json", "other.json")
    assert (code, finding in out) == (1, True)


def test_check_audits_a_typed_table(cli):
    case = case_file(systems.two_units([120, 160]))
    Path("typed.csv").write_text("Hour;Gas;Coal\n1;20;100\n2;60,004;100\n")
    code, out, _ = cli("check", case, "typed.csv")
    assert code == 1
    assert all(part in out for part in ("cost 3,840.08 $", "period 2", "0.004 MW"))
    assert cli("check", case, "typed.csv", "--tolerance", 0.01)[0] == 0


def test_cases_and_convert(cli):
    listed = [line.split()[0] for line in cli("cases")[1].splitlines()[1:-2]]
    assert listed == gd.bundled_names()
    assert cli("convert", "paper-4", "mine.xlsx")[0] == 0
    assert gd.load("mine.xlsx") == gd.load("paper-4")
    assert "the case is valid" in cli("check", "mine.xlsx")[1]


def test_choose_and_risk(cli, solved, saved):
    cost, emission = solved.front[1].tolist()
    for flags in (["--budget", cost], ["--max-emission", emission], ["--schedule", 1]):
        assert cli("choose", saved, *flags, "--prices")[1].startswith("schedule 1:")
    assert cli("choose", saved, "--carbon-price", 0, "--out", "pick.csv")[0] == 0
    assert gd.check(solved.case, "pick.csv").schedule.cost == pytest.approx(solved.front[0, 0])
    assert cli("choose", saved, "--budget", 1)[0] == 3
    assert "abatement cost ($/lb)" in cli("choose", saved)[1]

    code, out, _ = cli("risk", saved, "--schedule", -1, "--seed", 5, "--out", "risk.csv")
    assert (code, "independent" in out) == (0, True)
    rows = csv.DictReader(Path("risk.csv").read_text().splitlines())
    expected = solved.risk(-1, seed=5).shortfall_probability.tolist()
    assert [float(row["P(shortfall)"]) for row in rows] == expected


def test_report_plot_and_export(cli, saved):
    shutil.copytree(saved, "run")
    assert cli("report", "run/result.json")[0] == 0
    assert Path("run/report.html").read_text("utf-8").startswith("<!DOCTYPE html>")
    assert cli("plot", "run", saved, "--label", "A1", "--label", "B2", "--out", "f/x.svg")[0] == 0
    assert "B2" in Path("f/x.svg").read_text("utf-8")
    assert cli("export", "run", "--out", "run.xlsx")[0] == 0
    assert Path("run.xlsx").read_bytes().startswith(b"PK")
    for command in ("report", "export", "plot", "choose", "risk"):
        assert cli(command, "run", "--out", "run/result.json")[0] == 2
    assert Path("run/result.json").read_bytes() == (saved / "result.json").read_bytes()


def test_roll_keeps_a_stopped_run_and_clears_it_later(cli):
    content = systems.two_units([120] * 6 + [400])
    code, out, _ = cli("roll", case_file(content), "--window", 3, "--no-picture", *QUICK)
    assert (code, "6 of 7 periods done" in out) == (3, True)
    assert gd.load_result("out/done").case.periods == 6
    assert gd.load_result("out/failed-window").status == "infeasible"
    content["load"][-1] = 200
    assert cli("roll", case_file(content), "--window", 3, "--no-picture", *QUICK)[0] == 0
    assert cli("check", "case.json", "out")[0] == 0
    assert not [path for path in Path("out").iterdir() if path.is_dir()]


def test_import_says_what_it_leaves_out(cli, reference_dir):
    data = reference_dir / "data" / "rts-gmlc"
    flags = ["--date", "2020-07-06", "--commitment", data / "PLEXOS_DA_solution_commitment.csv"]
    code, out, _ = cli("import", "rts-gmlc", data / "RTS_Data", *flags, "--out", "day.json")
    assert (code, "CSP" in out, len(gd.load("day.json").plant_names)) == (0, True, 153)
