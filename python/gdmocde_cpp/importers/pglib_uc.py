"""An instance of pglib-uc (github.com/power-grid-lib/pglib-uc) as a case.

Numbers in brackets are those of the equations in that library's MODEL.pdf and uc_model.py.
"""

from __future__ import annotations

import contextlib
import datetime
import math
import os
import re
from collections import defaultdict
from typing import Any

import numpy as np

from .. import fields
from ..case import Case
from ..errors import Fault, InputError, refusal, shown, suggestion
from ..io.json_file import read_json
from ..io.paths import user_path
from .conversion import Conversion, about
from .curves import is_convex

# A state that began with the horizon has lasted no time, but its sign must still tell which it is.
_AN_INSTANT = 1e-6
_SAME_OUTPUT = 1e-9
_TYPE_IN_NAME = re.compile(r"\d+_([A-Z_]+)_\d+")
_DAY_IN_NAME = re.compile(r"\d{4}-\d\d-\d\d")


class _Record:
    """A JSON object whose values are checked as they are taken."""

    def __init__(self, content: object, place: object, name: str = "") -> None:
        self.place, self.name = place, name
        if not isinstance(content, dict):
            raise self.fault("", f"must be a JSON object, not {shown(content)}")
        self.content: dict[str, Any] = content
        self.unread = set(content) - {"name"}

    def fault(self, key: str, cause: str) -> InputError:
        return InputError([Fault(self.name, key, 0, cause, str(self.place))])

    def value(self, key: str) -> Any:
        if key not in self.content:
            raise self.fault(key, f"is missing{suggestion(key, self.unread)}")
        self.unread.discard(key)
        return self.content[key]

    def _finite(self, key: str, value: Any) -> float:
        with contextlib.suppress(TypeError, OverflowError):
            if math.isfinite(value):
                return float(value)
        raise self.fault(key, f"must be a number, not {shown(value)}")

    def number(self, key: str) -> float:
        return self._finite(key, self.value(key))

    def flag(self, key: str) -> bool:
        if (value := self.value(key)) not in (0, 1):
            raise self.fault(key, f"must be 0 or 1, not {shown(value)}")
        return bool(value)

    def series(self, key: str, periods: float) -> list[float]:
        values = self.value(key)
        if not isinstance(values, list) or len(values) != periods:
            raise self.fault(key, f"must be a list of {periods:g} numbers, as time_periods says")
        return [self._finite(key, value) for value in values]

    def pairs(self, key: str, first: str, second: str) -> list[list[float]]:
        items = self.value(key)
        if not isinstance(items, list) or not all(
            isinstance(item, dict) and first in item and second in item for item in items
        ):
            raise self.fault(key, f"must be a list of objects with {first!r} and {second!r}")
        return [[self._finite(key, item[part]) for part in (first, second)] for item in items]

    def records(self, key: str) -> list[_Record]:
        members = _Record(self.value(key), self.place, key).content
        return [_Record(content, self.place, name) for name, content in members.items()]


def import_pglib_uc(path: str | os.PathLike[str]) -> tuple[Case, list[str]]:
    """Convert a pglib-uc JSON file. Returns the case, and what it leaves out.

    Raises InputError.
    """
    return convert(path).checked(path)


def convert(path: str | os.PathLike[str]) -> Conversion:
    """The content of the file's case."""
    file = user_path(path)
    top = _Record(read_json(file), path)
    if "thermal_generators" not in top.content:
        raise refusal(path, "is not a pglib-uc file: it has no thermal_generators")
    periods = top.number("time_periods")
    units = top.records("thermal_generators")
    farms = top.records("renewable_generators") if "renewable_generators" in top.content else []
    remarks: dict[str, list[str]] = defaultdict(list)
    content = {
        "format": fields.FORMAT,
        "name": file.stem,
        "source": f"{file.name}, in the format of pglib-uc (IEEE PES task force).",
        "labels": {"cost": "$"},
        **_start_time(file.stem),
        "load": top.series("demand", periods),
        "reserve": top.series("reserves", periods),
        "reserve_rule": "ramp",
        "thermal": [_thermal(unit, remarks) for unit in units],
        "renewable": [_renewable(farm, periods) for farm in farms],
    }
    unread = sorted({key for record in (top, *units, *farms) for key in record.unread})
    return Conversion(
        content,
        [
            "emission: the format has none, so the front is one point",
            *about("keys that are no part of pglib-uc's model", unread),
            *(line for what, names in remarks.items() for line in about(what, names)),
        ],
    )


