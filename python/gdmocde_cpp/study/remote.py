"""A Dask worker's side of a run."""

from __future__ import annotations

import functools
import pickle
import zlib

import distributed

from ..case import Case
from .build import BUILD
from .plan import Options
from .worker import Reply, execute


@functools.lru_cache(maxsize=2)  # A study goes through its cases in order.
def _unpacked(packed: bytes) -> Case:
    case: Case = pickle.loads(zlib.decompress(packed))
    return case


def solve(packed_case: bytes, options: Options, build: str) -> Reply:
    """Do one run, and give it up as soon as the study no longer waits for it."""
    if build != BUILD:  # Another worker may have taken the address of the one that was checked.
        return f"the worker has gdmocde {BUILD}, and the study needs {build}"
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return execute(_unpacked(packed_case), options, lambda: task.state == "cancelled")
