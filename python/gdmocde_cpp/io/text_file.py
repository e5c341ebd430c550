"""Reading a file's bytes within the size limit, and finding their encoding."""

from __future__ import annotations

import codecs
import re
import stat
import unicodedata
from pathlib import Path

from .. import limits
from ..errors import refusal, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

# Each code page with the letters beyond ASCII that its languages commonly use. Ties go to the
# first. For East Asian pages, the bytes that start their common characters stand in for letters.
_ALPHABETS = {
    "cp1252": "àáâãäåæçèéêëíîïñòóôõöøùúûüßœšž",
    "cp1254": "âçğıi̇îöşûü",
    "cp1250": "áäąăâćčďđéęěíîĺľłńňóôöőŕřśšşťţúüůűýźżž",
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ",
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ",
}
_FREQUENT = "оеаинтсрвлαοιετσνηυρπκμλάέήίό"  # Greek and Cyrillic share their bytes.
_COMMON_LEADS = {
    "cp949": (0xB0, 0xC8),
    "gbk": (0xB0, 0xD7),
    "cp932": (0x82, 0x98),
    "cp950": (0xA4, 0xC6),
}
_SYMBOLS = "€£¥°²³·\u00d7µ\u2013—\u2018\u2019“”„«»…\u00a0"
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff@\[-`{-~]*")


def read_bytes(path: Path, most: int = limits.BYTES) -> bytes:
    """The content of a file or pipe of at most `most` bytes."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise refusal(path, "is a folder, not a file")
        if status.st_size <= most:
            with path.open("rb") as file:
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(most + 1)
            if len(data) <= most:
                return data
    except OSError as error:
        raise refusal(path, f"cannot be read: {error.strerror or error}") from None
    raise refusal(path, f"is larger than the limit of {most / 1e6:,.0f} MB")


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding of `data`, or an empty string if it has none."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for offset in range(0, len(data), 1 << 20):
            decoder.decode(data[offset : offset + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return ""
    return "utf-8"


def code_page(files: list[bytes], place: object) -> str:
    """The Windows code page in which the words of `files` look most like words, with a warning."""
    found = (word for data in files for word in _FOREIGN_WORD.findall(data[:1_000_000]))
    words = [word[:200] for word in dict.fromkeys(found)][:200]
    best = max((*_ALPHABETS, *_COMMON_LEADS), key=lambda page: _likeness(words, page))
    sample = ", ".join(repr(word.decode(best, "replace")[:30]) for word in words[:3])
    warn(
        f"{place} is not Unicode, and was read as code page {best}"
        + (f", giving {sample}" if sample else "")
        + ". If that is wrong, save it as UTF-8"
    )
    return best


def _likeness(words: list[bytes], page: str) -> float:
    """The number of bytes beyond ASCII that read as a word would, less those that do not."""
    score = 0.0
    for raw in words:
        try:
            word = raw.decode(page)
        except UnicodeDecodeError:
            return -float("inf")
        foreign = [letter for letter in word if not letter.isascii()]
        if page in _COMMON_LEADS:
            low, high = _COMMON_LEADS[page]
            codes = [letter.encode(page, "replace") for letter in foreign]
            # Two bytes that end in an ASCII letter are as likely an accent and its neighbour.
            least = 0xA1 if page in ("gbk", "cp949") or len(foreign) < 2 else 0x40
            fits = [len(c) == 2 and low <= c[0] <= high and c[1] >= least for c in codes]
            weight = 0.8 if re.search("[a-z]", word) else 1.9
            score += sum(weight if fit else -1 for fit in fits)
            continue
        letters = "".join(letter for letter in word if letter.isalpha())
        latin = unicodedata.name(_ALPHABETS[page][0]).startswith("LATIN")
        plain = sum(letter.isascii() for letter in letters)
        shaped = letters.isupper() or letters[1:] == letters[1:].lower()
        shaped &= (plain > 0 or len(letters) < 3) if latin else (plain == 0 and len(letters) > 1)
        for letter in foreign:
            if letter in _SYMBOLS:
                inside = letter in word[1:-1] and letter in "£¥³µ" and len(letters) > 3
                score += -1 if inside else 0.5
            else:
                fitting = shaped and letter.lower() in _ALPHABETS[page]
                score += 0.9 + 0.2 * (letter.lower() in _FREQUENT) if fitting else -1
    return score


def _as_utf8(data: bytes, encoding: str, place: Path) -> bytes:
    try:
        data = codecs.encode(data.decode(encoding).lstrip("\ufeff"))
    except LookupError:
        raise refusal(place, f"{encoding!r} is not a known encoding") from None
    except UnicodeError as error:
        where = f" at byte {error.start + 1:,}" if isinstance(error, UnicodeDecodeError) else ""
        raise refusal(place, f"is not valid {encoding} text{where}") from None
    if b"\0" in data:
        raise refusal(place, "is not a text file")
    return data


def read_texts(paths: list[Path], encoding: str | None, most: int = limits.BYTES) -> list[bytes]:
    """The files as UTF-8. Those that are not Unicode are taken to share one code page."""
    files: list[bytes] = []
    for path in paths:
        files.append(read_bytes(path, most))
        if sum(map(len, files)) > most:
            raise refusal(path.parent, f"is larger than the limit of {most / 1e6:,.0f} MB")
    found = [unicode_encoding(data) for data in files]
    legacy = [index for index, name in enumerate(found) if not name]
    for index in legacy:
        if b"\0" in files[index]:
            raise refusal(paths[index], "is not a text file")
    if legacy and not encoding:
        place = paths[legacy[0]] if len(legacy) == 1 else paths[0].parent
        encoding = code_page([files[index] for index in legacy], place)
    return [
        data
        if name == "utf-8" and b"\0" not in data
        else _as_utf8(data, name or str(encoding), path)
        for data, name, path in zip(files, found, paths, strict=True)
    ]
