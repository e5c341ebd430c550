"""Finding the table among a sheet's titles, units, empty rows, comments and footnotes."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Any

from .. import limits
from ..errors import refusal, warn
from .cells import cell_text
from .number_text import is_number, readings
from .sheets import HEADER_DEPTH, HeaderScore, Row, Sheet, best_header, is_blank
from .units import looks_like_unit

_SPARE_ROWS = 3
_OTHER_UNIT = re.compile(r"(?<=in )[kG]Wh?\b|(?<=[(\[])[kG]Wh?\b|\bp\.u\.|\bper.unit\b")
_FOOTNOTE = re.compile(r"[#*†]|(notes?|sources?)\b", re.IGNORECASE)


def find_table(
    sheet: Sheet, score: HeaderScore, expected: str, most: int, excess: str
) -> tuple[int, list[Any], list[Any], list[Row]]:
    """The header's row number, its cells, the cells of any row of units, and the rows of data."""
    filled = (row for row in sheet.rows(score) if not all(map(is_blank, row[1])))
    top = list(itertools.islice(filled, HEADER_DEPTH))
    best, start = best_header([cells for _, cells in top], score)
    best, start = _join_header_rows(sheet, top, score, best, start)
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
    if body and _names_the_index(body[0][1], header, score):
        header = [b if is_blank(a) else a for a, b in itertools.zip_longest(header, body.pop(0)[1])]
    units = body.pop(0)[1] if body and _is_unit_row(body[0][1], header) else []
    if not units and start and _is_unit_row(above := _spread(sheet, top[start - 1]), header):
        units = above
    else:
        _check_captions(sheet, top[:start])
    if sheet.delimiter:
        _check_widths(sheet, body, len(header))
    _fill_merged(sheet, body, header)
    return header_row, header, units, body


def _spread(sheet: Sheet, row: Row) -> list[Any]:
    """A row of titles, each repeated over the cells that it is merged across."""
    number, cells = row[0], list(row[1])
    for left, top, right, _ in sheet.merged[: limits.COLUMNS]:
        if top == number and left <= len(cells) and right <= limits.COLUMNS:
            cells += [None] * (right - len(cells))
            cells[left - 1 : right] = [cells[left - 1]] * (right - left + 1)
    return cells


def _join_header_rows(
    sheet: Sheet, top: list[Row], score: HeaderScore, best: int, start: int
) -> tuple[int, int]:
    """Make one header of two rows, such as Ramp over up and down, if that names more columns."""

    def joined(upper: Any, lower: Any) -> Any:
        both = f"{cell_text(upper)} {cell_text(lower)}".strip()
        is_unit = looks_like_unit(cell_text(upper))
        if is_unit and not is_blank(lower):
            return f"{cell_text(lower)} ({cell_text(upper)})"
        return lower if not score([both]) and score([lower]) else both

    for index in range(max(start - 2, 0), min(start + 1, len(top) - 1)):
        upper, (number, lower) = _spread(sheet, top[index]), top[index + 1]
        if any(map(is_number, lower[:50])) or _is_unit_row(lower, upper):
            continue
        header = list(itertools.starmap(joined, itertools.zip_longest(upper, lower)))
        if score(header) > best:
            top[index : index + 2] = [(number, header)]
            return score(header), index
    return best, start


def _names_the_index(cells: list[Any], header: list[Any], score: HeaderScore) -> bool:
    """Under a header of two rows, pandas gives the index's title a row of its own."""
    filled = [index for index, cell in enumerate(cells) if not is_blank(cell)]
    untitled = all(index < len(header) and is_blank(header[index]) for index in filled)
    return untitled and score(cells) == len(filled)


def _check_captions(sheet: Sheet, rows: list[Row]) -> None:
    for number, cells in rows:
        if found := _OTHER_UNIT.search(" ".join(map(cell_text, cells[:50]))):
            warn(f"{sheet.at(number)} mentions {found[0]}, but all power is read as MW")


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


def _fill_merged(sheet: Sheet, body: list[Row], header: list[Any]) -> None:
    """A value merged over several cells is meant for each of them that has a title."""
    by_number, budget = dict(body), limits.CELLS
    for left, top, right, bottom in sheet.merged:
        row = by_number.get(top, [])
        if left > len(row):
            continue
        value = row[left - 1]
        if right > left and not is_number(value) and all(map(is_blank, row[: left - 1])):
            continue  # A heading across the table.
        right, bottom = max(left, min(right, len(header))), min(bottom, body[-1][0])
        if (budget := budget - (right - left + 1) * (bottom - top + 1)) < 0:
            raise refusal(sheet.place, "has too many merged cells")
        columns = [left - 1, *(i for i in range(left, right) if not is_blank(header[i]))]
        for cells in filter(None, map(by_number.get, range(top, bottom + 1))):
            cells += [None] * (right - len(cells))
            for index in columns:
                cells[index] = value


def _is_comment(cells: list[Any]) -> bool:
    starts = isinstance(cells[0], str) and cells[0].startswith(("# ", "```"))
    return starts and not any(map(is_number, cells))


def _is_unit_row(cells: list[Any], header: list[Any]) -> bool:
    texts = [cell for cell in cells if not is_blank(cell)]
    if header[:1] == ["name"] and looks_like_unit(cell_text(cells[0])):
        return False  # A name has no unit, but a bus may be named N/S.
    if not all(isinstance(text, str) and not is_number(text) for text in texts):
        return False
    dashes = [text.strip("[]() ") for text in texts].count("-") if len(texts) > 1 else 0
    return 2 * (dashes + sum(looks_like_unit(t) and not readings(t)[0] for t in texts)) > len(texts)
