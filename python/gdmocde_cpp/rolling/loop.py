"""One run: a course for the whole horizon, and then window after window.

Each window is solved together with the periods that it looks ahead to, so it sees what its last
decisions will cost. What lasts longer than that, the stores and the emission cap, follows a course.
The course comes from a plan of the whole case where that is quick, and otherwise from an outline:
the case in longer periods, which is itself rolled if it is still long.

A window that starts from a dead end is solved again from further back. At worst that is period 1,
where a plan is itself a feasible start, so a case with a plan does not fail.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from ..audit import Audit, evaluate
from ..case import Case
from ..choose import weights_at
from ..errors import InputError
from ..result import Bound, Reason, Result
from ..results.data import Status
from ..schedule import Schedule, for_core, row_names
from ..solver import Progress, run
from .checkpoint import Checkpoint, Step
from .coarse import coarsened
from .outcome import Roll, finished, method_note, stopped
from .seams import keep_reserve_online, seam_violations, switches_a_slow_unit
from .settings import Settings, settle
from .targets import FREE, Course, needs_an_outline
from .window import Dispatch, tables_of

_MOST_PLANNED = 168
"""Beyond so many periods, branching on the whole case takes more than proportional time."""

_MOST_BACK = 2 * _MOST_PLANNED
"""Where no store or cap ties a case together, a dead end has no cause that lies further back."""

_FURTHER = 3
"""A window that starts or stops a slow unit is solved again, looking so many times as far."""

_MOST_OUTLINED_STATES = 2000
"""An outline with more states of units than this is rolled, though it is short enough to plan."""

_PLAN_POINTS = 6
_SHARED = ("seed", "threads", "carbon_price", "without")
"""The windows' options that also apply to a plan."""
_OUTLINE = {
    "window": 32,
    "overlap": 0,
    "lookahead": 16,
    "generations": 0,
    "without": ("commitment_windows", "commitment_mutation"),
}
_NO_SEARCH = {"time_limit": 1e-9, "points": 1}
"""A solve with these options ends after the quick proofs of infeasibility."""


@dataclass(frozen=True)
class Watchers:
    """The callbacks of `roll`, and one that is asked whether to act as after Ctrl-C."""

    progress: Callable[[int], object] | None = None
    planning: Callable[[float], object] | None = None
    should_stop: Callable[[], bool] | None = None


