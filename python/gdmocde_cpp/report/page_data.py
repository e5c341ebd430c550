"""What the page's scripts read about the case and the front."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..results.data import ResultData, failure_lines
from ..results.proof import gap_line, gap_text
from ..results.summary import run_line
from ..schedule import flow_unit, renewable_limits
from ..text import amount, count, percent_up, titled
from . import clock, groups, layout
from .accounts import accounts, commitment_rows
from .groups import Group
from .months import days, months
from .page_schedule import ScheduleEncoder, compact_rows, rounded
from .wording import proof_text

MOST_VALUES = 3_000_000
"""Numbers over all embedded schedules, which keeps a page under some 15 MB."""

MOST_PRICED_FLOWS = 100_000
"""Line-periods over all priced schedules. Each schedule's prices take a solve of the network."""

_VALUES_OF_MARGINS = 25
"""About what one plant's margins take, whatever the horizon."""


def page_data(result: ResultData, opening: int) -> dict[str, Any]:
    """Return the content of the page's data element."""
    case = result.case
    closest = result.closest.schedule if result.closest else None
    lead = result.schedules[opening] if result.schedules else closest
    layers: dict[str, list[Group]] = {}
    if lead:
        layers["group"] = groups.group_layers(case, result.schedules or [lead])
        layers["plant"] = groups.plant_layers(case, result.schedules or [lead])
    encoder = ScheduleEncoder(case, layers)
    schedules = {}
    embedded = _embedded(result, opening, sum(map(len, layers.values())))
    priced = embedded
    if len(embedded) * len(case.lines) * case.periods > MOST_PRICED_FLOWS:
        priced = sorted({0, result.compromise, len(result.schedules) - 1, opening})
    for index in embedded:
        schedule = result.schedules[index]
        prices = result.prices(index) if index in priced else None
        schedules[index] = encoder.encode(accounts(case, schedule), prices)
        schedules[index]["proof"] = proof_text(case, schedule)
    if closest and not result.schedules:
        schedules[0] = encoder.encode(accounts(case, closest), None)
    hint = "Click a point to see its schedule."
    if len(schedules) < len(result.schedules):
        hint += f" To keep the page small it holds {count(len(schedules), 'schedule')}, in blue."
    return {
        **_style_data(),
        **_case_data(case),
        **_reservoir_data(case),
        **_front_data(result),
        "opening": opening,
        "firstPlant": int(np.asarray(lead.output).sum(axis=1).argmax()) if lead else 0,
        "layers": {name: _layer_data(result, stack) for name, stack in layers.items()},
        "frontHint": hint,
        "schedules": schedules,
        "constraints": list(encoder.constraints),
    }


def _embedded(result: ResultData, opening: int, layers: int) -> list[int]:
    """Return the schedules that fit. The ends, the compromise and the opening one always do."""
    case, size = result.case, len(result.schedules)
    plants = len(case.plant_names)
    series = plants + 4 * len(case.hydro) + len(case.battery) + len(case.buses) + 2 * layers
    room = MOST_VALUES // (case.periods * series + _VALUES_OF_MARGINS * plants)
    if size <= room:
        return list(range(size))
    spread = np.linspace(0, size - 1, max(room - 2, 2)).round().astype(int).tolist()
    return sorted({*spread, result.compromise, opening})


def _style_data() -> dict[str, Any]:
    return {
        "lineColors": layout.LINE_COLORS,
        "mostLines": layout.MOST_LINES,
        "mostIdleStrips": layout.MOST_IDLE_STRIPS,
        "offlineColor": layout.OFFLINE_COLOR,
        "startColor": layout.START_COLOR,
        "loadingScale": [step._asdict() for step in layout.LOADING_SCALE],
        "chargeScale": [step._asdict() for step in layout.CHARGE_SCALE],
    }


def _case_data(case: Case) -> dict[str, Any]:
    labels, every_group = case.labels, groups.by_group(case)
    colors = layout.LINE_COLORS
    return {
        "labels": labels,
        "titles": {
            "cost": titled("Cost", labels["cost"]),
            "emission": titled("Emission", labels["emission"]),
            "startCost": titled("Start cost", labels["cost"]),
            "flow": flow_unit(case),
        },
        "clock": {
            "title": clock.axis_title(case),
            "names": clock.time_texts(case.times) if case.times else None,
            "scales": clock.tick_scales(case),
        },
        "days": [day._asdict() for day in days(case)],
        "months": [
            month._asdict() | {"scales": clock.tick_scales(case, month.first, month.stop)}
            for month in months(case)
        ],
        "stepHours": case.step_hours,
        "load": rounded(case.load),
        "reserve": rounded(case.reserve) if case.reserve.any() else None,
        "plants": _plant_data(case, every_group),
        "hasCommitment": bool(commitment_rows(case)),
        "groups": [asdict(group) for group in every_group],
        "groupWord": "group" if groups.has_groups(case) else "kind",
        "grouping": "group" if groups.prefers_groups(case) else "plant",
        "renewables": [asdict(kind) for kind in groups.renewable_layers(case)],
        "buses": [bus.name for bus in case.buses],
        "busWidths": layout.nested_widths(min(len(case.buses), layout.MOST_LINES)),
        "valuesWater": any(plant.storage_value for plant in case.hydro),
        "batteries": [
            {
                "name": battery.name,
                "color": colors[row % len(colors)],
                "initial": battery.energy_initial,
                "capacity": battery.energy_max,
            }
            for row, battery in enumerate(case.battery)
        ],
    }


