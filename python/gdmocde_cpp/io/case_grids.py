"""A case as grids of cells, laid out to serve as a template."""

from __future__ import annotations

import datetime
import json
import unicodedata
from typing import Any

from .. import fields
from ..fields import Field
from .draft import SEE_SERIES
from .list_tables import PAIR_TABLES, RECORD_TABLES, ListField
from .plant_tables import SETTINGS
from .time_zones import zone_named
from .times import moments
from .totals import guarded

Content = dict[str, Any]
Grid = list[list[Any]]

_STARTERS = {
    "thermal": ("cost_constant", "cost_linear", "cost_quadratic"),
    "hydro": ("power_q", "inflow", "downstream"),
    "renewable": ("kind", "p_max"),
    "battery": ("charge_efficiency", "discharge_efficiency"),
    "lines": ("reactance", "limit"),
    "fuels": ("cost_constant", "cost_linear", "cost_quadratic"),
}
"""The optional columns of a table that has no rows yet."""

_TABLE_OF = {
    **{(f.kind, f.name): role for role, lists in PAIR_TABLES.items() for f in lists},
    **{(kind, role): role for role, kind in RECORD_TABLES.items()},
}
"""The table that holds each of a plant's lists."""

_WHERE = {
    ("case", "load"): "a column of 'series'",
    ("hydro", "prior_release"): "rows of 'releases'; period 0 is just before period 1",
    ("loss", "plants"): "the first row and column of the grid",
    ("loss", "B"): "the grid",
    ("loss", "B0"): "a row under the grid",
    ("loss", "B00"): "a row under the grid, with one number",
    ("loss", "bus"): "the row loss_bus of 'case'",
}
_ASCII = str.maketrans({"²": "^2", "·": "*", "−": "-"})


def _ascii(text: str) -> str:
    """Our own words, in a form that survives being saved in any code page."""
    return unicodedata.normalize("NFKD", text.translate(_ASCII)).encode("ascii", "ignore").decode()


def _title(name: str, unit: str, member: str = "") -> str:
    title = f"{member} {name}" if member else name
    return f"{title} ({_ascii(unit)})" if unit else title


def tables(content: Content) -> dict[str, Grid]:
    """Every table of a case, each with its header. One with nothing to hold has only that."""
    return {
        "case": _settings(content),
        "series": _series(content),
        **{part: _members(part, content.get(part, [])) for part in fields.NAMED},
        "loss": _loss(content),
        **{role: _pairs(lists, content) for role, lists in PAIR_TABLES.items()},
        **{role: _records(role, content.get(kind, [])) for role, kind in RECORD_TABLES.items()},
    }


def _settings(content: Content) -> Grid:
    grid: Grid = [["field", "value", "unit", "meaning"]]
    for name, field in SETTINGS.items():
        part, _, inner = field.name.rpartition(".")
        value = _cell("case", field, (content.get(part, {}) if part else content).get(inner))
        grid.append([name, value, _ascii(field.unit) or None, _ascii(fields.meaning_text(field))])
    return grid


def _cell(part: str, field: Field, value: Any) -> Any:
    if not isinstance(value, list):
        return value
    if field.type == "series":
        return SEE_SERIES
    return None if (part, field.name) in _TABLE_OF else json.dumps(value)


def _columns(part: str, records: list[Content]) -> list[Field]:
    """The fields that are required or have a cell to fill."""
    described = fields.PARTS[part]
    used = {
        name
        for record in records
        for name, value in record.items()
        if _cell(part, described[name], value) is not None
    }
    used = used or set(_STARTERS.get(part, ()))
    columns = [field for name, field in described.items() if field.required or name in used]
    # A header of one title could be taken for a name, or a name for it.
    return columns if len(columns) > 1 else list(described.values())


def _members(part: str, members: list[Content]) -> Grid:
    columns = _columns(part, members)
    named = (member | {"name": guarded(member["name"])} for member in members)
    rows = ([_cell(part, f, member.get(f.name)) for f in columns] for member in named)
    return [[_title(field.name, field.unit) for field in columns], *rows]


