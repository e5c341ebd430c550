"""Earlier schedules as the start of a new search."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ..audit.matching import decisions, match_schedule
from ..case import Case
from ..errors import Fault, InputError
from ..io.paths import user_path
from ..results.data import ResultData
from ..results.json_reader import read_content
from ..schedule import Schedule, row_names

WarmStart = ResultData | Schedule | Sequence[Schedule] | str | os.PathLike[str]


def starting_schedules(case: Case, source: WarmStart | None) -> list[dict[str, Any]]:
    """Return the core's tables for each schedule of `source`, with plants matched by name."""
    if source is None:
        return []
    place = "warm start"
    schedules: object = source
    if isinstance(source, str | os.PathLike):
        if user_path(source).suffix.lower() in (".csv", ".tsv", ".xlsx"):
            from ..io.schedule_table import read_schedule

            return [read_schedule(source, case._content)]
        path, content = read_content(source)
        place, schedules = f"warm start {path}", content.get("schedules")
    elif isinstance(source, ResultData):
        schedules = source.schedules
    elif isinstance(source, Schedule):
        schedules = [source]
    elif not isinstance(source, list | tuple):
        cause = f"must be a Result, its path or schedules, not {type(source).__name__}"
        raise InputError([Fault(field="warm_start", cause=cause)])
    if not isinstance(schedules, list | tuple) or not schedules:
        raise InputError([Fault(place=place, cause="has no schedule to start from")])
    return [match_schedule(case, _adapted(case, schedule), place) for schedule in schedules]


def _adapted(case: Case, schedule: object) -> object:
    """Since the earlier solve, lines may have come or gone and a commitment may have been fixed."""
    tables = decisions(schedule) if isinstance(schedule, Schedule) else schedule
    if not isinstance(tables, Mapping):
        return tables
    online, flow = tables.get("online", {}), tables.get("flow", {})
    if not (isinstance(online, Mapping) and isinstance(flow, Mapping)):
        return tables
    links = [line["name"] for line in case._content.get("lines", ()) if "reactance" not in line]
    return {
        **tables,
        "online": {name: online[name] for name in row_names(case)["online"] if name in online},
        "flow": {name: flow.get(name, [0.0] * case.periods) for name in links},
    }
