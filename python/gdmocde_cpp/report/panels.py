"""Each kind of chart, drawn on a Matplotlib axes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..case import Case
from ..errors import InputError
from ..results.data import ResultData
from ..schedule import (
    NEGLIGIBLE,
    Array,
    PlantTable,
    curtailment,
    flow_unit,
    price_basis,
    price_units,
)
from ..text import amount, printable, titled
from . import layout
from .layout import INK, LINE_COLORS

Keys = list[tuple[Any, str]]
"""The entries of a legend: an artist and its text."""

_LONGEST_LABEL = 36
_MOST_BARS = 20


def label(text: str) -> str:
    """Return users' text at a length that leaves room for the chart."""
    return printable(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")


def add_legend(axes: Axes, keys: Keys, *, inside: bool = False, title: str | None = None) -> None:
    """Add a legend. Its texts are set afterwards, as Matplotlib drops any that start with _."""
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}
    legend = axes.legend(
        [artist for artist, _ in keys],
        ["-"] * len(keys),
        frameon=inside,
        edgecolor="#c2cbd5",
        fontsize="small",
        title=title,
        title_fontsize="small",
        **({"loc": "best"} if inside else place),
    )
    for text, (_, name) in zip(legend.get_texts(), keys, strict=True):
        text.set_text(label(name))


def draw_fronts(
    axes: Axes, results: Sequence[ResultData], names: Sequence[str], chosen: int | None = None
) -> None:
    """Draw fronts with their compromises, and the bound where they share one case."""
    keys: Keys = []
    styles = zip(cycle(LINE_COLORS), cycle("os^DvPX"))
    for result, name, (color, marker) in zip(results, names, styles, strict=False):
        (line,) = axes.plot(*result.front.T, marker, color=color, ms=4.5, mfc="none", mew=1.1)
        keys.append((line, name))
    ring: dict[str, Any] = {"color": INK, "linestyle": "none", "zorder": 3}
    points = np.array([r.front[r.compromise] for r in results if len(r.schedules) > 1])
    if len(points):
        keys.append((axes.plot(*points.T, marker="*", ms=10, **ring)[0], "compromise"))
    if chosen is not None and chosen != results[0].compromise:
        (mark,) = axes.plot(*results[0].front[chosen], marker="o", ms=11, mfc="none", **ring)
        keys.append((mark, f"schedule {chosen}"))
    curve = layout.bound_curve(max(results, key=lambda result: len(result.bounds)))
    if len(curve) and all(result.case == results[0].case for result in results[1:]):
        style: dict[str, Any] = {"color": "#5a6878", "linestyle": "--", "linewidth": 1}
        if np.ptp(curve[:, 1]) > 0:
            keys.append((axes.plot(*curve.T, **style)[0], "lower bound"))
        else:
            keys.append((axes.axvline(curve[0, 0], **style), "lower bound"))
    labels = results[0].case.labels
    axes.set_xlabel(label(titled("Cost", labels["cost"])))
    axes.set_ylabel(label(titled("Emission", labels["emission"])))
    axes.xaxis.set_major_locator(MaxNLocator(4))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: amount(value, digits=10)))
    add_legend(axes, keys, inside=len(keys) <= 6)


def _by_period(axes: Axes, result: ResultData, quantity: str, unit: str) -> Array:
    """Title the axes, and return the edges of the periods."""
    edges: Array = np.arange(0.5, result.case.periods + 1)
    axes.set_xlim(edges[0], edges[-1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 4, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: amount(value, digits=10)))
    axes.set_xlabel(f"Period ({amount(result.case.step_hours, 'h')} each)")
    axes.set_ylabel(f"{quantity} ({label(unit)})" if unit else quantity)
    return edges


def _steps(axes: Axes, edges: Array, values: Array, color: str, style: str = "-") -> Any:
    width = 1.5 if style == "-" and len(values) <= 200 else 1.0
    return axes.stairs(values, edges, baseline=None, color=color, linestyle=style, linewidth=width)


def _stack(axes: Axes, edges: Array, layers: Sequence[tuple[str, str, Array]]) -> Keys:
    keys: Keys = []
    floor = np.zeros(len(edges) - 1)
    for name, color, values in layers:
        area = axes.stairs(floor + values, edges, baseline=floor, fill=True, color=color, lw=0)
        keys.insert(0, (area, name))
        floor = floor + values
    return keys


def _leading(table: PlantTable, sizes: Array) -> tuple[list[tuple[int, str, str]], str | None]:
    """Return (row, name, colour) of as many plants as there are colours, and a legend's title."""
    rows, names = layout.largest(sizes, len(LINE_COLORS)), list(table)
    title = f"largest {len(rows)} of {len(names)}" if len(rows) < len(names) else None
    return [(row, names[row], LINE_COLORS[i]) for i, row in enumerate(rows)], title


