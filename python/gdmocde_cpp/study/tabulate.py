"""From a study's fronts to its statistics over the seeds."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from .comparison import compare
from .measures import indicators, rank_sum
from .plan import Task
from .records import MEASURES, StudyRun, StudyStatistic, contest
from .tables import Study
from .worker import Outcome

SIGNIFICANCE = 0.05


def tabulate(
    tasks: Sequence[Task],
    done: Mapping[str, tuple[Outcome, Path] | str],
    reused: Collection[str],
    notes: Sequence[str],
    base: str,
) -> Study:
    """Score the runs of each case and scenario against one another, and against the `base`."""
    runs: list[StudyRun] = []
    table: list[StudyStatistic] = []
    for _, members in groupby(tasks, contest):
        group = list(members)
        ends = [done[task.key] for task in group]
        fronts = [np.empty((0, 2)) if isinstance(end, str) else end[0].front for end in ends]
        for task, end, (hypervolume, igd) in zip(group, ends, indicators(fronts), strict=True):
            run = StudyRun(task.case, task.scenario, task.method, task.seed, "failed")
            if isinstance(end, str):
                runs.append(replace(run, error=end))
                continue
            outcome, path = end
            cost, emission = outcome.front.min(0).tolist() if len(outcome.front) else [math.nan] * 2
            runs.append(
                replace(
                    run,
                    status=outcome.status,
                    cost=cost,
                    emission=emission,
                    hypervolume=hypervolume,
                    igd=igd,
                    seconds=outcome.seconds,
                    evaluations=outcome.evaluations,
                    path=path,
                    reused=task.key in reused,
                    reason=outcome.reason,
                )
            )
        table += _statistics(runs[-len(group) :], group[0].system.labels)
    return Study(tuple(runs), tuple(table), tuple(notes), tuple(compare(runs, base)))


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
