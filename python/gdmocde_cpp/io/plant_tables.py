"""The tables with a row for each setting, and for each plant, bus or line."""

from __future__ import annotations

import dataclasses

from .. import fields
from ..errors import shown, suggestion
from .cells import cell_text
from .draft import Draft, Record, bind, has_rows
from .field_cells import NOT_KNOWN, NOTHING, field_value
from .headers import ALIASES, Vocabulary, is_notes
from .sheets import is_blank
from .table import Table
from .titles import FieldTitles
from .totals import drop_plant_totals, member_name

SETTINGS = {
    **{name: f for name, f in fields.CASE.items() if f.type not in ("part", "list")},
    **{f"{n}_label": dataclasses.replace(f, name=f"labels.{n}") for n, f in fields.LABELS.items()},
    **{
        f"loss_{name}": dataclasses.replace(f, name=f"loss.{name}")
        for name, f in fields.LOSS.items()
        if f.type == "text"
    },
}
"""The rows of the case table."""

SETTING_TITLES = Vocabulary(
    ("field", "value", "unit", "meaning"),
    {"field": ("key", "setting", "parameter"), "unit": ("units",)},
)
MEMBER_TITLES = {part: FieldTitles(part) for part in fields.NAMED}

_SETTING_WORDS = Vocabulary(
    SETTINGS,
    {f"{name}_label": (f"labels {name}", f"{name} unit") for name in fields.LABELS}
    | {"step_hours": ALIASES["step_hours"]},
)
_SIZES = ("p_max", "storage_max", "rated_power", "energy_max", "load", "load_share", "limit")
"""The fields that a row of totals would add up."""


def read_settings(draft: Draft, table: Table) -> None:
    """Read the case table: a field and its value on each row."""
    bound = bind(table, SETTING_TITLES)
    if not has_rows(table, bound, ("field", "value")):
        return
    titles, values = bound["field"][0], bound["value"][0]
    rows: dict[str, tuple[int, str]] = {}
    for index, title in enumerate(map(cell_text, titles.cells)):
        name, unit = _SETTING_WORDS.match(title)
        if name in rows:
            table.fault(table.at(titles, index), f"{name} is repeated")
        elif name:
            rows[name] = index, unit
        elif not is_notes(title) and not is_blank(values.cells[index]):
            hint = suggestion(_SETTING_WORDS.likely(title), SETTINGS)
            table.fault(table.at(titles, index), f"unknown field {shown(title)}{hint}")
    for name in sorted(rows, key=lambda name: SETTINGS[name].type != "text"):  # Labels first.
        field, (index, unit) = SETTINGS[name], rows[name]
        if (value := field_value(draft, table, values, index, "", field)) is None:
            continue
        part, _, inner = field.name.rpartition(".")
        record = draft.content.setdefault(part, {}) if part else draft.content
        record[inner] = value
        if part == "labels":
            draft.units.labels[inner] = value
        beside = cell_text(bound["unit"][0].cells[index]) if "unit" in bound else ""
        for written in (unit, beside) if field.type != "text" else ():
            if cause := draft.units.fault(written, field.unit):
                table.fault(table.at(values, index), cause, "", field.name)


def read_members(draft: Draft, table: Table, part: str) -> None:
    """Read a table with a plant, a bus or a line on each row."""
    described, bound = fields.NAMED[part], bind(table, MEMBER_TITLES[part])
    if not has_rows(table, bound, ("name",)):
        return
    for name, (column, unit) in bound.items():
        if described[name].type not in ("text", "pairs", "flag"):
            table.check_unit(column, unit, described[name].unit)
    names = bound["name"][0]
    drop_plant_totals(table, names, [bound[name][0] for name in _SIZES if name in bound])
    members = draft.content[part] = []
    noun = f"{part} plant" if part in fields.PLANTS else f"{part} row"
    for index, cell in enumerate(names.cells):
        label = member_name(cell) or f"{noun} {index + 1}"
        member: Record = {"name": label}
        draft.places.setdefault((label, ""), table.sheet.at(table.rows[index]))
        for name, (column, _) in bound.items():
            value = field_value(draft, table, column, index, label, described[name])
            if value is not None:
                member.setdefault(name, value)
        members.append(member)
        draft.members[part].setdefault(label, member)
    for member in members:
        target = member.get("downstream", "")
        if target not in draft.members[part] and str(target).casefold() in NOTHING + NOT_KNOWN:
            del member["downstream"]
