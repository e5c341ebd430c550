"""What tells this build from any other, also of the same version."""

from __future__ import annotations

import hashlib
from pathlib import Path

from .. import _core
from ..version import __version__

_DIGITS = 12


def _digest() -> str:
    """Of the native module and the Python source, wherever they are installed."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(Path(_core.__file__).read_bytes())
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update(name.encode() + b"\0" + (package / name).read_bytes())
    return digest.hexdigest()[:_DIGITS]


BUILD = f"{__version__}, build {_digest()}"
