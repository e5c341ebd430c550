"""How plants are gathered into groups and into the layers of a stack, and their colours."""

from __future__ import annotations

import colorsys
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..plants import Battery, Hydro, Renewable, Thermal
from ..results.data import ResultData
from ..schedule import Array, Schedule
from .layout import largest

MOST_LAYERS = 14
"""More than these cannot be told apart in one stack."""
MOST_GROUPS = 16
"""Groups have colours of their own, not shades, so a stack can hold a few more of them."""
_MOST_SPLIT_GROUPS = 8
"""A stack by plant has a layer for the rest of each group; more would crowd out the plants."""

# From the bottom of a stack to its top: the customary colour of a fuel, and the words that name it.
# Each kind of plant is among the words, for the plants that have no group.
_FUELS = (
    ("#8c6bb1", {"nuclear"}),
    ("#8a6542", {"lignite", "brown"}),
    ("#55595f", {"coal"}),
    ("#7d9b3c", {"biomass", "biogas", "bio", "wood"}),
    ("#a89f6b", {"waste"}),
    ("#c98f8f", {"geothermal"}),
    ("#e5853d", {"gas", "ng", "lng", "ccgt", "ocgt"}),
    ("#a3322c", {"oil", "diesel"}),
    ("#b5654a", {"thermal"}),
    ("#3f86c6", {"hydro", "river", "ror", "reservoir"}),
    ("#8d79b8", {"renewable"}),
    ("#45a583", {"wind", "onwind", "offwind"}),
    ("#f0bd35", {"solar", "pv", "rtpv", "csp"}),
    ("#c4559b", {"battery", "batteries", "storage", "pumped", "phs"}),
)
_OTHER_COLORS = (
    *("#2a6f77", "#d9a5b3", "#5b6bbf", "#b9c46a", "#7a3e65"),
    *("#8fd0d8", "#c7a17a", "#3d5a3a", "#b0a4e3", "#d46a6a"),
)
_NOISE_SHARE = 1e-8
_REST_COLOR = "#aab2bb"


@dataclass(frozen=True)
class Group:
    """Some plants. `members` are rows of a schedule's output, and `name` is for a legend."""

    title: str
    name: str
    color: str
    members: list[int]


def plants(case: Case) -> tuple[Thermal | Hydro | Renewable | Battery, ...]:
    """Return the plant of each row of a schedule's output."""
    return (*case.thermal, *case.hydro, *case.renewable, *case.battery)


def plant_kinds(case: Case) -> list[str]:
    """Return the kind of each row of a schedule's output."""
    free = ["other renewable" if plant.kind == "other" else plant.kind for plant in case.renewable]
    fixed = ["thermal"] * len(case.thermal) + ["hydro"] * len(case.hydro)
    return fixed + free + ["battery"] * len(case.battery)


def group_titles(case: Case) -> list[str]:
    """Return the group of each row. A plant that names none counts under its kind."""
    pairs = zip(plants(case), plant_kinds(case), strict=True)
    return [plant.group or kind for plant, kind in pairs]


def has_groups(case: Case) -> bool:
    """Tell whether any plant names its group."""
    return any(plant.group for plant in plants(case))


def sums(groups: list[Group], table: ArrayLike) -> Array:
    """Sum a table with a row a plant into one with a row a group."""
    rows = np.asarray(table)
    return np.array([rows[group.members].sum(axis=0) for group in groups])


def visible_sums(groups: list[Group], table: ArrayLike) -> Array:
    """Sum for a chart, where what is tiny beside the largest sum is the solver's rounding."""
    totals = sums(groups, table)
    return np.where(np.abs(totals) > _NOISE_SHARE * np.abs(totals).max(), totals, 0.0)


def energy_mix(result: ResultData, groups: list[Group]) -> Array:
    """Return the MWh of each group, with a column for each schedule of the front."""
    case = result.case
    energy = [np.asarray(schedule.output).sum(axis=1) for schedule in result.schedules]
    return sums(groups, np.reshape(energy, (-1, len(case.plant_names))).T * case.step_hours)


def by_group(case: Case) -> list[Group]:
    """Return every group, in the order of a stack."""
    return _gathered(case, group_titles(case))


