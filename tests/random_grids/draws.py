"""The random generator of one case, and which features the case may have."""

import numpy as np

from random_plants import Draws


class GridDraws(Draws):
    def __init__(self, seed: int, curves: str, tiny: bool):
        super().__init__(seed)
        self.tiny = tiny
        self.is_convex = curves == "convex"
        self.is_exact = curves != "any"
        if tiny:
            self.periods = self.pick(2, 3, 3, 4)
        elif self.is_exact:
            self.periods = min(self.periods, 12 if self.is_convex else 8)
        self.most_units = 3 if tiny else 5 if curves == "exact" else 10
        self.demand = self.wander()

    def limit(self, values: np.ndarray, side: int, most_room: float):
        """A number or a series that lies above (`side` 1) or below (-1) some values."""
        tightest = np.full(self.periods, side * np.max(side * values))
        if self.chance(0.3):
            tightest = np.where(self.spell(), values, tightest)
            return tightest + side * self.room(most_room)
        return tightest[0] + side * self.room(most_room)
