"""A PyPSA network's components, with PyPSA's defaults, and what is refused or left out of them."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import limits
from ...errors import Fault, InputError, refusal, shown
from ..conversion import about, some
from .source import COMPONENTS, Source, Table, is_blank, is_result

Series = NDArray[np.float64]

_FLAGS = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}
_EXTENDABLE = (
    "the capacity would be a decision, and a case has fixed plants and lines; "
    "set it to False, or solve in PyPSA and call optimize.fix_optimal_capacities()"
)


@dataclass(eq=False)
class Asset:
    """One component. A value that cannot be used is recorded, and the default stands in for it."""

    network: Network
    component: str
    row: int
    name: str

    @property
    def table(self) -> Table:
        return self.network.source.tables[self.component]

    def refuse(self, attribute: str, cause: str) -> None:
        self.network.refusals[self.table.place, attribute, cause][self.name] = None

    def remark(self, what: str) -> None:
        self.network.remarks[what][self.name] = None

    def _cell(self, attribute: str) -> Any:
        self.network.read.add((self.component, attribute))
        column = self.table.static.get(attribute)
        return None if column is None or is_blank(column[self.row]) else column[self.row]

    def text(self, attribute: str, default: str = "") -> str:
        cell = self._cell(attribute)
        return default if cell is None else str(cell)

    def flag(self, attribute: str, default: bool = False) -> bool:
        word = self.text(attribute, str(default)).strip().lower()
        if word not in _FLAGS:
            self.refuse(attribute, f"must be True or False, not {shown(self.text(attribute))}")
        return _FLAGS.get(word, default)

    def number(self, attribute: str, default: float = 0) -> float:
        cell = self._cell(attribute)
        try:
            return default if cell is None else float(cell)
        except (TypeError, ValueError):
            self.refuse(attribute, f"must be a number, not {shown(cell)}")
            return default

    def series(self, attribute: str, default: float = 0) -> Series:
        """A value for each snapshot. Blanks are allowed where the default is NaN, for "not set"."""
        static = np.full(self.network.periods, self.number(attribute, default), float)
        values = self.table.series.get(attribute, {}).get(self.name)
        if values is not None and not math.isnan(default) and np.isnan(values).any():
            self.refuse(attribute, "its series has blanks")
            return static
        return static if values is None else values

    def constant(self, attribute: str, default: float = 0) -> float:
        """The value of an attribute that PyPSA lets change with time, but a case does not."""
        values = self.series(attribute, default)
        if not np.array_equal(values[1:], values[:-1], equal_nan=True):
            self.refuse(attribute, "changes with the snapshots, and a case has one value for it")
        return float(values[0])

    def has(self, attribute: str, default: float = 0) -> bool:
        """Whether an attribute differs from its default in any snapshot."""
        values = self.series(attribute, default)
        return not np.all(np.isnan(values) if math.isnan(default) else values == default)

    def forbid(self, cause: str, **defaults: float) -> None:
        """Refuse each of the attributes that is not at its default."""
        for attribute, default in defaults.items():
            if self.has(attribute, default):
                self.refuse(attribute, cause)

    def scaled(self, attribute: str, default: float, capacity: float) -> Series:
        """A per-unit limit in MW or MWh. Nothing of an infinite capacity is nothing."""
        share = self.series(attribute, default)
        return np.where(share == 0, 0, capacity) * share

    def power_range(self) -> tuple[Series, Series]:
        """The least and the most `p` of a generator or a link, with its set points."""
        p_nom = self.number("p_nom")
        low, high = self.scaled("p_min_pu", 0, p_nom), self.scaled("p_max_pu", 1, p_nom)
        fixed = self.series("p_set", math.nan)
        is_free = np.isnan(fixed)
        if np.any(~is_free & ~np.isclose(fixed, np.clip(fixed, low, high), 1e-9, 1e-6)):
            self.refuse("p_set", "lies outside the limits, so PyPSA finds no schedule either")
        return np.where(is_free, low, fixed), np.where(is_free, high, fixed)

    def bus(self, attribute: str = "bus") -> str:
        name = self.text(attribute)
        if name not in self.network.buses:
            self.refuse(attribute, "names no bus of the network" if name else "is missing")
        return name

    def co2(self, carrier: str) -> float:
        """The emission of a carrier, for each MWh of fuel."""
        found = self.network.carriers.get(carrier)
        return found.number("co2_emissions") if found else 0.0


class Network:
    """The active components, by kind, and the weight of the snapshots."""

    def __init__(self, source: Source) -> None:
        self.source, self.periods = source, source.periods
        if source.has_scenarios:
            raise refusal(source.place, "has stochastic scenarios; import each with get_scenario")
        if "period" in source.snapshots:
            raise refusal(source.place, "has investment periods; a case has one run of snapshots")
        if not 1 <= self.periods <= limits.PERIODS:
            cause = f"has {self.periods:,} snapshots; a case has from 1 to {limits.PERIODS:,}"
            raise refusal(source.place, cause)
        self.read: set[tuple[str, str]] = set()
        self.refusals: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)
        self.remarks: dict[str, dict[str, None]] = defaultdict(dict)
        self.assets = {component: self._active(component) for component in COMPONENTS}
        self.buses = {bus.name: bus for bus in self.assets["buses"]}
        self.carriers = {carrier.name: carrier for carrier in self.assets["carriers"]}
        self.start, spacing = _times(source.snapshots["snapshot"])
        self.step_hours = self._step(spacing)
        if self.periods > 1 and not math.isclose(spacing, self.step_hours, rel_tol=1e-6):
            self.start = None
        self.cost_scale = self._weighting("objective") / self.step_hours

    @property
    def emission_scale(self) -> float:
        return self._weighting("generators") / self.step_hours

    def _active(self, component: str) -> list[Asset]:
        table = self.source.tables.get(component)
        if table is None:
            return []
        if repeated := [name for name, count in Counter(table.names).items() if count > 1]:
            raise refusal(table.place, f"has the same name more than once: {some(repeated)}")
        if curves := [attribute for attribute in table.piecewise if attribute != "capital_cost"]:
            raise refusal(table.place, f"piecewise curves cannot be imported: {some(curves)}")
        for attribute, series in table.series.items():
            if strays := sorted(series.keys() - set(table.names)):
                cause = f"has no component for these series of {attribute}: {some(strays)}"
                raise refusal(table.place, cause)
        active = []
        for row, name in enumerate(table.names):
            asset = Asset(self, component, row, name)
            if not asset.flag("active", True):
                asset.remark(f"inactive {component.replace('_', ' ')}")
                continue
            for capacity in ("p_nom", "s_nom", "e_nom"):
                if asset.flag(f"{capacity}_extendable"):
                    asset.refuse(f"{capacity}_extendable", _EXTENDABLE)
            if asset.flag("maintainable"):
                asset.refuse("maintainable", "a case does not choose the time of maintenance")
            active.append(asset)
        return active

    def _weighting(self, use: str) -> float:
        snapshots = self.source.snapshots
        place = f"{self.source.place}, snapshots"
        try:
            weights = np.array(snapshots.get(use, snapshots.get("weightings", [1])), float)
        except ValueError:
            raise refusal(place, f"the weighting {use!r} must hold numbers") from None
        if not np.all(np.isfinite(weights) & (weights > 0)):
            raise refusal(place, f"the weighting {use!r} must be above 0")
        if not np.allclose(weights, weights[0], rtol=1e-9, atol=0):
            raise refusal(
                place,
                f"the weighting {use!r} runs from {weights.min():g} to {weights.max():g}, "
                "but the periods of a case have one length; resample the network",
            )
        return float(weights[0])

    def _step(self, spacing: float) -> float:
        """Storage needs its own weighting as the step. Cost and emission can be scaled to any."""
        if self.assets["storage_units"] or self.assets["stores"]:
            return self._weighting("stores")
        with contextlib.suppress(InputError):
            if math.isclose(self._weighting("stores"), spacing):
                return spacing
        return self._weighting("objective")

    def raise_refusals(self) -> None:
        """Raise one fault for each cause, with the components that it concerns."""
        if self.refusals:
            raise InputError(
                Fault(some(names), attribute, 0, cause, place)
                for (place, attribute, cause), names in self.refusals.items()
            )

    def left_out(self) -> list[str]:
        """The remarks, and each attribute that holds data but was never read."""
        lines = [line for what, names in self.remarks.items() for line in about(what, names)]
        for component, table in self.source.tables.items():
            filled = [
                title for title, cells in table.static.items() if not all(map(is_blank, cells))
            ]
            unread = [
                attribute
                for attribute in dict.fromkeys([*filled, *table.series])
                if (component, attribute) not in self.read
                and (not is_result(attribute))
                and not component.endswith("_types")
            ]
            if unread:
                kind = component.replace("_", " ")
                lines.append(f"attributes of {kind} that no dispatch uses: {', '.join(unread)}")
        return lines + about("files that are no part of a network", self.source.unknown)


def _times(labels: list[Any]) -> tuple[datetime.datetime | None, float]:
    """The first snapshot, if they are times, and the hours between them, or NaN if that varies."""
    try:
        if any("-" not in str(label) for label in labels):
            return None, math.nan
        times = [datetime.datetime.fromisoformat(str(label)) for label in labels]
        steps = {later - time for time, later in itertools.pairwise(times)}
    except (TypeError, ValueError):
        return None, math.nan
    return times[0], steps.pop().total_seconds() / 3600 if len(steps) == 1 else math.nan
