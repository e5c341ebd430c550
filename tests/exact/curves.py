"""A thermal unit's output and curves in one period.

Zones, fuels and concave corners cut its range into pieces, on each of which both curves are
convex. Several pieces take a binary each. Straight parts are exact, and curved ones get tangents.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .programme import Epigraph, NotLinearError, Programme, Terms, outside

CURVES = ("cost", "emission")
FIRST_TANGENTS = 8  # For each curved piece. More are added where a solution needs them.
OPEN_END = 1e-6  # MW. A fuel holds only above the end of the one before it.
SLOPE_ERROR = 1e-9  # A corner that is concave by less than this share is rounding.


@dataclass(frozen=True)
class Switches:
    """One period's binaries, and the most output just after a start and just before a stop."""

    online: int
    starts: int
    stops_next: int
    start_limit: float
    stop_limit: float
    may_run_one_period: bool

    def limit(self, lp: Programme, terms: Terms, low: float, high: float, floor=-math.inf) -> None:
        """Hold `terms`, the output above `low`, to `high` and to the limits at a switch."""
        limits = (self.start_limit, self.stop_limit)
        start, stop = (high - min(high, max(floor, limit)) for limit in limits)
        cuts = [(start, stop)]
        if self.may_run_one_period and start and stop:
            cuts = [(start, max(0, stop - start)), (max(0, start - stop), stop)]
        for at_start, at_stop in cuts:
            switching = [(self.starts, at_start), (self.stops_next, at_stop)]
            lp.at_most([*terms, (self.online, low - high), *switching])


@dataclass(frozen=True)
class Piece:
    corners: np.ndarray
    rates: np.ndarray  # The straight part of the cost and the emission at each corner.
    bends: list[Callable | None]  # The curved part of each.


def convex_pieces(unit: dict) -> list[Piece]:
    pieces, start = [], unit["p_min"]
    for terms in unit.get("fuels") or [unit]:
        end = terms.get("up_to", unit["p_max"])
        bends = [_bend(unit["name"], terms, curve) for curve in CURVES]
        points = [np.reshape(terms.get(f"{curve}_points", ()), (-1, 2)) for curve in CURVES]
        for low, high in outside(start, end, unit.get("prohibited_zones", ())):
            corners = np.unique(np.clip([low, high, *points[0][:, 0], *points[1][:, 0]], low, high))
            rates = np.transpose([_straight(terms, curve, corners) for curve in CURVES])
            slopes = np.diff(rates, axis=0) / np.diff(corners)[:, None]
            concave = (np.diff(slopes, axis=0) < -SLOPE_ERROR * np.abs(slopes[1:])).any(axis=1)
            for a, b in pairwise([0, *(np.flatnonzero(concave) + 1), len(corners) - 1]):
                pieces.append(Piece(corners[a : b + 1], rates[a : b + 1], bends))
        start = end + OPEN_END
    return pieces


def _straight(terms: dict, curve: str, output: np.ndarray) -> np.ndarray:
    rate = terms.get(f"{curve}_constant", 0) + terms.get(f"{curve}_linear", 0) * output
    if len(points := terms.get(f"{curve}_points", ())):
        rate = rate + np.interp(output, *np.transpose(points))
    return rate


def _bend(name: str, terms: dict, curve: str) -> Callable | None:
    square = terms.get(f"{curve}_quadratic", 0)
    size, rate = terms.get(f"{curve}_exp_amplitude", 0), terms.get(f"{curve}_exp_rate", 0)
    if min(square, size) < 0 or (terms.get("valve_amplitude") and terms.get("valve_frequency")):
        raise NotLinearError(f"{name} has valve points or a concave formula")

    def value_and_slope(p):
        growth = size * math.exp(rate * p)
        return square * p * p + growth, 2 * square * p + rate * growth

    return value_and_slope if square or size else None


def add_curves(lp: Programme, p_min: float, pieces: list[Piece], switches: Switches) -> Terms:
    """Returns the output above `p_min`."""
    chosen = [switches.online] if len(pieces) == 1 else [lp.binary() for _ in pieces]
    if len(pieces) != 1:
        lp.equal([(switches.online, -1), *((binary, 1) for binary in chosen)])
    above = []
    for piece, binary in zip(pieces, chosen, strict=True):
        lp.charge([(binary, lp.step)], *piece.rates[0])
        slices = []
        for (low, high), rise in zip(
            pairwise(piece.corners), np.diff(piece.rates, axis=0), strict=True
        ):
            filled = [(lp.column(0, high - low), 1.0)]
            lp.charge(filled, *(lp.step * rise / (high - low)))
            if len(pieces) > 1:
                lp.at_most([*filled, (binary, low - high)])
            elif len(piece.corners) > 2:
                switches.limit(lp, filled, low, high, floor=low)
            slices += filled
        if any(piece.bends):
            _add_bends(lp, piece, binary, slices)
        above += [(binary, piece.corners[0] - p_min), *slices]
    return above


def _add_bends(lp: Programme, piece: Piece, binary: int, slices: Terms) -> None:
    low, high = piece.corners[[0, -1]]
    output = lp.column(min(low, 0), max(high, 0))
    lp.equal([(output, -1), (binary, low), *slices])
    for bend, share in zip(piece.bends, np.eye(2), strict=True):
        if bend:
            epigraph = Epigraph(lp.column(), output, binary, bend)
            lp.charge([(epigraph.height, lp.step)], *share)
            lp.epigraphs.append(epigraph)
            for point in np.unique(np.linspace(low, high, FIRST_TANGENTS)):
                lp.at_least(epigraph.tangent(point))
