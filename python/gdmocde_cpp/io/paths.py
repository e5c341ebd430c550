"""Paths as users give them."""

from __future__ import annotations

import errno
import os
from pathlib import Path

from ..errors import InputError, shown


def user_path(given: object) -> Path:
    """Return the path with its ~ expanded, or raise InputError if it is none."""
    text = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(text, str) or not text or "\0" in text:
        raise InputError(f"a path is needed, not {shown(given)}")
    return Path(os.path.expanduser(text))


def is_result(path: Path) -> bool:
    """Tell the path of a result, or of its folder, from that of a typed schedule."""
    return path.is_dir() or path.suffix.lower() == ".json"


def make_folder(folder: Path) -> None:
    """Make a folder and its parents, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError as error:  # "File exists" would read as if the target did.
        raise OSError(errno.ENOTDIR, "is a file, not a folder", error.filename) from None
