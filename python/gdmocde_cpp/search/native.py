"""The call into the native solver."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .. import _core
from ..audit import Audit
from ..case import Case
from ..errors import Fault, InputError, shown
from ..results.data import Bound, Reason, ResultData
from ..schedule import Schedule
from .options import convert_options, resolve_options
from .warm_start import WarmStart, starting_schedules

_POLL_SECONDS = 0.05
_PATIENCE_SECONDS = 3.0


@dataclass(frozen=True)
class Progress:
    """The state of a running solve.

    Attributes:
        generation: Generations done.
        evaluations: Whole schedules evaluated.
        seconds: Wall time so far.
        fraction: Share of the run done; an estimate when the run stops by itself.
        points: Size of the front so far.
        min_cost: Its least cost; infinite while it is empty.
        min_emission: Its least emission; infinite while it is empty.
    """

    generation: int
    evaluations: int
    seconds: float
    fraction: float
    points: int
    min_cost: float
    min_emission: float


ProgressCallback = Callable[[Progress], bool | None]
LogCallback = Callable[[str], object]


def search(
    case: Case,
    given: Mapping[str, Any],
    warm_start: WarmStart | None = None,
    progress: ProgressCallback | None = None,
    should_stop: Callable[[], bool] | None = None,
    log: LogCallback | None = None,
) -> ResultData:
    """Check the options and the warm start, and run the core."""
    options, wrong_types = convert_options(given)
    faults = [
        Fault(field=name, cause=f"must be a function, not {shown(callback)}")
        for name, callback in (("progress", progress), ("log", log))
        if callback is not None and not callable(callback)
    ]
    try:
        starts = starting_schedules(case, warm_start)
    except InputError as error:
        faults += error.faults
    if wrong_types or faults:  # Otherwise the solve itself reports what the core finds.
        raise InputError([*resolve_options(case, given)[1], *faults])
    native, interrupted = _solve_interruptibly(case, options, starts, progress, should_stop, log)
    closest, schedules = native["closest"], []
    while native["schedules"]:  # One at a time, so that a long front is never held twice.
        schedules.append(Schedule._from_native(case, native["schedules"].pop(0)))
    return ResultData(
        case=case,
        status=native["status"],
        stop_reason="interrupted" if interrupted else native["stop_reason"],
        schedules=tuple(schedules),
        bounds=tuple(map(Bound._from_native, native["bounds"])),
        notes=tuple(native["notes"]),
        reasons=tuple(
            Reason(r["kind"], r["period"], tuple(r["plants"]), r["shortfall"], r["message"])
            for r in native["reasons"]
        ),
        closest=None if closest is None else Audit._from_native(case, closest),
        seconds=native["seconds"],
        evaluations=native["evaluations"],
        generations=native["generations"],
        threads=native["threads"],
        simd=native["simd"],
        _compromise=native["compromise"],
        _options=options,
    )


def _solve_interruptibly(
    case: Case,
    options: Mapping[str, Any],
    starts: Sequence[Mapping[str, Any]],
    progress: ProgressCallback | None,
    should_stop: Callable[[], bool] | None,
    log: LogCallback | None,
) -> tuple[_core.Result, bool]:
    """Run the core on a worker, so that this thread is free to receive KeyboardInterrupt."""
    cancel, done = _core.Cancellation(), threading.Event()
    results: list[_core.Result] = []
    errors: list[BaseException] = []
    lines: deque[str] = deque()  # The search never waits for the log's reader.
    keep = None if log is None else lines.append

    def pass_on_lines() -> None:
        nonlocal log
        for _ in range(len(lines)):
            line = lines.popleft()
            try:
                if log is not None:
                    log(line)
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                errors.append(error)
                log = None
                cancel.set()

    def report(state: _core.Progress) -> bool:
        try:
            answer = progress(Progress(**state)) if progress else None
            return answer is None or bool(answer)
        except BaseException as error:
            errors.append(error)
            return False

    def work() -> None:
        try:
            callback = None if progress is None else report
            results.append(_core.solve(case._native(), options, starts, callback, cancel, keep))
        except _core.InputError as error:
            errors.append(InputError.from_native(error))
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    worker = threading.Thread(target=work, name="gdmocde-solve")
    interrupted_at = None
    try:
        while not done.is_set() or lines:
            try:
                # On a busy machine the search can be well under way before start() returns.
                if worker.ident is None:
                    worker.start()
                done.wait(_POLL_SECONDS)
                pass_on_lines()
                if should_stop and interrupted_at is None and should_stop():
                    cancel.set()
                    interrupted_at = time.monotonic()
            except KeyboardInterrupt:
                cancel.set()
                if worker.ident is None:
                    raise
                # A hasty second Ctrl-C must not lose the front, but a later one gives up.
                if interrupted_at is None:
                    interrupted_at = time.monotonic()
                elif time.monotonic() - interrupted_at > _PATIENCE_SECONDS:
                    raise
    finally:
        cancel.set()
    worker.join()
    if errors:
        raise errors[0]
    return results[0], interrupted_at is not None
