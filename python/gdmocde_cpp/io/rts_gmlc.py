"""Days of the RTS-GMLC test system (github.com/GridMod/RTS-GMLC) as a case."""

from __future__ import annotations

import collections
import datetime
import itertools
import os
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from .. import fields, limits
from ..case import Case
from ..errors import Fault, InputError, refusal, shown
from .cells import cell_text
from .headers import PlantNames
from .paths import user_path
from .sheets import csv_sheets
from .table import Column, Reading, Table, title_score
from .times import moments

_THERMAL_TYPES = ("CT", "CC", "STEAM", "NUCLEAR")
# Folder, file, kind, and whether the output is fixed.
_PROFILES = (
    ("Hydro", "DAY_AHEAD_hydro.csv", "other", True),
    ("PV", "DAY_AHEAD_pv.csv", "solar", False),
    ("RTPV", "DAY_AHEAD_rtpv.csv", "solar", True),
    ("WIND", "DAY_AHEAD_wind.csv", "wind", False),
)
_STAMP = ("Year", "Month", "Day", "Period")
_TYPE_NAMES = {
    "CSP": "concentrating solar power",
    "STORAGE": "storage",
    "SYNC_COND": "synchronous condensers",
}
_NOT_MODELLED = (
    "the network: the three regions' loads are summed, with no line limits or loss",
    "start-up costs and minimum up and down times: the commitment is taken as given",
    "reserve products, and emissions other than CO2",
    "the output before the first hour, which therefore has no ramp limit",
)


class _File:
    """One of the data set's CSV files, by column title."""

    def __init__(self, path: Path, titles: tuple[str, ...], reading: Reading) -> None:
        (sheet,) = csv_sheets([path], None)
        score = title_score(lambda title: title.casefold() in map(str.casefold, titles))
        excess = f"has more than the limit of {limits.LIST_ROWS:,} rows"
        self.table = Table(sheet, reading, score, repr(titles[0]), limits.LIST_ROWS, excess)
        self.columns = {column.title: column for column in self.table.columns}
        self.titles = PlantNames(self.columns)
        if len(self.columns) < len(self.table.columns):
            raise refusal(path, "has two columns with the same title")

    def column(self, title: str) -> Column:
        if not (found := self.titles.get(title)):
            raise refusal(self.table.sheet.place, f"has no column {title!r}")
        return self.columns[found]

    def values(self, title: str, rows: list[int], name: str) -> list[float]:
        return list(self.table.numbers(self.column(title), "MW", title, name, rows).tolist())

    def rows_at(self, stamps: list[Any], hours: list[datetime.datetime]) -> list[int]:
        """The index of the one row that each hour has."""
        rows: dict[Any, int] = {}
        wanted = set(hours)
        for index, stamp in enumerate(stamps):
            if rows.setdefault(stamp, index) != index and stamp in wanted:
                place = self.table.sheet.at(self.table.rows[index])
                raise refusal(place, f"{stamp:%Y-%m-%d %H:%M} is repeated")
        rows.pop(None, None)
        for hour in hours:
            if hour not in rows:
                span = f"{min(rows):%Y-%m-%d} to {max(rows):%Y-%m-%d}" if rows else "no dates"
                cause = f"has no row for {hour:%Y-%m-%d %H:%M}; it covers {span}"
                raise refusal(self.table.sheet.place, cause)
        if any(min(hours) < stamp < max(hours) and stamp not in wanted for stamp in rows):
            raise refusal(self.table.sheet.place, "must have one row an hour")
        return [rows[hour] for hour in hours]


def import_rts_gmlc(
    data_dir: str | os.PathLike[str],
    date: str | datetime.date,
    days: int,
    commitment: str | os.PathLike[str],
) -> tuple[Case, list[str]]:
    """Convert `days` days from `date` on. Returns the case, and what it leaves out.

    `data_dir` is the data set's RTS_Data folder. `commitment` is a CSV file with a "time" column
    and a column of 0 or 1 for each thermal unit, such as the data set's PLEXOS solution.
    Raises InputError.
    """
    hours = _hours(date, days)
    folder = user_path(data_dir)
    if (folder / "RTS_Data").is_dir():
        folder /= "RTS_Data"
    if not os.path.isfile(folder / "SourceData" / "gen.csv"):
        raise refusal(data_dir, "has no SourceData/gen.csv; give the data set's RTS_Data folder")
    reading = Reading()
    states = _File(user_path(commitment), ("time",), reading)
    state_rows = states.rows_at(moments(list(states.column("time").cells)), hours)

    units = _File(folder / "SourceData" / "gen.csv", ("GEN UID", "Unit Type"), reading)
    names, types = (list(map(cell_text, units.column(t).cells)) for t in ("GEN UID", "Unit Type"))
    thermal = [
        _thermal(units, row, name) | {"online": states.values(name, state_rows, "online")}
        for row, name in enumerate(names)
        if types[row] in _THERMAL_TYPES
    ]
    series = folder / "timeseries_data_files"
    regions = _profiles(series / "Load" / "DAY_AHEAD_regional_Load.csv", hours, reading)
    renewable = [
        {"name": name, "kind": kind, "p_max": power} | ({"p_min": power} if fixed else {})
        for subfolder, file, kind, fixed in _PROFILES
        for name, power in _profiles(series / subfolder / file, hours, reading).items()
    ]
    if reading.faults:
        raise InputError(reading.faults)
    content = {
        "format": fields.FORMAT,
        "name": f"rts-{hours[0]:%Y-%m-%d}" + (f"-{days}-days" if days > 1 else ""),
        "source": _credit(folder, user_path(commitment)),
        "labels": {"cost": "$", "emission": "lb CO2"},
        "step_hours": 1,
        "load": [round(sum(loads), 4) for loads in zip(*regions.values(), strict=True)],
        "thermal": thermal,
        "renewable": renewable,
    }

    def locate(fault: Fault) -> str:
        if fault.field == "online" and fault.period:
            return states.table.at(states.column(fault.plant), state_rows[fault.period - 1])
        return str(data_dir)

    case = Case._read(content, locate=locate)
    kept, skipped = set(case.plant_names), collections.defaultdict(list)
    for name, unit_type in zip(names, types, strict=True):
        if name not in kept:
            skipped[_TYPE_NAMES.get(unit_type, f"units of type {unit_type}")].append(name)
    return case, [*(f"{what}: {', '.join(who)}" for what, who in skipped.items()), *_NOT_MODELLED]


