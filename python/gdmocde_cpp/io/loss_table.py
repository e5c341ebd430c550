"""The loss matrix as a grid, with plant names above it and to its left."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from .. import fields, limits
from ..errors import shown
from .cells import cell_text
from .draft import Draft
from .headers import PlantNames, Vocabulary, is_notes, key, unit_splits
from .number_text import is_number
from .sheets import Sheet, is_blank
from .table import Column, Table, title_score

_TERMS = Vocabulary(("B0", "B00"), {})


def loss_table(draft: Draft, sheet: Sheet, names: PlantNames) -> Table:
    """Find the grid in its sheet."""

    def is_title(text: str) -> bool:
        # An unknown name is a title too, but a line cut at the wrong delimiter is not.
        return text in names.names or not (is_number(text) or re.search(r"[,;\t|]", text))

    score = title_score(is_title)
    excess = f"has more rows than the limit of {limits.PLANTS:,} plants"
    return Table(sheet, draft, score, "the plants' names", limits.PLANTS + 2, excess)


def read_loss(draft: Draft, table: Table, names: PlantNames) -> None:
    """Read B, and the rows B0 and B00. Rows may come in another order than the columns."""
    if not table.columns:
        return
    plant_columns = [column for column in table.columns if names.get(column.title)]
    worded = (c for c in table.columns if c not in plant_columns[1:] and not is_notes(c.title))
    first = next((c for c in worded if not any(map(is_number, c.cells))), table.columns[0])
    labels = [cell_text(cell) for cell in first.cells]
    columns = [column for column in table.columns if column is not first]
    if first in plant_columns and all(map(is_number, labels)) and len(labels) >= len(plant_columns):
        columns = table.columns  # Without names on the left, rows follow the columns' order.
        labels = [*(column.title for column in plant_columns), "B0", "B00", *labels][: len(labels)]
    else:
        table.check_unit(first, next(unit_splits(first.title))[1], "1/MW")
    columns = [c for c in columns if c.title in names.names or not is_notes(c.title)]
    beside = [c for c in columns if c.title not in names.names and _TERMS.get(c.title) == "B0"]
    grid = [column for column in columns if column.title and column not in beside]
    plants = [names.get(column.title) or column.title for column in grid]
    draft.places["", "loss"] = table.sheet.place
    draft.places["", "loss.plants"] = table.sheet.at(table.header_row)

    if not plants and not table.rows and not key(first.title).startswith(("b", "plant", "name")):
        table.fault(table.at(first), f"{shown(first.title)} is not a grid with the plants' names")
    rows = _rows(table, first, labels, names, plants)
    for column in (column for column in columns if not column.title):
        filled = {index for index, cell in enumerate(column.cells) if not is_blank(cell)}
        if filled - {rows.get((True, "B00"))}:
            table.reject(column)
    if [name for is_term, name in rows if not is_term] not in ([], plants):
        # Rows and columns disagree on the order, so neither is preferred to the case's own.
        rank = {name: position for position, name in enumerate(names.names)}
        grid.sort(key=lambda column: rank.get(names.get(column.title), 0))
        plants.sort(key=lambda name: rank.get(name, 0))
    loss: dict[str, Any] = {"plants": plants}
    order = [rows[False, plant] for plant in plants if (False, plant) in rows]
    if order:
        for plant in plants:
            if (False, plant) not in rows:
                table.fault(table.sheet.place, f"has no row for {shown(plant)}", "", "loss.B")
        loss["B"] = np.array([_numbers(table, c, order, "1/MW", "loss.B") for c in grid]).T
        if beside:
            loss["B0"] = _numbers(table, beside[0], order, "", "loss.B0")
    if (index := rows.get((True, "B0"))) is not None:
        if "B0" in loss:
            table.fault(table.at(first, index), "is both a row and a column", "", "loss.B0")
        loss["B0"] = [table.number(column, index, "", "", "loss.B0") for column in grid]
    if (index := rows.get((True, "B00"))) is not None:
        cells = [c for c in columns if not is_blank(c.cells[index])]
        if len(cells) == 1:
            loss["B00"] = table.number(cells[0], index, "MW", "", "loss.B00")
        else:
            table.fault(table.at(first, index), "this row needs one number", "", "loss.B00")
    draft.content["loss"] = draft.content.get("loss", {}) | loss


def _rows(
    table: Table, first: Column, labels: list[str], names: PlantNames, plants: list[str]
) -> dict[tuple[bool, str], int]:
    """The index of each row, by whether it is B0 or B00, and by its name."""
    rows: dict[tuple[bool, str], int] = {}
    columns = set(plants)
    for index, label in enumerate(labels):
        plant = names.get(label) or label
        term, unit = _TERMS.match(label)
        # A plant may itself be named B0; its own row is then the first of that name.
        is_term = bool(term) and (plant not in columns or (False, plant) in rows)
        row = (True, term) if is_term else (False, plant)
        if row in rows:
            cause = f"the row {shown(label)} is repeated"
        elif not is_term and plant not in columns:
            cause = f"the row {shown(label)} has no column; rows start with a plant, B0 or B00"
        else:
            cause = table.reading.units.fault(unit, fields.LOSS[term].unit) if is_term else ""
            rows[row] = index
        if cause:
            table.fault(table.at(first, index), cause)
    return rows


def _numbers(table: Table, column: Column, order: list[int], unit: str, name: str) -> Any:
    if len(table.reading.faults) > 1000:
        return np.full(len(order), np.nan)
    return table.numbers(column, unit, "", name, order)
