"""Cost curves that other formats give as points."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# Files print their points to a few decimals, which bends a straight curve by about this share.
_ROUNDING = 1e-5


def is_convex(points: NDArray[np.float64]) -> bool:
    """Whether no [MW, cost] point lies above the chord of its neighbours, beyond rounding."""
    output, cost = points.T
    share = (output[1:-1] - output[:-2]) / (output[2:] - output[:-2])
    chord = cost[:-2] + share * (cost[2:] - cost[:-2])
    return bool(np.all(cost[1:-1] - chord <= _ROUNDING * np.abs(cost).max()))


def extended(points: NDArray[np.float64], low: float, high: float) -> NDArray[np.float64]:
    """The points, with their first and last segments continued to reach `low` and `high`."""
    slopes = np.diff(points[:, 1]) / np.diff(points[:, 0])
    reaching = points.copy()
    if low < points[0, 0]:
        reaching[0] = low, points[0, 1] + slopes[0] * (low - points[0, 0])
    if high > points[-1, 0]:
        reaching[-1] = high, points[-1, 1] + slopes[-1] * (high - points[-1, 0])
    return reaching
