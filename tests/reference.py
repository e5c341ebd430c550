"""The optional reference material: more cases, best known values and an independent checker."""

import importlib.util
import os
from pathlib import Path
from types import ModuleType

VARIABLE = "GDMOCDE_REFERENCE_DIR"


def find_reference_dir() -> Path | None:
    """Return the folder that the environment names, or None when it names none."""
    value = os.environ.get(VARIABLE)
    if not value:
        return None
    folder = Path(value).resolve()
    if not (folder / "tools" / "check_result.py").is_file():
        raise FileNotFoundError(f"{VARIABLE} is {value}, which has no tools/check_result.py")
    return folder


def load_checker(folder: Path) -> ModuleType:
    """Import the checker, which shares no code with the solver."""
    spec = importlib.util.spec_from_file_location("check_result", folder / "tools/check_result.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
