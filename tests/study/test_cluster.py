"""Studies on a real Dask scheduler and workers, all on the loopback address."""

import _thread
import json
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import _core
from gdmocde_cpp.study import Scenario, run_study
from study.helpers import FUELS, QUICK, findings, wait_for

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
DESIGN = {
    "scenarios": [Scenario("base"), Scenario("low", load=0.98)],
    "methods": ["paper", "mode"],
    "seeds": 4,
    "options": QUICK,
}


class Cluster:
    """A scheduler that cannot import gdmocde, and the workers that a test adds."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments, package=None):
        """Start a part of Dask. `package` is a folder to import gdmocde from."""
        # An editable install has a finder of its own, which would come before the path.
        first = f"import sys; sys.path.insert(0, {str(package)!r}); " + (
            "sys.meta_path[:] = [f for f in sys.meta_path if 'gdmocde' not in f.__module__]; "
        )
        program = f"{first if package else ''}from dask.__main__ import main; main()"
        command = [sys.executable, "-c", program, *arguments, *LOOPBACK]
        with (self.folder / f"dask-{len(self.processes)}.log").open("w") as log:
            process = subprocess.Popen(command, cwd=self.folder, stdout=log, stderr=log)
        self.processes.append(process)
        return process

    def stub(self, name, code):
        (self.folder / name / "gdmocde_cpp").mkdir(parents=True)
        (self.folder / name / "gdmocde_cpp" / "__init__.py").write_text(code)
        return self.folder / name

    def open(self):
        file = self.folder / "scheduler.json"
        bare = self.stub("bare", "raise ImportError('not installed')")
        self.scheduler = self.start("scheduler", "--port=0", "--scheduler-file", file, package=bare)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def add_workers(self, **packages):
        alone = ["--no-nanny", "--nthreads", "1", "--local-directory", self.folder]
        expected = len(self.client.nthreads()) + len(packages)
        workers = {
            name: self.start("worker", self.address, "--name", name, *alone, package=package)
            for name, package in packages.items()
        }
        self.client.wait_for_workers(expected, timeout=120)
        return workers


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    try:
        cluster.open()
        with cluster.client:
            yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_runs_survive_the_loss_of_a_worker_and_of_the_scheduler(cluster, tmp_path):
    workers = cluster.add_workers(a=None, b=None)
    held = []

    def sabotage(done, total):
        if done == 2:
            workers["a"].kill()
        if done < 12:
            keys = cluster.client.run_on_scheduler(lambda dask_scheduler: [*dask_scheduler.tasks])
            held.append(len(keys))
        if done == 12:
            cluster.scheduler.kill()

    out = tmp_path / "remote"
    broken = run_study(["paper-1"], out, scheduler=cluster.address, progress=sabotage, **DESIGN)
    assert {run.error for run in broken.failed} == {"the connection to the scheduler was lost"}
    assert 0 < max(held) <= 6  # Two cases, two runs, and what is being released.
    resumed = run_study(["paper-1"], out, **DESIGN)
    assert sum(run.reused for run in resumed.runs) == 16 - len(broken.failed) >= 12
    assert findings(resumed) == findings(run_study(["paper-1"], tmp_path / "local", **DESIGN))


@pytest.mark.slow
def test_only_workers_of_this_build_are_used_and_ctrl_c_stops_them(cluster, tmp_path):
    edited = shutil.copytree(Path(gd.__file__).parent, tmp_path / "edited" / "gdmocde_cpp")
    shutil.copy(_core.__file__, edited)
    with (edited / "solver.py").open("a") as file:
        file.write("# Edited.\n")
    older = cluster.stub("older", "__version__ = '0.0.9'")
    cluster.add_workers(bare=tmp_path / "bare", older=older, edited=edited.parent)
    design = {"scheduler": cluster.address, "methods": ["mode"], "seeds": 4}
    with pytest.raises(gd.InputError, match="no worker has gdmocde") as caught:
        run_study(["paper-1"], tmp_path / "out", options=QUICK, **design)
    for cause in ("cannot import", "of gdmocde 0.0.9", f") has gdmocde {gd.__version__}, build"):
        assert cause in str(caught.value)

    cluster.add_workers(good=None)
    with pytest.warns(RuntimeWarning, match="not used") as warned:
        assert not run_study(["paper-1"], tmp_path / "out", options=QUICK, **design).failed
    assert len(warned) == 3

    def solving():
        return any(cluster.client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

    threading.Thread(target=lambda: wait_for(solving) and _thread.interrupt_main()).start()
    with pytest.warns(RuntimeWarning), pytest.raises(KeyboardInterrupt):
        run_study(["paper-1"], tmp_path / "out", options={"time_limit": 600}, **design)
    wait_for(lambda: not solving(), 30)


@pytest.mark.slow
def test_a_curve_is_the_same_as_on_this_machine(cluster, tmp_path):
    cluster.add_workers(a=None)
    design = {"carbon_prices": [0, 30], "options": {"window": 2}}
    remote = run_study([FUELS], tmp_path / "remote", scheduler=cluster.address, **design)
    assert [run.cost for run in remote.curve] == pytest.approx([4000, 8000], abs=0.1)
    assert findings(remote) == findings(run_study([FUELS], tmp_path / "local", workers=1, **design))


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
