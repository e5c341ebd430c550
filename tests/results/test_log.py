"""The solver's log, in Python and on the command line. Its wording is not fixed."""

import threading

import pytest

import gdmocde_cpp as gd
from results.systems import QUICK, two_units, valley

ENDLESS = {"method": "paper", "generations": 10**9, "threads": 1}
COMMITTED = two_units()
COMMITTED["thermal"][1]["committable"] = True


@pytest.mark.parametrize("case", [valley(), COMMITTED, two_units([120, 340])])
def test_a_log_comes_in_lines_on_this_thread_and_changes_nothing(case, capfd):
    heard, options = [], QUICK | {"threads": 2}
    logged = gd.solve(case, log=lambda line: heard.append((line, threading.get_ident())), **options)
    silent = gd.solve(case, **options)
    assert len(heard) >= 2
    assert all(line.splitlines() == [line] for line, _ in heard)
    assert {thread for _, thread in heard} == {threading.get_ident()}
    for name in ("status", "schedules", "bounds", "evaluations", "options"):
        assert getattr(logged, name) == getattr(silent, name)
    assert "log" not in logged.options
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", [ZeroDivisionError, SystemExit])
def test_an_exception_in_the_log_stops_the_solve_and_propagates(kind):
    heard = []

    def log(line):
        heard.append(line)
        raise kind

    with pytest.raises(kind):
        gd.solve(two_units(), log=log, **ENDLESS)
    assert len(heard) == 1
    assert "gdmocde-solve" not in [thread.name for thread in threading.enumerate()]


def test_ctrl_c_within_the_log_interrupts_as_anywhere_else():
    heard = []

    def log(line):
        heard.append(line)
        if len(heard) == 1:
            raise KeyboardInterrupt

    with pytest.warns(RuntimeWarning, match="interrupted"):
        assert gd.solve(two_units(), log=log, **ENDLESS).stop_reason == "interrupted"
    assert len(heard) >= 2


def test_a_log_that_is_no_function_is_refused():
    with pytest.raises(gd.InputError, match="log: must be a function, not True"):
        gd.solve(two_units(), log=True)


def test_the_command_logs_on_standard_error_only_when_asked(cli):
    command = ["solve", "paper-1", "--generations", 1, "--threads", 1, "--no-picture"]
    code, plain, errors = cli(*command)
    assert (code, errors) == (0, "")
    code, out, errors = cli(*command, "--verbose")
    assert (code, out.splitlines()[2:]) == (0, plain.splitlines()[2:])
    assert len(errors.splitlines()) >= 2
