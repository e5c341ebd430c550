"""Writing a case's tables to a workbook, or to a folder of CSV files."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
import zipfile
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import refusal
from .atomic import write_through
from .case_grids import Content, Grid, guide, tables
from .case_tables import case_files
from .cells import csv_text, xlsx_cell
from .saving import remove_output, safe_path
from .sheets import column_letters

_WIDEST = 76


def _within_limits(grids: dict[str, Grid], path: Path) -> dict[str, Grid]:
    """Refuse to write what could not be read again."""
    for name, grid in grids.items():
        height, width = len(grid), len(grid[0])
        if height > limits.LIST_ROWS or width > limits.COLUMNS or height * width > limits.CELLS:
            raise refusal(path, f"the {name} table would be past the size limit; write JSON")
    return grids


def _check_size(size: int, path: Path) -> None:
    if size > limits.BYTES:
        raise refusal(path, f"would be past the limit of {limits.BYTES / 1e6:.0f} MB; write JSON")


def write_folder(content: Content, folder: Path) -> None:
    """Write a CSV file for each table. None replaces an older one until all are written.

    Other files that would be read as tables of the case, such as units.csv, are set aside.
    """
    grids = _within_limits(tables(content), folder)
    files = {folder / f"{name}.csv": _csv_bytes(grid) for name, grid in grids.items()}
    _check_size(sum(map(len, files.values())), folder)
    with contextlib.ExitStack() as renames:
        for path, data in files.items():
            write_through(renames.enter_context(safe_path(path, "case")), data)
    for path in case_files(folder):
        own = folder / path.name.lower()
        if not (own in files and path.samefile(own)):
            remove_output(path, "case")


def _csv_bytes(grid: Grid) -> bytes:
    text, width = io.StringIO(), max(map(len, grid))
    csv.writer(text).writerows(
        [csv_text(cell) if isinstance(cell, str) else cell for cell in row]
        + [None] * (width - len(row))
        for row in grid
    )
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    return text.getvalue().encode("utf-8-sig")


def write_workbook(content: Content, path: Path) -> None:
    """Write a sheet for each table, and a guide to every field."""
    from openpyxl import Workbook

    grids = _within_limits(tables(content), path)
    book, data = Workbook(write_only=True), io.BytesIO()
    with safe_path(path, "case") as temporary:
        for name, grid in (grids | {"guide": guide()}).items():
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

    def cell(index: int, value: Any, aligned: bool) -> Any:
        if isinstance(value, str):
            # A workbook has its own way to keep a formula as text. The rest needs an apostrophe.
            formula = value.startswith(tuple("=+-@")) and value == value.strip()
            value = value if formula else csv_text(value)
        elif not wordy and (not isinstance(value, float) or float(f"{value:.16g}") == value):
            return value  # openpyxl writes it exactly, and faster than a cell.
        made = xlsx_cell(sheet, value)
        if aligned:  # Styles are most of the time that openpyxl takes.
            made.alignment = right if index and not wordy else left
        return made

    for number, row in enumerate(grid, 1):
        lines = 1 + max(len(str(value)) for value in row) // _WIDEST if wordy else 1
        aligned = number == 1 or lines > 1 or sheet.title != "guide"
        cells = [cell(index, value, aligned) for index, value in enumerate(row)]
        if number == 1:
            sheet.row_dimensions[1].height = 18 if wordy else 32
            for title in cells:
                title.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
                title.fill = PatternFill("solid", fgColor="2F4F6F")
        elif wordy:
            sheet.row_dimensions[number].height = min(15 * lines, 400)
        sheet.append(cells)
