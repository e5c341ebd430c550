"""Runs on processes of this machine.

The standard library's pools give up on every task when one process dies, and they import the
caller's script again. Plain subprocesses do neither.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import IO, cast

from .plan import Task
from .worker import Reply, describe, serve

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {serve.__module__} import serve; serve()"
_POLL_SECONDS = 0.2  # On Windows, Ctrl-C cannot break an endless wait.


def cores() -> int:
    """Return how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Process:
    """One worker. It has a session of its own, so that Ctrl-C reaches only the study."""

    def __init__(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._requests = cast(IO[bytes], self._child.stdin)
        self._replies = cast(IO[bytes], self._child.stdout)

    def execute(self, task: Task) -> Reply:
        try:
            pickle.dump((task.system, task.options), self._requests)
            self._requests.flush()
            reply: Reply = pickle.load(self._replies)
        except (EOFError, OSError, pickle.UnpicklingError):
            code = self.stop()
            how = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
            return f"its process {how}"
        return reply

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def stop(self) -> int:
        self._child.kill()
        with contextlib.suppress(OSError):
            self._requests.close()
        self._replies.close()
        return self._child.wait()


def run_locally(tasks: Sequence[Task], workers: int) -> Generator[tuple[Task, Reply], None, None]:
    """Yield each task with its reply as it ends. Closing the generator stops every process."""
    waiting = iter(tasks)
    started: list[_Process] = []
    running: dict[Future[Reply], tuple[Task, _Process]] = {}
    threads = ThreadPoolExecutor(workers, "gdmocde-study")

    def start(task: Task, process: _Process | None) -> None:
        if process is None or not process.alive:
            started.append(process := _Process())
        running[threads.submit(process.execute, task)] = task, process

    try:
        for task in islice(waiting, workers):
            start(task, None)
        while running:
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                task, process = running.pop(future)
                if following := next(waiting, None):
                    start(following, process)
                error = future.exception()
                yield task, describe(error) if error else future.result()
    finally:
        for process in started:
            process.stop()
        threads.shutdown()
