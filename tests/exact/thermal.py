"""A thermal unit in the tight formulation with three binaries: online, start and stop.

The rows are those that Knueven, Ostrowski and Watson compare in "On mixed-integer programming
formulations for the unit commitment problem" (2020): Rajan and Takriti's minimum times, Gentile's
limits at a start and a stop, Damci-Kurt's ramps, and a column for each step of the start cost.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .curves import Switches, add_curves, convex_pieces
from .programme import INFINITY, ONE, Programme, Terms, scaled

CLOCK_ERROR = 1e-9  # Hours.


@dataclass(frozen=True)
class Status:
    """A unit's binaries. `stop` has one more entry, for after the horizon."""

    online: list[int]
    start: list[int]
    stop: list[int]
    was_online: bool | None
    held_hours: float


def add_thermal(lp: Programme, unit: dict) -> None:
    status = _add_status(lp, unit)
    _add_start_charges(lp, unit, status)
    pieces = convex_pieces(unit)
    low = unit["p_min"]
    caps = np.minimum(unit["p_max"], lp.series(unit, "available", INFINITY))
    first = np.minimum(caps, unit.get("start_limit", INFINITY))
    last = np.minimum(caps, unit.get("stop_limit", INFINITY))
    is_brief = unit.get("min_up_hours", 0) <= lp.step + CLOCK_ERROR
    above, reserve = [], []
    for t, online in enumerate(status.online):
        switches = Switches(
            online, status.start[t], status.stop[t + 1], first[t], last[t], is_brief
        )
        above.append(add_curves(lp, low, pieces, switches))
        reserve.append(_add_reserve(lp, unit, t, online))
        switches.limit(lp, above[t] + reserve[t], low, caps[t])
    by_ramp = lp.case.get("reserve_rule") == "ramp"
    _add_ramps(lp, unit, status, above, reserve if by_ramp else [[]] * lp.periods, first, last)
    lp.deliver(unit, [[(u, low), *terms] for u, terms in zip(status.online, above, strict=True)])
    if unit.get("committable"):
        lp.tables["online"][unit["name"]] = [[(online, 1)] for online in status.online]


def _history(unit: dict) -> tuple[bool | None, float]:
    if "initial_status_hours" in unit:
        return unit["initial_status_hours"] > 0, abs(unit["initial_status_hours"])
    if "initial_output" in unit:
        return unit["initial_output"] > 0 or unit["p_min"] <= 0, INFINITY
    return None, INFINITY


def _add_status(lp: Programme, unit: dict) -> Status:
    was_online, held = _history(unit)
    is_free = bool(unit.get("committable"))
    most = lp.series(unit, "online", 1)
    least = np.maximum(lp.series(unit, "must_run"), 0 if is_free else most)
    up, down = unit.get("min_up_hours", 0), unit.get("min_down_hours", 0)
    unfinished = held + lp.step * np.arange(lp.periods) < (up if was_online else down) - CLOCK_ERROR
    if was_online:
        least[unfinished] = 1
        if unit.get("initial_output", 0) > unit.get("stop_limit", INFINITY):
            least[0] = 1
    else:
        most[unfinished] = 0

    online = [lp.column(low, high, integer=True) for low, high in zip(least, most, strict=True)]
    may_switch = [t > 0 or was_online is not None for t in range(lp.periods)]
    start = [lp.column(0, int(may), is_free) for may in may_switch]
    stop = [lp.column(0, int(may), is_free) for may in [*may_switch, False]]
    run, rest = (max(1, math.ceil((hours - CLOCK_ERROR) / lp.step)) for hours in (up, down))
    for t, now in enumerate(online):
        if may_switch[t]:
            before = (online[t - 1], -1) if t else (ONE, -int(was_online))
            lp.equal([(now, 1), before, (start[t], -1), (stop[t], 1)])
        lp.at_most([(now, -1), *((v, 1) for v in start[max(0, t - run + 1) : t + 1])])
        lp.at_most([(now, 1), *((w, 1) for w in stop[max(0, t - rest + 1) : t + 1])], 1)
        lp.charge([(stop[t], 1)], unit.get("stop_cost", 0))
    return Status(online, start, stop, was_online, held)


def _start_steps(unit: dict) -> tuple[list[float], list[np.ndarray]]:
    """The hours offline from which each step but the first applies, and each step's charges."""
    tables = [unit.get(field, 0) for field in ("start_cost", "start_emission")]
    tables = [np.array(table if np.ndim(table) else [[0, table]], float) for table in tables]
    edges = sorted({hours for table in tables for hours in table[1:, 0]})
    charges = [
        np.array([table[np.count_nonzero(table[1:, 0] <= hours), 1] for table in tables])
        for hours in [-INFINITY, *edges]
    ]
    return edges, charges


def _add_start_charges(lp: Programme, unit: dict, status: Status) -> None:
    edges, charges = _start_steps(unit)
    if not edges:
        lp.charge([(start, 1) for start in status.start], *charges[0])
        return
    colder_is_dearer = all(np.all(hot <= cold) for hot, cold in pairwise(charges))
    for t, start in enumerate(status.start):
        since = [(status.stop[s], (t - s) * lp.step) for s in range(t)]
        if not status.was_online:
            since.append((ONE, status.held_hours + t * lp.step))
        stops = [(w, np.searchsorted(edges, hours + CLOCK_ERROR, "right")) for w, hours in since]
        kinds = [lp.column(0, 1) for _ in charges]
        lp.equal([(start, -1), *((kind, 1) for kind in kinds)])
        for index, kind in enumerate(kinds):
            lp.charge([(kind, 1)], *charges[index])
            if index < len(edges):
                lp.at_most([(kind, 1), *((w, -1) for w, step in stops if step == index)])
            for w, step in () if colder_is_dearer else stops:
                if step < index:
                    lp.at_most([(kind, 1), (w, 1)], 1)


def _add_reserve(lp: Programme, unit: dict, period: int, online: int) -> Terms:
    most = unit.get("reserve_max", INFINITY)
    if lp.case.get("reserve_rule") != "ramp":
        most = min(most, unit.get("ramp_up", INFINITY) * lp.case.get("reserve_minutes", 10) / 60)
    held = lp.hold_reserve(period, most)
    if held and most < unit["p_max"] - unit["p_min"]:
        lp.at_most([*held, (online, -most)])
    return held


def _add_ramps(lp: Programme, unit: dict, status: Status, above, reserve, first, last) -> None:
    low = unit["p_min"]
    rise, fall = (unit.get(field, INFINITY) * lp.step for field in ("ramp_up", "ramp_down"))
    if status.was_online and "initial_output" in unit:
        height = unit["initial_output"] - low
        if rise < INFINITY:
            lp.at_most([*above[0], *reserve[0], (status.online[0], -height - rise)])
        if fall < INFINITY:
            lp.at_least([*above[0], (status.online[0], fall - height)])
    for t in range(1, lp.periods):
        change = above[t] + scaled(above[t - 1], -1)
        if rise < unit["p_max"] - low:
            room = [(status.online[t], rise), (status.start[t], first[t] - low - rise)]
            lp.at_most(change + reserve[t] + scaled(room, -1))
        if fall < unit["p_max"] - low:
            room = [(status.online[t - 1], fall), (status.stop[t], last[t - 1] - low - fall)]
            lp.at_least(change + room)
