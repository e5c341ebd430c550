"""Whether a unit that a user wrote is the unit that a field is in. Nothing is ever converted."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field

from .. import fields

_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\bper\b", "/"),
        (r"\b(hours?|hrs?)\b", "h"),
        (r"\b(minutes?|mins)\b", "min"),
        (r"\b(megawatts?|mwe)\b", "mw"),
        (r"\b(usd|dollars?)\b|us\$", "$"),
        (r"\b(eur|euros?)\b", "€"),
        (r"\bgbp\b", "£"),
        (r"\blbs\b", "lb"),
        (r"\b(tonnes?|tons?)\b", "t"),
        (r"^[x×]? ?10\^?(\d)(?= ?m)", r"1e\1"),
        (r"[\s^*·⋅().]|(?<=mw)-(?=h)", ""),
        ("−", "-"),
    )
]
_PER_MW = {"1/mw", "/mw", "mw-1"}
_ACCEPTED = {
    "MW": {"mw"},
    "MW/h": {"mw/h"},
    "rad/MW": {"rad/mw", *_PER_MW},
    "1/MW": _PER_MW,
    "m/s": {"m/s", "ms-1"},
    "share": {"share", "fraction", "probability", "0-1", "pu"},
    "/h": {"/h"},
    "/MWh": {"/mwh", "/mw", "/mw/h"},
    "/MW²h": {"/mw2h", "/mw2", "/mw2/h", "/mwh2"},
}
_WITH_HOURLY_STEPS = {"MW": "mwh", "MW/h": "mw", "/h": ""}
_OTHER_POWER = re.compile(r"[kg]w|^pu$|%|^[x×]?1[0e]")


def _plain(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit[:100]).casefold().strip()
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    return text


def looks_like_unit(text: str) -> bool:
    """Whether text under a header is a unit, and not a value."""
    plain = _plain(text.strip("[] "))
    return bool(re.fullmatch(r"[kmg]?wh?|h|min|pu|%|[$€£]|(1e\d)?m3|.*[^\dn]/\D.*|1/mw", plain))


@dataclass
class Units:
    """The units of one case. A label that the case lacks is taken from the first header."""

    labels: dict[str, str] = field(default_factory=dict)
    step_hours: float = 1

    def fault(self, written: str, expected: str) -> str:
        """Why `written` will not do for a field in `expected`, or an empty string."""
        plain = _plain(written)
        if plain in ("", "-", "1", _plain(expected)):
            return ""
        label, slash, rest = expected.partition("/")
        if label in fields.LABELS:
            top, _, bottom = plain.partition("/")
            known = self.labels.get(label)
            if known and plain.startswith(whole := _plain(known)) and "/" in whole:
                top, bottom = whole, plain[len(whole) :].lstrip("/")
            per = f"/{bottom}" if bottom else ""
            if self._fits(per, slash + rest) or (label != "water" and not per and rest == "h"):
                if top in ("", label) or (
                    known and top in (_plain(known), _plain(known.split()[0]))
                ):
                    return ""
                if not known and (label == "water" or not re.match(r"[x×]?\d", top)):
                    self._adopt(label, re.split(r"/|\bper\b", written)[0].strip())
                    return ""
            expected = (known or label) + slash + rest
        elif self._fits(plain, expected) if expected else not _OTHER_POWER.search(plain):
            return ""
        wanted = f"in {expected}" if expected else "plain numbers, with power in MW"
        return f"the unit is {written[:40]!r}, but values must be {wanted}; convert them"

    def _adopt(self, label: str, written: str) -> None:
        default = str(fields.LABELS[label].default)
        self.labels[label] = default if _plain(written) == default else written or default

    def _fits(self, plain: str, expected: str) -> bool:
        if plain in _ACCEPTED.get(expected, {_plain(expected)}):
            return True
        return self.step_hours == 1 and plain == _WITH_HOURLY_STEPS.get(expected)
