"""Reading result.json, and validating it."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..audit import Audit, Margin
from ..case import Case, CaseSource, bundled_names, load
from ..errors import Fault, InputError, refusal
from ..io.json_file import read_json
from ..io.json_stream import stream_json
from ..io.paths import user_path
from ..schedule import PRICE_TABLES, Prices, Schedule, row_names
from .data import Bound, Reason, ResultData
from .foreign import audited_schedules, with_weights
from .json_record import JsonRecord, emptied
from .json_writer import AUDIT_TABLES, FILE_NAME, FORMAT

_STATUSES = ("feasible", "infeasible", "no_solution_found")
_A_CASE = "is a case, not a result; `gdmocde solve` makes a result from it"
_SIZE_FACTOR = 1000  # A result holds many schedules, each as large as its case.
_LARGE_BYTES = 4_000_000  # Read whole, a file takes about five times its size in memory.
_FIXED = ("status", "schedules", "compromise", "bounds", "seconds", "evaluations", "case")


def read_content(source: str | os.PathLike[str]) -> tuple[Path, dict[str, Any]]:
    """Return the path and content of a result file, given the file or its folder."""
    path = user_path(source)
    if path.is_dir():
        path /= FILE_NAME
    elif str(path) in bundled_names() and not path.exists():
        raise refusal(path, _A_CASE)
    is_large = path.is_file() and path.stat().st_size > _LARGE_BYTES
    content = stream_json(path, "schedules") if is_large else None
    if content is None:
        content = read_json(path, size_factor=_SIZE_FACTOR)
    found = content.get("format", FORMAT) if isinstance(content, dict) else None
    if found == FORMAT and "load" in content and not content.keys() & {"schedules", "output"}:
        raise refusal(path, _A_CASE)
    if found == FORMAT:
        return path, dict(content)
    if isinstance(found, str) and found.startswith("gdmocde-result/"):
        cause = f"has the format {found!r}, which needs a later release; this one reads {FORMAT!r}"
    elif isinstance(found, str) and found.startswith("gdmocde-case/"):
        cause = _A_CASE
    else:
        cause = f"is not a result: it should be an object with the format {FORMAT!r}"
    raise refusal(path, cause)


def read_result(path: str | os.PathLike[str], case: CaseSource | None) -> ResultData:
    """Read a result file. `case` serves for one that does not hold its own."""
    path, content = read_content(path)
    faults: list[Fault] = []
    own = "case_name" in content and "simd" in content
    file = JsonRecord(content if own else _completed(content), str(path), faults)
    case = _read_case(file, case)
    status: Any = file.choice("status", _STATUSES)
    entries = file.records("schedules")
    if own:
        schedules = tuple(_read_schedule(entry, case) for entry in emptied(entries))
    else:
        schedules = audited_schedules(emptied(entries), case)
    if not faults:
        _check_front(file, status, schedules)
    result = ResultData(
        case=case,
        status=status,
        stop_reason=file.text("stop_reason"),
        schedules=schedules if own or faults else with_weights(schedules),
        bounds=tuple(
            Bound(entry.weights(), entry.number("lower_bound")) for entry in file.records("bounds")
        ),
        notes=file.texts("notes"),
        reasons=tuple(map(_read_reason, file.records("reasons"))),
        closest=_optional(file, "closest", lambda entry: _read_audit(entry, case)),
        seconds=file.number("seconds"),
        evaluations=file.whole("evaluations"),
        generations=file.whole("generations"),
        threads=file.whole("threads"),
        simd=file.text("simd"),
        version=file.text("version"),
        _compromise=file.whole("compromise", len(schedules) - 1) if schedules else None,
        _options=_read_options(file.record("options")),
        _prices=_optional(file, "prices", lambda e: _read_prices(e, case, len(schedules))) or {},
    )
    if faults:
        raise InputError(faults)
    return result


def _optional(file: JsonRecord, name: str, read: Callable[[JsonRecord], Any]) -> Any:
    return None if file.content.get(name) is None else read(file.record(name))


def _completed(content: dict[str, Any]) -> dict[str, Any]:
    """Fill in another program's file. Beyond the fixed fields its layout is unknown."""
    return {
        **dict.fromkeys(("stop_reason", "simd", "version"), ""),
        **dict.fromkeys(("seconds", "evaluations", "generations", "threads"), 0),
        **{name: [] for name in ("bounds", "notes", "reasons")},
        "options": {},
        "case_name": "case",
        **{name: content[name] for name in _FIXED if content.get(name) is not None},
    }


