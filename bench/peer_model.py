"""The paper's kind of system as NumPy arrays, for the solvers that gdmocde is compared with."""

from dataclasses import dataclass, field

import numpy as np

import gdmocde_cpp as gd
from common import Json

HYDRO_TERMS = ("vv", "qq", "vq", "v", "q", "constant")
UNSUPPORTED = {
    *("reserve", "emission_cap", "online", "available", "initial_output", "prohibited_zones"),
    *("cost_points", "emission_points", "spill_max", "prior_release", "storage_final_min"),
    "prohibited_discharge",
}


@dataclass
class PeerRun:
    """A peer's final schedules, and its (seconds, objectives so far) along the way."""

    schedules: list[Json]
    seconds: float
    evaluations: int | None = None
    trace: list[tuple[float, np.ndarray]] = field(default_factory=list)
    setup_seconds: float = 0


def column(plants: list[Json], name: str, default: float = 0.0) -> np.ndarray:
    """One field of every plant."""
    return np.array([plant.get(name, default) for plant in plants], float)


class System:
    """A case with hourly periods. Tables have a row a period and a column a plant.

    Power has the thermal units first, then the renewables (together, the `units` that follow
    the load), then the hydro plants.
    """

    def __init__(self, content: Json):
        case = gd.load(content)._native()
        self.load = np.array(case["load"], float)
        self.periods = len(self.load)
        self.thermal, self.hydro = list(case["thermal"]), list(case.get("hydro", []))
        self.units = self.thermal + list(case.get("renewable", []))
        self.names = [plant["name"] for plant in self.units + self.hydro]
        _refuse_other_systems(content)

        self.low, self.high = self.table(self.units, "p_min"), self.table(self.units, "p_max")
        self.ramp_up = column(self.units, "ramp_up", np.inf)
        self.ramp_down = column(self.units, "ramp_down", np.inf)
        self.terms = {
            name: column(self.thermal, name)
            for name in (
                *("p_min", "cost_constant", "cost_linear", "cost_quadratic"),
                *("valve_amplitude", "valve_frequency"),
                *("emission_constant", "emission_linear", "emission_quadratic"),
                *("emission_exp_amplitude", "emission_exp_rate"),
            )
        }
        loss = content.get("loss", {"plants": []})
        rows = [self.names.index(name) for name in loss["plants"]]
        self.loss_matrix = np.zeros((len(self.names), len(self.names)))
        self.loss_matrix[np.ix_(rows, rows)] = loss.get("B", 0)
        self.loss_vector = np.zeros(len(self.names))
        self.loss_vector[rows] = loss.get("B0", 0)
        self.loss_constant = loss.get("B00", 0)
        self.inflow = self.table(self.hydro, "inflow")

    def table(self, plants: list[Json], name: str, default: float = 0.0) -> np.ndarray:
        """One field of every plant in every period."""
        rows = [np.broadcast_to(plant.get(name, default), self.periods) for plant in plants]
        return np.array(rows, float).reshape(len(plants), self.periods).T

    def tributaries(self, index: int) -> list[tuple[int, int]]:
        """The (plant, delay in periods) of each plant whose water reaches this one."""
        return [
            (i, int(plant.get("delay_hours", 0)))
            for i, plant in enumerate(self.hydro)
            if plant.get("downstream") == self.hydro[index]["name"]
        ]

    def hydro_power(self, index: int, storage, discharge):
        """A plant's output, from arrays or from symbols."""
        vv, qq, vq, v, q, constant = (self.hydro[index].get(f"power_{k}", 0) for k in HYDRO_TERMS)
        return (
            storage * (vv * storage + vq * discharge + v)
            + discharge * (qq * discharge + q)
            + constant
        )

    def objectives(self, power: np.ndarray) -> np.ndarray:
        """The (cost, emission) of one table of power, or of a stack of them."""
        p, k = power[..., : len(self.thermal)], self.terms
        cost = k["cost_constant"] + p * (k["cost_linear"] + p * k["cost_quadratic"])
        cost += np.abs(k["valve_amplitude"] * np.sin(k["valve_frequency"] * (p - k["p_min"])))
        emission = k["emission_constant"] + p * (k["emission_linear"] + p * k["emission_quadratic"])
        emission += k["emission_exp_amplitude"] * np.exp(k["emission_exp_rate"] * p)
        return np.stack([cost.sum((-2, -1)), emission.sum((-2, -1))], axis=-1)

    def schedule(self, power: np.ndarray, discharge: np.ndarray) -> Json:
        """A schedule as a result file holds it."""
        cost, emission = self.objectives(power).tolist()
        return {
            "cost": cost,
            "emission": emission,
            "output": dict(zip(self.names, power.T.tolist(), strict=True)),
            "discharge": dict(
                zip(self.names[len(self.units) :], discharge.T.tolist(), strict=True)
            ),
        }


def _refuse_other_systems(case: Json) -> None:
    hydro = case.get("hydro", [])
    plants = case["thermal"] + hydro + case.get("renewable", [])
    found = sorted(UNSUPPORTED & set(case).union(*plants))
    if case.get("step_hours", 1) != 1 or case.get("hydro_head", "start") != "start":
        found.append("another step_hours or hydro_head")
    for i, plant in enumerate(hydro):
        below = [None, *(other["name"] for other in hydro[i + 1 :])]
        whole = plant.get("delay_hours", 0) % 1 == 0
        if not (whole and "storage_final" in plant and plant.get("downstream") in below):
            found.append(f"the river at {plant['name']}")
    if found:
        raise ValueError(f"the peers' model does not cover {', '.join(found)}")
