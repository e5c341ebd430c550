"""Audit a result file, whichever program wrote it: only the contract's fields are needed."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass
from itertools import pairwise

from ..audit import Audit, Margin, evaluate
from ..audit.matching import match_schedule
from ..case import Case
from ..errors import Fault, InputError, shown
from ..text import amount
from .json_reader import read_content
from .json_record import JsonRecord, emptied

_CLAIM_TOLERANCE = 1e-9
_BOUND_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Totals:
    """An audit without its tables, which for a long front would fill the memory."""

    cost: float
    emission: float
    start_cost: float
    violations: tuple[Margin, ...]

    @classmethod
    def of(cls, audit: Audit) -> Totals:
        starts = sum(float(row.sum()) for row in audit.start_cost.values())
        return cls(audit.schedule.cost, audit.schedule.emission, starts, audit.violations)


def check_result(
    case: Case, source: str | os.PathLike[str], tolerance: float
) -> tuple[list[Totals], list[str]]:
    """Return the totals of each schedule, and in words everything that is untrue of the file.

    The file may also hold a single schedule.
    """
    path, content = read_content(source)
    malformed: list[Fault] = []
    file = JsonRecord(content, str(path), malformed)
    entries = [file] if "output" in content else file.records("schedules")
    claims = [
        {name: entry.number(name) for name in ("cost", "emission") if name in entry.content}
        for entry in entries
    ]
    bounds = file.records("bounds") if "bounds" in content else []
    limits = [(bound.weights(), bound.number("lower_bound")) for bound in bounds]
    if content.get("compromise") is not None and entries:
        file.whole("compromise", len(entries) - 1)
    if malformed:
        raise InputError(malformed)
    status, audits, findings = content.get("status", "feasible"), [], []
    for index, entry in enumerate(emptied(entries)):
        tables = match_schedule(case, entry.content, f"{path}, schedule {index}")
        audits.append(Totals.of(evaluate(case, tables, tolerance)))

    if not audits:
        findings.append(f"the file has no schedule; its status is {shown(status)}")
    elif status != "feasible":
        findings.append(f"the file has schedules, but its status is {shown(status)}")
    for index, (audit, claimed) in enumerate(zip(audits, claims, strict=True)):
        findings += [f"schedule {index}: {violation}" for violation in audit.violations]
        for name, value in claimed.items():
            true, unit = getattr(audit, name), case.labels[name]
            if not math.isclose(value, true, rel_tol=_CLAIM_TOLERANCE, abs_tol=tolerance):
                findings.append(
                    f"schedule {index}: its {name} is {amount(true, unit, 11)}, "
                    f"not {amount(value, unit, 11)}"
                )
    front = [(audit.cost, audit.emission) for audit in audits]
    for index, (before, after) in enumerate(pairwise(front), 1):
        if after[0] <= before[0] or after[1] >= before[1]:
            findings.append(f"schedule {index}: does not cost more and emit less than the last")
    feasible = [point for point, audit in zip(front, audits, strict=True) if not audit.violations]
    for (w_cost, w_emission), bound in limits:
        best = min((w_cost * c + w_emission * e for c, e in feasible), default=math.inf)
        if bound > best + _BOUND_TOLERANCE * abs(best):
            findings.append(
                f"the bound at weights {w_cost:g}, {w_emission:g} is above a feasible schedule"
            )
    return audits, findings
