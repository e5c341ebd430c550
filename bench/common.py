"""What the benchmark scripts share: cases, checks and Markdown tables."""

import json
import os
import platform
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import gdmocde_cpp as gd
from gdmocde_cpp.case import bundled_names
from gdmocde_cpp.results.json_writer import write_result

# The generator of random cases and the way to the reference material are kept with the tests.
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from random_cases import random_case
from reference import find_reference_dir, load_checker

__all__ = ["random_case"]

Json = dict[str, Any]

REFERENCE_DIR = find_reference_dir()
CHECKER = load_checker(REFERENCE_DIR) if REFERENCE_DIR else None


def reference_file(folder: str, name: str) -> Json | None:
    """A JSON file of the reference material, or None without it."""
    path = REFERENCE_DIR and REFERENCE_DIR / folder / f"{name}.json"
    return json.loads(path.read_text("utf-8")) if path and path.exists() else None


def read_case(name: str) -> Json:
    """The content of a reference case or a bundled one."""
    case = reference_file("cases", name)
    if case is None and name not in bundled_names():
        sys.exit(f"{name} is not bundled: set GDMOCDE_REFERENCE_DIR to a folder that holds it")
    return case or gd.load(name).to_dict()


def as_file(result: gd.Result) -> Json:
    """What a user would find in result.json."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "result.json")
        write_result(result, path)
        return json.loads(path.read_text("utf-8"))


def is_feasible(case: Json, schedule: Json) -> bool:
    """Whether every constraint holds to 1e-6, by the independent checker if it is there."""
    if CHECKER:
        return max(CHECKER.evaluate(case, schedule)[2].values()) <= 1e-6
    return not gd.check(gd.load(case), schedule).violations


def faults_of(case: Json, result: Json) -> list[str]:
    """What is wrong with a result file. Without the checker, only constraints are tested."""
    if CHECKER:
        return CHECKER.check(case, result)[1]
    faults = [
        f"schedule {i} is infeasible"
        for i, schedule in enumerate(result["schedules"])
        if not is_feasible(case, schedule)
    ]
    return faults if result["schedules"] else ["no schedule"]


def print_machine() -> None:
    """Say where the figures were measured, and what checked them."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor()
    judge = "the independent checker" if CHECKER else "gdmocde's own evaluator"
    print(f"gdmocde {gd.__version__} on {processor}, {os.cpu_count()} cores; checked by {judge}.")


def print_row(cells: Iterable[object]) -> None:
    """Print one line of a Markdown table at once, so that a long run shows its progress."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_table(title: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Print a Markdown table under a heading."""
    print(f"\n### {title}\n")
    print_row(header)
    print("|" + "---|" * len(header))
    for row in rows:
        print_row(row)
