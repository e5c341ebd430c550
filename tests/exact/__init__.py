"""A case's plain content solved exactly, by HiGHS on one thread. It imports nothing of gdmocde.

Valve points, a quadratic loss and a curved hydro power raise NotLinearError.
"""

import time
from dataclasses import dataclass, field

import highspy
import numpy as np
from scipy import sparse

from independent import audit

from .programme import INFINITY, NotLinearError, Terms
from .system import formulate

__all__ = ["ExactSolver", "NotLinearError", "Solution"]

_STATUS = highspy.HighsModelStatus
_FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)
_CURVE_ERROR = 1e-8  # A curve gets a new tangent where it is underrated by this share,
_LEAST_CURVE_ERROR = 2e-7  # and by more than HiGHS's own tolerance.


@dataclass
class Solution:
    """`value` and `bound` are of the weighted sum, and both are infinite if none is feasible."""

    weights: tuple[float, float]
    value: float = INFINITY
    bound: float = -INFINITY
    schedule: dict | None = None  # As in a result file, with its true cost and emission.
    seconds: float = 0  # Of processor time, within HiGHS.
    incumbents: list[tuple[float, float]] = field(default_factory=list)  # Seconds and value.


class ExactSolver:
    """One model, solved again and again. Each solve starts from the last one's answer.

    With `relaxed` every binary is continuous, so the schedules need not be feasible.
    """

    def __init__(self, case: dict, *, relaxed: bool = False):
        self._case = case
        self._lp = lp = formulate(case)
        self._totals = np.array([lp.cost, lp.emission])
        self._bounds = np.array([lp.lower, lp.upper], float)
        self._integers = np.flatnonzero([] if relaxed else lp.integer).astype(np.int32)
        self._last: np.ndarray | None = None
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.highs.addVars(len(lp.lower), *self._bounds)
        self._add_rows([(-INFINITY, list(enumerate(lp.emission)), INFINITY), *lp.rows])
        lp.rows.clear()
        self._set_integers(fixed_at=None)

    def solve(
        self,
        weights: tuple[float, float] = (1, 0),
        *,
        max_emission: float = INFINITY,
        gap: float = 1e-7,
        seconds: float = INFINITY,
        target: float = -INFINITY,
    ) -> Solution:
        """Minimise a weighted sum, until its `gap`, `seconds` of processor time or `target`."""
        objective = np.asarray(weights, float) @ self._totals
        self.highs.changeColsCost(len(objective), np.arange(len(objective)), objective)
        cap = min(max_emission, self._case.get("emission_cap", INFINITY))
        self.highs.changeRowBounds(0, -INFINITY, cap)
        self.highs.setOptionValue("mip_rel_gap", gap)
        solution = Solution(tuple(weights))
        start = time.process_time()
        while True:
            found = self._search(solution, start, seconds, target)
            solution.seconds = time.process_time() - start
            if found is None:
                return solution
            tangents = self.highs.getNumRow()
            self._settle(solution, found, objective)
            if self.highs.getNumRow() == tangents:
                return solution
            solution.seconds = time.process_time() - start
            if solution.schedule:
                solution.incumbents.append((solution.seconds, solution.value))
            if solution.value <= max(target, solution.bound + gap * abs(solution.bound)):
                return solution
            if solution.seconds > seconds:
                return solution

    def _search(self, solution: Solution, start: float, seconds: float, target: float):
        """Run HiGHS, note its bound, and return its columns if it has any."""
        highs = self.highs

        def note(event):
            if not self._lp.epigraphs:  # Else the value is that of the tangents.
                value = event.data_out.objective_function_value
                solution.incumbents.append((time.process_time() - start, value))

        def interrupt(event):
            reached = solution.incumbents and solution.incumbents[-1][1] <= target
            event.interrupt(bool(reached or time.process_time() - start > seconds))

        if len(self._integers) and self._last is not None:
            highs.setSolution(len(self._last), np.arange(len(self._last)), self._last)
        highs.cbMipImprovingSolution.subscribe(note)
        if seconds < INFINITY or target > -INFINITY:
            highs.cbMipInterrupt.subscribe(interrupt)
        highs.run()
        highs.clearCallbacks()

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            solution.bound = solution.value
            return None
        if status not in (_STATUS.kOptimal, _STATUS.kInterrupt):
            raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
        bound = info.mip_dual_bound if len(self._integers) else info.objective_function_value
        solution.bound = max(solution.bound, bound)
        return self._columns()

    def _settle(self, solution: Solution, columns: np.ndarray, objective: np.ndarray) -> None:
        """Round the binaries, and solve for the rest until every curve is met."""
        if len(self._integers):
            self._set_integers(fixed_at=columns[self._integers].round())
            self.highs.run()
            columns = self._columns()
        while columns is not None and (rows := self._missing_tangents(columns)):
            self._add_rows(rows)
            self.highs.run()
            columns = self._columns()
        self._set_integers(fixed_at=None)
        if columns is not None and objective @ columns < solution.value:
            self._last = columns
            solution.value = float(objective @ columns)
            solution.schedule = self._schedule(columns)

    def _missing_tangents(self, columns: np.ndarray) -> list:
        rows = []
        for epigraph in self._lp.epigraphs:
            if (share := columns[epigraph.switch]) > _LEAST_CURVE_ERROR:
                point = columns[epigraph.argument] / share
                height = share * epigraph.curve(point)[0]
                if height - columns[epigraph.height] > _CURVE_ERROR * height + _LEAST_CURVE_ERROR:
                    rows.append((0, epigraph.tangent(point), INFINITY))
        return rows

    def _columns(self) -> np.ndarray | None:
        if self.highs.getInfo().primal_solution_status != _FEASIBLE:
            return None
        return np.array(self.highs.getSolution().col_value)

    def _set_integers(self, fixed_at: np.ndarray | None) -> None:
        if count := len(self._integers):
            is_free = fixed_at is None
            bounds = self._bounds[:, self._integers] if is_free else (fixed_at, fixed_at)
            self.highs.changeColsBounds(count, self._integers, *bounds)
            self.highs.changeColsIntegrality(
                count, self._integers, np.full(count, is_free, np.uint8)
            )

    def _add_rows(self, rows: list[tuple[float, Terms, float]]) -> None:
        lower, terms, upper = zip(*rows, strict=True)
        entries = np.array([term for row in terms for term in row], float)
        index = np.repeat(np.arange(len(rows)), [len(row) for row in terms])
        shape = (len(rows), len(self._lp.lower))
        matrix = sparse.csr_array((entries[:, 1], (index, entries[:, 0].astype(int))), shape)
        matrix.eliminate_zeros()
        status = self.highs.addRows(
            len(rows), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        )
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the rows")

    def _schedule(self, columns: np.ndarray) -> dict:
        values = columns.tolist()
        schedule = {
            kind: {
                name: [sum(values[c] * factor for c, factor in terms) for terms in series]
                for name, series in table.items()
            }
            for kind, table in self._lp.tables.items()
        }
        books = audit(self._case, [schedule])
        return schedule | {"cost": float(books.cost[0]), "emission": float(books.emission[0])}
