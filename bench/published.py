"""Settings and results of Zhang, Yue, Xie, Dou and Sun, Energy 122 (2017), by test system."""

from common import Json

# Options that the paper states and that differ from one system to the next.
_NAMES = ("population", "points", "generations", "eta0", "tolerance")
_VALUES = {
    "paper-1": (50, 30, 1000, 0.8, 0.01),
    "paper-2": (50, 30, 2000, 0.9, 0.05),
    "paper-3": (50, 30, 1000, 0.8, 0.01),
    "paper-4": (100, 30, 2000, 0.8, 0.01),
    "paper-5": (100, 40, 2000, 0.8, 0.01),
}
SETTINGS: dict[str, Json] = {
    name: dict(zip(_NAMES, values, strict=True)) for name, values in _VALUES.items()
}

# The (least cost, least emission) of each printed front. "paper" is its GD-MOCDE.
ENDS = {
    "paper-1": {"paper": (2_489_890, 295_215), "mode": (2_512_327, 296_387)},
    "paper-2": {"paper": (7_512_698, 887_176), "mode": (7_543_339, 890_081)},
    "paper-3": {"paper": (2_200_904, 285_424), "mode": (2_207_832, 286_454)},
    "paper-4": {"paper": (41_853, 17_013), "mode": (43_249, 17_782)},
    "paper-5": {"paper": (28_107, 5_140), "mode": (28_884, 5_198)},
}

PAPER_CASES = list(SETTINGS)


def points_for(name: str) -> int:
    """The size of the paper's archive, and 30 for any other case."""
    return SETTINGS.get(name, {}).get("points", 30)
