"""The content of a case, from the data set's files."""

from __future__ import annotations

import collections
import datetime
import os
from numbers import Integral
from pathlib import Path
from typing import Any

from ... import fields, limits
from ...case import Case
from ...errors import Fault, InputError, refusal, shown
from ...io.paths import user_path
from ...io.table import Reading
from ...io.times import moments
from ..conversion import about
from . import equipment
from .files import File, Hours, Record, profiles

_THERMAL_TYPES = ("CT", "CC", "STEAM", "NUCLEAR")
# Folder, file, kind, and whether the output is fixed.
_PROFILES = (
    ("Hydro", "DAY_AHEAD_hydro.csv", "other", True),
    ("PV", "DAY_AHEAD_pv.csv", "solar", False),
    ("RTPV", "DAY_AHEAD_rtpv.csv", "solar", True),
    ("WIND", "DAY_AHEAD_wind.csv", "wind", False),
)
_TYPE_NAMES = {
    "CSP": "concentrating solar power",
    "STORAGE": "storage",
    "SYNC_COND": "synchronous condensers",
}


class _Commitment:
    """A table of which units are online. Its times are the data set's own clock, as written."""

    def __init__(self, path: Path, hours: Hours, reading: Reading) -> None:
        self.path = path
        self.file = File(path, ("time",), reading)
        stamps = moments(list(self.file.column("time").cells))
        self.has_offsets = any(stamp and stamp.tzinfo for stamp in stamps)
        self.rows = self.file.rows_at([s and s.replace(tzinfo=None) for s in stamps], hours)

    def online(self, name: str) -> dict[str, Any]:
        return {"online": self.file.values(name, self.rows, "online")}

    def place(self, fault: Fault) -> str:
        return self.file.table.at(self.file.column(fault.plant), self.rows[fault.period - 1])


def import_rts_gmlc(
    data_dir: str | os.PathLike[str],
    date: str | datetime.date,
    days: int = 1,
    commitment: str | os.PathLike[str] | None = None,
    *,
    network: bool = False,
    storage: bool = False,
) -> tuple[Case, list[str]]:
    """Convert `days` days from `date` on. Returns the case, and what it leaves out.

    `data_dir` is the data set's RTS_Data folder. `commitment` is a CSV file with a "time" column
    and a column of 0 or 1 for each thermal unit, such as the data set's PLEXOS solution; without
    it the units are committable. `network` adds the buses and lines, and `storage` the battery.
    Raises InputError.
    """
    hours, folder, reading = _hours(date, days), _data_folder(data_dir), Reading()
    tables, series = folder / "SourceData", folder / "timeseries_data_files"
    given = None if commitment is None else _Commitment(user_path(commitment), hours, reading)
    units = File(tables / "gen.csv", ("GEN UID", "Unit Type"), reading).records("GEN UID")

    def identity(unit: Record) -> dict[str, Any]:
        group = unit.text("Fuel" if unit.has("Fuel") else "Unit Type")
        return {"name": unit.name, "group": group} | (
            {"bus": unit.text("Bus ID")} if network else {}
        )

    regions = profiles(series / "Load" / "DAY_AHEAD_regional_Load.csv", hours, reading)
    farms, left_out = _farms(units, series, hours, reading)
    content: dict[str, Any] = {
        "format": fields.FORMAT,
        "name": f"rts-{hours[0]:%Y-%m-%d}" + (f"-{days}-days" if days > 1 else ""),
        "source": _credit(folder, given, storage),
        "labels": {"cost": "$", "emission": "lb CO2"},
        "step_hours": 1,
        "start_time": hours[0].isoformat(),
        "thermal": [
            identity(unit)
            | equipment.thermal(unit)
            | (given.online(unit.name) if given else equipment.commitment(unit))
            for unit in units
            if unit.text("Unit Type") in _THERMAL_TYPES
        ],
        "renewable": [identity(unit) | farm for unit, farm in farms],
    }
    if storage:
        reservoirs = File(tables / "storage.csv", ("GEN UID", "Storage"), reading)
        stores = [unit for unit in units if unit.text("Unit Type") == "STORAGE"]
        content["battery"] = [identity(u) | equipment.battery(u, reservoirs) for u in stores]
    loads = list(regions.values())
    if network:
        content["buses"] = equipment.buses(tables / "bus.csv", regions, reading)
        content["lines"] = equipment.lines(tables, reading)
        loads = [bus["load"] for bus in content["buses"] if "load" in bus]
    content["load"] = [round(sum(parts), 4) for parts in zip(*loads, strict=True)]
    if reading.faults:
        raise InputError(reading.faults)

    def locate(fault: Fault) -> str:
        is_typed = fault.field == "online" and fault.period
        return given.place(fault) if given and is_typed else str(data_dir)

    case = Case._read(content, locate=locate)
    return case, [*_skipped(units, case), *left_out, *_not_modelled(given, network)]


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


