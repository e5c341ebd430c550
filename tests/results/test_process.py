"""The command as a real process: signals, terminals, pipes and disks that fill."""

import contextlib
import os
import re
import shutil
import signal
import struct
import subprocess
import sys

import pytest

import gdmocde_cpp as gd

fcntl = pytest.importorskip("fcntl")
termios = pytest.importorskip("termios")
resource = pytest.importorskip("resource")

COMMAND = [sys.executable, "-m", "gdmocde_cpp"]
ENDLESS = ["solve", "paper-1", "--method", "paper", "--time-limit", "60", "--threads", "1"]
ENDLESS += ["--generations", "100000000"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def open_terminal():
    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    return screen, terminal


def signalled(folder, number):
    """Solve on a terminal, and send a signal once the progress bar shows a front."""
    screen, terminal = open_terminal()
    with subprocess.Popen(
        [*COMMAND, *ENDLESS, "--out", folder],
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
    ) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"%\|.*least cost", shown):
            shown += os.read(screen, 4096)
        process.send_signal(number)
        output = process.communicate(timeout=30)[0]
    os.close(screen)
    return process.returncode, output


def test_ctrl_c_saves_the_front_and_exits_130(tmp_path):
    code, output = signalled(tmp_path, signal.SIGINT)
    result = gd.load_result(tmp_path)
    assert (code, result.stop_reason, "interrupted" in output) == (130, "interrupted", True)
    assert gd.check("paper-1", result.schedules[0]).feasible


def test_on_a_terminal_the_log_replaces_the_bar(tmp_path):
    screen, terminal = open_terminal()
    command = [*COMMAND, "solve", "paper-1", "--generations", "1", "--no-picture", "--verbose"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal, cwd=tmp_path) as run:
        os.close(terminal)
        shown = b""
        with contextlib.suppress(OSError):  # How Linux says that the other end has closed.
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert run.returncode == 0
    assert shown.count(b"\r") == shown.count(b"\r\n") >= 2


def test_a_killed_run_leaves_earlier_results(saved, tmp_path):
    folder = shutil.copytree(saved, tmp_path / "out")
    assert signalled(folder, signal.SIGKILL)[0] == -signal.SIGKILL
    assert contents(folder) == contents(saved)


def test_a_write_that_fails_midway_leaves_earlier_results(saved, tmp_path):
    folder = shutil.copytree(saved, tmp_path / "out")
    done = subprocess.run(
        [*COMMAND, "solve", "paper-1", "--generations", "1", "--out", folder],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
    )
    assert done.returncode == 2
    assert done.stderr.endswith(f"error: {folder / 'result.json'}: File too large\n")
    assert "Traceback" not in done.stderr
    assert contents(folder) == contents(saved)


@pytest.mark.parametrize("arguments", [["check", "valve-13"], ["--help"]])
def test_a_closed_pipe_is_no_error(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_narrow_encoding_prints_any_name(tmp_path, solved):
    gd.convert(solved.case.to_dict() | {"name": "三峡"}, tmp_path / "case.json")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    command = [*COMMAND, "check", tmp_path / "case.json"]
    done = subprocess.run(command, capture_output=True, env=environment)
    assert (done.returncode, done.stdout[:12]) == (0, rb"\u4e09\u5ce1")


def test_ctrl_c_during_the_imports_exits_130():
    script = """
import os, signal, sys
def press(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        os.kill(os.getpid(), signal.SIGINT)
sys.addaudithook(press)
from gdmocde_cpp.cli import main
sys.exit(main(["cases"]))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "interrupted\n")
