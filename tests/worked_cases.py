"""Small cases as data, each with its working and its answer."""

import json
from pathlib import Path

_FILES = sorted((Path(__file__).parent / "solver" / "cases").glob("*.json"))

WORKED = {path.stem: json.loads(path.read_text("utf-8")) for path in _FILES}
