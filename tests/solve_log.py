"""A record of the native core's answers, so that the independent checker sees every one."""

import independent
from independent.network import PLANT_KINDS

# The lists of a case that give each table's rows.
_ROWS = {
    "output": PLANT_KINDS,
    "online": ("thermal",),
    "discharge": ("hydro",),
    "spill": ("hydro",),
    "flow": ("lines",),
}


class SolveLog:
    def __init__(self, native_solve):
        self._native_solve = native_solve
        self._answers = []

    def solve(self, case, *arguments, **keywords):
        result = self._native_solve(case, *arguments, **keywords)
        if result["schedules"]:
            self._answers.append((case, list(result["schedules"]), list(result["bounds"])))
        return result

    def take_faults(self) -> list[str]:
        """Check the answers so far, and forget them."""
        answers, self._answers = self._answers, []
        faults = []
        for case, schedules, bounds in answers:
            named = [_with_names(case, schedule) for schedule in schedules]
            faults += independent.check(case, {"schedules": named, "bounds": bounds})[1]
        return faults


def _with_names(case: dict, schedule: dict) -> dict:
    named = {"cost": schedule["cost"], "emission": schedule["emission"]}
    for table, kinds in _ROWS.items():
        names = [record["name"] for kind in kinds for record in case.get(kind, ())]
        named[table] = dict(zip(names, schedule.get(table, ()), strict=False))
    return named
