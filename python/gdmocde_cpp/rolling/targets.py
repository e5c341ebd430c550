"""What a window must leave for the periods after it, and owes to those before it."""

from __future__ import annotations

import numpy as np

from ..audit import evaluate
from ..case import Case
from .window import Content, Dispatch, in_period

_LEAST_CAP = 1e-12
"""A cap must be above 0."""


def follow_levels(content: Content, plan: Dispatch, stop: int) -> None:
    """End the reservoirs where the plan has them, and the batteries no lower."""
    for row, plant in enumerate(content["hydro"]):
        plant["storage_final"] = plan.storage(row, stop - 1)
    for row, battery in enumerate(content["battery"]):
        battery["energy_final_min"] = plan.energy(row, stop - 1)


def head_for_final_levels(content: Content, case: Case, start: int, stop: int) -> None:
    """With no plan, take each level straight towards the one that the case ends at."""
    share = (stop - start) / (case.periods - start)
    for part, level in (("hydro", "storage"), ("battery", "energy")):
        for whole, plant in zip(case._content.get(part, ()), content[part], strict=True):
            final = whole.get(f"{level}_final", whole.get(f"{level}_final_min"))
            if final is not None:
                initial, most = plant[f"{level}_initial"], in_period(plant[f"{level}_max"], -1)
                plant[f"{level}_final_min"] = min(initial + share * (final - initial), most)


def share_the_cap(
    content: Content, done: Dispatch, plan: Dispatch | None, periods: range, *, by_load: bool
) -> None:
    """Give the window what is left of the cap, less what the plan or the later load needs."""
    case, start, stop = done.case, periods.start, periods.stop
    if "emission_cap" not in case._content:
        return
    left = case._content["emission_cap"] - _emission(done, 0, start)
    if plan:
        left -= _emission(plan, stop, case.periods)
    elif by_load and (load_left := case.load[start:].sum()) > 0:
        left *= case.load[start:stop].sum() / load_left
    content["emission_cap"] = max(left, _LEAST_CAP)


def _emission(dispatch: Dispatch, start: int, stop: int) -> float:
    if start == stop:
        return 0.0
    stretch = Case.from_dict(dispatch.window(start, stop))
    return evaluate(stretch, dispatch.decisions(start, stop)).schedule.emission


def keep_reserve_online(content: Content, done: Dispatch, start: int) -> None:
    """Forbid a stop in the first period that would take reserve from the period before.

    A unit holds reserve only up to its `stop_limit` in the last period of a run, and that period
    is settled. Only a stop that the previous window foresaw has been allowed for.
    """
    if not start or done.case.reserve[start - 1] <= 0:
        return
    periods = len(content["load"])
    for row, unit in enumerate(content["thermal"]):
        has_limit = unit.get("committable") and unit.get("stop_limit", np.inf) < unit["p_max"]
        if has_limit and done.online(row)[start - 1] and in_period(unit.get("online", 1), 0):
            foreseen = start < done.filled and not done.online(row)[start]
            if not foreseen:
                unit["must_run"] = np.broadcast_to(unit.get("must_run", 0.0), periods).copy()
                unit["must_run"][0] = 1
