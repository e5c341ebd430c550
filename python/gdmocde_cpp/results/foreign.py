"""A result that another program wrote: only the format's fixed fields are read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..audit import evaluate
from ..audit.matching import match_schedule
from ..case import Case
from ..choose import abatement_costs
from ..schedule import Schedule
from .json_record import JsonRecord


def audited_schedules(entries: Iterable[JsonRecord], case: Case) -> tuple[Schedule, ...]:
    """Return the schedules with their true totals, storage and loss. A violation is a fault."""
    schedules = []
    for entry in entries:
        audit = evaluate(case, match_schedule(case, entry.content, entry.place))
        schedules.append(audit.schedule)
        if audit.violations:
            entry.fault("", f"{audit.violations[0]}; `gdmocde check` lists every violation")
            return ()
    return tuple(schedules)


def with_weights(schedules: Sequence[Schedule]) -> tuple[Schedule, ...]:
    """Weigh each schedule of a front by the slope between its two neighbours."""
    front = np.reshape([(s.cost, s.emission) for s in schedules], (-1, 2))
    weights = [(1.0, 0.0)]
    weights += [
        (1.0, float(abatement_costs(front[[i - 1, i + 1]])[0])) for i in range(1, len(front) - 1)
    ]
    weights += [(0.0, 1.0)]
    return tuple(replace(s, weights=w) for s, w in zip(schedules, weights, strict=False))
