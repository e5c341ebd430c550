"""The titles that planners give to fields, and what to say of one that names no field."""

from __future__ import annotations

import re

from .. import fields
from .headers import ALIASES, Vocabulary, key, unit_splits
from .units import Units, is_currency, is_mass, looks_like_unit, plain_unit

_GROUP = ("fuel", "fuel type", "technology", "carrier", "category")
_CAPACITY = ("capacity", "installed capacity", "max capacity", "nameplate capacity", "p nom")
_COMMON = ALIASES | {"group": _GROUP, "bus": ("node", "bus name", "bus id")}
_ALIASES: dict[str, dict[str, tuple[str, ...]]] = {
    "thermal": {
        "p_max": (*ALIASES["p_max"], *_CAPACITY, "rated power"),
        "group": (*_GROUP, "type", "unit type"),
        "cost_constant": ("no load cost",),
        "min_up_hours": ("min up time", "min up", "minimum up time", "MUT"),
        "min_down_hours": ("min down time", "min down", "minimum down time", "MDT"),
        "start_cost": ("startup cost",),
        "stop_cost": ("shutdown cost",),
    },
    "hydro": {"p_max": (*ALIASES["p_max"], *_CAPACITY, "rated power")},
    "battery": {"name": (*ALIASES["name"], "battery"), "energy_max": ("energy capacity",)},
    "buses": {"name": ("bus", "node", "bus name", "bus id"), "load_share": ("share",)},
    "lines": {
        "name": ("line", "branch", "line name"),
        "from_bus": ("from", "bus0"),
        "to_bus": ("to", "bus1"),
        "reactance": ("x",),
        "limit": ("rating", "capacity"),
    },
    "fuels": {"up_to": ("p max", "to")},
}

_RATES = {
    "cost": re.compile(r"(shortrun)?marginalcosts?|variablecosts?|srmc"),
    "emission": re.compile(r"(co2e?|carbon)?(co2e?|carbon|emissions?)(rate|factor|intensity)"),
}
"""Titles that mean "for each MWh" by themselves."""
_AMOUNTS = {
    "cost": re.compile(r"(fuel|energy|generation|operating)?(costs?|price)"),
    "emission": re.compile(r"(co2e?|carbon|nox|so2)(emissions?)?|emissions?"),
}
"""Titles that need a unit to say which term they are."""
_SYMBOL = re.compile(r"(cost|coef|coeff|coefficient)?([a-f]|[αβγ]|alpha|beta|gamma)i?|[abc][012]")
_TERMS = {"h": "constant", "mwh": "linear", "mw2h": "quadratic", "mw2/h": "quadratic"}
_LINEAR = {
    "cost": ("cost_linear", "energy_price", "discharge_cost"),
    "emission": ("emission_linear", "energy_emission"),
}
_AMBIGUOUS = {
    r"(installed|max|nameplate)?(capacity|size|power|rating)|pnom|mw": (
        *("p_max", "rated_power", "energy_max", "charge_max", "discharge_max"),
    ),
    r"(fuel|fixed|energy|generation|operating)?(costs?|price)|fuel|vom": (
        *("cost_linear", "cost_constant", "start_cost", "energy_price", "discharge_cost"),
    ),
    _AMOUNTS["emission"].pattern: ("emission_linear", "emission_constant", "energy_emission"),
    r"(max)?ramp(ing)?(rate|limit)?": ("ramp_up", "ramp_down"),
    r"(roundtrip)?efficiency": ("charge_efficiency", "discharge_efficiency"),
    r"status|state|active|inservice": ("online", "initial_status_hours", "committable"),
    r"min(imum)?": ("p_min", "discharge_min", "storage_min", "energy_min"),
    r"max(imum)?": ("p_max", "discharge_max", "storage_max", "energy_max"),
    r"storage|volume": ("storage_initial", "storage_max", "storage_min"),
}
_FUEL_TERMS = re.compile(r"(incremental|average)?heatrate|fuelprice|efficiency")
_MOST_CANDIDATES = 5


class FieldTitles(Vocabulary):
    """The titles of one part's columns. `owner` adds the column that names a row's plant."""

    def __init__(self, part: str, owner: str = "") -> None:
        self.fields = fields.PARTS[part]
        aliases = _COMMON | _ALIASES.get(part, {}) | {"plant": ("name", "unit", "generator")}
        super().__init__(filter(None, (owner, *self.fields)), aliases)

    def match(self, title: str) -> tuple[str, str]:
        name, unit = super().match(title)
        is_text = name in self.fields and self.fields[name].type == "text"
        if name and not (is_text and "/" in unit and looks_like_unit(unit)):
            return name, unit
        found = ((self._term(key(text), unit), unit) for text, unit in unit_splits(title))
        pairs = (pair for pair in found if pair[0] in self.fields and not title.startswith("#"))
        return next(pairs, ("", ""))

    def _term(self, word: str, unit: str) -> str:
        """The coefficient that a title such as CO2 (t/MWh) or b ($/MWh) stands for."""
        top, _, bottom = plain_unit(unit).partition("/")
        measures = {"cost": is_currency(top), "emission": is_mass(top)}
        for objective, linear in _LINEAR.items():
            is_amount = _AMOUNTS[objective].fullmatch(word)
            if _RATES[objective].fullmatch(word):
                term = "linear"
            elif is_amount or (_SYMBOL.fullmatch(word) and measures[objective]):
                term = _TERMS.get(bottom, "")
            else:
                continue
            if term == "linear":
                return next((name for name in linear if name in self.fields), "")
            return f"{objective}_{term}"
        return ""

    def likely(self, title: str) -> str:
        """A field that the title misspells, provided that its unit fits and no other does."""
        name = "" if self._candidates(title) else super().likely(title)
        unit = next(unit_splits(title))[1]
        return "" if name in self.fields and Units().fault(unit, self.fields[name].unit) else name

    def _candidates(self, title: str) -> list[str]:
        word = key(next(unit_splits(title))[0])
        lists = (names for pattern, names in _AMBIGUOUS.items() if re.fullmatch(pattern, word))
        return [name for name in next(lists, ()) if name in self.fields]

    def advice(self, title: str) -> str:
        text, unit = next(unit_splits(title))
        if _SYMBOL.fullmatch(key(text)) and "cost_quadratic" in self.fields:
            return (
                "which is the quadratic term? Papers disagree, so title the columns "
                "cost_quadratic, cost_linear and cost_constant, and likewise for valve_amplitude, "
                "valve_frequency and emission"
            )
        if _FUEL_TERMS.fullmatch(key(text)) and "cost_linear" in self.fields:
            return "multiply the heat rate by the fuel's price, and give that as cost_linear"
        named = self._candidates(title)
        fitting = [
            name
            for name in named or self.fields
            if unit and self.fields[name].unit and not Units().fault(unit, self.fields[name].unit)
        ]
        names = (fitting if len(fitting) <= _MOST_CANDIDATES else []) or named
        return f"which field is it: {' or '.join(names)}?" if names else ""
