"""A weighted sum solved by Ipopt, through CasADi with exact sparse derivatives.

Each weight takes two solves. The first leaves out the valve-point term. The second has it, with
every unit held between the two valve points around its output, where the term is smooth.
The weights are taken in order, and both solves start from primal and dual values: the first from
the last weight's, the second from the first's.
"""

import os
import time
from collections.abc import Iterator
from dataclasses import dataclass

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
# Ipopt ignores given multipliers, and pushes a start far from its limits, unless told otherwise.
WARM_OPTIONS = {
    "ipopt.warm_start_init_point": "yes",
    "ipopt.warm_start_bound_push": 1e-6,
    "ipopt.warm_start_slack_bound_push": 1e-6,
    "ipopt.warm_start_mult_bound_push": 1e-6,
    "ipopt.mu_init": 1e-2,
}


@dataclass
class Solution:
    """A table of the variables, with the multipliers of their limits and of the rows."""

    table: np.ndarray
    limit_prices: casadi.DM | float = 0
    row_prices: casadi.DM | float = 0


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
        plain = shared | {"f": smooth, "p": weights}
        self.cold = casadi.nlpsol("cold", "ipopt", plain, OPTIONS)
        self.smooth = casadi.nlpsol("smooth", "ipopt", plain, OPTIONS | WARM_OPTIONS)
        whole = {"f": smooth + weights[0] * valve, "p": casadi.vertcat(weights, casadi.vec(signs))}
        self.whole = casadi.nlpsol("whole", "ipopt", shared | whole, OPTIONS | WARM_OPTIONS)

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

    def _call(self, solver, start: Solution, parameters, low, high) -> Solution | None:
        """The solver's last point, if it is feasible, even where it ran out of iterations."""
        x0, lbx, ubx = (table.ravel("F") for table in (start.table, low, high))
        prices = {"lam_x0": start.limit_prices, "lam_g0": start.row_prices}
        answer = solver(x0=x0, p=parameters, lbx=lbx, ubx=ubx, **prices, **self.row_limits)
        rows = answer["g"].full().ravel()
        if np.abs(rows - np.clip(rows, *self.row_limits.values())).max() > 1e-7:
            return None
        table = answer["x"].full().reshape(start.table.shape, order="F")
        return Solution(table, answer["lam_x"], answer["lam_g"])

    def solve(self, weights: np.ndarray, last: Solution | None) -> tuple[Solution, np.ndarray]:
        """Return the first solve's solution, which starts the next weight, and the better table."""
        middle = (self.low + np.where(np.isinf(self.high), self.low, self.high)) / 2
        start = last or Solution(middle)
        # Of the scales tried, an objective near 1,000 led the second solve to the best optima.
        weights = 1000 * weights / (self.system.objectives(start.table) @ weights)
        solved = self._call(self.smooth if last else self.cold, start, weights, self.low, self.high)
        if solved is None:
            raise RuntimeError(f"Ipopt found no feasible schedule at weights {weights}")
        first = solved.table
        terms, units = self.system.terms, np.s_[:, : len(self.system.thermal)]
        if weights[0] == 0 or not terms["valve_amplitude"].any():
            return solved, first
        spacing = np.pi / np.maximum(terms["valve_frequency"], 1e-9)
        arch = np.floor(np.maximum(first[units] - terms["p_min"], 0) / spacing)
        low, high = self.low.copy(), self.high.copy()
        low[units] = terms["p_min"] + arch * spacing
        high[units] = np.minimum(high[units], low[units] + spacing)
        signs = 1 - 2 * (arch % 2)
        second = self._call(self.whole, solved, np.r_[weights, signs.ravel("F")], low, high)
        tables = [first] if second is None else [first, second.table]
        return solved, min(tables, key=lambda table: self.system.objectives(table) @ weights)


def run_ipopt(case: Json, points: int) -> PeerRun:
    """Solve evenly spaced weights, scaled by the ends of the front. Building is timed apart."""
    system = System(case)
    begun = time.perf_counter()
    recipe = Recipe(system)
    built = time.perf_counter()
    tables, trace, scale, last = [], [], 1.0, None
    # Both ends come first, to scale the weights. The rest lead from the cleanest to the cheapest.
    for index in (0, *range(points - 1, 0, -1)):
        share = index / (points - 1)
        weights = np.array([1 - share, share * scale])
        last, table = recipe.solve(weights, last if len(tables) > 1 else None)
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
