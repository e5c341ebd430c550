"""A second statement of the model, from the manual and in NumPy. It imports nothing of gdmocde.

Cases and schedules are plain content, as in the case and result files.
"""

import numpy as np

from .books import Books
from .hydro import enter_rivers
from .network import enter_network
from .renewable import enter_renewable, renewable_limits
from .storage import enter_battery
from .thermal import enter_thermal

__all__ = ["TOLERANCE", "audit", "check", "evaluate", "renewable_limits"]

TOLERANCE = 1e-6
ROUNDING = 1e-9  # Of a total, as a share.


def audit(case: dict, schedules: list[dict]) -> Books:
    """Work out the totals of some schedules, and how far each misses each constraint."""
    books = Books(case, schedules)
    for unit in case.get("thermal", ()):
        enter_thermal(books, unit)
    enter_rivers(books)
    for plant in case.get("renewable", ()):
        enter_renewable(books, plant)
    for battery in case.get("battery", ()):
        enter_battery(books, battery)
    enter_network(books)
    if "reserve" in case:
        books.at_least("reserve", "", books.reserve, books.series(case, "reserve"))
    if "emission_cap" in case:
        cap = case["emission_cap"]
        books.at_most("emission_cap", "", books.emission[:, None], cap + ROUNDING * abs(cap))
    return books


def evaluate(case: dict, schedule: dict) -> tuple[float, float, dict[str, float]]:
    """One schedule's cost, its emission, and its worst miss of each constraint."""
    books = audit(case, [schedule])
    return float(books.cost[0]), float(books.emission[0]), books.worst(0)


def check(case: dict, result: dict, tolerance: float = TOLERANCE) -> tuple[np.ndarray, list[str]]:
    """A result's true front, and all that is wrong with the result."""
    schedules = result["schedules"]
    if not schedules:
        return np.empty((0, 2)), ["there is no schedule"]
    books = audit(case, schedules)
    front = np.c_[books.cost, books.emission]
    faults = []
    for (constraint, plant), miss in books.misses.items():
        if miss.max() > tolerance:
            index, period = np.unravel_index(miss.argmax(), miss.shape)
            place = f"schedule {index}, {plant or 'system'}, period {period + 1}"
            faults.append(f"{place}: {constraint} is missed by {miss.max():.3g}")
    stated = np.array([[schedule["cost"], schedule["emission"]] for schedule in schedules])
    for index in np.flatnonzero(~np.isclose(stated, front, ROUNDING, ROUNDING).all(axis=1)):
        faults.append(f"schedule {index}: states {stated[index]}, but has {front[index]}")
    if np.any(np.diff(stated, axis=0) * [1, -1] <= 0):
        faults.append("each schedule must cost more and emit less than the one before")
    for bound in result.get("bounds", ()):
        least = (front @ bound["weights"]).min()
        if bound["lower_bound"] > least + 10 * ROUNDING * abs(least):
            faults.append(f"the bound {bound} is above a schedule's {least}")
    return front, faults
