"""The style of every figure, and its rendering. Matplotlib is imported only when one is drawn."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
def styled() -> Iterator[None]:
    """Draw in our style within the block, and leave the user's own as it was."""
    from matplotlib import rc_context

    with rc_context(_STYLE | {"font.family": _fonts()}):  # type: ignore[arg-type]
        yield


def new_figure(width: float, height: float) -> Figure:
    """Return an empty figure of that many inches, made without pyplot."""
    from matplotlib.figure import Figure

    figure = Figure((width, height), layout="constrained")
    # Jupyter shows a plain Figure only once pyplot has been imported.
    vars(figure)["_repr_png_"] = partial(figure_bytes, figure, "png", 100)
    return figure


def figure_bytes(figure: Figure, suffix: str, dpi: int = 300) -> bytes:
    """Render a figure with no date in it, so that the same result gives the same file."""
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(suffix)
    with styled(), warnings.catch_warnings(record=True) as caught:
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
