"""One run, as a local process or a Dask worker does it. Workers need not see the study's folder."""

from __future__ import annotations

import os
import pickle
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..case import Case
from ..result import Result
from ..results.json_writer import FILE_NAME, write_json
from ..rolling.loop import Roller, Watchers
from ..rolling.settings import Settings
from ..schedule import Array
from ..solver import run
from .plan import ROLL, Options


@dataclass(frozen=True)
class Outcome:
    """What the tables need of a result."""

    status: str
    front: Array
    seconds: float
    evaluations: int
    reason: str = ""

    @classmethod
    def of(cls, result: Result) -> Outcome:
        reason = ""
        if result.reasons:
            others = len(result.reasons) - 1
            reason = f"{result.reasons[0]}" + (f" (and {others:,} more)" if others else "")
        elif not result.schedules:
            reason = "the search found no schedule, and no proof that there is none"
        return cls(result.status, result.front, result.seconds, result.evaluations, reason)


# A finished run's outcome and the bytes of its result.json, or why it failed.
Reply = tuple[Outcome, bytes] | str


def execute(case: Case, options: Options, should_stop: Callable[[], bool] | None = None) -> Reply:
    """Solve one task. A failure is returned, so that it cannot disturb the other runs."""
    try:
        result = _solve(case, options, should_stop)
        if result.stop_reason == "interrupted":
            return "the worker was interrupted"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, FILE_NAME)
            write_json(result, path)
            return Outcome.of(result), path.read_bytes()
    except Exception as error:
        return describe(error)


def _solve(case: Case, options: Options, should_stop: Callable[[], bool] | None) -> Result:
    if ROLL not in options:
        return run(case, options, should_stop=should_stop)
    settings = Settings({k: v for k, v in options.items() if k != ROLL}, **options[ROLL])
    return Roller(case, settings, Watchers(should_stop=should_stop), None).roll().result


def describe(error: BaseException) -> str:
    """Return an exception as one line."""
    return " ".join(f"{type(error).__name__}: {error}".split())


def serve() -> None:
    """Answer the pickled tasks on standard input. When it closes, stop at once, even mid-run."""

    def answer(case: Case, options: Options) -> None:
        try:
            pickle.dump(execute(case, options), sys.stdout.buffer)
            sys.stdout.buffer.flush()
        except BaseException:
            os._exit(1)  # The study is waiting for this reply, and learns of the failure this way.

    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError, KeyboardInterrupt):
            os._exit(0)
        threading.Thread(target=answer, args=request, daemon=True).start()
