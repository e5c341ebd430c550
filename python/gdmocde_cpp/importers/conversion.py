"""What every importer returns, and the wording that they share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case

CASE_BASE_MVA = 100
"""The base of a case's reactances."""
_NAMES_SHOWN = 6
_NO_LIMIT = 1e9  # MW. A case file has no infinity for a line that is limited one way only.


@dataclass
class Conversion:
    """A case file's content, and a line for each thing of the source that it leaves out."""

    content: dict[str, Any]
    left_out: list[str] = field(default_factory=list)

    def checked(self, place: object) -> tuple[Case, list[str]]:
        """The case and what it leaves out. A fault in the content is laid to `place`."""
        content = {
            key: value
            for key, value in self.content.items()
            if not (isinstance(value, list) and not value)
        }
        return Case._read(content, locate=lambda _: str(place)), self.left_out


def some(names: Iterable[object]) -> str:
    """The first few names, and how many follow."""
    listed = [str(name) for name in names]
    rest = len(listed) - _NAMES_SHOWN
    return ", ".join(listed[:_NAMES_SHOWN]) + (f" and {rest:,} more" if rest > 0 else "")


def about(what: str, names: Iterable[object]) -> list[str]:
    """The line "what: names", or no line if there are no names."""
    listed = list(names)
    return [f"{what}: {some(listed)}"] if listed else []


def compact(values: ArrayLike) -> float | list[float]:
    """A series as one number where it never changes, and otherwise as a list."""
    series = np.atleast_1d(np.asarray(values, float)) + 0.0
    return float(series[0]) if np.all(series == series[0]) else list(series.tolist())


def flow_limits(low: ArrayLike, high: ArrayLike) -> dict[str, Any]:
    """The fields of a line whose flow lies between `low` and `high`, which may be infinite."""
    reverse, forward = np.negative(low), np.asarray(high)
    limits = {}
    if np.any(np.isfinite(forward)):
        limits["limit"] = compact(np.minimum(forward, _NO_LIMIT))
    if np.any(reverse != forward):
        limits["limit_reverse"] = compact(np.minimum(reverse, _NO_LIMIT))
    return limits
