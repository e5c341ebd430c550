"""The shapes of charts on a Matplotlib axes: series by period, bars and strips of colour."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..case import Case
from ..schedule import Array
from ..text import amount, printable, titled
from . import clock
from .months import days

Keys = list[tuple[Any, str]]
"""The entries of a legend: an artist and its text."""

_LONGEST_LABEL = 36
_MOST_TIME_TICKS = 7
_MOST_NAMED_STRIPS = 60
_MOST_NAMED_IN_A_PANEL = 20
_STRIP_INCHES = 0.125
_FRAME_INCHES = 1.0
_THIN_LINES_FROM = 200
"""The number of periods at which steps start to run into each other."""


@dataclass(frozen=True)
class Curve:
    """One series of a chart.

    Areas are stacked. A curve with a `start` is a level, drawn through the ends of the periods;
    the others hold for a whole period and are drawn as steps. A band reaches down to `lower`.
    """

    name: str
    color: str
    values: Array
    style: Literal["line", "dashed", "area", "band"] = "line"
    start: float | None = None
    lower: Array | None = None
    width: float | None = None


@dataclass(frozen=True)
class Strip:
    """A row with a colour for each period. Strips too thin for a name go by their `section`."""

    name: str
    colors: Sequence[str]
    section: str = ""


def label(text: str) -> str:
    """Return users' text at a length that leaves room for the chart."""
    return printable(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")


def plain_numbers() -> FuncFormatter:
    """Return a format of ticks with no offset and no power of ten."""
    return FuncFormatter(lambda value, _: amount(value, digits=10))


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


def numbered_axis(axes: Axes, title: str, first: int, slots: int) -> Array:
    """Lay out slots that are numbered from `first`, and return their edges."""
    edges: Array = np.arange(first - 0.5, first + slots)
    axes.set_xlim(edges[0], edges[-1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 4, 5, 10]))
    axes.set_xlabel(title)
    return edges


def period_axis(axes: Axes, case: Case) -> Array:
    """Lay out the periods, with their times if they have any, and return their edges."""
    edges = numbered_axis(axes, clock.axis_title(case), 1, case.periods)
    if scales := clock.tick_scales(case):
        ticks = next((scale for scale in scales if len(scale) <= _MOST_TIME_TICKS), scales[-1])
        texts = [f"{tick.text}\n{tick.below}".strip() for tick in ticks]
        axes.set_xticks([edges[tick.place] for tick in ticks], texts)
    return edges


def draw_curves(axes: Axes, edges: Array, curves: Sequence[Curve]) -> Keys:
    """Draw curves, and return their keys: the lines, and then the areas from the top down."""
    lines: Keys = []
    areas: Keys = []
    reached = {sign: np.zeros(len(edges) - 1) for sign in (1, -1)}
    for curve in curves:
        values = curve.values
        filled: dict[str, Any] = {"fill": True, "color": curve.color, "linewidth": 0}
        if curve.style == "area":
            for sign in (1, -1) if values.min() < 0 else (1,):
                floor = reached[sign]
                reached[sign] = floor + np.where(sign * values > 0, values, 0)
                area = axes.stairs(reached[sign], edges, baseline=floor, **filled)
            areas.insert(0, (area, curve.name))
        elif curve.style == "band":
            areas.append((axes.stairs(values, edges, baseline=curve.lower, **filled), curve.name))
        elif curve.start is not None:
            lines.append(
                (axes.plot(edges, [curve.start, *values], color=curve.color)[0], curve.name)
            )
        else:
            thin = curve.style == "dashed" or len(values) > _THIN_LINES_FROM
            width = curve.width or (1.0 if thin else 1.5)
            style: dict[str, Any] = {"color": curve.color, "linewidth": width}
            style["linestyle"] = "--" if curve.style == "dashed" else "-"
            lines.append((axes.stairs(values, edges, baseline=None, **style), curve.name))
    axes.use_sticky_edges = False
    axes.autoscale_view(scalex=False)
    if any(curve.style == "area" for curve in curves) and not reached[-1].any():
        axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(plain_numbers())
    return lines + areas


