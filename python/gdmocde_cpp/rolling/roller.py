"""`roll` itself: its arguments, and what it does with them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable

from ..case import CaseSource
from ..errors import Fault, InputError, shown
from ..io.paths import user_path
from ..search.options import load_for
from ..solver import Method
from .checkpoint import Checkpoint
from .loop import Roller, Watchers
from .outcome import Roll
from .settings import settle

__all__ = ["Roll", "roll"]


def roll(
    case: CaseSource,
    *,
    window: int | None = None,
    overlap: int | None = None,
    lookahead: int | None = None,
    carbon_price: float = 0.0,
    method: Method = "default",
    seed: int = 0,
    threads: int | None = None,
    points: int | None = None,
    population: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[int], object] | None = None,
    planning: Callable[[float], object] | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Roll:
    """Solve a case window by window, carrying each unit's state, storage and water in transit.

    A window that fails stops the run, as does Ctrl-C (with a warning); what was done is kept.
    `method` to `time_limit` are those of `solve`, and apply to each window.

    Args:
        case: A Case, or anything that `load` takes.
        window: Periods of a window. By default those of 24 hours.
        overlap: Periods at a window's end that the next solves again. By default a quarter of it.
        lookahead: Periods after a window that are solved with it, to value what it leaves. By
            default those of 24 hours if the case has committable units or stores, and else none.
        carbon_price: Each window gets the least cost + price * emission; `math.inf` the cleanest.
        points: Pick each window's schedule from a front of this size, instead of solving for it.
        progress: Called after each window with the number of periods done.
        planning: Called before the windows with the share of the planning that is done, at times
            on another thread.
        checkpoint: A folder in which each window is saved. A later call with the same case and
            options goes on after the last one; any other call warns, and starts from period 1.

    Raises:
        InputError: If the case or an option is at fault.
    """
    search = {
        "method": method,
        "seed": seed,
        "threads": threads,
        "points": points,
        "population": population,
        "generations": generations,
        "time_limit": time_limit,
    }
    case = load_for(case, search)
    faults = [
        Fault(field=name, cause="must be a function")
        for name, callback in (("progress", progress), ("planning", planning))
        if callback is not None and not callable(callback)
    ]
    if not isinstance(checkpoint, str | os.PathLike | None) or checkpoint == "":
        cause = f"must be a folder's path, not {shown(checkpoint)}"
        faults.append(Fault(field="checkpoint", cause=cause))
    sizes = {"window": window, "overlap": overlap, "lookahead": lookahead}
    try:
        settings = settle(case, search | sizes, carbon_price)
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    if faults:
        raise InputError(faults)
    saved = None if checkpoint is None else Checkpoint(user_path(checkpoint), case, settings)
    outcome = Roller(case, settings, Watchers(progress, planning), saved).roll()
    if outcome.result.stop_reason == "interrupted":
        warnings.warn("interrupted: `done` has the periods so far", RuntimeWarning, stacklevel=2)
    return outcome
