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
        (r"\b(degrees?|deg)\b", "°"),
        (r"/ ?(start|stop)(-?ups?|s)?$", ""),
        (r"(?<=mw)[?\ufffd]", "2"),  # A code page that has no ² saves it as a question mark.
        (r"(?<=m)[?\ufffd]", "3"),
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
    "share": {"share", "fraction", "probability", "0-1", "pu", "1/h"},
    "pu": {"pu", "/unit"},
    "/h": {"/h"},
    "/MWh": {"/mwh", "/mw", "/mw/h"},
    "/MW²h": {"/mw2h", "/mw2", "/mw2/h", "/mwh2"},
}
_WITH_HOURLY_STEPS = {"MW": "mwh", "MW/h": "mw", "/h": ""}
_OTHER_POWER = re.compile(r"[kg]w|^pu$|%|^[x×]?1[0e]")


_CURRENCY = re.compile(
    r"[a-z]{0,2}\$|[€£¥₹₽₩₺元円]|zł|kč|kr|rs|chf|pln|czk|huf|[sdn][eko]k|cad|aud|nzd|inr|cny|jpy|brl"
)
_CURRENCY_NAMES = {
    "$": r"[a-jln-z][a-z]?\$|[a-z]{2}d|mxn|ars|clp|cop",
    "¥": "jpy|cny|rmb|yen|yuan|元|円",
    "₹": "inr|rs",
    "kr": "[sdn][eko]k",
}
"""The labels that a symbol in a cell may stand for."""


def is_currency(unit: str) -> bool:
    """Whether a unit is a currency's symbol or code, and nothing more."""
    return bool(_CURRENCY.fullmatch(plain_unit(unit)))


def plain_unit(unit: str) -> str:
    """A unit in one spelling."""
    text = unicodedata.normalize("NFKC", unit[:100]).casefold().strip()
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    return text


def looks_like_unit(text: str) -> bool:
    """Whether text under a header is a unit, and not a value."""
    plain = plain_unit(text.strip("[] "))
    known = r"[kmg]?wh?|h|min|pu|%|°|(1e\d)?m3|.*[^\dn]/\D.*|1/mw|(kg|t|lb)co2e?/.*"
    return bool(re.fullmatch(known, plain) or _CURRENCY.fullmatch(plain))


def is_mass(unit: str) -> bool:
    """Whether a unit is a mass, such as kg or tCO2."""
    return bool(re.fullmatch(r"(k?g|t|lb)(co2e?|nox|so2)?", plain_unit(unit)))


def _may_label(unit: str, label: str) -> bool:
    """Whether a unit from a title can be that of the case's cost, emission or water."""
    if label == "water":
        return not is_currency(unit)
    is_other = is_mass(unit) if label == "cost" else is_currency(unit)
    return not is_other and not re.match(r"[x×]?\d", unit)


@dataclass
class Units:
    """The units of one case. A label that the case lacks is taken from the first header."""

    labels: dict[str, str] = field(default_factory=dict)
    step_hours: float = 1
    _implied: set[str] = field(default_factory=set)

    @property
    def stated_labels(self) -> dict[str, str]:
        """The labels, but for a default that only a cell's currency symbol confirms."""
        return {name: label for name, label in self.labels.items() if name not in self._implied}

    def cell_fault(self, written: str, expected: str) -> str:
        """As `fault`, for a unit in a cell. A currency alone will do there for any cost."""
        if expected.partition("/")[0] != "cost" or not is_currency(written):
            return self.fault(written, expected)
        if "cost" not in self.labels:
            self._adopt("cost", written)
            if self.labels["cost"] == fields.LABELS["cost"].default:
                self._implied.add("cost")
        symbol, label = plain_unit(written), plain_unit(self.labels["cost"])
        if symbol == label or re.fullmatch(_CURRENCY_NAMES.get(symbol, ""), label):
            return ""
        return f"the currency is {written!r}, but costs are in {self.labels['cost']}; convert them"

    def fault(self, written: str, expected: str) -> str:
        """Why `written` will not do for a field in `expected`, or an empty string."""
        plain = plain_unit(written)
        if plain in ("", "-", "1", plain_unit(expected)):
            return ""
        label, slash, rest = expected.partition("/")
        if label in fields.LABELS:
            top, _, bottom = plain.partition("/")
            known = self.labels.get(label)
            if known and plain.startswith(whole := plain_unit(known)) and "/" in whole:
                top, bottom = whole, plain[len(whole) :].lstrip("/")
            if rest in self.labels and bottom == plain_unit(self.labels[rest]):
                bottom = rest
            per = f"/{bottom}" if bottom else ""
            if self._fits(per, slash + rest) or (label != "water" and not per and rest == "h"):
                if top in ("", label) or (
                    known and top in (plain_unit(known), plain_unit(known.split()[0]))
                ):
                    return ""
                if not known and _may_label(top, label):
                    self._adopt(label, re.split(r"/|\bper\b", written)[0].strip())
                    return ""
            expected = (known or label) + slash + rest
        elif self._fits(plain, expected) if expected else not _OTHER_POWER.search(plain):
            return ""
        wanted = f"in {expected}" if expected else "plain numbers, with power in MW"
        return f"the unit is {written[:40]!r}, but values must be {wanted}; convert them"

    def _adopt(self, label: str, written: str) -> None:
        default = str(fields.LABELS[label].default)
        self.labels[label] = default if plain_unit(written) == default else written or default

    def _fits(self, plain: str, expected: str) -> bool:
        if plain in _ACCEPTED.get(expected, {plain_unit(expected)}):
            return True
        return self.step_hours == 1 and plain == _WITH_HOURLY_STEPS.get(expected)
