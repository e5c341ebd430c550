"""pandas tables as sheets. They are read like a workbook's, and pandas is never imported."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .. import fields, limits
from ..errors import InputError, refusal, shown, warn
from ..plants import TypedPart, unpacked
from .case_tables import TITLES, Unchecked, read_sheets
from .draft import Draft
from .list_tables import LIST_TITLES
from .series_table import adopt_times
from .sheets import HeaderScore, Row, Sheet
from .table import Table
from .time_columns import find_time_columns
from .time_text import read_moments

Columns = list[tuple[Any, list[Any]]]


@dataclass
class _FrameSheet(Sheet):
    frame: Any = None
    titles: list[Any] = field(default_factory=list)

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        frame = self.frame
        if frame.size > limits.CELLS:
            raise refusal(self.place, f"has more than the limit of {limits.CELLS:,} cells")
        titles = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in frame]
        cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        before = self._index(titles)
        # A count keeps a row of blanks from being passed over.
        after = (
            [("period", range(1, len(cells) + 1))] if self.name == "series" and not before else []
        )
        self.titles = [*(title for title, _ in before), *titles, *(title for title, _ in after)]
        yield 0, self.titles
        for index, row in enumerate(cells):
            left, right = ([labels[index] for _, labels in side] for side in (before, after))
            yield index + 1, [unpacked(cell) for cell in (*left, *row, *right)]

    def _index(self, titles: list[Any]) -> Columns:
        """The columns that the index stands for."""
        index = self.frame.index
        if self.name == "series":
            return _time_levels(index)
        if self.name == "loss":
            is_unlabelled = index.tolist() == list(range(len(titles))) != titles
            return [("B", titles[: len(index)] if is_unlabelled else index.tolist())]
        words = TITLES[self.name]
        if any(words.match(str(title))[0] == words.names[0] for title in titles):
            return []
        levels = _levels(index)
        named = any(words.match(title)[0] == words.names[0] for title, _ in levels)
        return levels if named else [(words.names[0], levels[0][1]), *levels[1:]]

    def at(self, row: int | None = None, column: int | None = None) -> str:
        place = f"{self.place}, row {row}" if row else self.place
        if column is None:
            return place
        title = self.titles[column]
        return f"{place}, index" if title == "" else f"{place}, column {shown(title)}"


def _levels(index: Any) -> Columns:
    levels = map(index.get_level_values, range(index.nlevels))
    return [
        (
            "" if level.name is None else str(level.name),
            [None if gap else value for value, gap in zip(level, level.isna(), strict=True)],
        )
        for level in levels
    ]


def _time_levels(index: Any) -> Columns:
    """The levels of an index, unless it only numbers the rows, as pandas does by itself."""
    levels = _levels(index)
    if index.nlevels == 1 and index.name is None and index.dtype.kind in "iu":
        return levels if any(read_moments(levels[0][1][:1])[0]) else []
    return levels


def _is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "notna")


def _is_pandas_series(value: object) -> bool:
    return hasattr(value, "to_frame") and hasattr(value, "index")


def read_frames(given: dict[str, Any], series: object) -> Unchecked:
    """The content of a case in which any table may be a pandas table, and any series a Series."""
    if series is not None and not _is_frame(series):
        raise InputError(f"series must be a pandas table, not {shown(series)}")
    given = given if series is None else {**given, "series": series}
    tables = (*fields.NAMED, *LIST_TITLES, "loss", "series")
    frames = {name: given[name] for name in tables if _is_frame(given.get(name))}
    indexed = list(_indexed_series(given))
    if not frames and not indexed:
        return given, [], None
    draft = Draft(content={name: value for name, value in given.items() if name not in frames})
    if isinstance(given.get("labels"), Mapping):
        labels = given["labels"].items()
        draft.units.labels = {k: v for k, v in labels if isinstance(v, str) and v.strip()}
    for part in fields.NAMED:
        if isinstance(members := draft.content.get(part), list | tuple):
            draft.content[part] = [_copied(draft, part, member) for member in members]
    _read_indexes(draft, indexed)
    sheets = [_FrameSheet(name, f"the {name} table", frame=f) for name, f in frames.items()]
    return read_sheets(draft, list(sheets))


def _indexed_series(given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each series of the case that is a pandas Series, with its name."""
    records: list[tuple[str, object, Mapping[str, Any]]] = [("case", "", given)]
    for part in fields.NAMED:
        members = given.get(part)
        for member in members if isinstance(members, list | tuple) else ():
            if isinstance(member, TypedPart):
                records.append((part, vars(member).get("name"), vars(member).get("_indexed", {})))
            elif isinstance(member, Mapping):
                records.append((part, member.get("name"), member))
    names = {part: fields.series_fields(part) for part in ("case", *fields.NAMED)}
    for part, member, record in records:
        for name in names[part]:
            if _is_pandas_series(record.get(name)):
                yield f"{member} {name}".strip(), record[name]


def _read_indexes(draft: Draft, indexed: list[tuple[str, Any]]) -> None:
    """Take the case's times from the indexes of its series. Their values stay as given."""
    previous = None
    for name, values in indexed:
        is_new = previous is None or not values.index.equals(previous)
        if is_new and len(values) <= limits.PERIODS and _time_levels(values.index):
            sheet = _FrameSheet("series", f"the {name} series", frame=values.to_frame("#"))
            # Every row scores alike, so the first is the header.
            table = Table(sheet, draft, lambda _: 2, "", limits.PERIODS, "")
            if find_time_columns(table, table.columns):
                adopt_times(draft, table, table.columns)
            elif _is_measured(values.index) and draft.content.get("step_hours") is None:
                warn(f"{sheet.place} has an index in no known unit; give step_hours, or it is 1")
            if len(table.rows) < len(values):
                table.fault(sheet.place, "has a total or a blank among its times; drop it")
        previous = values.index


def _is_measured(index: Any) -> bool:
    """Whether an index holds fractions or ranges of numbers, which may be hours or days."""
    return bool(index.dtype.kind == "f" or hasattr(index, "left"))


def _copied(draft: Draft, part: str, member: object) -> object:
    """A plant, bus or line given as an object, in a form that other tables can add to."""
    if isinstance(member, TypedPart):
        member = member._given()
    if isinstance(member, Mapping) and isinstance(name := member.get("name"), str):
        draft.members[part][name] = member = dict(member)
    return member
