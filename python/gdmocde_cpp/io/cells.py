"""Single cells, written and read so that text stays text and numbers keep every digit."""

from __future__ import annotations

import math
import re
from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a workbook's formula that has no stored value."""

_ERROR = re.compile(
    r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я0-9/_ .]{1,20}[!?]|#(N/[ADB]|NV|Н/Д|GETTING_DATA)|#{5,}|Err:\d{3}"
)
_LINE_END_ESCAPE = "_x000D_"  # openpyxl, and so pandas, leaves it in the text of a workbook.


def is_error(cell: object) -> bool:
    """Whether a cell shows a formula's error, such as #SPILL! or #WERT!."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell.strip()))


def error_cause(cell: object) -> str:
    """Why a cell has no value, if it is a formula that has none."""
    if cell == UNCALCULATED:
        return (
            "is a formula with no stored value, as it was never calculated; open the workbook, "
            "recalculate it and save it"
        )
    return f"is a formula that gives no value: {cell}" if is_error(cell) else ""


def is_fragile(text: str) -> bool:
    """Whether a spreadsheet would run this text, or a reader trim it, behind any apostrophes."""
    bare = text.lstrip("'")
    return bare.startswith(_FORMULA_STARTS) or bare != _trimmed(bare) or is_error(bare)


def _trimmed(text: str) -> str:
    return text.replace(_LINE_END_ESCAPE, "").strip()


def csv_text(text: str) -> str:
    """Text for a CSV cell. What a spreadsheet would run as a formula gets an apostrophe."""
    return f"'{text}" if is_fragile(text) else text


def read_text_cell(text: str) -> str:
    """Undo `csv_text`, and trim any other text."""
    bare = text.lstrip()
    return bare[1:] if bare.startswith("'") and is_fragile(bare) else _trimmed(bare)


def cell_text(cell: object) -> str:
    """A cell as text. A name such as 101 is the same whether typed as a number or as text."""
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else read_text_cell(cell) if isinstance(cell, str) else str(cell)


def xlsx_cell(sheet: Any, value: object) -> Any:
    """An openpyxl cell for `sheet.append`. Text is never a formula, and floats are exact."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    cell: Any = WriteOnlyCell(sheet)
    if isinstance(value, float) and math.isfinite(value):
        cell.value = repr(float(value))  # openpyxl would keep 16 digits, and a float needs 17.
        cell.data_type = "n"
    elif isinstance(value, str | float):
        text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value))
        cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
        cell.data_type = "s"
        if text.startswith(_FORMULA_STARTS):
            cell.quotePrefix = True  # It then stays text when someone edits the cell.
    else:
        cell.value = value
    return cell
