"""What a study returns, and its tables as Markdown and CSV."""

from __future__ import annotations

import csv
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby
from pathlib import Path

from ..io.cells import csv_text
from ..io.saving import remove_output, safe_path
from ..text import amount, count, printable, titled
from .records import MEASURES, StudyComparison, StudyRun, StudyStatistic, contest

_PLACES = {"hypervolume": 4, "igd": 4, "seconds": 3}
_LEAST_AVOIDED = 1e-6
"""A smaller share of the emission is the solver's rounding."""
_UNSOLVED = {"infeasible": "infeasible", "no_solution_found": "unsolved", "failed": "failed"}


@dataclass(frozen=True)
class Study:
    """What `run_study` found. Printed, it is the Markdown of summary.md.

    Attributes:
        runs: By case, scenario, method and seed.
        table: By case, scenario, measure and method.
        notes: Each scenario that was not run on a case, and why.
        comparison: Each scenario against the base, by case and method. Empty for one scenario.
        curve: The roll of the best seed, by case, scenario, method and rising carbon price.
    """

    runs: tuple[StudyRun, ...] = field(repr=False)
    table: tuple[StudyStatistic, ...] = field(repr=False)
    notes: tuple[str, ...]
    comparison: tuple[StudyComparison, ...] = field(default=(), repr=False)
    curve: tuple[StudyRun, ...] = field(default=(), repr=False)

    @property
    def failed(self) -> tuple[StudyRun, ...]:
        """The runs that crashed or raised. The next call tries them again."""
        return tuple(run for run in self.runs if run.status == "failed")

    def __str__(self) -> str:
        rows = {pair: list(group) for pair, group in groupby(self.table, contest)}
        curves = {pair: list(group) for pair, group in groupby(self.curve, contest)}
        blocks = []
        for (case, scenario), group in groupby(self.runs, contest):
            runs = list(group)
            blocks += [f"## {_escaped(case)}, {_escaped(scenario)}", _tally(runs)]
            if (case, scenario) in rows:
                curve = curves.get((case, scenario))
                if curve:
                    blocks.append(_curve(curve, {r.measure: r.unit for r in rows[case, scenario]}))
                if not curve or len(runs) > len({run.carbon_price for run in runs}):
                    blocks.append(_markdown(rows[case, scenario], runs[0].method))
        for case, members in groupby(self.comparison, lambda row: row.case):
            compared = list(members)
            units = {row.measure: row.unit for row in self.table if row.case == case}
            title = f"## {_escaped(case)}: each scenario against {_escaped(compared[0].base)}"
            blocks += [title, _comparison(compared, units), *_reasons(compared)]
        return "\n\n".join([*blocks, *map(_escaped, self.notes)])

    def _repr_markdown_(self) -> str:
        return str(self).replace("$", r"\$")  # Jupyter would read a formula between two of them.


def _escaped(text: str) -> str:
    """Keep Markdown from reading users' text as a link, a tag or the end of a cell."""
    return re.sub(r"[\\|<\[*`&]", r"\\\g<0>", printable(text))


def _tally(runs: Sequence[StudyRun]) -> str:
    """Say how many runs each method had, and which gave no schedule."""
    methods = {run.method for run in runs}
    misses = Counter((run.method, run.status) for run in runs if run.status in _UNSOLVED)
    parts = [
        f"{_escaped(method)} {n} {_UNSOLVED[status]}" for (method, status), n in misses.items()
    ]
    ending = f"; without a schedule: {', '.join(parts)}" if parts else ""
    proof = next((run.reason for run in runs if run.status == "infeasible"), "")
    because = f" Infeasible: {_escaped(proof)}" if proof else ""
    return f"{count(len(runs) // len(methods), 'run')} of each method{ending}.{because}"


def _markdown(rows: Sequence[StudyStatistic], first: str) -> str:
    lines = [["Measure", "Method", "Best", "Median", "Worst"]]
    compared = any(row.method != first for row in rows)
    lines[0] += [f"p against {_escaped(first)}"] * compared
    for measure, members in groupby(rows, lambda row: row.measure):
        group = list(members)
        places = _PLACES.get(measure, _places(row.worst for row in group))
        for index, row in enumerate(group):
            title = "" if index else titled(MEASURES[measure], row.unit)
            figures = [f"{value:,.{places}f}" for value in (row.best, row.median, row.worst)]
            test = "" if math.isnan(row.p_value) else f"{row.p_value:.2g} {row.verdict}".strip()
            lines.append([_escaped(title), _escaped(row.method), *figures, *[test] * compared])
    return _laid_out(lines, numeric=range(2, 5))


