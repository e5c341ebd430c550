import _thread
import inspect
import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import _core
from gdmocde_cpp.text import amount, percent_up
from results.systems import QUICK, two_units, valley

ENDLESS = {"method": "paper", "generations": 10**9, "threads": 1}


def test_every_option_of_the_core_is_a_keyword_with_its_default():
    keywords = inspect.signature(gd.solve).parameters
    defaults = _core.default_options()
    assert set(keywords) - {"case", "warm_start", "progress", "log"} == set(defaults)
    for name in ("method", "seed", "points"):
        assert keywords[name].default == defaults[name]


def test_the_manual_states_the_defaults(project_dir):
    manual = (project_dir / "docs" / "python.md").read_text("utf-8")
    for name, default in _core.default_options().items():
        stated = f'`"{default}"`' if isinstance(default, str) else default
        assert f"| `{name}` | {'' if default in (None, '', []) else f'{stated} |'}" in manual


def test_every_bad_option_is_listed_at_once():
    bad = {"method": "papr", "seed": -1, "threads": True, "points": 0, "population": 2.5}
    bad |= {"generations": 10**30, "time_limit": float("nan"), "crossover_rate": 7}
    bad |= {"without": "lrs", "progress": 3, "warm_start": 4, "simd": 5, "eta0": "0.5"}
    with pytest.raises(gd.InputError) as caught:
        gd.solve(two_units(), **bad)
    assert {fault.field for fault in caught.value.faults} == set(bad)


def test_faults_of_the_case_and_the_options_share_a_message():
    with pytest.raises(gd.InputError) as caught:
        gd.solve(two_units([100, float("nan")]), points=0)
    assert {fault.field for fault in caught.value.faults} == {"load", "points"}


def test_numpy_numbers_are_options_too():
    result = gd.solve(two_units(), seed=np.uint64(2**63), generations=np.int32(2), eta0=np.half(1))
    assert (result.options["seed"], result.options["eta0"]) == (2**63, 1)


def test_tables_are_named_and_balance_the_load(solved):
    schedule = solved.schedules[solved.compromise]
    assert list(schedule.output) == ["Coal", "Gas", "Oil", "Upper", "Lower", "Sun"]
    assert schedule.output["Oil"][3] == 0
    assert schedule.storage["Lower"][-1] == pytest.approx(50, abs=1e-6)
    supply = np.asarray(schedule.output).sum(axis=0)
    assert supply == pytest.approx(solved.case.load + schedule.loss, abs=1e-6)


@pytest.mark.parametrize("protocol", [None, 2, 5])
def test_a_result_is_read_only_even_after_pickling(solved, protocol):
    result = pickle.loads(pickle.dumps(solved, protocol)) if protocol else solved
    assert result == solved
    schedule = result.schedules[0]
    arrays = [result.front, schedule.loss, schedule.output["Gas"], np.asarray(schedule.storage)]
    assert not any(array.flags.writeable for array in [*arrays, result.prices().energy])
    with pytest.raises(AttributeError):
        result.status = "infeasible"
    with pytest.raises(TypeError):
        result.options["seed"] = 2


def test_results_differ_when_their_schedules_do(solved):
    assert solved.schedules[0] != solved.schedules[1]
    assert solved != gd.solve(valley(), method="mode", **QUICK)


def test_progress_can_stop_the_run():
    seen = []

    def progress(state):
        seen.append(state.generation)
        return np.bool_(state.generation < 3)

    result = gd.solve(two_units(), progress=progress, **ENDLESS)
    assert (result.stop_reason, seen[-1], result.status) == ("cancelled", 3, "feasible")


def test_an_error_in_progress_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        gd.solve(two_units(), progress=lambda _: 1 / 0, **ENDLESS)


def test_ctrl_c_keeps_the_front_and_leaves_no_thread_or_handler():
    def press(state):
        if state.generation == 5:
            _thread.interrupt_main()

    with pytest.warns(RuntimeWarning, match="interrupted"):
        result = gd.solve(two_units(), progress=press, **ENDLESS)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert result.stop_reason == "interrupted"
    assert gd.check(result.case, result.schedules[0]).feasible
    assert "gdmocde-solve" not in [thread.name for thread in threading.enumerate()]


