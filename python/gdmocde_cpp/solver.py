"""The call into the native solver."""

from __future__ import annotations

import threading
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from . import _core
from .audit import Audit, CaseSource
from .case import Case
from .errors import Fault, InputError, shown
from .options import load_for, resolve_options
from .result import Bound, Reason, Result
from .schedule import Schedule
from .warm_start import WarmStart, starting_schedules

Method = Literal["default", "paper", "mode"]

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


def solve(
    case: CaseSource,
    *,
    method: Method = "default",
    seed: int = 0,
    threads: int | None = None,
    points: int = 30,
    population: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    warm_start: WarmStart | None = None,
    progress: ProgressCallback | None = None,
    mutation: Literal["gradient", "secant"] | None = None,
    eta0: float | None = None,
    eta_power: float | None = None,
    differential_weight: float | None = None,
    crossover_rate: float | None = None,
    priority: float | None = None,
    lrs_scale: float | None = None,
    lrs_shrink: float | None = None,
    lrs_steps: int | None = None,
    lrs_points: int | None = None,
    coarse_steps: int | None = None,
    fine_steps: int | None = None,
    tolerance: float | None = None,
    without: Sequence[str] = (),
    simd: str | None = None,
) -> Result:
    """Find the cost-emission front of a case.

    An option left at None takes the solver's default. Ctrl-C stops the search, warns, and returns
    the front so far with the stop reason "interrupted". A case that cannot be scheduled raises
    nothing: see the result's `status`.

    Args:
        case: A Case, or anything that `load` takes.
        method: "default", "paper" (only the paper's operators) or "mode" (its baseline).
        seed: With the same seed and generations, any number of threads gives the same schedules.
        threads: All cores by default.
        points: The most schedules returned.
        population: Schedules in each generation.
        generations: Stop after this many.
        time_limit: Search for this many seconds.
        warm_start: An earlier Result, its path, or schedules. They need the case's plants and
            periods, but need not be feasible.
        progress: Called after each generation, on another thread. Return False to stop.
        mutation: "gradient" (the paper's equations 16-17) or "secant" (18-19 as printed).
        eta0: First step of the gradient mutation.
        eta_power: Exponent of that step's decay.
        differential_weight: F of the differential mutation.
        crossover_rate: Chance that a variable comes from the mutant.
        priority: Share of their range at which renewables start.
        lrs_scale: First radius of the local random search.
        lrs_shrink: How fast that radius shrinks.
        lrs_steps: Steps of each local random search.
        lrs_points: Trials in each step.
        coarse_steps: Rounds of repair that spread an error.
        fine_steps: Rounds of repair that give the rest to one variable.
        tolerance: Violation that selection accepts. Results always hold to 1e-6.
        without: Parts of the default method to leave out; see docs/method.md.
        simd: The instruction set. By default GDMOCDE_SIMD decides, else the fastest is used.

    Raises:
        InputError: Listing every fault of the case, or of the options and the warm start.
    """
    given = dict(locals())
    del given["case"], given["warm_start"], given["progress"]
    result = run(load_for(case, given), given, warm_start, progress)
    if result.stop_reason == "interrupted":
        warnings.warn("interrupted: the result is the front so far", RuntimeWarning, stacklevel=2)
    return result


def run(
    case: Case,
    given: Mapping[str, Any],
    warm_start: WarmStart | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Solve with the options of `solve` in a mapping, and without its warning."""
    options, faults = resolve_options(case, given)
    if progress is not None and not callable(progress):
        faults.append(Fault(field="progress", cause=f"must be a function, not {shown(progress)}"))
    try:
        starts = starting_schedules(case, warm_start)
    except InputError as error:
        faults += error.faults
    if faults:
        raise InputError(faults)
    native, interrupted = _solve_interruptibly(case, options, starts, progress)
    closest = native["closest"]
    return Result(
        case=case,
        status=native["status"],
        stop_reason="interrupted" if interrupted else native["stop_reason"],
        schedules=tuple(Schedule._from_native(case, s) for s in native["schedules"]),
        bounds=tuple(
            Bound((b["weights"][0], b["weights"][1]), b["lower_bound"]) for b in native["bounds"]
        ),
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
) -> tuple[_core.Result, bool]:
    """Run the core on a worker, so that this thread is free to receive KeyboardInterrupt."""
    cancel, done = _core.Cancellation(), threading.Event()
    results: list[_core.Result] = []
    errors: list[BaseException] = []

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
            results.append(_core.solve(case._native(), options, starts, callback, cancel))
        except _core.InputError as error:
            errors.append(InputError.from_native(error))
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    worker = threading.Thread(target=work, name="gdmocde-solve")
    interrupted_at = None
    try:
        while not done.is_set():
            try:
                # On a busy machine the search can be well under way before start() returns.
                if worker.ident is None:
                    worker.start()
                done.wait(_POLL_SECONDS)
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
