"""Tables as plain columns, those that every result folder holds, and how they are written."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from datetime import datetime
from pathlib import Path
from typing import Any

from ..audit import Margin
from ..case import Case
from ..errors import InputError
from ..io.cells import csv_text
from ..io.saving import safe_path
from ..results.data import ResultData
from ..schedule import Array, Schedule, flow_unit
from ..text import titled
from .clock import time_texts
from .layout import hull_abatement_costs

Columns = list[tuple[str, Sequence[Any]]]
"""A table: the title and the values of each column. Titles are users' text and may repeat."""


class Times(list[str]):
    """A column of times as text, which keeps them for the formats that have dates of their own."""

    def __init__(self, times: Sequence[datetime]) -> None:
        super().__init__(time_texts(times))
        self.times = times


def period_columns(case: Case) -> Columns:
    """Return the first columns of a table with a row a period: its number, and any start time."""
    columns: Columns = [("period", range(1, case.periods + 1))]
    if case.times:
        columns.append(("time", Times(case.times)))
    return columns


def period_table(case: Case, series: Mapping[str, Array], unit: str = "") -> Columns:
    """Return a row for each period and a column for each series."""
    return period_columns(case) + [(titled(n, unit), row.tolist()) for n, row in series.items()]


def front_table(result: ResultData) -> Columns:
    """Return a row for each schedule."""
    indices = range(len(result.schedules))

    def of_steps(values: Array) -> list[float]:
        return [*values.tolist(), math.nan][: len(indices)]

    def proven(name: str) -> list[float]:
        gaps = (getattr(schedule, name) for schedule in result.schedules)
        return [math.nan if gap is None else gap for gap in gaps]

    return [
        ("schedule", indices),
        ("cost", result.front[:, 0].tolist()),
        ("emission", result.front[:, 1].tolist()),
        ("abatement_cost", of_steps(result.abatement_costs)),
        ("compromise", [index == result.compromise for index in indices]),
        ("hull_abatement_cost", of_steps(hull_abatement_costs(result.front))),
        ("gap", proven("gap")),
        ("absolute_gap", proven("absolute_gap")),
    ]


def schedule_table(case: Case, schedule: Schedule) -> Columns:
    """Return a whole schedule with a row a period, in the layout that `check` reads."""
    taken = {name.casefold() for name in case.plant_names}
    # `check` skips a title that starts with #, and would take a plant's name for the plant.
    columns: Columns = [
        (f"# {title}" if title in taken else title, values)
        for title, values in period_columns(case)
    ]
    for name, values in (("load", case.load), ("loss", schedule.loss)):
        columns.append((f"{'system ' if name in taken else ''}{name} (MW)", values.tolist()))
    columns += [(f"{name} (MW)", row.tolist()) for name, row in schedule.output.items()]
    units = {
        "discharge": flow_unit(case),
        "spill": flow_unit(case),
        "storage": case.labels["water"],
        "energy": "MWh",
        "flow": "MW",
    }
    for name, row in schedule.online.items():
        columns.append((f"{name} online", [round(state) for state in row.tolist()]))
    for quantity, unit in units.items():
        for name, row in getattr(schedule, quantity).items():
            columns.append((titled(f"{name} {quantity}", unit), row.tolist()))
    return columns


def margin_table(margins: Sequence[Margin], case: Case) -> Columns:
    """Return a row for each margin."""
    names = [field.name for field in fields(Margin)]
    columns: Columns = [(name, [getattr(margin, name) for margin in margins]) for name in names]
    if case.times:
        texts = ["", *time_texts(case.times)]
        columns.append(("time", [texts[margin.period] for margin in margins]))
    return columns


def with_units(result: ResultData, columns: Columns, **more_units: str) -> Columns:
    """Turn the names of columns into titles for people, with their units."""
    cost, emission = result.case.labels["cost"], result.case.labels["emission"]
    units = dict.fromkeys(("cost", "start_cost", "absolute_gap"), cost)
    units |= dict.fromkeys(("abatement_cost", "hull_abatement_cost"), f"{cost}/{emission}")
    units |= {"emission": emission, "energy": "MWh", **more_units}
    return [(titled(t.replace("_", " "), units.get(t, "")), values) for t, values in columns]


def rows(columns: Columns) -> Iterator[list[Any]]:
    """Yield the header and then each row, with None where a number does not apply."""
    yield [title for title, _ in columns]
    for row in zip(*(values for _, values in columns), strict=True):
        yield [None if isinstance(v, float) and math.isnan(v) else v for v in row]


def write_csv(columns: Columns, path: Path) -> None:
    """Write a table. A byte-order mark, which Excel needs for UTF-8, is added only if it helps."""
    lines = [[csv_text(v) if isinstance(v, str) else v for v in row] for row in rows(columns)]
    plain = all(v.isascii() for line in lines for v in line if isinstance(v, str))
    with path.open("w", encoding="ascii" if plain else "utf-8-sig", newline="") as file:
        csv.writer(file).writerows(lines)


def save_csv(columns: Columns, path: Path) -> None:
    """Write one table under a name that the user gave."""
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: a table's name must end in .csv")
    with safe_path(path) as temporary:
        write_csv(columns, temporary)
