"""Schedules that come from outside, matched to a case's plants by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arguments import is_number
from ..case import Case
from ..errors import Fault, InputError, shown
from ..plants import unpacked
from ..schedule import DECISIONS, Array, Schedule, for_core, hydro_names, row_names

_MOST_NAMES = 4
_NOUNS = {"online": "committable unit", "flow": "line", "congestion_rent": "line", "bus": "bus"}


def read_series(values: object, periods: int) -> Array:
    """Return one finite number a period, or raise ValueError with the cause."""
    if type(values) is np.ndarray and values.dtype == float and values.shape == (periods,):
        return values if np.isfinite(values).all() else read_series(values.tolist(), periods)
    if hasattr(values, "tolist"):
        values = values.tolist()
    if not isinstance(values, list | tuple):
        raise ValueError(f"must be a list of {periods} numbers")
    if len(values) != periods:
        raise ValueError(f"has {len(values)} periods, but the case has {periods}")
    if set(map(type, values)) == {float} and np.isfinite(array := np.array(values)).all():
        return array
    for period, value in enumerate(values, 1):
        if not is_number(value):
            raise ValueError(f"period {period} must be a finite number, not {shown(value)}")
    return np.array(values, dtype=np.float64)


def read_rows(
    table: object,
    names: Sequence[str],
    periods: int,
    field: str,
    defaults: Mapping[str, Any] | None = None,
) -> tuple[list[Any], list[Fault]]:
    """Return the rows of {plant: series} in the order of `names`, and what is wrong with them."""
    if not hasattr(table, "keys"):
        return [], [Fault(field=field, cause="must map each plant's name to its values")]
    given: Any = table
    rows, causes = [], {}
    for name in names:
        if name in given:
            try:
                rows.append(read_series(given[name], periods))
            except ValueError as error:
                causes[name] = str(error)
        elif defaults and name in defaults:
            rows.append(defaults[name])
        else:
            causes[name] = "is missing"
    known = set(names)
    unknown = f"the case has no such {_NOUNS.get(field, 'plant')}"
    causes |= {str(name): unknown for name in given if name not in known}
    if len(causes) == len(names) > 1 and len(shared := set(causes.values())) == 1:
        return rows, [Fault(field=field, cause=f"every plant's series {shared.pop()}")]
    return rows, [Fault(plant=name, field=field, cause=cause) for name, cause in causes.items()]


def match_schedule(case: Case, schedule: object, place: str = "") -> dict[str, Any]:
    """Return the core's tables for a Schedule, or for a mapping laid out as in result.json.

    Spill may be left out. So may what follows from the rest: a hydro plant's output, a unit's
    `online`, and the flow on a line with a reactance.
    """
    if isinstance(schedule, Schedule):
        schedule = decisions(schedule)
    if not isinstance(schedule, Mapping):
        cause = f"a schedule must have `output` by plant name; got {type(schedule).__name__}"
        cause += ": give one of its `schedules`" if hasattr(schedule, "schedules") else ""
        raise InputError([Fault(cause=cause, place=place)])
    _refuse_another_case(case, schedule.get("output"), place)
    names, derived = row_names(case), np.empty(0)
    lines = case._content.get("lines", ())
    defaults: dict[str, dict[str, Any]] = {
        "output": dict.fromkeys(hydro_names(case), derived),
        "spill": dict.fromkeys(names["spill"], np.zeros(case.periods)),
        "online": dict.fromkeys(names["online"], derived),
        "flow": {line["name"]: derived for line in lines if "reactance" in line},
    }
    given = {table: schedule.get(table, {}) for table in DECISIONS}
    given["online"], faults = _decided_states(case, given["online"])
    native: dict[str, Any] = {}
    for table in DECISIONS:
        native[table], found = read_rows(
            given[table], names[table], case.periods, table, defaults.get(table)
        )
        faults += found
    if faults:
        raise InputError(placed(faults, place))
    native["online"] = dict(zip(names["online"], native["online"], strict=True))
    if is_weights(schedule.get("weights")):
        native["weights"] = tuple(schedule["weights"])
    return dict(for_core(case, native))


def decisions(schedule: Schedule) -> dict[str, Any]:
    """Return a schedule's weights and decisions, laid out as in result.json."""
    return {name: getattr(schedule, name) for name in (*DECISIONS, "weights")}


def _decided_states(case: Case, online: Any) -> tuple[Any, list[Fault]]:
    """Take out of `online` the units whose states the case gives, with which it must agree."""
    if not hasattr(online, "keys"):
        return online, []
    states = {name: _flags_as_numbers(online[name]) for name in online}
    faults = []
    for unit in case._content.get("thermal", ()):
        name = unit["name"]
        if unit.get("committable") or name not in states:
            continue
        try:
            typed = read_series(states.pop(name), case.periods)
        except ValueError as error:
            faults.append(Fault(name, "online", cause=str(error)))
            continue
        for index in np.flatnonzero(typed != unit.get("online", 1))[:1].tolist():
            cause = "differs from the case's; make the unit committable, or change its online there"
            faults.append(Fault(name, "online", index + 1, cause))
    return states, faults


def _flags_as_numbers(row: object) -> object:
    items = unpacked(row)
    if not isinstance(items, list | tuple):
        return row
    return [float(item) if isinstance(item, int) and item in (0, 1) else item for item in items]


def _refuse_another_case(case: Case, output: object, place: str) -> None:
    """Say once that the plants differ, where a fault for each plant and table would bury it."""
    if not isinstance(output, Mapping):
        return
    known, optional = set(case.plant_names), set(hydro_names(case))
    extra = [str(name) for name in output if name not in known]
    lacking = [name for name in case.plant_names if name not in output and name not in optional]
    if len(extra) + len(lacking) > _MOST_NAMES:
        parts = [
            f"{verb} {', '.join(names[:_MOST_NAMES])}"
            + (f" and {len(names) - _MOST_NAMES:,} more" if names[_MOST_NAMES:] else "")
            for verb, names in (("lacks", lacking), ("has the unknown", extra))
            if names
        ]
        cause = f"does not fit {case.name}: it {'; it '.join(parts)}"
        raise InputError([Fault(field="output", cause=cause, place=place)])


def is_weights(value: object) -> bool:
    """Tell whether `value` is a pair of weights for cost and emission."""
    return (
        isinstance(value, list | tuple)
        and len(value) == 2
        and all(is_number(weight) and weight >= 0 for weight in value)
        and any(value)
    )


def placed(faults: Sequence[Fault], place: str) -> list[Fault]:
    """Return the faults, each saying that it is in `place`."""
    return [replace(fault, place=place) for fault in faults]
