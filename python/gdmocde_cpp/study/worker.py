"""One run, as a local process or a Dask worker does it. Workers need not see the study's folder."""

from __future__ import annotations

import os
import pickle
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

from ..result import Result
from ..results.json_writer import FILE_NAME, write_json
from ..schedule import Array
from ..solver import run
from ..version import __version__
from .plan import Task


@dataclass(frozen=True)
class Outcome:
    """What the tables need of a result."""

    status: str
    front: Array
    seconds: float
    evaluations: int

    @classmethod
    def of(cls, result: Result) -> Outcome:
        return cls(result.status, result.front, result.seconds, result.evaluations)


# A finished run's outcome and the bytes of its result.json, or why it failed.
Reply = tuple[Outcome, bytes] | str


def execute(task: Task, version: str) -> Reply:
    """Solve one task. A failure is returned, so that it cannot disturb the other runs."""
    if version != __version__:
        return f"the worker has gdmocde {__version__}, and the study needs {version}"
    try:
        result = run(task.system, task.options)
        if result.stop_reason == "interrupted":
            return "the worker was interrupted"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, FILE_NAME)
            write_json(result, path)
            return Outcome.of(result), path.read_bytes()
    except Exception as error:
        return describe(error)


def describe(error: BaseException) -> str:
    """Return an exception as one line."""
    return " ".join(f"{type(error).__name__}: {error}".split())


def serve() -> None:
    """Answer the pickled tasks on standard input. When it closes, stop at once, even mid-run."""

    def answer(task: Task, version: str) -> None:
        try:
            pickle.dump(execute(task, version), sys.stdout.buffer)
            sys.stdout.buffer.flush()
        except BaseException:
            os._exit(1)  # The study is waiting for this reply, and learns of the failure this way.

    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError, KeyboardInterrupt):
            os._exit(0)
        threading.Thread(target=answer, args=request, daemon=True).start()
