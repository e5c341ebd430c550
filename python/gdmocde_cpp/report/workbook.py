"""A result as an Excel workbook."""

from __future__ import annotations

import math
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..io.cells import xlsx_cell
from ..io.saving import save_bytes
from ..results.data import ResultData
from ..results.summary import describe, objectives
from ..schedule import price_basis, price_units
from ..text import count, titled
from .clock import span_text
from .exports import ScheduleTables, bound_table, mix_table
from .tables import (
    Columns,
    Times,
    front_table,
    margin_table,
    period_table,
    rows,
    schedule_table,
    with_units,
)
from .wording import price_caveats, proof_text

_EXCEL_COLUMNS = 16_384
_SHOWN_DIGITS = 5
_NOISE = 1e-5
"""A column with nothing larger holds only the solver's rounding, and shows zeros."""
_WIDTHS = (12, 100)
_FORMATS = {
    "gap": "0.0000%",
    "cost weight": "0.0#########",
    "emission weight": "0.0#########",
}


def write_workbook(result: ResultData, path: Path, schedule: int | None) -> Path:
    """Write the summary, the front, the bounds and the tables of one schedule, a sheet each."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a workbook's name must end in .xlsx")
    case, summary = result.case, describe(result)
    summary += [f"periods run from {span}"] if (span := span_text(case)) else []
    sheets: dict[str, Columns] = {}
    if result.schedules or schedule is not None:
        tables = ScheduleTables(result, result._index(schedule))
        summary += _notes(tables)
        sheets = _front_sheets(result) | _schedule_sheets(tables)
    elif result.closest:
        sheets["violations"] = margin_table(result.closest.violations, case)
        sheets["least violating"] = schedule_table(case, result.closest.schedule)
    for name, columns in sheets.items():
        if len(columns) > _EXCEL_COLUMNS:
            raise InputError(
                f"{path}: the sheet {name!r} needs {count(len(columns), 'column')}, and Excel has "
                f"{_EXCEL_COLUMNS:,}; write the schedule as CSV with `choose --out`"
            )
    save_bytes(_workbook({"summary": [(summary[0], summary[1:])], **sheets}), path)
    return path


def _notes(tables: ScheduleTables) -> list[str]:
    case, schedule = tables.case, tables.schedule
    return [
        f"the sheets from `schedule` on show schedule {tables.index}: {objectives(case, schedule)}",
        proof_text(case, schedule),
        f"its prices and water values are {price_basis(case, tables.prices)}",
        *price_caveats(case, tables.prices),
        "cost includes start cost, which is for starts and stops",
    ]


def _front_sheets(result: ResultData) -> dict[str, Columns]:
    first, *mixes = mix_table(result)
    return {
        "front": with_units(result, front_table(result)),
        "bounds": with_units(result, bound_table(result)),
        "energy along front": [first, *((titled(group, "MWh"), mix) for group, mix in mixes)],
    }


def _schedule_sheets(tables: ScheduleTables) -> dict[str, Columns]:
    result, case, prices = tables.result, tables.case, tables.prices
    energy_unit, water_unit = price_units(case, prices)
    units = dict.fromkeys(("load", "loss", "curtailed", "reserve", "reserve_required"), "MW")
    units |= {"price": energy_unit, "reserve_price": energy_unit}
    sheets = {
        "schedule": schedule_table(case, tables.schedule),
        "system": with_units(result, tables.system(), **units),
        "groups": with_units(result, tables.group_totals()),
        "plants": with_units(result, tables.plant_totals()),
    }
    if tables.index:
        sheets["change from cheapest"] = with_units(result, tables.change())
    sheets["energy by group"] = period_table(case, tables.by_group("energy"), "MWh")
    for measure in ("cost", "emission"):
        unit = case.labels[measure]
        sheets[f"{measure} by group"] = period_table(case, tables.by_group(measure), unit)
        charged = {name: row for name, row in tables.by_plant(measure).items() if row.any()}
        sheets[f"{measure} by plant"] = period_table(case, charged, unit)
    if online := tables.online():
        sheets["commitment"] = period_table(case, online)
    if case.buses:
        sheets["bus price"] = period_table(case, prices.bus, energy_unit)
    if case.lines:
        units = {"peak_flow": "MW", "peak_loading": "%"}
        units["congestion_rent"] = energy_unit.removesuffix("/MWh")
        sheets["lines"] = with_units(result, tables.line_totals(), **units)
    if case.hydro:
        sheets["water value"] = period_table(case, prices.water, water_unit)
    return sheets | {"margins": tables.margins()}


def _as_dates(values: Sequence[Any]) -> Sequence[Any]:
    """A cell's date has no offset, so times across a clock change stay text."""
    if isinstance(values, Times) and len({time.utcoffset() for time in values.times}) == 1:
        return [time.replace(tzinfo=None) for time in values.times]
    return values


def _number_format(sheet: str, title: str, values: Sequence[Any]) -> str | None:
    """Return a format that hides the solver's noise. The cells keep every digit."""
    if isinstance(values, Times):
        return "yyyy-mm-dd hh:mm" + (":ss" if any(time.second for time in values.times) else "")
    sizes = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value)]
    if not sizes:
        return None
    if sheet in ("front", "bounds") and title in _FORMATS:
        return _FORMATS[title]
    if title == "margin":  # Its rows have units of their own, and a small miss must show.
        return "#,##0.000000" if sheet == "violations" else "#,##0.0000"
    size = max(sizes) if max(sizes) > _NOISE else 100
    decimals = _SHOWN_DIGITS - 1 - math.floor(math.log10(size))
    return "#,##0" + ("." + "0" * decimals if decimals > 0 else "")


def _width(title: str, values: Sequence[Any]) -> int:
    texts = (value for value in values if isinstance(value, str))
    return min(max(_WIDTHS[0], *(len(text) + 3 for text in (title, *texts))), _WIDTHS[1])


def _workbook(sheets: dict[str, Columns]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for name, columns in sheets.items():
        sheet = book.create_sheet(name)
        if len(columns) > 1:
            sheet.freeze_panes = "C2" if isinstance(columns[1][1], Times) else "B2"
        for number, column in enumerate(columns, 1):
            sheet.column_dimensions[get_column_letter(number)].width = _width(*column)
        formats = [_number_format(name, *column) for column in columns]
        lines = rows([(title, _as_dates(values)) for title, values in columns])
        header = [xlsx_cell(sheet, title) for title in next(lines)]
        for cell in header:
            cell.font = bold
        sheet.append(header)
        for line in lines:
            cells = [xlsx_cell(sheet, value) for value in line]
            for cell, number_format in zip(cells, formats, strict=True):
                if number_format and cell.data_type != "s":
                    cell.number_format = number_format
            sheet.append(cells)
    book.save(data := BytesIO())
    return data.getvalue()
