"""What bad input raises, and what doubtful input warns of."""

from __future__ import annotations

import difflib
import inspect
import reprlib
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

_MOST_LINES = 200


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


class InputError(ValueError):
    """Input that cannot be used. The message lists the faults, and `faults` holds them all."""

    faults: tuple[Fault, ...]

    def __init__(self, problem: str | Iterable[Fault]) -> None:
        found = [Fault(cause=problem)] if isinstance(problem, str) else problem
        self.faults = tuple(dict.fromkeys(found))
        lines = [str(fault) for fault in self.faults[:_MOST_LINES]]
        if len(self.faults) > _MOST_LINES:
            lines.append(f"and {len(self.faults) - _MOST_LINES:,} more")
        if len(lines) > 1:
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
