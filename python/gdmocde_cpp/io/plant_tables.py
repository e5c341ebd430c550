"""The tables with a row for each setting, plant, curve point, zone or prior release."""

from __future__ import annotations

import dataclasses
import math
import re
from typing import Any

from .. import fields
from ..errors import shown, suggestion, warn
from ..fields import Field
from .cells import ERROR_VALUES, cell_text
from .draft import NOT_KNOWN, NOTHING, SEE_SERIES, Draft, bind, has_rows
from .headers import PlantNames, Vocabulary, is_notes, key
from .sheets import is_blank
from .table import Column, Table

SETTINGS = {name: f for name, f in fields.CASE.items() if f.type not in ("part", "list")} | {
    f"{name}_label": dataclasses.replace(f, name=f"labels.{name}")
    for name, f in fields.LABELS.items()
}
"""The rows of the case table."""

_PLANT = {"plant": ("name", "unit", "generator")}
WORDS = {
    "case": Vocabulary(
        ("field", "value", "unit", "meaning"),
        {"field": ("key", "setting", "parameter"), "unit": ("units",)},
    ),
    **{kind: Vocabulary(table) for kind, table in fields.PLANTS.items()},
    "curves": Vocabulary(("plant", "output", "cost", "emission"), _PLANT | {"output": ("mw", "p")}),
    "zones": Vocabulary(("plant", "low", "high"), _PLANT | {"low": ("from",), "high": ("to",)}),
    "releases": Vocabulary(("plant", "period", "release"), _PLANT),
}
"""The column titles of each table."""

ZONE_FIELDS = {"thermal": "prohibited_zones", "hydro": "prohibited_discharge"}
_SETTING_WORDS = Vocabulary(
    SETTINGS, {f"{name}_label": (f"labels {name}", f"{name} unit") for name in fields.LABELS}
)


def read_settings(draft: Draft, table: Table) -> None:
    """Read the case table: a field and its value on each row."""
    bound = bind(table, WORDS["case"])
    if not has_rows(table, bound, ("field", "value")):
        return
    titles, values = bound["field"][0], bound["value"][0]
    written = []
    for index, title in enumerate(map(cell_text, titles.cells)):
        name, unit = _SETTING_WORDS.match(title)
        if not name:
            if not is_notes(title) and not is_blank(values.cells[index]):
                hint = suggestion(_SETTING_WORDS.likely(title), SETTINGS)
                table.fault(table.at(titles, index), f"unknown field {shown(title)}{hint}")
            continue
        field = SETTINGS[name]
        if ("", field.name) in draft.places:
            table.fault(table.at(titles, index), f"{name} is repeated")
            continue
        value = _value(draft, table, values, index, "", field)
        if value is not None and field.name.startswith("labels."):
            draft.units.labels[name.removesuffix("_label")] = value
        elif value is not None:
            draft.content[name] = value
        if field.type != "text" and value is not None:
            beside = cell_text(bound["unit"][0].cells[index]) if "unit" in bound else ""
            written += [(index, field, unit), (index, field, beside)]
    for index, field, unit in written:
        if cause := draft.units.fault(unit, field.unit):
            table.fault(table.at(values, index), cause, "", field.name)


def read_plants(draft: Draft, table: Table, kind: str) -> None:
    """Read a table with a plant on each row."""
    described, bound = fields.PLANTS[kind], bind(table, WORDS[kind])
    if not has_rows(table, bound, ("name",)):
        return
    for name, (column, unit) in bound.items():
        if described[name].type not in ("text", "pairs"):
            table.check_unit(column, unit, described[name].unit)
    _drop_totals(table, bound)
    plants = draft.content[kind] = []
    for index, cell in enumerate(bound["name"][0].cells):
        label = cell_text(cell) or f"{kind} plant {index + 1}"
        plant: dict[str, Any] = {"name": label}
        draft.places[label, ""] = table.sheet.at(table.rows[index])
        for name, (column, _) in bound.items():
            if (value := _value(draft, table, column, index, label, described[name])) is not None:
                plant[name] = value
        plants.append(plant)
        draft.plants.setdefault(label, (kind, plant))
    names = {plant["name"] for plant in plants}
    for plant in plants:
        target = plant.get("downstream", "")
        if target not in names and target.casefold() in NOTHING + NOT_KNOWN:
            del plant["downstream"]


def _drop_totals(table: Table, bound: dict[str, tuple[Column, str]]) -> None:
    """A last row named Total is a plant, unless its p_max or storage_max is the others' sum."""
    names = bound["name"][0]
    if key(cell_text(names.cells[-1])) in ("total", "totals", "sum") and len(table.rows) > 1:
        for column, _ in (bound[name] for name in ("p_max", "storage_max") if name in bound):
            *others, last = (table.parse(column, cell, "")[0] for cell in column.cells)
            if math.isclose(sum(value for value in others if value == value), last, rel_tol=1e-3):
                warn(f"{table.at(names, len(table.rows) - 1)}: a row of totals was left out")
                table.drop_last_row()
                return


