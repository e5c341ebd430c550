"""One dispatch of every plant, as read-only arrays under the plants' names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .case import Case
from .text import amount

if TYPE_CHECKING:
    from . import _core

Array = NDArray[np.float64]

NEGLIGIBLE = 1e-5
"""Curtailment or spill below this is the solver's rounding, and is not shown."""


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
        self.__dict__.update(state)
        self.__post_init__()


class PlantTable(Mapping[str, Array]):
    """A series for each plant. `numpy.asarray(table)` has a row a plant and a column a period."""

    def __init__(self, names: Sequence[str], rows: ArrayLike, periods: int) -> None:
        self._row = {name: row for row, name in enumerate(names)}
        self._array = frozen_array(np.reshape(rows, (len(names), periods)))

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
        return self._row == other._row and np.array_equal(self._array, other._array)

    def __reduce__(self) -> tuple[Any, ...]:
        return PlantTable, (tuple(self), self._array, self._array.shape[1])

    def __repr__(self) -> str:
        return f"<PlantTable: {len(self)} plants, {self._array.shape[1]} periods>"


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(ArrayRecord):
    """What every plant does in every period.

    Attributes:
        cost: Total cost.
        emission: Total emission.
        weights: The trade-off here: (1, carbon price), or (0, 1) at the cleanest end.
        output: MW of the thermal, then the hydro, then the renewable plants.
        discharge: Water through each hydro plant's turbines, per hour.
        spill: Water past them, per hour.
        storage: Water in each reservoir at the end of each period.
        loss: Transmission loss in MW.
    """

    cost: float
    emission: float
    weights: tuple[float, float]
    output: PlantTable
    discharge: PlantTable
    spill: PlantTable
    storage: PlantTable
    loss: Array

    @classmethod
    def _from_native(cls, case: Case, native: _core.Schedule) -> Schedule:
        hydro, periods = hydro_names(case), case.periods
        return cls(
            cost=native["cost"],
            emission=native["emission"],
            weights=(native["weights"][0], native["weights"][1]),
            output=PlantTable(case.plant_names, native["output"], periods),
            discharge=PlantTable(hydro, native["discharge"], periods),
            spill=PlantTable(hydro, native["spill"], periods),
            storage=PlantTable(hydro, native["storage"], periods),
            loss=np.asarray(native["loss"]),
        )

    def _native(self) -> dict[str, Any]:
        tables = {name: np.asarray(getattr(self, name)) for name in DECISIONS}
        return {"weights": self.weights, **tables}

    def __repr__(self) -> str:
        return (
            f"<Schedule: cost {self.cost:.8g}, emission {self.emission:.8g}, "
            f"{len(self.output)} plants, {len(self.loss)} periods>"
        )


@dataclass(frozen=True, eq=False)
class Prices(ArrayRecord):
    """Marginal values at one schedule: in cost units, or emission units if `weights` is (0, 1).

    Attributes:
        weights: The weighted sum of cost and emission that is priced.
        energy: Its rise for one more MWh of load in each period.
        water: Its fall for one more unit of water in each reservoir and period.
    """

    weights: tuple[float, float]
    energy: Array
    water: PlantTable


DECISIONS = ("output", "discharge", "spill")


def hydro_names(case: Case) -> list[str]:
    """Return the names of the rows of the water tables."""
    return [plant.name for plant in case.hydro]


def flow_unit(case: Case) -> str:
    """Return the unit of discharge and spill."""
    return f"{case.labels['water']}/h"


def price_units(case: Case, prices: Prices) -> tuple[str, str]:
    """Return the units of the marginal price and of the water value."""
    unit = case.labels["cost" if prices.weights[0] else "emission"]
    return f"{unit}/MWh", f"{unit} per {case.labels['water']}"


def price_basis(case: Case, prices: Prices) -> str:
    """Say what the prices measure."""
    cost, emission = prices.weights
    if not cost or not emission:
        return f"counting {'cost' if cost else 'emission'} alone"
    unit = f"{case.labels['cost']}/{case.labels['emission']}"
    return f"with emission priced at {amount(emission / cost, unit, 4)}"


def renewable_limits(case: Case) -> tuple[Array, Array]:
    """Return the least and the most that may be scheduled, with a row a renewable plant."""
    plants = case._native().get("renewable", ())
    low, high = np.zeros((2, len(plants), case.periods))
    for row, plant in enumerate(plants):
        low[row], high[row] = plant["p_min"], plant["p_max"]
    return low, high


def curtailment(case: Case, schedule: Schedule) -> Array:
    """Return the renewable power that could be scheduled in each period and is not."""
    output = np.asarray(schedule.output)[len(case.thermal) + len(case.hydro) :]
    unused = renewable_limits(case)[1] - output
    total: Array = unused.sum(axis=0, where=unused > NEGLIGIBLE)
    return total
