"""A mixed-integer linear programme under construction, with a cost and an emission a column."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

Terms = list[tuple[int, float]]
"""A linear expression: columns and their factors."""

INFINITY = float("inf")
ONE = 0
"""The column that is fixed at 1, and so carries the constants."""


class NotLinearError(ValueError):
    """The case has a term that neither a MILP nor tangents can state exactly."""


@dataclass(frozen=True)
class Epigraph:
    """The column `height` stands for curve(`argument`) where `switch` is 1, and else for 0."""

    height: int
    argument: int
    switch: int
    curve: Callable[[float], tuple[float, float]]  # Its value and its slope.

    def tangent(self, point: float) -> Terms:
        """What is at least 0 on or above the tangent at a point."""
        value, slope = self.curve(point)
        return [(self.height, 1), (self.argument, -slope), (self.switch, slope * point - value)]


class Programme:
    def __init__(self, case: dict):
        self.case = case
        self.periods = len(case["load"])
        self.step = case.get("step_hours", 1)
        self.lower, self.upper, self.integer = [1.0], [1.0], [False]
        self.cost, self.emission = [0.0], [0.0]
        self.rows: list[tuple[float, Terms, float]] = []
        self.epigraphs: list[Epigraph] = []
        self.reserve: list[Terms] = [[] for _ in range(self.periods)]
        self.needs_reserve = self.series(case, "reserve") > 0
        self.tables: dict[str, dict[str, list[Terms]]] = {
            name: {} for name in ("output", "online", "discharge", "spill", "flow")
        }

    def series(self, record: dict, field: str, default: float = 0) -> np.ndarray:
        return np.full(self.periods, record.get(field, default), float)

    def column(self, lower: float = 0, upper: float = INFINITY, integer: bool = False) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer and lower < upper)
        self.cost.append(0.0)
        self.emission.append(0.0)
        return len(self.lower) - 1

    def binary(self) -> int:
        return self.column(0, 1, integer=True)

    def columns(self, lower: Iterable[float], upper: Iterable[float]) -> list[int]:
        return [self.column(low, high) for low, high in zip(lower, upper, strict=True)]

    def charge(self, terms: Terms, cost: float, emission: float = 0) -> None:
        for column, factor in terms:
            self.cost[column] += factor * cost
            self.emission[column] += factor * emission

    def between(self, low: float, terms: Terms, high: float) -> None:
        if low > -INFINITY or high < INFINITY:
            self.rows.append((low, terms, high))

    def at_most(self, terms: Terms, limit: float = 0) -> None:
        self.between(-INFINITY, terms, limit)

    def at_least(self, terms: Terms, limit: float = 0) -> None:
        self.between(limit, terms, INFINITY)

    def equal(self, terms: Terms, value: float = 0) -> None:
        self.between(value, terms, value)

    def deliver(self, plant: dict, output: list[Terms]) -> None:
        """Enter a plant's output, with what each of its MWh costs and emits."""
        self.tables["output"][plant["name"]] = output
        prices = self.step * self.series(plant, "energy_price")
        rates = self.step * self.series(plant, "energy_emission")
        for terms, price, rate in zip(output, prices, rates, strict=True):
            self.charge(terms, price, rate)

    def hold_reserve(self, period: int, most: float) -> Terms:
        """A plant's reserve, which it must limit further; nothing where none is asked for."""
        if not (self.needs_reserve[period] and most > 0):
            return []
        held = [(self.column(0, most), 1.0)]
        self.reserve[period] += held
        return held


def scaled(terms: Terms, factor: float) -> Terms:
    return [(column, factor * value) for column, value in terms]


def single(columns: Iterable[int]) -> list[Terms]:
    return [[(column, 1.0)] for column in columns]


def outside(low: float, high: float, zones: Iterable) -> list[tuple[float, float]]:
    """What prohibited zones leave of a range."""
    ranges = [(low, high)]
    for start, end in zones:
        if start < end:
            halves = [((a, min(b, start)), (max(a, end), b)) for a, b in ranges]
            ranges = [(a, b) for pair in halves for a, b in pair if a <= b]
    return ranges
