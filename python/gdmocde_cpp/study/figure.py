"""The figure of a study's scenarios: their fronts, and their changes from the base."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..io.saving import remove_output, save_bytes
from ..report.canvas import figure_bytes, new_figure, styled
from ..schedule import Array
from ..text import amount, printable, titled
from .records import MEASURES, StudyComparison
from .tables import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FILE_NAME = "scenarios.png"

MOST_CASES = 8
_MOST_ROWS = 30
_BASE_COLOUR = "#222222"
_OTHERS_COLOUR = "#9aa5b1"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b4fa3", "#8c6d31")
_WIDTH, _ROW_HEIGHT, _MARGIN_HEIGHT, _LEAST_HEIGHT = 12.0, 0.42, 1.2, 3.4  # Inches.
_NAME_LENGTH, _REASON_LENGTH = 30, 52
_LABEL_ROOM = 0.42  # Beside the bars, as a share of their span.
DPI = 130


def write_figure(
    study: Study, fronts: Mapping[Path, Array], units: Mapping[str, Mapping[str, str]], folder: Path
) -> None:
    """Draw a row of panels for each case, by the first method. `fronts` are by the runs' files."""
    if not study.comparison:
        remove_output(folder / FILE_NAME)
        return
    first = [row for row in study.comparison if row.method == study.comparison[0].method]
    cases = [list(rows) for _, rows in groupby(first, lambda row: row.case)][:MOST_CASES]
    heights = [
        max(_LEAST_HEIGHT, _MARGIN_HEIGHT + _ROW_HEIGHT * min(len(rows), _MOST_ROWS))
        for rows in cases
    ]
    with styled():
        figure = new_figure(_WIDTH, sum(heights))
        panels = figure.subfigures(len(cases), 1, height_ratios=heights, squeeze=False)[:, 0]
        for panel, every_row in zip(panels, cases, strict=True):
            rows = _most_telling(every_row)
            base = rows[0]
            choice = f" (the {len(rows) - 1} that differ most)" * (len(rows) < len(every_row))
            panel.suptitle(printable(f"{base.case}: each scenario against {base.base}{choice}"))
            colours = [_BASE_COLOUR, *COLOURS, *[_OTHERS_COLOUR] * len(rows)][: len(rows)]
            has_emission = any(abs(row.emission) > 0 for row in rows)
            axes = panel.subplots(1, 3 if has_emission else 1, squeeze=False)[0]
            _draw_changes(axes[0], rows, "cost", colours, units[base.case]["cost"])
            _name_rows(axes[0], rows)
            if has_emission:
                _draw_changes(axes[1], rows, "emission", colours, units[base.case]["emission"])
                typical = [_typical_front(study, fronts, row) for row in rows]
                _draw_fronts(axes[2], rows, typical, colours, units[base.case])
        save_bytes(figure_bytes(figure, "png", DPI), folder / FILE_NAME)


def _most_telling(rows: list[StudyComparison]) -> list[StudyComparison]:
    """The base and the others; of too many, those without a schedule or with the largest change."""
    if len(rows) <= _MOST_ROWS:
        return rows

    def size(row: StudyComparison) -> float:
        return math.inf if math.isnan(row.cost_change) else abs(row.cost_change)

    return [rows[0], *sorted(rows[1:], key=size, reverse=True)[: _MOST_ROWS - 1]]


def _name(row: StudyComparison) -> str:
    name = printable(row.scenario)
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 3] + "..."


def _draw_changes(
    axes: Axes, rows: Sequence[StudyComparison], measure: str, colours: list[str], unit: str
) -> None:
    """Bars of the change in percent, or of the value itself if the base has none to divide by."""
    in_percent = not math.isnan(getattr(rows[0], f"{measure}_percent"))
    values = [getattr(row, f"{measure}_percent" if in_percent else measure) for row in rows]
    labels = [
        "" if math.isnan(v) else f"{round(v, 2) + 0.0:+.2f}%" if in_percent else amount(v)
        for v in values
    ]
    if in_percent:
        labels[0] = printable(amount(getattr(rows[0], measure), unit))
    lengths = [0 if math.isnan(value) else value for value in values]
    bars = axes.barh(range(len(rows)), lengths, height=0.6, color=colours)
    axes.bar_label(bars, labels, padding=3, fontsize=9)
    low, high = min(0, *lengths), max(0, *lengths)
    room = (high - low) or 1
    axes.set_xlim(low - _LABEL_ROOM * room * (low < 0), max(high, room / 4) + _LABEL_ROOM * room)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_yticks([])
    axes.axvline(0, color=_BASE_COLOUR, linewidth=0.8)
    name = MEASURES[measure]
    axes.set_xlabel(f"change in {name} (%)" if in_percent else printable(titled(name, unit)))


def _name_rows(axes: Axes, rows: Sequence[StudyComparison]) -> None:
    """Name each scenario, and write why it has no schedule where its bar would be."""
    axes.set_yticks(range(len(rows)), [_name(row) for row in rows])
    axes.grid(False, axis="y")
    for position, row in enumerate(rows):
        if row.status != "feasible":
            text = printable(f"{row.status.replace('_', ' ')}: {row.reason}")
            axes.text(
                0.01,
                position,
                textwrap.fill(text, _REASON_LENGTH, max_lines=3, placeholder=" ..."),
                transform=axes.get_yaxis_transform(),
                va="center",
                fontsize=7.5,
                color="#a32020",
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
                in_layout=False,
            )


def _typical_front(
    study: Study, fronts: Mapping[Path, Array], row: StudyComparison
) -> Array | None:
    """The front, or the curve over prices, of the seed whose least cost is nearest the median."""
    solved = [
        (abs(run.cost - row.cost), run.seed, run.path)
        for run in study.runs
        if (run.case, run.scenario, run.method) == (row.case, row.scenario, row.method)
        and run.status == "feasible"
        and run.path
    ]
    if not solved:
        return None
    typical = min(solved)[1]
    return np.vstack([fronts[path] for _, seed, path in solved if seed == typical])


def _draw_fronts(
    axes: Axes,
    rows: Sequence[StudyComparison],
    fronts: Sequence[Array | None],
    colours: list[str],
    units: Mapping[str, str],
) -> None:
    lines, names = [], []
    for place, (row, front, colour) in enumerate(zip(rows, fronts, colours, strict=True)):
        if front is not None:
            depth = _MOST_ROWS + 2 - place  # The first are drawn on top.
            (line,) = axes.plot(*front.T, ".-", color=colour, linewidth=1, zorder=depth)
            if colour != _OTHERS_COLOUR:
                lines.append(line)
                names.append(_name(row))
    axes.legend(lines, names, fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    label_objectives(axes, units, ticks=3)


def label_objectives(axes: Axes, units: Mapping[str, str], ticks: int) -> None:
    """Make the axes those of cost, with at most so many steps, and of emission."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    axes.xaxis.set_major_locator(MaxNLocator(ticks))
    for axis, measure in ((axes.xaxis, "cost"), (axes.yaxis, "emission")):
        axis.set_major_formatter(FuncFormatter(lambda value, _: amount(value)))
        axis.set_label_text(printable(titled(measure, units[measure])))
