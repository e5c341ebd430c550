"""Write docs/case.schema.json, and the field tables of docs/case-format.md, from the field table.

Run it after changing a field in plants.py or fields.py. A test fails while either is out of date.
"""

from __future__ import annotations

import json
import math
import re
from pathlib import Path
from typing import Any

from gdmocde_cpp import fields, limits

DOCS = Path(__file__).parent
_NUMBER = {"type": "number"}
_NUMBERS = {"type": "array", "items": _NUMBER}
_PAIR = _NUMBERS | {"minItems": 2, "maxItems": 2}
_MOST = dict.fromkeys(fields.PLANTS, limits.PLANTS) | {"buses": limits.BUSES, "lines": limits.LINES}
_TYPES: dict[str, dict[str, Any]] = {
    "text": {"type": "string"},
    "flag": {"type": "boolean"},
    "number": _NUMBER,
    "series": {"type": ["number", "array"], "items": _NUMBER, "maxItems": limits.PERIODS},
    "list": _NUMBERS,
    "pairs": {"type": "array", "items": _PAIR},
    "steps": {"type": ["number", "array"], "items": _PAIR},
    "names": {"type": "array", "items": {"type": "string"}, "uniqueItems": True},
    "matrix": {"type": "array", "items": _NUMBERS},
}


def _record(part: str) -> dict[str, Any]:
    table = fields.PARTS[part]
    return {
        "type": "object",
        "properties": {name: _property(field) for name, field in table.items()},
        "required": [name for name, field in table.items() if field.required],
        "additionalProperties": False,
    }


def _property(field: fields.Field) -> dict[str, Any]:
    entry: dict[str, Any] = {"description": field.meaning}
    if field.unit:
        entry["description"] += f" Unit: {field.unit}."
    if field.name in fields.NAMED:
        most = _MOST[field.name]
        return entry | {"type": "array", "maxItems": most, "items": _record(field.name)}
    if field.name == "fuels":
        return entry | {"type": "array", "items": _record(field.name)}
    if field.type == "part":
        return entry | _record(field.name)
    entry |= _TYPES["series" if field.name == "B0" else field.type]
    if field.choices:
        entry["enum"] = list(field.choices)
    if field.default not in (None, math.inf) and field.type != "matrix":
        entry["default"] = field.default
    return entry


def schema_text() -> str:
    """The JSON Schema of a case file."""
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": fields.FORMAT}
    record = _record("case")
    record["properties"]["$schema"] = {"description": "For editors. Not read.", "type": "string"}
    return json.dumps(head | record, indent=2, ensure_ascii=False) + "\n"


def _table(part: str) -> str:
    lines = ["| Field | Type | Unit | If omitted | Meaning |", "|---|---|---|---|---|"]
    for name, field in fields.PARTS[part].items():
        kind = "table below" if field.type == "part" else field.type
        default, meaning = fields.default_text(field), fields.meaning_text(field)
        lines.append(f"| `{name}` | {kind} | {field.unit} | {default} | {meaning} |")
    return "\n".join(lines)


def page_text() -> str:
    """The reference page, with a fresh table after each `<!-- fields: PART -->`."""
    page = (DOCS / "case-format.md").read_text("utf-8")
    marked = r"(<!-- fields: (\w+) -->\n)(?:\|.*\n)*"
    return re.sub(marked, lambda found: f"{found[1]}{_table(found[2])}\n", page)


if __name__ == "__main__":
    (DOCS / "case.schema.json").write_text(schema_text(), "utf-8")
    (DOCS / "case-format.md").write_text(page_text(), "utf-8")
