"""Joins Python's checks of a case's structure with the native core's checks of its meaning."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .. import _core, fields
from ..errors import Fault, InputError
from . import uncertainty
from .structure import normalise
from .times import time_faults

Content = dict[str, Any]

_NOT_FOR_CORE = (*uncertainty.WEATHER_FIELDS, "rule", "p_min", "p_max")


def checked(
    given: object, known: Sequence[Fault] = (), locate: Callable[[Fault], str] | None = None
) -> tuple[Content, Content]:
    """A case's normalised content, and the same case as the core takes it.

    Raises one InputError with every fault. `known` are those that a file's reader has found,
    and `locate` gives the place in the file of any other.
    """
    try:
        content, found = normalise(given)
    except InputError as error:
        raise InputError(_placed(error.faults, locate)) from None
    faults = [*known, *_news(found, known)]
    native = {"load": np.empty(0), **content}
    periods, found = len(native["load"]), []
    native["renewable"] = [_reduced(p, periods, found) for p in content.get("renewable", ())]
    faults += _news(found, faults)
    faults += _news((Fault(**fault) for fault in _core.validate(native)), faults)
    faults += _news([*time_faults(content), *_infinite_limits(content)], faults)
    if faults:
        raise InputError(_placed(faults, locate))
    return content, native


def _infinite_limits(content: Content) -> Iterator[Fault]:
    """The core takes an infinite limit in some periods, but the case could then not be saved."""
    for part in fields.NAMED:
        series = fields.series_fields(part)
        for member in content.get(part, ()):
            for name in filter(member.__contains__, series):
                for index in np.flatnonzero(np.isinf(member[name]))[:1].tolist():
                    period = index + 1 if np.ndim(member[name]) else 0
                    cause = "must be finite, as JSON has no infinity; give a limit that never binds"
                    yield Fault(member["name"], name, period, cause)


def _placed(faults: Iterable[Fault], locate: Callable[[Fault], str] | None) -> list[Fault]:
    return [
        dataclasses.replace(fault, place=locate(fault)) if locate and not fault.place else fault
        for fault in faults
    ]


def _news(found: Iterable[Fault], known: Sequence[Fault]) -> list[Fault]:
    """The faults that do not merely follow from a value that is already known to be bad."""
    seen = {(fault.plant, fault.field, fault.period) for fault in known}
    return [
        fault
        for fault in found
        if (fault.plant, fault.field, fault.period) not in seen
        and (fault.plant, fault.field, 0) not in seen
    ]


def _reduced(plant: Content, periods: int, faults: list[Fault]) -> Content:
    """A renewable plant with its limits worked out. Adds to `faults` what prevents that."""
    found = [Fault(plant["name"], *fault) for fault in uncertainty.weather_faults(plant, periods)]
    reduced = {name: value for name, value in plant.items() if name not in _NOT_FOR_CORE}
    given = {name: plant[name] for name in ("p_min", "p_max") if name in plant}
    if (
        found
        or not periods
        or any(np.ndim(limit) and len(limit) != periods for limit in given.values())
    ):
        faults += found
        return reduced | {"p_min": 0.0, "p_max": 1e9} | given
    low, high = uncertainty.output_limits(plant, periods)
    if "p_min" not in given:
        low = np.fmax(low, 0)  # A fault in p_max is not also one in the p_min derived from it.
    for limit in (low, high):
        limit.flags.writeable = False
    # The core then reports a bad constant once, and not for every period.
    bad = {k: v for k, v in given.items() if not np.ndim(v) and not 0 <= v < np.inf}
    return reduced | {"p_min": low, "p_max": high} | bad
