"""A scenario as the command line writes it."""

from __future__ import annotations

import re
from typing import Any

from .. import limits
from ..errors import refusal, shown, suggestion
from .scenario import BASE, Scenario

_FACTORS = ("load", "inflow", "confidence", "fuel_price", "wind", "pv")
_ONE_FUEL = "fuel_price@"
_OUTAGE = re.compile(r"(.+?)\s*@\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?")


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
        elif key not in _FACTORS and not key.startswith(_ONE_FUEL):
            hint = suggestion(key, [*_FACTORS, "outage"])
            hint = hint or f"; use {', '.join(_FACTORS)} or outage"
            raise refusal(place, f"{shown(key)} cannot be changed{hint}")
        elif key in factors:
            raise refusal(place, f"{key} is given twice")
        else:
            try:
                factors[key] = float(value)
            except ValueError:
                cause = f"{key} needs a number such as 0.95, not {shown(value)}"
                raise refusal(place, cause) from None
    if fuels := [key for key in factors if key.startswith(_ONE_FUEL)]:
        if "fuel_price" in factors:
            raise refusal(place, "fuel_price is given both for all units and for some")
        prices = {key.removeprefix(_ONE_FUEL).strip(): factors.pop(key) for key in fuels}
        factors["fuel_price"] = prices
    return Scenario(name.strip(), outages=outages, **factors)


def _parse_outage(text: str, place: str) -> tuple[str, range | str]:
    if not (match := _OUTAGE.fullmatch(text)):
        return text, "all"
    first, last = int(match[2]), int(match[3] or match[2])
    if not 1 <= first <= last <= limits.PERIODS:
        cause = f"the outage {shown(text)} needs rising periods from 1 to {limits.PERIODS:,}"
        raise refusal(place, cause)
    return match[1], range(first, last + 1)
