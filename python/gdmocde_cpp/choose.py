"""Pick one schedule from a front, which is an array of (cost, emission) by rising cost."""

from __future__ import annotations

import math

import numpy as np

from .arguments import check_limit
from .schedule import Array
from .text import amount


class NoScheduleError(LookupError):
    """The result has no schedule that does what was asked. The message says why."""


def cheapest(front: Array, max_emission: float, unit: str) -> int:
    """Return the index of the cheapest point that emits at most `max_emission`."""
    check_limit("max_emission", max_emission)
    allowed = np.flatnonzero(front[:, 1] <= max_emission)
    if not allowed.size:
        raise NoScheduleError(
            f"no schedule of the front emits at most {amount(max_emission, unit, 9)}: "
            f"the cleanest emits {amount(front[-1, 1], unit, 9)}"
        )
    return int(allowed[0])


def cleanest(front: Array, budget: float, unit: str) -> int:
    """Return the index of the cleanest point that costs at most `budget`."""
    check_limit("budget", budget)
    allowed = np.flatnonzero(front[:, 0] <= budget)
    if not allowed.size:
        raise NoScheduleError(
            f"no schedule of the front costs at most {amount(budget, unit, 9)}: "
            f"the cheapest costs {amount(front[0, 0], unit, 9)}"
        )
    return int(allowed[-1])


def at_carbon_price(front: Array, price: float) -> int:
    """Return the index of the point with the least cost + price * emission."""
    check_limit("carbon_price", price, least=0)
    # Dividing by a large price avoids overflow, and makes an infinite one pick the cleanest.
    weights = (1 / price, 1.0) if price > 1 else (1.0, price)
    return int(np.argmin(front @ np.array(weights, dtype=np.float64)))


def weights_at(carbon_price: float) -> tuple[float, float]:
    """Return the weights of cost and emission that a carbon price stands for."""
    return (0.0, 1.0) if carbon_price == math.inf else (1.0, float(carbon_price))


def abatement_costs(front: Array) -> Array:
    """Return what each step to the next cleaner point costs for each unit of emission avoided."""
    steps: Array = np.diff(front[:, 0]) / -np.diff(front[:, 1])
    return steps
