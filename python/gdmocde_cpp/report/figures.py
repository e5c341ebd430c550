"""Publication figures. Matplotlib is imported only when one is drawn, and pyplot never."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..errors import InputError, shown
from ..io.paths import user_path
from ..io.saving import save_bytes
from ..results.data import ResultData
from ..text import printable
from .canvas import figure_bytes, styled

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (
    *("overview", "dashboard", "front", "mix", "change", "dispatch", "output", "cost", "emission"),
    *("commitment", "storage", "discharge", "renewable", "battery", "prices", "lines", "loss"),
)
FORMATS = ("png", "svg", "pdf")


def plot(
    results: ResultData | Sequence[ResultData],
    kind: str | None = None,
    *,
    schedule: int | None = None,
    against: int | None = None,
    labels: Sequence[str] | None = None,
    path: str | os.PathLike[str] | None = None,
) -> Figure:
    """Draw a result, or overlay the fronts of several, and return the Matplotlib figure.

    Args:
        results: One result, or several for the kind "front".
        kind: "overview" (the front and the dispatch; the default for one result), "front", or
            another of the kinds that docs/python.md lists.
        schedule: The index of the schedule to draw. By default the compromise.
        against: For the kind "change", the schedule to compare with. By default the cheapest,
            or for the cheapest itself the cleanest.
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
    if against is not None and kind != "change":
        raise InputError(f"against belongs to the kind 'change', not to {kind!r}")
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
    index = runs[0]._index(schedule)
    other = runs[0]._index((0 if index else -1) if against is None else against)
    if kind == "change" and other == index:
        raise InputError(f"a change needs two schedules, and both are schedule {index}")

    from .compositions import compose

    with styled():
        figure = compose(kind, runs, names, index, other)
    if path is not None:
        save_bytes(figure_bytes(figure, suffix), user_path(path))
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
