"""A MATPOWER case file as a case of one hour: the DC optimal power flow of its manual.

Columns have the names that the manual's appendix "Data File Format" gives them.
"""

from __future__ import annotations

import math
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import fields
from ..case import Case
from ..errors import InputError, refusal, shown
from ..io.paths import user_path
from ..io.text_file import read_bytes, unicode_encoding
from . import matlab
from .conversion import CASE_BASE_MVA, Conversion, about, flow_limits, some
from .curves import extended, is_convex

_COLUMNS = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3, "GS": 5},
    "gen": {"GEN_BUS": 1, "GEN_STATUS": 8, "PMAX": 9, "PMIN": 10},
    "branch": {"F_BUS": 1, "T_BUS": 2, "BR_X": 4, "RATE_A": 6, "TAP": 9, "SHIFT": 10}
    | {"BR_STATUS": 11, "ANGMIN": 12, "ANGMAX": 13},
    "gencost": {"MODEL": 1, "STARTUP": 2, "SHUTDOWN": 3, "NCOST": 4},
    "dcline": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 3, "PMIN": 10, "PMAX": 11}
    | {"LOSS0": 16, "LOSS1": 17},
}
_ISOLATED = 4
_PIECEWISE, _POLYNOMIAL = 1, 2
_NO_RATING = 1e10  # MATPOWER takes a rating from here up, like one of 0, for no limit.
_USER_TERMS = ("A", "l", "u", "N", "Cw", "H", "fparm", "userfcn", "user_constraints")
_UNUSED = ("version", "areas", "bus_name", "gentype")
_ALWAYS_LEFT_OUT = (
    "voltages, reactive power, resistance and line charging: the flow is the lossless DC one",
    "emission: the format has none, so the front is one point",
)


@dataclass
class _Row:
    """A row of one of the matrices. `index` counts from 1."""

    matrix: str
    index: int
    written: matlab.Row
    file: object

    def fault(self, cause: str) -> InputError:
        place = f"{self.file}, line {self.written.line}"
        return refusal(place, f"{self.matrix} row {self.index}: {cause}")

    def at(self, column: int, title: str, *, infinite: bool = False) -> float:
        if column > len(self.written.cells):
            raise self.fault(f"has no column {column}, {title}")
        value = matlab.number(self.written.cells[column - 1])
        if value is None or math.isnan(value) or (math.isinf(value) and not infinite):
            cell = shown(self.written.cells[column - 1])
            raise self.fault(f"{title} must be a plain finite number, not {cell}")
        return value

    def __getitem__(self, title: str) -> float:
        is_limit = title in ("RATE_A", "ANGMIN", "ANGMAX") or (
            self.matrix == "dcline" and title in ("PMIN", "PMAX")
        )
        return self.at(_COLUMNS[self.matrix][title], title, infinite=is_limit)


