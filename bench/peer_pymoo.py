"""pymoo's NSGA-II with a repair vectorised over the population.

The repair closes the water and load balances exactly wherever the limits leave room. What it
cannot mend is one constraint, which NSGA-II handles by preferring less violation.
"""

import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.mutation.pm import PM

from common import Json
from peer_model import PeerRun, System, column


class Dispatch(Problem):
    """An individual is a flattened table of the units' output and the hydro plants' discharge."""

    def __init__(self, system: System):
        self.system = system
        low = np.hstack([system.low, system.table(system.hydro, "discharge_min")])
        high = np.hstack([system.high, system.table(system.hydro, "discharge_max")])
        super().__init__(n_var=low.size, n_obj=2, n_ieq_constr=1, xl=low.ravel(), xu=high.ravel())

    def tables(self, population: np.ndarray) -> np.ndarray:
        """Unflatten to (individual, period, plant)."""
        return population.reshape(len(population), self.system.periods, -1)

    def water_in(self, tables: np.ndarray, index: int) -> np.ndarray:
        """Natural inflow plus what arrives from upstream."""
        system = self.system
        water = np.tile(system.inflow[:, index], (len(tables), 1))
        for above, delay in system.tributaries(index):
            water[:, delay:] += tables[:, : system.periods - delay, len(system.units) + above]
        return water

    def power(self, tables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every plant's output, and each individual's violation of the hydro limits."""
        system = self.system
        power, violation = tables.copy(), np.zeros(len(tables))
        for i, plant in enumerate(system.hydro):
            discharge = tables[:, :, len(system.units) + i]
            net = self.water_in(tables, i) - discharge
            end = plant["storage_initial"] + net.cumsum(1)
            output = system.hydro_power(i, end - net, discharge)
            power[:, :, len(system.units) + i] = output
            violation += _outside(end, plant["storage_min"], plant["storage_max"]).sum(1)
            violation += _outside(output, plant.get("p_min", 0), plant.get("p_max", np.inf)).sum(1)
            violation += np.abs(end[:, -1] - plant["storage_final"])
        return power, violation

    def supply(self, power: np.ndarray) -> np.ndarray:
        """Output less loss."""
        system = self.system
        kept = 1 - system.loss_vector - power @ system.loss_matrix
        return (power * kept).sum(-1) - system.loss_constant

    def _evaluate(self, population, out, *args, **kwargs):
        system = self.system
        power, violation = self.power(self.tables(population))
        violation += np.abs(self.supply(power) - system.load).sum(1)
        change = np.diff(power[:, :, : len(system.units)], axis=1)
        violation += _outside(change, -system.ramp_down, system.ramp_up).sum((1, 2))
        out["F"], out["G"] = system.objectives(power), violation - 1e-7


def _outside(values: np.ndarray, low, high) -> np.ndarray:
    return np.abs(values - np.clip(values, low, high))


class Balance(Repair):
    """Water from upstream down, then load from the first period on."""

    def _do(self, problem: Dispatch, population, **kwargs):
        system = problem.system
        tables, units = problem.tables(population.astype(float)), len(system.units)
        low, high = column(system.hydro, "discharge_min"), column(system.hydro, "discharge_max")
        for i, plant in enumerate(system.hydro):
            discharge = tables[:, :, units + i]
            spare = (problem.water_in(tables, i) - discharge).sum(1, keepdims=True)
            spare += plant["storage_initial"] - plant["storage_final"]
            room = np.where(spare > 0, high[i], low[i]) - discharge
            discharge += room * _share(spare, room.sum(1, keepdims=True))

        power, _ = problem.power(tables)
        for t in range(system.periods):
            now, low, high = power[:, t], system.low[t], system.high[t]
            if t:
                low = np.maximum(low, power[:, t - 1, :units] - system.ramp_down)
                high = np.minimum(high, power[:, t - 1, :units] + system.ramp_up)
            now[:, :units] = np.clip(now[:, :units], low, high)
            short = system.load[t] - problem.supply(now)
            room = np.zeros_like(now)
            room[:, :units] = np.where(short[:, None] > 0, high, low) - now[:, :units]
            # Moving the share s of every unit's room adds gain * s - bend * s^2 to the supply.
            pulled = room @ system.loss_matrix
            gain = room @ (1 - system.loss_vector) - 2 * (pulled * now).sum(1)
            bend = (pulled * room).sum(1)
            root = np.sign(gain) * np.sqrt(np.maximum(gain**2 - 4 * bend * short, 0))
            now += room * _share(2 * short, gain + root)[:, None]
        tables[:, :, :units] = power[:, :, :units]
        return tables.reshape(population.shape)


def _share(needed: np.ndarray, most: np.ndarray) -> np.ndarray:
    return np.clip(np.divide(needed, most, out=np.zeros_like(needed), where=most != 0), 0, 1)


def run_pymoo(case: Json, population: int, generations: int, seed: int) -> PeerRun:
    """Return every non-dominated schedule of the last generation."""
    system = System(case)
    problem = Dispatch(system)
    # The search for duplicates would take much of the time, and real vectors rarely repeat.
    # Mutating 2% of the variables does better on paper-1 than the default of one variable.
    algorithm = NSGA2(
        population, mutation=PM(eta=20, prob_var=0.02), repair=Balance(), eliminate_duplicates=False
    )
    algorithm.setup(problem, termination=("n_gen", generations), seed=seed)
    marks = set(np.geomspace(1, generations, 25).round().astype(int))
    trace, begun = [], time.perf_counter()
    for generation in range(1, generations + 1):
        algorithm.next()
        if generation in marks and algorithm.opt[0].feas:
            trace.append((time.perf_counter() - begun, algorithm.opt.get("F")))
    seconds = time.perf_counter() - begun
    tables = problem.tables(algorithm.opt.get("X"))
    schedules = [
        system.schedule(power, table[:, len(system.units) :])
        for power, table in zip(problem.power(tables)[0], tables, strict=True)
    ]
    return PeerRun(schedules, seconds, algorithm.evaluator.n_eval, trace)