def _data_folder(given: str | os.PathLike[str]) -> Path:
    folder = user_path(given)
    if os.path.isdir(folder / "RTS_Data"):
        folder /= "RTS_Data"
    if not os.path.isfile(folder / "SourceData" / "gen.csv"):
        raise refusal(given, "has no SourceData/gen.csv; give the data set's RTS_Data folder")
    return folder


def _farms(
    units: list[Record], series: Path, hours: Hours, reading: Reading
) -> tuple[list[tuple[Record, dict[str, Any]]], list[str]]:
    """Each unit with a profile, and what is left out. gen.csv says what exists, and how large."""
    by_name = {unit.name: unit for unit in units}
    farms, strays, capped = [], [], []
    for subfolder, file, kind, is_fixed in _PROFILES:
        for name, power in profiles(series / subfolder / file, hours, reading).items():
            if name not in by_name:
                strays.append(name)
                continue
            if max(power) > (capacity := by_name[name].number("PMax MW")):
                capped.append(name)
                power = [min(value, capacity) for value in power]
            farm = {"kind": kind, "p_max": power} | ({"p_min": power} if is_fixed else {})
            farms.append((by_name[name], farm))
    return farms, [
        *about("profiles of plants that gen.csv does not list", strays),
        *about("the output above PMax MW in the profiles of", capped),
    ]


def _credit(folder: Path, given: _Commitment | None, storage: bool) -> str:
    """The data set's terms ask for this credit, and for its notice to go with every copy."""
    notice = folder.resolve().parent / "NOTICE.md"
    terms = "/".join(notice.parts[1:][-3:]) if notice.is_file() else "its data use notice"
    states = ""
    if given:
        is_plexos = given.path.name.startswith("PLEXOS")
        states = f", commitment from {'its PLEXOS solution' if is_plexos else given.path.name}"
    absent = "CSP and condensers" if storage else "CSP, storage and condensers"
    return f"RTS-GMLC (DOE/NREL/ALLIANCE; see {terms}){states}. {absent} left out."


def _skipped(units: list[Record], case: Case) -> list[str]:
    kept, skipped = set(case.plant_names), collections.defaultdict(list)
    for unit in units:
        if unit.name not in kept:
            kind = unit.text("Unit Type")
            what = _TYPE_NAMES.get(kind, f"units of type {kind} that have no profile")
            skipped[what].append(unit.name)
    return [f"{what}: {', '.join(names)}" for what, names in skipped.items()]


def _not_modelled(given: _Commitment | None, network: bool) -> list[str]:
    lines = [
        "line loss, transformer taps and emergency ratings"
        if network
        else "the network: the three regions' loads are summed, with no line limits or loss",
        "start-up costs and minimum up and down times: the commitment is taken as given"
        if given
        else "the state before the first hour, which therefore has no starts or stops",
        "reserve products, and emissions other than CO2",
        "the output before the first hour, which therefore has no ramp limit",
    ]
    if given and given.has_offsets:
        lines.append("the commitment's UTC offsets: its clock times are taken as the data set's")
    return lines
