"""What the page's scripts read about one schedule."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..audit import TOLERANCE, Audit
from ..case import Case
from ..schedule import NEGLIGIBLE, Array, Prices, Schedule, curtailment, price_basis, price_units
from ..text import count
from .accounts import Accounts, commitment_rows, is_online
from .groups import Group, visible_sums
from .months import months
from .network import line_loading
from .wording import price_caveats

_DIGITS = 6
_DIGITS_OF_TOTALS = 12
"""The page adds and subtracts these, and its sums must still agree with the front."""
_LARGEST = 1e15


def _rounded_rows(table: ArrayLike, digits: int) -> Array:
    """Keep some digits of each row's largest value, and drop the solver's rounding noise."""
    rows = np.clip(np.nan_to_num(np.asarray(table, dtype=np.float64)), -_LARGEST, _LARGEST)
    sizes = np.abs(rows).max(axis=1, initial=0, keepdims=True)
    decimals = digits - 1 - np.floor(np.log10(np.maximum(sizes, TOLERANCE)))
    scale = 10.0 ** np.where(sizes > TOLERANCE, np.maximum(decimals, 0), 0)
    kept: Array = np.rint(rows * scale) / scale
    return kept


def _short_list(values: Array) -> list[Any]:
    """Return whole numbers as integers, which JSON writes without a ".0"."""
    whole = values.astype(np.int64)
    short: list[Any] = np.where(whole == values, whole.astype(object), values).tolist()
    return short


def rounded(values: ArrayLike, digits: int = _DIGITS) -> list[float]:
    """Return a series without the digits that no chart can show."""
    return _short_list(_rounded_rows(np.reshape(values, (1, -1)), digits)[0])


def compact_rows(table: Any) -> list[Any]:
    """Return each row rounded, and as one number if it never changes."""
    if not len(table):
        return []
    rows = _rounded_rows(table, _DIGITS)
    compact = _short_list(rows[:, 0])
    changing = np.flatnonzero(np.ptp(rows, axis=1))
    for place, row in zip(changing.tolist(), _short_list(rows[changing]), strict=True):
        compact[place] = row
    return compact


class ScheduleEncoder:
    """Encodes the schedules of one case. Their margins share one list of `constraints`."""

    def __init__(self, case: Case, layers: dict[str, list[Group]]) -> None:
        self.case, self.layers = case, layers
        self.constraints: dict[tuple[str, str, str], int] = {}
        self._units = [case.thermal[row] for row in commitment_rows(case)]
        self._months = [month.first for month in months(case)]
        # These bind by definition, and are listed only if they are violated.
        self._idle = {("hydro_output", plant.name) for plant in case.hydro}
        for plant in case.hydro:
            limits = ("spill_min", "spill_max")
            self._idle |= {(key, plant.name) for key in limits if not np.any(getattr(plant, key))}

    def encode(self, accounts: Accounts, prices: Prices | None) -> dict[str, Any]:
        """Return one entry of the page's `schedules`."""
        case, schedule = self.case, accounts.audit.schedule
        tables, spill = ("output", "discharge", "storage", "energy"), np.asarray(schedule.spill)
        measures = {name: name for name in ("energy", "cost", "emission", "starts")}
        measures["startCost"] = "start_cost"
        running = {"cost": accounts.cost - accounts.start_cost, "emission": accounts.emission}
        return {
            **{name: compact_rows(getattr(schedule, name)) for name in tables},
            "spill": compact_rows(spill * (spill > NEGLIGIBLE)),
            "online": [
                "".join(np.where(is_online(case, schedule, unit), "1", "0").tolist())
                for unit in self._units
            ],
            "loss": rounded(schedule.loss),
            "reserve": rounded(accounts.audit.reserve),
            "curtailed": rounded(curtailment(case, schedule)) if case.renewable else None,
            "totals": {
                key: rounded(accounts.totals(measure), _DIGITS_OF_TOTALS)
                for key, measure in measures.items()
            },
            "months": self._by_month(accounts, measures),
            "byPeriod": {
                grouping: {
                    key: compact_rows(visible_sums(layers, rows)) for key, rows in running.items()
                }
                for grouping, layers in self.layers.items()
            },
            "startCost": rounded(accounts.start_cost.sum(axis=0)),
            "margins": self._margins(accounts.audit),
            "prices": _price_data(case, prices) if prices else None,
            **_line_data(case, schedule, prices),
        }

    def _by_month(self, accounts: Accounts, measures: dict[str, str]) -> dict[str, list[float]]:
        if not self._months:
            return {}
        series = {key: getattr(accounts, name).sum(axis=0) for key, name in measures.items()}
        series["curtailed"] = curtailment(self.case, accounts.audit.schedule) * self.case.step_hours
        return {
            key: rounded(np.add.reduceat(values, self._months), _DIGITS_OF_TOTALS)
            for key, values in series.items()
        }

    def _margins(self, audit: Audit) -> list[list[float]]:
        """Return (constraint, period, margin): violations, then the system's, then the tightest."""
        rows = []
        for m in audit.margins:
            room = 0 if -TOLERANCE <= m.margin < NEGLIGIBLE else float(f"{m.margin:.4g}")
            if math.isfinite(room) and (room < 0 or (m.constraint, m.plant) not in self._idle):
                key = (m.constraint, m.plant, m.unit)
                place = self.constraints.setdefault(key, len(self.constraints))
                rows.append((room >= 0, bool(m.plant), room, place, m.period))
        return [[place, period, room] for *_, room, place, period in sorted(rows)]


def _price_data(case: Case, prices: Prices) -> dict[str, Any]:
    energy_unit, water_unit = price_units(case, prices)
    basis = price_basis(case, prices)
    return {
        "energy": rounded(prices.energy),
        "water": compact_rows(prices.water),
        "bus": compact_rows(prices.bus),
        "energyUnit": energy_unit,
        "waterUnit": water_unit,
        "rentUnit": energy_unit.removesuffix("/MWh"),
        "basis": basis,
        "hint": " ".join([f"Of one more MWh of load, {basis}.", *price_caveats(case, prices)]),
    }


def _line_data(case: Case, schedule: Schedule, prices: Prices | None) -> dict[str, Any]:
    if not case.lines:
        return {"lines": []}
    loading = line_loading(case, schedule)
    rows = loading.most_loaded()
    rents = np.asarray(prices.congestion_rent).sum(axis=1) if prices else np.zeros(len(case.lines))
    congested = np.count_nonzero(loading.hours_at_limit)
    hint = f"At the limit at some time: {congested:,} of {count(len(case.lines), 'line')}."
    if len(rows) < len(case.lines):
        hint += f" The {len(rows)} most loaded are shown; the exported workbook has all."
    lines = [
        {
            "name": case.lines[row].name,
            "from": case.lines[row].from_bus,
            "to": case.lines[row].to_bus,
            "flow": rounded(loading.flow[row]),
            "loading": rounded(loading.percent[row]) if loading.limited[row] else None,
            "hoursAtLimit": loading.hours_at_limit[row],
            "rent": rent,
        }
        for row, rent in zip(rows, rounded(rents[rows]), strict=True)
    ]
    return {"lines": lines, "linesHint": hint}
