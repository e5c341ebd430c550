"""Checks a case's structure and types, and brings its content to one form.

In that form numbers are floats, lists of numbers are read-only arrays, and what says nothing
(null, an empty list, an infinite limit) is left out. A value that cannot be read becomes NaN,
so that the rest of the case can still be checked.
"""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from .. import fields, limits
from ..errors import Fault, InputError, closest, shown, suggestion
from ..fields import Field
from ..plants import TypedPart, unpacked

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMERAL = re.compile(r" *[-+]?[0-9]{1,30}(\.[0-9]{1,30})?([eE][-+]?[0-9]{1,3})? *")
_MOST_IN_A_LIST = 24
_MOST_SUGGESTIONS = 200
_NOUNS = {"battery": "battery", "buses": "bus", "lines": "line"}


def normalise(given: object) -> tuple[dict[str, Any], list[Fault]]:
    """The content in its one form, and the faults in its structure."""
    if not isinstance(given, Mapping):
        raise InputError(f"a case must be an object with load and plants, not {shown(given)}")
    version = given.get("format")
    if isinstance(version, str) and version.startswith("gdmocde-result/"):
        raise InputError("this is a result, not a case")
    plants = sum(_length(given.get(kind)) for kind in fields.PLANTS)
    if excess := limits.size_excess(plants, _length(given.get("load"))):
        raise InputError(f"the case has {excess}")
    sizes = (_length(given.get(name)) for name in ("buses", "lines", "load"))
    if excess := limits.network_excess(*sizes):
        raise InputError(f"the case has {excess}")
    reader = _Reader()
    content = reader.record({k: v for k, v in given.items() if k != "$schema"}, "case", "")
    return {"format": fields.FORMAT, **content}, reader.faults


def _items(value: Any) -> list[Any] | tuple[Any, ...] | range | None:
    """The items of anything that is like a list, else None."""
    value = unpacked(value)
    return value if isinstance(value, list | tuple | range) else None


def _length(value: Any) -> int:
    shape = getattr(value, "shape", ())  # An array is measured without being unpacked.
    return int(shape[0]) if shape else len(_items(value) or ())


