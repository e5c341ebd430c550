"""Do the runs that a study's folder does not hold yet, and write its tables."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..arguments import whole_numbers
from ..case import CaseSource
from ..errors import Fault, InputError, shown
from ..io.atomic import atomic_path
from ..io.paths import user_path
from ..result import load_result
from .curve_figure import write_curve_figure
from .figure import write_figure
from .plan import Methods, Task, plan
from .scenario import BASE, Scenario
from .tables import Study, write_tables
from .tabulate import End, tabulate
from .worker import Outcome

_MOST_WORKERS = 1024
_SEEDS = 10


def run_study(
    cases: Sequence[CaseSource],
    out: str | os.PathLike[str],
    *,
    scenarios: Sequence[Scenario] = (Scenario(BASE),),
    methods: Methods = ("default",),
    seeds: int | Sequence[int] | None = None,
    carbon_prices: Sequence[float] | None = None,
    options: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Study:
    """Solve every case under every scenario, by each method and from each seed.

    Each finished run is saved at once. A later call with the same folder does only the runs that
    are missing or whose input changed. A run that fails is recorded, and the others go on.

    Args:
        cases: Cases, or anything that `load` takes.
        out: The folder for the runs and the tables.
        scenarios: Exactly those that are run. By default, the cases as they are. The
            others are compared with the first that changes nothing, or else with the first.
        methods: Names of methods, or labels with options of `solve` for each. The rank-sum test
            compares the others with the first.
        seeds: How many, counted from 0, or the seeds themselves. By default 10, or 1 for rolls.
        carbon_prices: Roll each case at each of these, instead of solving it for a front.
        options: Options of `solve` for every method. `threads` defaults to 1. With
            `carbon_prices`, also `window`, `overlap` and `lookahead`.
        workers: Local processes. By default, as many as fill the cores.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        progress: Called with the runs done and their total: at the start, and after each run.

    Raises:
        InputError: Listing every fault, before anything is solved.
    """
    _check_arguments(out, workers, scheduler, progress)
    if seeds is None:
        seeds = _SEEDS if carbon_prices is None else 1
    given = {} if options is None else options
    tasks, notes = plan(cases, scenarios, methods, seeds, given, carbon_prices)
    folder = user_path(out) / "runs"
    folder.mkdir(parents=True, exist_ok=True)

    distinct = {task.key: task for task in reversed(tasks)}
    done: dict[str, End] = dict(_saved(folder, distinct))
    reused = set(done)
    missing = [task for task in tasks if task.key not in done and distinct[task.key] is task]
    if progress:
        progress(len(done), len(distinct))
    if missing:
        from .cluster import run_on_cluster
        from .local import cores, run_locally

        if scheduler is not None:
            replies = run_on_cluster(missing, scheduler)
        else:
            threads = max(task.options["threads"] for task in missing)
            replies = run_locally(missing, workers or max(1, cores() // threads))
        with contextlib.closing(replies):
            for task, reply in replies:
                done[task.key] = reply if isinstance(reply, str) else _save(folder, task, *reply)
                if progress:
                    progress(len(done), len(distinct))
    unchanged = (s.name for s in scenarios if s == Scenario(s.name))
    study = tabulate(tasks, done, reused, notes, next(unchanged, scenarios[0].name))
    write_tables(study, user_path(out))
    fronts = {end[1]: end[0].front for end in done.values() if not isinstance(end, str)}
    units = {task.case: task.system.labels for task in tasks}
    write_figure(study, fronts, units, user_path(out))
    write_curve_figure(study.curve, units, user_path(out))
    return study


def _check_arguments(out: object, workers: object, scheduler: object, progress: object) -> None:
    faults = [
        Fault(field=name, cause=f"must be {expected}, not {shown(value)}")
        for name, value, valid, expected in (
            ("out", out, isinstance(out, str | os.PathLike), "a folder's path"),
            ("scheduler", scheduler, isinstance(scheduler, str | None), "an address"),
            ("progress", progress, progress is None or callable(progress), "a function"),
        )
        if not valid or value == ""
    ]
    if workers is not None and scheduler is not None:
        cause = "counts local processes, so it cannot go with a scheduler"
        faults.append(Fault(field="workers", cause=cause))
    if faults:
        raise InputError(faults)
    if workers is not None:
        whole_numbers({"workers": (workers, 1, _MOST_WORKERS)})


def _saved(folder: Path, wanted: Mapping[str, Task]) -> Iterator[tuple[str, tuple[Outcome, Path]]]:
    """Yield the wanted runs that are on disk. One that no longer opens counts as missing."""
    for path in sorted(folder.glob("*.json")):
        if (key := path.stem.rpartition("_")[2]) in wanted:
            with contextlib.suppress(InputError):
                yield key, (Outcome.of(load_result(path)), path)


def _save(folder: Path, task: Task, outcome: Outcome, content: bytes) -> tuple[Outcome, Path]:
    path = folder / task.file_name
    with atomic_path(path) as temporary:
        temporary.write_bytes(content)
    return outcome, path
