"""The HTML report: one file with its data, style and scripts inside."""

from __future__ import annotations

import html
import json
import math
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..audit import TOLERANCE, Audit, evaluate
from ..case import Case
from ..errors import InputError
from ..results import summary
from ..results.data import ResultData, failure_lines
from ..schedule import (
    NEGLIGIBLE,
    curtailment,
    flow_unit,
    price_basis,
    price_units,
    renewable_limits,
)
from ..text import amount, count, percent_up, titled
from . import layout
from .tables import write_bytes

MOST_VALUES = 3_000_000
"""Plant-periods over all embedded schedules, which keeps a page near 15 MB."""

_SCRIPTS = ("charts.js", "front.js", "page.js")


def write_report(result: ResultData, path: Path) -> Path:
    """Write the page atomically."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name must end in .html")

    def asset(name: str) -> str:
        return files(__package__).joinpath(name).read_text("utf-8")

    data = json.dumps(_page_data(result), allow_nan=False, separators=(",", ":"))
    page = Template(asset("page.html")).substitute(
        title=html.escape(result.case.name),
        subtitle=html.escape(summary.case_size(result.case)),
        summary=html.escape(str(result)),
        style=asset("page.css"),
        script="\n".join(map(asset, _SCRIPTS)),
        data=data.replace("<", "\\u003c"),  # So that no name can close the script element.
    )
    write_bytes(page.encode("utf-8", "replace"), path)
    return path


def _rounded(values: ArrayLike) -> list[float]:
    """Keep six digits of the largest value, and drop the solver's rounding noise."""
    array = np.nan_to_num(np.asarray(values, dtype=np.float64), posinf=1e15, neginf=-1e15)
    size = np.abs(array).max(initial=0)
    decimals = 5 - math.floor(math.log10(size)) if size > TOLERANCE else 0
    rounded: list[float] = (array.round(decimals) + 0.0).tolist()
    return rounded


def _rows(table: Any) -> list[Any]:
    """Return each row, as one number if it never changes."""
    return [row if len(set(row)) > 1 else row[0] for row in map(_rounded, np.asarray(table))]


def _embedded(result: ResultData) -> list[int]:
    """Return the schedules that fit in the page. The ends and the compromise always do."""
    case, size = result.case, len(result.schedules)
    room = MOST_VALUES // (case.periods * (len(case.plant_names) + 4 * len(case.hydro)))
    if size <= room:
        return list(range(size))
    spread = np.linspace(0, size - 1, max(room - 1, 2)).round().astype(int).tolist()
    return sorted({*spread, result.compromise}) if size else []


def _page_data(result: ResultData) -> dict[str, Any]:
    case, labels = result.case, result.case.labels
    schedules = {
        index: _schedule_data(case, evaluate(case, result.schedules[index]._native()))
        | {"prices": _price_data(result, index)}
        for index in _embedded(result)
    }
    lead = result.schedules[result.compromise] if result.schedules else None
    if result.closest and not lead:
        schedules, lead = {0: _schedule_data(case, result.closest)}, result.closest.schedule
    hint = "Click a point to see its schedule." if len(schedules) > 1 else ""
    if len(schedules) < len(result.schedules):
        hint += f" To keep the page small it holds {count(len(schedules), 'schedule')}, in blue."
    by_plant = layout.groups_by_plant(case, lead) if lead else []
    run = [summary.run_line(result), *result.notes]
    run += [f"Solved by gdmocde {result.version}"] if result.version else []
    return {
        "labels": labels,
        "titles": {
            "cost": titled("cost", labels["cost"]),
            "emission": titled("emission", labels["emission"]),
            "flow": flow_unit(case),
        },
        "stepHours": case.step_hours,
        "load": _rounded(case.load),
        "reserve": _rounded(case.reserve) if case.reserve.any() else None,
        "plants": _plant_data(case),
        "firstPlant": int(np.asarray(lead.output).sum(axis=1).argmax()) if lead else 0,
        "groups": {
            "kind": [asdict(group) for group in layout.groups_by_kind(case)],
            "plant": [asdict(group) for group in by_plant],
        },
        "grouping": "kind" if layout.prefers_kinds(case) else "plant",
        **_reservoir_data(case),
        "front": result.front.tolist(),
        "frontHint": hint,
        "abatement": np.nan_to_num(result.abatement_costs).tolist(),
        "compromise": result._compromise,
        "schedules": schedules,
        "boundCurve": np.nan_to_num(layout.bound_curve(result)).tolist(),
        "bounds": [
            [
                *map(amount, (*bound.weights, bound.lower_bound)),
                percent_up(gap) if math.isfinite(gap) else "none",
            ]
            for bound, gap in zip(result.bounds, result.gaps, strict=True)
        ],
        "proof": summary.gap_line(result),
        "failure": [] if result.schedules else failure_lines(result),
        "run": run + ([f"Data: {case.source}"] if case.source else []),
    }


