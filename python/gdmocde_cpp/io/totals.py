"""Rows of totals, which are neither periods nor plants."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from ..errors import warn
from .cells import cell_text
from .headers import is_untitled, key
from .sheets import is_blank
from .table import Column, Table

_SUMS = re.compile(
    r"(sub|grand|sous)?tota+l(s|e|es|t|i)?|sum(s|a|me|ma|en)?|somm?(a|e)?|(ins)?gesamt\w*|"
    r"(zwischen|teil)(summe|ergebnis)|ergebnis|razem|ogółem|łącznie|celkem|celkom|spolu|součet|"
    r"összesen|yhteensä|ialt|toplam|ukupno|skupaj|kokku|kopā|viso|jumlah|tổng|итого?|всего|"
    r"сумма|разом|усього|всього|общо|укупно|σύνολο|[合总總小共][计計和]|[합총소]계|"
    r"ال(مجموع|إجمالي)|مجموع|جمع|סהכ|รวม|कल|यग"
)
_MEANS = (
    "mean|average|avg|mittel(wert)?|durchschnitt|moyenne|m[eé]dia|promedio|gemiddelde|średnia|"
    "průměr|среднее|平均值?|평균"
)
_STATISTICS = re.compile(f"{_MEANS}|min(imum)?|max(imum)?|peak")
_ROUNDING = 1e-3  # A printed total may differ this much from the sum of the printed values.


def names_a_sum(label: str) -> bool:
    """Whether a label has a word for "total", in any of some thirty languages."""
    return any(_SUMS.fullmatch(key(word)) for word in (label, *re.split(r"[\s_-]", label[:100])))


def names_a_summary(label: str) -> bool:
    """Whether a label has a word for a total, or is one for a mean or an extreme."""
    return names_a_sum(label) or bool(_STATISTICS.fullmatch(key(label)))


def guarded(name: str) -> str:
    """A name for its table's first column: an apostrophe says that it is no total or comment."""
    return f"'{name}" if names_a_sum(name) or name.lstrip("'").startswith("# ") else name


def member_name(cell: object) -> str:
    """Undo `guarded`."""
    text = cell_text(cell)
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text


def _values(table: Table, column: Column) -> list[float]:
    return [table.parse(column, cell, "")[0] for cell in column.cells]


def _is_sum(value: float, parts: Sequence[float]) -> bool:
    total = sum(part for part in parts if math.isfinite(part))
    return bool(total) and math.isclose(total, value, rel_tol=_ROUNDING)


def _sums_up(table: Table, columns: Sequence[Column], row: int) -> bool:
    """Whether each number of the first or last row is the sum or the mean of its column."""
    any_sum = False
    for column in columns:
        if not math.isfinite(value := table.parse(column, column.cells[row], "")[0]):
            continue
        others = _values(table, column)
        del others[row]
        if _is_sum(value, others):
            any_sum = True
        elif not _is_sum(value * len(others), others) and (value or any(others)):
            return False
    return any_sum


def drop_period_totals(table: Table, times: Sequence[Column]) -> None:
    """Leave out the rows of a series table whose time cells hold a label and no time."""
    if not times:
        untitled = [column for column in table.columns if is_untitled(column.title)]
        cells = (entry for column in untitled for entry in enumerate(column.cells))
        table.drop_rows({i for i, cell in cells if isinstance(cell, str) and names_a_sum(cell)})
        return
    rows = [
        [cell_text(cell) for cell in row] for row in zip(*(c.cells for c in times), strict=True)
    ]
    labels = [
        None if any(text[:1].isdigit() for text in row) else " ".join(row).strip() for row in rows
    ]
    table.drop_rows({i for i, label in enumerate(labels) if label and names_a_summary(label)})
    labels = [label for label in labels if not label or not names_a_summary(label)]
    data = [column for column in table.columns if column not in times]
    for row in (-1, 0):
        if len(table.rows) > 2 and labels.count(None) > 1 and labels[row] is not None:
            index = row % len(table.rows)
            if _sums_up(table, data, index):
                warn(f"{table.sheet.at(table.rows[index])}: a row of totals was left out")
                table.drop_rows({index})


def refuse_unlabelled_total(table: Table) -> None:
    """With no time column, nothing but its values tells a total from a last period."""
    if not table.columns or len(set(map(cell_text, table.columns[0].cells[:-1]))) < 3:
        return  # Two values, or a flat load, may well add up to the next by chance.
    if _sums_up(table, table.columns, len(table.rows) - 1):
        cause = (
            "is the sum of the rows above; delete it, or if it is a period add a 'period' column"
        )
        table.fault(table.sheet.at(table.rows[-1]), cause)


def drop_plant_totals(table: Table, names: Column, sizes: Sequence[Column]) -> None:
    """Leave out each row that is named as a total and sums the others in one of `sizes`."""
    labels = list(map(cell_text, names.cells))
    named = {
        i for i, label in enumerate(labels) if names_a_sum(label) and not label.startswith("'")
    }
    totals = set()
    for column in sizes if named else ():
        values = _values(table, column)
        plants = [0 if i in named else value for i, value in enumerate(values)]
        for above, row in zip([0, *sorted(named)], sorted(named), strict=False):
            if _is_sum(values[row], plants) or _is_sum(values[row], plants[above:row]):
                totals.add(row)
    for row in sorted(totals):
        warn(f"{table.at(names, row)}: a row of totals was left out")
    table.drop_rows(totals)
    last = len(table.rows) - 1
    if last > 1 and _resembles_total(table, cell_text(names.cells[last]), sizes, last):
        warn(f"{table.at(names, last)}: this looks like a row of totals, but was not left out")


def _resembles_total(table: Table, label: str, sizes: Sequence[Column], row: int) -> bool:
    if not label.startswith("'") and re.fullmatch(f"{_SUMS.pattern}|{_MEANS}", key(label)):
        return True
    sums = _alone_has_blank(table, row) and _sums_up(table, sizes, row)
    return sums and _sums_up(table, table.columns, row)


def _alone_has_blank(table: Table, row: int) -> bool:
    blanks = ([i for i, cell in enumerate(c.cells) if is_blank(cell)] for c in table.columns)
    return [row] in blanks
