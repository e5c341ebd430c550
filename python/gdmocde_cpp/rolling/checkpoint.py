"""The steps of a run on disk, a file each, so that a killed run can go on after the last."""

from __future__ import annotations

import contextlib
import hashlib
import json
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from ..case import Case
from ..io.atomic import atomic_path
from ..io.paths import make_folder
from ..schedule import Array
from ..version import __version__
from .settings import Settings

_STEP = re.compile(r"([0-9a-f]{16})-(\d+)-(\d+)\.npz")
"""The key of the run, the periods of the case or of its outline, and the number of the step."""
_UNFINISHED = re.compile(r"\.[0-9a-f]{16}-\d+-\d+\.[0-9a-f]+\.tmp\.npz")


@dataclass(frozen=True)
class Step:
    """What one solve added to a run: its tables, and facts that JSON can hold."""

    tables: dict[str, Array]
    facts: dict[str, Any]


class Checkpoint:
    """The files of one run. Step 0 is the plan, and the windows count from 1."""

    def __init__(self, folder: Path, case: Case, settings: Settings) -> None:
        make_folder(folder)
        # Threads change no result, so a run may go on with another number of them.
        given = asdict(settings) | {"options": {**settings.options, "threads": None}}
        text = json.dumps([__version__, case.to_dict(), given], sort_keys=True)
        self._folder, self._key = folder, hashlib.sha256(text.encode()).hexdigest()[:16]
        self._is_writable = True
        keys = {name[1] for name in self._names()}
        if keys and self._key not in keys:
            message = (
                f"the windows in {folder} are of another case, other options or another version; "
                "starting from period 1"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=3)

    def save(self, periods: int, number: int, step: Step) -> None:
        """Write a step atomically. A disk that fails must not cost the run itself."""
        if not self._is_writable:
            return
        content: dict[str, Any] = {"facts": json.dumps(step.facts).encode(), **step.tables}
        try:
            with atomic_path(self._path(periods, number)) as temporary:
                np.savez(temporary, **content)
        except OSError as error:
            self._is_writable = False
            warnings.warn(f"no more windows are saved: {error}", RuntimeWarning, stacklevel=1)

    def load(self, periods: int, number: int) -> Step | None:
        """Read a step. One that does not open counts as missing."""
        try:
            with self._path(periods, number).open("rb") as file, np.load(file) as content:
                tables = {name: content[name] for name in content.files}
            facts = json.loads(tables.pop("facts").item())
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        return Step(tables, facts)

    def windows(self, periods: int) -> Iterator[Step]:
        """Yield the windows up to the first that is missing, and remove those that follow it."""
        for number in count(1):
            if not (step := self.load(periods, number)):
                break
            yield step
        for name in self._names():
            if (name[1], int(name[2])) == (self._key, periods) and int(name[3]) > number:
                (self._folder / name[0]).unlink()

    def _path(self, periods: int, number: int) -> Path:
        return self._folder / f"{self._key}-{periods}-{number:05}.npz"

    def _names(self) -> list[re.Match[str]]:
        return [name for path in self._folder.iterdir() if (name := _STEP.fullmatch(path.name))]


def clear_checkpoint(folder: Path) -> None:
    """Remove the steps of every run, and the folder unless it holds something else."""
    with contextlib.suppress(OSError):
        for path in list(folder.iterdir()):
            if _STEP.fullmatch(path.name) or _UNFINISHED.fullmatch(path.name):
                path.unlink()
        folder.rmdir()
