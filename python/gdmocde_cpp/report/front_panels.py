"""The charts of a whole front, drawn on a Matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..results.data import ResultData
from ..text import titled
from . import groups, layout
from .drawing import (
    Curve,
    Keys,
    add_legend,
    draw_by_period,
    draw_curves,
    label,
    numbered_axis,
    plain_numbers,
)
from .layout import INK, LINE_COLORS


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
        axis.set_major_formatter(plain_numbers())
    add_legend(axes, keys, inside=len(keys) <= 6)


def draw_mix(axes: Axes, result: ResultData, _index: int) -> None:
    """Draw where the energy comes from in each schedule."""
    layers = groups.layers(result)
    mixes = zip(layers, groups.energy_mix(result, layers), strict=True)
    curves = [Curve(layer.name, layer.color, mix, "area") for layer, mix in mixes]
    edges = numbered_axis(axes, "Schedule, from cheapest to cleanest", 0, len(result.schedules))
    add_legend(axes, draw_curves(axes, edges, curves))
    axes.set_ylabel("Energy (MWh)")


def draw_change(axes: Axes, result: ResultData, index: int, against: int) -> None:
    """Draw by how much each output of one schedule differs from another's."""
    schedule = result.schedules[index]
    layers = groups.layers(result)
    change = np.subtract(schedule.output, result.schedules[against].output)
    changes = zip(layers, groups.visible_sums(layers, change), strict=True)
    curves = [Curve(layer.name, layer.color, values, "area") for layer, values in changes]
    draw_by_period(axes, result.case, curves, "Change of output", "MW")
    axes.set_title(f"From schedule {against} to {index}")
