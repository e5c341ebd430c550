"""Numbers as people type them: either decimal mark, grouped thousands, a Unicode minus."""

from __future__ import annotations

import math
import re

AMBIGUOUS = re.compile(r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$", re.MULTILINE)
"""1,234 or 1.234: a thousand and more, or one and a bit."""

_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑－", "-")
    | dict.fromkeys("\u00a0\u202f\u2009\u2007'’", " ")
    | dict(zip("０１２３４５６７８９．，＋", "0123456789.,+", strict=True))
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_POWER_OF_TEN = re.compile(r" ?[x×*·] ?10(?:\^\(?([-+]?\d+)\)?|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))")
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_PARTS = re.compile(
    r"(?P<sign>[-+]?) ?(?P<currency>[A-Z]{0,2}\$|[€£¥₹₽₩₺]|[A-Z]{3}(?= )|) ?(?P<late_sign>-?)"
    r"(?P<digits>[0-9.,](?:[0-9., ]*[0-9.,])?)(?P<exponent>[eE][-+]?[0-9]+)?"
    r" ?(?P<unit>(?:[A-Za-z%$€£¥₹₽₩₺].*|/[A-Za-z].*)?)"
)
_INFINITE = ("inf", "+inf", "infinity", "∞", "unlimited")


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{other}]\d{{3}})+|(?: \d{{3}})+)"
    if other == ",":
        grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # Lakh and crore.
    return re.compile(rf"(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def readings(text: str) -> tuple[dict[str, float], str]:
    """The value of `text` under each decimal mark that it fits, and any unit typed with it."""
    text = text.translate(_PLAIN).strip()
    if text.casefold() in _INFINITE:
        return dict.fromkeys(".,", math.inf), ""
    if len(text) > 400:
        return {}, ""
    if text.startswith("(") and text.endswith(")"):  # A negative in accounting style.
        text = "-" + text[1:-1]
    elif text.endswith("-"):  # And one as some ledgers print it.
        text = "-" + text[:-1]
    text = _POWER_OF_TEN.sub(lambda power: "e" + (power[1] or power[2].translate(_RAISED)), text)
    parts = _PARTS.fullmatch(text)
    if not parts or (parts["sign"] and parts["late_sign"]):
        return {}, ""
    sign, exponent = parts["sign"] or parts["late_sign"], parts["exponent"] or ""
    values = {}
    for mark, grammar in _GRAMMARS.items():
        if grammar.fullmatch(parts["digits"]):
            digits = re.sub(rf"[^0-9{mark}]", "", parts["digits"]).replace(",", ".")
            values[mark] = float(sign + digits + exponent)
    if exponent and len(values) == 2:  # No one groups thousands before an exponent.
        values = {
            mark: value for mark, value in values.items() if mark in parts["digits"]
        } or values
    return values, parts["currency"] + parts["unit"]


def is_number(cell: object) -> bool:
    """Whether a cell holds a number and nothing else, as a number or as text."""
    if isinstance(cell, str):
        values, unit = readings(cell)
        return bool(values) and not unit
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def decimal_marks(cells: list[str]) -> set[str]:
    """The decimal marks that some of the cells can only be read with."""
    marks: set[str] = set()
    joined = "".join(cells)
    possible = {mark for mark in ".," if mark in joined}
    for cell in dict.fromkeys(cells) if possible else ():
        values, _ = readings(cell)
        if len(values) == 1:
            marks.update(values)
            if marks >= possible:
                break
    return marks
