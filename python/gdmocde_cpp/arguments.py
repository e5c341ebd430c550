"""Checks of the numbers that functions and options take."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Integral, Real

import numpy as np

from .errors import Fault, InputError, shown


def is_number(value: object) -> bool:
    """Tell whether `value` is a finite number. True and False are not numbers."""
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    except OverflowError:
        return False


def whole_number(value: object, low: int, high: int = 2**63 - 1) -> int:
    """Return `value` as an int, or raise ValueError with the cause."""
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise ValueError(f"must be a whole number, not {shown(value)}")
    if int(value) < low:
        raise ValueError(f"must be at least {low:,}, not {shown(int(value))}")
    if int(value) > high:
        raise ValueError(f"must be at most {high:,}, not {shown(int(value))}")
    return int(value)


def whole_numbers(limits: Mapping[str, tuple[object, int, int]]) -> list[int]:
    """Return the values of {name: (value, low, high)}, or raise InputError with every fault."""
    values, faults = [], []
    for name, (value, low, high) in limits.items():
        try:
            values.append(whole_number(value, low, high))
        except ValueError as error:
            faults.append(Fault(field=name, cause=str(error)))
    if faults:
        raise InputError(faults)
    return values


def check_limit(name: str, value: float, least: float = -math.inf) -> None:
    """Raise InputError unless `value` is a number, or infinity, and at least `least`."""
    if not (is_number(value) or (isinstance(value, float | np.floating) and value == math.inf)):
        raise InputError([Fault(field=name, cause=f"must be a number, not {shown(value)}")])
    if value < least:
        raise InputError([Fault(field=name, cause=f"must be at least {least:g}, not {value}")])
