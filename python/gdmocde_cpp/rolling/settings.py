"""How a case is cut into windows, and the options that each is solved with."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..arguments import check_limit, whole_numbers
from ..case import Case
from ..errors import InputError
from ..schedule import row_names
from ..search.options import resolve_options

SIZES = ("window", "overlap", "lookahead")
_MOST = 2**63 - 1


@dataclass(frozen=True)
class Settings:
    """The checked arguments of `roll`, with their defaults. `options` are those of `solve`."""

    options: Mapping[str, Any]
    price: float
    window: int
    overlap: int
    lookahead: int

    @property
    def stride(self) -> int:
        """The periods that are kept of each window but the last."""
        return self.window - self.overlap


def settle(case: Case, given: Mapping[str, Any], price: float) -> Settings:
    """Check options of `solve` and SIZES, any of which may be None. Raises InputError."""
    search = {name: value for name, value in given.items() if name not in SIZES}
    solves_for_one = search.get("points") is None
    if solves_for_one and price in (0, math.inf):
        search["points"] = 2
    options, faults = resolve_options(None, search)
    try:
        check_limit("carbon_price", price, least=0)
    except InputError as error:
        faults += error.faults
    try:
        sizes = _sizes(case, *map(given.get, SIZES))
    except InputError as error:
        raise InputError([*error.faults, *faults]) from None
    if faults:
        raise InputError(faults)
    if options["method"] == "default" and solves_for_one and price < math.inf:
        options["carbon_price"] = float(price)
    return Settings(options, float(price), *sizes)


def _sizes(case: Case, window: object, overlap: object, lookahead: object) -> tuple[int, int, int]:
    day = max(1, round(24 / case.step_hours))
    if lookahead is None:
        remembers = row_names(case)["online"] or case._names("hydro") or case._names("battery")
        lookahead = day if remembers else 0
    length, ahead = whole_numbers(
        {
            "window": (day if window is None else window, 1, _MOST),
            "lookahead": (lookahead, 0, _MOST),
        }
    )
    shared = length // 4 if overlap is None else overlap
    return length, whole_numbers({"overlap": (shared, 0, length - 1)})[0], ahead
