"""Buses that serve only one device: a store with its two links, or a fuel with its burners.

A case has no lossy links, but each of these chains is exactly a battery or some thermal units.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from . import branches
from .network import Asset, Network

_ATTACHED = {
    "bus": ("loads", "generators", "storage_units", "stores"),
    "bus0": ("lines", "transformers", "links"),
    "bus1": ("lines", "transformers", "links"),
}


@dataclass
class Chains:
    """The charger and discharger of each such store, the fuel of each burner, and their buses."""

    converters: dict[Asset, tuple[Asset, Asset]] = field(default_factory=dict)
    fuel_of: dict[Asset, Asset] = field(default_factory=dict)
    buses: set[str] = field(default_factory=set)
    links: set[Asset] = field(default_factory=set)


def find(network: Network) -> Chains:
    """The chains of a network."""
    attached: dict[str, dict[str, list[Asset]]] = defaultdict(lambda: defaultdict(list))
    for port, components in _ATTACHED.items():
        for component in components:
            for asset in network.assets[component]:
                role = f"links {port}" if component == "links" else component
                attached[asset.bus(port)][role].append(asset)
    chains = Chains()
    for bus, roles in attached.items():
        counts = {role: len(assets) for role, assets in roles.items()}
        leaving, arriving = roles["links bus0"], roles["links bus1"]
        links = leaving + arriving
        if all(map(_is_plain, links)) or chains.links.intersection(links):
            continue
        if counts == {"stores": 1, "links bus0": 1, "links bus1": 1}:
            (charger,), (discharger,) = arriving, leaving
            if charger.bus("bus0") != discharger.bus("bus1") or not all(map(_is_one_way, links)):
                continue
            chains.converters[roles["stores"][0]] = charger, discharger
        elif counts == {"generators": 1, "links bus0": len(leaving)}:
            (supply,) = roles["generators"]
            if not _is_ample(supply, leaving):
                continue
            chains.fuel_of |= dict.fromkeys(leaving, supply)
        else:
            continue
        chains.buses.add(bus)
        chains.links.update(links)
    return chains


def _has_operating_limits(asset: Asset) -> bool:
    has_ramps = asset.has("ramp_limit_up", math.nan) or asset.has("ramp_limit_down", math.nan)
    return has_ramps or asset.flag("committable") or asset.has("marginal_cost_quadratic")


def _is_plain(link: Asset) -> bool:
    return branches.is_lossless(link) and not _has_operating_limits(link)


def _is_one_way(link: Asset) -> bool:
    return not link.power_range()[0].any() and not _has_operating_limits(link)


def _is_ample(supply: Asset, burners: list[Asset]) -> bool:
    """Whether a generator gives whatever its links draw, at a price that does not depend on it."""
    has_budget = supply.has("e_sum_min", -math.inf) or supply.has("e_sum_max", math.inf)
    if has_budget or supply.has("sign", 1) or _has_operating_limits(supply):
        return False
    low, high = supply.power_range()
    drawn = np.array([link.power_range() for link in burners])
    return bool(np.all(low <= 0) and np.all(drawn >= 0) and np.all(drawn[:, 1].sum(axis=0) <= high))
