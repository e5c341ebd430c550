import signal
import subprocess
import sys

import pytest

from gdmocde_cpp.cli import main
from study.helpers import is_running, wait_for, workers_of

QUICK = ["--generations", "15", "--population", "12"]


def test_it_prints_the_table_and_resumes(tmp_path, capsys):
    command = ["study", "paper-1", "--methods", "paper,mode", *QUICK, "--out", str(tmp_path)]
    command += ["--workers", "1", "--scenario", "base"]
    assert main([*command, "--seeds", "2"]) == 0
    command += ["--scenario", "peak:load=3"]
    assert main([*command, "--seeds", "2"]) == 0
    printed = capsys.readouterr().out
    assert "8 runs: 4 new, 4 reused, 0 failed." in printed
    assert "p against paper" in printed
    assert "## paper-1, peak\n\n2 runs of each method; without a schedule: paper 2" in printed


def test_exit_codes_of_bad_input_and_of_no_schedule(tmp_path, capsys):
    command = ["study", "paper-1", "--seeds", "1", *QUICK, "--out", str(tmp_path)]
    assert main([*command, "--scenario", "load=x", "--scenario", "rain=2"]) == 2
    assert "2 faults in the input" in capsys.readouterr().err
    assert main([*command, "--scenario", "load=3"]) == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "signal_number", "code"),
    [("study", signal.SIGINT, 130), ("study", signal.SIGKILL, -9), ("worker", signal.SIGKILL, 1)],
)
def test_a_signal_leaves_no_traceback_and_no_process(tmp_path, target, signal_number, code):
    command = [sys.executable, "-m", "gdmocde_cpp", "study", "paper-1", "--seeds", "1"]
    command += ["--time-limit", "100", "--out", tmp_path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as study:
        try:
            (worker,) = wait_for(lambda: workers_of(study.pid))
            wait_for(lambda: worker.cpu_times().user > 0.5)
            (study if target == "study" else worker).send_signal(signal_number)
            assert "Traceback" not in study.communicate(timeout=30)[1]
        finally:
            study.kill()
    assert study.returncode == code
    wait_for(lambda: not is_running(worker), 30)
