"""A schedule typed as a table, with plants in columns or in rows."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import fields
from ..errors import Fault, InputError, closest, refusal, shown, warn
from .case_file import WORKBOOK_SUFFIXES
from .headers import PlantNames, Vocabulary, key, unit_splits
from .number_text import readings
from .paths import user_path
from .schedule_layout import upright
from .sheets import Sheet, csv_sheets
from .table import Column, Reading, Table, title_score
from .time_columns import TIME_WORDS
from .times import check_times, start_conflict
from .totals import names_a_summary
from .units import Units
from .workbook import workbook_sheets

Content = Mapping[str, Any]
Found = dict[tuple[str, str], Any]
"""The values of each plant or line, by its name and the quantity."""

_UNITS = {"output": "MW", "discharge": "water/h", "spill": "water/h", "online": "", "flow": "MW"}
_OWNERS = {"discharge": "hydro", "spill": "hydro", "online": "thermal"}
_FOLLOWING = ("storage", "energy", "cost", "emission", "start_cost", "reserve", "curtailed")
"""A plant's quantities that follow from the rest."""
_QUANTITIES = Vocabulary(
    ("output", "discharge", "spill", "online", *_FOLLOWING),
    {
        "output": ("p", "power", "generation", "dispatch", "schedule"),
        "discharge": ("q", "discharges"),
        "spill": ("s", "spillage"),
        "online": ("u", "on", "status", "commitment", "committed"),
        "storage": ("v", "volume"),
        "energy": ("soc", "state of charge"),
    },
)
_FLOW = Vocabulary(("flow",), {"flow": ("flows",)})
_DERIVED = re.compile(
    r"(total|sum|system|transmission|power|fuel|hourly|p)*"
    r"(load|demand|loss(es)?|generation|output|power|costs?|emissions?|price|mismatch|d|l|)"
)
_NUMBERED = re.compile(r"(p|pg|u|unit|ps|pt|ph|q|qh)(\d{1,4})")


def _names(case: Content, *parts: str) -> list[str]:
    return [member["name"] for part in parts for member in case.get(part, ())]


class _Titles:
    """What each title of a schedule means: (name, quantity, unit), all empty if nothing."""

    def __init__(self, case: Content, default: str) -> None:
        self.case, self.default = case, default
        self.plants = PlantNames(_names(case, *fields.PLANTS))
        self.lines = PlantNames(_names(case, "lines"))
        self.numbered: dict[str, str] = {}

    def __call__(self, title: str) -> tuple[str, str, str]:
        plant, unit = self.plants.match(title)
        if plant and self.default != "flow":
            return plant, self.default, unit
        if (found := self.plants.match_with(title, _QUANTITIES))[0]:
            return found
        if self.lines.names:
            if (found := self.lines.match_with(title, _FLOW))[0]:
                return found
            line, unit = self.lines.match(title)
            if line and (self.default == "flow" or not title.isdigit()):
                return line, "flow", unit
        for text, unit in unit_splits(title):
            quantity = _QUANTITIES.get(text[:1]) if text[:1] not in "Uu" else ""
            if quantity and (plant := self.plants.get(text[1:])):
                return plant, quantity, unit
            if (found := self._by_position(text, unit))[0]:
                return found
        return "", "", ""

    def _by_position(self, text: str, unit: str) -> tuple[str, str, str]:
        """Papers number their plants: P3 is the third, Ph2 and Q2 the second hydro plant."""
        if not (found := _NUMBERED.fullmatch(key(text))):
            return "", "", ""
        symbol, position = found[1], int(found[2])
        names = list(self.plants.names)
        if symbol in ("ph", "q", "qh"):
            names = _names(self.case, "hydro")
        elif symbol in ("ps", "pt") or self.case.get("hydro"):
            names = _names(self.case, "thermal")
        if not 1 <= position <= len(names):
            return "", "", ""
        self.numbered[text] = names[position - 1]
        quantity = "online" if self.default == "online" else "output"
        return names[position - 1], "discharge" if symbol[0] == "q" else quantity, unit


def read_schedule(path: str | os.PathLike[str], case: Content) -> dict[str, Any]:
    """A schedule's tables from a CSV file or workbook, with rows in the order of a case's content.

    They are `output`, `discharge` and `spill`, with `online` if some unit is committable and `flow`
    if there are lines. An empty row is one that the core derives: a hydro plant's output from its
    water, a unit's state from its output, and a line's flow from the injections.
    """
    file = user_path(path)
    if file.suffix.lower() in WORKBOOK_SUFFIXES:
        sheets = [sheet for sheet in workbook_sheets(file) if not sheet.name.startswith("#")]
        sheets = [sheet for sheet in sheets if key(sheet.name) == "schedule"] or sheets
    else:
        sheets = csv_sheets([file], None)
    reading = Reading(Units(dict(case.get("labels", {})), case.get("step_hours", 1)))
    found: Found = {}
    for sheet in sheets:
        default = _QUANTITIES.get(sheet.name) or _FLOW.get(sheet.name) if len(sheets) > 1 else ""
        _read_sheet(sheet, _Titles(case, default or "output"), reading, found)
    if not reading.tables:
        names = ", ".join(_names(case, *fields.PLANTS)[:3])
        raise refusal(path, f"has no row or column of plant names, such as {names}")
    for name, quantity in _needed(case):
        if (name, quantity) not in found:
            title = name if quantity == "output" else f"{name} {quantity}"
            cause = f"is missing; add it with the title {title!r}"
            reading.faults.append(Fault(name, quantity, 0, cause, str(path)))
    if reading.faults:
        raise InputError(reading.faults)
    return _in_order(case, found)


