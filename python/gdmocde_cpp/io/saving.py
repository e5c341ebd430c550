"""Saving over a file without losing anyone's work.

A file that we write is stamped: the last digits of its modification time hold a digest of its
content. That needs no second file and suits every format. An edit breaks the stamp, and so does a
file system with a coarse clock, which errs on the side of keeping the file.
"""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import os
import re
import shutil
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

from .atomic import atomic_path
from .paths import make_folder

_TICK_NS = 100  # The finest time that Windows keeps.
_STAMP_SPAN_NS = 100_000_000  # A million stamps, which date a file at most 0.1 s early.
_CHUNK_BYTES = 1 << 20
_KEPT = re.compile(r".*\.old(-\d+)?")


def save_bytes(data: bytes, path: Path, kind: str = "result") -> None:
    """Write a file as `safe_path` does."""
    with safe_path(path, kind) as temporary:
        temporary.write_bytes(data)


@contextlib.contextmanager
def safe_path(path: Path, kind: str = "result") -> Iterator[Path]:
    """Yield a temporary path to write to, which then replaces `path`. The folder is made.

    A file that was there is kept as NAME.old.SUFFIX, with a warning, unless it is our own
    untouched output of the same `kind`: a table of results never replaces a case's table for good.
    """
    make_folder(path.parent)
    kept = None
    with atomic_path(path) as temporary:
        yield temporary
        stamp = _stamp(temporary, kind)
        now = time.time_ns()
        with contextlib.suppress(OSError):
            os.utime(temporary, ns=(now, now - (now - stamp) % _STAMP_SPAN_NS))
        if path.is_file() and not is_untouched(path, kind) and not _same(path, temporary):
            kept = _free_name(path)
            with atomic_path(kept) as copy:
                shutil.copyfile(path, copy)
                shutil.copymode(path, copy)
    if kept:
        _announce(path, kept)


def remove_output(path: Path, kind: str = "result") -> None:
    """Clear a file out of the way: delete our own untouched output, and rename anything else."""
    if not path.is_file():
        return
    if is_untouched(path, kind):
        path.unlink()
    else:
        _announce(path, path.rename(_free_name(path)))


def is_untouched(path: Path, kind: str = "result") -> bool:
    """Whether `safe_path` wrote this file, and nothing has changed it since."""
    return path.stat().st_mtime_ns % _STAMP_SPAN_NS == _stamp(path, kind)


def is_kept_copy(path: Path) -> bool:
    """Whether a file has the name under which a replaced one is kept."""
    return bool(_KEPT.fullmatch(path.stem))


def _digest(path: Path, kind: str = "") -> bytes:
    digest = hashlib.sha256(kind.encode())
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            digest.update(chunk)
    return digest.digest()


def _stamp(path: Path, kind: str) -> int:
    return int.from_bytes(_digest(path, kind), "big") * _TICK_NS % _STAMP_SPAN_NS


def _same(first: Path, second: Path) -> bool:
    return first.stat().st_size == second.stat().st_size and _digest(first) == _digest(second)


def _free_name(path: Path) -> Path:
    marks = itertools.chain(["old"], (f"old-{number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem}.{mark}{path.suffix}") for mark in marks)
    return next(name for name in names if not os.path.lexists(name))


def _announce(path: Path, kept: Path) -> None:
    warnings.warn(f"the earlier {path} is kept as {kept.name}", UserWarning, stacklevel=2)
