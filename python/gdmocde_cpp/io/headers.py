"""Matching what people write above a column to a field or a plant."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping

from ..errors import closest
from .cells import is_error

_BRACKETED = re.compile(r"(.*?\S)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])", re.DOTALL)
_TRAILING = re.compile(
    r"(.*?\S)(?:\s+in\s+|\s*[,/]\s*|[\s_]+)([kmg]?wh?|p\.?u\.?|h|%|[$€£]|[^\s_/]*/[^\s/]+)",
    re.IGNORECASE | re.DOTALL,
)
_SEPARATOR = re.compile(r"[\s_.:/|,-]")
_WIDE_BRACKETS = str.maketrans("（）［］【】{}", "()[][][]")
_LONGEST = 300
_NOTES = re.compile(
    r"(notes?|comments?|remarks?|descriptions?|memo|info|notas?|comentarios?|commentaires?|"
    r"remarques?|bemerkung(en)?|kommentare?|anmerkung(en)?|notiz(en)?|примечани[ея]|备注|備考)\d*"
)
_UNTITLED = re.compile(r"|Unnamed: \d+|No\.?|Nr\.?|index|level_\d")
ALIASES: dict[str, tuple[str, ...]] = {
    "name": ("plant", "unit", "generator", "plant name", "unit name"),
    "load": (
        *("demand", "system load", "load demand", "total load", "total demand", "system demand"),
        *("load forecast", "demand forecast", "actual total load", "day ahead total load forecast"),
    ),
    "reserve": ("spinning reserve", "reserve requirement", "reserve required"),
    "p_min": (
        *("min power", "min output", "minimum output", "min gen", "min generation", "min load"),
        *("minimum generation", "min stable level", "min stable generation", "min capacity"),
    ),
    "p_max": (
        *("max power", "max output", "maximum output", "max gen", "max generation"),
        "maximum generation",
    ),
    "ramp_up": ("ramp up rate", "ramp up limit", "UR"),
    "ramp_down": ("ramp down rate", "ramp down limit", "DR"),
    "discharge_min": ("Q min",),
    "discharge_max": ("Q max",),
    "storage_min": ("V min",),
    "storage_max": ("V max",),
    "storage_initial": ("V initial", "V ini", "V begin"),
    "storage_final": ("V final", "V end"),
    "delay_hours": ("delay",),
    "step_hours": ("step",),
    "kind": ("type",),
}


def key(text: str) -> str:
    """`text` without case, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text[:_LONGEST]).casefold()))


def unit_splits(title: str) -> Iterator[tuple[str, str]]:
    """Each way to read a title as (name, unit), likeliest first. The last has no unit."""
    if len(title) <= _LONGEST:
        if found := _BRACKETED.fullmatch(title.translate(_WIDE_BRACKETS)):
            yield title[: found.end(1)], (found[2] or found[3] or "").strip()
        if found := _TRAILING.fullmatch(title):
            yield found[1], found[2]
    yield title, ""


def words_of(title: str) -> list[str]:
    """The key of each word of a title."""
    return list(map(key, re.split(r"[\W_]+", title[:_LONGEST])))


def is_notes(title: str) -> bool:
    """Whether a column or sheet with this title is for people only."""
    if title.startswith("#"):
        return not is_error(title)
    return any(map(_NOTES.fullmatch, words_of(title)))


def is_untitled(title: str) -> bool:
    """Whether a title is missing, or says no more than that the column is an index."""
    return bool(_UNTITLED.fullmatch(title))


class Vocabulary:
    """A set of field names, each found by any spelling that differs only in form."""

    def __init__(self, names: Iterable[str], aliases: Mapping[str, Iterable[str]] = ALIASES):
        self.names = tuple(names)
        self._by_key: dict[str, str] = {}
        for name in self.names:
            first, _, last = name.rpartition("_")
            for spelling in (*aliases.get(name, ()), last + first, name):
                self._by_key[key(spelling)] = name

    def get(self, text: str) -> str:
        """The field that `text` spells, or an empty string."""
        return self._by_key.get(key(text), "")

    def match(self, title: str) -> tuple[str, str]:
        """The field that a title names, and its unit. Both are empty if there is none."""
        if title.startswith("#"):
            return "", ""
        found = ((self.get(name), unit) for name, unit in unit_splits(title))
        return next((pair for pair in found if pair[0]), ("", ""))

    def likely(self, title: str) -> str:
        """The field that a title may be a misspelling of, or an empty string."""
        return self._by_key.get(closest(key(next(unit_splits(title))[0]), self._by_key), "")

    def advice(self, title: str) -> str:
        """What to do with a column whose title is no misspelling."""
        return f"the columns of this table are {', '.join(self.names)}"


class PlantNames:
    """Finds plants by their exact names, or else by a spelling that fits only one."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(names)
        self._loose: dict[str, str] = {}
        for name in self.names:
            self._loose[self._folded(name)] = "" if self._folded(name) in self._loose else name

    @staticmethod
    def _folded(text: str) -> str:
        return re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", text[:_LONGEST]).casefold())

    def get(self, text: str) -> str:
        """The plant that `text` names, or an empty string."""
        return text if text in self.names else self._loose.get(self._folded(text), "")

    def match(self, title: str) -> tuple[str, str]:
        """The plant that a title names, and the unit. Both are empty if there is none."""
        found = ((self.get(name), unit) for name, unit in ((title, ""), *unit_splits(title)))
        return next((pair for pair in found if pair[0]), ("", ""))

    def match_with(self, title: str, words: Vocabulary) -> tuple[str, str, str]:
        """(plant, field, unit) of a title such as "H1 inflow (m3/h)" or "inflow H1"."""
        for text, unit in unit_splits(title):
            pairs = [(p, field) for p, word in halves(text) if (field := words.get(word))]
            exact = [pair for pair in pairs if pair[0] in self.names]
            for plant, field in exact or pairs:
                if name := self.get(plant) or self.get(plant.strip(" :.,-/|()[]")):
                    return name, field, unit
        return "", "", ""


def halves(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut `text` into (plant, field) at a separator, with the field short."""
    cuts = [found.start() for found in _SEPARATOR.finditer(text[:_LONGEST])]
    yield from ((text[:cut], text[cut + 1 :]) for cut in reversed(cuts[-6:]))
    yield from ((text[cut + 1 :], text[:cut]) for cut in cuts[:6])
