"""Data that is valid, but probably not what its author meant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .. import fields
from ..errors import warn
from .uncertainty import unused_fields

Content = Mapping[str, Any]


def warn_if_implausible(content: Content) -> None:
    """Warn once of each kind of likely mistake in a checked case."""
    with np.errstate(all="ignore"):
        found = [*_loss_doubts(content), *_thermal_doubts(content), *_idle_fields(content)]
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
        constant, linear, quadratic = (
            unit.get(f"cost_{term}", 0) for term in ("constant", "linear", "quadratic")
        )
        # Real curves are nearly straight: the P² term is at most a few times the P term.
        # Scaling power does not change that ratio, so per-unit data passes too.
        if linear > 0 and quadratic * unit["p_max"] > 50 * linear:
            other = "cost_constant" if constant < quadratic else "cost_linear"
            swapped.setdefault(other, []).append(unit["name"])
        amplitude, frequency = unit.get("valve_amplitude", 0), unit.get("valve_frequency", 0)
        if 0 < amplitude < frequency and frequency * (unit["p_max"] - unit["p_min"]) > 300:
            valves.append(unit["name"])
    for other, names in swapped.items():
        yield (
            f"{_listed(names)}: cost_quadratic is very large; was it swapped with {other}? "
            "Papers disagree on which of a, b and c multiplies P²"
        )
    units = content.get("thermal", ())
    free = [unit["name"] for unit in units if not unit.keys() & {"cost_linear", "cost_points"}]
    if len(free) == 1 and len(units) > 2:
        yield f"{free[0]} alone has no cost_linear, so it counts as 0; write 0 if that is meant"
    if valves:
        yield f"{_listed(valves)}: valve_amplitude and valve_frequency look swapped"


def _idle_fields(content: Content) -> Iterator[str]:
    for plant in content.get("renewable", ()):
        if unused := unused_fields(plant):
            yield f"{plant['name']}: with no distribution or forecast, {_listed(unused)} is unused"
    hydro = content.get("hydro", ())
    if lost := [p["name"] for p in hydro if p.get("delay_hours") and "downstream" not in p]:
        yield f"{_listed(lost)}: delay_hours is given, but no downstream plant"
