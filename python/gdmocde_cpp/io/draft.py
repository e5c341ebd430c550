"""A case while its tables are read, with the place that each value came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from .. import fields
from ..errors import Fault, refusal, shown, warn
from .headers import Vocabulary, is_untitled
from .number_text import is_number
from .table import Column, Reading, Table
from .times import Timing

SEE_SERIES = "series"
"""In a plant's cell: this field is a column of the series table."""

Record = dict[str, Any]
Bound = dict[str, tuple[Column, str]]
"""Each field's column, and the unit in its title."""

_MOST_SUGGESTIONS = 100


@dataclass
class Draft(Reading):
    """`places` and `series` are keyed by plant and field, as a Fault names them."""

    place: str = ""
    content: Record = field(default_factory=dict)
    members: dict[str, dict[str, Record]] = field(
        default_factory=lambda: {part: {} for part in fields.NAMED}
    )
    """The content of each plant, bus and line, by its list and its name."""
    places: dict[tuple[str, str], str] = field(default_factory=dict)
    series: dict[tuple[str, str], tuple[Table, Column]] = field(default_factory=dict)
    promised: list[tuple[str, str]] = field(default_factory=list)
    """The cells that point to the series table."""
    timing: Timing | None = None
    """That of the first table which says when it starts."""

    def locate(self, fault: Fault) -> str:
        """The narrowest known place of a fault that a later check found."""
        subject = fault.plant, fault.field
        if subject in self.series:
            table, column = self.series[subject]
            return table.at(
                column, fault.period - 1 if 0 < fault.period <= len(table.rows) else None
            )
        part = fault.field.partition(".")[0].partition("[")[0]
        wider = (subject, (fault.plant, part), (fault.plant, ""), ("", part))
        return next((self.places[key] for key in wider if key in self.places), self.place)


def column_field(column: Column, words: Vocabulary) -> tuple[str, str]:
    """The field that a column holds, and the unit in its title."""
    name, unit = words.match(column.title)
    if not name and column.unit:
        return words.match(f"{column.title} ({column.unit})")[0], ""
    # A column titled Fuel that holds numbers is a price or a heat rate, and no group.
    if name == "group" and "fuel" in column.title.lower() and any(map(is_number, column.cells)):
        return "", ""
    return name, unit


def name_column(table: Table, words: Vocabulary) -> Column | None:
    """The column of the first of `words`. pandas saves an index of names with no title."""
    titled = (c for c in table.columns if words.match(c.title)[0] == words.names[0])
    first = table.columns[0] if table.columns else None
    is_index = first and is_untitled(first.title) and not table.is_row_count(first)
    return next(titled, first if is_index else None)


def bind(table: Table, words: Vocabulary) -> Bound:
    """Find each field's column. Other columns are recorded as faults."""
    bound: Bound = {}
    unknown = []
    names = name_column(table, words)
    for column in table.columns:
        name, unit = column_field(column, words)
        name = name or (words.names[0] if column is names else "")
        if not name:
            unknown.append(column)
        elif name not in bound:
            bound[name] = column, unit
        elif name == "group":
            groups = shown(bound[name][0].title)
            warn(f"{table.at(column)}: {shown(column.title)} was left out; {groups} is the group")
        else:
            cause = f"{shown(column.title)} repeats the column {shown(bound[name][0].title)}"
            table.fault(table.at(column), f"{cause}; {name} takes one column")
    for count, column in enumerate(unknown):
        likely = words.likely(column.title) if count < _MOST_SUGGESTIONS else ""
        advice = words.advice(column.title) if count < _MOST_SUGGESTIONS else ""
        if table.reject(column, likely, advice) and likely:  # So that it is not also missing.
            bound.setdefault(likely, (column, ""))
    return bound


def has_rows(table: Table, bound: Bound, names: tuple[str, ...]) -> bool:
    """Whether a table has rows. One that has cannot be read without these columns."""
    missing = " or ".join(repr(name) for name in names if name not in bound)
    if missing and table.rows:
        raise refusal(table.sheet.at(table.header_row), f"there is no column {missing}")
    return bool(table.rows)