def _records(role: str, plants: list[Content]) -> Grid:
    owned = [(plant["name"], record) for plant in plants for record in plant.get(role, ())]
    columns = _columns(role, [record for _, record in owned])
    rows = (
        [name, *(_cell(role, f, record.get(f.name)) for f in columns)] for name, record in owned
    )
    return [["plant", *(_title(field.name, field.unit) for field in columns)], *rows]


def _pairs(lists: tuple[ListField, ...], content: Content) -> Grid:
    """A row for each value of the first column, which a plant's lists may share."""
    units: dict[str, set[str]] = {}
    for field in lists:
        for title, unit in field.columns.items():
            units.setdefault(title, set()).add(unit)
    header = [
        _title(title, next(iter(unit)) if len(unit) == 1 else "") for title, unit in units.items()
    ]
    grid: Grid = [["plant", *header]]
    for kind in dict.fromkeys(field.kind for field in lists):
        own = [field for field in lists if field.kind == kind]
        for plant in content.get(kind, ()):
            rows = [row for field in own for row in _pair_rows(field, plant.get(field.name))]
            if len(own) > 1:
                shared: dict[float, dict[str, float]] = {}
                for row in rows:
                    shared.setdefault(row[next(iter(units))], {}).update(row)
                rows = [shared[first] for first in sorted(shared)]
            grid += [[plant["name"], *map(row.get, units)] for row in rows]
    return grid


def _pair_rows(field: ListField, value: Any) -> list[dict[str, float]]:
    if not isinstance(value, list):
        return []
    is_plain = fields.NAMED[field.kind][field.name].type == "list"
    pairs = enumerate(value, 1 - len(value)) if is_plain else value
    return [dict(zip(field.columns, pair, strict=True)) for pair in pairs]


def _series(content: Content) -> Grid:
    columns: dict[str, list[Any]] = {"period": list(range(1, len(content["load"]) + 1))}
    if times := _times(content):
        columns["time"] = times
    records = [("case", "", content)]
    records += [(part, m["name"], m) for part in fields.NAMED for m in content.get(part, ())]
    names = {part: fields.series_fields(part) for part in ("case", *fields.NAMED)}
    for part, member, record in records:
        for name in names[part]:
            if isinstance(record.get(name), list):
                columns[_title(name, fields.PARTS[part][name].unit, member)] = record[name]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _times(content: Content) -> list[str]:
    """The start of each period, if all fall on whole minutes."""
    start, minutes = moments([content.get("start_time")])[0], 60 * content.get("step_hours", 1)
    if not start or start.second or minutes != round(minutes) or start.year <= 1900:
        return []
    zone = zone_named(content.get("time_zone")) or start.tzinfo
    if zone:
        start = start.replace(tzinfo=start.tzinfo or zone).astimezone(datetime.timezone.utc)
    times = (start + datetime.timedelta(minutes=minutes * n) for n in range(len(content["load"])))
    return [(time.astimezone(zone) if zone else time).isoformat(" ", "minutes") for time in times]


def _loss(content: Content) -> Grid:
    loss = content.get("loss", {})
    plants = loss.get("plants", [])
    grid = [["B (1/MW)", *plants]]
    grid += [[plant, *row] for plant, row in zip(plants, loss.get("B", ()), strict=False)]
    if "B0" in loss:
        grid.append(["B0", *loss["B0"]])
    if "B00" in loss:
        grid.append(["B00 (MW)", loss["B00"]])
    return grid


def guide() -> Grid:
    """A row for every field: what it means, and where it goes."""
    grid: Grid = [["table", "field", "unit", "if blank", "meaning", "where it goes"]]
    for part in ("case", *fields.NAMED, *RECORD_TABLES, "loss"):
        for field in fields.PARTS[part].values():
            if field.type != "part":
                about = (field.unit, fields.default_text(field), fields.meaning_text(field))
                row = (part, field.name, *about, _where(part, field))
                grid.append([_ascii(cell) or None for cell in row])
    return grid


def _where(part: str, field: Field) -> str:
    if field.type == "series":
        title = field.name if part == "case" else f"<name> {field.name}"
        return f"one number, or a column of 'series' titled {title}"
    table = _TABLE_OF.get((part, field.name))
    rows = f"{'one number, or ' * (field.type == 'steps')}rows of {table!r}" if table else ""
    return _WHERE.get((part, field.name), rows)
