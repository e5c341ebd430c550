"""A result in a few lines of text."""

from __future__ import annotations

from .. import fields
from ..case import Case
from ..schedule import NEGLIGIBLE, Schedule, row_names
from ..text import amount, count, printable
from .data import ResultData, failure_lines
from .proof import ends_line, gap_line, gap_text

__all__ = ["case_size", "describe", "gap_line", "objectives", "run_line", "totals_text"]

_STOPS = {
    "converged": "converged",
    "generations": "ran all generations",
    "time_limit": "reached the time limit",
    "infeasible": "ended by proving that no schedule exists",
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
    return totals_text(case, schedule.cost, schedule.emission)


def totals_text(case: Case, cost: float, emission: float) -> str:
    """Return a cost and an emission with their units."""
    totals = {"cost": cost, "emission": emission}
    return ", ".join(
        f"{name} {amount(total if abs(total) >= NEGLIGIBLE else 0, case.labels[name])}"
        for name, total in totals.items()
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
            schedule = result.schedules[index]
            gap = f", gap {text}" if (text := gap_text(case, schedule)) else ""
            lines.append(f"  {label:<17}{objectives(case, schedule)}{gap}")
        lines += filter(None, [gap_line(result), ends_line(result)])
    lines += [f"note: {note}" for note in result.notes]
    return [printable(line) for line in lines]
