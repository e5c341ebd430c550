"""Numbers and users' text, as people read them."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence

_LISTED = 10

ROUNDING = 1e-9
"""A number smaller than this is what rounding leaves of 0."""


def amount(value: float, unit: str = "", digits: int = 6) -> str:
    """Format a number with at least `digits` significant digits: 2,462,982 $ or 0.194203 t."""
    if value == 0 or not 1e-4 <= abs(value) < 1e15:
        number = f"{value + 0.0:.{min(digits, 3)}g}"
    else:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
        number = f"{value:,.{decimals}f}"
        number = number.rstrip("0").rstrip(".") if decimals else number
    return f"{number} {unit}".rstrip()


def amount_up(value: float, unit: str = "") -> str:
    """Format a proven margin with two significant digits, rounded up so that it stays true."""
    if value < ROUNDING:
        return amount(0, unit)
    decimals = max(0, 1 - math.floor(math.log10(value)))
    return amount(math.ceil(round(value * 10**decimals, 9)) / 10**decimals, unit)


def percent_up(share: float) -> str:
    """Format a proven gap as `amount_up` does, and as no less than a millionth."""
    return amount_up(max(100 * share, 1e-4)) + "%"


def count(number: int, noun: str, plural: str = "") -> str:
    """Return "1 schedule" or "30 schedules"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def titled(name: str, unit: str) -> str:
    """Return the title of an axis or a column: "cost ($)"."""
    return f"{name} ({unit})" if unit and unit != name else name


def printable(text: str) -> str:
    """Replace the characters that would steer a terminal or break an XML file."""
    return "".join(
        "\ufffd" if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c
        for c in text
    )


def listing(items: Sequence[object], limit: int = _LISTED) -> list[str]:
    """Return the first items as indented lines, and how many are left out."""
    rest = [f"  and {len(items) - limit:,} more"] if len(items) > limit else []
    return [f"  {item}" for item in items[:limit]] + rest