class Roller:
    """The state of one run. Periods count from 0 here, and a `stop` is exclusive."""

    def __init__(
        self, case: Case, settings: Settings, watchers: Watchers, checkpoint: Checkpoint | None
    ) -> None:
        self.case, self.settings = case, settings
        self.watchers, self.checkpoint = watchers, checkpoint
        self.dispatch, self.course = Dispatch(case), Course.straight(case)
        self.emission = np.zeros(case.periods)
        self.plan: Dispatch | None = None
        self.has_outline = False
        self.whole: Result | None = None  # A solve of the whole case that gave no plan.
        self.obstacle = 0  # Until this period, looking ahead has failed.
        self.done = self.windows = 0
        self.bounds: tuple[Bound, ...] = ()
        self.notes: list[str] = []
        self.effort: dict[str, Any] = {"seconds": 0.0, "evaluations": 0, "generations": 0}
        self.effort |= {"threads": 1, "simd": "", "stop_reason": "converged"}

    def roll(self) -> Roll:
        """Run to the end, to a window that fails, or to Ctrl-C."""
        failed = joined = None
        try:
            self._set_course(_MOST_PLANNED)
            failed = self._solve_windows()
            if self.done == self.case.periods:
                joined = self.dispatch.audit()
                self._prove_bound(joined)
        except KeyboardInterrupt:
            self.effort["stop_reason"] = "interrupted"
        price, is_whole = self.settings.price, self.done == self.case.periods
        base = self._unsolved([method_note(self.case, self.settings), *self.notes])
        if is_whole or (failed and self.plan):
            joined = joined or (self.dispatch.audit() if is_whole else None)
            return finished(base, joined, self.plan.audit() if self.plan else None, price)
        if self.whole:
            status: Status = "infeasible" if self.proof else base.status
            base = replace(base, status=status, reasons=self.proof, closest=self.whole.closest)
        return stopped(base, self.dispatch, self.done, failed, price)

    def _prove_bound(self, joined: Audit) -> None:
        """Without a plan, the bound comes from prices for the whole case."""

        def poll(_: None) -> None:
            if self.watchers.should_stop and self.watchers.should_stop():
                raise KeyboardInterrupt

        if self.bounds or not joined.feasible:
            return
        weights, started = weights_at(self.settings.price), time.perf_counter()
        totals = {"cost": joined.schedule.cost, "emission": joined.schedule.emission}
        schedule = for_core(self.case, joined.schedule._native() | totals | {"weights": weights})
        options = {"threads": self.settings.options["threads"]}
        least = _core.lower_bound(self.case._native(), schedule, options, poll)
        self.effort["seconds"] += time.perf_counter() - started
        self.bounds = (Bound(weights, least),) if math.isfinite(least) else ()

    def _set_course(self, most_planned: int) -> None:
        if self.case.periods <= most_planned or not _branches(self.case):
            self._plan()
        elif needs_an_outline(self.case, self.settings.overlap + self.settings.lookahead):
            self._report_planning(0)
            if outline := self._outline():
                self.course, self.has_outline = Course.of_outline(self.case, outline), True
            else:
                self.notes.append("no outline was found, so stores and the cap were shared evenly")
            self._report_planning(1)

    def _plan(self) -> None:
        self._report_planning(0)
        step = self.checkpoint.load(self.case.periods, 0) if self.checkpoint else None
        if not step:
            options = {name: self.settings.options[name] for name in _SHARED}
            points = 2 if self.settings.price in (0, math.inf) else _PLAN_POINTS
            result = self._run(self.case, options | {"generations": 0, "points": points})
            if not result.schedules:
                self.whole, self.bounds, self.notes = result, result.bounds, list(result.notes)
                return
            bounds = [(bound.weights, bound.lower_bound) for bound in result.bounds]
            step = self._save(0, result, bounds=bounds, notes=result.notes)
        self.plan = Dispatch(self.case)
        self._keep(step, self.plan, 0)
        self.bounds = tuple(Bound((u, v), least) for (u, v), least in step.facts["bounds"])
        self.course = Course.of_plan(self.plan.audit())
        self._report_planning(1)

    def _outline(self) -> Audit | None:
        try:
            coarse = coarsened(self.case)
        except InputError:
            return None
        shared = {name: self.settings.options[name] for name in ("seed", "threads")}
        settings = settle(coarse, shared | _OUTLINE, self.settings.price)
        watchers = Watchers(
            progress=lambda done: self._report_planning((1 + 2 * done / coarse.periods) / 3),
            planning=lambda share: self._report_planning(share / 3),
            should_stop=self.watchers.should_stop,
        )
        inner = Roller(coarse, settings, watchers, self.checkpoint)
        units = max(len(self.dispatch.names["online"]), 1)
        one_window = settings.window + settings.lookahead
        inner._set_course(min(max(_MOST_OUTLINED_STATES // units, one_window), _MOST_PLANNED))
        failed = not inner.plan and (inner.whole or inner._solve_windows())
        self.effort = inner.effort
        return None if failed else (inner.plan or inner.dispatch).audit()

    def _report_planning(self, share: float) -> None:
        if self.watchers.planning:
            self.watchers.planning(share)

    def _solve_windows(self) -> Result | None:
        """Go on after the saved windows. Return the result of one that fails."""
        for step in self.checkpoint.windows(self.case.periods) if self.checkpoint else ():
            self._keep_window(step)
        if self.done:
            self.notes.append(f"resumed with {self.done:,} periods done")
            self._report_progress()
        while self.done < self.case.periods:
            if failed := self._advance():
                return failed
            self._report_progress()
        return None

    def _report_progress(self) -> None:
        if self.watchers.progress:
            self.watchers.progress(self.done)

    def _advance(self) -> Result | None:
        """Solve the next window and keep it, or return why it has no schedule."""
        end = self.case.periods
        stop = min(self.done + self.settings.window, end)
        done = end if stop == end else self.done + self.settings.stride
        if self.dispatch.filled == end:  # An earlier window has seen all that this one would.
            self.done = done
            return None
        failed = None
        for periods, leeway, from_plan in self._attempts(stop):
            result = self._solve(periods, leeway, from_plan)
            if result.schedules:
                break
            failed = result if periods.start == self.done else failed
        else:
            return failed
        further = range(self.done, min(stop + _FURTHER * self.settings.lookahead, end))
        can_see_further = periods.start == further.start and periods.stop < further.stop
        if can_see_further and switches_a_slow_unit(
            result.case, self._pick(result), done - self.done
        ):
            again = self._solve(further, leeway, from_plan=False)
            result, periods = (again, further) if again.schedules else (result, periods)
        note = (
            f"the window from period {self.done + 1} had no schedule, "
            f"so it was solved again from period {periods.start + 1}"
        )
        notes = [note] if periods.start < self.done else []
        step = self._save(self.windows + 1, result, start=periods.start, done=done, notes=notes)
        self._keep_window(step)
        return None

    def _attempts(self, stop: int) -> Iterator[tuple[range, float, bool]]:
        """Yield periods, a leeway and whether to start from the plan, until one has a schedule."""

        def loosened(start: int, end: int) -> Iterator[tuple[range, float, bool]]:
            for leeway in self.course.leeways if end < self.case.periods else (FREE,):
                yield range(start, end), leeway, False

        far = min(stop + self.settings.lookahead, self.case.periods)
        if self.done >= self.obstacle and not self.proof:
            yield from loosened(self.done, far)
            if self.plan:
                yield from ((range(start, far), 0, True) for start in (self.done, *self._earlier()))
                return
            self._seek_proof()
            for start in () if self.proof else self._earlier():
                if self.has_outline or self.done - start <= _MOST_BACK:
                    yield from loosened(start, far)
            self.obstacle = far
        # Something ahead may have no schedule. Blind to it, the run gets as far as it can.
        for start in (self.done, *self._earlier()[:1]):
            yield from loosened(start, stop)

    def _seek_proof(self) -> None:
        """A case that was too long to plan has not yet had the quick tests of infeasibility."""
        if not self.whole:
            self.whole = replace(self._run(self.case, _NO_SEARCH), closest=None)

    @property
    def proof(self) -> tuple[Reason, ...]:
        """Why the case is infeasible, if that is known."""
        return self.whole.reasons if self.whole else ()

    def _earlier(self) -> list[int]:
        """Starts that lie ever further back, as far as period 0."""
        starts, back = [self.done], self.settings.stride
        while starts[-1]:
            starts.append(max(0, self.done - back))
            back *= 2
        return starts[1:]

    def _solve(self, periods: range, leeway: float, from_plan: bool) -> Result:
        start, stop = periods.start, periods.stop
        content = self.dispatch.window(start, stop)
        if stop < self.case.periods:
            self.course.set_levels(content, periods, leeway)
            if not leeway:
                self.course.keep_water_in_transit(content, periods)
        self.course.share_the_cap(content, self.case, self.emission, periods, leeway)
        keep_reserve_online(content, self.dispatch, start)
        try:
            window = Case.from_dict(content)
        except InputError as error:
            return self._dead_end(content["name"], error.faults)
        # A start that covers only a part of the window would hold it to that part's short sight.
        known = self.dispatch if self.dispatch.filled >= stop and not from_plan else None
        known = known or (self.plan if from_plan or self.dispatch.names["online"] else None)
        guide = evaluate(window, known.decisions(start, stop)).schedule if known else None
        result = self._run(window, self.settings.options, guide)
        if result.schedules and (
            missed := seam_violations(self.dispatch, self._pick(result), start)
        ):
            return self._dead_end(content["name"], missed)
        return result

    def _run(self, case: Case, options: Mapping[str, Any], guide: Schedule | None = None) -> Result:
        def planned(state: Progress) -> None:
            self._report_planning(state.fraction)

        progress = planned if case is self.case and not self.windows else None
        result = run(case, options, guide, progress, self.watchers.should_stop)
        for name in ("seconds", "evaluations", "generations"):
            self.effort[name] += getattr(result, name)
        self.effort |= {name: getattr(result, name) for name in ("threads", "simd", "stop_reason")}
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        return result

    def _save(self, number: int, result: Result, **facts: object) -> Step:
        audit = evaluate(result.case, self._pick(result)._native())
        tables = tables_of(audit.schedule) | {"emission": np.sum(audit.plant_emission, axis=0)}
        step = Step(tables, {**facts, "effort": dict(self.effort)})
        if self.checkpoint:
            self.checkpoint.save(self.case.periods, number, step)
        return step

    def _keep(self, step: Step, dispatch: Dispatch, start: int) -> None:
        dispatch.place_tables(step.tables, start)
        self.notes += step.facts["notes"]
        self.effort = dict(step.facts["effort"])

    def _keep_window(self, step: Step) -> None:
        start = step.facts["start"]
        self._keep(step, self.dispatch, start)
        self.emission[start : self.dispatch.filled] = step.tables["emission"]
        self.done, self.windows = step.facts["done"], self.windows + 1

    def _pick(self, result: Result) -> Schedule:
        return result.schedules[result.at_carbon_price(self.settings.price)]

    def _dead_end(self, name: str, causes: Iterable[object]) -> Result:
        """The result for a window that the periods before it leave no way into."""
        notes = [f"{name} cannot follow the periods before: {cause}" for cause in causes]
        return replace(self._unsolved(notes), bounds=())

    def _unsolved(self, notes: list[str]) -> Result:
        return Result(
            case=self.case,
            status="no_solution_found",
            bounds=self.bounds,
            notes=tuple(notes),
            _options=dict(self.settings.options),
            **self.effort,
        )


def _branches(case: Case) -> bool:
    """Tell whether a solve branches. One that does not takes time in proportion to the horizon."""
    has_modes = (
        case.battery
        or any(unit.prohibited_zones for unit in case.thermal)
        or any(p.can_stop or p.pump_max is not None or p.prohibited_discharge for p in case.hydro)
    )
    is_curved = any(unit.cost_quadratic or unit.valve_amplitude for unit in case.thermal)
    return bool(row_names(case)["online"] or (has_modes and not is_curved))
