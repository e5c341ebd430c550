"""The rows of a study's tables."""

from __future__ import annotations

import math
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path

# Each measure, and its title.
MEASURES = {
    "cost": "least cost",
    "emission": "least emission",
    "hypervolume": "hypervolume",
    "igd": "IGD",
    "seconds": "seconds",
}

# Runs are compared only within one case and scenario.
contest = attrgetter("case", "scenario")


@dataclass(frozen=True)
class StudyRun:
    """One solve, or one roll. Figures that it lacks are NaN.

    Attributes:
        status: That of its result, or "failed", with the cause in `error`.
        cost: The front's least cost.
        emission: The front's least emission.
        path: Its result file, for `load_result`; None if it failed.
        reused: Whether it was read from an earlier call's file.
        reason: Why it has no schedule, if it is infeasible or unsolved.
        carbon_price: That of a roll. Its hypervolume and IGD are those of its seed's whole curve.
    """

    case: str
    scenario: str
    method: str
    seed: int
    status: str
    cost: float = math.nan
    emission: float = math.nan
    hypervolume: float = math.nan
    igd: float = math.nan
    seconds: float = math.nan
    evaluations: int = 0
    path: Path | None = None
    error: str = ""
    reused: bool = False
    reason: str = ""
    carbon_price: float = math.nan


@dataclass(frozen=True)
class StudyStatistic:
    """One measure of one method, over the seeds that found a schedule.

    Attributes:
        measure: "cost", "emission", "hypervolume", "igd" or "seconds".
        std: The sample's standard deviation; NaN for one run.
        p_value: Of the rank-sum test against the first method; NaN for that method.
        verdict: "better" or "worse" than the first method at the 5% level, or empty.
    """

    case: str
    scenario: str
    method: str
    measure: str
    unit: str
    solved: int
    best: float
    median: float
    worst: float
    mean: float
    std: float
    p_value: float
    verdict: str


@dataclass(frozen=True)
class StudyComparison:
    """One scenario against the base, by one method. Figures that it lacks are NaN.

    Attributes:
        base: The name of the scenario that it is compared with.
        status: "feasible" if any seed found a schedule, and otherwise that of its runs.
        cost: The median of the fronts' least costs.
        cost_change: Its difference from the base's, and `cost_percent` that in percent.
        emission: The median of the fronts' least emissions, with changes like those of the cost.
        reason: Why it has no schedule.
    """

    case: str
    method: str
    scenario: str
    base: str
    status: str
    cost: float
    cost_change: float
    cost_percent: float
    emission: float
    emission_change: float
    emission_percent: float
    reason: str
