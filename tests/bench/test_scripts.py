"""The benchmark scripts run, and their peers are sound. Nothing here judges speed."""

import importlib
import subprocess
import sys

import numpy as np
import pytest

import gdmocde_cpp as gd


@pytest.fixture
def bench(project_dir, monkeypatch):
    """A function that imports a module of bench/."""
    pytest.importorskip("casadi")
    pytest.importorskip("pymoo")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    monkeypatch.syspath_prepend(project_dir / "bench")
    return importlib.import_module


def assert_sound(name, schedules):
    for schedule in schedules:
        audit = gd.check(name, schedule)
        assert audit.violations == ()
        true = audit.schedule.cost, audit.schedule.emission
        assert (schedule["cost"], schedule["emission"]) == pytest.approx(true, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "cost", "emission"), [("paper-1", 2_464_344, 291_816), ("paper-4", 40_749, 16_081)]
)
def test_ipopt_reaches_the_ends_known_for_its_recipe(bench, name, cost, emission):
    schedules = bench("peer_ipopt").run_ipopt(gd.load(name).to_dict(), 3).schedules
    assert_sound(name, schedules)
    assert schedules[0]["cost"] <= cost * 1.001
    assert schedules[1]["emission"] == pytest.approx(emission, abs=1)


def test_pymoo_returns_feasible_schedules(bench):
    run = bench("peer_pymoo").run_pymoo(gd.load("paper-5").to_dict(), 40, 30, seed=0)
    assert run.schedules
    assert run.evaluations == 40 * 30
    assert_sound("paper-5", run.schedules)


def test_scores_are_the_same_without_the_checker(bench, reference_checker, monkeypatch):
    runs = bench("runs")
    front = np.array([[2_470_000.0, 320_000], [2_500_000, 300_000], [2_580_000, 292_000]])
    reference = runs.reference_for("paper-1", [])
    monkeypatch.setattr(runs, "CHECKER", None)
    expected = reference_checker.score(front, reference)
    del expected["paper_points_not_dominated"]
    assert runs.score(front, reference) == pytest.approx(expected, abs=1e-5)


@pytest.mark.usefixtures("bench")
@pytest.mark.parametrize(
    ("command", "last_words"),
    [
        ("compare.py --cases paper-3 --seeds 1 --generations 20 --without lrs", "against time"),
        ("paper_tables.py --cases paper-1 --seeds 1 --generations 20", "least emission above"),
        ("robustness.py --cases 3", "slowest"),
    ],
)
def test_a_script_runs_to_its_end(project_dir, tmp_path, command, last_words):
    script, *arguments = command.split()
    command = [sys.executable, project_dir / "bench" / script, *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert last_words in done.stdout, done.stderr
