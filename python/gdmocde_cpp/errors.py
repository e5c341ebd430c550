"""What bad input raises, and what doubtful input warns of."""

from __future__ import annotations

import difflib
import inspect
import re
import reprlib
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

_MOST_LINES = 10  # With a heading and a count of the rest, a refusal fits in a dozen lines.
_FEWEST_FOLDED = 3
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|[-+]?\d[\d.,]*(e[-+]?\d+)?""")


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input.

    `period` counts from 1. `place` is the file, and in a table the sheet, row and column.
    What does not apply is empty, or 0.
    """

    plant: str = ""
    field: str = ""
    period: int = 0
    cause: str = ""
    place: str = ""

    def __str__(self) -> str:
        subject = (self.plant, self.field, f"period {self.period}" if self.period else "")
        parts = (self.place, ", ".join(filter(None, subject)), self.cause)
        return ": ".join(filter(None, parts))


def _down_a_column(fault: Fault) -> object:
    """What one cause has in common over many rows, plants or periods."""
    column = re.sub(r", (row|line) \d+", "", fault.place)
    if column == fault.place and not fault.plant and not fault.period:
        return fault
    return column, fault.field, _across_the_input(fault)


def _across_the_input(fault: Fault) -> object:
    return _PARTICULARS.sub("", fault.cause)


def _grouped(faults: Sequence[Fault], likeness: Callable[[Fault], object]) -> list[list[Fault]]:
    groups: dict[object, list[Fault]] = {}
    for fault in faults:
        groups.setdefault(likeness(fault), []).append(fault)
    few = {f for group in groups.values() if len(group) < _FEWEST_FOLDED for f in group}
    firsts = {group[0]: group for group in groups.values()}
    return [[f] if f in few else firsts[f] for f in faults if f in few or f in firsts]


def _summary(faults: Sequence[Fault]) -> list[str]:
    """A line for each cause."""
    groups = _grouped(faults, _down_a_column)
    if len(groups) > _MOST_LINES:
        groups = _grouped(faults, _across_the_input)
    lines = []
    for first, *rest in groups[:_MOST_LINES]:
        cell = re.search(r"(row|line) \d+.*", rest[-1].place) if rest else None
        where = cell[0] if cell else rest and rest[-1].plant
        last = f", the last at {where}" if where else ""
        lines.append(f"{first} (and {len(rest):,} more like it{last})" if rest else str(first))
    if left_out := sum(map(len, groups[_MOST_LINES:])):
        lines.append(f"and {left_out:,} more")
    return lines


class InputError(ValueError):
    """Input that cannot be used. The message sums up the faults; `faults` holds them all."""

    faults: tuple[Fault, ...]

    def __init__(self, problem: str | Iterable[Fault]) -> None:
        found = [Fault(cause=problem)] if isinstance(problem, str) else problem
        self.faults = tuple(dict.fromkeys(found))
        lines = _summary(self.faults)
        if len(self.faults) > 1:
            lines.insert(0, f"{len(self.faults):,} faults in the input:")
        super().__init__("\n  ".join(lines))

    def __reduce__(self) -> tuple[type[InputError], tuple[tuple[Fault, ...]]]:
        return type(self), (self.faults,)

    @classmethod
    def from_native(cls, error: Exception) -> InputError:
        """Convert the native core's exception, whose second argument lists the faults."""
        return cls(Fault(**fault) for fault in error.args[1])


class CaseWarning(UserWarning):
    """The case can be solved, but may not say what its author meant."""


def refusal(place: object, cause: str) -> InputError:
    """The error for a file that cannot be read any further."""
    return InputError([Fault(cause=cause, place=str(place))])


def shown(value: object) -> str:
    """A short, printable form of something the user gave."""
    brief = reprlib.Repr()
    brief.maxstring = brief.maxother = 60
    brief.maxlevel = 2
    try:
        return brief.repr(value)
    except ValueError:  # An integer with more digits than Python prints.
        return "a huge number"


def closest(word: str, choices: Iterable[str]) -> str:
    """The choice that `word` is most likely a misspelling of, or an empty string."""
    by_fold = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word[:80].casefold(), by_fold, n=1, cutoff=0.7)
    return by_fold[matches[0]] if matches else ""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message that offers the closest choice, or an empty string."""
    match = closest(word, choices)
    return f"; did you mean {match!r}?" if match else ""


def warn(message: str) -> None:
    """Issue a CaseWarning that points at the caller's own line, outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CaseWarning, stacklevel=level)
