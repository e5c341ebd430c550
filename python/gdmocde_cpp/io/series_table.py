"""The table with a row for each period and a column for each series."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .. import fields, limits
from ..errors import Fault, closest
from .draft import Draft, Record
from .headers import PlantNames, Vocabulary, halves, unit_splits
from .sheets import Sheet
from .table import Column, Table, title_score
from .time_columns import TIME_WORDS
from .times import check_times, start_conflict

SERIES_WORDS = Vocabulary(sorted({n for part in fields.NAMED for n in fields.series_fields(part)}))
_SYSTEM_WORDS = Vocabulary(fields.series_fields("case"))
_NAME_SPACES = (tuple(fields.PLANTS), *((p,) for p in fields.NAMED if p not in fields.PLANTS))
"""The lists within which a name is unique. A bus or a line may have the name of a plant."""
_WORDS = [Vocabulary(sorted({n for p in parts for n in fields.NAMED[p]})) for parts in _NAME_SPACES]
_MOST_SUGGESTIONS = 100


class Subject(NamedTuple):
    """What a column holds. `part` is "case" for the system's own series."""

    part: str = ""
    member: str = ""
    field: str = ""
    unit: str = ""


class Members:
    """The names of a case's plants, buses and lines, for finding them in titles."""

    def __init__(self, names: Mapping[str, Iterable[str]]) -> None:
        self._parts = [{n: p for p in parts for n in names.get(p, ())} for parts in _NAME_SPACES]
        self._names = [PlantNames(parts) for parts in self._parts]
        self.plants = self._names[0]

    def with_field(self, title: str) -> Subject:
        """Read a title such as "H1 inflow"."""
        for parts, names, words in zip(self._parts, self._names, _WORDS, strict=True):
            member, field, unit = names.match_with(title, words) if parts else ("", "", "")
            if member:
                return Subject(parts[member], member, field, unit)
        return Subject()

    def alone(self, title: str, field: str = "") -> Subject:
        """Read a title that is only a name, of something that may have `field`."""
        for parts, names, words in zip(self._parts, self._names, _WORDS, strict=True):
            member, unit = names.match(title)
            if member and (not field or field in words.names):
                return Subject(parts[member], member, field, unit)
        return Subject()

    def closest(self, name: str) -> str:
        """The name that `name` may be a misspelling of."""
        return closest(name, (member for parts in self._parts for member in parts))


