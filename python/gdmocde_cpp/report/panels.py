"""The charts of one schedule's plants, drawn on a Matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..errors import InputError
from ..results.data import ResultData
from ..schedule import NEGLIGIBLE, Array, curtailment, flow_unit
from . import groups, layout
from .accounts import accounts, commitment_rows, is_online
from .drawing import Curve, Strip, draw_by_period, draw_strips, period_axis
from .groups import Group
from .layout import INK, LINE_COLORS

_MOST_BARS = 20
_VISIBLE_LOSS = 0.005
"""As a share of the load. A smaller loss would be drawn on top of the load's own line."""


def _areas(layers: list[Group], table: Array) -> list[Curve]:
    totals = zip(layers, groups.visible_sums(layers, table), strict=True)
    return [Curve(layer.name, layer.color, values, "area") for layer, values in totals]


def _note(drawn: Sequence[object], total: int) -> str:
    return f"largest {len(drawn)} of {total}" if len(drawn) < total else ""


def draw_dispatch(axes: Axes, result: ResultData, index: int) -> None:
    """Stack the output against the load."""
    case, schedule = result.case, result.schedules[index]
    curves = _areas(groups.layers(result), np.asarray(schedule.output))
    if case.periods > 1:
        if (schedule.loss > _VISIBLE_LOSS * case.load).any():
            curves.append(Curve("load and loss", INK, case.load + schedule.loss, "dashed"))
        curves.append(Curve("load", INK, case.load))
    draw_by_period(axes, case, curves, "Output", "MW")


def draw_output(axes: Axes, result: ResultData, index: int) -> None:
    """Draw the output of each of the largest plants."""
    case, output = result.case, np.asarray(result.schedules[index].output)
    most = _MOST_BARS if case.periods == 1 else len(LINE_COLORS)
    rows = layout.largest(np.abs(output).sum(axis=1), most)
    colors = dict(zip(rows, LINE_COLORS, strict=False))
    if case.periods == 1:
        colors = {row: group.color for group in groups.by_group(case) for row in group.members}
    elif len(rows) < len(output):
        others = np.delete(output, rows, axis=0)
        steps = np.column_stack([others, others[:, -1]]).T
        axes.step(period_axis(axes, case), steps, where="post", color="#d3d8de", lw=1, zorder=0.9)
    curves = [Curve(case.plant_names[row], colors[row], output[row]) for row in rows]
    draw_by_period(axes, case, curves, "Output", "MW", _note(rows, len(output)))


def draw_cost(axes: Axes, result: ResultData, index: int) -> None:
    """Stack the cost of each period, with that of starts and stops on top."""
    case, schedule = result.case, result.schedules[index]
    totals = accounts(case, schedule)
    curves = _areas(groups.layers(result), totals.cost - totals.start_cost)
    starts = totals.start_cost.sum(axis=0)
    curves.append(Curve("starts and stops", layout.START_COLOR, starts, "area"))
    draw_by_period(axes, case, _not_zero(result, curves, "cost"), "Cost", case.labels["cost"])


def draw_emission(axes: Axes, result: ResultData, index: int) -> None:
    """Stack the emission of each period."""
    case, schedule = result.case, result.schedules[index]
    curves = _areas(groups.layers(result), accounts(case, schedule).emission)
    curves = _not_zero(result, curves, "emission")
    draw_by_period(axes, case, curves, "Emission", case.labels["emission"])


def _not_zero(result: ResultData, curves: list[Curve], what: str) -> list[Curve]:
    if not (kept := [curve for curve in curves if curve.values.any()]):
        raise InputError(f"this schedule of {result.case.name} has no {what} to draw")
    return kept


