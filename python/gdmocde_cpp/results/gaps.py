"""What the bounds prove about one weighted sum of cost and emission.

A bound is a half-plane, u C + v E >= L, that holds every feasible (C, E). So is a limit on either
total, with a weight of -1. Any mix of them holds too, and in the plane the best has at most two.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TypeAlias

from ..schedule import NEGLIGIBLE
from ..text import ROUNDING

Weights: TypeAlias = tuple[float, float]
HalfPlane: TypeAlias = tuple[Weights, float]


def implied_bound(weights: Weights, planes: Sequence[HalfPlane]) -> float:
    """Return the best lower bound on the sum at `weights`; minus infinity if none follows."""
    a, b = weights
    larger = int(b > a)
    mixes, flatter, steeper = [], [], []
    for (u, v), least in planes:
        weight = (u, v)[larger]
        if math.isclose(a * v, b * u):
            mixes.append((weight, least))
        elif a * v < b * u:
            flatter.append((b * u - a * v, weight, least))
        else:
            steeper.append((a * v - b * u, weight, least))
    # Each of a pair counts by the other's distance from `weights`, so their mix is parallel to it.
    for near, weight, least in flatter:
        mixes += [(far * weight + near * w, far * least + near * low) for far, w, low in steeper]
    scaled = (least * (weights[larger] / weight) for weight, least in mixes if weight > 0)
    return max(filter(math.isfinite, scaled), default=-math.inf)


def share_above(best: float, bound: float) -> float:
    """Return the share by which `best` can at most miss an optimum that is at least `bound`."""
    excess = best - bound
    if excess <= 0:
        return 0.0
    # A share of a total of 0, as with no thermal unit, means nothing.
    if abs(best) < ROUNDING:
        return 0.0 if excess <= NEGLIGIBLE else math.inf
    return excess / min(abs(best), abs(bound)) if best * bound > 0 else math.inf
