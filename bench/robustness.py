"""Solve random cases that are built around a schedule known to be feasible.

`--kind` picks the generator: `dispatch` has thermal, hydro and renewable plants; `grid` adds lines,
batteries, pumps and fuels; `commitment` also leaves the units' status to the solver.
Exits with 1 if a target is missed. `--dump DIR` saves each failing case and its known schedule.
"""

import argparse
import faulthandler
import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from tqdm import tqdm

import gdmocde_cpp as gd
from common import Json, as_file, faults_of, print_machine, print_table
from random_cases import random_case
from random_grids import random_grid

# Each kind's generator, and how many cases it runs by default.
KINDS = {
    "dispatch": (random_case, 1000),
    "grid": (partial(random_grid, commitment=False), 500),
    "commitment": (random_grid, 500),
}

# Each way to go wrong, and the share of the cases that may do so.
ALLOWED = {
    "not solved": 0,
    "called infeasible": 0,
    "bound above the known schedule": 0,
    "fault in the result": 0,
    "refused or raised": 0,
    "dearer than the known schedule": None,
    "no bound at least cost": None,
}


@dataclass
class Trial:
    """What became of one random case."""

    seed: int
    seconds: float = 0
    findings: dict[str, str] = field(default_factory=dict)


def judge(case: Json, known: Json, result: Json) -> dict[str, str]:
    """The kinds of `ALLOWED` that apply to a result, each with its detail."""
    findings = {}
    if result["status"] == "infeasible":
        findings["called infeasible"] = json.dumps(result.get("reasons"))
    if result["status"] != "feasible":
        findings["not solved"] = f"{case['source']} Periods: {len(case['load'])}."
    else:
        if faults := faults_of(case, result):
            findings["fault in the result"] = faults[0]
        if (cost := result["schedules"][0]["cost"]) > known["cost"] + 1e-6 * abs(known["cost"]):
            findings["dearer than the known schedule"] = f"{cost:.9g} > {known['cost']:.9g}"
        if not any(bound["weights"] == [1, 0] for bound in result["bounds"]):
            findings["no bound at least cost"] = " ".join(result.get("notes", []))
    for bound in result["bounds"]:
        value = np.dot(bound["weights"], [known["cost"], known["emission"]])
        if bound["lower_bound"] > value + 1e-8 * abs(value):
            findings["bound above the known schedule"] = f"{bound} against {value:.12g}"
    return findings


def run_trial(kind: str, seed: int, options: Json) -> Trial:
    """Solve one case on one thread."""
    case, known = KINDS[kind][0](seed)
    try:
        result = gd.solve(gd.Case.from_dict(case), threads=1, **options)
    except Exception as error:
        return Trial(seed, findings={"refused or raised": repr(error), "not solved": "It raised."})
    return Trial(seed, result.seconds, judge(case, known, as_file(result)))


def main() -> int:
    """Run the trials and print their tally."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kind", choices=KINDS, default="dispatch")
    parser.add_argument("--cases", type=int, help="how many (default 1000, 500 and 500)")
    parser.add_argument("--seeds", type=int, nargs="+", help="only these cases")
    parser.add_argument("--method", default="default")
    parser.add_argument("--points", type=int, default=30)
    parser.add_argument("--generations", type=int, help="(default: the search stops by itself)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="cases solved at once")
    parser.add_argument("--dump", type=Path, metavar="DIR")
    args = parser.parse_args()
    faulthandler.enable()
    print_machine()

    options = {name: getattr(args, name) for name in ("method", "points", "generations")}
    generator, usual_count = KINDS[args.kind]
    seeds = args.seeds or range(args.cases or usual_count)
    with ThreadPoolExecutor(args.jobs) as pool:
        running = pool.map(lambda seed: run_trial(args.kind, seed, options), seeds)
        trials = list(tqdm(running, total=len(seeds), disable=None, leave=False))

    rows, missed = [], False
    for kind, share in ALLOWED.items():
        failing = [trial.seed for trial in trials if kind in trial.findings]
        most = len(trials) if share is None else int(share * len(trials))
        missed |= len(failing) > most
        rows.append([kind, len(failing), "" if share is None else most, str(failing)[1:-1]])
    solved = sum("not solved" not in trial.findings for trial in trials) / len(trials)
    title = f"{len(trials):,} random {args.kind} cases, {solved:.1%} solved"
    print_table(title, ["Finding", "Cases", "At most", "Seeds"], rows)
    slowest = max(trials, key=lambda trial: trial.seconds)
    median = np.median([trial.seconds for trial in trials])
    print(f"\nMedian {median:.3f} s; slowest {slowest.seconds:.2f} s (seed {slowest.seed}).\n")
    for trial in trials:
        for kind, detail in trial.findings.items():
            print(f"- seed {trial.seed}, {kind}: {detail}")
        if trial.findings and args.dump:
            args.dump.mkdir(parents=True, exist_ok=True)
            for name, content in zip(("case", "known"), generator(trial.seed), strict=True):
                (args.dump / f"{trial.seed}-{name}.json").write_text(json.dumps(content))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
