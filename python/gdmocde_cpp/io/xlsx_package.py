"""The parts of an .xlsx file that its sheets share: texts, number formats and the calendar.

Elements are found by their local names, so Strict and Transitional OOXML read alike, and only the
parts that bear on values are parsed. No library gives what is needed: python-calamine has neither
formats nor formulas and turns errors into blanks; openpyxl stops at Strict files and odd styles.
"""

from __future__ import annotations

import contextlib
import io
import posixpath
import re
import urllib.parse
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .. import limits
from ..errors import InputError, refusal
from .number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, NumberFormat, number_format
from .text_file import read_bytes

MOST_ELEMENTS = 1_000_000
_MOST_PARTS = 2_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_SAVE_AGAIN = "save it as a plain .xlsx workbook"


@contextlib.contextmanager
def parsing(place: object) -> Iterator[None]:
    """Damage surfaces from zipfile, zlib and expat as almost any exception."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        detail = " ".join(str(error).split())[:100] or type(error).__name__
        raise refusal(place, f"is damaged, or is not an .xlsx workbook ({detail})") from None


def local_name(tag: str) -> str:
    """A tag or attribute name without its namespace."""
    return tag.rpartition("}")[2]


def is_set(flag: str | None) -> bool:
    """Whether a boolean attribute is true."""
    return flag in ("1", "true")


def rich_text(element: Element) -> str:
    """The text of a shared or inline string, without its phonetic guide."""
    runs = (child for child in element if local_name(child.tag) != "rPh")
    parts = (part for run in runs for part in run.iter() if local_name(part.tag) == "t")
    return unescaped("".join(part.text or "" for part in parts))


def unescaped(text: str) -> str:
    """Undo escapes such as _x000D_. No program escapes a letter, so _x0041_ is someone's text."""
    if "_x" not in text:
        return text

    def character(escape: re.Match[str]) -> str:
        found = chr(int(escape[1], 16))
        return escape[0] if found.isascii() and found.isalnum() else found

    units = _ESCAPE.sub(character, text).encode("utf-16", "surrogatepass")
    return re.sub("\r\n?", "\n", units.decode("utf-16", "replace"))


class Package:
    """An open workbook. `sheets` has each worksheet's name, part, and whether it is hidden."""

    def __init__(self, path: Path) -> None:
        self.path = path
        data = read_bytes(path)
        if cause := _other_format(data, path):
            raise refusal(path, cause)
        if data.count(b"PK\x01\x02") > _MOST_PARTS:
            raise refusal(path, f"has more than the limit of {_MOST_PARTS:,} parts")
        with parsing(path):
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            parts = self._archive.infolist()
            if sum(part.file_size for part in parts) > limits.BYTES:
                most = f"{limits.BYTES / 1e6:.0f} MB"
                raise refusal(path, f"unpacks to more than the limit of {most}")
            self._parts = {_part_key(part.filename): part for part in parts}
            self._read_workbook()

    def _read_workbook(self) -> None:
        part = next(iter(self.related("", "officeDocument").values()), "xl/workbook.xml")
        if part.endswith(".bin") or "content.xml" in self._parts:
            raise refusal(self.path, f"is an .xlsb or .ods file under another name; {_SAVE_AGAIN}")
        book = self.tree(part)
        settings = _attributes(book, "workbookPr") | _attributes(book, "calcPr")
        self.epoch = EPOCH_1904 if is_set(settings.get("date1904")) else EPOCH_1900
        # Libraries that cannot calculate ask the spreadsheet program to, on opening.
        was_calculated = is_set(settings.get("calcOnSave", "1"))
        self.awaits_calculation = is_set(settings.get("fullCalcOnLoad")) or not was_calculated
        worksheets = self.related(part, "worksheet")
        self.sheets: list[tuple[str, str, bool]] = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            given = {local_name(name): value for name, value in sheet.items()}
            if given.get("id") in worksheets:
                hidden = given.get("state", "visible") != "visible"
                self.sheets.append((unescaped(given["name"]), worksheets[given["id"]], hidden))
        strings = self._shared_part(part, "sharedStrings")
        self.strings = [rich_text(item) for item in strings.iterfind("{*}si")]
        self.formats = _formats(self._shared_part(part, "styles"))

    def _shared_part(self, book: str, kind: str) -> Element:
        usual = posixpath.join(posixpath.dirname(book), f"{kind}.xml")
        part = next(iter(self.related(book, kind).values()), usual)
        return self.tree(part) if _part_key(part) in self._parts else Element(kind)

    def read(self, part: str) -> bytes:
        """The bytes of a part."""
        if _part_key(part) not in self._parts:
            cause = f"is damaged, or is not an .xlsx workbook (it has no {part})"
            raise refusal(self.path, cause)
        data = self._archive.read(self._parts[_part_key(part)])
        if b"<!ENTITY" in data or b"<!ENTITY" in data[:100_000].replace(b"\0", b""):
            raise refusal(self.path, "declares XML entities, which no spreadsheet program writes")
        return data.lstrip(b" \r\n\t")

    def tree(self, part: str) -> Element:
        """A part that is small enough to be parsed whole."""
        data = self.read(part)
        if data.count(b"<") > MOST_ELEMENTS:
            raise refusal(self.path, f"{part} is past the limit on texts and styles")
        return ElementTree.fromstring(data)

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that `part` refers to, by their ids."""
        folder, name = posixpath.split(part)
        links = posixpath.join(folder, "_rels", f"{name}.rels")
        if _part_key(links) not in self._parts:
            return {}
        return {
            link.get("Id", ""): posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            for link in self.tree(links)
            if link.get("Type", "").endswith(f"/{kind}")
            and (target := link.get("Target", "").replace("\\", "/"))
        }


def _part_key(name: str) -> str:
    return urllib.parse.unquote(name).replace("\\", "/").lstrip("/").lower()


def _attributes(parent: Element, name: str) -> dict[str, str]:
    found = parent.find(f"{{*}}{name}")
    return {} if found is None else found.attrib


def _formats(styles: Element) -> dict[str, NumberFormat]:
    """The formats that change what a number means, by the index of the cell style."""
    codes = {str(number): code for number, code in BUILT_IN.items()}
    for entry in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[entry.get("numFmtId", "")] = entry.get("formatCode", "")
    meanings = {number: number_format(code) for number, code in codes.items()}
    found = (meanings.get(xf.get("numFmtId", "0")) for xf in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): meaning for index, meaning in enumerate(found) if meaning}


def _other_format(data: bytes, path: Path) -> str:
    """What a file is, if it is plainly not a zipped workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            return f"has a password; {_SAVE_AGAIN} without one"
        return f"is in the old .xls format; {_SAVE_AGAIN}"
    if path.suffix.lower() in (".ods", ".xlsb"):
        return f"is in the {path.suffix.lower()} format; {_SAVE_AGAIN}"
    if not data:
        return "is empty"
    if data.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
        return f"is a web page or XML file under a workbook's name; open it and {_SAVE_AGAIN}"
    if not data.startswith(b"PK") and b"\0" not in data[:4096]:
        return f"is a text file, such as CSV, under a workbook's name; open it and {_SAVE_AGAIN}"
    return ""
