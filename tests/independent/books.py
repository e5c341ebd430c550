"""The accounts into which each part of a system enters what it costs, gives and misses."""

import numpy as np


class Books:
    """Every table has a row a schedule and a column a period."""

    def __init__(self, case: dict, schedules: list[dict]):
        self.case = case
        self.schedules = schedules
        self.periods = len(case["load"])
        self.step = case.get("step_hours", 1)
        self.shape = (len(schedules), self.periods)
        self.cost = np.zeros(len(schedules))
        self.emission = np.zeros(len(schedules))
        self.reserve = np.zeros(self.shape)
        self.power: dict[str, np.ndarray] = {}
        self.stored: dict[str, np.ndarray] = {}
        self.loss = np.zeros(self.shape)
        self.misses: dict[tuple[str, str], np.ndarray] = {}

    def table(self, kind: str, name: str, default: float | None = None) -> np.ndarray:
        """What the schedules decide for one plant or line."""
        rows = [schedule.get(kind, {}).get(name, default) for schedule in self.schedules]
        return np.array([np.broadcast_to(row, self.periods) for row in rows], float)

    def series(self, record: dict, field: str, default: float = 0) -> np.ndarray:
        """A field's value in each period."""
        return np.full(self.periods, record.get(field, default), float)

    def at_most(self, constraint: str, plant: str, values, limit, where=True) -> None:
        """Note by how much `values` pass a limit. What is not a number misses by infinity."""
        miss = np.where(where, np.maximum(values - limit, 0), 0.0)
        miss[np.isnan(miss)] = np.inf
        self.misses[constraint, plant] = np.maximum(miss, self.misses.get((constraint, plant), 0))

    def at_least(self, constraint: str, plant: str, values, limit, where=True) -> None:
        self.at_most(constraint, plant, -values, -limit, where)

    def equal(self, constraint: str, plant: str, values, target, where=True) -> None:
        self.at_most(constraint, plant, np.abs(values - target), 0, where)

    def between(self, stem: str, record: dict, values, where=True) -> None:
        """Hold `values` to the fields `<stem>_min` and `<stem>_max`."""
        low, high = f"{stem}_min", f"{stem}_max"
        self.at_least(low, record["name"], values, self.series(record, low), where)
        self.at_most(high, record["name"], values, self.series(record, high, np.inf), where)

    def ends_at(self, stem: str, record: dict, level: np.ndarray) -> None:
        """Hold the last period's `level` to the fields `<stem>_final` and `<stem>_final_min`."""
        last = np.arange(self.periods) == self.periods - 1
        for field, rule in ((f"{stem}_final", self.equal), (f"{stem}_final_min", self.at_least)):
            if field in record:
                rule(field, record["name"], level, record[field], last)

    def avoid(self, field: str, record: dict, values, where=True) -> None:
        """Keep `values` out of the ranges that a field lists."""
        for low, high in record.get(field, ()):
            depth = (high - low) / 2 - np.abs(values - (high + low) / 2)
            self.at_most(field, record["name"], depth, 0, where)

    def ramp(self, plant: dict, change: np.ndarray, where) -> None:
        """Hold each period's change of output to the plant's ramps."""
        for field, sign in (("ramp_up", 1), ("ramp_down", -1)):
            if field in plant:
                self.at_most(field, plant["name"], sign * change, plant[field] * self.step, where)

    def deliver(self, plant: dict, output: np.ndarray) -> None:
        """Enter a plant's output, with what each of its MWh costs and emits."""
        self.power[plant["name"]] = output
        self.cost += self.step * output @ self.series(plant, "energy_price")
        self.emission += self.step * output @ self.series(plant, "energy_emission")

    def worst(self, index: int) -> dict[str, float]:
        """One schedule's largest miss of each constraint."""
        return {
            f"{plant} {constraint}".strip(): float(miss[index].max())
            for (constraint, plant), miss in self.misses.items()
        }


def shifted(table: np.ndarray, first) -> np.ndarray:
    """Each period's value of the period before."""
    earlier = np.roll(table, 1, axis=1)
    earlier[:, 0] = first
    return earlier
