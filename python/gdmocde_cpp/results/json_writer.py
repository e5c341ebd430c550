"""Writing result.json, as strict JSON."""

from __future__ import annotations

import json
import math
import os
import sys
import warnings
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..audit import Audit, Margin
from ..errors import InputError
from ..io.atomic import atomic_path
from ..schedule import PRICE_TABLES, TABLES, PlantTable, Schedule
from .data import ResultData

FORMAT = "gdmocde-result/1"
FILE_NAME = "result.json"
AUDIT_TABLES = ("plant_cost", "plant_emission", "start_cost")


def write_result(result: ResultData, path: str | os.PathLike[str]) -> None:
    """Write result.json alone, atomically."""
    with atomic_path(path) as temporary:
        write_json(result, temporary)


def write_json(result: ResultData, path: Path) -> None:
    """Write a field a line and a schedule a line, so that only one is ever held as text."""
    encode = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("{\n")
        for name, value in _fields(result):
            file.write(f'"{name}": {encode(value)},\n')
        file.write('"schedules": [')
        for index, schedule in enumerate(result.schedules):
            file.write(f"{',' if index else ''}\n{encode(_schedule_content(schedule))}")
        file.write("\n]\n}\n")


def _fields(result: ResultData) -> Iterator[tuple[str, Any]]:
    yield "format", FORMAT
    for name in ("version", "status", "stop_reason", "seconds", "evaluations", "generations"):
        yield name, getattr(result, name)
    yield "threads", result.threads
    yield "simd", result.simd
    yield "seed", result.options.get("seed")
    yield "options", dict(result.options)
    yield "compromise", result._compromise
    yield "bounds", [asdict(b) for b in result.bounds if math.isfinite(b.lower_bound)]
    yield "notes", result.notes
    yield "reasons", [asdict(r) | {"shortfall": _strict(r.shortfall)} for r in result.reasons]
    yield "closest", result.closest and _audit_content(result.closest)
    yield "prices", _prices_content(result)
    yield "case_name", result.case.name
    yield "case", result.case.to_dict()


def _strict(values: Any) -> Any:
    """JSON has no infinity or NaN, which a hopeless schedule may hold: use the largest float."""
    return np.nan_to_num(values, nan=sys.float_info.max).tolist()


def _table_content(table: PlantTable) -> dict[str, Any]:
    return {name: _strict(row) for name, row in table.items()}


def _schedule_content(schedule: Schedule) -> dict[str, Any]:
    return {
        "cost": _strict(schedule.cost),
        "emission": _strict(schedule.emission),
        "weights": schedule.weights,
        "gap": schedule.gap,
        "absolute_gap": schedule.absolute_gap,
        **{name: _table_content(getattr(schedule, name)) for name in TABLES if name != "online"},
        "online": {name: row.astype(int).tolist() for name, row in schedule.online.items()},
        "loss": _strict(schedule.loss),
    }


def _audit_content(audit: Audit) -> dict[str, Any]:
    def margins(records: tuple[Margin, ...]) -> list[dict[str, Any]]:
        return [asdict(m) | {"margin": _strict(m.margin)} for m in records]

    return {
        "violations": margins(audit.violations),
        "margins": margins(audit.margins),
        "reserve": _strict(audit.reserve),
        **{name: _table_content(getattr(audit, name)) for name in AUDIT_TABLES},
        "schedule": _schedule_content(audit.schedule),
    }


def _prices_content(result: ResultData) -> dict[str, Any] | None:
    if not result.schedules or result.stop_reason == "interrupted":
        return None
    try:
        prices = result.prices()
    except (InputError, RuntimeError) as error:  # The schedules matter more than their prices.
        warnings.warn(f"saved without prices: {error}", RuntimeWarning, stacklevel=1)
        return None
    return {
        "schedule": result.compromise,
        "weights": prices.weights,
        "energy": _strict(prices.energy),
        "reserve": None if np.isnan(prices.reserve).any() else _strict(prices.reserve),
        **{name: _table_content(getattr(prices, name)) for name in PRICE_TABLES},
    }
