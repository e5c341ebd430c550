"""The table with a row for each period and a column for each series."""

from __future__ import annotations

from .. import fields, limits
from ..errors import Fault, closest
from .draft import Draft
from .headers import PlantNames, Vocabulary, halves, unit_splits
from .sheets import Sheet
from .table import Column, Table, title_score
from .times import TIME_WORDS, check_times

SERIES_WORDS = Vocabulary(sorted({n for kind in fields.PLANTS for n in fields.series_fields(kind)}))
_SYSTEM_WORDS = Vocabulary(fields.series_fields("case"))
_PLANT_WORDS = Vocabulary(sorted({name for table in fields.PLANTS.values() for name in table}))


class SeriesTable:
    """A series table. In a sheet named after a field, such as inflow, a title may be a plant."""

    def __init__(self, draft: Draft, sheet: Sheet, names: PlantNames, plants: int) -> None:
        self.draft, self.names = draft, names
        self.sheet_name, self.default = sheet.name, SERIES_WORDS.get(sheet.name)
        most = min(limits.PERIODS, limits.PLANT_PERIODS // max(plants, 1))
        excess = f"has more than the limit of {most:,} periods"
        if most < limits.PERIODS:
            excess += f" for {plants:,} plants ({limits.PLANT_PERIODS:,} plant-periods)"
        score = title_score(lambda title: TIME_WORDS.match(title)[0] or self._subject(title)[1])
        self.table = Table(sheet, draft, score, "'period' and 'load'", most, excess)
        self.times: list[Column] = []

    def _subject(self, title: str) -> tuple[str, str, str]:
        """The plant, field and unit that a title names."""
        if not any(map(str.isalpha, title)) and not self.default:
            return "", "", ""
        plant, name, unit = self.names.match_with(title, _PLANT_WORDS)
        if not name:
            name, unit = _SYSTEM_WORDS.match(title)
        if not name and title.strip("[]() ") == "MW":  # In a table named load or reserve.
            name, unit = _SYSTEM_WORDS.get(self.sheet_name), "MW"
        if not name and self.default:
            plant, unit = self.names.match(title)
            name = self.default if plant else ""
        return plant, name, unit

    def read_times(self) -> None:
        """Check the rows' times, and take the step from them if the case gives none."""
        given = self.draft.content.get("step_hours")
        usable = given if isinstance(given, int | float) and 1e-6 < given < 1e6 else None
        self.times, step = check_times(self.table, usable, self.table.columns)
        if given is None and step not in (None, 1):
            self.draft.content["step_hours"] = step
        self.draft.units.step_hours = step or 1

    def read_values(self) -> None:
        """Give each column to its plant, or to the case."""
        draft, table = self.draft, self.table
        misspelt = []
        for column in table.columns:
            if column in self.times or not table.rows:
                continue
            plant, name, unit = self._subject(column.title)
            if not name:
                likely = self._likely(column.title) if len(draft.faults) < 100 else ""
                plant, name, _ = self._subject(likely)
                if table.reject(column, likely) and name:
                    misspelt.append((column, plant, name))
                continue
            kind, record = draft.plants[plant] if plant else ("case", draft.content)
            if name not in fields.series_fields(kind):
                cause = f"is not a series; those of a {kind} plant are "
                table.fault(
                    table.at(column), cause + ", ".join(fields.series_fields(kind)), plant, name
                )
            elif (plant, name) in draft.series:
                table.fault(table.at(column), "has two columns", plant, name)
            elif record.get(name) is not None:
                other = draft.places.get((plant, name), "the arguments")
                table.fault(table.at(column), f"is also given in {other}; keep one", plant, name)
            else:
                expected = fields.PARTS[kind][name].unit
                table.check_unit(column, unit, expected)
                record[name] = table.numbers(column, expected, plant, name)
                draft.series[plant, name] = table, column
        for column, plant, name in misspelt:  # So that what it resembles is not also missing.
            if name == "load" or (plant, name) in draft.promised:
                record = draft.plants[plant][1] if plant else draft.content
                if record.get(name) is None:
                    record[name] = table.numbers(column, "", plant, name)
                    draft.series[plant, name] = table, column

    def _likely(self, title: str) -> str:
        for plant, word in halves(next(unit_splits(title))[0]):
            if self.names.get(plant) and (name := SERIES_WORDS.likely(word)):
                return f"{self.names.get(plant)} {name}"
            if (name := SERIES_WORDS.get(word)) and (meant := closest(plant, self.names.names)):
                return f"{meant} {name}"
        if plant := self.names.match(title)[0]:
            kind = self.draft.plants[plant][0]
            return f"{plant} {'p_max' if kind == 'renewable' else fields.series_fields(kind)[0]}"
        return _SYSTEM_WORDS.likely(title) or TIME_WORDS.likely(title)


def check_promises(draft: Draft) -> None:
    """Record each cell that points to a column which the series table lacks."""
    for plant, name in draft.promised:
        if (plant, name) not in draft.series:
            title = f"{plant} {name}".strip()
            cause = f"says 'series', but the series table has no column {title!r}"
            draft.faults.append(Fault(plant, name, 0, cause, draft.places[plant, name]))