def _value(draft: Draft, table: Table, column: Column, index: int, plant: str, field: Field) -> Any:
    """The value of a field in a cell, or None where it is left out."""
    cell = column.cells[index]
    place = draft.places[plant, field.name] = table.at(column, index)
    if isinstance(cell, list | tuple):  # Only a pandas table has such cells.
        return cell
    text = cell_text(cell)
    if field.type == "text":
        if cell in ERROR_VALUES:
            table.fault(place, f"is a formula that gives no value: {text}", plant, field.name)
        elif not text and field.required:
            table.fault(place, "is blank, but the plant needs a name", plant, field.name)
        if field.choices:
            text = {"pv": "solar"}.get(text.casefold(), text.casefold())
        return text or None
    nothing = NOTHING if field.default in (0, 1) else NOTHING + NOT_KNOWN
    if not field.required and (not text or text.casefold() in nothing):
        return None
    if field.type == "series" and key(text) == SEE_SERIES:
        draft.promised.append((plant, field.name))
        return None
    if field.type in ("number", "series"):
        return table.number(column, index, field.unit, plant, field.name)
    values, cause = _typed_list(table, column, text, field.type == "pairs")
    if cause:
        table.fault(place, cause, plant, field.name)
    return values


def _typed_list(table: Table, column: Column, text: str, pairs: bool) -> tuple[Any, str]:
    """A list in one cell, as "10; 12" or "[10, 12]"; pairs as "185-255; 305-335" or in brackets."""
    if text.startswith(("[", "(")):
        groups = [group.split(",") for group in re.findall(r"[\[(]([^][()]+)[])]", text)]
        whole = not re.sub(r"[\[(][^][()]+[])]", "", text).strip("[](),; \n")
    elif pairs:
        groups = [re.split(r"(?<=\d) ?[-–] ?", g) for g in re.split(r";|, |\n", text) if g.strip()]
        whole = True
    else:
        groups, whole = [re.split(r";|, ", text)], True
    parsed = [[table.parse(column, item, "") for item in group] for group in groups]
    shaped = all(len(group) == 2 for group in groups) if pairs else len(groups) <= 1
    if not whole or not shaped or any(cause for group in parsed for _, cause in group):
        example = "[[185, 255], [305, 335]]" if pairs else "[10, 12.5]"
        return None, f"must be a list such as {example}, not {shown(text)}"
    values = [[value for value, _ in group] for group in parsed]
    return values if pairs or not values else values[0], ""


def read_lists(draft: Draft, table: Table, role: str) -> None:
    """Read the curves, zones or releases: each row adds an entry to a list of its plant."""
    bound = bind(table, WORDS[role])
    needed = {"curves": ("output",), "zones": ("low", "high"), "releases": ("period", "release")}
    if not has_rows(table, bound, ("plant", *needed[role])):
        return
    kinds = {"curves": ("thermal",), "zones": ("thermal", "hydro"), "releases": ("hydro",)}[role]
    names = PlantNames(name for name, (kind, _) in draft.plants.items() if kind in kinds)
    owners = bound["plant"][0]
    lists: dict[tuple[str, str], list[Any]] = {}
    checked = set()
    entries: dict[str, tuple[tuple[str, str], ...]]

    def number(title: str, unit: str, index: int, plant: str, name: str) -> float:
        column, written = bound[title]
        if (title, unit) not in checked:
            checked.add((title, unit))
            table.check_unit(column, written, unit)
        return table.number(column, index, unit, plant, name)

    for index, text in enumerate(map(cell_text, owners.cells)):
        if not (plant := names.get(text)):
            hint = suggestion(text, names.names) if len(draft.faults) < 100 else ""
            cause = f"no {' or '.join(kinds)} plant is named {shown(text)}{hint}"
            table.fault(table.at(owners, index), cause)
            continue
        kind = draft.plants[plant][0]
        if role == "curves":
            given = [c for c in ("cost", "emission") if c in bound]
            given = [c for c in given if not is_blank(bound[c][0].cells[index])]
            entries = {f"{c}_points": (("output", "MW"), (c, f"{c}/h")) for c in given}
            if not given:
                table.fault(table.at(owners, index), "this row has no cost and no emission", plant)
        elif role == "zones":
            unit = "MW" if kind == "thermal" else "water/h"
            entries = {ZONE_FIELDS[kind]: (("low", unit), ("high", unit))}
        else:
            entries = {"prior_release": (("period", ""), ("release", "water/h"))}
        for name, cells in entries.items():
            if (plant, name) not in lists:
                if name in draft.plants[plant][1]:
                    table.fault(
                        table.at(owners, index), f"is also in the {kind} table", plant, name
                    )
                draft.places[plant, name] = table.sheet.at(table.rows[index])
            entry = [number(title, unit, index, plant, name) for title, unit in cells]
            lists.setdefault((plant, name), []).append(entry)
    for (plant, name), entries_of_plant in lists.items():
        if role == "releases":
            entries_of_plant = _releases(table, draft.places[plant, name], plant, entries_of_plant)
        draft.plants[plant][1][name] = entries_of_plant


def _releases(table: Table, place: str, plant: str, rows: list[Any]) -> list[float]:
    rows = sorted(rows)
    periods = [period for period, _ in rows]
    if periods != list(range(1 - len(rows), 1)) and not any(map(math.isnan, periods)):
        cause = f"its {len(rows)} rows must be the periods {1 - len(rows)} to 0, each once"
        table.fault(place, cause, plant, "prior_release")
    return [release for _, release in rows]
