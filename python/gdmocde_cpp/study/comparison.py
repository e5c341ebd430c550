"""Each scenario against the base."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence

from .records import StudyComparison, StudyRun

# What a scenario is called after its runs: a schedule counts most, then a proof that there is none.
STATUSES = ("feasible", "infeasible", "no_solution_found", "failed")


def compare(runs: Sequence[StudyRun], base: str) -> Iterator[StudyComparison]:
    """The rows of each case that has several scenarios. One without `base` uses its first."""
    seeds: dict[tuple[str, str], dict[str, list[StudyRun]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        seeds[run.case, run.method][run.scenario].append(run)
    for (case, method), scenarios in seeds.items():
        if len(scenarios) < 2:
            continue
        own_base = base if base in scenarios else next(iter(scenarios))
        for scenario in dict.fromkeys([own_base, *scenarios]):
            best = min(scenarios[scenario], key=lambda run: STATUSES.index(run.status))
            yield StudyComparison(
                case,
                method,
                scenario,
                own_base,
                best.status,
                *_figures("cost", scenarios[scenario], scenarios[own_base]),
                *_figures("emission", scenarios[scenario], scenarios[own_base]),
                best.reason or best.error,
            )


def _figures(
    measure: str, runs: Sequence[StudyRun], base: Sequence[StudyRun]
) -> tuple[float, float, float]:
    """The median, and its change from the base's, also in percent."""
    value, reference = _median(measure, runs), _median(measure, base)
    change = value - reference
    return value, change, 100 * change / abs(reference) if reference else math.nan


def _median(measure: str, runs: Sequence[StudyRun]) -> float:
    values: list[float] = [getattr(run, measure) for run in runs if run.status == "feasible"]
    return statistics.median(values) if values else math.nan
