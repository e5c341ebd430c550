"""A weighted sum solved by Ipopt, through CasADi with exact sparse derivatives.

Each weight takes two solves. The first leaves out the valve-point term. The second has it, with
every unit held between the two valve points around its output, where the term is smooth.
"""

import os
import time
from collections import deque
from collections.abc import Iterator

import casadi
import numpy as np

from common import Json
from peer_model import PeerRun, System

# Read when CasADi loads Ipopt's own BLAS, whose threads only spin on matrices this small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

OPTIONS = {
    "print_time": False,
    "ipopt.print_level": 0,
    "ipopt.sb": "yes",
    "ipopt.max_iter": 150,
    "ipopt.constr_viol_tol": 1e-7,
    "ipopt.bound_relax_factor": 0,
}


class Recipe:
    """Both programmes, built once. The weights and the valve terms' signs are parameters.

    The variables form one table: every plant's power, then discharge, then end storage.
    """

    def __init__(self, system: System):
        self.system = system
        hydro = system.hydro
        final = system.table(hydro, "storage_final")[-1]
        self.low, self.high = (
            np.hstack(
                [
                    units,
                    system.table(hydro, f"p_{end}", default),
                    system.table(hydro, f"discharge_{end}"),
                    np.vstack([system.table(hydro, f"storage_{end}")[:-1], final]),
                ]
            )
            for units, end, default in ((system.low, "min", 0), (system.high, "max", np.inf))
        )
        table = casadi.SX.sym("x", *self.low.shape)
        rows, low, high = zip(*self._constraints(table), strict=True)
        sizes = [row.numel() for row in rows]
        self.row_limits = {"lbg": np.repeat(low, sizes), "ubg": np.repeat(high, sizes)}

        weights = casadi.SX.sym("weights", 2)
        signs = casadi.SX.sym("signs", system.periods, len(system.thermal))
        cost = emission = valve = 0
        for i in range(len(system.thermal)):
            p, k = table[:, i], {name: values[i] for name, values in system.terms.items()}
            cost += casadi.sum1(p * (k["cost_linear"] + k["cost_quadratic"] * p))
            emission += casadi.sum1(
                p * (k["emission_linear"] + k["emission_quadratic"] * p)
                + k["emission_exp_amplitude"] * casadi.exp(k["emission_exp_rate"] * p)
            )
            wave = casadi.sin(k["valve_frequency"] * (p - k["p_min"]))
            valve += k["valve_amplitude"] * casadi.dot(signs[:, i], wave)
        smooth = weights[0] * cost + weights[1] * emission
        shared = {"x": casadi.vec(table), "g": casadi.vertcat(*rows)}
        self.smooth = casadi.nlpsol(
            "smooth", "ipopt", shared | {"f": smooth, "p": weights}, OPTIONS
        )
        whole = {"f": smooth + weights[0] * valve, "p": casadi.vertcat(weights, casadi.vec(signs))}
        self.whole = casadi.nlpsol("whole", "ipopt", shared | whole, OPTIONS)

    def _constraints(self, table: casadi.SX) -> Iterator[tuple[casadi.SX, float, float]]:
        system = self.system
        plants, reservoirs = len(system.names), len(system.hydro)
        power = table[:, :plants]
        matrix = casadi.sparsify(casadi.DM(system.loss_matrix))
        loss = casadi.sum2(power * (power @ matrix)) + power @ system.loss_vector
        yield casadi.sum2(power) - loss - system.loss_constant - system.load, 0, 0
        for i, (down, up) in enumerate(zip(system.ramp_down, system.ramp_up, strict=True)):
            if min(down, up) < np.inf:
                yield casadi.diff(power[:, i]), -down, up
        for i, plant in enumerate(system.hydro):
            discharge, end = table[:, plants + i], table[:, plants + reservoirs + i]
            start = casadi.vertcat(plant["storage_initial"], end[:-1])
            net = system.inflow[:, i] - discharge
            for above, delay in system.tributaries(i):
                net[delay:] += table[: system.periods - delay, plants + above]
            yield end - start - net, 0, 0
            yield power[:, len(system.units) + i] - system.hydro_power(i, start, discharge), 0, 0

    def _call(self, solver, start, parameters, low, high) -> np.ndarray | None:
        """The solver's last point, if it is feasible, even where it ran out of iterations."""
        x0, lbx, ubx = (table.ravel("F") for table in (start, low, high))
        answer = solver(x0=x0, p=parameters, lbx=lbx, ubx=ubx, **self.row_limits)
        rows = answer["g"].full().ravel()
        if np.abs(rows - np.clip(rows, *self.row_limits.values())).max() > 1e-7:
            return None
        return answer["x"].full().reshape(start.shape, order="F")

    def solve(self, weights: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the first solve's table, which can start a neighbour, and the better table."""
        # Of the scales tried, an objective near 1,000 led the second solve to the best optima.
        weights = 1000 * weights / (self.system.objectives(start) @ weights)
        first = self._call(self.smooth, start, weights, self.low, self.high)
        if first is None:
            raise RuntimeError(f"Ipopt found no feasible schedule at weights {weights}")
        terms, units = self.system.terms, np.s_[:, : len(self.system.thermal)]
        if weights[0] == 0 or not terms["valve_amplitude"].any():
            return first, first
        spacing = np.pi / np.maximum(terms["valve_frequency"], 1e-9)
        arch = np.floor(np.maximum(first[units] - terms["p_min"], 0) / spacing)
        low, high = self.low.copy(), self.high.copy()
        low[units] = terms["p_min"] + arch * spacing
        high[units] = np.minimum(high[units], low[units] + spacing)
        signs = 1 - 2 * (arch % 2)
        second = self._call(self.whole, first, np.r_[weights, signs.ravel("F")], low, high)
        tables = [first] if second is None else [first, second]
        return first, min(tables, key=lambda table: self.system.objectives(table) @ weights)


def _coarse_to_fine(count: int) -> Iterator[int]:
    """Both ends, then midpoints, so that the front is well spread at any moment."""
    yield from (0, count - 1)
    gaps = deque([(0, count - 1)])
    while gaps:
        left, right = gaps.popleft()
        if right - left > 1:
            yield (middle := (left + right) // 2)
            gaps += [(left, middle), (middle, right)]


def run_ipopt(case: Json, points: int) -> PeerRun:
    """Solve evenly spaced weights, scaled by the ends of the front. Building is timed apart."""
    system = System(case)
    begun = time.perf_counter()
    recipe = Recipe(system)
    built = time.perf_counter()
    middle = (recipe.low + np.where(np.isinf(recipe.high), recipe.low, recipe.high)) / 2
    starts, tables, trace, scale = {}, [], [], 1.0
    for index in _coarse_to_fine(points):
        share = index / (points - 1)
        start = starts[min(starts, key=lambda done: abs(done - index))] if starts else middle
        starts[index], table = recipe.solve(np.array([1 - share, share * scale]), start)
        tables.append(table)
        found = system.objectives(np.array(tables))
        trace.append((time.perf_counter() - built, found))
        if len(tables) == 2:
            scale = np.divide(*np.ptp(found, axis=0))
    plants = len(system.names)
    schedules = [
        system.schedule(table[:, :plants], table[:, plants : plants + len(system.hydro)])
        for table in tables
    ]
    return PeerRun(schedules, trace[-1][0], trace=trace, setup_seconds=built - begun)
