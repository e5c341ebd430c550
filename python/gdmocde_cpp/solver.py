"""Solving a case."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from .case import Case, CaseSource
from .result import Result
from .search.native import LogCallback, Progress, ProgressCallback, search
from .search.options import load_for
from .search.warm_start import WarmStart

__all__ = ["Method", "Progress", "run", "solve"]

Method = Literal["default", "paper", "mode"]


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
    log: LogCallback | None = None,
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
    carbon_price: float | None = None,
    max_emission: float | None = None,
    max_cost: float | None = None,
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
        progress: Called after each generation and during a long one, on another thread. Return
            False to stop.
        log: Called on this thread with each line of the log: phases, bounds, work and time.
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
        carbon_price: Find only the schedule with the least cost + price * emission.
        max_emission: Find only the cheapest schedule that emits at most this.
        max_cost: Find only the cleanest schedule that costs at most this.

    Raises:
        InputError: Listing every fault of the case, or of the options and the warm start.
    """
    given = dict(locals())
    del given["case"], given["warm_start"], given["progress"], given["log"]
    result = run(load_for(case, given), given, warm_start, progress, log=log)
    if result.stop_reason == "interrupted":
        warnings.warn("interrupted: the result is the front so far", RuntimeWarning, stacklevel=2)
    return result


def run(
    case: Case,
    given: Mapping[str, Any],
    warm_start: WarmStart | None = None,
    progress: ProgressCallback | None = None,
    should_stop: Callable[[], bool] | None = None,
    log: LogCallback | None = None,
) -> Result:
    """Solve with the options of `solve` in a mapping, and without its warning.

    `should_stop` is asked every few hundredths of a second, and true acts as Ctrl-C.
    """
    return Result._of(search(case, given, warm_start, progress, should_stop, log))
