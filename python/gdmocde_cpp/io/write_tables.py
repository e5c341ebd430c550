"""A case as tables, in a workbook or a folder of CSV files, laid out to serve as a template."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import zipfile
from pathlib import Path
from typing import Any

from .. import fields, limits
from ..errors import refusal
from ..fields import Field
from .atomic import atomic_path
from .cells import csv_text, xlsx_cell
from .draft import SEE_SERIES
from .plant_tables import SETTINGS, ZONE_FIELDS
from .sheets import column_letters

Content = dict[str, Any]
Grid = list[list[Any]]

_WIDEST = 76
_STARTERS = {
    "battery": (),
    "thermal": ("cost_constant", "cost_linear", "cost_quadratic"),
    "hydro": ("power_q", "inflow", "downstream"),
    "renewable": ("kind", "p_max"),
}
"""The optional columns of a table that has no plants yet."""

_WHERE = {
    "load": "a column of 'series'",
    "cost_points": "rows of 'curves'",
    "emission_points": "rows of 'curves'",
    "prohibited_zones": "rows of 'zones'",
    "prohibited_discharge": "rows of 'zones'",
    "prior_release": "rows of 'releases'; period 0 is just before period 1",
    "plants": "the first row and column of the grid",
    "B": "the grid",
    "B0": "a row under the grid",
    "B00": "a row under the grid, with one number",
}


def _title(field: Field, plant: str = "") -> str:
    title = f"{plant} {field.name}" if plant else field.name
    return f"{title} ({field.unit})" if field.unit else title


def _cell(value: Any) -> Any:
    return SEE_SERIES if isinstance(value, list) else value


def tables(content: Content) -> dict[str, Grid]:
    """Every table of a case, each with its header. One with nothing to hold has only that."""
    labels = {f"labels.{name}": label for name, label in content.get("labels", {}).items()}
    settings: Grid = [["field", "value", "unit", "meaning"]]
    for name, field in SETTINGS.items():
        value = labels.get(field.name, content.get(name))
        settings.append([name, _cell(value), field.unit or None, fields.meaning_text(field)])
    plants = {kind: _plant_table(kind, content.get(kind, [])) for kind in fields.PLANTS}
    lists = _list_tables(content)
    return {"case": settings, "series": _series(content), **plants, "loss": _loss(content), **lists}


def _plant_table(kind: str, plants: list[Content]) -> Grid:
    used = {name for plant in plants for name in plant} or set(_STARTERS[kind])
    columns = [
        field
        for name, field in fields.PLANTS[kind].items()
        if (field.required or name in used) and field.type not in ("pairs", "list")
    ]
    rows = ([_cell(plant.get(field.name)) for field in columns] for plant in plants)
    return [[_title(field) for field in columns], *rows]


def _series(content: Content) -> Grid:
    columns = {"period": list(range(1, len(content["load"]) + 1))}
    records = [("case", "", content)]
    records += [(kind, p["name"], p) for kind in fields.PLANTS for p in content.get(kind, ())]
    for part, plant, record in records:
        for name in fields.series_fields(part):
            if isinstance(record.get(name), list):
                columns[_title(fields.PARTS[part][name], plant)] = record[name]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _loss(content: Content) -> Grid:
    loss = content.get("loss", {})
    plants = loss.get("plants", [])
    grid = [["B (1/MW)", *plants]]
    grid += [[plant, *row] for plant, row in zip(plants, loss.get("B", ()), strict=False)]
    if "B0" in loss:
        grid.append(["B0", *loss["B0"]])
    if "B00" in loss:
        grid.append(["B00 (MW)", loss["B00"]])
    return grid


def _list_tables(content: Content) -> dict[str, Grid]:
    curves: Grid = [["plant", "output (MW)", "cost (cost/h)", "emission (emission/h)"]]
    zones: Grid = [["plant", "low", "high"]]
    releases: Grid = [["plant", "period", "release (water/h)"]]
    for kind, zone_field in ZONE_FIELDS.items():
        for plant in content.get(kind, ()):
            name, prior = plant["name"], plant.get("prior_release", ())
            cost, emission = (dict(plant.get(f"{c}_points", ())) for c in ("cost", "emission"))
            curves += [[name, p, cost.get(p), emission.get(p)] for p in sorted(cost | emission)]
            zones += [[name, *zone] for zone in plant.get(zone_field, ())]
            releases += [[name, *entry] for entry in enumerate(prior, 1 - len(prior))]
    return {"curves": curves, "zones": zones, "releases": releases}


def _guide() -> Grid:
    grid: Grid = [["table", "field", "unit", "if blank", "meaning", "where it goes"]]
    for part in ("case", *fields.PLANTS, "loss"):
        for field in fields.PARTS[part].values():
            where = _WHERE.get(field.name)
            if field.type == "series":
                title = field.name if part == "case" else f"<plant> {field.name}"
                where = f"one number, or a column of 'series' titled {title}"
            if field.type != "part":
                row = [
                    part,
                    field.name,
                    field.unit,
                    fields.default_text(field),
                    fields.meaning_text(field),
                    where,
                ]
                grid.append([cell or None for cell in row])
    return grid


def _within_limits(grids: dict[str, Grid], path: Path) -> dict[str, Grid]:
    """Refuse to write what could not be read again."""
    for name, grid in grids.items():
        if len(grid) > limits.LIST_ROWS or len(grid) * len(grid[0]) > limits.CELLS:
            raise refusal(path, f"the {name} table would be past the size limit; write JSON")
    return grids


def _check_size(size: int, path: Path) -> None:
    if size > limits.BYTES:
        raise refusal(path, f"would be past the limit of {limits.BYTES / 1e6:.0f} MB; write JSON")


def write_folder(content: Content, folder: Path) -> None:
    """Write a CSV file for each table. None replaces an older one until all are written."""
    with contextlib.ExitStack() as files:
        size = 0
        for name, grid in _within_limits(tables(content), folder).items():
            path = files.enter_context(atomic_path(folder / f"{name}.csv"))
            width = max(map(len, grid))
            # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
            with path.open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file).writerows(
                    [csv_text(cell) if isinstance(cell, str) else cell for cell in row]
                    + [None] * (width - len(row))
                    for row in grid
                )
            size += path.stat().st_size
        _check_size(size, folder)


def write_workbook(content: Content, path: Path) -> None:
    """Write a sheet for each table, and a guide to every field."""
    from openpyxl import Workbook

    grids = _within_limits(tables(content), path)
    book, data = Workbook(write_only=True), io.BytesIO()
    with atomic_path(path) as temporary:
        for name, grid in (grids | {"guide": _guide()}).items():
            # A sheet left open by a failure would print a traceback when it is collected.
            with contextlib.closing(book.create_sheet(name)) as sheet:
                _fill(sheet, grid)
        book.save(data)
        with zipfile.ZipFile(data) as archive:
            _check_size(sum(part.file_size for part in archive.infolist()), path)
        temporary.write_bytes(data.getvalue())


def _fill(sheet: Any, grid: Grid) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill

    wordy = sheet.title in ("case", "guide")
    for index, column in enumerate(itertools.zip_longest(*grid[:100])):
        lengths = [len(part) + 1 for part in str(column[0]).split(" (")]
        lengths += [len(str(cell)) for cell in column[1:] if cell is not None]
        width = min(max(*lengths, 10) + 2, _WIDEST if wordy else 32)
        sheet.column_dimensions[column_letters(index)].width = width
    sheet.freeze_panes = "A2" if wordy else "B2"
    if len(grid) == 1:
        sheet.sheet_properties.tabColor = "BFBFBF"
    left, right = (Alignment(side, "top", wrap_text=True) for side in ("left", "right"))

    def cell(index: int, value: Any) -> Any:
        if isinstance(value, str):
            # A workbook has its own way to keep a formula as text. The rest needs an apostrophe.
            formula = value.startswith(tuple("=+-@")) and value == value.strip()
            value = value if formula else csv_text(value)
        elif not wordy and (not isinstance(value, float) or float(f"{value:.16g}") == value):
            return value  # openpyxl writes it exactly, and faster than a cell.
        made = xlsx_cell(sheet, value)
        made.alignment = right if index and not wordy else left
        return made

    for number, row in enumerate(grid, 1):
        cells = list(itertools.starmap(cell, enumerate(row)))
        if number == 1:
            sheet.row_dimensions[1].height = 18 if wordy else 32
            for title in cells:
                title.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
                title.fill = PatternFill("solid", fgColor="2F4F6F")
        elif wordy:
            lines = 1 + max(len(str(value)) for value in row) // _WIDEST
            sheet.row_dimensions[number].height = min(15 * lines, 400)
        sheet.append(cells)
