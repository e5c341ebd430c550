"""What a solve found, and what follows from it. `Result` adds the ways to write it out."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from .. import _core, choose
from ..arguments import is_number, whole_numbers
from ..audit import Audit
from ..case import Case
from ..risk import Risk, sample_risk
from ..schedule import (
    Array,
    ArrayRecord,
    Prices,
    Schedule,
    frozen_array,
    price_schedule,
)
from ..text import count, listing
from ..version import __version__
from .gaps import Weights, implied_bound, share_above

Status = Literal["feasible", "infeasible", "no_solution_found"]


@dataclass(frozen=True)
class Bound:
    """No feasible schedule has a sum of cost and emission, by `weights`, below `lower_bound`."""

    weights: tuple[float, float]
    lower_bound: float

    @classmethod
    def _from_native(cls, native: _core.Bound) -> Bound:
        return cls((native["weights"][0], native["weights"][1]), native["lower_bound"])


@dataclass(frozen=True)
class Reason:
    """One proof that no schedule exists.

    Attributes:
        kind: What runs short, such as "capacity", "ramp" or "water".
        period: Counted from 1; 0 for the whole horizon.
        plants: The plants concerned.
        shortfall: In the unit that `message` names.
        message: The proof in words.
    """

    kind: str
    period: int
    plants: tuple[str, ...]
    shortfall: float
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ResultData(ArrayRecord):
    """A cost-emission front, or the reason why there is none. It is read-only.

    Schedules are named by their index in `schedules`. Where a method takes one, the default is
    the compromise, and negative indices count from the cleanest end.

    Attributes:
        case: The case that was solved.
        status: "feasible", "infeasible" (proved) or "no_solution_found".
        stop_reason: "converged", "generations", "time_limit", "cancelled" (by `progress`),
            "interrupted" (by Ctrl-C) or "infeasible".
        schedules: Non-dominated, by rising cost, feasible to 1e-6. Empty unless feasible.
        bounds: Proven lower bounds along the front. One that a schedule contradicts is dropped.
        notes: Remarks of the solver, such as why a bound is weak or missing.
        reasons: The proofs, when the status is "infeasible".
        closest: The audit of the least-violating schedule of "no_solution_found", else None.
        seconds: Wall time of the native solve, bounds included.
        evaluations: Whole schedules evaluated.
        generations: Generations run.
        threads: Threads used.
        simd: The instruction set used.
        version: The release that solved it; empty for another program's file.
    """

    case: Case
    status: Status
    stop_reason: str
    schedules: tuple[Schedule, ...] = ()
    bounds: tuple[Bound, ...] = ()
    notes: tuple[str, ...] = ()
    reasons: tuple[Reason, ...] = ()
    closest: Audit | None = None
    seconds: float
    evaluations: int
    generations: int
    threads: int
    simd: str
    version: str = __version__
    _compromise: int | None = None
    _options: dict[str, Any]
    _prices: dict[int, Prices] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        """Derive the gaps anew, so that no file or pickle claims more than its bounds prove."""
        if not self.schedules:
            return
        front = [(schedule.cost, schedule.emission) for schedule in self.schedules]
        proved = _core.assign_gaps(front, [vars(bound) for bound in self.bounds])
        gaps = zip(self.schedules, proved["gap"], proved["absolute_gap"], strict=True)
        vars(self).update(
            schedules=tuple(
                s
                if (s.gap, s.absolute_gap) == (share, amount)
                else replace(s, gap=share, absolute_gap=amount)
                for s, share, amount in gaps
            ),
            bounds=tuple(map(Bound._from_native, proved["bounds"])),
            notes=(*self.notes, *proved["notes"]),
        )

    @property
    def options(self) -> Mapping[str, Any]:
        """The options of the run; None where the solver decided."""
        return MappingProxyType(self._options)

    @property
    def front(self) -> Array:
        """A row of (cost, emission) for each schedule."""
        return frozen_array(np.reshape([(s.cost, s.emission) for s in self.schedules], (-1, 2)))

    @property
    def compromise(self) -> int:
        """The index of the schedule with the best balance of the two. Raises NoScheduleError."""
        if self._compromise is None:
            raise choose.NoScheduleError("\n".join(failure_lines(self)))
        return self._compromise

    @property
    def gaps(self) -> Array:
        """For each of `bounds`, the share by which the front can at most miss the optimum."""
        return frozen_array(
            [share_above(self._best(b.weights), b.lower_bound) for b in self.bounds]
        )

    @property
    def gap(self) -> float:
        """The share by which the result can at most miss its goal; infinite if none is proved.

        A front's goal is the least cost. A lone schedule's is what it was asked for: the least
        cost plus priced emission, cost within `max_emission`, or emission within `max_cost`.
        If the bounds say nothing about that, it is the schedule's own `gap`.
        """
        if proof := self._proof(self._goal()):
            return share_above(*proof)
        if len(self.schedules) == 1 and (own := self.schedules[0].gap) is not None:
            return own
        return math.inf

    @property
    def abatement_costs(self) -> Array:
        """The cost of each unit of emission avoided by going from schedule i to i + 1."""
        return frozen_array(choose.abatement_costs(self.front))

    def cheapest(self, max_emission: float = math.inf) -> int:
        """Return the index of the cheapest schedule under a limit. Raises NoScheduleError."""
        return choose.cheapest(self._feasible_front(), max_emission, self.case.labels["emission"])

    def cleanest(self, budget: float = math.inf) -> int:
        """Return the index of the cleanest schedule within a budget. Raises NoScheduleError."""
        return choose.cleanest(self._feasible_front(), budget, self.case.labels["cost"])

    def at_carbon_price(self, price: float) -> int:
        """Return the index of the schedule with the least cost + price * emission."""
        return choose.at_carbon_price(self._feasible_front(), price)

    def prices(self, schedule: int | None = None, *, carbon_price: float | None = None) -> Prices:
        """Return the marginal prices and water values, at the schedule's own weights.

        With a `carbon_price` they are in money at that price, and the default schedule is the
        best one at it.
        """
        if carbon_price is not None:
            best = self.at_carbon_price(carbon_price)
            chosen = self.schedules[best if schedule is None else self._index(schedule)]
            return price_schedule(self.case, chosen, choose.weights_at(carbon_price))
        index = self._index(schedule)
        if index not in self._prices:
            chosen = self.schedules[index]
            self._prices[index] = price_schedule(self.case, chosen, chosen.weights)
        return self._prices[index]

    def risk(self, schedule: int | None = None, *, samples: int = 10_000, seed: int = 0) -> Risk:
        """Sample the wind and PV that is really there against a schedule and its reserve."""
        return sample_risk(self.case, self.schedules[self._index(schedule)], samples, seed)

    def _index(self, schedule: int | None) -> int:
        compromise, size = self.compromise, len(self.schedules)
        if schedule is None:
            return compromise
        return whole_numbers({"schedule": (schedule, -size, size - 1)})[0] % size

    def _feasible_front(self) -> Array:
        self._index(None)
        return self.front

    def _neighbours(self, index: int) -> tuple[Schedule, ...]:
        return self.schedules[max(index - 1, 0) : index + 2]

    def _asked(self, option: str) -> float | None:
        """A numeric option of the run. A file's options may hold anything."""
        return float(self._options[option]) if is_number(self._options.get(option)) else None

    def _goal(self) -> Weights:
        """The weights of the sum that `gap` is about. A schedule's own also price its limits."""
        if len(self.schedules) != 1:
            return (1.0, 0.0)
        if (price := self._asked("carbon_price")) is not None:
            return choose.weights_at(price)
        if self._asked("max_cost") is not None:
            return (0.0, 1.0)
        if self._asked("max_emission") is not None or self._asked("points") == 1:
            return (1.0, 0.0)
        return self.schedules[0].weights

    def _best(self, weights: Weights) -> float:
        a, b = weights
        return min((a * s.cost + b * s.emission for s in self.schedules), default=math.inf)

    def _proof(self, weights: Weights) -> tuple[float, float] | None:
        """The front's least sum at `weights`, and a lower bound on it within the run's limits."""
        planes = [(bound.weights, bound.lower_bound) for bound in self.bounds]
        for (u, v), limit in (
            ((0, 1), self.case._content.get("emission_cap")),
            ((0, 1), self._asked("max_emission")),
            ((1, 0), self._asked("max_cost")),
        ):
            if limit is not None:  # A schedule may pass it by the tolerance, and so may a rival.
                planes.append(((-u, -v), -max(limit, self._best((u, v)))))
        best, bound = self._best(weights), implied_bound(weights, planes)
        return (best, bound) if math.isfinite(best - bound) else None

    def __repr__(self) -> str:
        size = count(len(self.schedules), "schedule")
        return f"<Result of {self.case.name!r}: {self.status}, {size}>"


_CUT_SHORT = {
    "time_limit": "within the time limit; give the search more time",
    "cancelled": "before the search was cancelled",
    "interrupted": "before the search was interrupted",
}


def failure_lines(result: ResultData) -> list[str]:
    """Say why a result has no schedule."""
    if result.status == "infeasible":
        return ["infeasible: no schedule can meet every constraint", *listing(result.reasons)]
    if result.stop_reason in _CUT_SHORT:
        return [f"no solution found {_CUT_SHORT[result.stop_reason]}"]
    lines = ["no solution found, though the case is not proved infeasible"]
    if result.closest is not None:
        worst = sorted(result.closest.violations, key=lambda violation: violation.margin)
        lines += [f"the least-violating schedule has {count(len(worst), 'violation')}:"]
        lines += listing(worst)
    return lines
