"""Publication figures. Matplotlib is imported only when one is drawn, and pyplot never."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from ..errors import InputError, shown
from ..io.paths import user_path
from ..results.data import ResultData
from ..results.summary import objectives
from ..text import printable
from .tables import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (
    *("overview", "front", "dispatch", "output", "storage"),
    *("discharge", "renewable", "loss", "prices"),
)
FORMATS = ("png", "svg", "pdf")

# Matplotlib's own font has no Chinese, Japanese or Korean; these fill in where installed.
_FALLBACK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic"),
    *("PingFang SC", "Arial Unicode MS", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
)
_STYLE: dict[str, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6eaee",
    "pdf.fonttype": 42,
    "svg.hashsalt": "gdmocde",
}


@cache
def _fonts() -> list[str]:
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]


@contextmanager
def _styled() -> Iterator[None]:
    from matplotlib import rc_context

    with rc_context(_STYLE | {"font.family": _fonts()}):  # type: ignore[arg-type]
        yield


def plot(
    results: ResultData | Sequence[ResultData],
    kind: str | None = None,
    *,
    schedule: int | None = None,
    labels: Sequence[str] | None = None,
    path: str | os.PathLike[str] | None = None,
) -> Figure:
    """Draw a result, or overlay the fronts of several, and return the Matplotlib figure.

    Args:
        results: One result, or several for the kind "front".
        kind: "overview" (the front and the dispatch; the default for one result), "front",
            "dispatch", "output", "storage", "discharge", "renewable", "loss" or "prices".
        schedule: The index of the schedule to draw. By default the compromise.
        labels: The legend's name for each front. By default what tells the runs apart.
        path: Also write the figure to this .png, .svg or .pdf file.

    Raises:
        InputError: If the arguments do not fit together.
        NoScheduleError: If a result has no schedule.
    """
    runs: list[Any] = list(results) if isinstance(results, list | tuple) else [results]
    if not runs or not all(isinstance(run, ResultData) for run in runs):
        raise InputError(f"plot takes a Result or a list of them, not {shown(results)}")
    kind = kind or ("overview" if len(runs) == 1 else "front")
    if kind not in KINDS:
        raise InputError(f"kind must be one of {', '.join(KINDS)}, not {shown(kind)}")
    if len(runs) > 1 and kind != "front":
        raise InputError(f"only fronts can be overlaid; the kind {kind!r} takes one result")
    if len({(run.case.labels["cost"], run.case.labels["emission"]) for run in runs}) > 1:
        raise InputError("the results have different units of cost or emission")
    if labels is not None and (isinstance(labels, str) or len(labels) != len(runs)):
        raise InputError(f"give one label for each of the {len(runs)} results, not {shown(labels)}")
    suffix = "" if path is None else user_path(path).suffix.lower()[1:]
    if path is not None and suffix not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in .png, .svg or .pdf")
    for run in runs:
        run._feasible_front()
    names = _run_names(runs) if labels is None else [str(name) for name in labels]
    with _styled():
        figure = _draw(runs, names, kind, runs[0]._index(schedule))
    if path is not None:
        write_bytes(figure_bytes(figure, suffix), user_path(path))
    return figure


def _draw(runs: list[ResultData], names: list[str], kind: str, index: int) -> Figure:
    from .panels import SCHEDULE_PANELS, draw_fronts, label

    result = runs[0]
    by_period = SCHEDULE_PANELS["dispatch" if result.case.periods > 1 else "output"]
    if kind == "overview" and len(result.schedules) == 1:  # One point is no front to look at.
        figure = _new_figure(8.5, 4.4)
        by_period(axes := figure.subplots(), result, index)
        totals = objectives(result.case, result.schedules[index])
        axes.set_title(f"{label(result.case.name)}: {printable(totals)}")
    elif kind == "overview":
        figure = _new_figure(11.5, 4.4)
        front, dispatch = figure.subplots(1, 2, width_ratios=(2, 3))
        draw_fronts(front, runs, names, index)
        by_period(dispatch, result, index)
        front.set_title(label(result.case.name))
        role = ", the compromise" if index == result.compromise else ""
        dispatch.set_title(f"Schedule {index}{role}")
    elif kind == "front":
        figure = _new_figure(6.4, 4.2)
        draw_fronts(figure.subplots(), runs, names, index)
    else:
        figure = _new_figure(7.2, 3.9)
        SCHEDULE_PANELS[kind](figure.subplots(), result, index)
    return figure


def _new_figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure

    figure = Figure((width, height), layout="constrained")
    # Jupyter shows a plain Figure only once pyplot has been imported.
    vars(figure)["_repr_png_"] = partial(figure_bytes, figure, "png", 100)
    return figure


def _run_names(runs: list[ResultData]) -> list[str]:
    if len(runs) == 1:
        return ["schedules"]
    traits = [
        [run.case.name for run in runs],
        [str(run.options.get("method", "another program")) for run in runs],
        [f"seed {run.options['seed']}" if "seed" in run.options else "" for run in runs],
    ]
    differing = (trait for trait in traits if len(set(trait) - {""}) > 1)
    names = [", ".join(filter(None, parts)) for parts in zip(*differing, strict=True)]
    if len(set(names)) < len(runs):
        names = [f"run {i + 1}{f': {names[i]}' if names else ''}" for i in range(len(runs))]
    return [printable(name) for name in names]


def figure_bytes(figure: Figure, suffix: str, dpi: int = 300) -> bytes:
    """Render a figure with no date in it, so that the same result gives the same file."""
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(suffix)
    with _styled(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(data := io.BytesIO(), format=suffix, dpi=dpi, metadata=metadata)
    problems = {
        "no installed font has every character of the names; the HTML report shows them"
        if "Glyph" in str(warning.message)
        else str(warning.message)
        for warning in caught
        if issubclass(warning.category, UserWarning)
    }
    for problem in problems:
        warnings.warn(problem, RuntimeWarning, stacklevel=3)
    return data.getvalue()
