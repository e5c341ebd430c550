"""What the figures and the HTML page share: groups of plants, colours and the bound's curve."""

from __future__ import annotations

import colorsys
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..case import Case
from ..results.data import ResultData
from ..schedule import Array, Schedule

MOST_LAYERS = 14
INK = "#1c2733"
KIND_COLORS = {
    "thermal": "#b5654a",
    "hydro": "#3f86c6",
    "other": "#8d79b8",
    "wind": "#45a583",
    "solar": "#f0bd35",
}
# Okabe and Ito's colours, which colour-blind readers can tell apart, then three more.
LINE_COLORS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"),
    *("#7b4fa3", "#8c6d31", "#7f7f7f"),
)


@dataclass(frozen=True)
class Group:
    """One layer of a stacked dispatch. `members` are rows of a schedule's output."""

    name: str
    color: str
    members: list[int]
    renewable: bool

    def total(self, schedule: Schedule) -> Array:
        """Return the members' joint output."""
        output: Array = np.asarray(schedule.output)[self.members].sum(axis=0)
        return output


def plant_kinds(case: Case) -> list[str]:
    """Return the kind of each row of a schedule's output."""
    fixed = ["thermal"] * len(case.thermal) + ["hydro"] * len(case.hydro)
    return fixed + [plant.kind for plant in case.renewable]


def largest(sizes: Array, limit: int) -> list[int]:
    """Return the rows of the `limit` largest sizes, in their own order."""
    return sorted(np.argsort(-sizes, kind="stable")[:limit].tolist())


def groups_by_kind(case: Case) -> list[Group]:
    """Return a layer for each kind of plant."""
    return _groups(case, set())


def groups_by_plant(case: Case, schedule: Schedule) -> list[Group]:
    """Return a layer for each plant or, if they are many, for the largest and the rest by kind."""
    energy = np.asarray(schedule.output).sum(axis=1)
    limit = MOST_LAYERS - (len(set(plant_kinds(case))) if len(energy) > MOST_LAYERS else 0)
    return _groups(case, set(largest(energy, limit)))


def prefers_kinds(case: Case) -> bool:
    """Tell whether a dispatch reads better by kind than by plant."""
    return len(case.plant_names) > MOST_LAYERS and len(set(plant_kinds(case))) > 1


def _groups(case: Case, named: set[int]) -> list[Group]:
    kinds, groups = plant_kinds(case), []
    totals = Counter(kinds)
    for kind, color in KIND_COLORS.items():
        rows = [row for row, its in enumerate(kinds) if its == kind]
        layers = [(case.plant_names[row], [row]) for row in rows if row in named]
        if rest := [row for row in rows if row not in named]:
            title = "other renewable" if kind == "other" else kind
            name = f"{title} ({len(rest)}{'' if len(rest) == totals[kind] else ' more'})"
            layers.insert(0, (name, rest))
        for place, (name, members) in enumerate(layers):
            shade = _shade(color, place, len(layers))
            groups.append(Group(name, shade, members, kind not in ("thermal", "hydro")))
    return groups


def _shade(color: str, place: int, shades: int) -> str:
    """Run from dark to light, and zigzag when they are many so that neighbours still differ."""
    if shades == 1:
        return color
    hue, _, saturation = colorsys.rgb_to_hls(*(byte / 255 for byte in bytes.fromhex(color[1:])))
    along = place / (shades - 1)
    lightness = 0.40 + min(0.14 * (shades - 1), 0.38) * along
    if shades > 4:
        lightness = 0.32 + 0.30 * along + 0.20 * (place % 2)
        hue += 0.14 * (along - 0.4)
    rgb = colorsys.hls_to_rgb(hue % 1, lightness, saturation)
    return "#" + bytes(round(255 * part) for part in rgb).hex()


def bound_curve(result: ResultData) -> Array:
    """Return (cost, emission) points, by falling emission, that no schedule lies left of."""
    front, bounds = result.front, [(*b.weights, b.lower_bound) for b in result.bounds]
    # A front of one point has no extent to draw a curve over: it gets the bound on cost alone.
    sloped = np.array([b for b in bounds if b[0] > 0 and (len(front) > 1 or b[1] == 0)])
    if not len(front) or not len(sloped):
        return np.empty((0, 2))
    floors = [bound / weight for cost, weight, bound in bounds if cost == 0 and len(front) > 1]
    lowest = max(floors, default=front[-1, 1])
    # Points crowd towards the clean end, where the curve turns sharply.
    emission = lowest + 1.04 * (front[0, 1] - lowest) * np.linspace(1, 0, 200) ** 3
    cost = ((sloped[:, 2] - np.outer(emission, sloped[:, 1])) / sloped[:, 0]).max(axis=1)
    curve = np.column_stack([cost, emission])
    return np.vstack([curve, [max(front[-1, 0], cost[-1]), lowest]]) if floors else curve
