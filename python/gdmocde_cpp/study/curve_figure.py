"""The figure of a study's carbon prices: what each costs, and what it leaves of the emission."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import cycle, groupby
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..io.saving import remove_output, save_bytes
from ..report.canvas import figure_bytes, new_figure, styled
from ..text import amount, printable
from .figure import COLOURS, DPI, MOST_CASES, label_objectives
from .records import StudyRun

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FILE_NAME = "curve.png"

_WIDTH, _HEIGHT = 8.0, 4.8  # Inches.
_LEAST_DISTANCE = 0.04
"""Points that are closer, as a share of the axes, have one label."""


def write_curve_figure(
    curve: Sequence[StudyRun], units: Mapping[str, Mapping[str, str]], folder: Path
) -> None:
    """Draw a panel for each case, with a line for each scenario and method."""
    solved = (run for run in curve if run.status == "feasible")
    cases = [list(runs) for _, runs in groupby(solved, attrgetter("case"))][:MOST_CASES]
    if not cases:
        remove_output(folder / FILE_NAME)
        return
    with styled():
        figure = new_figure(_WIDTH, _HEIGHT * len(cases))
        for axes, runs in zip(figure.subplots(len(cases), squeeze=False)[:, 0], cases, strict=True):
            _draw_case(axes, runs, units[runs[0].case])
        save_bytes(figure_bytes(figure, "png", DPI), folder / FILE_NAME)


def _draw_case(axes: Axes, runs: Sequence[StudyRun], units: Mapping[str, str]) -> None:
    curves = [list(group) for _, group in groupby(runs, attrgetter("scenario", "method"))]
    has_methods = len({run.method for run in runs}) > 1
    lines, names = [], []
    for curve, colour in zip(curves, cycle(COLOURS)):
        points = np.array([(run.cost, run.emission) for run in curve])
        lines += axes.plot(*points.T, "o-", color=colour, markersize=5)
        names.append(printable(curve[0].scenario + f", {curve[0].method}" * has_methods))
    axes.margins(0.1)
    for curve, line in zip(curves[: len(COLOURS)], lines, strict=False):
        _label_prices(axes, curve, line.get_color())
    if len(curves) > 1:
        axes.legend(lines[: len(COLOURS)], names[: len(COLOURS)], frameon=False)
    price = f"{units['cost']}/{units['emission']}"
    axes.set_title(printable(f"{runs[0].case}, at each carbon price ({price})"))
    label_objectives(axes, units, ticks=5)


def _label_prices(axes: Axes, curve: Sequence[StudyRun], colour: object) -> None:
    width, height = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)

    def place(run: StudyRun) -> tuple[float, float]:
        return run.cost / width, run.emission / height

    clusters: list[list[StudyRun]] = []
    for run in curve:
        if clusters and math.dist(place(run), place(clusters[-1][0])) < _LEAST_DISTANCE:
            clusters[-1].append(run)
        else:
            clusters.append([run])
    for cluster in clusters:
        ends = dict.fromkeys(amount(run.carbon_price) for run in (cluster[0], cluster[-1]))
        axes.annotate(
            " to ".join(ends),
            (cluster[0].cost, cluster[0].emission),
            xytext=(5, 5),
            textcoords="offset points",
            color=colour,
            fontsize=9,
        )
