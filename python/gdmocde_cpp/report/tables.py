"""A result as tables: CSV, Excel and pandas."""

from __future__ import annotations

import csv
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..audit import Margin, evaluate
from ..case import Case
from ..errors import InputError, shown
from ..io.atomic import atomic_path
from ..io.cells import csv_text, xlsx_cell
from ..io.paths import make_folder
from ..results.data import ResultData
from ..results.summary import describe, objectives
from ..schedule import PlantTable, Schedule, curtailment, flow_unit, price_basis, price_units
from ..text import titled

if TYPE_CHECKING:
    import pandas

Columns = list[tuple[str, Sequence[Any]]]
"""A table: the title and the values of each column. Titles are users' text and may repeat."""


def period_column(periods: int) -> Columns:
    """Return the first column of a table with a row a period."""
    return [("period", range(1, periods + 1))]


def front_table(result: ResultData) -> Columns:
    """Return a row for each schedule."""
    indices = range(len(result.schedules))
    return [
        ("schedule", indices),
        ("cost", result.front[:, 0].tolist()),
        ("emission", result.front[:, 1].tolist()),
        ("abatement_cost", [*result.abatement_costs.tolist(), math.nan][: len(indices)]),
        ("compromise", [index == result.compromise for index in indices]),
    ]


def schedule_table(case: Case, schedule: Schedule) -> Columns:
    """Return a whole schedule with a row a period, in the layout that `check` reads."""
    taken = {name.casefold() for name in case.plant_names}
    columns: Columns = [("#" if "period" in taken else "period", range(1, case.periods + 1))]
    for name, values in (("load", case.load), ("loss", schedule.loss)):
        columns.append((f"{'system ' if name in taken else ''}{name} (MW)", values.tolist()))
    columns += [(f"{name} (MW)", row.tolist()) for name, row in schedule.output.items()]
    units = {
        "discharge": flow_unit(case),
        "spill": flow_unit(case),
        "storage": case.labels["water"],
    }
    for quantity, unit in units.items():
        for name, row in getattr(schedule, quantity).items():
            columns.append((titled(f"{name} {quantity}", unit), row.tolist()))
    return columns


def margin_table(margins: Sequence[Margin]) -> Columns:
    """Return a row for each margin."""
    rows = [asdict(margin) for margin in margins]
    return [(field.name, [row[field.name] for row in rows]) for field in fields(Margin)]


def _plants(result: ResultData, table: PlantTable) -> Columns:
    return period_column(result.case.periods) + [(n, row.tolist()) for n, row in table.items()]


def _system(result: ResultData, index: int) -> Columns:
    case, schedule = result.case, result.schedules[index]
    series = {
        "load": case.load,
        "loss": schedule.loss,
        "curtailed": curtailment(case, schedule),
        "reserve": evaluate(case, schedule._native()).reserve,
        "reserve_required": case.reserve,
        "price": result.prices(index).energy,
    }
    return period_column(case.periods) + [(name, v.tolist()) for name, v in series.items()]


def _bounds(result: ResultData) -> Columns:
    return [
        ("cost_weight", [bound.weights[0] for bound in result.bounds]),
        ("emission_weight", [bound.weights[1] for bound in result.bounds]),
        ("lower_bound", [bound.lower_bound for bound in result.bounds]),
        ("gap", result.gaps.tolist()),
    ]


_OF_RESULT = {"front": front_table, "bounds": _bounds}
_OF_SCHEDULE: dict[str, Callable[[ResultData, int], Columns]] = {
    "system": _system,
    "output": lambda r, i: _plants(r, r.schedules[i].output),
    "discharge": lambda r, i: _plants(r, r.schedules[i].discharge),
    "spill": lambda r, i: _plants(r, r.schedules[i].spill),
    "storage": lambda r, i: _plants(r, r.schedules[i].storage),
    "water_value": lambda r, i: _plants(r, r.prices(i).water),
    "margins": lambda r, i: margin_table(evaluate(r.case, r.schedules[i]._native()).margins),
}