def _needed(case: Content) -> list[tuple[str, str]]:
    """What no other part of a schedule gives."""
    return [
        *(
            (n, "discharge" if k == "hydro" else "output")
            for k in fields.PLANTS
            for n in _names(case, k)
        ),
        *((line["name"], "flow") for line in case.get("lines", ()) if "reactance" not in line),
    ]


def _in_order(case: Content, found: Found) -> dict[str, Any]:
    def rows(quantity: str, *parts: str, periods: int = 0) -> list[Any]:
        return [found.get((name, quantity), np.zeros(periods)) for name in _names(case, *parts)]

    tables = {
        "output": rows("output", *fields.PLANTS),
        "discharge": rows("discharge", "hydro"),
        "spill": rows("spill", "hydro", periods=len(case["load"])),
    }
    units = case.get("thermal", ())
    if any(unit.get("committable") for unit in units):
        typed = zip(units, rows("online", "thermal"), strict=True)
        tables["online"] = [row if unit.get("committable") else row[:0] for unit, row in typed]
    if case.get("lines"):
        tables["flow"] = rows("flow", "lines")
    return tables


def _read_sheet(sheet: Sheet, titles: _Titles, reading: Reading, found: Found) -> None:
    case, periods = titles.case, len(titles.case["load"])
    score = title_score(lambda title: TIME_WORDS.match(title)[0] or titles(title)[0])
    turned = upright(sheet, score, title_score(lambda title: titles(title)[0]))
    if turned is None:
        return
    excess = f"has more periods than the case, which has {periods}"
    table = Table(turned, reading, score, repr(next(iter(titles.plants.names))), periods, excess)
    titles.numbered.clear()
    meanings = {column: titles(column.title) for column in table.columns}
    _settle_decimal_mark(table, case)
    among = [column for column in meanings if not meanings[column][0]]
    timing = check_times(table, among, {"step_hours": 1, **case}, periods)
    if cause := start_conflict(timing, case):
        warn(f"{timing.place}: {cause}")
    if len(table.rows) != periods:
        table.fault(sheet.place, f"has {len(table.rows)} periods, but the case has {periods}")
    owners = {q: {m["name"]: m for m in case.get(kind, ())} for q, kind in _OWNERS.items()}
    for column, (name, quantity, unit) in meanings.items():
        if column in timing.columns or quantity in _FOLLOWING:
            continue
        if not name:
            _other_column(table, column, case)
        elif quantity in owners and name not in owners[quantity]:
            cause = f"only a {_OWNERS[quantity]} plant has one"
            table.fault(table.at(column), cause, name, quantity)
        elif (name, quantity) in found:
            table.fault(table.at(column), "is given twice", name, quantity)
        elif not (column.is_empty and _may_be_derived(quantity, name in owners["discharge"])):
            found[name, quantity] = _values(table, column, name, quantity, unit)
            if quantity == "online" and len(table.rows) == periods:
                _check_states(table, column, owners[quantity][name], found[name, quantity])
    if titles.numbered:
        pairs = [f"{title} as {plant}" for title, plant in titles.numbered.items()]
        listed = ", ".join(pairs if len(pairs) < 13 else [*pairs[:3], "...", pairs[-1]])
        warn(f"{sheet.place} numbers its plants, which were read in the case's order: {listed}")


def _may_be_derived(quantity: str, is_hydro: bool) -> bool:
    return quantity in ("online", "flow") or (quantity == "output" and is_hydro)


def _values(table: Table, column: Column, name: str, quantity: str, unit: str) -> Any:
    table.check_unit(column, unit, _UNITS[quantity])
    values = table.numbers(column, _UNITS[quantity], name, quantity)
    for index in np.flatnonzero(np.abs(values) > 1e15)[:5].tolist():
        cause = f"{shown(column.cells[index])} is too large"
        table.fault(table.at(column, index), cause, name, quantity, index + 1)
    return values


def _check_states(table: Table, column: Column, unit: Content, states: Any) -> None:
    wrong = np.isfinite(states) & ~np.isin(states, (0, 1))
    cause = "must be 0 or 1"
    if not wrong.any() and not unit.get("committable"):
        wrong = np.isfinite(states) & (states != unit.get("online", 1))
        cause = "differs from the case's, which a schedule can change only if it is committable"
    for index in np.flatnonzero(wrong)[:5].tolist():
        table.fault(table.at(column, index), cause, unit["name"], "online", index + 1)


def _settle_decimal_mark(table: Table, case: Content) -> None:
    """Papers print three decimals throughout. 134.706 cannot be 134,706 MW if the load is 750."""
    if table.marks:
        return
    impossible = 20 * float(np.max(case["load"]))
    for column in table.columns:
        for cell in column.cells:
            values = readings(cell)[0] if isinstance(cell, str) else {}
            fitting = {mark for mark, value in values.items() if abs(value) < impossible}
            if len(fitting) == 1 < len(values):
                table.marks = fitting
                return


def _other_column(table: Table, column: Column, case: Content) -> None:
    """Load, loss and totals follow from the case. A load that differs is worth a warning."""
    name, load = key(next(unit_splits(column.title))[0]), np.asarray(case["load"])
    if not name or not (_DERIVED.fullmatch(name) or names_a_summary(name)):
        many = len(table.reading.faults) > 100
        likely = "" if many else closest(column.title, _names(case, *fields.PLANTS, "lines"))
        table.reject(column, likely, "the case has no plant or line of that name")
    elif name.endswith(("load", "demand")) and len(column.cells) == len(load):
        typed = np.array([table.parse(column, cell, "MW")[0] for cell in column.cells])
        for index in np.flatnonzero(np.abs(typed - load) > 1e-3 * load)[:1].tolist():
            warn(
                f"{table.at(column, index)}: the load is {typed[index]:g} MW here, but "
                f"{load[index]:g} MW in the case, which is the one that is checked"
            )
