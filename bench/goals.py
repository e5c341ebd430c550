"""The project's measured targets, each printed beside its figure."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass

from common import print_table

_RELATIONS = {
    "at most": operator.le,
    "below": operator.lt,
    "at least": operator.ge,
    "above": operator.gt,
}


@dataclass(frozen=True)
class Goal:
    """A figure and its target. Without a `relation` the figure is only reported."""

    label: str
    figure: float
    relation: str = ""
    target: float = 0
    digits: int = 3

    @property
    def missed(self) -> bool:
        return bool(self.relation) and not _RELATIONS[self.relation](self.figure, self.target)

    def cells(self) -> list[str]:
        cells = [self.label, f"{self.figure:,.{self.digits}f}", "", ""]
        if self.relation:
            target = f"{self.relation} {round(self.target, self.digits):,.10g}"
            cells[2:] = target, "**missed**" if self.missed else "met"
        return cells


def print_goals(title: str, goals: Iterable[Goal]) -> int:
    """Print each goal as soon as it is measured. Returns how many were missed."""
    missed = []

    def rows():
        for goal in goals:
            missed.append(goal.missed)
            yield goal.cells()

    print_table(title, ["Measure", "Figure", "Target", "Verdict"], rows())
    return sum(missed)


def excess_goals(name: str, figures: dict[str, float], allowance: float = 1) -> list[Goal]:
    """The most that a front of one of the paper's systems may lie above the best known."""
    most = 0.05 if name in ("paper-4", "paper-5") else 0.01
    return [
        Goal(f"{name}: {kind} excess, %", figures[f"{kind}_excess"], "at most", allowance * cap, 5)
        for kind, cap in (("cost", most), ("mean", most), ("emission", 0.001))
    ]