def test_ctrl_c_while_the_worker_is_being_started_keeps_the_front(monkeypatch):
    searching, start = threading.Event(), threading.Thread.start

    def slow_start(thread):
        start(thread)
        searching.wait(30)
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", slow_start)
    with pytest.warns(RuntimeWarning, match="interrupted"):
        result = gd.solve(two_units(), progress=lambda _: searching.set(), **ENDLESS)
    assert (result.stop_reason, result.status) == ("interrupted", "feasible")


def test_importing_and_solving_load_no_heavy_library():
    code = (
        "import sys, gdmocde_cpp.cli.commands, gdmocde_cpp as gd;"
        "gd.solve('valve-13', generations=1);"
        "print({'scipy', 'matplotlib', 'pandas', 'openpyxl', 'tqdm', 'dask'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("set()\n", "")


def test_the_summary_states_the_proven_gap(solved):
    (bound,) = (b.lower_bound for b in solved.bounds if b.weights == (1, 0))
    assert solved.gap == pytest.approx(max(solved.front[0, 0] / bound - 1, 0), abs=1e-12)
    assert f"cost within {percent_up(solved.gap)} of optimal" in str(solved)


def test_a_gap_is_never_rounded_down():
    shares = [0.0025, 0.002501, 0.0999, 0, 1.234]
    assert list(map(percent_up, shares)) == ["0.25%", "0.26%", "10%", "0.0001%", "124%"]
    values = [2462982.4, 0.1942034, -0.0, 100, 3e-7]
    assert list(map(amount, values)) == ["2,462,982", "0.194203", "0", "100", "3e-07"]


def test_an_infeasible_case_gives_its_reasons(infeasible):
    reason = infeasible.reasons[0]
    assert (infeasible.status, infeasible.front.shape) == ("infeasible", (0, 2))
    assert (reason.period, reason.shortfall) == (2, pytest.approx(40))
    assert reason.message in str(infeasible)
    for ask in (lambda: infeasible.compromise, infeasible.cheapest, infeasible.prices):
        with pytest.raises(gd.NoScheduleError, match="period 2"):
            ask()


def test_the_least_violating_schedule_is_kept_off_the_front(unsolved):
    assert (unsolved.status, unsolved.schedules) == ("no_solution_found", ())
    assert {violation.period for violation in unsolved.closest.violations} == {2}
    assert str(unsolved.closest.violations[0]) in str(unsolved)


def test_a_warm_start_matches_plants_by_name(solved, saved):
    content = valley()
    content["thermal"].reverse()
    content["hydro"].reverse()
    start = {"method": "mode", "generations": 0, "population": 12}
    assert gd.solve(content, **start).front[0, 0] > solved.front[0, 0] * (1 + 1e-4)
    for source in (solved, saved, str(saved / "result.json"), solved.schedules[0]):
        warm = gd.solve(content, warm_start=source, **start)
        assert warm.front[0, 0] <= solved.front[0, 0] * (1 + 1e-7)


def test_a_warm_start_is_repaired_after_the_load_changes(solved):
    content = valley()
    content["load"] = [1.02 * load for load in content["load"]]
    result = gd.solve(content, warm_start=solved, **QUICK)
    assert not gd.check(content, solved.schedules[0]).feasible
    assert gd.check(content, result.schedules[0]).feasible


def test_a_warm_start_that_does_not_fit_says_why(solved, infeasible):
    with pytest.raises(gd.InputError, match="has 6 periods, but the case has 8"):
        gd.solve(valley(8), warm_start=solved)
    content = valley()
    content["thermal"][2]["name"] = "Diesel"
    with pytest.raises(gd.InputError, match=r"Diesel.*is missing\n.*Oil.*no such plant"):
        gd.solve(content, warm_start=solved)
    with pytest.raises(gd.InputError, match="no schedule to start from"):
        gd.solve(two_units(), warm_start=infeasible)
