"""Turning a typed schedule whose plants are in rows, so that each has a column."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import limits
from ..errors import refusal
from .cells import cell_text
from .headers import key
from .sheets import HEADER_DEPTH, HeaderScore, Row, Sheet, best_header, is_blank

_CORNERS = ("plant", "unit", "name", "generator", "line")


@dataclass
class _Grid(Sheet):
    """A sheet that was read whole, and turned if its plants were in rows."""

    grid: list[Row] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        return iter(self.grid)

    def at(self, row: int | None = None, column: int | None = None) -> str:
        if not self.row_numbers:
            return super().at(row, column)
        return super().at(None if column is None else self.row_numbers[column], row and row - 1)


def upright(sheet: Sheet, score: HeaderScore, plant_score: HeaderScore) -> Sheet | None:
    """The sheet with a column for each plant, or None if it names no plant."""
    rows, width = [], 0
    for number, cells in sheet.rows(score):
        if not all(map(is_blank, cells)):
            rows.append((number, cells))
            width = max(width, len(cells))
        if width * len(rows) > limits.CELLS or max(sheet.height, width, len(rows)) > limits.COLUMNS:
            raise refusal(sheet.place, "is larger than any schedule within the limits")
    top = [cells for _, cells in rows[:HEADER_DEPTH]]
    left = [[c[i] if i < len(c) else None for _, c in rows] for i in range(min(width, 5))]
    # A plant may be named 1, which is also a period and a value: text decides first.
    across, down = (
        max(
            (
                (plant_score([c for c in line if cell_text(c)[:1].isalpha()]), plant_score(line))
                for line in lines
            ),
            default=(0, 0),
        )
        for lines in (top, left)
    )
    if across == down and across[1]:
        header = top[best_header(top, score)[1]]
        across = (across[0], across[1] + (1 if plant_score(header) else -1))
    if not across[1] and not down[1]:
        return None
    same: dict[str, Any] = {n: getattr(sheet, n) for n in ("name", "place", "delimiter", "epoch")}
    if across > down:
        return _Grid(**same, merged=sheet.merged, grid=rows)
    rows = [row for row in rows if sum(not is_blank(cell) for cell in row[1]) > 1]
    turned = [list(line) for line in itertools.zip_longest(*(cells for _, cells in rows))]
    for line in turned:  # Above the plants' names stands a corner, and beside it the periods.
        if plant_score(line[1:]) and not score(line[:1]):
            if is_blank(line[0]) or key(cell_text(line[0])) in _CORNERS:
                line[0] = "time" if len(turned) > 2 + turned.index(line) else "#"
            break
    grid = list(enumerate(turned, 1))
    return _Grid(**same, grid=grid, row_numbers=[number for number, _ in rows])
