"""Runs on a Dask cluster.

Each run goes to a free thread of a worker that has this very build, so no more runs are in flight
than there are threads. The scheduler sees only bytes and names, and needs no gdmocde.
"""

from __future__ import annotations

import contextlib
import pickle
import pkgutil
import queue
import time
import warnings
import zlib
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from ..errors import InputError, refusal
from ..text import count
from .build import BUILD
from .plan import Task
from .worker import Reply, describe

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2  # On Windows, Ctrl-C cannot break an endless wait.
_SURVEY_SECONDS = 1.0  # Between two looks at which workers have come or gone.
_RESTART_SECONDS = 30.0  # How long the last matching worker may take to come back.
_MOST_DEATHS = 3  # A run that has seen so many workers die is taken to be the cause.
_ADDRESSES_SHOWN = 3
_LOST_SCHEDULER = "the connection to the scheduler was lost"


def run_on_cluster(
    tasks: Sequence[Task], address: str
) -> Generator[tuple[Task, Reply], None, None]:
    """Yield each task with its reply as it ends. Closing the generator stops the rest."""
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
        workers = _Workers(client)
        workers.survey()
        if workers.refused and not workers.threads:
            causes = "; ".join(_by_cause(workers.refused))
            raise refusal(address, f"no worker has gdmocde {BUILD}: {causes}")
        if not workers.threads:
            warnings.warn(f"{address} has no workers yet; waiting", RuntimeWarning, stacklevel=3)
        yield from _Dispatcher(client, workers, tasks).replies()


class _Workers:
    """The threads of each worker that has this build, and why the others are not used."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._announced: set[str] = set()
        self.threads: dict[str, int] = {}
        self.refused: dict[str, str] = {}

    def survey(self) -> None:
        """Forget the workers that have gone, and check those that have come."""
        present: dict[str, int] = self._client.nthreads()
        self.threads = {at: n for at, n in self.threads.items() if at in present}
        self.refused = {at: cause for at, cause in self.refused.items() if at in present}
        new = [at for at in present if at not in self.threads and at not in self.refused]
        builds = self._ask(new, f"{__package__}.build:BUILD")
        unknown = [at for at, build in builds.items() if not isinstance(build, str)]
        versions = self._ask(unknown, "gdmocde_cpp:__version__")
        for at, build in builds.items():
            if build == BUILD:
                self.threads[at] = present[at]
            elif isinstance(build, str):
                self.refused[at] = f"has gdmocde {build}"
            elif isinstance(build, OSError):
                continue  # It did not answer, and is asked again if it is still there.
            elif isinstance(version := versions.get(at), str):
                self.refused[at] = f"has another build, of gdmocde {version}"
            else:
                self.refused[at] = f"cannot import gdmocde ({describe(version or build)})"

    def _ask(self, addresses: list[str], name: str) -> dict[str, Any]:
        """Each worker's value of a name, or its exception. This needs no code of ours there."""
        if not addresses:
            return {}
        return dict(
            self._client.run(pkgutil.resolve_name, name, workers=addresses, on_error="return")
        )

    def announce(self) -> None:
        """Warn once of each worker that is not used."""
        new = {at: cause for at, cause in self.refused.items() if at not in self._announced}
        self._announced.update(new)
        for line in _by_cause(new):
            message = f"not used, as the study needs gdmocde {BUILD}: {line}"
            warnings.warn(message, RuntimeWarning, stacklevel=2)


def _by_cause(refused: dict[str, str]) -> Iterator[str]:
    addresses = defaultdict(list)
    for at, cause in refused.items():
        addresses[cause].append(at)
    for cause, group in addresses.items():
        shown = ", ".join(group[:_ADDRESSES_SHOWN]) + ", ..." * (len(group) > _ADDRESSES_SHOWN)
        each = "" if len(group) == 1 else "each of "
        yield f"{each}{count(len(group), 'worker')} ({shown}) {cause}"


def _caller() -> Callable[..., Any]:
    """A function that calls another by its name. Being local, it is sent whole, not imported."""

    def gdmocde_run(name: str, *arguments: object) -> object:
        return pkgutil.resolve_name(name)(*arguments)

    return gdmocde_run