def to_pandas(result: ResultData, table: str, schedule: int | None) -> pandas.DataFrame:
    """Return a table, indexed by its schedule or period where it has one."""
    names = (*_OF_RESULT, *_OF_SCHEDULE)
    if table not in names:
        raise InputError(f"table must be one of {', '.join(names)}, not {shown(table)}")
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error
    if table in _OF_RESULT:
        columns = _OF_RESULT[table](result)
    else:
        columns = _OF_SCHEDULE[table](result, result._index(schedule))
    index = None
    if columns[0][0] in ("schedule", "period"):
        name, values = columns.pop(0)
        index = pandas.Index(values, name=name)
    return pandas.DataFrame(dict(columns), index=index)


def with_units(result: ResultData, columns: Columns, schedule: int | None = None) -> Columns:
    """Put units into the titles of the front's table, or of a schedule's system table."""
    labels = result.case.labels
    units = labels | {"abatement_cost": f"{labels['cost']}/{labels['emission']}"}
    if schedule is not None:
        units = dict.fromkeys((title for title, _ in columns[1:]), "MW")
        units["price"] = price_units(result.case, result.prices(schedule))[0]
    return [(titled(t.replace("_", " "), units.get(t, "")), values) for t, values in columns]


def rows(columns: Columns) -> Iterator[list[Any]]:
    """Yield the header and then each row, with None where a number does not apply."""
    yield [title for title, _ in columns]
    for row in zip(*(values for _, values in columns), strict=True):
        yield [None if isinstance(v, float) and np.isnan(v) else v for v in row]


def write_csv(columns: Columns, path: Path) -> None:
    """Write a table. A byte-order mark, which Excel needs for UTF-8, is added only if it helps."""
    lines = [[csv_text(v) if isinstance(v, str) else v for v in row] for row in rows(columns)]
    plain = all(v.isascii() for line in lines for v in line if isinstance(v, str))
    with path.open("w", encoding="ascii" if plain else "utf-8-sig", newline="") as file:
        csv.writer(file).writerows(lines)


def write_workbook(result: ResultData, path: Path, schedule: int | None) -> Path:
    """Write the summary, the front, the bounds and one schedule, a sheet each."""
    case, summary = result.case, describe(result)
    sheets: dict[str, Columns] = {}
    if result.schedules or schedule is not None:
        index = result._index(schedule)
        chosen, prices = result.schedules[index], result.prices(index)
        summary += [
            f"the sheets from `schedule` on show schedule {index}: {objectives(case, chosen)}",
            f"its prices and water values are {price_basis(case, prices)}",
        ]
        sheets["front"] = with_units(result, front_table(result))
        sheets["bounds"] = with_units(result, _bounds(result))
        sheets["schedule"] = schedule_table(case, chosen)
        sheets["system"] = with_units(result, _system(result, index), index)
        if case.hydro:
            first, *plants = _plants(result, prices.water)
            unit = price_units(case, prices)[1]
            sheets["water value"] = [first, *((titled(n, unit), row) for n, row in plants)]
        sheets["margins"] = _OF_SCHEDULE["margins"](result, index)
    elif result.closest:
        sheets["violations"] = margin_table(result.closest.violations)
        sheets["least violating"] = schedule_table(case, result.closest.schedule)
    _save_sheets({"summary": [(summary[0], summary[1:])], **sheets}, path)
    return path


def _save_sheets(sheets: dict[str, Columns], path: Path) -> None:
    from io import BytesIO

    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a workbook's name must end in .xlsx")
    book, bold = Workbook(), Font(bold=True)
    book.remove(book.active)
    for name, columns in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows(columns):
            sheet.append([xlsx_cell(sheet, value) for value in row])
        sheet.freeze_panes = "B2" if len(columns) > 1 else None
        for number, cell in enumerate(sheet[1], 1):
            cell.font = bold
            width = max(len(cell.value) + 3, 18 if name == "margins" else 12)
            sheet.column_dimensions[get_column_letter(number)].width = min(width, 100)
    book.save(data := BytesIO())
    write_bytes(data.getvalue(), path)


def write_bytes(data: bytes, path: Path) -> None:
    """Write a file atomically, making its folder if need be."""
    make_folder(path.parent)
    with atomic_path(path) as temporary:
        temporary.write_bytes(data)


def save_csv(columns: Columns, path: Path) -> None:
    """Write one table atomically, making its folder if need be."""
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: a table's name must end in .csv")
    make_folder(path.parent)
    with atomic_path(path) as temporary:
        write_csv(columns, temporary)
