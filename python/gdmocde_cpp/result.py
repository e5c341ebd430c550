"""What a solve returns: its data, and the ways to save and show it."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .case import CaseSource
from .io.paths import user_path
from .results.data import Bound, Reason, ResultData
from .results.json_reader import read_result
from .results.summary import describe
from .search import exact as exact_choice

if TYPE_CHECKING:
    import pandas

__all__ = ["Bound", "Reason", "Result", "load_result"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(ResultData):
    """A cost-emission front, or the reason why there is none. It is read-only.

    Its base class describes the attributes. Schedules are named by their index in `schedules`.
    """

    @classmethod
    def _of(cls, data: ResultData) -> Result:
        result = object.__new__(cls)  # The gaps are derived already.
        vars(result).update(vars(data))
        return result

    def choose(
        self,
        *,
        max_emission: float | None = None,
        budget: float | None = None,
        carbon_price: float | None = None,
        exact: bool = False,
    ) -> Result:
        """Return a result with the one schedule for an emission limit, a budget or a carbon price.

        Args:
            max_emission: Asks for the cheapest schedule that emits at most this.
            budget: Asks for the cleanest that costs at most this.
            carbon_price: Asks for the least cost + price * emission. Its prices are at that price.
            exact: Solve for it, starting from its neighbours. By default it is one of the front's.

        Raises:
            NoScheduleError: If no schedule is found within the limit or the budget.
        """
        wishes = {"max_emission": max_emission, "budget": budget, "carbon_price": carbon_price}
        return Result._of(exact_choice.choose(self, wishes, exact=exact))

    def save(self, directory: str | os.PathLike[str], *, picture: bool = True) -> Path:
        """Write result.json, front.csv, compromise.csv and overview.png; return the first's path.

        Earlier files are replaced only once all the new ones are written.
        """
        from .report.folder import save_folder

        return save_folder(self, user_path(directory), picture=picture)

    def report(self, path: str | os.PathLike[str], schedule: int | None = None) -> Path:
        """Write one interactive HTML page that works offline and opens on `schedule`."""
        from .report.page import write_report

        return write_report(self, user_path(path), schedule)

    def to_pandas(
        self, table: str = "front", schedule: int | None = None, *, times: bool = False
    ) -> pandas.DataFrame:
        """Return one of the tables that docs/python.md lists. Needs pandas.

        With `times`, a case that has a `start_time` is indexed by time instead of by period.
        """
        from .report.exports import to_pandas

        return to_pandas(self, table, schedule, times)

    def to_excel(self, path: str | os.PathLike[str], schedule: int | None = None) -> Path:
        """Write a workbook of the front and one schedule, and return its path."""
        from .report.workbook import write_workbook

        return write_workbook(self, user_path(path), schedule)

    def __str__(self) -> str:
        return "\n".join(describe(self))

    def _repr_html_(self) -> str:
        from .report.notebook import result_html

        return result_html(self)


def load_result(path: str | os.PathLike[str], *, case: CaseSource | None = None) -> Result:
    """Read a saved result from result.json or its folder.

    The structure of gdmocde's own file is validated; `check` re-evaluates its schedules. Another
    program's file needs only `status`, `schedules` and `compromise`. Its schedules are
    re-evaluated, and must be feasible.

    Args:
        path: result.json, or its folder.
        case: The case, or anything that `load` takes, for a file that does not hold its own.

    Raises:
        InputError: Listing what is missing or malformed.
    """
    return Result._of(read_result(path, case))
