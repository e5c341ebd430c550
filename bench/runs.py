"""Checked runs of gdmocde and its peers, and their scores."""

import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field

import moocore
import numpy as np

import gdmocde_cpp as gd
from common import CHECKER, Json, as_file, faults_of, is_feasible, reference_file
from peer_model import PeerRun


@dataclass
class Run:
    """A front whose schedules passed the check, and what it took."""

    front: np.ndarray
    seconds: float
    evaluations: int | None = None
    gap: float = np.nan
    trace: list[tuple[float, np.ndarray]] = field(default_factory=list)
    setup_seconds: float = 0


def checked(case: Json, result: gd.Result) -> Run:
    """Stop the benchmark on any fault: the figures of a wrong result mean nothing."""
    if faults := faults_of(case, as_file(result)):
        sys.exit(f"{case.get('name')} with {dict(result.options)}: {'; '.join(faults[:5])}")
    return Run(result.front, result.seconds, result.evaluations, 100 * result.gap)


def run_seeds(case: Json, seeds: int, options: Json) -> list[Run]:
    """Solve with the seeds from 0 up. The checks come last, to keep out of the timing."""
    loaded = gd.load(case)
    results = [gd.solve(loaded, seed=seed, **options) for seed in range(seeds)]
    return [checked(case, result) for result in results]


def checked_peer(case: Json, peer: PeerRun) -> Run:
    """Keep the peer's feasible, non-dominated schedules."""
    points = [(s["cost"], s["emission"]) for s in peer.schedules if is_feasible(case, s)]
    if not points:
        sys.exit(f"{case['name']}: a peer found no feasible schedule; give it more generations")
    front = moocore.filter_dominated(np.array(points))
    return Run(front, peer.seconds, peer.evaluations, np.nan, peer.trace, peer.setup_seconds)


def reference_for(name: str, runs: Sequence[Run]) -> Json:
    """The case's best known values, or without them the best that `runs` found."""
    if reference := reference_file("reference", name):
        return reference
    best = moocore.filter_dominated(np.vstack([run.front for run in runs]))
    ideal, nadir = best.min(0), best.max(0)
    weights = [[1, 0]]
    if len(best) > 1:
        scale = np.divide(*(nadir - ideal))
        weights += [[1 - k / 10, scale * k / 10] for k in range(1, 10)] + [[0, 1]]
    rows = [{"weights": pair, "best": (best @ pair).min()} for pair in weights]
    return {"ideal": ideal, "nadir": nadir, "weighted": rows}


def score(front: np.ndarray, reference: Json) -> dict[str, float]:
    """The excess over the reference's weighted sums in percent, and the hypervolume."""
    if CHECKER:
        return CHECKER.score(front, reference)
    rows = reference["weighted"]
    excess = [100 * ((front @ row["weights"]).min() / row["best"] - 1) for row in rows]
    figures = {"points": len(front), "min_cost": front[:, 0].min(), "cost_excess": excess[0]}
    if len(rows) > 1:
        scaled = (front - reference["ideal"]) / np.subtract(reference["nadir"], reference["ideal"])
        figures["hypervolume"] = moocore.hypervolume(scaled, ref=[1.1, 1.1])
        figures["min_emission"] = front[:, 1].min()
        figures["emission_excess"], figures["mean_excess"] = excess[-1], np.mean(excess)
    return figures


def summarise(runs: Sequence[Run], reference: Json, statistic=np.median) -> dict[str, float]:
    """One statistic of every figure over the runs."""
    rows = [score(run.front, reference) | {"seconds": run.seconds, "gap": run.gap} for run in runs]
    return {name: float(statistic([row[name] for row in rows])) for name in rows[0]}


# Linux carries a parent's ru_maxrss over into its child, so the peak is read from /proc there.
_MEASURE = """
import json, pathlib, resource, sys
import gdmocde_cpp as gd
case, options = json.load(sys.stdin)
gd.solve(case, **options)
status = pathlib.Path("/proc/self/status")
if status.exists():
    print(int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024)
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def peak_megabytes(case: Json, options: Json) -> float:
    """The peak resident memory of a new Python process that solves the case."""
    request = json.dumps([case, options])
    return (
        int(subprocess.check_output([sys.executable, "-c", _MEASURE], input=request, text=True))
        / 1e6
    )