def _curve(runs: Sequence[StudyRun], units: Mapping[str, str]) -> str:
    """A row for each price. The abatement cost is that of the step from the row before."""
    price = f"{units['cost']}/{units['emission']}" if "emission" in units else ""
    titles = {"Carbon price": price, "Cost": units["cost"], "Emission": units.get("emission", "")}
    titles["Abatement cost"] = price
    lines = [["Method", *(_escaped(titled(*title)) for title in titles.items())]]
    places = {name: _places(getattr(run, name) for run in runs) for name in ("cost", "emission")}
    for before, run in zip([None, *runs], runs, strict=False):
        totals = [f"{getattr(run, name):,.{digits}f}" for name, digits in places.items()]
        if run.status != "feasible":
            totals = [_UNSOLVED[run.status]] * 2
        step = ""
        if before and before.method == run.method:
            avoided = before.emission - run.emission
            if avoided > _LEAST_AVOIDED * abs(before.emission):
                step = amount((run.cost - before.cost) / avoided, digits=3)
        lines.append([_escaped(run.method), amount(run.carbon_price), *totals, step])
    if len({run.method for run in runs}) > 1:
        return _laid_out(lines, range(1, 5))
    return _laid_out([line[1:] for line in lines], range(4))


def _places(values: Iterable[float]) -> int:
    """Cost and emission get seven digits, in whatever unit the case has them."""
    size = max((abs(value) for value in values if not math.isnan(value)), default=0) or 1
    return max(0, 6 - math.floor(math.log10(size)))


def _comparison(rows: Sequence[StudyComparison], units: Mapping[str, str]) -> str:
    """The medians of each scenario, and their changes. `units` has the measures that exist."""
    columns = [["Scenario", *(_escaped(row.scenario) for row in rows)]]
    if len({row.method for row in rows}) > 1:
        columns.insert(0, ["Method", *(_escaped(row.method) for row in rows)])
    texts = len(columns)
    for measure in ("cost", "emission") if "emission" in units else ("cost",):
        places = _places(getattr(row, measure) for row in rows)
        title = titled(MEASURES[measure].capitalize(), units.get(measure, ""))
        values, changes = [_escaped(title)], ["Change"]
        for row in rows:
            solved = row.status == "feasible"
            values.append(
                f"{getattr(row, measure):,.{places}f}" if solved else _UNSOLVED[row.status]
            )
            changes.append(_change(row, measure, places))
        columns += [values, changes]
    return _laid_out(
        [list(line) for line in zip(*columns, strict=True)], range(texts, len(columns))
    )


def _change(row: StudyComparison, measure: str, places: int) -> str:
    """A change from the base as "+1,200 (+3.10%)", or nothing where there is none to give."""
    change, percent = getattr(row, f"{measure}_change"), getattr(row, f"{measure}_percent")
    if row.scenario == row.base or math.isnan(change):
        return ""
    share = "" if math.isnan(percent) else f" ({round(percent, 2) + 0.0:+.2f}%)"
    return f"{round(change, places) + 0.0:+,.{places}f}{share}"


def _reasons(rows: Sequence[StudyComparison]) -> list[str]:
    lines = (
        f"- {_escaped(row.scenario)}, {_UNSOLVED[row.status]}: {_escaped(row.reason)}"
        for row in rows
        if row.status != "feasible"
    )
    return list(filter(None, ["\n".join(dict.fromkeys(lines))]))


def _laid_out(lines: list[list[str]], numeric: range) -> str:
    """A Markdown table that also reads well as plain text."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, [(":" if i in numeric else "-").rjust(w, "-") for i, w in enumerate(widths)])
    padded = (
        [c.rjust(widths[i]) if i in numeric else c.ljust(widths[i]) for i, c in enumerate(line)]
        for line in lines
    )
    return "\n".join(f"| {' | '.join(line)} |" for line in padded)


def write_tables(study: Study, folder: Path) -> None:
    """Write summary.md and the CSV files. An edited one is kept."""

    def cells(row: object, names: Sequence[str]) -> Iterator[object]:
        for value in (getattr(row, name) for name in names):
            if isinstance(value, Path):
                yield value.relative_to(folder).as_posix()
            elif isinstance(value, str):
                yield csv_text(printable(value))
            else:
                yield "" if isinstance(value, float) and math.isnan(value) else value

    for name, kind, rows in (
        ("runs", StudyRun, study.runs),
        ("summary", StudyStatistic, study.table),
        ("scenarios", StudyComparison, study.comparison),
        ("curve", StudyRun, study.curve),
    ):
        if name in ("scenarios", "curve") and not rows:
            remove_output(folder / f"{name}.csv")
            continue
        hidden = ("reused",) if study.curve else ("reused", "carbon_price")
        names = [column.name for column in fields(kind) if column.name not in hidden]
        with (
            safe_path(folder / f"{name}.csv") as path,
            path.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            csv.writer(file).writerows([names, *(cells(row, names) for row in rows)])
    with safe_path(folder / "summary.md") as path:
        path.write_text(f"{study}\n", encoding="utf-8")
