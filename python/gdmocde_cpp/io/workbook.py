"""The sheets of an .xlsx workbook.

openpyxl's parts are used one by one. Its `load_workbook` parses whole sheets before their size
can be refused, and gives a formula that was never calculated as an empty cell.
"""

from __future__ import annotations

import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from .. import limits
from ..errors import InputError, refusal
from .cells import UNCALCULATED
from .sheets import HeaderScore, Row, Sheet
from .text_file import read_bytes

_MOST_PARTS = 2_000
_MOST_ELEMENTS = 1_000_000
_TAG_COUNTED = re.compile(
    r"xl/(?!worksheets/[^/]*$|calcChain|drawings|charts|pivot|media|external)"
)


@contextlib.contextmanager
def _parsing(place: object) -> Iterator[None]:
    """Damage surfaces from zipfile, zlib, expat and openpyxl as almost any exception."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:100] or type(error).__name__
        raise refusal(place, f"is damaged, or is not an .xlsx workbook ({detail})") from None


class _Parser(WorkSheetParser):  # type: ignore[misc]
    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        empty = cell["value"] is None and element.get("t") != "str"
        if empty and element.find(FORMULA_TAG) is not None:
            cell["value"] = UNCALCULATED
        return cell


@dataclass
class _Worksheet(Sheet):
    reader: Any = None
    part: str = ""

    def rows(self, score: HeaderScore) -> Iterator[Row]:
        with _parsing(self.place):
            data, book = self.reader.archive.read(self.part), self.reader.wb
            self._survey(data)
            parser = _Parser(
                io.BytesIO(data),
                self.reader.shared_strings,
                data_only=True,
                epoch=book.epoch,
                date_formats=book._date_formats,
                timedelta_formats=book._timedelta_formats,
            )
        parsed = parser.parse()
        while True:
            with _parsing(self.place):
                number, found = next(parsed, (None, ()))
                if number is None:
                    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
                    self.merged = [merged.bounds for merged in ranges]
                    return
            filled = {cell["column"]: cell["value"] for cell in found if cell["value"] is not None}
            if max(filled, default=0) > limits.COLUMNS:
                raise refusal(self.at(number), f"has more than {limits.COLUMNS:,} columns")
            yield number, [filled.get(column + 1) for column in range(max(filled, default=0))]

    def _survey(self, data: bytes) -> None:
        """Measure the sheet from its bytes, which is some fifty times faster than parsing it."""
        _refuse_entities(data, self.place)
        if data.count(b"<row") > limits.ROWS or data.count(b"row>") > 2 * limits.ROWS:
            raise refusal(self.place, f"has more than the limit of {limits.ROWS:,} rows")
        if data.count(b"<") > 4 * limits.CELLS + 2 * limits.ROWS:
            raise refusal(self.place, f"has more than the limit of {limits.CELLS:,} cells")
        self.height = 0
        for row in data.split(b"row>"):
            if len(row) > _MOST_ELEMENTS and row.count(b"<") > _MOST_ELEMENTS:
                raise refusal(self.place, f"has a row of more than {limits.COLUMNS:,} columns")
            self.height += row.count(b"</v>") + row.count(b"</is>") > 1


def _refuse_entities(data: bytes, place: object) -> None:
    if b"<!ENTITY" in data or b"<!ENTITY" in data[:100_000].replace(b"\0", b""):
        raise refusal(place, "declares XML entities, which no spreadsheet program writes")


def workbook_sheets(path: Path) -> list[Sheet]:
    """The worksheets. Each is parsed only when its rows are read."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() in (".ods", ".xlsb"):
        raise refusal(path, "has a password or another format; save it as a plain .xlsx workbook")
    if data.count(b"PK\x01\x02") > _MOST_PARTS:
        raise refusal(path, f"has more than the limit of {_MOST_PARTS:,} parts")
    with _parsing(path):
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        parts = reader.archive.infolist()
        if sum(part.file_size for part in parts) > limits.BYTES:
            raise refusal(path, f"unpacks to more than the limit of {limits.BYTES / 1e6:.0f} MB")
        for part in parts:
            if _TAG_COUNTED.match(part.filename) or not part.filename.startswith("xl/"):
                content = reader.archive.read(part)
                _refuse_entities(content, path)
                if content.count(b"<") > _MOST_ELEMENTS:
                    raise refusal(path, f"{part.filename} is past the limit on texts and styles")
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        return [
            _Worksheet(sheet.name, f"{path}, sheet {sheet.name!r}", reader=reader, part=link.target)
            for sheet, link in reader.parser.find_sheets()
            if "chartsheet" not in link.Type
        ]
