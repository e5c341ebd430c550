"""The content of a case, from all components of a PyPSA network."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ... import fields
from ...case import Case
from ...errors import InputError, refusal, shown
from ...io.paths import user_path
from ..conversion import Conversion, compact
from . import branches, chains, generators, storage
from .network import Asset, Network, Series
from .source import Source, read_folder, read_live, read_netcdf

_SINGULAR = {"storage_units": "storage unit", "stores": "store", "generators": "generator"}
_SINGULAR |= {"lines": "line", "transformers": "transformer", "links": "link"}
_EXPANSION_LIMITS = (
    "transmission_volume_expansion_limit",
    "transmission_expansion_cost_limit",
    "tech_capacity_expansion_limit",
)
_UNNAMED = ("", "Unnamed Network")


def import_pypsa(network: Any, *, cyclic_level: float | None = None) -> tuple[Case, list[str]]:
    """Convert a PyPSA CSV folder, a netCDF file or a `pypsa.Network`.

    Returns the case, and what it leaves out. Cyclic storage starts and ends at `cyclic_level`, a
    share of its capacity, or else at the level of a solved network. Raises InputError.
    """
    place = network if isinstance(network, str | os.PathLike) else "the network"
    return convert(network, cyclic_level=cyclic_level).checked(place)


def convert(given: Any, *, cyclic_level: float | None = None) -> Conversion:
    """The content of the network's case."""
    if cyclic_level is not None and not (isinstance(cyclic_level, Real) and 0 <= cyclic_level <= 1):
        raise InputError(f"cyclic_level must be a share from 0 to 1, not {shown(cyclic_level)}")
    source = _source(given)
    network = Network(source)
    for process in network.assets["processes"]:
        process.refuse("", "a case has no processes")
    for shunt in network.assets["shunt_impedances"]:
        shunt.remark("shunt impedances, as in PyPSA's optimisation")
    for link in network.assets["links"]:
        branches.refuse_ports_and_delay(link)
    folded = chains.find(network)
    loads = _loads(network)
    plants = _plants(network, folded, loads, cyclic_level)
    links = [link for link in network.assets["links"] if link not in folded.links]
    lines = branches.passive(network) + [(link, branches.controllable(link)) for link in links]
    _make_names_unique(lines)
    cap = _emission_cap(network)
    network.raise_refusals()

    content = {
        "format": fields.FORMAT,
        "name": "pypsa" if source.name in _UNNAMED else source.name,
        "source": "A PyPSA network.",
        "labels": {"cost": "currency", "emission": "t CO2"}
        | ({"water": "MWh"} if plants["hydro"] else {}),
        "step_hours": network.step_hours,
        **({"start_time": network.start.isoformat()} if network.start else {}),
        "load": sum(loads.values(), np.zeros(network.periods)).tolist(),
        **plants,
        **cap,
    }
    buses = [name for name in network.buses if name not in folded.buses]
    if len(buses) > 1:
        content["buses"] = [
            {"name": name} | ({"load": compact(loads[name])} if name in loads else {})
            for name in buses
        ]
        content["lines"] = [line for _, line in lines]
    else:
        for plant in (plant for kind in plants.values() for plant in kind):
            del plant["bus"]
    return Conversion(content, _differences(network, plants) + network.left_out())


def _source(given: Any) -> Source:
    if not isinstance(given, str | os.PathLike):
        return read_live(given)
    path = user_path(given)
    if not os.path.exists(path):
        raise refusal(given, "does not exist")
    if not path.is_dir() and path.suffix.lower() in (".csv", ".xlsx", ".h5", ".zip"):
        raise refusal(given, "must be a folder of CSV files, or a netCDF file")
    source = read_folder(path) if path.is_dir() else read_netcdf(path)
    if source.name in _UNNAMED:
        source.name = Path(os.path.abspath(path)).stem
    return source


def _loads(network: Network) -> dict[str, Series]:
    loads: dict[str, Series] = {}
    for load in network.assets["loads"]:
        demand = -load.number("sign", -1) * load.series("p_set")
        loads[load.bus()] = loads.get(load.bus(), 0) + demand
    return loads


