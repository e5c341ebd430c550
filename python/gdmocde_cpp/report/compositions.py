"""Which charts make up each kind of figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..results.data import ResultData
from ..results.summary import objectives
from ..text import printable
from . import grid_panels, groups, panels
from .accounts import commitment_rows
from .canvas import new_figure
from .drawing import label
from .front_panels import draw_change, draw_fronts, draw_mix

Panel = Callable[[Axes, ResultData, int], None]

_PANELS: dict[str, Panel] = {
    "dispatch": panels.draw_dispatch,
    "output": panels.draw_output,
    "cost": panels.draw_cost,
    "emission": panels.draw_emission,
    "commitment": panels.draw_commitment,
    "storage": panels.draw_storage,
    "discharge": panels.draw_discharge,
    "renewable": panels.draw_renewable,
    "battery": panels.draw_battery,
    "prices": grid_panels.draw_prices,
    "lines": grid_panels.draw_lines,
    "loss": grid_panels.draw_loss,
    "mix": draw_mix,
}


def compose(
    kind: str, runs: Sequence[ResultData], names: Sequence[str], index: int, against: int
) -> Figure:
    """Draw a figure of schedule `index` of the first run."""
    if kind == "overview":
        return _overview(runs[0], names, index)
    if kind == "dashboard":
        return _dashboard(runs[0], names, index)
    if kind == "front":
        figure = new_figure(6.4, 4.2)
        draw_fronts(figure.subplots(), runs, names, index)
        return figure
    figure = new_figure(7.2, 3.9)
    panel = partial(draw_change, against=against) if kind == "change" else _PANELS[kind]
    panel(figure.subplots(), runs[0], index)
    return figure


def _schedule_title(result: ResultData, index: int) -> str:
    if len(result.schedules) == 1:
        totals = objectives(result.case, result.schedules[index])
        return f"{label(result.case.name)}: {printable(totals)}"
    return f"Schedule {index}{', the compromise' if index == result.compromise else ''}"


def _draw_dispatch(axes: Axes, result: ResultData, index: int) -> None:
    by_plant = result.case.periods == 1 and not groups.prefers_groups(result.case)
    _PANELS["output" if by_plant else "dispatch"](axes, result, index)
    axes.set_title(_schedule_title(result, index))


def _overview(result: ResultData, names: Sequence[str], index: int) -> Figure:
    if len(result.schedules) == 1:  # One point is no front to look at.
        figure = new_figure(8.5, 4.4)
        dispatch = figure.subplots()
    else:
        figure = new_figure(11.5, 4.4)
        front, dispatch = figure.subplots(1, 2, width_ratios=(2, 3))
        draw_fronts(front, [result], names, index)
        front.set_title(label(result.case.name))
    _draw_dispatch(dispatch, result, index)
    return figure


def _dashboard(result: ResultData, names: Sequence[str], index: int) -> Figure:
    """Draw the overview and what else the case has, two charts in a row."""
    case = result.case
    extras = {
        "commitment": "Who is online" if commitment_rows(case) else "",
        "prices": "Prices",
        "lines": "Most loaded lines" if case.lines else "",
        "battery": "Battery charge" if case.battery else "",
        "discharge": "River" if case.hydro else "",
        "mix": "Energy along the front" if len(result.schedules) > 1 else "",
    }
    titles = {kind: title for kind, title in extras.items() if title}
    charts = len(titles) + min(len(result.schedules), 2)
    rows = math.ceil(charts / 2)
    figure = new_figure(12.5, 2.7 * rows)
    places = (figure.add_subplot(rows, 2, place + 1) for place in range(charts))
    if len(result.schedules) > 1:
        draw_fronts(front := next(places), [result], names, index)
        front.set_title(label(case.name))
    _draw_dispatch(next(places), result, index)
    for (kind, title), axes in zip(titles.items(), places, strict=True):
        _PANELS[kind](axes, result, index)
        axes.set_title(title)
        if case.periods > 1 and kind != "mix":  # The dispatch has titled this axis.
            axes.set_xlabel("")
    return figure
