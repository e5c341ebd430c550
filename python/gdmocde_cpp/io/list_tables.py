"""The tables in which each row adds an entry to a list of its plant: a point, a zone, a fuel."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from .. import fields
from ..errors import shown, suggestion
from .cells import cell_text
from .draft import Bound, Draft, Record, bind, has_rows
from .field_cells import field_value
from .headers import PlantNames, Vocabulary
from .sheets import is_blank
from .table import Table
from .titles import FieldTitles

_MOST_SUGGESTIONS = 100


@dataclass(frozen=True)
class ListField:
    """A field that is a list of pairs, with the title and the unit of each of its two columns."""

    kind: str
    name: str
    columns: dict[str, str]


PAIR_TABLES = {
    "curves": (
        ListField("thermal", "cost_points", {"output": "MW", "cost": "cost/h"}),
        ListField("thermal", "emission_points", {"output": "MW", "emission": "emission/h"}),
    ),
    "starts": (
        ListField("thermal", "start_cost", {"hours_offline": "h", "cost": "cost"}),
        ListField("thermal", "start_emission", {"hours_offline": "h", "emission": "emission"}),
    ),
    "zones": (
        ListField("thermal", "prohibited_zones", {"low": "MW", "high": "MW"}),
        ListField("hydro", "prohibited_discharge", {"low": "water/h", "high": "water/h"}),
    ),
    "releases": (ListField("hydro", "prior_release", {"period": "", "release": "water/h"}),),
}
"""A list that has no table here is written in its plant's cell. A plain list is paired with the
periods that lead up to period 1."""

RECORD_TABLES = {
    name: kind
    for kind, described in fields.NAMED.items()
    for name, field in described.items()
    if field.type == "part"
}
"""The lists of records within a plant, such as its fuels, and the kind of plant that has each."""

_ALIASES = {
    "plant": ("name", "unit", "generator"),
    "output": ("mw", "p"),
    "low": ("from",),
    "high": ("to",),
    "hours_offline": ("hours", "offline", "lag"),
    "cost": ("start cost",),
    "emission": ("start emission",),
}
LIST_TITLES: dict[str, Vocabulary] = {
    **{
        role: Vocabulary(dict.fromkeys(["plant", *(t for f in lists for t in f.columns)]), _ALIASES)
        for role, lists in PAIR_TABLES.items()
    },
    **{role: FieldTitles(role, owner="plant") for role in RECORD_TABLES},
}


def read_list_table(draft: Draft, table: Table, role: str) -> None:
    """Give each row's entries to its plant."""
    bound = bind(table, LIST_TITLES[role])
    if role in RECORD_TABLES:
        _read_records(draft, table, bound, role)
    else:
        _read_pairs(draft, table, bound, PAIR_TABLES[role])


def _owners(
    draft: Draft, table: Table, bound: Bound, kinds: list[str]
) -> Iterator[tuple[int, str, str]]:
    """Each row's index, and the kind and name of its plant."""
    kind_of = {name: kind for kind in kinds for name in draft.members[kind]}
    names, owners = PlantNames(kind_of), bound["plant"][0]
    for index, text in enumerate(map(cell_text, owners.cells)):
        if plant := names.get(text):
            yield index, kind_of[plant], plant
        else:
            hint = suggestion(text, kind_of) if len(draft.faults) < _MOST_SUGGESTIONS else ""
            cause = f"no {' or '.join(kinds)} plant is named {shown(text)}{hint}"
            table.fault(table.at(owners, index), cause)


def _list_finder(draft: Draft, table: Table) -> Callable[[int, str, str, str], list[Any]]:
    """A function that gives a plant's list, which starts empty at its first row."""
    started = set()

    def entries(index: int, kind: str, plant: str, name: str) -> list[Any]:
        record = draft.members[kind][plant]
        if (plant, name) not in started:
            started.add((plant, name))
            place = draft.places[plant, name] = table.sheet.at(table.rows[index])
            if name in record:
                table.fault(place, f"is also in the {kind} table", plant, name)
            record[name] = []
        found: list[Any] = record[name]
        return found

    return entries


def _read_records(draft: Draft, table: Table, bound: Bound, role: str) -> None:
    described, entries = fields.PARTS[role], _list_finder(draft, table)
    if not has_rows(table, bound, ("plant", *(n for n, f in described.items() if f.required))):
        return
    columns = {name: entry for name, entry in bound.items() if name in described}
    for name, (column, unit) in columns.items():
        table.check_unit(column, unit, described[name].unit)
    for index, kind, plant in _owners(draft, table, bound, [RECORD_TABLES[role]]):
        records = entries(index, kind, plant, role)
        record: Record = {}
        for name, (column, _) in columns.items():
            field = dataclasses.replace(described[name], name=f"{role}[{len(records) + 1}].{name}")
            if (value := field_value(draft, table, column, index, plant, field)) is not None:
                record[name] = value
        records.append(record)


def _read_pairs(draft: Draft, table: Table, bound: Bound, lists: tuple[ListField, ...]) -> None:
    needed = [title for title in lists[0].columns if all(title in f.columns for f in lists)]
    if not has_rows(table, bound, ("plant", *needed)):
        return
    optional = [title for f in lists for title in f.columns if title not in needed]
    entries = _list_finder(draft, table)
    checked: set[tuple[str, str]] = set()
    filled = set()
    kinds = list(dict.fromkeys(f.kind for f in lists))
    for index, kind, plant in _owners(draft, table, bound, kinds):
        given = [t for t in optional if t in bound and not is_blank(bound[t][0].cells[index])]
        fitting = [f for f in lists if f.kind == kind and set(f.columns) <= {*needed, *given}]
        if not fitting:
            cause = f"this row has no {' and no '.join(optional)}"
            table.fault(table.at(bound["plant"][0], index), cause, plant)
        for field in fitting:
            for title, unit in field.columns.items() - checked:
                table.check_unit(*bound[title], unit)
                checked.add((title, unit))
            cells = ((bound[title][0], unit) for title, unit in field.columns.items())
            pair = [table.number(column, index, unit, plant, field.name) for column, unit in cells]
            entries(index, kind, plant, field.name).append(pair)
            filled.add((kind, plant, field.name))
    for kind, plant, name in sorted(filled):
        if fields.NAMED[kind][name].type == "list":
            record = draft.members[kind][plant]
            record[name] = _by_period(table, draft.places[plant, name], plant, name, record[name])


def _by_period(table: Table, place: str, plant: str, name: str, rows: list[Any]) -> list[float]:
    rows = sorted(rows)
    periods = [period for period, _ in rows]
    if periods != list(range(1 - len(rows), 1)) and not any(map(math.isnan, periods)):
        cause = f"its {len(rows)} rows must be the periods {1 - len(rows)} to 0, each once"
        table.fault(place, cause, plant, name)
    return [value for _, value in rows]
