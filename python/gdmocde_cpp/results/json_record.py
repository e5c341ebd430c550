"""Typed access to a JSON object, which collects faults instead of stopping at the first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ..arguments import is_number
from ..audit.matching import is_weights, placed, read_rows, read_series
from ..errors import Fault, shown
from ..schedule import Array, PlantTable


class JsonRecord:
    """Each getter returns the field, or adds to `faults` and returns a blank of the same type."""

    def __init__(self, content: dict[str, Any], place: str, faults: list[Fault]) -> None:
        self.content, self.place, self._faults = content, place, faults

    def fault(self, name: str, cause: str) -> None:
        """Record what is wrong with a field."""
        self._faults.append(Fault(place=self.place, field=name, cause=cause))

    def _get(self, name: str, valid: Callable[[Any], bool], expected: str, blank: Any) -> Any:
        if name not in self.content:
            self.fault(name, "is missing")
        elif valid(value := self.content[name]):
            return value
        else:
            self.fault(name, f"must be {expected}, not {shown(value)}")
        return blank

    def number(self, name: str) -> float:
        """Return a finite number."""
        return float(self._get(name, is_number, "a finite number", 0))

    def optional_number(self, name: str) -> float | None:
        """Return a finite number, or None if the field is null or missing."""
        return None if self.content.get(name) is None else self.number(name)

    def whole(self, name: str, high: int = 2**63 - 1) -> int:
        """Return a whole number from 0 to `high`."""
        expected = "a whole number, 0 " + ("or more" if high == 2**63 - 1 else f"to {high}")
        return int(self._get(name, lambda v: type(v) is int and 0 <= v <= high, expected, 0))

    def text(self, name: str) -> str:
        """Return a string."""
        return str(self._get(name, lambda v: isinstance(v, str), "text", ""))

    def choice(self, name: str, choices: Sequence[str]) -> str:
        """Return one of `choices`."""
        return str(self._get(name, lambda v: v in choices, "one of " + ", ".join(choices), ""))

    def texts(self, name: str) -> tuple[str, ...]:
        """Return a list of strings."""
        return tuple(self._get(name, _list_of(str), "a list of texts", []))

    def weights(self) -> tuple[float, float]:
        """Return the field `weights`."""
        cost, emission = self._get("weights", is_weights, "two numbers, 0 or more", (1, 0))
        return float(cost), float(emission)

    def series(self, name: str, periods: int) -> Array:
        """Return one number a period."""
        try:
            return read_series(self.content.get(name), periods)
        except ValueError as error:
            self.fault(name, str(error))
            return np.zeros(periods)

    def table(self, name: str, plants: Sequence[str], periods: int) -> PlantTable:
        """Return a series for each of `plants`. A table with no rows may be missing."""
        given = self.content.get(name, None if plants else {})
        rows, faults = read_rows(given, plants, periods, name)
        self._faults += placed(faults, self.place)
        return PlantTable([], [], periods) if faults else PlantTable(plants, rows, periods)

    def record(self, name: str) -> JsonRecord:
        """Return an object. If it is missing, its own fields add no further faults."""
        content = self._get(name, lambda v: isinstance(v, dict), "an object", None)
        faults = [] if content is None else self._faults
        return JsonRecord(content or {}, f"{self.place}, {name}", faults)

    def records(self, name: str) -> list[JsonRecord]:
        """Return a list of objects."""
        entries = self._get(name, _list_of(dict), "a list of objects", [])
        return [
            JsonRecord(entry, f"{self.place}, {name}[{index}]", self._faults)
            for index, entry in enumerate(entries)
        ]


def emptied(records: Sequence[JsonRecord]) -> Iterator[JsonRecord]:
    """Yield each record and then empty it, so that a long front is never held twice."""
    for record in records:
        yield record
        record.content.clear()


def _list_of(kind: type) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list) and all(isinstance(v, kind) for v in value)