def draw_commitment(axes: Axes, result: ResultData, index: int) -> None:
    """Draw who is online when, by group and then by the time online."""
    case, schedule = result.case, result.schedules[index]
    online = {row: is_online(case, schedule, case.thermal[row]) for row in commitment_rows(case)}
    if not online:
        raise InputError(f"{case.name} has no unit that is ever offline, so no commitment to draw")
    few = len(online) <= layout.MOST_IDLE_STRIPS
    strips, keys = [], []
    for group in groups.by_group(case):
        rows = [row for row in group.members if row in online and (few or online[row].any())]
        keys += [(group.color, group.title)] if rows else []
        for row in sorted(rows, key=lambda row: -online[row].sum()):
            colors = np.where(online[row], group.color, layout.OFFLINE_COLOR).tolist()
            strips.append(Strip(case.plant_names[row], colors, group.title))
    note = f"{len(strips)} of {len(online)} run" if len(strips) < len(online) else ""
    keys = [*keys[: groups.MOST_GROUPS], (layout.OFFLINE_COLOR, "offline")]
    draw_strips(axes, case, strips, keys, note)


def _reservoirs(result: ResultData) -> list[tuple[int, str, str]]:
    """Return the (row, name, colour) of as many reservoirs as there are colours."""
    case = result.case
    if not case.hydro:
        raise InputError(f"{case.name} has no hydro plant to draw")
    rows = layout.largest(layout.reservoir_sizes(case), len(LINE_COLORS))
    return [(row, case.hydro[row].name, LINE_COLORS[place]) for place, row in enumerate(rows)]


def draw_storage(axes: Axes, result: ResultData, index: int) -> None:
    """Draw the water in each reservoir."""
    case, storage = result.case, result.schedules[index].storage
    curves = [
        Curve(name, color, storage[name], start=case.hydro[row].storage_initial)
        for row, name, color in _reservoirs(result)
    ]
    note = _note(curves, len(case.hydro))
    draw_by_period(axes, case, curves, "Storage", case.labels["water"], note)


def draw_discharge(axes: Axes, result: ResultData, index: int) -> None:
    """Draw each hydro plant's discharge, and any spill."""
    case, schedule, curves = result.case, result.schedules[index], []
    reservoirs = _reservoirs(result)
    for _, name, color in reservoirs:
        curves.append(Curve(name, color, schedule.discharge[name]))
        if schedule.spill[name].max() > NEGLIGIBLE:
            curves.append(Curve(f"{name} spill", color, schedule.spill[name], "dashed"))
    note = _note(reservoirs, len(case.hydro))
    draw_by_period(axes, case, curves, "Discharge", flow_unit(case), note)


def draw_renewable(axes: Axes, result: ResultData, index: int) -> None:
    """Stack the renewable output and what is curtailed."""
    case, schedule = result.case, result.schedules[index]
    if not case.renewable:
        raise InputError(f"{case.name} has no renewable plant to draw")
    curves = _areas(groups.renewable_layers(case), np.asarray(schedule.output))
    curves.append(Curve("curtailed", "#cdd3da", curtailment(case, schedule), "area"))
    draw_by_period(axes, case, curves, "Output", "MW")


def draw_battery(axes: Axes, result: ResultData, index: int) -> None:
    """Draw each battery's charge."""
    case, energy = result.case, result.schedules[index].energy
    if not case.battery:
        raise InputError(f"{case.name} has no battery to draw")
    if len(case.battery) > layout.MOST_LINES:
        scale = layout.CHARGE_SCALE
        percents = {b.name: 100 * energy[b.name] / (b.energy_max or 1) for b in case.battery}
        section = f"{len(percents):,} batteries"
        strips = [Strip(name, layout.shades(scale, row), section) for name, row in percents.items()]
        draw_strips(axes, case, strips, [(shade.color, shade.name) for shade in scale])
        return
    curves = [
        Curve(battery.name, color, energy[battery.name], start=battery.energy_initial)
        for battery, color in zip(case.battery, LINE_COLORS, strict=False)
    ]
    if len(curves) == 1:
        capacity = np.full(case.periods, case.battery[0].energy_max)
        curves.append(Curve("capacity", INK, capacity, "dashed"))
    draw_by_period(axes, case, curves, "Charge", "MWh")
    if case.periods > 1:
        axes.set_ylim(bottom=0)
