"""Studies on a real Dask scheduler and workers, all on the loopback address."""

import json
import socket
import subprocess
import sys

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.study import Scenario, run_study
from study.helpers import QUICK, findings, wait_for

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
DESIGN = {
    "scenarios": [Scenario("base"), Scenario("low", load=0.98)],
    "methods": ["paper", "mode"],
    "seeds": 4,
    "options": QUICK | {"generations": 1500},
}


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, its process, and two workers' processes by name."""
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        with (tmp_path / f"dask-{len(processes)}.log").open("w") as log:
            processes.append(subprocess.Popen(command, cwd=tmp_path, stdout=log, stderr=log))
        return processes[-1]

    try:
        file = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        alone = ["--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
        workers = {name: start("worker", address, "--name", name, *alone) for name in "ab"}
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, scheduler, workers
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_results_equal_the_local_ones_though_a_worker_is_killed_midway(cluster, tmp_path):
    address, _, workers = cluster
    lost = []

    def kill_a_busy_worker(done, total):
        if done == 2:
            names = {at: w["name"] for at, w in client.scheduler_info()["workers"].items()}
            lost.extend([names[at] for at, tasks in client.processing().items() if tasks][:1])
            workers[lost[0]].kill()

    with distributed.Client(address, set_as_default=False) as client:
        remote = run_study(
            ["paper-1"],
            tmp_path / "remote",
            scheduler=address,
            progress=kill_a_busy_worker,
            **DESIGN,
        )
        assert len(lost) == len(client.nthreads()) == 1
    assert not remote.failed
    assert findings(remote) == findings(run_study(["paper-1"], tmp_path / "local", **DESIGN))


def test_a_lost_scheduler_keeps_the_finished_runs(cluster, tmp_path):
    address, scheduler, _ = cluster

    def kill_the_scheduler(done, total):
        if done == 2:
            scheduler.kill()

    out = tmp_path / "out"
    broken = run_study(["paper-1"], out, scheduler=address, progress=kill_the_scheduler, **DESIGN)
    assert {run.error for run in broken.failed} == {"the connection to the scheduler was lost"}
    resumed = run_study(["paper-1"], out, **DESIGN)
    assert not resumed.failed
    assert sum(run.reused for run in resumed.runs) == 16 - len(broken.failed) >= 2


def test_an_address_without_a_scheduler_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("gdmocde_cpp.study.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(gd.InputError, match="no Dask scheduler answers"):
            run_study(["paper-1"], tmp_path, scheduler=address)


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(gd.InputError, match="needs the extra `dask`"):
        run_study(["paper-1"], tmp_path, scheduler="tcp://127.0.0.1:1")
