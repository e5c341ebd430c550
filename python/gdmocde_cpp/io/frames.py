"""pandas tables as sheets. They are read like a workbook's, and pandas is never imported."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import fields, limits
from ..errors import InputError, refusal, shown
from ..plants import TypedPart, unpacked
from .case_tables import Unchecked, read_sheets
from .draft import Draft
from .plant_tables import WORDS
from .sheets import HeaderScore, Row, Sheet


@dataclass
class _FrameSheet(Sheet):
    frame: Any = None
    titles: list[Any] = field(default_factory=list)

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        frame = self.frame
        if frame.size > limits.CELLS:
            raise refusal(self.place, f"has more than the limit of {limits.CELLS:,} cells")
        self.titles = [" ".join(map(str, c)) if isinstance(c, tuple) else c for c in frame.columns]
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        title, labels = self._index()
        self.titles[:0] = [title] if title else []
        yield 0, self.titles
        for number, (label, row) in enumerate(zip(labels, cells, strict=True), 1):
            yield number, [unpacked(cell) for cell in ([label, *row] if title else row)]

    def _index(self) -> tuple[str, list[Any]]:
        """The title and the values of the column that the index stands for, if it is one."""
        index = self.frame.index
        if self.name == "series":
            if index.dtype.kind in "Mm":
                return "time", index.tolist()
            if index.name:
                return str(index.name), index.tolist()
            return "period", list(range(1, len(index) + 1))
        if self.name == "loss":
            return "B", self.titles[: len(index)] if self._is_unlabelled() else index.tolist()
        named = any(WORDS[self.name].match(str(title))[0] == "name" for title in self.titles)
        return "" if named else "name", index.tolist()

    def _is_unlabelled(self) -> bool:
        return bool(self.frame.index.tolist() == list(range(len(self.titles))) != self.titles)

    def at(self, row: int | None = None, column: int | None = None) -> str:
        place = f"{self.place}, row {row}" if row else self.place
        return place if column is None else f"{place}, column {shown(self.titles[column])}"


def _is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "notna")


def read_frames(given: dict[str, Any], series: object) -> Unchecked:
    """The content of a case whose plants, loss or series may be pandas tables."""
    if series is not None and not _is_frame(series):
        raise InputError(f"series must be a pandas table, not {shown(series)}")
    parts = {name: given.get(name) for name in (*fields.PLANTS, "loss")} | {"series": series}
    frames = {name: part for name, part in parts.items() if _is_frame(part)}
    if not frames:
        return given, [], None
    draft = Draft(content={name: value for name, value in given.items() if name not in frames})
    if isinstance(given.get("labels"), Mapping):
        labels = given["labels"].items()
        draft.units.labels = {k: v for k, v in labels if isinstance(v, str) and v.strip()}
    for kind in fields.PLANTS:
        if isinstance(plants := draft.content.get(kind), list | tuple):
            draft.content[kind] = [_copied(draft, kind, plant) for plant in plants]
    sheets = [_FrameSheet(name, f"the {name} table", frame=f) for name, f in frames.items()]
    return read_sheets(draft, list(sheets))


def _copied(draft: Draft, kind: str, plant: object) -> object:
    """A plant given as an object, in a form that the series table can add to."""
    if isinstance(plant, TypedPart):
        plant = plant._given()
    if isinstance(plant, Mapping) and isinstance(name := plant.get("name"), str):
        draft.plants[name] = kind, (plant := dict(plant))
    return plant