def _start_time(stem: str) -> dict[str, str]:
    """The library's files hold no date, but are named after their first day."""
    with contextlib.suppress(ValueError):
        if day := _DAY_IN_NAME.search(stem):
            return {"start_time": datetime.datetime.fromisoformat(day.group()).isoformat()}
    return {}


def _named(name: str) -> dict[str, str]:
    """Plants that come from RTS-GMLC have their type in their name, as in 101_STEAM_3."""
    match = _TYPE_IN_NAME.fullmatch(name)
    return {"name": name} | ({"group": match.group(1)} if match else {})


def _renewable(farm: _Record, periods: float) -> dict[str, Any]:
    least = farm.series("power_output_minimum", periods)
    most = farm.series("power_output_maximum", periods)
    return {**_named(farm.name), "p_max": most} | ({"p_min": least} if any(least) else {})


def _thermal(unit: _Record, remarks: dict[str, list[str]]) -> dict[str, Any]:
    p_min, p_max = unit.number("power_output_minimum"), unit.number("power_output_maximum")
    ramp_up, ramp_down = unit.number("ramp_up_limit"), unit.number("ramp_down_limit")
    was_online = unit.flag("unit_on_t0")
    output, hours_up, hours_down = map(
        unit.number, ("power_output_t0", "time_up_t0", "time_down_t0")
    )
    if min(hours_up, hours_down) < 0:
        raise unit.fault("time_up_t0" if hours_up < 0 else "time_down_t0", "must not be negative")
    hours = max(hours_up if was_online else hours_down, _AN_INSTANT)
    # The ramps (19, 20) limit the output above p_min, so they also bind at a start and a stop.
    start_limit = min(unit.number("ramp_startup_limit"), p_min + ramp_up)
    shutdown_limit = unit.number("ramp_shutdown_limit")
    stop_limit = min(shutdown_limit, p_min + ramp_down)
    if stop_limit < min(shutdown_limit, p_max) - _SAME_OUTPUT:
        what = "in the hour before a stop, the reserve above p_min + ramp_down_limit"
        remarks[what].append(unit.name)
    content = {
        **_named(unit.name),
        "p_min": p_min,
        "p_max": p_max,
        **_cost(unit, p_min, p_max, remarks),
        "committable": True,
        "start_limit": start_limit,
        "stop_limit": stop_limit,
        "min_up_hours": unit.number("time_up_minimum"),
        "min_down_hours": unit.number("time_down_minimum"),
        "initial_output": output if was_online else 0.0,
        "initial_status_hours": hours if was_online else -hours,
    }
    if p_max > p_min:
        content |= {"ramp_up": ramp_up, "ramp_down": ramp_down}
    if steps := unit.pairs("startup", "lag", "cost"):
        content["start_cost"] = steps
    if unit.flag("must_run"):
        content["must_run"] = 1
    return content


def _cost(
    unit: _Record, p_min: float, p_max: float, remarks: dict[str, list[str]]
) -> dict[str, Any]:
    key = "piecewise_production"
    points = np.reshape(unit.pairs(key, "mw", "cost"), (-1, 2))
    if not len(points) or not np.allclose(points[[0, -1], 0], [p_min, p_max], 1e-6, 1e-6):
        raise unit.fault(key, f"must run from {p_min:g} to {p_max:g} MW, the unit's output limits")
    widths, rises = np.diff(points, axis=0).T
    repeated = np.abs(widths) <= _SAME_OUTPUT
    if np.any(widths < -_SAME_OUTPUT) or not np.allclose(rises[repeated], 0, atol=1e-6):
        raise unit.fault(key, "its outputs must rise")
    points = points[np.r_[True, ~repeated]]
    if len(points) == 1 or p_min == p_max:
        return {"cost_constant": float(points[0, 1]), "cost_linear": 0}
    points[[0, -1], 0] = p_min, p_max
    if not is_convex(points):
        what = "the convex envelope that pglib-uc's model puts in place of these cost curves"
        remarks[what].append(unit.name)
    return {"cost_points": points.tolist()}