def _credit(folder: Path, commitment: Path) -> str:
    """The data set's terms ask for this credit, and for its notice to go with every copy."""
    notice = folder.resolve().parent / "NOTICE.md"
    terms = "/".join(notice.parts[1:][-3:]) if notice.is_file() else "its data use notice"
    states = "its PLEXOS solution" if commitment.name.startswith("PLEXOS") else commitment.name
    return (
        f"RTS-GMLC (DOE/NREL/ALLIANCE; see {terms}), commitment from {states}. "
        "CSP, storage and condensers left out."
    )


def _hours(date: object, days: object) -> list[datetime.datetime]:
    most = limits.PERIODS // 24
    if not isinstance(days, Integral) or isinstance(days, bool) or not 1 <= int(days) <= most:
        raise InputError(f"days must be a whole number from 1 to {most}, not {shown(days)}")
    try:
        day = date if isinstance(date, datetime.date) else datetime.date.fromisoformat(str(date))
        start = datetime.datetime(day.year, day.month, day.day)
        return [start + datetime.timedelta(hours=hour) for hour in range(24 * int(days))]
    except (ValueError, OverflowError):
        raise InputError(f"date must be a day written as YYYY-MM-DD, not {shown(date)}") from None


def _profiles(
    path: Path, hours: list[datetime.datetime], reading: Reading
) -> dict[str, list[float]]:
    file = _File(path, _STAMP, reading)
    stamps: list[datetime.datetime | None] = []
    for cells in zip(*(file.column(title).cells for title in _STAMP), strict=True):
        try:
            year, month, day, period = map(int, cells)
            stamps.append(datetime.datetime(year, month, day, period - 1))
        except (TypeError, ValueError, OverflowError):
            stamps.append(None)
    rows = file.rows_at(stamps, hours)
    return {title: file.values(title, rows, "") for title in file.columns if title not in _STAMP}


def _thermal(units: _File, row: int, name: str) -> dict[str, Any]:
    """A unit whose heat rates, in BTU/kWh, become curves of cost and CO2."""

    def number(title: str) -> float:
        return units.table.number(units.column(title), row, "", name, title)

    p_min, p_max = number("PMin MW"), number("PMax MW")
    shares = [
        f"Output_pct_{point}" for point in range(10) if f"Output_pct_{point}" in units.columns
    ]
    shares = [
        title for title in shares if cell_text(units.column(title).cells[row]) not in ("NA", "")
    ]
    outputs = [number(title) * p_max for title in shares or ["Output_pct_0"]]
    if abs(outputs[0] - p_min) < 1e-6 * p_max:  # The shares are printed to nine decimals.
        outputs[0] = p_min
    heat = [outputs[0] * number("HR_avg_0") / 1000]  # MMBTU/h
    for point, (low, high) in enumerate(itertools.pairwise(outputs), 1):
        heat.append(heat[-1] + (high - low) * number(f"HR_incr_{point}") / 1000)
    price, upkeep = number("Fuel Price $/MMBTU"), number("VOM")
    co2, ramp = number("Emissions CO2 Lbs/MMBTU"), round(60 * number("Ramp Rate MW/Min"), 5)
    with np.errstate(all="ignore"):
        cost = np.multiply(heat, price) + np.multiply(outputs, upkeep)
        curves = np.round([outputs, cost, np.multiply(heat, co2)], 5)
    return {
        "name": name,
        "p_min": p_min,
        "p_max": p_max,
        "cost_points": curves[[0, 1]].T,
        "emission_points": curves[[0, 2]].T,
        "ramp_up": ramp,
        "ramp_down": ramp,
    }