def _is_flag(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


class _Reader:
    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.plant = self.field = ""

    def fault(self, cause: str, period: int = 0) -> None:
        self.faults.append(Fault(self.plant, self.field, period, cause))

    def record(self, given: Mapping[Any, Any], part: str, plant: str) -> dict[str, Any]:
        table = fields.PARTS[part]
        prefix = f"{part}." if part in ("labels", "loss") else ""
        given = dict(given)
        content: dict[str, Any] = {}
        for key in [key for key in given if key not in table]:
            word = key if isinstance(key, str) and key.isprintable() else shown(key)
            meant = closest(word, table) if len(self.faults) < _MOST_SUGGESTIONS else ""
            self.plant, self.field = plant, prefix + word[:80]
            self.fault("unknown field" + (f"; did you mean {meant!r}?" if meant else ""))
            if meant:  # Checking it under the likely name avoids calling that field missing.
                given.setdefault(meant, given[key])
        for name, field in table.items():
            self.plant, self.field = plant, prefix + name
            value = given.get(name)
            if value is None and field.required:
                self.fault("is required, but missing")
                value = math.nan if field.type in ("number", "series") else None
            if value is not None and (value := self.value(value, field, content)) is not None:
                content[name] = value
        return content

    def value(self, value: Any, field: Field, record: dict[str, Any]) -> Any:
        if field.type == "part":
            return self.part(value, field.name)
        if field.type == "text":
            return self.text(value, field)
        if field.type == "flag":
            return self.flag(value)
        items = _items(value)
        if field.name == "B0" and items is None:
            items = [self.number(value)] * len(record.get("plants", ()))
        if field.type == "number" or (field.type in ("series", "steps") and items is None):
            number = self.number(float(value) if field.binary and _is_flag(value) else value)
            if field.name == "spill_max" and number == math.inf:
                self.fault("must be finite, as JSON has no infinity; give a flow above any flood")
            return None if number == field.default == math.inf else number
        if items is None:
            self.fault(f"must be a list, not {shown(value)}")
            return None
        if len(items) > limits.LIST_ROWS:
            raise InputError(
                [Fault(self.plant, self.field, cause=f"has more than {limits.LIST_ROWS:,} values")]
            )
        if not items and field.type == "series":
            self.fault("needs one value for each period, got 0")
            return math.nan
        if not items and not field.required:
            return None
        if field.type == "names":
            return [self.text(item, fields.THERMAL["name"]) or "" for item in items]
        if field.type in ("pairs", "steps", "matrix"):
            return self.rows(items, field)
        array = self.numbers(items, field)
        if field.name == "available" and "p_max" in record:
            array[array == math.inf] = record["p_max"]
        if field.default == math.inf and len(array) and np.all(array == math.inf):
            return None
        array.flags.writeable = False
        return array

    def part(self, value: Any, part: str) -> Any:
        if part == "fuels":
            return self.fuels(value)
        if part not in fields.NAMED:
            content = self.record(self.mapping(value) or {}, part, "")
            return content or None
        items = _items(value)
        if items is None:
            members = "plants" if part in fields.PLANTS else part
            self.fault(f"must be a list of {members}, not {shown(value)}")
        noun = _NOUNS.get(part, f"{part} plant")
        plants = []
        for position, item in enumerate(items or (), 1):
            self.plant, self.field = f"{noun} {position}", ""
            if (given := self.mapping(item)) is None:
                continue
            name = given.get("name")
            if not isinstance(name, str) or not name.strip() or _text_fault(name, "name"):
                name = self.plant
            plants.append({"name": name} | self.record(given, part, name))
        return plants or None

    def fuels(self, value: Any) -> list[dict[str, Any]] | None:
        items = _items(value)
        if items is None or len(items) > limits.LIST_ROWS:
            self.fault(f"must be a list of ranges, each with up_to, not {shown(value)}")
            return None
        fuels = []
        for position, item in enumerate(items, 1):
            reader = _Reader()
            if (given := reader.mapping(item)) is not None:
                fuels.append(reader.record(given, "fuels", ""))
            for fault in reader.faults:
                subject = ", ".join(filter(None, [f"fuel {position}", fault.field]))
                self.fault(f"{subject}: {fault.cause}")
        return fuels or None

    def flag(self, value: object) -> bool | None:
        if isinstance(value, numbers.Real | np.bool_) and value in (0, 1):
            return bool(value)
        self.fault(f"must be true or false, not {shown(value)}")
        return None

    def mapping(self, value: object) -> Mapping[Any, Any] | None:
        if isinstance(value, TypedPart):
            return value._given()
        if isinstance(value, Mapping):
            return value
        self.fault(f"must be an object with named fields, not {shown(value)}")
        return None

    def text(self, value: object, field: Field) -> str | None:
        if field.name == "start_time" and isinstance(value, date):
            value = value.isoformat()
        if not isinstance(value, str):
            self.fault(f"must be text, not {shown(value)}")
        elif field.choices and value not in field.choices:
            allowed = " or ".join(map(repr, field.choices))
            hint = suggestion(value, field.choices) if len(field.choices) > 1 else ""
            self.fault(f"is {shown(value)}; it must be {allowed}{hint}")
        elif cause := _text_fault(value, field.name):
            self.fault(cause)
        elif value.strip():
            return re.sub("\r\n?", "\n", str(value))
        elif field.required:
            self.fault("is empty")
        return None

    def number(self, value: Any, period: int = 0, position: str = "") -> float:
        if isinstance(value, np.ndarray) and not value.ndim:
            value = value.item()
        if isinstance(value, str) and _NUMERAL.fullmatch(value):
            return float(value)
        if isinstance(value, numbers.Real | Decimal) and not _is_flag(value):
            try:
                return float(value)
            except (OverflowError, ValueError):
                self.fault(f"{position}is too large", period)
                return math.nan
        what = f"the text {shown(value)}" if isinstance(value, str) else shown(value)
        self.fault(f"{position}must be a number, not {'null' if value is None else what}", period)
        return math.nan

    def numbers(self, items: Any, field: Field, row: str = "") -> Any:
        kinds = {int, float, bool} if field.binary else {int, float}
        if set(map(type, items)) <= kinds:
            try:
                return np.array(items, float)
            except OverflowError:
                pass
        by_period = field.type == "series" or field.name == "load"
        array, before = np.full(len(items), math.nan), len(self.faults)
        for index, item in enumerate(items):
            if len(self.faults) - before == _MOST_IN_A_LIST:
                self.fault(f"{row}the values after the first {index:,} were not checked")
                break
            if bool in kinds and _is_flag(item):
                array[index] = item
            elif by_period:
                array[index] = self.number(item, period=index + 1)
            else:
                array[index] = self.number(item, position=f"{row}value {index + 1} ")
        return array

    def rows(self, items: Any, field: Field) -> list[Any] | None:
        rows, before = [], len(self.faults)
        for position, item in enumerate(items, 1):
            row = _items(item)
            if row is None or len(row) > limits.LIST_ROWS:
                self.fault(f"entry {position} must be a list of numbers, not {shown(item)}")
            elif field.type != "matrix" and len(row) != 2:
                self.fault(f"entry {position} must be a pair of numbers, not {shown(item)}")
            else:
                rows.append(self.numbers(row, field, f"entry {position}: "))
                rows[-1].flags.writeable = False
            if len(self.faults) - before >= _MOST_IN_A_LIST:
                break
        return rows if len(self.faults) == before else None


def _text_fault(text: str, field: str) -> str:
    most = limits.TEXT_LENGTH if field == "source" else limits.NAME_LENGTH
    if len(text) > most:
        return f"has {len(text):,} characters; the limit is {most:,}"
    if found := _UNPRINTABLE.search(text):
        return f"holds the unprintable character {found.group()!a}"
    return ""


def plain(value: Any) -> Any:
    """A fresh copy of normalised content in JSON's types. Whole numbers become integers."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value
