"""The value of a field in one cell, read as its type says."""

from __future__ import annotations

import contextlib
import json
import re
from typing import Any

from ..errors import shown
from ..fields import Field
from .cells import cell_text, error_cause
from .draft import SEE_SERIES, Draft
from .headers import key
from .table import Column, Table

NOTHING = ("-", "–", "—", "--", "none")
"""What people type in an optional cell that has no value."""

NOT_KNOWN = ("n/a", "na", "null")
"""The same for a limit. A coefficient that is not known does not become 0."""

_CHOICES = {"pv": "solar"}
_PAIRS = re.compile(r"^\[|^\(.*,")


def field_value(
    draft: Draft, table: Table, column: Column, index: int, plant: str, field: Field
) -> Any:
    """The value of a field in a cell, or None where it is left out."""
    cell = column.cells[index]
    place = draft.places[plant, field.name] = table.at(column, index)
    if isinstance(cell, list | tuple):  # Only a pandas table has such cells.
        return cell
    text = cell_text(cell)
    if field.type == "text":
        if cause := error_cause(cell):
            table.fault(place, cause, plant, field.name)
        elif not text and field.required:
            table.fault(place, f"is blank, but each row needs a {field.name}", plant, field.name)
        if field.choices:
            text = _CHOICES.get(text.casefold(), text.casefold())
        return text or None
    nothing = NOTHING if field.default in (0, 1) else NOTHING + NOT_KNOWN
    if not field.required and (not text or text.casefold() in nothing):
        return None
    if field.type == "series" and key(text) == SEE_SERIES:
        draft.promised.append((plant, field.name))
        return None
    if field.type == "flag":
        return _flag(table, column, index, plant, field)
    if field.type in ("number", "series") or (field.type == "steps" and not _PAIRS.search(text)):
        return table.number(column, index, field.unit, plant, field.name)
    if field.type == "part":
        table.fault(place, f"belongs in the {field.name} table", plant, field.name)
        return None
    values, cause = _typed_list(table, column, text, pairs=field.type != "list")
    if cause:
        table.fault(place, error_cause(cell) or cause, plant, field.name)
    return values


def _flag(table: Table, column: Column, index: int, plant: str, field: Field) -> bool | None:
    cell = column.cells[index]
    value, _ = table.parse(column, cell, "flag")
    if value in (0, 1):
        return bool(value)
    cause = error_cause(cell) or f"must be true or false, not {shown(cell)}"
    table.fault(table.at(column, index), cause, plant, field.name)
    return None


def _typed_list(table: Table, column: Column, text: str, pairs: bool) -> tuple[Any, str]:
    """A list in one cell, as "10; 12" or "[10, 12]"; pairs as "185-255; 305-335" or in brackets."""
    if text.startswith("[[" if pairs else "["):
        with contextlib.suppress(ValueError, RecursionError):
            return json.loads(text), ""
    if text.startswith(("[", "(")):
        groups = [group.split(",") for group in re.findall(r"[\[(]([^][()]+)[])]", text)]
        whole = not re.sub(r"[\[(][^][()]+[])]", "", text).strip("[](),; \n")
    elif pairs:
        groups = [re.split(r"(?<=\d) ?[-–] ?", g) for g in re.split(r";|, |\n", text) if g.strip()]
        whole = True
    else:
        groups, whole = [re.split(r";|, ", text)], True
    parsed = [[table.parse(column, item, "") for item in group] for group in groups]
    shaped = all(len(group) == 2 for group in groups) if pairs else len(groups) <= 1
    if not whole or not shaped or any(cause for group in parsed for _, cause in group):
        example = "[[185, 255], [305, 335]]" if pairs else "[10, 12.5]"
        return None, f"must be a list such as {example}, not {shown(text)}"
    values = [[value for value, _ in group] for group in parsed]
    return values if pairs or not values else values[0], ""
