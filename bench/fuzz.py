"""Fuzz the readers and the native validation by mutating good input.

    python bench/fuzz.py [--seconds 600] [--first SEED] [--runs N]

An input must be read, or refused with an InputError. A case that is read must also evaluate, and
survive conversion. Any other exception or warning is a finding, and is printed with its seed. A
crash, or an input that takes 20 s, ends the run with a stack trace; the seed is in the file that
the first line names.
"""

from __future__ import annotations

import argparse
import collections
import contextlib
import copy
import csv
import faulthandler
import io
import itertools
import json
import math
import random
import re
import shutil
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

import gdmocde_cpp as gd
from gdmocde_cpp import _core, fields

NUMBERS = [0, -0.0, 1, -1, 2, 0.5, 1e-300, 5e-324, 1e-7, 1e9, 1e15, -1e15, 1e308, 2**63, 10**400]
NUMBERS += [math.nan, math.inf, -math.inf]
TEXTS = [
    *(
        "",
        " ",
        "-",
        "series",
        "n/a",
        "1,036",
        "1.036",
        "1 036,5",
        "−2",
        "(3)",
        "1e999",
        "5 kW",
        "80%",
    ),
    *(
        "=A1",
        "'",
        '"',
        "#N/A",
        "# note",
        "Total",
        "B0",
        "B00",
        "G1",
        "H1",
        "Q H1",
        "H1 inflow",
        "P2",
    ),
    *("period", "hour", "time", "date", "day", "time (min)", "load", "notes", "MW", "(kW)", "$/h"),
    *("24:00", "9 PM", "2025-02-30", "01/02/2025 03:00", "9999-12-31 99:99", "TRUE", "sep=;", "²"),
    *(
        "[[1, 2]]",
        "[1, 2",
        "1-2; 3-4",
        "[]",
        "\0",
        "\n",
        "\ud800",
        "三峡",
        "٣",
        "x" * 400,
        "9" * 400,
    ),
    *(name for table in fields.PARTS.values() for name in table),
]
VALUES = [None, True, [], {}, [[]], [1], [[1, 2]], [[2, 1], [2, 1]], [None], {"name": "G1"}]


