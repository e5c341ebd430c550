"""Finding the table among a sheet's titles, units, empty rows, comments and footnotes."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Any

from .. import limits
from ..errors import refusal, warn
from .number_text import is_number, readings
from .sheets import HEADER_DEPTH, HeaderScore, Row, Sheet, best_header, is_blank
from .units import looks_like_unit

_SPARE_ROWS = 3
_FOOTNOTE = re.compile(r"[#*†]|(notes?|sources?)\b", re.IGNORECASE)


def find_table(
    sheet: Sheet, score: HeaderScore, expected: str, most: int, excess: str
) -> tuple[int, list[Any], list[Any], list[Row]]:
    """The header's row number, its cells, the cells of any row of units, and the rows of data."""
    filled = (row for row in sheet.rows(score) if not all(map(is_blank, row[1])))
    top = list(itertools.islice(filled, HEADER_DEPTH))
    best, start = best_header([cells for _, cells in top], score)
    if not top and sheet.delimiter:
        raise refusal(sheet.place, "is empty; a table with no rows still has its header")
    if top and not best:
        raise refusal(sheet.place, f"has no header row with titles such as {expected}")
    for number, cells in top[:start]:
        if 2 * sum(map(is_number, cells[:50])) > sum(not is_blank(cell) for cell in cells[:50]):
            raise refusal(sheet.at(number), "there are values above the header")
    header_row, header = top[start] if top else (1, [])
    if sheet.height > start + 1 + most + _SPARE_ROWS:
        raise refusal(sheet.place, excess)
    body = list(_bounded(sheet, itertools.chain(top[start + 1 :], filled), header, most, excess))
    body = _without_remarks(header_row, body, header)
    units = body.pop(0)[1] if body and _is_unit_row(body[0][1]) else []
    if sheet.delimiter:
        _check_widths(sheet, body, len(header))
    _fill_merged(sheet, body)
    return header_row, header, units, body


def _bounded(
    sheet: Sheet, rows: Iterator[Row], header: list[Any], most: int, excess: str
) -> Iterator[Row]:
    width = len(header)
    for count, (number, cells) in enumerate(rows, 1):
        width = max(width, len(cells))
        if count > most + _SPARE_ROWS + HEADER_DEPTH:
            raise refusal(sheet.place, excess)
        if width > limits.COLUMNS or width * count > limits.CELLS:
            limit = f"{limits.COLUMNS:,} columns or {limits.CELLS:,} cells"
            raise refusal(sheet.place, f"has more than the limit of {limit}")
        yield number, cells


def _without_remarks(header_row: int, body: list[Row], header: list[Any]) -> list[Row]:
    body = [row for row in body if not _is_comment(row[1])]
    while body:
        number, cells = body[-1]
        texts = [cell for cell in cells if not is_blank(cell)]
        if not all(isinstance(text, str) and not is_number(text) for text in texts):
            break
        apart = number > 1 + (body[-2][0] if len(body) > 1 else header_row)
        prose = len(texts[0].split()) > 2 or re.match(r"\D+[:.]", texts[0])
        if not (prose and ((apart and len(texts) == 1) or _FOOTNOTE.match(texts[0].strip()))):
            break
        body.pop()
    # Pasting tables one under another repeats their header.
    return [row for row in body if row[1] != header or any(map(is_number, header))]


def _check_widths(sheet: Sheet, body: list[Row], width: int) -> None:
    """An unquoted 1,036 in a comma-separated file moves every later cell to the right."""
    usual = {len(cells) for _, cells in body}
    for number, cells in body:
        if len(cells) > width and (width in usual or not all(map(is_blank, cells[width:]))):
            raise refusal(
                sheet.at(number),
                f"has {len(cells)} cells, but the header has {width}; a cell that holds "
                f"{sheet.delimiter!r} needs double quotes around it",
            )
    if short := [number for number, cells in body if len(cells) < width]:
        warn(f"{sheet.at(short[0])} has fewer cells than the header; the last are blank")


def _fill_merged(sheet: Sheet, body: list[Row]) -> None:
    """A value merged over several cells is meant for each of them."""
    by_number, budget = dict(body), limits.CELLS
    width = max(map(len, by_number.values()), default=0)
    for left, top, right, bottom in sheet.merged:
        value = by_number.get(top, [])[left - 1 : left]
        if not value or (right > left and not is_number(value[0])):
            continue
        right, bottom = min(right, width), min(bottom, body[-1][0])
        if (budget := budget - (right - left + 1) * (bottom - top + 1)) < 0:
            raise refusal(sheet.place, "has too many merged cells")
        for cells in filter(None, map(by_number.get, range(top, bottom + 1))):
            cells += [None] * (right - len(cells))
            cells[left - 1 : right] = value * (right - left + 1)


def _is_comment(cells: list[Any]) -> bool:
    starts = isinstance(cells[0], str) and cells[0].startswith(("# ", "```"))
    return starts and not any(map(is_number, cells))


def _is_unit_row(cells: list[Any]) -> bool:
    texts = [cell for cell in cells if not is_blank(cell)]
    if not all(isinstance(text, str) and not is_number(text) for text in texts):
        return False
    dashes = [text.strip("[]() ") for text in texts].count("-") if len(texts) > 1 else 0
    return 2 * (dashes + sum(looks_like_unit(t) and not readings(t)[0] for t in texts)) > len(texts)
