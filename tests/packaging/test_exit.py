"""The native module at the interpreter's exit."""

import subprocess
import sys

import pytest

EXIT_WHILE_SOLVING = """
import threading, time
import gdmocde_cpp as gd
under_way = threading.Event()
def callback(news):
    under_way.set()
    {pause}
def work():
    gd.solve("valve-13", method="paper", generations=10**8, threads=2, {option}=callback)
class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)  # The solver asks for the lock while the interpreter is shutting down.
lingering = SlowToGo()
threading.Thread(target=work, daemon=True).start()
assert under_way.wait(60)
"""


@pytest.mark.parametrize("option", ["progress", "log"])
@pytest.mark.parametrize("pause", ["pass", "time.sleep(0.05)"])
def test_python_exits_cleanly_while_a_daemon_thread_solves(pause, option):
    program = EXIT_WHILE_SOLVING.format(pause=pause, option=option)
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")
