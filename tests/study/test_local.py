import csv
import shutil
import threading

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.study import Scenario, run_study
from gdmocde_cpp.study.plan import plan
from gdmocde_cpp.study.worker import execute
from study.helpers import QUICK, findings, wait_for, workers_of

DESIGN = {
    "scenarios": [Scenario("base"), Scenario("dry", inflow=0.95)],
    "methods": ["paper", "mode"],
    "seeds": 2,
    "options": QUICK,
    "workers": 1,
}
CASES = ["paper-1", "paper-4"]


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    out = tmp_path_factory.mktemp("study")
    return out, run_study(CASES, out, **DESIGN)


@pytest.fixture
def out(first, tmp_path):
    return shutil.copytree(first[0], tmp_path / "copy")


def new_runs(study):
    return [(run.case, run.scenario, run.method, run.seed) for run in study.runs if not run.reused]


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_run_is_the_solve_that_it_names(first):
    study = first[1]
    assert len(study.runs) == 12
    assert study.notes == ("The scenario 'dry' is not run on paper-1, which has no reservoir",)
    dry = DESIGN["scenarios"][1].apply(gd.load("paper-4"))
    direct, run = gd.solve(dry, method="mode", seed=1, **QUICK), study.runs[-1]
    assert gd.load_result(run.path).schedules == direct.schedules
    assert (run.cost, run.emission) == (direct.front[0, 0], direct.front[-1, 1])


def test_the_files_hold_the_tables(first):
    folder, study = first
    runs, summary = read_csv(folder / "runs.csv"), read_csv(folder / "summary.csv")
    assert [(float(row["cost"]), folder / row["path"]) for row in runs] == [
        (run.cost, run.path) for run in study.runs
    ]
    assert [float(row["median"]) for row in summary] == [row.median for row in study.table]
    assert (folder / "summary.md").read_text("utf-8") == f"{study}\n"


def test_a_rerun_does_only_what_is_missing_or_damaged(first, out):
    assert new_runs(run_study(CASES, out, **DESIGN)) == []
    (out / "runs" / first[1].runs[0].path.name).unlink()
    (out / "runs" / first[1].runs[-1].path.name).write_text('{"format": "gdm')
    again = run_study(CASES, out, **DESIGN)
    assert new_runs(again) == [("paper-1", "base", "paper", 0), ("paper-4", "dry", "mode", 1)]
    assert findings(again) == findings(first[1])


def test_an_older_releases_runs_are_done_again_and_kept(project_dir, tmp_path):
    saved = project_dir / "tests" / "release" / "data"
    shutil.copytree(saved / "study" / "runs", tmp_path / "runs")
    options = {"generations": 5, "population": 8, "points": 4}
    design = {"methods": ["default", "mode"], "seeds": 1, "options": options}
    study = run_study([saved / "pair.json"], tmp_path, **design)
    assert [run.reused for run in study.runs] == [False, False]
    assert {gd.load_result(run.path).version for run in study.runs} == {gd.__version__}
    assert len(list((tmp_path / "runs").iterdir())) == 4
    for old in (saved / "study" / "runs").iterdir():
        assert (tmp_path / "runs" / old.name).read_bytes() == old.read_bytes()
        assert gd.load_result(old).version == "0.1.0"


def test_a_rerun_does_only_what_changed(out):
    edited = gd.load("paper-1").to_dict()
    edited["load"][0] += 1
    methods = {"renamed": {"method": "paper"}, "mode": {"method": "mode", "crossover_rate": 0.5}}
    study = run_study([edited, "paper-4"], out, methods=methods, seeds=[1], options=QUICK)
    assert new_runs(study) == [
        ("paper-1", "base", "renamed", 1),
        ("paper-1", "base", "mode", 1),
        ("paper-4", "base", "mode", 1),
    ]
    assert len(list((out / "runs").iterdir())) == 12 + 3


def test_runs_are_saved_as_they_finish_and_survive_an_interruption(tmp_path):
    saved = []

    def watch(done, total):
        saved.append((done, total, len(list((tmp_path / "runs").iterdir()))))
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_study(["paper-1"], tmp_path, methods=["mode"], seeds=5, options=QUICK, progress=watch)
    assert saved == [(0, 5, 0), (1, 5, 1), (2, 5, 2)]
    assert workers_of() == []


def test_a_process_that_dies_fails_only_its_own_run(tmp_path):
    methods = {"endless": {"method": "mode", "generations": 10**6}, "quick": QUICK}
    killer = threading.Thread(target=lambda: wait_for(workers_of)[0].kill())
    killer.start()
    study = run_study(["paper-1"], tmp_path, methods=methods, seeds=1, workers=1)
    killer.join()
    assert [run.status for run in study.runs] == ["failed", "feasible"]
    assert read_csv(tmp_path / "runs.csv")[0]["error"] == "its process was killed by signal 9"


def test_a_worker_reports_an_exception(monkeypatch):
    def exhaust(case, options, should_stop):
        raise MemoryError("none\nleft")

    (task,), _ = plan(["paper-1"], [Scenario("base")], ["mode"], 1, QUICK)
    monkeypatch.setattr("gdmocde_cpp.study.worker.run", exhaust)
    assert execute(task.system, task.options) == "MemoryError: none left"


def test_users_text_stays_text_and_inside_the_folder(tmp_path):
    case = gd.load("valve-13").to_dict() | {"name": "=1+1|<b>"}
    scenarios = [Scenario("../../up")]
    study = run_study([case], tmp_path, scenarios=scenarios, seeds=1, options=QUICK)
    assert study.runs[0].path.parent == tmp_path / "runs"
    assert read_csv(tmp_path / "summary.csv")[0]["case"] == "'=1+1|<b>"
    assert str(study).startswith(r"## =1+1\|\<b>, ../../up")


def test_cases_of_one_name_are_told_apart(tmp_path):
    gd.convert("paper-1", tmp_path / "mine.json")
    tasks, _ = plan(["paper-1", tmp_path / "mine.json"], [Scenario("base")], ["mode"], 1, {})
    assert [task.case for task in tasks] == ["paper-1", str(tmp_path / "mine.json")]


def test_every_fault_is_listed_before_anything_runs(tmp_path):
    with pytest.raises(gd.InputError) as caught:
        run_study(
            ["paper-1", "paper-9"],
            tmp_path / "out",
            scenarios=[Scenario("base"), Scenario("base"), Scenario("dry", inflow=0.5)],
            methods=["paper", "best"],
            seeds=0,
            options={"generatoins": 5, "seed": 1, "points": 0},
        )
    assert len(caught.value.faults) == 8, caught.value
    for part in ("paper-9", "more than once", "no reservoir", "'best'", "'generations'", "points"):
        assert part in str(caught.value)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "keywords",
    [
        {"methods": "paper"},
        {"methods": {}},
        {"methods": {"a": "paper"}},
        {"scenarios": ["dry"]},
        {"seeds": [1, 1]},
        {"seeds": range(10**30)},
        {"seeds": 60_000, "methods": ["paper", "mode"]},
        {"workers": 0},
        {"workers": 2, "scheduler": "tcp://127.0.0.1:1"},
        {"scheduler": ""},
    ],
)
def test_bad_arguments_are_refused(tmp_path, keywords):
    with pytest.raises(gd.InputError):
        run_study(["paper-1"], tmp_path, **keywords)