class _File:
    """The variables of a case file, and the remarks made while they are converted."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = path
        data = read_bytes(user_path(path))
        if data.startswith(b"MATLAB"):
            raise refusal(path, "is a MAT-file; save the case as a .m file with savecase")
        # Only comments and names have letters beyond ASCII, so no guess of a code page is needed.
        source = data.decode(unicode_encoding(data) or "latin-1", "replace")
        if not re.search(r"\bbus\s*=", source):
            raise refusal(path, "is not a MATPOWER case: it has no bus matrix")
        found = matlab.assignments(source, path)
        # Version 2 has one structure, mpc by custom. Version 1 has plain variables.
        prefix = next((name[:-3] for name in found if re.fullmatch(r"(\w+\.)?bus", name)), "")
        self.variables = {name.removeprefix(prefix): value for name, value in found.items()}
        self.unread = dict.fromkeys(self.variables)
        self.remarks: dict[str, list[object]] = defaultdict(list)

    def rows(self, matrix: str, *, required: bool = False) -> list[_Row]:
        self.unread.pop(matrix, None)
        written = self.variables[matrix].rows if matrix in self.variables else []
        if required and not written:
            raise refusal(self.path, f"has no {matrix}, which an optimal power flow needs")
        return [_Row(matrix, index, row, self.path) for index, row in enumerate(written, 1)]


class _Buses:
    """The buses by their numbers. An isolated bus takes all that touches it out of service."""

    def __init__(self, file: _File) -> None:
        self.in_service: dict[float, bool] = {}
        self.content: list[dict[str, Any]] = []
        for row in file.rows("bus", required=True):
            number = row["BUS_I"]
            if number in self.in_service or not number.is_integer():
                raise row.fault(f"bus {number:.15g} is repeated, or is no whole number")
            self.in_service[number] = row["BUS_TYPE"] != _ISOLATED
            if not self.in_service[number]:
                file.remarks["isolated buses (type 4), with their load"].append(int(number))
                continue
            load = row["PD"] + row["GS"]  # A shunt draws GS at the DC model's voltage of 1.
            self.content.append({"name": str(int(number))} | ({"load": load} if load else {}))

    def name(self, row: _Row, title: str) -> str:
        """The bus that a row refers to, or an empty string if that is isolated."""
        number = row[title]
        if number not in self.in_service:
            raise row.fault(f"{title} is {number:.15g}, but there is no such bus")
        return str(int(number)) if self.in_service[number] else ""


def import_matpower(
    path: str | os.PathLike[str], *, angle_limits: bool = False
) -> tuple[Case, list[str]]:
    """Convert a MATPOWER .m file, without running it. Returns the case, and what it leaves out.

    With `angle_limits`, the branches' limits on angle differences narrow their flow limits.
    Raises InputError.
    """
    return convert(path, angle_limits=angle_limits).checked(path)


def convert(path: str | os.PathLike[str], *, angle_limits: bool = False) -> Conversion:
    """The content of the file's case."""
    file = _File(path)
    if terms := [name for name in file.variables if name.split(".")[0] in _USER_TERMS]:
        raise refusal(
            path, f"has user constraints or costs ({some(terms)}), which a case cannot hold"
        )
    base = file.rows("baseMVA", required=True)[0]
    if (base_mva := base.at(1, "its value")) <= 0:
        raise base.fault("must be above 0")
    buses = _Buses(file)
    name = user_path(path)
    content = {
        "format": fields.FORMAT,
        "name": name.stem,
        "source": f"The DC model of {name.name}, a MATPOWER case.",
        "labels": {"cost": "$"},
        "load": [math.fsum(bus.get("load", 0) for bus in buses.content)],
        "thermal": list(_generators(file, buses)),
        "buses": buses.content,
        "lines": [*_branches(file, buses, base_mva, angle_limits), *_links(file, buses)],
    }
    unread = dict.fromkeys(name.split(".")[0] for name in file.unread if name not in _UNUSED)
    return Conversion(
        content,
        [
            *(line for what, names in file.remarks.items() for line in about(what, names)),
            *about("data that MATPOWER's own DC optimal power flow does not use", unread),
            *_ALWAYS_LEFT_OUT,
        ],
    )


def _generators(file: _File, buses: _Buses) -> Iterator[dict[str, Any]]:
    units, costs = file.rows("gen", required=True), file.rows("gencost", required=True)
    if len(costs) not in (len(units), 2 * len(units)):  # A second set prices reactive power.
        raise refusal(file.path, f"has {len(units)} rows of gen, but {len(costs)} of gencost")
    names = _texts(file, "gen_name", 0, len(units))
    if len(set(filter(None, names))) < len(units):
        names = [f"G{unit.index}" for unit in units]
    for unit, cost, name, group in zip(units, costs, names, _groups(file, units), strict=False):
        bus = buses.name(unit, "GEN_BUS")
        if unit["GEN_STATUS"] <= 0 or not bus:
            file.remarks["generators out of service"].append(name)
            continue
        p_min, p_max = unit["PMIN"], unit["PMAX"]
        if p_min > p_max:
            raise unit.fault(f"PMIN, {p_min:g}, is above PMAX, {p_max:g}")
        if cost["STARTUP"] or cost["SHUTDOWN"]:
            file.remarks["start and stop costs, as every unit in service runs"].append(name)
        curve = _cost(cost, p_min, p_max)
        if "cost_points" in curve and not is_convex(np.array(curve["cost_points"])):
            what = "the convex curve that MATPOWER would make of these cost points"
            file.remarks[what].append(name)
        limits = {"name": name, "bus": bus, "p_min": p_min, "p_max": p_max}
        yield limits | curve | ({"group": group} if group else {})


def _texts(file: _File, name: str, column: int, count: int) -> list[str]:
    """A column of a cell array that has a row for each generator, or else no texts."""
    rows = [row.written.cells for row in file.rows(name)]
    if len(rows) == 1 and len(rows[0]) == count > 1:
        rows = [[cell] for cell in rows[0]]
    if len(rows) != count or len(rows[0]) <= column:
        return []
    return [matlab.text(cells[column]) for cells in rows]


def _groups(file: _File, units: list[_Row]) -> list[str]:
    """Fuels: MATPOWER has them in genfuel, RTS-GMLC in gen_name, and pglib-opf in comments."""
    count = len(units)
    comments = [unit.written.comment for unit in units]
    if not all(re.fullmatch(r"[A-Z]{2,4}", comment) for comment in comments):
        comments = [""] * count
    return _texts(file, "genfuel", 0, count) or _texts(file, "gen_name", 2, count) or comments