class SeriesTable:
    """A series table. In a sheet named after a field, such as inflow, a title may be a plant."""

    def __init__(self, draft: Draft, sheet: Sheet, members: Members) -> None:
        self.draft, self.members = draft, members
        self.sheet_name, self.default = sheet.name, SERIES_WORDS.get(sheet.name)
        plants = len(members.plants.names)
        most = min(limits.PERIODS, limits.PLANT_PERIODS // max(plants, 1))
        excess = f"has more than the limit of {most:,} periods"
        if most < limits.PERIODS:
            excess += f" for {plants:,} plants ({limits.PLANT_PERIODS:,} plant-periods)"
        score = title_score(lambda title: TIME_WORDS.match(title)[0] or self._subject(title).field)
        self.table = Table(sheet, draft, score, "'period' and 'load'", most, excess)
        self.times: list[Column] = []

    def _subject(self, title: str) -> Subject:
        if any(map(str.isalpha, title)):
            if (found := self.members.with_field(title)).field:
                return found
            name, unit = _SYSTEM_WORDS.match(title)
            if not name and title.strip("[]() ") == "MW":  # In a table named load or reserve.
                name, unit = _SYSTEM_WORDS.get(self.sheet_name), "MW"
            if name:
                return Subject("case", "", name, unit)
        return self.members.alone(title, self.default) if self.default else Subject()

    def read_times(self) -> None:
        """Check the rows' times, and give the case what it lacks of them."""
        among = [column for column in self.table.columns if not self._subject(column.title).field]
        self.times = adopt_times(self.draft, self.table, among)

    def read_values(self) -> None:
        """Give each column to its plant, bus or line, or to the case."""
        draft, table = self.draft, self.table
        misspelt = []
        for column in table.columns:
            if column in self.times or not table.rows:
                continue
            if (subject := self._subject(column.title)).field:
                self._read_column(column, subject)
                continue
            likely = self._likely(column.title) if len(draft.faults) < _MOST_SUGGESTIONS else ""
            advice = "title it load, reserve, or a name and a field such as 'Wind p_max'"
            if table.reject(column, likely, advice):
                misspelt.append((column, self._subject(likely)))
        for column, subject in misspelt:  # So that what it resembles is not also missing.
            needed = subject.field == "load" or (subject.member, subject.field) in draft.promised
            if needed and self._record(subject).get(subject.field) is None:
                self._store(column, subject, "")

    def _record(self, subject: Subject) -> Record:
        members = self.draft.members
        return members[subject.part][subject.member] if subject.member else self.draft.content

    def _read_column(self, column: Column, subject: Subject) -> None:
        draft, table = self.draft, self.table
        part, member, name, unit = subject
        place, known = table.at(column), fields.series_fields(part)
        if name not in known:
            cause = f"is not a series; those of the {part} table are {', '.join(known)}"
            table.fault(place, cause, member, name)
        elif (member, name) in draft.series:
            table.fault(place, "has two columns", member, name)
        elif self._record(subject).get(name) is not None:
            other = draft.places.get((member, name), "the arguments")
            table.fault(place, f"is also given in {other}; keep one", member, name)
        else:
            table.check_unit(column, unit, fields.PARTS[part][name].unit)
            self._store(column, subject, fields.PARTS[part][name].unit)

    def _store(self, column: Column, subject: Subject, unit: str) -> None:
        values = self.table.numbers(column, unit, subject.member, subject.field)
        self._record(subject)[subject.field] = values
        self.draft.series[subject.member, subject.field] = self.table, column

    def _likely(self, title: str) -> str:
        for member, word in halves(next(unit_splits(title))[0]):
            if (found := self.members.alone(member).member) and (name := SERIES_WORDS.likely(word)):
                return f"{found} {name}"
            if (name := SERIES_WORDS.get(word)) and (meant := self.members.closest(member)):
                return f"{meant} {name}"
        if (alone := self.members.alone(title)).member:
            names = fields.series_fields(alone.part)
            usual = (name for name in ("inflow", "online", "p_max") if name in names)
            return f"{alone.member} {next(usual, names[0])}"
        return _SYSTEM_WORDS.likely(title) or TIME_WORDS.likely(title)


def adopt_times(draft: Draft, table: Table, among: Sequence[Column]) -> list[Column]:
    """Take step_hours, start_time and time_zone from a table. Returns its time columns."""
    content = draft.content
    timing = check_times(table, among, content)
    if content.get("step_hours") is None and timing.step_hours not in (None, 1):
        content["step_hours"] = timing.step_hours
    draft.units.step_hours = timing.step_hours or 1
    if timing.time_zone and content.get("time_zone") is None:
        content["time_zone"] = timing.time_zone
    if timing.start is None:
        return timing.columns
    other = draft.timing
    if other and other.start and timing.is_exact and _differ(timing.start, other.start):
        table.fault(timing.place, f"this table starts at another time than {other.place}")
    elif timing.is_dated and content.get("start_time") is None:
        content["start_time"] = timing.start.isoformat()
    elif cause := start_conflict(timing, content):
        table.fault(timing.place, f"{cause}; change one of them")
    if timing.is_exact and not (other and other.is_dated):
        draft.timing = timing
    return timing.columns


def _differ(first: datetime.datetime, second: datetime.datetime) -> bool:
    if 1 in (first.year, second.year):
        return first.time() != second.time()
    if first.tzinfo and second.tzinfo:
        return first.timestamp() != second.timestamp()
    return first.replace(tzinfo=None) != second.replace(tzinfo=None)


def check_promises(draft: Draft) -> None:
    """Record each cell that points to a column which the series table lacks."""
    for plant, name in draft.promised:
        if (plant, name) not in draft.series:
            title = f"{plant} {name}".strip()
            cause = f"says 'series', but the series table has no column {title!r}"
            draft.faults.append(Fault(plant, name, 0, cause, draft.places[plant, name]))
