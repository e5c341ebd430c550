"""Re-evaluate a schedule: its true cost and emission, and each constraint that it misses."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _core
from ..arguments import is_number
from ..case import Case, CaseSource, load
from ..errors import Fault, InputError, refusal, shown
from ..io.paths import is_result, user_path
from ..schedule import Array, ArrayRecord, PlantTable, Schedule, flow_unit, for_core, no_rows
from ..text import amount
from .matching import match_schedule

TOLERANCE = 1e-6
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Margin:
    """How far a schedule stands from one constraint.

    Attributes:
        constraint: Its name.
        plant: The plant, bus or line. Empty for a constraint on the whole system.
        period: Counted from 1; 0 for the whole horizon.
        margin: Room left. A violation is negative.
        unit: The unit of `margin`.
        detail: For an equality that is missed, which way.
    """

    constraint: str
    plant: str
    period: int
    margin: float
    unit: str
    detail: str = ""

    def __str__(self) -> str:
        place = [self.plant, f"period {self.period}" if self.period else ""]
        verdict = "is missed by" if self.margin < 0 else "holds by"
        text = f"{self.constraint} {verdict} {amount(abs(self.margin), self.unit, digits=4)}"
        text += f" ({self.detail})" if self.detail else ""
        return ": ".join(filter(None, [", ".join(filter(None, place)), text]))


@dataclass(frozen=True, eq=False, repr=False)
class Audit(ArrayRecord):
    """What `check` found.

    Attributes:
        schedule: With its true cost, emission, hydro output, storage and loss.
        reserve: Spinning reserve held in each period, MW.
        violations: Every constraint missed by more than the tolerance.
        margins: The tightest period of each constraint of each plant.
        plant_cost: What each plant adds to the cost in each period.
        plant_emission: What each plant adds to the emission in each period.
        start_cost: The part of each thermal unit's cost that is for starts and stops.
    """

    schedule: Schedule
    reserve: Array
    violations: tuple[Margin, ...]
    margins: tuple[Margin, ...]
    plant_cost: PlantTable = field(default_factory=no_rows)
    plant_emission: PlantTable = field(default_factory=no_rows)
    start_cost: PlantTable = field(default_factory=no_rows)

    @property
    def feasible(self) -> bool:
        """Whether every constraint holds to the tolerance."""
        return not self.violations

    @classmethod
    def _from_native(cls, case: Case, native: _core.Evaluation) -> Audit:
        units = case.labels | {"water/h": flow_unit(case)}
        schedule = Schedule._from_native(case, native["schedule"])
        missed = {(m["constraint"], m["plant"]) for m in native["violations"]}

        def margin(m: _core.Margin) -> Margin:
            is_missed = (m["constraint"], m["plant"]) in missed
            noise = abs(m["margin"]) < _ROUNDING and not is_missed
            room, unit = 0.0 if noise else m["margin"], units.get(m["unit"], m["unit"])
            detail = _which_way(case, schedule, m) if is_missed else ""
            return Margin(m["constraint"], m["plant"], m["period"], room, unit, detail)

        def by_plant(names: tuple[str, ...], rows: Any) -> PlantTable:
            # The core may leave these out for the least-violating schedule of a failed solve.
            return PlantTable(names[: len(rows)], rows, case.periods)

        return cls(
            schedule,
            np.asarray(native["reserve"]),
            tuple(map(margin, native["violations"])),
            tuple(map(margin, native["margins"])),
            by_plant(case.plant_names, native["cost"]),
            by_plant(case.plant_names, native["emission"]),
            by_plant(case._names("thermal"), native["start_cost"]),
        )

    def __repr__(self) -> str:
        return (
            f"<Audit: cost {self.schedule.cost:.8g}, emission {self.schedule.emission:.8g}, "
            f"{len(self.violations)} violations>"
        )


def _which_way(case: Case, schedule: Schedule, missed: _core.Margin) -> str:
    plant, t = missed["plant"], missed["period"] - 1
    if missed["constraint"] == "power_balance" and not plant:
        surplus = np.asarray(schedule.output)[:, t].sum() - schedule.loss[t] - case.load[t]
        return f"too {'much' if surplus > 0 else 'little'} output"
    if missed["constraint"] == "storage_final":
        return f"it ends at {amount(schedule.storage[plant][-1])}"
    if missed["constraint"] == "energy_final":
        return f"it ends at {amount(schedule.energy[plant][-1], 'MWh')}"
    if missed["constraint"] == "hydro_output":
        return f"its water gives {amount(schedule.output[plant][t], 'MW')}"
    return ""


def check(
    case: CaseSource,
    schedule: Schedule | Mapping[str, Any] | str | os.PathLike[str],
    *,
    tolerance: float = TOLERANCE,
) -> Audit:
    """Audit a schedule against a case.

    Args:
        case: A Case, or anything that `load` takes.
        schedule: A Schedule, a mapping with `output`, `discharge`, `spill`, `online` and `flow`
            as {name: series}, or the path of a CSV or Excel table with a row a period.
        tolerance: The largest miss that is not a violation, in each constraint's own unit.

    Raises:
        InputError: If the schedule does not fit the case.
    """
    case = load(case)
    if isinstance(schedule, str | os.PathLike):
        from ..io.schedule_table import read_schedule

        if is_result(path := user_path(schedule)):
            raise refusal(path, "is a result; check each of `load_result(path).schedules`")
        return evaluate(case, read_schedule(path, case._content), tolerance)
    return evaluate(case, match_schedule(case, schedule), tolerance)


def evaluate(case: Case, tables: Mapping[str, Any], tolerance: float = TOLERANCE) -> Audit:
    """Audit tables that are already in the case's order."""
    if not is_number(tolerance) or tolerance < 0:
        cause = f"must be a number, 0 or more, not {shown(tolerance)}"
        raise InputError([Fault(field="tolerance", cause=cause)])
    try:
        native = _core.evaluate(case._native(), for_core(case, tables), float(tolerance))
    except _core.InputError as error:
        raise InputError.from_native(error) from None
    return Audit._from_native(case, native)
