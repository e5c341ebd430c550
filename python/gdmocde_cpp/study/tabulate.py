"""From a study's fronts to its statistics over the seeds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path

import numpy as np

from ..choose import weights_at
from ..schedule import Array
from .comparison import STATUSES, compare
from .measures import indicators, rank_sum
from .plan import Task
from .records import MEASURES, StudyRun, StudyStatistic, contest
from .tables import Study
from .worker import Outcome

SIGNIFICANCE = 0.05

End = tuple[Outcome, Path] | str
"""A run's outcome and its file, or why it failed."""


def tabulate(
    tasks: Sequence[Task],
    done: Mapping[str, End],
    reused: Collection[str],
    notes: Sequence[str],
    base: str,
) -> Study:
    """Score the runs of each case and scenario against one another, and against the `base`."""
    runs: list[StudyRun] = []
    samples: list[StudyRun] = []
    table: list[StudyStatistic] = []
    for _, members in groupby(tasks, contest):
        # A sample is one seed's front: that of a solve, or the rolls at all prices together.
        seeds = [list(same) for _, same in groupby(members, attrgetter("method", "seed"))]
        fronts = [np.vstack([_front(done[task.key]) for task in same]) for same in seeds]
        for same, (hypervolume, igd) in zip(seeds, indicators(fronts), strict=True):
            runs += [
                _run(task, done[task.key], task.key in reused, hypervolume, igd) for task in same
            ]
            samples.append(_joined(runs[-len(same) :]))
        table += _statistics(samples[-len(seeds) :], seeds[0][0].system.labels)
    comparison = tuple(compare(samples, base))
    return Study(tuple(runs), tuple(table), tuple(notes), comparison, _curve(runs))


def _front(end: End) -> Array:
    return np.empty((0, 2)) if isinstance(end, str) else end[0].front


def _run(task: Task, end: End, reused: bool, hypervolume: float, igd: float) -> StudyRun:
    labels = (task.case, task.scenario, task.method, task.seed)
    if isinstance(end, str):
        return StudyRun(*labels, "failed", error=end, carbon_price=task.carbon_price)
    outcome, path = end
    cost, emission = outcome.front.min(0).tolist() if len(outcome.front) else [math.nan] * 2
    return StudyRun(
        *labels,
        status=outcome.status,
        cost=cost,
        emission=emission,
        hypervolume=hypervolume,
        igd=igd,
        seconds=outcome.seconds,
        evaluations=outcome.evaluations,
        path=path,
        reused=reused,
        reason=outcome.reason,
        carbon_price=task.carbon_price,
    )


def _joined(runs: Sequence[StudyRun]) -> StudyRun:
    """Return one seed's runs as one, with the ends of their curve."""
    solved = [run for run in runs if run.status == "feasible"]
    if not solved:
        return min(runs, key=lambda run: STATUSES.index(run.status))
    return replace(
        solved[0],
        cost=min(run.cost for run in solved),
        emission=min(run.emission for run in solved),
        seconds=sum(run.seconds for run in solved),
    )


def _curve(runs: Sequence[StudyRun]) -> tuple[StudyRun, ...]:
    """Return the roll of the best seed at each price."""

    def rank(run: StudyRun) -> tuple[int, float]:
        a, b = weights_at(run.carbon_price)
        return STATUSES.index(run.status), a * run.cost + b * run.emission

    seeds = defaultdict(list)
    for run in runs:
        if not math.isnan(run.carbon_price):
            seeds[run.case, run.scenario, run.method, run.carbon_price].append(run)
    return tuple(min(same, key=rank) for same in seeds.values())


def _statistics(runs: Sequence[StudyRun], units: Mapping[str, str]) -> Iterator[StudyStatistic]:
    first = runs[0].method
    for measure in MEASURES:
        if measure == "emission" and not any(abs(run.emission) > 0 for run in runs):
            continue
        # Lower is better after this sign, and a run that found no schedule ranks last.
        sign = -1 if measure == "hypervolume" else 1
        scores: dict[str, list[float]] = {run.method: [] for run in runs}
        for run in runs:
            if run.status != "failed":
                found = run.status == "feasible"
                scores[run.method].append(sign * getattr(run, measure) if found else math.inf)
        for method, sample in scores.items():
            values = sign * np.sort([score for score in sample if math.isfinite(score)])
            if not len(values):
                continue
            p_value, verdict = math.nan, ""
            if method != first and scores[first]:
                p_value, lower = rank_sum(sample, scores[first])
                if p_value < SIGNIFICANCE:
                    verdict = "better" if lower else "worse"
            yield StudyStatistic(
                case=runs[0].case,
                scenario=runs[0].scenario,
                method=method,
                measure=measure,
                unit=units.get(measure, ""),
                solved=len(values),
                best=float(values[0]),
                median=float(np.median(values)),
                worst=float(values[-1]),
                mean=float(values.mean()),
                std=float(values.std(ddof=1)) if len(values) > 1 else math.nan,
                p_value=p_value,
                verdict=verdict,
            )
