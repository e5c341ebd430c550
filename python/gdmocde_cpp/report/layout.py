"""What the figures, the tables and the page share: colours, and curves through the front."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..case import Case
from ..results.data import ResultData
from ..schedule import Array
from .network import AT_LIMIT

INK = "#1c2733"
OFFLINE_COLOR = "#eceff2"
START_COLOR = "#1fb5c9"
# Okabe and Ito's colours, which colour-blind readers can tell apart, then three more.
LINE_COLORS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"),
    *("#7b4fa3", "#8c6d31", "#7f7f7f"),
)
MOST_LINES = 6
"""More buses, lines or batteries than these are drawn as bands or strips: their curves tangle."""
MOST_IDLE_STRIPS = 30
"""Among more units than these, one that is never online gets no strip."""


class Shade(NamedTuple):
    """The colour of the percentages from `least` up to the next shade's."""

    least: float
    color: str
    name: str


LOADING_SCALE = (
    Shade(0, "#eceff2", "under 50%"),
    Shade(50, "#fbe3b8", "50 to 75%"),
    Shade(75, "#f7b96b", "75 to 90%"),
    Shade(90, "#e8793a", "over 90%"),
    Shade(AT_LIMIT, "#a3221c", "at the limit"),
)
CHARGE_SCALE = (
    Shade(0, "#eceff2", "under 5% full"),
    Shade(5, "#cfe0f1", "5 to 35%"),
    Shade(35, "#8db8de", "35 to 65%"),
    Shade(65, "#4488c4", "65 to 95%"),
    Shade(95, "#124a80", "over 95%"),
)


def shades(scale: tuple[Shade, ...], percents: Array) -> list[str]:
    """Return the colour of each percentage."""
    places = np.searchsorted([shade.least for shade in scale[1:]], percents, side="right")
    return [scale[place].color for place in places]


def largest(sizes: Array, limit: int) -> list[int]:
    """Return the rows of the `limit` largest sizes, in their own order."""
    return sorted(np.argsort(-sizes, kind="stable")[:limit].tolist())


def reservoir_sizes(case: Case) -> Array:
    """Return the most that each reservoir may ever hold."""
    return np.array([np.max(plant.storage_max) for plant in case.hydro], dtype=np.float64)


def hull_abatement_costs(front: Array) -> Array:
    """Return, for each step along the front, the abatement cost of the convex hull beside it."""

    def slope(first: int, last: int) -> float:
        extra_cost, extra_emission = front[last] - front[first]
        return float(extra_cost / -extra_emission)

    corners: list[int] = []
    for point in range(len(front)):
        while len(corners) > 1 and slope(corners[-2], corners[-1]) > slope(corners[-1], point):
            corners.pop()
        corners.append(point)
    edges = pairwise(corners)
    return np.array([slope(first, last) for first, last in edges for _ in range(first, last)])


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
    levels = [(bound - a * front[-1, 0]) / b for a, b, bound in bounds if b > 0]
    if len(front) == 1 or not levels:
        return curve
    # A nearly level bound would run on far past the dearest schedule, and squeeze the front.
    return np.vstack([curve[cost < front[-1, 0]], [front[-1, 0], max(levels)]])


def nested_widths(curves: int) -> list[float]:
    """Return falling line widths, so that curves which coincide all stay in sight."""
    return [1.2 + 1.1 * place for place in reversed(range(curves))]
