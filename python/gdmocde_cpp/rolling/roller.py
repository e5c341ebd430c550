"""A long case, solved in overlapping windows.

A window that knew nothing of the future would drain its reservoirs and spend the emission cap. So
a quick plan of the whole horizon sets each window's final levels and its share of the cap. The
overlap lets ramps and water in transit settle. Where it is too short and a window starts from a
dead end, the window is solved again from further back. At worst that is period 1, where the plan
itself is a feasible start, so a case with a plan does not fail.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..arguments import check_limit, whole_numbers
from ..audit import Margin, evaluate
from ..case import Case, CaseSource
from ..choose import weights_at
from ..errors import Fault, InputError
from ..result import Bound, Result
from ..results.gaps import implied_bound
from ..results.summary import objectives
from ..schedule import NEGLIGIBLE, Schedule
from ..search.options import load_for, resolve_options
from ..solver import Method, run
from ..text import amount, count
from .targets import follow_levels, head_for_final_levels, keep_reserve_online, share_the_cap
from .window import Dispatch

_PLAN_POINTS = 6
_NOTABLE_EXCESS = 1e-3


@dataclass(frozen=True)
class Roll:
    """What `roll` returns.

    Attributes:
        result: For the whole case: the joined schedule, or why there is none.
        periods_done: Periods scheduled, counting from the first.
        done: The joined schedule of those periods as a case of their own; None if there are none.
        failed: The result of the window that stopped the run; None if no window failed.
    """

    result: Result
    periods_done: int
    done: Result | None
    failed: Result | None


def roll(
    case: CaseSource,
    *,
    window: int | None = None,
    overlap: int | None = None,
    carbon_price: float = 0.0,
    method: Method = "default",
    seed: int = 0,
    threads: int | None = None,
    points: int | None = None,
    population: int | None = None,
    generations: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[int], object] | None = None,
) -> Roll:
    """Solve a case window by window, carrying each unit's state, storage and water in transit.

    A window that fails stops the run, as does Ctrl-C (with a warning); what was done is kept.
    `method` to `time_limit` are those of `solve`, and apply to each window.

    Args:
        case: A Case, or anything that `load` takes.
        window: Periods solved at once. By default those of 24 hours.
        overlap: Periods at a window's end that the next solves again. By default a quarter of it.
        carbon_price: Each window gets the least cost + price * emission; `math.inf` the cleanest.
        points: Pick each window's schedule from a front of this size, instead of solving for it.
        progress: Called after each window with the number of periods done.

    Raises:
        InputError: If the case or an option is at fault.
    """
    given = {
        "method": method,
        "seed": seed,
        "threads": threads,
        "points": 2 if points is None and carbon_price in (0, math.inf) else points,
        "population": population,
        "generations": generations,
        "time_limit": time_limit,
    }
    case = load_for(case, given)
    options, faults = resolve_options(None, given)
    if progress is not None and not callable(progress):
        faults.append(Fault(field="progress", cause="must be a function"))
    try:
        check_limit("carbon_price", carbon_price, least=0)
    except InputError as error:
        faults += error.faults
    try:
        window, overlap = _window_size(case, window, overlap)
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    if faults:
        raise InputError(faults)
    if method == "default" and points is None and carbon_price < math.inf:
        options["carbon_price"] = float(carbon_price)
    outcome = _Roller(case, options, float(carbon_price), window, overlap).roll(progress)
    if outcome.result.stop_reason == "interrupted":
        warnings.warn("interrupted: `done` has the periods so far", RuntimeWarning, stacklevel=2)
    return outcome


def _window_size(case: Case, window: int | None, overlap: int | None) -> tuple[int, int]:
    if window is None:
        window = max(1, round(24 / case.step_hours))
    (window,) = whole_numbers({"window": (window, 1, 2**63 - 1)})
    overlap = window // 4 if overlap is None else overlap
    return window, whole_numbers({"overlap": (overlap, 0, window - 1)})[0]


def _with_bound_at(bounds: tuple[Bound, ...], price: float) -> tuple[Bound, ...]:
    """Add the best bound at weights (1, price) that follows from a mix of two others."""
    if not 0 < price < math.inf or any(bound.weights == (1, price) for bound in bounds):
        return bounds
    least = implied_bound((1.0, price), [(bound.weights, bound.lower_bound) for bound in bounds])
    return (*bounds, Bound((1.0, price), least)) if math.isfinite(least) else bounds


class _Roller:
    """The state of one run. Periods count from 0 here, and a `stop` is exclusive."""

    def __init__(
        self, case: Case, options: dict[str, Any], price: float, window: int, overlap: int
    ) -> None:
        self.case, self.options, self.price = case, options, price
        self.window, self.stride = window, window - overlap
        self.dispatch = Dispatch(case)
        self.done = 0
        self.notes: list[str] = []
        self.effort = {"seconds": 0.0, "evaluations": 0, "generations": 0}
        quick = {"generations": 0, "points": 2 if price in (0, math.inf) else _PLAN_POINTS}
        shared = {name: options[name] for name in ("seed", "threads", "carbon_price")}
        self.outline = run(case, quick | shared)
        self._count(self.outline)
        self.plan = Dispatch(case) if self.outline.schedules else None
        if self.plan:
            self.plan.place(self._pick(self.outline), 0)

    def roll(self, progress: Callable[[int], object] | None) -> Roll:
        stop_reason, failed = self.outline.stop_reason, None
        try:
            while self.done < self.case.periods and stop_reason != "interrupted" and not failed:
                result = self._advance()
                stop_reason, failed = result.stop_reason, None if result.schedules else result
                if progress and not failed:
                    progress(self.done)
        except KeyboardInterrupt:
            stop_reason = "interrupted"
        return self._outcome(stop_reason, failed)

    def _advance(self) -> Result:
        """Solve the next window, and keep it if it has a schedule."""
        start, stop = self.done, min(self.done + self.window, self.case.periods)
        result = first = self._solve(start, stop)
        if not self.plan and not result.schedules and stop < self.case.periods:
            result = first = self._solve(start, stop, targets=False)
        retries = iter(self._retries())
        while not result.schedules and (earlier := next(retries, None)) is not None:
            start = earlier
            result = self._solve(start, stop, targets=bool(self.plan), rescue=True)
        if not result.schedules:
            return first
        if start < self.done:
            self.notes.append(
                f"the window from period {self.done + 1} had no schedule, "
                f"so it was solved again from period {start + 1}"
            )
        self.dispatch.place(self._pick(result), start)
        self.done = stop if stop == self.case.periods else self.done + self.stride
        return result

    def _retries(self) -> list[int]:
        """Starts to try for a failed window. With no plan it may be hopeless, so just one."""
        starts, back = [self.done], self.stride
        while starts[-1]:
            starts.append(max(0, self.done - back))
            back *= 2
        return starts if self.plan else starts[1:2]

    def _solve(self, start: int, stop: int, targets: bool = True, rescue: bool = False) -> Result:
        content = self.dispatch.window(start, stop)
        if targets and stop < self.case.periods:
            if self.plan:
                follow_levels(content, self.plan, stop)
            else:
                head_for_final_levels(content, self.case, start, stop)
        share_the_cap(content, self.dispatch, self.plan, range(start, stop), by_load=targets)
        keep_reserve_online(content, self.dispatch, start)
        try:
            window = Case.from_dict(content)
        except InputError as error:
            return self._dead_end(content["name"], error.faults)
        guide = None
        if rescue and self.plan:
            guide = evaluate(window, self.plan.decisions(start, stop)).schedule
        result = run(window, self.options, guide)
        self._count(result)
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if result.schedules and (missed := self._seam_violations(self._pick(result), start)):
            return self._dead_end(content["name"], missed)
        return result

    def _seam_violations(self, schedule: Schedule, start: int) -> list[Margin]:
        """A stop in a window's first period also bears on the reserve of the period before."""
        if not start or not any(unit.stop_limit < unit.p_max for unit in self.case.thermal):
            return []
        trial = self.dispatch.copy()
        trial.place(schedule, start)
        seam = Case.from_dict(trial.window(start - 1, start + 1))
        audit = evaluate(seam, trial.decisions(start - 1, start + 1))
        missed = [m for m in audit.violations if (m.constraint, m.period) == ("reserve", 1)]
        return [replace(margin, period=start) for margin in missed]

    def _dead_end(self, name: str, causes: Iterable[object]) -> Result:
        """The result for a window that the periods before it leave no way into."""
        notes = tuple(f"{name} cannot follow the periods before: {cause}" for cause in causes)
        return self._unsolved(notes=notes, bounds=(), reasons=(), closest=None)

    def _unsolved(self, **changes: Any) -> Result:
        empty: dict[str, Any] = {"schedules": (), "_compromise": None, "_prices": {}}
        return replace(
            self.outline, status="no_solution_found", _options=self.options, **empty, **changes
        )

    def _pick(self, result: Result) -> Schedule:
        return result.schedules[result.at_carbon_price(self.price)]

    def _count(self, result: Result) -> None:
        for name in self.effort:
            self.effort[name] += getattr(result, name)

    def _outcome(self, stop_reason: str, failed: Result | None) -> Roll:
        price = f"{self.case.labels['cost']}/{self.case.labels['emission']}"
        goal = {0: "cheapest schedule", math.inf: "cleanest schedule"}.get(
            self.price, f"best schedule at {amount(self.price, price)}"
        )
        notes = [
            f"rolled in windows of {count(self.window, 'period')} that overlap by "
            f"{self.window - self.stride}, taking each one's {goal}",
            *self.notes,
            *self.outline.notes,
        ]
        base = self._unsolved(stop_reason=stop_reason, notes=tuple(notes), **self.effort)
        if self.done == self.case.periods:
            whole = self._joined(base, self.case)
            whole = replace(whole, notes=(*whole.notes, *self._against_the_plan(whole)))
            return Roll(whole, self.done, whole, None)
        done = None
        if self.done:
            part = Case.from_dict(self.dispatch.window(0, self.done))
            done = self._joined(replace(base, bounds=(), reasons=()), part)
        notes.append(f"the run stopped with {self.done:,} of {self.case.periods:,} periods done")
        status = "infeasible" if self.outline.status == "infeasible" else base.status
        return Roll(replace(base, status=status, notes=tuple(notes)), self.done, done, failed)

    def _against_the_plan(self, whole: Result) -> list[str]:
        """A window puts no value on the water still in transit at its end, which can cost."""
        if not (self.plan and whole.schedules):
            return []
        (joined,), plan = whole.schedules, self._pick(self.outline)
        a, b = joined.weights
        rolled, planned = (a * s.cost + b * s.emission for s in (joined, plan))
        if rolled - planned <= _NOTABLE_EXCESS * abs(planned) + NEGLIGIBLE:
            return []
        return [
            f"the whole case solved at once does better ({objectives(self.case, plan)}); "
            "try `solve`, or a longer window and overlap"
        ]

    def _joined(self, base: Result, case: Case) -> Result:
        """Audit the windows as one schedule. Only what passes is returned as feasible."""
        audit = evaluate(case, self.dispatch.decisions(0, case.periods))
        if not audit.feasible:
            return replace(base, case=case, closest=audit)
        return replace(
            base,
            case=case,
            status="feasible",
            schedules=(replace(audit.schedule, weights=weights_at(self.price)),),
            closest=None,
            bounds=_with_bound_at(base.bounds, self.price),
            _compromise=0,
            _prices={},
        )
