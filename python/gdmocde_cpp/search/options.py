"""The types of the options. Their ranges and defaults are the core's."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .. import _core
from ..arguments import is_number, whole_number
from ..case import Case, CaseSource, load
from ..errors import Fault, InputError, shown

METHODS = ("default", "paper", "mode")
MUTATIONS = ("gradient", "secant")

_SMALLEST_CASE = {"load": [1.0], "thermal": [{"name": "G", "p_min": 0.0, "p_max": 1.0}]}
_CHOICES = {"method": METHODS, "mutation": MUTATIONS}
_WHOLE = {
    *("threads", "points", "population", "generations"),
    *("lrs_steps", "lrs_points", "coarse_steps", "fine_steps"),
}


def _convert(name: str, value: Any) -> Any:
    if name in _CHOICES:
        if isinstance(value, str) and value in _CHOICES[name]:
            return value
        expected = "one of " + ", ".join(_CHOICES[name])
    elif name == "seed":
        return whole_number(value, 0, 2**64 - 1)
    elif name in _WHOLE:
        return whole_number(value, -(2**63))
    elif name == "simd":
        if isinstance(value, str) and value.isprintable():
            return value
        expected = "one of " + ", ".join(_core.instruction_sets())
    elif name == "without":
        if isinstance(value, list | tuple) and all(
            isinstance(part, str) and part.isprintable() for part in value
        ):
            return tuple(value)
        expected = "a list of names"
    elif is_number(value):
        return float(value)
    else:
        expected = "a finite number"
    raise ValueError(f"must be {expected}, not {shown(value)}")


def convert_options(given: Mapping[str, Any]) -> tuple[dict[str, Any], list[Fault]]:
    """Return every option, with the core's default in place of None, and the faults of type."""
    options = _core.default_options()
    faults = []
    for name, value in given.items():
        if value is not None:
            try:
                options[name] = _convert(name, value)
            except ValueError as error:
                faults.append(Fault(field=name, cause=str(error)))
    options["without"] = tuple(options["without"])
    return options, faults


def resolve_options(
    case: Case | None, given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Fault]]:
    """The same, with the faults that the core would find too."""
    options, faults = convert_options(given)
    native = _SMALLEST_CASE if case is None else case._native()
    faults += [Fault(**fault) for fault in _core.validate(native, options)]
    return options, faults


def load_for(source: CaseSource, given: Mapping[str, Any], encoding: str | None = None) -> Case:
    """Load a case. If it is at fault, the same message lists the faults of the options."""
    try:
        return load(source, encoding=encoding)
    except InputError as error:
        raise InputError([*error.faults, *resolve_options(None, given)[1]]) from None
