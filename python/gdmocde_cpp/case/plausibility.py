"""Data that is valid, but probably not what its author meant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .. import fields
from ..errors import warn
from ..plants import Hydro, Thermal
from .uncertainty import unused_fields

Content = Mapping[str, Any]

_CURVES: tuple[tuple[str, str, set[str]], ...] = (
    ("thermal", "cost_linear", {"cost_points", "fuels", "energy_price"}),
    ("thermal", "emission_linear", {"emission_points", "fuels", "energy_emission"}),
    ("hydro", "power_q", set()),
)
"""The main term of each curve, and the fields that may stand in for it."""

_STEEPEST = 50
"""How many times its linear term a curve's quadratic term may be at p_max. Real curves are nearly
straight. Scaling power does not change the ratio, so per-unit data passes too."""


def warn_if_implausible(content: Content, given: Content) -> None:
    """Warn once of each kind of likely mistake in a checked case.

    `given` is the content as a program or a JSON file gave it, and empty if tables held it.
    """
    with np.errstate(all="ignore"):
        found = [*_loss_doubts(content), *_thermal_doubts(content), *_idle_fields(content)]
    found += _missing_curves(content, _meant_as_zero(content, given))
    for message in found:
        warn(message)


def _listed(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _loss_doubts(content: Content) -> Iterator[str]:
    loss = content.get("loss", {})
    if "B" not in loss:
        return
    peak = float(np.max(content["load"]))
    size = {
        plant["name"]: min(peak, np.max(plant.get("p_max", plant.get("rated_power", peak))))
        for kind in fields.PLANTS
        for plant in content.get(kind, ())
    }
    if not (peak > 0 and sum(size.values()) > 0):
        return
    output = np.array([size[name] for name in loss["plants"]]) * min(1, peak / sum(size.values()))
    share = output @ np.array(loss["B"]) @ output / output.sum()
    if share > 0.25:
        yield (
            f"loss.B gives a loss of about {share:.0%} of the output. B must be in 1/MW: if it "
            "is in per unit, divide B by the MVA base (often 100) and multiply B00 by it"
        )


def _thermal_doubts(content: Content) -> Iterator[str]:
    swapped: dict[str, list[str]] = {}
    valves = []
    for unit in content.get("thermal", ()):
        if other := _swapped_with_quadratic(unit):
            swapped.setdefault(other, []).append(unit["name"])
        amplitude, frequency = unit.get("valve_amplitude", 0), unit.get("valve_frequency", 0)
        if 0 < amplitude < frequency and frequency * (unit["p_max"] - unit["p_min"]) > 300:
            valves.append(unit["name"])
    for other, names in swapped.items():
        yield (
            f"{_listed(names)}: cost_quadratic is very large; was it swapped with {other}? "
            "Papers disagree on which of a, b and c multiplies P²"
        )
    if valves:
        yield f"{_listed(valves)}: valve_amplitude and valve_frequency look swapped"


def _swapped_with_quadratic(unit: Content) -> str:
    """The coefficient which, in cost_quadratic's place, would make a steep curve a usual one."""
    constant, linear, quadratic = (
        unit.get(f"cost_{term}", 0) for term in ("constant", "linear", "quadratic")
    )
    size = unit["p_max"] / _STEEPEST
    if linear <= 0 or quadratic * size <= linear:
        return ""
    if 0 < constant < quadratic and constant * size <= linear:
        return "cost_constant"
    return "cost_linear" if linear * size <= quadratic and linear < quadratic else ""


def _meant_as_zero(content: Content, given: Content) -> set[tuple[str, str]]:
    """The plants and terms whose absence is no sign of a slip, as a blank in a table would be."""
    meant = set()
    for kind, term, _ in _CURVES:
        if isinstance(plants := given.get(kind), list | tuple):
            # A typed plant cannot tell a coefficient of 0 from one that was left out.
            meant |= {(p.name, term) for p in plants if isinstance(p, Thermal | Hydro)}
    if isinstance(given.get("thermal"), list | tuple):
        units = content.get("thermal", ())
        dearest = max((unit.get("cost_linear", 0) for unit in units), default=0)
        for unit in units:  # Flexible loads, shedding and a clean backstop.
            emits = any(name.startswith("emission") for name in unit)
            if not emits and (unit["p_min"] < 0 or unit.get("cost_linear") == dearest):
                meant.add((unit["name"], "emission_linear"))
    return meant


def _missing_curves(content: Content, meant: set[tuple[str, str]]) -> Iterator[str]:
    for kind, term, others in _CURVES:
        plants = content.get(kind, ())
        lacking = [p["name"] for p in plants if term not in p and others.isdisjoint(p)]
        has_neighbour = any(p.keys() & {term, term.replace("linear", "points")} for p in plants)
        if has_neighbour and (names := [name for name in lacking if (name, term) not in meant]):
            subject = (
                f"{names[0]} alone has" if len(lacking) == 1 else f"{_listed(names)}: each has"
            )
            yield f"{subject} no {term}, so it counts as 0; write 0 if that is meant"
    priced = (
        name
        for kind, described in fields.PLANTS.items()
        for plant in content.get(kind, ())
        for name in plant
        if "cost" in described[name].unit or name == "fuels"
    )
    if content.get("thermal") and not any(priced):
        yield "no plant has a cost, so every schedule costs 0; give each thermal unit a cost_linear"


def _idle_fields(content: Content) -> Iterator[str]:
    for plant in content.get("renewable", ()):
        if unused := unused_fields(plant):
            yield f"{plant['name']}: with no distribution or forecast, {_listed(unused)} is unused"
    hydro = content.get("hydro", ())
    if lost := [p["name"] for p in hydro if p.get("delay_hours") and "downstream" not in p]:
        yield f"{_listed(lost)}: delay_hours is given, but no downstream plant"
