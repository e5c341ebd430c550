"""Runs on a Dask cluster, which hands the runs of a lost worker to the others."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError

from ..errors import InputError, refusal
from ..version import __version__
from .plan import Task
from .worker import Reply, describe, execute

_CONNECT_SECONDS = 10


def run_on_cluster(
    tasks: Sequence[Task], address: str
) -> Generator[tuple[Task, Reply], None, None]:
    """Yield each task with its reply as it ends. Closing the generator withdraws the rest."""
    try:
        import distributed
    except ImportError:
        cause = "a scheduler needs the extra `dask`: pip install dask distributed"
        raise InputError(cause) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(address, f"no Dask scheduler answers here ({error})") from None

    with contextlib.closing(client):
        if not client.nthreads():
            warnings.warn(f"{address} has no workers yet; waiting", RuntimeWarning, stacklevel=3)
        running = {client.submit(execute, task, __version__, pure=False): task for task in tasks}
        for future in distributed.as_completed(running, loop=client.loop):
            try:
                reply = future.result()
            except distributed.KilledWorker:
                reply = "every worker that tried it died"
            except CancelledError:
                reply = "the connection to the scheduler was lost"
            except Exception as error:
                reply = describe(error)
            # Dropping the future frees the worker's copy of the result.
            yield running.pop(future), reply
