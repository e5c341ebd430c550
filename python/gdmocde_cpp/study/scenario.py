"""Changes that a study makes to its cases."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

import numpy as np

from .. import fields
from ..arguments import is_number, whole_number
from ..case import Case
from ..errors import Fault, InputError, refusal, shown, suggestion
from . import changes

BASE = "base"


@dataclass(frozen=True)
class Scenario:
    """A named set of changes to a case. `Scenario("base")` changes nothing.

    Attributes:
        name: Its label in the tables.
        load: Factor on the load.
        inflow: Factor on every reservoir's natural inflow.
        confidence: Replaces that of every plant with a wind or PV distribution.
        outages: For each plant or line that is out, "all" or its periods, counted from 1, such as
            `range(5, 11)`.
        fuel_price: Factor on what every thermal unit costs to run and to start, or such a factor
            for each of some groups or units.
        wind: Factor on the output of every wind plant.
        pv: Factor on the output of every PV plant.
    """

    name: str
    _: KW_ONLY
    load: float = 1.0
    inflow: float = 1.0
    confidence: float | None = None
    outages: Mapping[str, Collection[int] | Literal["all"]] = field(default_factory=dict)
    fuel_price: float | Mapping[str, float] = 1.0
    wind: float = 1.0
    pv: float = 1.0

    def __post_init__(self) -> None:
        place = f"scenario {shown(self.name)}"
        if faults := [Fault(field=f, cause=cause, place=place) for f, cause in self._faults()]:
            raise InputError(faults)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not isinstance(self.name, str) or not self.name.strip():
            yield "name", "must be some text"
        if not (is_number(self.load) and self.load > 0):
            yield "load", f"must be a factor above 0, such as 1.05, not {shown(self.load)}"
        prices = self.fuel_price
        if isinstance(prices, Mapping) and not all(isinstance(label, str) for label in prices):
            yield "fuel_price", f"must map groups or units to factors, not {shown(prices)}"
        factors = [("inflow", self.inflow), ("wind", self.wind), ("pv", self.pv)]
        each_price = prices.values() if isinstance(prices, Mapping) else [prices]
        for name, factor in [*factors, *(("fuel_price", price) for price in each_price)]:
            if not (is_number(factor) and factor >= 0):
                yield name, f"must be a factor, 0 or more, such as 0.8, not {shown(factor)}"
        rho = self.confidence
        if rho is not None and not (is_number(rho) and 0 < rho < 1):
            yield "confidence", f"must lie between 0 and 1, not {shown(rho)}"
        if not isinstance(self.outages, Mapping) or not all(
            isinstance(name, str) for name in self.outages
        ):
            yield "outages", f"must map plant names to periods, not {shown(self.outages)}"
            return
        for plant, periods in self.outages.items():
            listed = isinstance(periods, Collection) and len(periods) > 0
            if not (periods == "all" if isinstance(periods, str) else listed):
                yield "outages", f'{plant} needs "all" or some periods, not {shown(periods)}'

    def apply(self, case: Case) -> Case:
        """Return the changed case. Raises InputError if the case lacks what is to be changed."""
        if lacks := missing_parts(self, case):
            raise refusal(f"scenario {shown(self.name)}", f"{case.name} has {lacks}")
        content = case.to_dict()
        content["name"] = case.name
        changes.scale_load(content, self.load)
        for plant in content.get("hydro", []):
            changes.scale(plant, ("inflow",), self.inflow)
        for plant in content.get("renewable", []):
            if self.confidence is not None and "confidence" in plant:
                plant["confidence"] = self.confidence
        for kind, factor in (("wind", self.wind), ("solar", self.pv)):
            for plant in changes.farms(content, kind) if factor != 1 else ():
                changes.scale_farm(plant, factor)
        if isinstance(self.fuel_price, Mapping):
            for label, factor in self.fuel_price.items():
                for plant in changes.priced(content, label):
                    changes.scale_costs(plant, factor)
        elif self.fuel_price != 1:
            for unit in changes.fuel_burners(content):
                changes.scale_costs(unit, self.fuel_price)
        changed = Case.from_dict(content)
        return self._take_out(changed) if self.outages else changed

    def _take_out(self, case: Case) -> Case:
        content = case.to_dict()
        faults: list[Fault] = []
        parts = _parts(content)
        limits = {plant["name"]: plant for plant in case._native().get("renewable", [])}
        for name, periods in self.outages.items():
            kind, part = parts[name]
            try:
                in_service = _in_service(name, periods, case.periods)
                if kind == "thermal":
                    changes.stop_thermal(part, in_service, case.step_hours)
                elif kind == "renewable":
                    changes.stop_renewable(part, in_service, limits[name])
                elif kind == "hydro":
                    changes.stop_hydro(part, in_service)
                elif kind == "battery":
                    changes.stop_battery(part, in_service)
                else:
                    changes.open_line(content, part, in_service)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(faults)
        return Case.from_dict(content)


def _in_service(name: str, out: Collection[int] | str, periods: int) -> changes.InService:
    in_service = np.ones(periods, int)
    try:
        for period in range(1, periods + 1) if isinstance(out, str) else out:
            in_service[whole_number(period, 1, periods) - 1] = 0
    except ValueError as error:
        raise InputError([Fault(name, "outages", cause=f"a period {error}")]) from None
    return in_service


def _parts(content: changes.Content) -> dict[str, tuple[str, changes.Content]]:
    """What can be out, with its kind. A line that shares a plant's name is "line NAME"."""
    plants = {p["name"]: (kind, p) for kind in fields.PLANTS for p in content.get(kind, [])}
    lines = {
        f"line {line['name']}" if line["name"] in plants else line["name"]: ("lines", line)
        for line in content.get("lines", [])
    }
    return lines | plants


def missing_parts(scenario: Scenario, case: Case) -> str:
    """Return what the scenario would change but the case lacks, or an empty string."""
    content = case._content
    lacks = []
    if scenario.confidence is not None and all(p.confidence is None for p in case.renewable):
        lacks.append("no wind or PV distribution")
    if scenario.inflow != 1 and not case.hydro:
        lacks.append("no reservoir")
    for kind, factor in (("wind", scenario.wind), ("solar", scenario.pv)):
        if factor != 1 and not any(changes.farms(content, kind)):
            lacks.append(f"no plant of the kind {kind!r}")
    if isinstance(scenario.fuel_price, Mapping):
        plants = [*content.get("thermal", []), *content.get("renewable", [])]
        labels = [plant[key] for key in ("group", "name") for plant in plants if key in plant]
        lacks += _absent("group or unit", scenario.fuel_price, labels)
    elif scenario.fuel_price != 1 and not changes.fuel_burners(content):
        lacks.append("no thermal unit")
    what = "plant or line" if "lines" in content else "plant"
    return " and ".join(lacks + _absent(what, scenario.outages, _parts(content)))


def _absent(what: str, names: Iterable[str], known: Collection[str]) -> list[str]:
    return [
        f"no {what} {shown(name)}{suggestion(name, known).replace(';', ',')}"
        for name in names
        if name not in known
    ]
