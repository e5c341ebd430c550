"""Every table that a result can give, by name, and as a pandas frame."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, shown
from ..results.data import ResultData
from ..schedule import Array, Prices, curtailment
from . import groups
from .accounts import MEASURES, Accounts, accounts, commitment_rows, is_online
from .network import line_loading
from .tables import Columns, Times, front_table, margin_table, period_table

if TYPE_CHECKING:
    import pandas


def bound_table(result: ResultData) -> Columns:
    """Return a row for each lower bound."""
    return [
        ("cost_weight", [bound.weights[0] for bound in result.bounds]),
        ("emission_weight", [bound.weights[1] for bound in result.bounds]),
        ("lower_bound", [bound.lower_bound for bound in result.bounds]),
        ("gap", result.gaps.tolist()),
    ]


def mix_table(result: ResultData) -> Columns:
    """Return a row for each schedule, with the MWh of each group."""
    every_group = groups.by_group(result.case)
    mixes = zip(every_group, groups.energy_mix(result, every_group), strict=True)
    return [("schedule", range(len(result.schedules))), *((g.title, m.tolist()) for g, m in mixes)]


def _named(names: Iterable[str], table: Array) -> dict[str, Array]:
    return dict(zip(names, table, strict=True))


def _measure_columns(totals: Callable[[str], Array]) -> Columns:
    return [(m, totals(m).astype(int if m == "starts" else float).tolist()) for m in MEASURES]


class ScheduleTables:
    """The tables of one schedule, which is audited and priced only if they need it."""

    def __init__(self, result: ResultData, index: int) -> None:
        self.result, self.index = result, index
        self.case, self.schedule = result.case, result.schedules[index]

    @cached_property
    def accounts(self) -> Accounts:
        return accounts(self.case, self.schedule)

    @cached_property
    def groups(self) -> list[groups.Group]:
        return groups.by_group(self.case)

    @property
    def prices(self) -> Prices:
        return self.result.prices(self.index)

    def system(self) -> Columns:
        """Return a row for each period."""
        case, schedule = self.case, self.schedule
        series = {
            "load": case.load,
            "loss": schedule.loss,
            "curtailed": curtailment(case, schedule),
            "reserve": self.accounts.audit.reserve,
            "reserve_required": case.reserve,
            "price": self.prices.energy,
            "reserve_price": self.prices.reserve,
            "cost": self.accounts.cost.sum(axis=0),
            "start_cost": self.accounts.start_cost.sum(axis=0),
            "emission": self.accounts.emission.sum(axis=0),
        }
        return period_table(case, series)

    def plant_totals(self) -> Columns:
        """Return a row for each plant."""
        return self._plant_columns() + _measure_columns(self.accounts.totals)

    def change(self) -> Columns:
        """Return each plant's totals less those of the cheapest schedule."""
        cheapest = accounts(self.case, self.result.schedules[0])
        changes = _measure_columns(lambda m: self.accounts.totals(m) - cheapest.totals(m))
        return self._plant_columns() + changes

    def group_totals(self) -> Columns:
        """Return a row for each group."""
        totals = _measure_columns(lambda m: groups.sums(self.groups, self.accounts.totals(m)))
        return [("group", [group.title for group in self.groups]), *totals]

    def line_totals(self) -> Columns:
        """Return a row for each line."""
        lines, loading = self.case.lines, line_loading(self.case, self.schedule)
        peaks = np.where(loading.limited, loading.percent.max(axis=1), math.nan)
        return [
            ("line", [line.name for line in lines]),
            ("from_bus", [line.from_bus for line in lines]),
            ("to_bus", [line.to_bus for line in lines]),
            ("peak_flow", np.abs(loading.flow).max(axis=1).tolist()),
            ("peak_loading", peaks.tolist()),
            ("hours_at_limit", loading.hours_at_limit.tolist()),
            ("congestion_rent", np.asarray(self.prices.congestion_rent).sum(axis=1).tolist()),
        ]

    def margins(self) -> Columns:
        """Return a row for each constraint of each plant."""
        return margin_table(self.accounts.audit.margins, self.case)

    def by_plant(self, measure: str) -> dict[str, Array]:
        """Return each plant's series of one measure."""
        return _named(self.case.plant_names, getattr(self.accounts, measure))

    def by_group(self, measure: str) -> dict[str, Array]:
        """Return each group's series of one measure."""
        titles = (group.title for group in self.groups)
        return _named(titles, groups.sums(self.groups, getattr(self.accounts, measure)))

    def online(self) -> dict[str, Array]:
        """Return 0 or 1 for each thermal unit, if any can be offline."""
        units = (self.case.thermal[row] for row in commitment_rows(self.case))
        return {unit.name: is_online(self.case, self.schedule, unit).astype(int) for unit in units}

    def _plant_columns(self) -> Columns:
        return [("plant", self.case.plant_names), ("group", groups.group_titles(self.case))]


def _of_schedule(name: str, tables: ScheduleTables) -> Columns:
    return period_table(tables.case, getattr(tables.schedule, name))


def _of_prices(name: str, tables: ScheduleTables) -> Columns:
    return period_table(tables.case, getattr(tables.prices, name))


def _of_plants(measure: str, tables: ScheduleTables) -> Columns:
    return period_table(tables.case, tables.by_plant(measure))


def _of_groups(measure: str, tables: ScheduleTables) -> Columns:
    return period_table(tables.case, tables.by_group(measure))


_OF_RESULT = {"front": front_table, "bounds": bound_table, "mix": mix_table}
_OF_SCHEDULE: dict[str, Callable[[ScheduleTables], Columns]] = {
    "system": ScheduleTables.system,
    **{name: partial(_of_schedule, name) for name in ("output", "discharge", "spill", "storage")},
    **{name: partial(_of_schedule, name) for name in ("flow", "energy")},
    "online": lambda tables: period_table(tables.case, tables.online()),
    **{name: partial(_of_plants, name) for name in ("cost", "start_cost", "emission")},
    **{f"group_{name}": partial(_of_groups, name) for name in ("energy", "cost", "emission")},
    "water_value": partial(_of_prices, "water"),
    "bus_price": partial(_of_prices, "bus"),
    "congestion_rent": partial(_of_prices, "congestion_rent"),
    "plants": ScheduleTables.plant_totals,
    "groups": ScheduleTables.group_totals,
    "change": ScheduleTables.change,
    "lines": ScheduleTables.line_totals,
    "margins": ScheduleTables.margins,
}
_INDEX_NAMES = ("schedule", "period", "plant", "group", "line")


def to_pandas(
    result: ResultData, table: str, schedule: int | None, by_time: bool
) -> pandas.DataFrame:
    """Return a table, indexed by what its rows are."""
    names = (*_OF_RESULT, *_OF_SCHEDULE)
    if table not in names:
        raise InputError(f"table must be one of {', '.join(names)}, not {shown(table)}")
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error
    if table in _OF_RESULT:
        columns = _OF_RESULT[table](result)
    else:
        columns = _OF_SCHEDULE[table](ScheduleTables(result, result._index(schedule)))
    index = None
    if columns[0][0] in _INDEX_NAMES:
        name, values = columns.pop(0)
        index = pandas.Index(values, name=name)
    if columns and isinstance(times := columns[0][1], Times):
        title = columns.pop(0)[0]
        if by_time:
            index = pandas.DatetimeIndex(times.times, name=title)
    return pandas.DataFrame(dict(columns), index=index)
