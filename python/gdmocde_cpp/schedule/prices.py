"""Marginal values at one schedule, and their units."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import _core
from ..case import Case
from ..errors import InputError
from ..text import amount
from .arrays import Array, ArrayRecord, PlantTable, no_rows
from .dispatch import Schedule, for_core

_NOISE = 1e-8
"""An interior-point method leaves a price that is really 0 this far to either side."""

PRICE_TABLES = {"water": "hydro", "bus": "buses", "congestion_rent": "lines"}
"""Each table of `Prices`, and the part of the case that names its rows."""


@dataclass(frozen=True, eq=False)
class Prices(ArrayRecord):
    """Marginal values at one schedule: in cost units, or emission units if `weights` is (0, 1).

    They hold the schedule's commitment fixed, so they do not pay for starts.

    Attributes:
        weights: The weighted sum of cost and emission that is priced.
        energy: Its rise for one more MWh of load in each period. With buses, their mean by load.
        water: Its fall for one more unit of water in each reservoir and period.
        bus: Its rise for one more MWh of load at each bus.
        congestion_rent: Each line's flow in MWh, times the rise in price along it.
        reserve: Its rise for one more MW of reserve held for an hour; NaN if a file lacks it.
    """

    weights: tuple[float, float]
    energy: Array
    water: PlantTable
    bus: PlantTable = field(default_factory=no_rows)
    congestion_rent: PlantTable = field(default_factory=no_rows)
    reserve: Array = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if not len(self.reserve):
            object.__setattr__(self, "reserve", np.full(len(self.energy), np.nan))
        super().__post_init__()


def price_schedule(case: Case, schedule: Schedule, weights: tuple[float, float]) -> Prices:
    """Return the prices of the local optimum of these weights at a schedule."""
    tables = for_core(case, schedule._native() | {"weights": weights})
    try:
        native = _core.prices(case._native(), tables)
    except _core.InputError as error:
        raise InputError.from_native(error) from None
    clean = {name: _without_noise(np.asarray(values)) for name, values in native.items()}
    by_name = {
        name: PlantTable(case._names(part), clean[name], case.periods)
        for name, part in PRICE_TABLES.items()
    }
    return Prices(weights, clean["energy"], reserve=clean["reserve"], **by_name)


def _without_noise(prices: Array) -> Array:
    return np.where(np.abs(prices) < _NOISE, 0.0, prices)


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