def _dispatch(axes: Axes, result: ResultData, index: int) -> None:
    case, schedule = result.case, result.schedules[index]
    by_kind = layout.prefers_kinds(case)
    groups = layout.groups_by_kind(case) if by_kind else layout.groups_by_plant(case, schedule)
    edges = _by_period(axes, result, "Output", "MW")
    keys = _stack(axes, edges, [(g.name, g.color, g.total(schedule)) for g in groups])
    keys.insert(0, (_steps(axes, edges, case.load, INK), "load"))
    if (schedule.loss > 0.005 * case.load).any():
        keys.insert(0, (_steps(axes, edges, case.load + schedule.loss, INK, "--"), "load and loss"))
    add_legend(axes, keys)
    axes.set_ylim(bottom=0)


def _bars(axes: Axes, case: Case, output: PlantTable) -> None:
    values = np.asarray(output)[:, 0]
    rows, kinds = layout.largest(values, _MOST_BARS), layout.plant_kinds(case)
    places = np.arange(len(rows))
    axes.barh(places, values[rows], color=[layout.KIND_COLORS[kinds[row]] for row in rows])
    axes.set_yticks(places, [label(case.plant_names[row]) for row in rows], parse_math=False)
    axes.invert_yaxis()
    axes.yaxis.grid(visible=False)
    cut = f", largest {len(rows)} of {len(values)}" if len(rows) < len(values) else ""
    axes.set_xlabel(f"Output (MW){cut}")


def _output(axes: Axes, result: ResultData, index: int) -> None:
    output = result.schedules[index].output
    if result.case.periods == 1:
        _bars(axes, result.case, output)
        return
    edges = _by_period(axes, result, "Output", "MW")
    plants, title = _leading(output, np.asarray(output).sum(axis=1))
    named = {name for _, name, _ in plants}
    others = [_steps(axes, edges, row, "#d3d8de") for n, row in output.items() if n not in named]
    keys = [(_steps(axes, edges, output[name], color), name) for _, name, color in plants]
    add_legend(axes, keys + [(line, "the others") for line in others[:1]], title=title)


def _reservoirs(result: ResultData, index: int) -> tuple[list[tuple[int, str, str]], str | None]:
    if not result.case.hydro:
        raise InputError(f"{result.case.name} has no hydro plant to draw")
    sizes = np.array([plant.storage_max for plant in result.case.hydro])
    return _leading(result.schedules[index].storage, sizes)


def _storage(axes: Axes, result: ResultData, index: int) -> None:
    plants, title = _reservoirs(result, index)
    edges = _by_period(axes, result, "Storage", result.case.labels["water"])
    keys: Keys = []
    for row, name, color in plants:
        levels = [result.case.hydro[row].storage_initial, *result.schedules[index].storage[name]]
        keys.append((axes.plot(edges, levels, color=color)[0], name))
    add_legend(axes, keys, title=title)


def _discharge(axes: Axes, result: ResultData, index: int) -> None:
    plants, title = _reservoirs(result, index)
    schedule, keys = result.schedules[index], []
    edges = _by_period(axes, result, "Discharge", flow_unit(result.case))
    for _, name, color in plants:
        keys.append((_steps(axes, edges, schedule.discharge[name], color), name))
        if schedule.spill[name].max() > NEGLIGIBLE:
            keys.append((_steps(axes, edges, schedule.spill[name], color, "--"), f"{name} spill"))
    add_legend(axes, keys, title=title)


def _renewable(axes: Axes, result: ResultData, index: int) -> None:
    case, schedule = result.case, result.schedules[index]
    if not case.renewable:
        raise InputError(f"{case.name} has no renewable plant to draw")
    groups = [group for group in layout.groups_by_kind(case) if group.renewable]
    layers = [(group.name, group.color, group.total(schedule)) for group in groups]
    layers.append(("curtailed", "#cdd3da", curtailment(case, schedule)))
    add_legend(axes, _stack(axes, _by_period(axes, result, "Output", "MW"), layers))
    axes.set_ylim(bottom=0)


def _loss(axes: Axes, result: ResultData, index: int) -> None:
    if not result.schedules[index].loss.any():
        raise InputError(f"{result.case.name} has no loss to draw")
    edges, loss = _by_period(axes, result, "Loss", "MW"), result.schedules[index].loss
    _steps(axes, edges, loss, LINE_COLORS[0])
    axes.set_ylim(bottom=min(0, loss.min()))


def _prices(axes: Axes, result: ResultData, index: int) -> None:
    prices = result.prices(index)
    edges = _by_period(axes, result, "Marginal price", price_units(result.case, prices)[0])
    _steps(axes, edges, prices.energy, LINE_COLORS[0])
    axes.set_title(printable(price_basis(result.case, prices)), loc="right", fontsize="small")


SCHEDULE_PANELS: dict[str, Callable[[Axes, ResultData, int], None]] = {
    "dispatch": _dispatch,
    "output": _output,
    "storage": _storage,
    "discharge": _discharge,
    "renewable": _renewable,
    "loss": _loss,
    "prices": _prices,
}
