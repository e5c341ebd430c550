"""A table of the fields of each part of a case. Those of the typed parts derive from `plants`.

The checks, the table readers and writers, the JSON Schema and the reference page all read them.
"""

from __future__ import annotations

import ast
import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Literal

from . import plants

FORMAT = "gdmocde-case/1"

FieldType = Literal[
    "text", "flag", "number", "series", "list", "pairs", "steps", "names", "matrix", "part"
]
"""A value of the type "steps" is one number, or pairs."""


@dataclass(frozen=True)
class Field:
    """One field. In `unit`, the words cost, emission and water stand for the case's labels."""

    name: str
    type: FieldType
    unit: str
    meaning: str
    default: float | str | None = None
    required: bool = False
    choices: tuple[str, ...] = ()
    binary: bool = False
    """Whether a series holds only 0 and 1, for which false and true may stand."""


def _by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


_TYPES: dict[str, FieldType] = {
    "str": "text",
    "bool": "flag",
    "float": "number",
    "Series": "series",
    "Numbers": "list",
    "Pairs": "pairs",
    "float | Pairs": "steps",
    "Sequence[str]": "names",
    "Sequence[Fuel]": "part",
}
"""The type for each annotation in `plants`."""


def _described(declared: dataclasses.Field[Any]) -> Field:
    annotation = str(declared.type).removesuffix(" | None")
    derived: dict[str, Any]
    if annotation.startswith("Literal"):
        choices = ast.literal_eval(annotation.removeprefix("Literal"))
        derived = {"type": "text", "choices": tuple(choices)}
    else:
        derived = {"type": _TYPES[annotation]}
    if declared.default is dataclasses.MISSING:
        derived["required"] = True
    elif declared.default != ():
        derived["default"] = declared.default
    return Field(
        declared.name, **{**derived, **(declared.metadata or plants.COMMON[declared.name])}
    )


def _table_of(part: type[plants.TypedPart]) -> dict[str, Field]:
    return _by_name(*map(_described, dataclasses.fields(part)))


CASE = _by_name(
    Field("format", "text", "", "The version of this format.", FORMAT, choices=(FORMAT,)),
    Field("name", "text", "", "Shown in summaries and reports."),
    Field("source", "text", "", "Where the data came from."),
    Field("labels", "part", "", "The units of cost, emission and water, for display."),
    Field("step_hours", "number", "h", "Length of a period.", 1),
    Field("start_time", "text", "", "Start of period 1 in ISO 8601, such as 2026-05-04T06:00."),
    Field("time_zone", "text", "", "The IANA zone in which times are shown: Europe/Berlin."),
    Field("load", "list", "MW", "Demand. Its length is the number of periods.", required=True),
    Field("thermal", "part", "", "The thermal units."),
    Field("hydro", "part", "", "The hydro plants."),
    Field(
        "hydro_head",
        "text",
        "",
        "Which storage of a period sets a hydro plant's power.",
        "start",
        choices=("start", "end"),
    ),
    Field("renewable", "part", "", "The wind, solar and other plants whose output is free."),
    Field("battery", "part", "", "The batteries."),
    Field("buses", "part", "", "The network's buses. Without them, power balances as a whole."),
    Field("lines", "part", "", "The lines and links between buses."),
    Field("loss", "part", "", "Transmission loss by Kron's formula."),
    Field("reserve", "series", "MW", "Spinning reserve that the plants must hold.", 0),
    Field("reserve_minutes", "number", "min", "Time within which reserve must be delivered.", 10),
    Field(
        "reserve_rule",
        "text",
        "",
        "What limits a thermal unit's reserve: its ramp within reserve_minutes, "
        "or what its ramp from the previous period leaves.",
        "minutes",
        choices=("minutes", "ramp"),
    ),
    Field("emission_cap", "number", "emission", "Upper limit on the total emission.", math.inf),
)

LABELS = _by_name(
    Field("cost", "text", "", "Unit of cost.", "$"),
    Field("emission", "text", "", "Unit of emission.", "lb"),
    Field("water", "text", "", "Unit of stored water.", "water units"),
)

THERMAL = _table_of(plants.Thermal)
FUEL = _table_of(plants.Fuel)
HYDRO = _table_of(plants.Hydro)
RENEWABLE = _table_of(plants.Renewable)
BATTERY = _table_of(plants.Battery)
BUS = _table_of(plants.Bus)
LINE = _table_of(plants.Line)
LOSS = _table_of(plants.Loss)

PLANTS = {"thermal": THERMAL, "hydro": HYDRO, "renewable": RENEWABLE, "battery": BATTERY}
"""The fields of each kind of plant, in the order of a schedule's rows."""

NAMED = {**PLANTS, "buses": BUS, "lines": LINE}
"""The fields of each of a case's lists of named things."""

PARTS = {"case": CASE, "labels": LABELS, **NAMED, "fuels": FUEL, "loss": LOSS}


def series_fields(part: str) -> tuple[str, ...]:
    """The fields of "case", or of one of NAMED, that may hold one value a period."""
    return tuple(f.name for f in PARTS[part].values() if f.type == "series" or f.name == "load")


def default_text(field: Field) -> str:
    """What it means to leave a field out, in a word or two."""
    if field.required:
        return "required"
    if field.default == math.inf:
        return "no limit"
    if field.type == "flag":
        return str(field.default).lower()
    return "" if field.default is None else str(field.default)


def meaning_text(field: Field) -> str:
    """A field's meaning, with its choices."""
    if len(field.choices) < 2:
        return field.meaning
    return f"{field.meaning} One of: {', '.join(field.choices)}."
