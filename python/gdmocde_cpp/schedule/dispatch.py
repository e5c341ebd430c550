"""One dispatch of every plant, as read-only arrays under the plants' names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from ..case import Case
from .arrays import Array, ArrayRecord, PlantTable, no_rows

NEGLIGIBLE = 1e-5
"""A total, curtailment or spill below this is the solver's rounding, and is not shown."""

TABLES = ("output", "discharge", "spill", "storage", "online", "flow", "energy")
DECISIONS = ("output", "discharge", "spill", "online", "flow")
"""The tables from which an audit derives the rest."""


def row_names(case: Case) -> dict[str, tuple[str, ...]]:
    """Return the names of the rows of each of TABLES."""
    units = case._content.get("thermal", ())
    return {
        "output": case.plant_names,
        **dict.fromkeys(("discharge", "spill", "storage"), case._names("hydro")),
        "online": tuple(unit["name"] for unit in units if unit.get("committable")),
        "flow": case._names("lines"),
        "energy": case._names("battery"),
    }


@dataclass(frozen=True, eq=False, repr=False)
class Schedule(ArrayRecord):
    """What every plant does in every period.

    Attributes:
        cost: Total cost.
        emission: Total emission.
        weights: The trade-off here: (1, carbon price), or (0, 1) at the cleanest end.
        output: MW of the thermal, hydro and renewable plants, then the batteries.
        discharge: Water through each hydro plant's turbines, per hour; negative when it pumps.
        spill: Water past them, per hour.
        storage: Water in each reservoir at the end of each period.
        loss: Transmission loss in MW.
        online: 1 or 0 for each committable unit.
        flow: MW on each line, from its `from_bus` to its `to_bus`.
        energy: MWh in each battery at the end of each period.
        gap: No feasible schedule is better by more than this share in both cost and emission.
            None if nothing is proved.
        absolute_gap: None that emits no more is cheaper by more than this amount, or None.
    """

    cost: float
    emission: float
    weights: tuple[float, float]
    output: PlantTable
    discharge: PlantTable
    spill: PlantTable
    storage: PlantTable
    loss: Array
    online: PlantTable = field(default_factory=no_rows)
    flow: PlantTable = field(default_factory=no_rows)
    energy: PlantTable = field(default_factory=no_rows)
    gap: float | None = None
    absolute_gap: float | None = None

    @classmethod
    def _from_native(cls, case: Case, native: _core.Schedule) -> Schedule:
        rows: dict[str, Any] = dict(native)
        rows["online"] = [row for row in native["online"] if len(row)]
        return cls(
            cost=native["cost"],
            emission=native["emission"],
            weights=(native["weights"][0], native["weights"][1]),
            loss=np.asarray(native["loss"]),
            gap=native["gap"],
            absolute_gap=native["absolute_gap"],
            **{
                table: PlantTable(names, rows[table], case.periods)
                for table, names in row_names(case).items()
            },
        )

    def _native(self) -> dict[str, Any]:
        """The weights and decisions, for `for_core`."""
        tables = {name: np.asarray(getattr(self, name)) for name in DECISIONS}
        return {"weights": self.weights, **tables, "online": self.online}

    def __repr__(self) -> str:
        return (
            f"<Schedule: cost {self.cost:.8g}, emission {self.emission:.8g}, "
            f"{len(self.output)} plants, {len(self.loss)} periods>"
        )


def for_core(case: Case, tables: Mapping[str, Any]) -> Mapping[str, Any]:
    """Turn an `online` that is by name into the core's row for every thermal unit."""
    online = tables.get("online")
    if not isinstance(online, Mapping):
        return tables
    rows = [online.get(name, ()) for name in case._names("thermal")] if online else []
    return {**tables, "online": rows}


def hydro_names(case: Case) -> list[str]:
    """Return the names of the rows of the water tables."""
    return list(case._names("hydro"))


def flow_unit(case: Case) -> str:
    """Return the unit of discharge and spill."""
    return f"{case.labels['water']}/h"
