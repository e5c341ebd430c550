"""What a workbook's number format makes of a number: a date, a time, or a number with a unit."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass

EPOCH_1900 = datetime.datetime(1899, 12, 30)
EPOCH_1904 = datetime.datetime(1904, 1, 1)

BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((14, 15, 16, 17, *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((71, 72, 73, 74, 81), "yyyy-mm-dd"),
    **dict.fromkeys((22, 77), "yyyy-mm-dd h:mm"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 34, 35, 45, 46, 47, 75, 76, 78, 79, 80), "h:mm"),
}
"""Formats that a workbook names by number alone, East Asian and Thai ones too (ECMA-376 part 1,
18.8.30). Each stands for its kind. Those not listed show the number as it is."""

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|e[-+]|.', re.IGNORECASE | re.DOTALL)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_SCALING_COMMAS = re.compile(r"[0#?](,+)(?![,0#?])")
_DURATION_DAYS = 367  # A smaller number with a time of day is a duration, and no date of 1900.
_DAY_MILLISECONDS = 86_400_000


class Formatted(float):
    """A stored number that its format shows with a `unit`, or multiplied by `scale`."""

    unit: str
    scale: float

    @property
    def shown(self) -> str:
        """What the cell shows, without its rounding."""
        return f"{self * self.scale:g}{'' if self.unit == '%' else ' '}{self.unit}".strip()


@dataclass(frozen=True)
class NumberFormat:
    """The parts of a format that bear on what a number means."""

    has_date: bool = False
    has_clock: bool = False
    unit: str = ""
    scale: float = 1

    def apply(self, number: float, epoch: datetime.datetime) -> object:
        """The cell's value as a person sees it."""
        if not self.has_date and not self.has_clock:
            formatted = Formatted(number)
            formatted.unit, formatted.scale = self.unit, self.scale
            return formatted
        try:
            elapsed = datetime.timedelta(milliseconds=round(number * _DAY_MILLISECONDS))
            return elapsed if self.has_clock and number < _DURATION_DAYS else epoch + elapsed
        except (OverflowError, ValueError):
            return "########"  # As a spreadsheet shows it.


def number_format(code: str) -> NumberFormat | None:
    """Read a format's code. None stands for one that shows the number as it is."""
    tokens = _TOKEN.findall(code[:500])
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    literal = symbols = ""
    for token in tokens:
        if token[0] in '"\\':
            literal += token.strip('"\\')
        elif token.startswith("[$"):  # A currency and a locale, as in [$€-407].
            literal += token[2:-1].partition("-")[0]
        elif _ELAPSED.fullmatch(token):
            symbols += "h"
        elif len(token) > 1:
            symbols += "0" if token.lower() == "general" else ""
        elif token.isascii() and token != "$":
            symbols += token.lower()
        else:
            literal += token
    if not re.search("[0#?]", re.sub(r"s\.0+", "s", symbols)):
        has_clock = "h" in symbols or "s" in symbols
        has_date = bool(re.search("[dy]" if has_clock else "[dyme]", symbols))
        return NumberFormat(has_date, has_clock) if has_date or has_clock else None
    # Programs other than Excel leave a unit unquoted: 0.0 kW.
    literal += "".join(re.findall(r"[a-z/]", symbols)).strip("/")
    unit = "%" if "%" in symbols else literal.strip(" \u00a0()+-.,:'\u2019")
    commas = _SCALING_COMMAS.search(symbols)
    scale = 100 ** symbols.count("%") / 1000 ** (len(commas[1]) if commas else 0)
    return NumberFormat(unit=unit, scale=scale) if unit or scale != 1 else None