def _plant_data(case: Case) -> list[dict[str, Any]]:
    limits: list[tuple[Any, Any]] = []
    for unit in case.thermal:
        online = np.broadcast_to(unit.online, case.periods)
        limits.append((online * unit.p_min, online * np.minimum(unit.p_max, unit.available)))
    limits += [([plant.p_min], [plant.p_max]) for plant in case.hydro]
    limits += zip(*renewable_limits(case), strict=True)
    return [
        {
            "name": name,
            "kind": kind,
            "color": layout.KIND_COLORS[kind],
            "low": _rows([low])[0] or None,
            "high": _rows([high])[0] if np.isfinite(high).all() else None,
        }
        for name, kind, (low, high) in zip(
            case.plant_names, layout.plant_kinds(case), limits, strict=True
        )
    ]


def _reservoir_data(case: Case) -> dict[str, Any]:
    sizes = np.array([plant.storage_max for plant in case.hydro])
    rows = layout.largest(sizes, len(layout.LINE_COLORS))
    reservoirs = []
    for row, color in zip(rows, layout.LINE_COLORS, strict=False):
        plant = case.hydro[row]
        levels = {"initial": plant.storage_initial, "low": plant.storage_min, "high": sizes[row]}
        reservoirs.append({"name": plant.name, "row": row, "color": color, **levels})
    cut = len(rows) < len(sizes)
    return {
        "reservoirs": reservoirs,
        "reservoirHint": f"The largest {len(rows)} of {len(sizes)} reservoirs." if cut else "",
        # On one scale of volume, a small reservoir beside a large one is a flat line.
        "levels": "percent" if rows and sizes[rows].max() > 3 * sizes[rows].min() else "volume",
    }


def _schedule_data(case: Case, audit: Audit) -> dict[str, Any]:
    schedule = audit.schedule
    tables, spill = ("output", "discharge", "storage"), np.asarray(schedule.spill)
    return {
        **{name: _rows(getattr(schedule, name)) for name in tables},
        "spill": _rows(spill * (spill > NEGLIGIBLE)),
        "loss": _rounded(schedule.loss),
        "reserve": _rounded(audit.reserve),
        "curtailed": _rounded(curtailment(case, schedule)) if case.renewable else None,
        "margins": _margin_rows(case, audit),
    }


def _margin_rows(case: Case, audit: Audit) -> list[list[Any]]:
    """Return the tightest first. Those that bind by definition are listed only if violated."""
    idle = {(name, plant.name) for plant in case.hydro for name in ("spill_min", "hydro_output")}
    idle |= {("spill_max", plant.name) for plant in case.hydro if not plant.spill_max}
    rows = []
    for m in audit.margins:
        room = 0.0 if -TOLERANCE <= m.margin < NEGLIGIBLE else m.margin
        if math.isfinite(room) and (room < 0 or (m.constraint, m.plant) not in idle):
            rows.append([m.constraint, m.plant, m.period, _rounded([room])[0], m.unit])
    return sorted(rows, key=lambda row: (row[3] >= 0, bool(row[1]), row[3]))


def _price_data(result: ResultData, index: int) -> dict[str, Any]:
    prices = result.prices(index)
    energy_unit, water_unit = price_units(result.case, prices)
    return {
        "energy": _rounded(prices.energy),
        "water": _rows(prices.water),
        "energyUnit": energy_unit,
        "waterUnit": water_unit,
        "basis": price_basis(result.case, prices),
    }