def _cost(row: _Row, p_min: float, p_max: float) -> dict[str, Any]:
    model, count = row["MODEL"], row["NCOST"]
    if model not in (_PIECEWISE, _POLYNOMIAL):
        raise row.fault(f"MODEL must be 1 (piecewise linear) or 2 (polynomial), not {model:g}")
    first = _COLUMNS["gencost"]["NCOST"] + 1
    columns = count * (2 if model == _PIECEWISE else 1)
    if not count.is_integer() or not 0 <= columns <= len(row.written.cells) - first + 1:
        raise row.fault(f"NCOST is {count:g}, which does not fit the values that follow")
    values = [row.at(first + offset, "COST") for offset in range(int(columns))]
    if model == _POLYNOMIAL:
        if any(values[:-3]):
            raise row.fault("the cost is cubic or higher; a DC model takes at most a quadratic")
        terms = zip(("constant", "linear", "quadratic"), reversed(values), strict=False)
        return {"cost_linear": 0} | {f"cost_{term}": value for term, value in terms if value}
    points = np.reshape(values, (-1, 2))
    if len(points) and p_min == p_max and np.all(points == [p_min, points[0, 1]]):
        return {"cost_constant": float(points[0, 1]), "cost_linear": 0}
    if len(points) < 2 or np.any(np.diff(points[:, 0]) <= 0):
        raise row.fault("a piecewise linear cost needs two or more points, with rising outputs")
    return {"cost_points": extended(points, p_min, p_max).tolist()}


def _branches(
    file: _File, buses: _Buses, base_mva: float, angle_limits: bool
) -> Iterator[dict[str, Any]]:
    if "branch" not in file.variables:
        raise refusal(file.path, "has no branch matrix; the file may be cut short")
    for row in file.rows("branch"):
        name = f"L{row.index}"
        start, end = buses.name(row, "F_BUS"), buses.name(row, "T_BUS")
        if row["BR_STATUS"] not in (0, 1):
            raise row.fault(f"BR_STATUS must be 0 or 1, not {row['BR_STATUS']:g}")
        if not (row["BR_STATUS"] and start and end):
            file.remarks["branches out of service"].append(name)
            continue
        if start == end:
            file.remarks["branches from a bus to itself"].append(name)
            continue
        reactance = row["BR_X"] * (row["TAP"] or 1) * (CASE_BASE_MVA / base_mva)
        if reactance == 0:
            raise row.fault(
                "BR_X is 0, so the DC model has no flow for it; "
                f"give it a small reactance, or join buses {start} and {end}"
            )
        rating = row["RATE_A"]
        if rating < 0:
            raise row.fault(f"RATE_A must not be negative, but is {rating:g}")
        rating = rating if 0 < rating < _NO_RATING else math.inf
        low, high = _flows_within_angles(row, reactance)
        if not angle_limits:
            if low > -rating or high < rating:
                what = "limits on angle differences that could bind (--angle-limits keeps them)"
                file.remarks[what].append(name)
            low, high = -rating, rating
        line = {"name": name, "from_bus": start, "to_bus": end, "reactance": reactance}
        shift = {"phase_shift": row["SHIFT"]} if row["SHIFT"] else {}
        yield line | shift | flow_limits(max(low, -rating), min(high, rating))


def _flows_within_angles(row: _Row, reactance: float) -> list[float]:
    """The least and the most flow that the limits on a branch's angle difference allow."""
    low, high = -math.inf, math.inf
    has_columns = len(row.written.cells) >= _COLUMNS["branch"]["ANGMAX"]
    if has_columns and (row["ANGMIN"] or row["ANGMAX"]):
        low = row["ANGMIN"] if row["ANGMIN"] > -360 else low
        high = row["ANGMAX"] if row["ANGMAX"] < 360 else high
    return sorted(
        CASE_BASE_MVA * math.radians(angle - row["SHIFT"]) / reactance for angle in (low, high)
    )


def _links(file: _File, buses: _Buses) -> Iterator[dict[str, Any]]:
    costs = file.rows("dclinecost")
    first_cost = _COLUMNS["gencost"]["NCOST"]
    priced = {row.index for row in costs if any(map(matlab.number, row.written.cells[first_cost:]))}
    for row in file.rows("dcline"):
        name = f"DC{row.index}"
        start, end = buses.name(row, "F_BUS"), buses.name(row, "T_BUS")
        if row["BR_STATUS"] <= 0 or not (start and end):
            file.remarks["DC lines out of service"].append(name)
        elif row["LOSS0"] or row["LOSS1"] or row.index in priced:
            what = "DC lines with a loss or a cost, as MATPOWER does without toggle_dcline"
            file.remarks[what].append(name)
        else:
            ends = {"name": name, "from_bus": start, "to_bus": end}
            yield ends | flow_limits(row["PMIN"], row["PMAX"])
