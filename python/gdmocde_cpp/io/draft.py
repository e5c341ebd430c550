"""A case while its tables are read, with the place that each value came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..errors import Fault, shown
from .headers import Vocabulary
from .table import Column, Reading, Table

SEE_SERIES = "series"
"""In a plant's cell: this field is a column of the series table."""

NOTHING = ("-", "–", "—", "--", "n/a", "na", "none", "null")
"""What people type in an optional cell that has no value."""


@dataclass
class Draft(Reading):
    """`places` and `series` are keyed by plant and field, as a Fault names them."""

    place: str = ""
    content: dict[str, Any] = field(default_factory=dict)
    plants: dict[str, tuple[str, dict[str, Any]]] = field(default_factory=dict)
    """Each plant's kind and content, by name."""
    places: dict[tuple[str, str], str] = field(default_factory=dict)
    series: dict[tuple[str, str], tuple[Table, Column]] = field(default_factory=dict)
    promised: list[tuple[str, str]] = field(default_factory=list)
    """The cells that point to the series table."""

    def locate(self, fault: Fault) -> str:
        """The narrowest known place of a fault that a later check found."""
        subject = fault.plant, fault.field
        if subject in self.series:
            table, column = self.series[subject]
            return table.at(
                column, fault.period - 1 if 0 < fault.period <= len(table.rows) else None
            )
        wider = (subject, (fault.plant, ""), ("", fault.field.partition(".")[0]))
        return next((self.places[key] for key in wider if key in self.places), self.place)


def bind(table: Table, words: Vocabulary) -> dict[str, tuple[Column, str]]:
    """Each field's column and the unit in its title. Other columns are recorded as faults."""
    bound: dict[str, tuple[Column, str]] = {}
    unknown = []
    for column in table.columns:
        name, unit = words.match(column.title)
        if not name:
            unknown.append(column)
        elif name in bound:
            cause = f"{shown(column.title)} repeats the column {shown(bound[name][0].title)}"
            table.fault(table.at(column), cause)
        else:
            bound[name] = column, unit
    for count, column in enumerate(unknown):
        likely, before = (
            words.likely(column.title) if count < 100 else "",
            len(table.reading.faults),
        )
        table.reject(column, likely)
        if likely and len(table.reading.faults) > before:  # So that it is not also missing.
            bound.setdefault(likely, (column, ""))
    return bound


def has_columns(table: Table, bound: dict[str, tuple[Column, str]], names: tuple[str, ...]) -> bool:
    """Whether a table with rows has these columns. Records the ones that it lacks."""
    missing = [name for name in names if name not in bound]
    for name in missing if table.rows else ():
        table.fault(table.sheet.at(table.header_row), f"the column {name!r} is missing")
    return bool(table.rows) and not missing