def _read_case(file: JsonRecord, given: CaseSource | None) -> Case:
    held, place = file.content.get("case"), f"{file.place}, case"
    if isinstance(held, dict):
        case = Case._read(held, locate=lambda _: place, fallback_name=file.text("case_name"))
        if given is not None and load(given) != case:
            raise refusal(place, "differs from the case given; `gdmocde check` audits against any")
        return case
    if given is None and held not in bundled_names():
        raise refusal(place, "is missing; name the case with --case, or in Python with case=")
    return load(str(held) if given is None else given)


def _check_front(file: JsonRecord, status: str, schedules: tuple[Schedule, ...]) -> None:
    if bool(schedules) != (status == "feasible"):
        file.fault("schedules", f"has {len(schedules)} entries, but the status is {status!r}")
    for index in range(1, len(schedules)):
        before, after = schedules[index - 1 : index + 1]
        if after.cost <= before.cost or after.emission >= before.emission:
            file.fault("schedules", f"entry {index} must cost more and emit less than the last")


def _read_schedule(entry: JsonRecord, case: Case) -> Schedule:
    rows = row_names(case)
    tables = {table: entry.table(table, names, case.periods) for table, names in rows.items()}
    return Schedule(
        cost=entry.number("cost"),
        emission=entry.number("emission"),
        weights=entry.weights(),
        gap=entry.optional_number("gap"),
        absolute_gap=entry.optional_number("absolute_gap"),
        loss=entry.series("loss", case.periods),
        **tables,
    )


def _read_options(entry: JsonRecord) -> dict[str, Any]:
    """Accept any names, as a release may have options that this one lacks."""
    options = dict(entry.content)
    for name, value in options.items():
        if isinstance(value, list):
            options[name] = entry.texts(name)
        elif isinstance(value, float | dict):
            options[name] = entry.number(name)
    return options


def _read_reason(entry: JsonRecord) -> Reason:
    return Reason(
        entry.text("kind"),
        entry.whole("period"),
        entry.texts("plants"),
        entry.number("shortfall"),
        entry.text("message"),
    )


def _read_audit(entry: JsonRecord, case: Case) -> Audit:
    def margins(name: str) -> tuple[Margin, ...]:
        return tuple(
            Margin(
                m.text("constraint"),
                m.text("plant"),
                m.whole("period"),
                m.number("margin"),
                m.text("unit"),
                m.text("detail") if "detail" in m.content else "",
            )
            for m in entry.records(name)
        )

    rows = (case.plant_names, case.plant_names, case._names("thermal"))
    by_plant = {
        table: entry.table(table, names, case.periods)
        for table, names in zip(AUDIT_TABLES, rows, strict=True)
        if entry.content.get(table)
    }
    return Audit(
        _read_schedule(entry.record("schedule"), case),
        entry.series("reserve", case.periods),
        margins("violations"),
        margins("margins"),
        **by_plant,
    )


def _read_prices(entry: JsonRecord, case: Case, schedules: int) -> dict[int, Prices]:
    has_reserve = entry.content.get("reserve") is not None
    prices = Prices(
        entry.weights(),
        entry.series("energy", case.periods),
        reserve=entry.series("reserve", case.periods) if has_reserve else np.empty(0),
        **{
            table: entry.table(table, case._names(part), case.periods)
            for table, part in PRICE_TABLES.items()
        },
    )
    return {entry.whole("schedule", max(schedules - 1, 0)): prices}
