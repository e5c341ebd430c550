"""Small studies, and ways to watch their processes."""

import dataclasses
import time

import psutil

import gdmocde_cpp as gd

QUICK = {"generations": 15, "population": 12, "points": 8}
# Gas displaces coal from a carbon price of 20, and wood displaces gas from 60.
FUELS = {
    "name": "fuels",
    "load": [80, 120, 100, 100],
    "thermal": [
        {"name": name, "p_min": 0, "p_max": 150, "cost_linear": cost, "emission_linear": emission}
        for name, cost, emission in (("Coal", 10, 1), ("Gas", 20, 0.5), ("Wood", 50, 0))
    ],
}


def findings(study):
    """Everything in a study that must not depend on where or when it ran."""
    runs = [dataclasses.replace(run, seconds=0, path=None, reused=False) for run in study.runs]
    schedules = [gd.load_result(run.path).schedules for run in study.runs]
    return repr(runs), repr([row for row in study.table if row.measure != "seconds"]), schedules


def wait_for(condition, seconds=60):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def workers_of(pid=None):
    """The study's processes among the children of this process, or of another."""
    return [
        child
        for child in psutil.Process(pid).children()
        if is_running(child) and "serve()" in " ".join(child.cmdline())
    ]


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