def _front_data(result: ResultData) -> dict[str, Any]:
    case = result.case
    run = [run_line(result)]
    run += [gap_line(result)] if result.schedules else []
    run += result.notes
    run += [f"Solved by gdmocde {result.version}"] if result.version else []
    run += [f"Data: {case.source}"] if case.source else []
    return {
        "front": result.front.tolist(),
        "gaps": [gap_text(case, schedule) or "none" for schedule in result.schedules],
        "abatement": np.nan_to_num(result.abatement_costs).tolist(),
        "hullAbatement": np.nan_to_num(layout.hull_abatement_costs(result.front)).tolist(),
        "compromise": result._compromise,
        "boundCurve": np.nan_to_num(layout.bound_curve(result)).tolist(),
        "bounds": [
            [
                *map(amount, (*bound.weights, bound.lower_bound)),
                percent_up(gap) if math.isfinite(gap) else "none",
            ]
            for bound, gap in zip(result.bounds, result.gaps, strict=True)
        ],
        "failure": [] if result.schedules else failure_lines(result),
        "run": run,
    }


def _layer_data(result: ResultData, layers: list[Group]) -> list[dict[str, Any]]:
    """Give each layer its `mix`: its energy in every schedule of the front."""
    mixes = groups.energy_mix(result, layers)
    return [asdict(layer) | {"mix": rounded(mix)} for layer, mix in zip(layers, mixes, strict=True)]


def _output_limits(case: Case) -> list[tuple[ArrayLike, ArrayLike, ArrayLike]]:
    """Return each plant's least and most output while it runs, and the least if it may stop."""
    limits: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = []
    for unit in case.thermal:
        low = np.multiply(unit.online, unit.p_min)
        high = np.multiply(unit.online, np.minimum(unit.p_max, unit.available))
        must_run = unit.must_run if unit.committable else 1
        limits.append((low, high, np.where(must_run, low, np.minimum(low, 0))))
    for plant in case.hydro:
        least: ArrayLike = 0 if plant.can_stop else plant.p_min
        if plant.pump_max is not None:
            least = np.multiply(plant.pump_max, -plant.pump_power)
        limits.append((least, plant.p_max, least))
    limits += [(low, high, low) for low, high in zip(*renewable_limits(case), strict=True)]
    for battery in case.battery:
        charging = np.negative(battery.charge_max)
        limits.append((charging, battery.discharge_max, charging))
    return limits


def _plant_data(case: Case, every_group: list[Group]) -> list[dict[str, Any]]:
    limits = np.empty((3, len(case.plant_names), case.periods))
    for row, (low, high, forced) in enumerate(_output_limits(case)):
        limits[0, row], limits[1, row], limits[2, row] = low, high, forced
    lows, highs, forced_lows = map(compact_rows, limits)
    bounded = np.isfinite(limits[1]).all(axis=1)
    places = {row: place for place, group in enumerate(every_group) for row in group.members}
    kinds = groups.plant_kinds(case)
    return [
        {
            "name": plant.name,
            "kind": kinds[row],
            "group": places[row],
            "bus": plant.bus or "",
            "low": lows[row] or None,
            "high": highs[row] if bounded[row] else None,
            "forced": forced_lows[row],
        }
        for row, plant in enumerate(groups.plants(case))
    ]


def _reservoir_data(case: Case) -> dict[str, Any]:
    sizes = layout.reservoir_sizes(case)
    rows = layout.largest(sizes, len(layout.LINE_COLORS))
    reservoirs = []
    for row, color in zip(rows, layout.LINE_COLORS, strict=False):
        plant = case.hydro[row]
        low = float(np.min(plant.storage_min))
        levels = {"initial": plant.storage_initial, "low": low, "high": sizes[row]}
        reservoirs.append({"name": plant.name, "row": row, "color": color, **levels})
    cut = len(rows) < len(sizes)
    return {
        "reservoirs": reservoirs,
        "reservoirHint": f"The largest {len(rows)} of {len(sizes)} reservoirs." if cut else "",
        # On one scale of volume, a small reservoir beside a large one is a flat line.
        "levels": "percent" if rows and sizes[rows].max() > 3 * sizes[rows].min() else "volume",
    }
