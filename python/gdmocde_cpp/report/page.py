"""The HTML report: one file with its data, style and scripts inside."""

from __future__ import annotations

import html
import json
from importlib.resources import files
from pathlib import Path
from string import Template

from ..errors import InputError
from ..io.saving import save_bytes
from ..results.data import ResultData
from ..results.summary import case_size, describe
from .page_data import page_data

_SCRIPTS = (
    *("elements.js", "axes.js", "charts.js", "state.js", "front.js"),
    *("totals.js", "months.js", "panels.js", "network.js", "details.js", "page.js"),
)


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets").joinpath(name).read_text("utf-8")


def write_report(result: ResultData, path: Path, schedule: int | None = None) -> Path:
    """Write the page, which opens on `schedule`."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name must end in .html")
    opening = result._index(schedule) if result.schedules or schedule is not None else 0
    data = json.dumps(page_data(result, opening), allow_nan=False, separators=(",", ":"))
    subtitle = case_size(result.case)
    page = Template(_asset("page.html")).substitute(
        title=html.escape(result.case.name),
        subtitle=html.escape(subtitle),
        summary=html.escape("\n".join(describe(result))),
        style=_asset("page.css"),
        script="\n".join(map(_asset, _SCRIPTS)),
        data=data.replace("<", "\\u003c"),  # So that no name can close the script element.
    )
    save_bytes(page.encode("utf-8", "replace"), path)
    return path
