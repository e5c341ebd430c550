"""A case while its tables are read, with the place that each value came from."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ..errors import Fault, refusal, shown
from .headers import Vocabulary
from .table import Column, Reading, Table

SEE_SERIES = "series"
"""In a plant's cell: this field is a column of the series table."""

NOTHING = ("-", "–", "—", "--", "none")
"""What people type in an optional cell that has no value."""

NOT_KNOWN = ("n/a", "na", "null")
"""The same for a limit. A coefficient that is not known does not become 0."""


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
        likely = words.likely(column.title) if count < 100 else ""
        if table.reject(column, likely) and likely:  # So that it is not also missing.
            bound.setdefault(likely, (column, ""))
    return bound


def has_rows(table: Table, bound: dict[str, tuple[Column, str]], names: tuple[str, ...]) -> bool:
    """Whether a table has rows. One that has cannot be read without these columns."""
    missing = " or ".join(repr(name) for name in names if name not in bound)
    if missing and table.rows:
        raise refusal(table.sheet.at(table.header_row), f"there is no column {missing}")
    return bool(table.rows)
