"""A result in a few lines of text."""

from __future__ import annotations

import math

from .. import fields
from ..case import Case
from ..schedule import Schedule, row_names
from ..text import amount, count, percent_up, printable
from .data import ResultData, failure_lines

_STOPS = {
    "converged": "converged",
    "generations": "ran all generations",
    "time_limit": "reached the time limit",
    "infeasible": "stopped by a proof",
}


def case_size(case: Case) -> str:
    """Return "3 thermal, 4 hydro; 24 periods of 1 h"."""
    kinds = {kind: len(case._names(kind)) for kind in fields.PLANTS}
    plants = {kind: f"{size:,} {kind}" for kind, size in kinds.items() if size}
    if committable := len(row_names(case)["online"]):
        plants["thermal"] += f" ({committable:,} committable)"
    if kinds["battery"]:
        plants["battery"] = count(kinds["battery"], "battery", "batteries")
    parts = [", ".join(plants.values())]
    if buses := len(case._names("buses")):
        parts.append(f"{count(buses, 'bus', 'buses')}, {count(len(case._names('lines')), 'line')}")
    parts.append(f"{count(case.periods, 'period')} of {amount(case.step_hours, 'h')}")
    if case.times:
        parts[-1] += f" from {case.times[0].isoformat(' ', 'minutes')}"
    return "; ".join(parts)


def objectives(case: Case, schedule: Schedule) -> str:
    """Return a schedule's cost and emission with their units."""
    return (
        f"cost {amount(schedule.cost, case.labels['cost'])}, "
        f"emission {amount(schedule.emission, case.labels['emission'])}"
    )


def run_line(result: ResultData) -> str:
    """Say how the run was made and why it ended."""
    if not result.version:
        return "solved by another program; its schedules were re-evaluated"
    return (
        f"method {result.options.get('method')}, seed {result.options.get('seed')}: "
        f"{count(result.evaluations, 'evaluation')} in {amount(result.seconds, 's', 3)}, "
        f"{_STOPS.get(result.stop_reason, result.stop_reason)}"
    )


def gap_line(result: ResultData) -> str:
    """Say what the bounds prove about the two ends of the front."""
    gaps = {"cost": result.gap}
    weights = result.schedules[-1].weights if result.schedules else (1, 0)
    if len(result.schedules) > 1 or not weights[0]:
        gaps["emission"] = result._gap_of(1)
    elif weights[1]:
        for bound, gap in zip(result.bounds, result.gaps, strict=True):
            if bound.weights == weights:
                gaps["cost plus priced emission"] = gap
    proved = [
        f"{name} within {percent_up(gap)} of optimal"
        for name, gap in gaps.items()
        if math.isfinite(gap)
    ]
    return "proven: " + ", ".join(proved) if proved else "no gap to the optimum is proven"


def describe(result: ResultData) -> list[str]:
    """Return the summary that the command line prints."""
    case, size = result.case, len(result.schedules)
    lines = [f"{case.name}: {case_size(case)}", run_line(result)]
    if size == 0:
        lines += failure_lines(result)
    elif size == 1:
        lines += [f"1 feasible schedule: {objectives(case, result.schedules[0])}", gap_line(result)]
    else:
        lines.append(f"{size:,} feasible schedules:")
        picks = {"cheapest": 0, "compromise": result.compromise, "cleanest": size - 1}
        for name, index in picks.items():
            label = f"{name} ({index})"
            lines.append(f"  {label:<17}{objectives(case, result.schedules[index])}")
        lines.append(gap_line(result))
    lines += [f"note: {note}" for note in result.notes]
    return [printable(line) for line in lines]