class _Dispatcher:
    """Keeps the matching workers busy, and hands the runs of a lost one to the others."""

    def __init__(self, client: Any, workers: _Workers, tasks: Sequence[Task]) -> None:
        self._client, self._workers = client, workers
        self._waiting = deque(tasks)
        self._running: dict[Any, tuple[Task, str]] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._deaths: Counter[str] = Counter()
        self._runs_left = Counter((task.case, task.scenario) for task in tasks)
        self._cases: dict[tuple[str, str], Any] = {}

    def replies(self) -> Iterator[tuple[Task, Reply]]:
        surveyed = served = time.monotonic()
        cause = _LOST_SCHEDULER
        with contextlib.suppress(OSError, CancelledError):
            while (self._waiting or self._running) and self._client.status == "running":
                if time.monotonic() - surveyed > _SURVEY_SECONDS:
                    self._workers.survey()
                    surveyed = time.monotonic()
                    yield from self._withdraw_from_lost_workers()
                self._workers.announce()
                if self._workers.threads or not self._workers.refused:
                    served = time.monotonic()
                elif time.monotonic() - served > _RESTART_SECONDS:
                    cause = f"no worker has gdmocde {BUILD}"
                    break
                self._fill_free_threads()
                with contextlib.suppress(queue.Empty):
                    yield from self._collect(self._ended.get(timeout=_POLL_SECONDS))
        for task in [*(task for task, _ in self._running.values()), *self._waiting]:
            yield task, cause

    def _fill_free_threads(self) -> None:
        busy = Counter(at for _, at in self._running.values())
        # Each worker gets its first run before any gets its second.
        free = sorted(
            (thread, at)
            for at, threads in self._workers.threads.items()
            for thread in range(busy[at], threads)
        )
        for _, at in free[: len(self._waiting)]:
            task = self._waiting[0]
            arguments = (f"{__package__}.remote:solve", self._case(task), task.options, BUILD)
            future = self._client.submit(_caller(), *arguments, workers=[at], pure=False)
            self._running[future] = self._waiting.popleft(), at
            future.add_done_callback(self._ended.put)

    def _case(self, task: Task) -> Any:
        """The future of a task's case. As a task, unlike scattered data, it outlives its worker."""
        label = task.case, task.scenario
        if label not in self._cases:
            packed = zlib.compress(pickle.dumps(task.system))
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._cases[label] = self._client.submit(
                    bytes,
                    packed,
                    workers=list(self._workers.threads),
                    allow_other_workers=True,
                    pure=False,
                )
        return self._cases[label]

    def _collect(self, future: Any) -> Iterator[tuple[Task, Reply]]:
        import distributed

        if future not in self._running:
            return
        try:
            reply = future.result(timeout=_CONNECT_SECONDS)
        except distributed.KilledWorker:
            yield from self._retry(future)
        except distributed.TimeoutError:  # Its worker has gone with the result, or is slow.
            future.add_done_callback(self._ended.put)
        except CancelledError:
            yield self._finish(future, _LOST_SCHEDULER)
        except Exception as error:
            yield self._finish(future, describe(error))
        else:
            yield self._finish(future, reply)

    def _withdraw_from_lost_workers(self) -> Iterator[tuple[Task, Reply]]:
        for future, (_, at) in list(self._running.items()):
            if at not in self._workers.threads and not future.done():
                yield from self._retry(future)

    def _retry(self, future: Any) -> Iterator[tuple[Task, Reply]]:
        task, _ = self._running[future]
        self._deaths[task.key] += 1
        if self._deaths[task.key] >= _MOST_DEATHS:
            yield self._finish(future, "every worker that tried it died")
        else:
            del self._running[future]
            future.release()
            self._waiting.appendleft(task)

    def _finish(self, future: Any, reply: Reply) -> tuple[Task, Reply]:
        """Free the cluster's copy of the result, and after its last run, of the case."""
        task, _ = self._running.pop(future)
        future.release()
        label = task.case, task.scenario
        self._runs_left[label] -= 1
        if not self._runs_left[label]:
            self._cases.pop(label).release()
        return task, reply