def _plants(
    network: Network, folded: chains.Chains, loads: dict[str, Series], cyclic_level: float | None
) -> dict[str, list[dict[str, Any]]]:
    stored = [(a, *storage.storage_unit(a, cyclic_level)) for a in network.assets["storage_units"]]
    for asset in network.assets["stores"]:
        battery = storage.store(asset, cyclic_level)
        if asset in folded.converters:
            battery = storage.behind_links(battery, *folded.converters[asset])
        stored.append((asset, "battery", battery))

    fuels = set(folded.fuel_of.values())
    units = [generators.generator(a) for a in network.assets["generators"] if a not in fuels]
    for link, supply in folded.fuel_of.items():
        units.append(generators.burner(link, generators.generator(supply)))
    reach = _reach(units, loads, [plant for _, _, plant in stored])
    found = [(unit.asset, *part) for unit in units for part in generators.plants(unit, reach)]
    found += stored
    _make_names_unique([(asset, plant) for asset, _, plant in found])
    plants: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for _, kind, plant in found:
        plants[kind].append(plant)
    return {kind: plants[kind] for kind in ("thermal", "hydro", "renewable", "battery")}


def _reach(
    units: list[generators.Unit], loads: dict[str, Series], stored: list[dict[str, Any]]
) -> float:
    """More MW than an unlimited generator can give or take: all that the rest can move."""
    ranges = [np.array(unit.output_range()) for unit in units]
    givers = [unit for unit, ends in zip(units, ranges, strict=True) if ends.max() == math.inf]
    takers = [unit for unit, ends in zip(units, ranges, strict=True) if ends.min() == -math.inf]
    for taker in takers:
        if any(giver is not taker for giver in givers):
            taker.asset.refuse("p_nom", "must be finite, as another generator is unlimited too")
    sizes = [np.abs(ends[np.isfinite(ends)]).max(initial=0) for ends in ranges]
    sizes += [np.abs(load).max() for load in loads.values()]
    for plant in stored:
        charge = np.max(plant.get("pump_max", 0)) * plant.get("pump_power", 0)
        sizes.append(
            max(charge, np.max(plant.get("charge_max", 0)), np.max(plant["discharge_max"]))
        )
    return float(sum(sizes)) + 1


def _make_names_unique(named: list[tuple[Asset, dict[str, Any]]]) -> None:
    """PyPSA keeps names apart within one kind of component, and a case among all of a list."""
    taken: set[str] = set()
    for asset, item in named:
        while item["name"] in taken:
            item["name"] += f" {_SINGULAR[asset.component]}"
        taken.add(item["name"])


def _emission_cap(network: Network) -> dict[str, float]:
    caps = []
    for constraint in network.assets["global_constraints"]:
        kind = constraint.text("type", "primary_energy")
        attribute = constraint.text("carrier_attribute", "co2_emissions")
        if kind in _EXPANSION_LIMITS:
            constraint.remark("limits on expansion, as nothing is extendable")
        elif (kind, attribute) != ("primary_energy", "co2_emissions"):
            constraint.refuse("type", "of the global constraints, a case has only a cap on CO2")
        elif constraint.text("sense", "==") != "<=":
            constraint.refuse("sense", "must be <=, as a case has only a cap on CO2")
        else:
            caps.append(constraint.number("constant"))
    return {"emission_cap": min(caps)} if min(caps, default=math.inf) < math.inf else {}


def _differences(network: Network, plants: dict[str, list[dict[str, Any]]]) -> list[str]:
    lines = []
    if plants["battery"] or any("pump_max" in plant for plant in plants["hydro"]):
        lines.append(
            "charging and discharging at once, which PyPSA allows; where wasting energy pays, "
            "its optimum is lower"
        )
    if not math.isclose(network.cost_scale, 1):
        lines.append(
            f"the objective's own weighting: running costs are multiplied by "
            f"{network.cost_scale:g} instead, and so are the prices"
        )
    if not network.start and network.periods > 1:
        lines.append(
            f"the snapshots' labels, which are no ISO times {network.step_hours:g} h apart"
        )
    if not any(carrier.number("co2_emissions") for carrier in network.carriers.values()):
        lines.append("emission: no carrier has co2_emissions, so the front is one point")
    return lines
