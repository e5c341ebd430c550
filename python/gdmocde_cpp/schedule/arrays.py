"""Read-only arrays, tables of them by name, and records that hold them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import MISSING, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Array = NDArray[np.float64]


def frozen_array(values: ArrayLike) -> Array:
    """Return a copy of `values` that cannot be written to."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


class ArrayRecord:
    """Base of frozen dataclasses with arrays: equal by value, and read-only even if unpickled."""

    def __post_init__(self) -> None:
        for name, value in self._fields().items():
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, frozen_array(value))

    def _fields(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.compare}  # type: ignore[arg-type]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        pairs = zip(self._fields().values(), other._fields().values(), strict=True)
        return all(
            np.array_equal(a, b, equal_nan=True) if isinstance(a, np.ndarray) else a == b
            for a, b in pairs
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An earlier release's pickle lacks the later fields.
        for field in fields(self):  # type: ignore[arg-type]
            if field.default_factory is not MISSING:
                self.__dict__[field.name] = field.default_factory()
        self.__dict__.update(state)
        self.__post_init__()


class PlantTable(Mapping[str, Array]):
    """A series for each plant, bus or line. `numpy.asarray(table)` has a column a period."""

    def __init__(self, names: Sequence[str], rows: ArrayLike, periods: int) -> None:
        self._row = {name: row for row, name in enumerate(names)}
        self._array = frozen_array(np.asarray(rows).reshape(len(names), periods))

    def __getitem__(self, name: str) -> Array:
        row: Array = self._array[self._row[name]]
        return row

    def __iter__(self) -> Iterator[str]:
        return iter(self._row)

    def __len__(self) -> int:
        return len(self._row)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._array, dtype) if copy else np.asarray(self._array, dtype)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PlantTable):
            return NotImplemented
        return self._row == other._row and (not self or np.array_equal(self._array, other._array))

    def __reduce__(self) -> tuple[Any, ...]:
        return PlantTable, (tuple(self), self._array, self._array.shape[1])

    def __repr__(self) -> str:
        return f"<PlantTable: {len(self)} plants, {self._array.shape[1]} periods>"


def no_rows() -> PlantTable:
    """Return the default of a table that a case may have no use for."""
    return PlantTable((), (), 0)
