"""Measure how reading grows with a case, and how quickly input past a limit is refused.

    python bench/reading.py growth RTS_GMLC_DIR
    python bench/reading.py refusals

RTS_GMLC_DIR holds RTS_Data and PLEXOS_DA_solution_commitment.csv. Each file is loaded by a fresh
process. Memory is that process's peak resident size, so this runs on Linux only.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gdmocde_cpp as gd
from gdmocde_cpp import fields, import_rts_gmlc, limits

LOADER = """
import json, re, sys, time
import gdmocde_cpp as gd

def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6

if len(sys.argv) > 2:
    gd.load(sys.argv[2])
before, start, fault = peak(), time.process_time(), ""
try:
    gd.load(sys.argv[1])
except gd.InputError as error:
    fault = error.faults[-1].cause
seconds = time.process_time() - start
print(json.dumps({"seconds": seconds, "peak": peak(), "added": peak() - before, "fault": fault}))
"""


def measure(path: Path, *warm_up: Path) -> dict[str, Any]:
    """The fastest of three loads. Loading `warm_up` first leaves imports out of the figures."""
    command = [sys.executable, "-c", LOADER, path, *warm_up]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(3)]
    return min(runs, key=lambda run: run["seconds"])


def enlarged(content: dict[str, Any], fleets: int, repeats: int) -> dict[str, Any]:
    """The case with copies of every plant, and its days repeated."""

    def longer(part: str, record: dict[str, Any]) -> dict[str, Any]:
        series = [name for name in fields.series_fields(part) if isinstance(record.get(name), list)]
        return record | {name: record[name] * repeats for name in series}

    return longer("case", content) | {
        kind: [
            longer(kind, plant) | {"name": f"{plant['name']}_{copy}"}
            for copy in range(fleets)
            for plant in content[kind]
        ]
        for kind in ("thermal", "renewable")
    }


def growth(data: Path, folder: Path) -> bool:
    """Print time and added memory by size. True if ten times the size costs at most 13 times."""
    commitment = data / "PLEXOS_DA_solution_commitment.csv"
    content = import_rts_gmlc(data, "2020-07-05", 14, commitment)[0].to_dict()
    forms = {"JSON": "case.json", "CSV": "tables", "xlsx": "case.xlsx"}
    for name in forms.values():
        gd.convert("valve-13", folder / f"small-{name}")
    print(f"| Plants | Periods | Size | {' | '.join(forms)} |\n|---|---|---|---|---|---|")
    first, linear = [], True
    for fleets, repeats in ((1, 1), (1, 3), (1, 10), (10, 1)):
        case, runs = gd.load(enlarged(content, fleets, repeats)), []
        for name in forms.values():
            case.save(folder / name)
            runs.append(measure(folder / name, folder / f"small-{name}"))
        first, size = first or runs, fleets * repeats
        for run, base in zip(runs, first, strict=True):
            linear &= not run["fault"] and run["seconds"] <= 1.3 * size * base["seconds"]
            linear &= run["added"] <= 1.3 * size * max(base["added"], 3)
        cells = " | ".join(f"{run['seconds']:.3f} s, {run['added']:.1f} MB" for run in runs)
        print(f"| {len(case.plant_names):,} | {case.periods:,} | {size} | {cells} |", flush=True)
    return linear


def oversized(folder: Path) -> Iterator[tuple[str, Path]]:
    """Files past each limit, made as costly to refuse as the other limits allow."""
    path = folder / "case.json"
    unit = json.dumps({"name": "W", "p_max": [123.456789012] * limits.PERIODS})
    for title, text in {
        "over 100 MB": lambda: " " * (limits.BYTES + 1),
        "49 million numbers": lambda: "[" + "0," * 49_000_000 + "0]",
        "6 million periods": lambda: '{"load":[' + "1234.567890123," * 6_400_000 + "0]}",
        "700 plants of 8,784 periods": lambda: (
            f'{{"load":{[1] * limits.PERIODS},"renewable":[{",".join([unit] * 700)}]}}'
        ),
        "6 million empty lists": lambda: "[" + "[]," * 6_000_000 + "0]",
        "nested 49 million deep": lambda: "[" * 49_000_000 + "]" * 49_000_000,
    }.items():
        path.write_text(text())
        yield f"JSON, {title}", path

    tables = folder / "tables"
    gd.convert("valve-13", tables)
    wide = ",".join(["period", "load"] + ["G1 available"] * 398)
    for title, (name, text) in {
        "49 million rows": ("series", lambda: "load\n" + "1\n" * 49_000_000),
        "49 million columns": ("series", lambda: "load," + "1," * 49_000_000),
        "10,000 periods of 400 columns": (
            "series",
            lambda: wide + ("\n" + "1234.5678901234567," * 399 + "1") * 10_000,
        ),
        "a million plants": ("thermal", lambda: "name,p_min,p_max\n" + "G,0,1\n" * 1_000_000),
    }.items():
        (tables / f"{name}.csv").write_text(text())
        yield f"CSV, {title}", tables

    template, path = folder / "template.xlsx", folder / "case.xlsx"
    gd.convert("valve-13", template)
    header = '<row><c t="inlineStr"><is><t>load</t></is></c></row>'
    for title, rows in {
        "unpacks to 500 MB": lambda: " " * 500_000_000,
        "9,000 periods of 400 columns": lambda: (
            ("<row>" + "<c><v>1234.5678</v></c>" * 400 + "</row>") * 9000
        ),
        "a million periods": lambda: "<row><c><v>1</v></c></row>" * 1_000_000,
        "a row of 20 million cells": lambda: "<row>" + "<c/>" * 20_000_000 + "</row>",
        "10 million empty rows": lambda: "<row/>" * 10_000_000,
    }.items():
        with (
            zipfile.ZipFile(template) as old,
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new,
        ):
            for name in old.namelist():
                text = old.read(name).decode()
                if name == "xl/worksheets/sheet2.xml":
                    start = text.split("<sheetData>")[0]
                    text = f"{start}<sheetData>{header}{rows()}</sheetData></worksheet>"
                new.writestr(name, text)
        yield f"xlsx, {title}", path


def refusals(folder: Path) -> bool:
    """Print each refusal's cost. True if all name a limit within 2 s and 500 MB."""
    print("| File | Time | Peak memory | Message |\n|---|---|---|---|")
    good = True
    for title, path in oversized(folder):
        run = measure(path)
        good &= run["seconds"] < 2 and run["peak"] < 500 and "limit" in run["fault"]
        print(
            f"| {title} | {run['seconds']:.2f} s | {run['peak']:.0f} MB | {run['fault']} |",
            flush=True,
        )
    return good


def main() -> int:
    """Run one measurement. The exit code is 1 if it misses its goal."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("growth").add_argument("data", metavar="RTS_GMLC_DIR", type=Path)
    commands.add_parser("refusals")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        met = growth(args.data, Path(name)) if args.command == "growth" else refusals(Path(name))
    print("goal met" if met else "goal missed")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
