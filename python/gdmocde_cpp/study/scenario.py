"""Changes that a study makes to its cases."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import numpy as np

from .. import limits
from ..arguments import is_number, whole_number
from ..case import Case
from ..errors import Fault, InputError, refusal, shown, suggestion

BASE = "base"
_FACTORS = ("load", "inflow", "confidence")
_OUTAGE = re.compile(r"(.+?)\s*@\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?")


@dataclass(frozen=True)
class Scenario:
    """A named set of changes to a case. `Scenario("base")` changes nothing.

    Attributes:
        name: Its label in the tables.
        load: Factor on the load.
        inflow: Factor on every reservoir's natural inflow.
        confidence: Replaces that of every plant with a wind or PV distribution.
        outages: For each thermal or renewable plant that is out, "all" or its periods, counted
            from 1, such as `range(5, 11)`.
    """

    name: str
    _: KW_ONLY
    load: float = 1.0
    inflow: float = 1.0
    confidence: float | None = None
    outages: Mapping[str, Collection[int] | Literal["all"]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        place = f"scenario {shown(self.name)}"
        if faults := [Fault(field=f, cause=cause, place=place) for f, cause in self._faults()]:
            raise InputError(faults)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if not isinstance(self.name, str) or not self.name.strip():
            yield "name", "must be some text"
        if not (is_number(self.load) and self.load > 0):
            yield "load", f"must be a factor above 0, such as 1.05, not {shown(self.load)}"
        if not (is_number(self.inflow) and self.inflow >= 0):
            yield "inflow", f"must be a factor, 0 or more, such as 0.8, not {shown(self.inflow)}"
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
        content["load"] = [self.load * value for value in content["load"]]
        for plant in content.get("hydro", []):
            if "inflow" in plant:
                plant["inflow"] = np.multiply(plant["inflow"], self.inflow).tolist()
        for plant in content.get("renewable", []):
            if self.confidence is not None and "confidence" in plant:
                plant["confidence"] = self.confidence
        changed = Case.from_dict(content)
        return self._take_out(changed) if self.outages else changed

    def _take_out(self, case: Case) -> Case:
        content, faults = case.to_dict(), []
        thermal = {unit["name"]: unit for unit in content.get("thermal", [])}
        renewable = {plant["name"]: plant for plant in content.get("renewable", [])}
        resolved = {plant["name"]: plant for plant in case._native().get("renewable", [])}
        for name, periods in self.outages.items():
            running = np.ones(case.periods, int)
            try:
                for period in range(1, case.periods + 1) if isinstance(periods, str) else periods:
                    running[whole_number(period, 1, case.periods) - 1] = 0
            except ValueError as error:
                faults.append(Fault(name, "outages", cause=f"a period {error}"))
            if name in thermal:
                thermal[name]["online"] = (running * thermal[name].get("online", 1)).tolist()
            elif name in renewable:
                plant = renewable[name]
                for end in ("p_min", "p_max"):
                    plant[end] = (running * resolved[name][end]).tolist()
                # A trip ignores ramp limits, and a renewable has no way to lift them for a period.
                plant.pop("ramp_up", None)
                plant.pop("ramp_down", None)
            else:
                cause = "a hydro plant cannot be taken out; lower its discharge_max in the case"
                faults.append(Fault(name, "outages", cause=cause))
        if faults:
            raise InputError(faults)
        return Case.from_dict(content)


def missing_parts(scenario: Scenario, case: Case) -> str:
    """Return what the scenario would change but the case lacks, or an empty string."""
    lacks = [
        f"no plant {shown(name)}{suggestion(name, case.plant_names).replace(';', ',')}"
        for name in scenario.outages
        if name not in case.plant_names
    ]
    if scenario.inflow != 1 and not case.hydro:
        lacks.insert(0, "no reservoir")
    if scenario.confidence is not None and all(p.confidence is None for p in case.renewable):
        lacks.insert(0, "no wind or PV distribution")
    return " and ".join(lacks)


def parse_scenario(text: str) -> Scenario:
    """Read the command line's `[NAME:]CHANGE,...`, such as `dry:inflow=0.8,outage=G1@5-10`."""
    place = f"scenario {shown(text)}"
    if text.strip() == BASE:
        return Scenario(BASE)
    name, colon, changes = text.partition(":")
    if not colon or "=" in name:
        name = changes = text
    factors: dict[str, Any] = {}
    outages: dict[str, Any] = {}
    for change in changes.split(","):
        key, equals, value = (part.strip() for part in change.partition("="))
        if not equals:
            cause = "is not a change such as load=1.05, inflow=0.8 or outage=G1@5-10"
            raise refusal(place, f"{shown(key)} {cause}")
        if key == "outage":
            plant, periods = _parse_outage(value, place)
            earlier = outages.get(plant, [])
            outages[plant] = "all" if "all" in (earlier, periods) else [*earlier, *periods]
        elif key not in _FACTORS:
            hint = suggestion(key, [*_FACTORS, "outage"])
            hint = hint or "; use load, inflow, confidence or outage"
            raise refusal(place, f"{shown(key)} cannot be changed{hint}")
        elif key in factors:
            raise refusal(place, f"{key} is given twice")
        else:
            try:
                factors[key] = float(value)
            except ValueError:
                cause = f"{key} needs a number such as 0.95, not {shown(value)}"
                raise refusal(place, cause) from None
    return Scenario(name.strip(), outages=outages, **factors)


def _parse_outage(text: str, place: str) -> tuple[str, range | str]:
    if not (match := _OUTAGE.fullmatch(text)):
        return text, "all"
    first, last = int(match[2]), int(match[3] or match[2])
    if not 1 <= first <= last <= limits.PERIODS:
        cause = f"the outage {shown(text)} needs rising periods from 1 to {limits.PERIODS:,}"
        raise refusal(place, cause)
    return match[1], range(first, last + 1)