class Fuzzer:
    """Each `fuzz_` method mutates one kind of input and hands it to its reader."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.rng = folder, random.Random()
        self.cases = [gd.load(name) for name in ("paper-5", "zones-15", "hybrid-day")]
        content = self.cases[2].to_dict()
        content["thermal"][0] |= {"cost_points": [[140, 0], [200, 90], [400, 99]], "available": 390}
        content["hydro"][0] |= {"prohibited_discharge": [[20, 25]], "delay_hours": 1.5}
        content["renewable"][0] |= {"wind_speed": 9, "rule": "interval"}
        self.cases.append(gd.load(content | {"emission_cap": 2e4, "hydro_head": "end"}))
        for index, case in enumerate(self.cases):
            case.save(folder / str(index))
            case.save(folder / f"{index}.xlsx")

    def some(self) -> range:
        """How many changes to make: mostly one."""
        return range(self.rng.choice((1, 1, 1, 2, 3, 8)))

    def changed_bytes(self, data: bytes) -> bytes:
        """Flip, cut, repeat or insert bytes."""
        rng = self.rng
        for _ in self.some():
            start = rng.randrange(len(data) + 1)
            end = start + rng.choice((0, 1, 1, 4, 40, len(data)))
            text = rng.choice(TEXTS).encode(errors="surrogatepass")
            piece = rng.choice(
                (
                    b"",
                    rng.randbytes(2),
                    data[start:end] * 2,
                    text,
                    rng.choice(b'",;\n\t[{').to_bytes(1, "big"),
                )
            )
            data = data[:start] + piece + data[end:]
        return data

    def changed_tree(self, tree: Any, values: list[Any]) -> Any:
        """Replace, remove, repeat or add entries anywhere in nested lists and dicts."""
        rng = self.rng
        for _ in self.some():
            node = tree
            while node:
                at = rng.choice(list(node)) if isinstance(node, dict) else rng.randrange(len(node))
                if isinstance(node[at], dict | list) and node[at] and rng.random() < 0.85:
                    node = node[at]
                    continue
                action, value = rng.random(), copy.deepcopy(rng.choice(values))
                if action < 0.15:
                    del node[at]
                elif action < 0.3 and isinstance(node, list):
                    node.insert(at, copy.deepcopy(node[at]))
                elif action < 0.3:
                    node[rng.choice(TEXTS)] = value
                else:
                    node[at] = value
                break
        return tree

    def changed_csv(self, rows: list[list[Any]]) -> bytes:
        """Change cells, the layout, the dialect and sometimes the bytes."""
        rng, text = self.rng, io.StringIO()
        if rows and rows[0][0] == "period" and rng.random() < 0.3:
            style = rng.choice(("{}:00", "2025-01-01 {:02}:00", "1/2/25 {}:00+01", "{}.5", "h{}"))
            for hour, row in enumerate(rows):
                row[0] = style.format(hour - 1) if hour else rng.choice(("time", "hour", "date"))
        if rng.random() < 0.1:
            rows = [list(column) for column in zip(*rows, strict=False)]
        rows = [r if isinstance(r, list) else [r] for r in self.changed_tree(rows, TEXTS + NUMBERS)]
        if rows and rows[0] and rng.random() < 0.3:
            rows[0][rng.randrange(len(rows[0]))] = rng.choice(TEXTS)
        csv.writer(text, delimiter=rng.choice(",,;\t"), escapechar="\\").writerows(rows)
        data = text.getvalue().encode(rng.choice(("utf-8", "utf-8", "utf-16", "cp1252")), "replace")
        return self.changed_bytes(data) if rng.random() < 0.2 else data

    def use(self, case: gd.Case) -> None:
        """Whatever is accepted must evaluate, and come back from a file unchanged."""
        with contextlib.suppress(_core.InputError):
            _core.evaluate(case._native(), self.schedule(case), 1e-6)
        target = self.folder / self.rng.choices(("back", "back.json", "back.xlsx"), (4, 4, 1))[0]
        case.save(target)
        try:
            same = gd.load(target) == case
        except gd.InputError as error:
            raise AssertionError(f"{target.name} cannot be read again: {error}") from None
        if not same:
            raise AssertionError(f"{target.name} changed the case")

    def schedule(self, case: gd.Case) -> dict[str, Any]:
        """A schedule of the right shape."""
        counts = {"output": len(case.plant_names), "discharge": len(case.hydro)}
        return {name: np.full((n, case.periods), 12.5).tolist() for name, n in counts.items()}

    def fuzz_dict(self, index: int) -> None:
        values = self.rng.choice((NUMBERS, NUMBERS + TEXTS + VALUES * 5))
        self.use(gd.load(self.changed_tree(self.cases[index].to_dict(), values)))

    def fuzz_json(self, index: int) -> None:
        text = json.dumps(self.cases[index].to_dict())
        path = self.folder / "case.json"
        path.write_bytes(self.changed_bytes(text.encode(self.rng.choice(("utf-8", "utf-16")))))
        self.use(gd.load(path))

    def fuzz_csv(self, index: int) -> None:
        folder = shutil.copytree(self.folder / str(index), self.folder / "csv", dirs_exist_ok=True)
        path = self.rng.choice(sorted(folder.iterdir()))
        rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
        path.write_bytes(self.changed_csv(rows))
        self.use(gd.load(folder))

    def fuzz_xlsx(self, index: int) -> None:
        rng, path = self.rng, self.folder / "case.xlsx"
        with zipfile.ZipFile(self.folder / f"{index}.xlsx") as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice(list(parts))
        words = [*TEXTS, *map(str, NUMBERS), "XFD1048576", "A1:C9", "b", "d", "e", "s", "str"]
        for _ in self.some():  # Most changes keep the XML well formed, so that they reach further.
            spans = [m.span() for m in re.finditer(rb'(?<=>)[^<]+|(?<==")[^"]*', parts[name])]
            start, end = rng.choice(spans)
            word = rng.choice(words).encode(errors="replace")
            parts[name] = parts[name][:start] + word + parts[name][end:]
        if rng.random() < 0.2:
            corners = ":".join(
                f"{rng.choice('ABCZ')}{row}" for row in sorted(rng.choices((1, 2, 3, 999), k=2))
            )
            merged = f'</sheetData><mergeCells><mergeCell ref="{corners}"/></mergeCells>'
            parts[name] = parts[name].replace(b"</sheetData>", merged.encode())
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, data in parts.items():
                archive.writestr(name, data)
        if rng.random() < 0.15:
            path.write_bytes(self.changed_bytes(path.read_bytes()))
        self.use(gd.load(path))

    def fuzz_schedule(self, index: int) -> None:
        case, path = self.cases[index], self.folder / "schedule.csv"
        titles = [*case.plant_names, *(f"Q {plant.name}" for plant in case.hydro), "load", "loss"]
        rows = [[period + 1, *[12.125] * len(titles)] for period in range(case.periods)]
        path.write_bytes(self.changed_csv([["period", *titles], *rows]))
        gd.check(case, path)

    def fuzz_native(self, index: int) -> None:
        """The core with no check by Python before it. It may raise TypeError or ValueError."""
        case = self.cases[index]
        given = json.loads(json.dumps(case._native(), default=np.ndarray.tolist))
        both = {"case": given, "schedule": self.schedule(case)}
        part = both[self.rng.choice(("case", "case", "schedule"))]
        self.changed_tree(part, self.rng.choice((NUMBERS, NUMBERS, TEXTS + VALUES * 5)))
        try:
            _core.validate(both["case"])
            _core.evaluate(both["case"], both["schedule"], 1e-6)
        except (ValueError, TypeError) as error:
            raise gd.InputError(str(error)) from None


def main() -> int:
    """Run until the time or the runs are used up, and print a count for each target."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--runs", type=int, help="stop after this many inputs")
    args = parser.parse_args()
    faulthandler.enable()
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", gd.CaseWarning)
    targets = [name for name in vars(Fuzzer) if name.startswith("fuzz_")]
    counts = {target: collections.Counter[str]() for target in targets}
    seen, slowest = set(), 0.0
    with tempfile.TemporaryDirectory() as folder:
        print(f"the current seed is kept in {folder}/seed", flush=True)
        fuzzer, end = Fuzzer(Path(folder)), time.monotonic() + args.seconds
        for seed in itertools.islice(itertools.count(args.first), args.runs):
            if (start := time.monotonic()) > end:
                break
            Path(folder, "seed").write_text(str(seed))
            faulthandler.dump_traceback_later(20, exit=True)
            fuzzer.rng.seed(seed)
            target = targets[seed % len(targets)]
            try:
                getattr(fuzzer, target)(fuzzer.rng.randrange(len(fuzzer.cases)))
                counts[target]["read"] += 1
            except gd.InputError as error:
                str(error).encode()  # The message must be printable.
                counts[target]["refused"] += 1
            except Exception as error:
                counts[target]["findings"] += 1
                where = (type(error), traceback.extract_tb(error.__traceback__)[-1].lineno)
                if where not in seen:
                    seen.add(where)
                    print(f"seed {seed}, {target}:\n{traceback.format_exc(limit=-3)}", flush=True)
            slowest = max(slowest, time.monotonic() - start)
    faulthandler.cancel_dump_traceback_later()
    print("| Input | Read | Refused | Findings |\n|---|---|---|---|")
    for target, count in counts.items():
        print(f"| {target[5:]} | {count['read']:,} | {count['refused']:,} | {count['findings']} |")
    print(f"slowest input: {slowest:.2f} s")
    return 1 if seen else 0


if __name__ == "__main__":
    sys.exit(main())