def renewable_layers(case: Case) -> list[Group]:
    """Return the renewable plants of each group or, if the groups are many, of each kind."""
    rows = range(len(case.thermal) + len(case.hydro), len(case.plant_names) - len(case.battery))
    titles = group_titles(case)
    if len({titles[row] for row in rows}) > MOST_GROUPS:
        titles = plant_kinds(case)
    layers = [
        replace(group, members=[row for row in group.members if row in rows])
        for group in _gathered(case, titles)
    ]
    return [layer for layer in layers if layer.members]


def group_layers(case: Case, schedules: Sequence[Schedule]) -> list[Group]:
    """Return a layer for each group or, if they are many, for the largest and one for the rest."""
    groups = by_group(case)
    if len(groups) <= MOST_GROUPS:
        return groups
    kept = largest(sums(groups, _sizes(schedules)), MOST_GROUPS - 1)
    rest = [group for place, group in enumerate(groups) if place not in kept]
    name = f"{len(rest)} other groups"
    members = [row for group in rest for row in group.members]
    return [*(groups[place] for place in kept), Group(name, name, _REST_COLOR, members)]


def plant_layers(case: Case, schedules: Sequence[Schedule]) -> list[Group]:
    """Return a layer for each plant or, if they are many, for the largest and the rest by group."""
    groups, sizes = by_group(case), _sizes(schedules)
    if len(groups) > _MOST_SPLIT_GROUPS and len(sizes) > MOST_LAYERS:
        groups = _gathered(case, plant_kinds(case))
    named = largest(sizes, MOST_LAYERS - (len(groups) if len(sizes) > MOST_LAYERS else 0))
    layers = []
    for group in groups:
        parts = [(case.plant_names[row], [row]) for row in group.members if row in named]
        if rest := [row for row in group.members if row not in named]:
            parts.insert(0, (f"{group.title} ({len(rest)}{' more' if parts else ''})", rest))
        for place, (name, members) in enumerate(parts):
            layers.append(Group(name, name, _shade(group.color, place, len(parts)), members))
    return layers


def prefers_groups(case: Case) -> bool:
    """Tell whether a dispatch reads better by group than by plant."""
    several = len(set(group_titles(case))) > 1
    return several and (has_groups(case) or len(case.plant_names) > MOST_LAYERS)


def layers(result: ResultData) -> list[Group]:
    """Return the layers that read best. They are the same for every schedule of the front."""
    stack = group_layers if prefers_groups(result.case) else plant_layers
    return stack(result.case, result.schedules)


def _sizes(schedules: Sequence[Schedule]) -> Array:
    """Return the most that each plant does in any schedule: coal counts even where it is off."""
    sizes: Array = np.max([np.abs(schedule.output).sum(axis=1) for schedule in schedules], axis=0)
    return sizes


def _fuel(title: str) -> int | None:
    words = set(re.findall(r"[a-z]+", title.casefold()))
    named = [place for place, (_, names) in enumerate(_FUELS) if words & names]
    return named[0] if named else None


def _gathered(case: Case, titles: list[str]) -> list[Group]:
    members: dict[str, list[int]] = defaultdict(list)
    for row, title in enumerate(titles):
        members[title].append(row)
    kinds, every_plant = plant_kinds(case), plants(case)
    fuels = {title: _fuel(title) for title in members}
    other_colors = cycle(_OTHER_COLORS)

    def height(title: str) -> int:
        fuel = fuels[title]
        return (_fuel(kinds[members[title][0]]) or 0) if fuel is None else fuel

    groups = []
    for title in sorted(members, key=height):
        fuel, rows = fuels[title], members[title]
        if fuel is None:
            color = next(other_colors)
        else:
            alike = [other for other in members if fuels[other] == fuel]
            color = _shade(_FUELS[fuel][0], alike.index(title), len(alike))
        name = title if every_plant[rows[0]].group == title else f"{title} ({len(rows)})"
        groups.append(Group(title, name, color, rows))
    return groups


def _shade(color: str, place: int, shades: int) -> str:
    """Run from dark to light, and zigzag when they are many so that neighbours still differ."""
    if shades == 1:
        return color
    hue, own, saturation = colorsys.rgb_to_hls(*(byte / 255 for byte in bytes.fromhex(color[1:])))
    along = place / (shades - 1)
    lightness = min(own, 0.42) + min(0.15 * (shades - 1), 0.38) * along
    if shades > 4:
        lightness = 0.32 + 0.30 * along + 0.20 * (place % 2)
        hue += 0.14 * (along - 0.4)
    rgb = colorsys.hls_to_rgb(hue % 1, lightness, saturation)
    return "#" + bytes(round(255 * part) for part in rgb).hex()
