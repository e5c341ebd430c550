"""The charts of one schedule's prices, lines and loss, drawn on a Matplotlib axes."""

from __future__ import annotations

import textwrap

import numpy as np
from matplotlib.axes import Axes

from ..case import Case
from ..errors import InputError
from ..results.data import ResultData
from ..schedule import Prices, price_basis, price_units
from ..text import printable
from . import layout
from .drawing import Curve, Strip, draw_by_period, draw_strips
from .layout import INK, LINE_COLORS
from .network import line_loading
from .wording import valve_caveat

_LETTERS_OF_A_NOTE = 110


def _price_curves(case: Case, prices: Prices) -> list[Curve]:
    if not case.buses:
        return [Curve("marginal price", LINE_COLORS[0], prices.energy)]
    if len(case.buses) <= layout.MOST_LINES:
        buses = zip(
            prices.bus.items(), LINE_COLORS, layout.nested_widths(len(case.buses)), strict=False
        )
        return [Curve(name, color, values, width=width) for (name, values), color, width in buses]
    lowest, low, high, highest = np.percentile(np.asarray(prices.bus), (0, 10, 90, 100), axis=0)
    mean = Curve("mean, weighted by load", INK, prices.energy)
    if case.periods == 1:
        return [Curve("highest bus", "#a9c9e4", highest), mean, Curve("lowest", "#a9c9e4", lowest)]
    return [
        Curve("all buses", "#dbe8f4", highest, "band", lower=lowest),
        Curve("the middle 80%", "#a9c9e4", high, "band", lower=low),
        mean,
    ]


def draw_prices(axes: Axes, result: ResultData, index: int) -> None:
    """Draw the marginal price, by bus if there are buses."""
    case, prices = result.case, result.prices(index)
    unit = price_units(case, prices)[0]
    draw_by_period(axes, case, _price_curves(case, prices), "Marginal price", unit)
    axes.set_title(printable(price_basis(case, prices)), loc="right", fontsize="small")
    if caveat := valve_caveat(case, prices):
        text = textwrap.fill(caveat, _LETTERS_OF_A_NOTE)
        below = {"xycoords": axes.xaxis.label, "textcoords": "offset points", "va": "top"}
        axes.annotate(text, (0.5, 0), (0, -4), ha="center", fontsize="x-small", **below)  # type: ignore[arg-type]


def draw_lines(axes: Axes, result: ResultData, index: int) -> None:
    """Draw how close the most loaded lines are to their limits, or their flow if they have none."""
    case = result.case
    if not case.lines:
        raise InputError(f"{case.name} has no line to draw")
    loading = line_loading(case, result.schedules[index])
    limited = [row for row in loading.most_loaded() if loading.limited[row]]
    rows = limited or loading.most_loaded()[: layout.MOST_LINES]
    names = [case.lines[row].name for row in rows]
    values = (loading.percent if limited else loading.flow)[rows]
    note = f"{len(rows)} of {len(case.lines):,} lines" if len(rows) < len(case.lines) else ""
    scale = layout.LOADING_SCALE
    if len(rows) > layout.MOST_LINES and case.periods > 1:
        strips = [Strip(n, layout.shades(scale, v)) for n, v in zip(names, values, strict=True)]
        draw_strips(axes, case, strips, [(shade.color, shade.name) for shade in scale], note)
        return
    colors = layout.shades(scale, values[:, 0]) if limited and case.periods == 1 else LINE_COLORS
    curves = list(map(Curve, names, colors, values))
    if limited and case.periods > 1:
        curves.append(Curve("limit", INK, np.full(case.periods, 100.0), "dashed"))
    quantity, unit = ("Loading", "% of limit") if limited else ("Flow", "MW")
    draw_by_period(axes, case, curves, quantity, unit, note)


def draw_loss(axes: Axes, result: ResultData, index: int) -> None:
    """Draw the transmission loss."""
    case, loss = result.case, result.schedules[index].loss
    if not loss.any():
        raise InputError(f"{case.name} has no loss to draw")
    curves = [Curve("transmission loss", LINE_COLORS[0], loss)]
    draw_by_period(axes, case, curves, "Transmission loss", "MW")
    if case.periods > 1:
        axes.set_ylim(bottom=min(0, loss.min()))