def draw_bars(axes: Axes, curves: Sequence[Curve], title: str) -> None:
    """Draw the one value of each curve as a bar."""
    places = np.arange(len(curves))
    values = [float(curve.values[0]) for curve in curves]
    bars = axes.barh(places, values, color=[curve.color for curve in curves])
    axes.bar_label(bars, [amount(value, digits=4) for value in values], padding=3, fontsize="small")
    axes.set_yticks(places, [label(curve.name) for curve in curves], parse_math=False)
    axes.set_ylim(max(len(curves), 4) - 0.4, -0.6)
    axes.margins(x=0.15)
    axes.yaxis.grid(visible=False)
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.xaxis.set_major_formatter(plain_numbers())
    axes.set_xlabel(title)


def draw_by_period(
    axes: Axes, case: Case, curves: Sequence[Curve], quantity: str, unit: str, note: str = ""
) -> None:
    """Draw curves over the periods, or as bars if there is only one period."""
    title = titled(quantity, label(unit))
    if case.periods == 1:
        moment = clock.time_texts(case.times)[0] if case.times else ""
        draw_bars(axes, curves, ", ".join(filter(None, [title, note, moment])))
        return
    edges = period_axis(axes, case)
    firsts = [day.first for day in days(case)]
    # A long stack of every period is a blur of its colours.
    if 0 < len(firsts) < case.periods and any(curve.style == "area" for curve in curves):
        lengths = np.diff([*firsts, case.periods])
        curves = [replace(c, values=np.add.reduceat(c.values, firsts) / lengths) for c in curves]
        edges, title = edges[[*firsts, case.periods]], f"{title}, mean of each day"
    keys = draw_curves(axes, edges, curves)
    axes.set_ylabel(title)
    if len(keys) > 1 or curves[0].name.casefold() != quantity.casefold():
        add_legend(axes, keys, title=note or None)


def draw_strips(
    axes: Axes, case: Case, strips: Sequence[Strip], keys: Sequence[tuple[str, str]], note: str = ""
) -> None:
    """Draw a row for each strip. A figure with no other chart grows to fit their names.

    `keys` are the (colour, text) of the legend.
    """
    edges, figure = period_axis(axes, case), axes.figure
    most = _MOST_NAMED_IN_A_PANEL
    if isinstance(figure, Figure) and axes.get_gridspec().get_geometry() == (1, 1):  # type: ignore[union-attr]
        most = _MOST_NAMED_STRIPS
        height = _FRAME_INCHES + _STRIP_INCHES * min(len(strips), most)
        figure.set_figheight(max(height, figure.get_figheight()))
    named = len(strips) <= most
    half = 0.42 if named else 0.5
    boxes, colors = [], []
    for row, strip in enumerate(strips):
        first = 0
        for color, run in groupby(strip.colors):
            last = first + len(list(run))
            left, right, top, bottom = edges[first], edges[last], row - half, row + half
            boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            colors.append(color)
            first = last
    axes.add_collection(PolyCollection(boxes, facecolors=colors, linewidths=0, antialiased=False))
    names = list(enumerate(s.name for s in strips)) if named else _section_names(strips, most)
    size = "small" if len(names) <= _MOST_NAMED_IN_A_PANEL / 2 else "x-small"
    places, texts = [place for place, _ in names], [label(name) for _, name in names]
    axes.set_yticks(places, texts, parse_math=False, fontsize=size)
    axes.set_ylim(max(len(strips), 1) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.grid(visible=False)
    add_legend(axes, [(Patch(color=color), text) for color, text in keys], title=note or None)


def _section_names(strips: Sequence[Strip], most: int) -> list[tuple[int, str]]:
    names, first = [], 0
    for section, members in groupby(strip.section for strip in strips):
        size = len(list(members))
        if section and size * most >= len(strips):
            names.append((first + size // 2, section))
        first += size
    return names
