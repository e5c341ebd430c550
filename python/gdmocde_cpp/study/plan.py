"""The list of a study's runs. All input is checked here, before anything is solved."""

from __future__ import annotations

import hashlib
import json
import math
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import Any, TypeVar

from .. import _core
from ..arguments import check_limit, whole_number
from ..case import Case, CaseSource, load
from ..errors import Fault, InputError, shown, suggestion
from ..plants import unpacked
from ..rolling.settings import SIZES, settle
from ..search.options import resolve_options
from ..text import amount
from ..version import __version__
from .scenario import Scenario, missing_parts

MOST_RUNS = 100_000
ROLL = "roll"
"""The option of a task that is rolled. It holds the price and the sizes, as plain data."""

_GOALS = ("carbon_price", "max_emission", "max_cost")

Options = Mapping[str, Any]
Methods = Sequence[str] | Mapping[str, Options]
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Task:
    """One run. Tasks with the same `key` have the same input, whatever their labels."""

    case: str
    scenario: str
    method: str
    seed: int
    system: Case
    options: Options
    key: str

    @property
    def carbon_price(self) -> float:
        """The price at which it is rolled; NaN if it is solved whole."""
        return float(self.options[ROLL]["price"]) if ROLL in self.options else math.nan

    @property
    def file_name(self) -> str:
        """A name that people can read and that every file system takes, ending in the key."""
        labels = [self.case, self.scenario, self.method, f"seed-{self.seed}"]
        labels += [f"price-{amount(self.carbon_price)}"] if ROLL in self.options else []
        words = (re.sub(r"[^A-Za-z0-9.]+", "-", label)[:30].strip("-.") for label in labels)
        return "_".join([*words, f"{self.key}.json"])


def plan(
    cases: Sequence[CaseSource],
    scenarios: Sequence[Scenario],
    methods: Methods,
    seeds: int | Sequence[int],
    options: Options,
    carbon_prices: Sequence[float] | None = None,
) -> tuple[list[Task], list[str]]:
    """Return the tasks and a note on each pair left out, or raise InputError with every fault."""
    faults: list[Fault] = []
    loaded = _load_cases(_listed("cases", cases, object, faults), faults)
    scenarios = _listed("scenarios", scenarios, Scenario, faults)
    _refuse_repeats("scenarios", [scenario.name for scenario in scenarios], faults)
    prices = None if carbon_prices is None else _prices(carbon_prices, faults)
    settings = _settings(methods, options, prices is not None, faults)
    seeds = _seeds(seeds, faults)
    total = math.prod(map(len, (loaded, scenarios, settings, seeds))) * len(prices or [0])
    if total > MOST_RUNS:
        raise InputError(f"the study has {total:,} runs; the limit is {MOST_RUNS:,}")

    systems, notes = _apply(loaded, scenarios, faults)
    tasks = []
    for (case, scenario), system in systems.items():
        content = _digest(system.to_dict())
        for method, given in settings.items():
            variants = _resolved(system, given, prices, faults)
            for seed, resolved in product([] if faults else seeds, variants):
                seeded = resolved | {"seed": seed}
                key = _digest([__version__, content, seeded])
                tasks.append(Task(case, scenario, method, seed, system, seeded, key))
    if faults:
        raise InputError(faults)
    return tasks, notes


def _resolved(
    system: Case, given: Options, prices: Sequence[float] | None, faults: list[Fault]
) -> list[dict[str, Any]]:
    """Return every option of a solve, or of a roll at each price."""
    options, found = resolve_options(system, {k: v for k, v in given.items() if k not in SIZES})
    faults += found
    if prices is None:
        return [options]
    try:
        rolls = [asdict(settle(system, given, price)) for price in prices]
    except InputError as error:
        faults += [fault for fault in error.faults if fault not in faults]
        return []
    return [roll.pop("options") | {ROLL: roll} for roll in rolls]


def _prices(given: Sequence[float], faults: list[Fault]) -> list[float]:
    prices = []
    for price in _listed("carbon_prices", unpacked(given), object, faults):
        try:
            check_limit("carbon_prices", price, least=0)
        except InputError as error:
            faults += error.faults
        else:
            prices.append(float(price))
    _refuse_repeats("carbon_prices", prices, faults)
    return sorted(prices)


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _listed(name: str, items: Sequence[_Item], kind: type, faults: list[Fault]) -> list[_Item]:
    if isinstance(items, list | tuple) and items and all(isinstance(i, kind) for i in items):
        return list(items)
    contents = "" if kind is object else f" of type {kind.__name__}"
    cause = f"must be a list of one or more items{contents}, not {shown(items)}"
    faults.append(Fault(field=name, cause=cause))
    return []


def _refuse_repeats(name: str, labels: Sequence[object], faults: list[Fault]) -> None:
    for label, count in Counter(labels).items():
        if count > 1:
            faults.append(Fault(field=name, cause=f"{shown(label)} is given more than once"))


def _load_cases(sources: Sequence[CaseSource], faults: list[Fault]) -> dict[str, Case]:
    """Label each case with its name, or where names repeat, with its path or its position."""
    loaded = []
    for source in sources:
        try:
            loaded.append((source, load(source)))
        except InputError as error:
            faults += error.faults
    names = Counter(case.name for _, case in loaded)
    labels = []
    for position, (source, case) in enumerate(loaded, 1):
        if names[case.name] == 1:
            labels.append(case.name)
        elif isinstance(source, str | os.PathLike):
            labels.append(os.fspath(source))
        else:
            labels.append(f"{case.name} ({position})")
    _refuse_repeats("cases", labels, faults)
    return {label: case for label, (_, case) in zip(labels, loaded, strict=True)}


def _settings(
    methods: Methods, options: Options, rolls: bool, faults: list[Fault]
) -> dict[str, Options]:
    """Return each method's options. Runs share the cores, so each has one thread unless told."""
    if not isinstance(methods, Mapping):
        names = _listed("methods", methods, str, faults)
        _refuse_repeats("methods", names, faults)
        methods = {name: {"method": name} for name in names}
    elif not methods or not all(isinstance(label, str) for label in methods):
        faults.append(Fault(field="methods", cause="must map one or more labels to options"))
        return {}
    refused = {"seed": "is set by `seeds`"} | (
        dict.fromkeys(_GOALS, "cannot go with `carbon_prices`")
        if rolls
        else dict.fromkeys(SIZES, "is an option of `roll`, and so needs `carbon_prices`")
    )
    shared = _known("options", options, refused | {"method": "is set by `methods`"}, faults)
    return {
        label: {"threads": 1} | shared | _known(f"method {label}", own, refused, faults)
        for label, own in methods.items()
    }


def _known(
    place: str, options: Options, refused: Mapping[str, str], faults: list[Fault]
) -> dict[str, Any]:
    if not isinstance(options, Mapping):
        faults.append(Fault(place=place, cause=f"must map names to values, not {shown(options)}"))
        return {}
    known, kept = [*_core.default_options(), *SIZES], {}
    for name, value in options.items():
        if name in refused:
            faults.append(Fault(place=place, field=name, cause=refused[name]))
        elif name not in known:
            cause = f"is not an option of a study{suggestion(str(name), known)}"
            faults.append(Fault(place=place, field=str(name), cause=cause))
        elif value is not None:
            kept[name] = value
    return kept


def _seeds(seeds: int | Sequence[int], faults: list[Fault]) -> list[int]:
    try:
        if not isinstance(seeds, list | tuple | range):
            return list(range(whole_number(seeds, 1, MOST_RUNS)))
        if not seeds or seeds[MOST_RUNS:]:
            raise ValueError(f"must hold from 1 to {MOST_RUNS:,} seeds")
        numbers = [whole_number(seed, 0, 2**64 - 1) for seed in seeds]
    except ValueError as error:
        faults.append(Fault(field="seeds", cause=str(error)))
        return []
    _refuse_repeats("seeds", numbers, faults)
    return numbers


def _apply(
    cases: Mapping[str, Case], scenarios: Sequence[Scenario], faults: list[Fault]
) -> tuple[dict[tuple[str, str], Case], list[str]]:
    """A scenario skips a case that lacks what it changes, but must fit at least one."""
    systems, notes = {}, []
    for label, case in cases.items():
        for scenario in scenarios:
            place = f"scenario {shown(scenario.name)}"
            if lacks := missing_parts(scenario, case):
                notes.append(f"The {place} is not run on {label}, which has {lacks}")
                if all(missing_parts(scenario, other) for other in cases.values()):
                    faults.append(Fault(place=place, cause=f"{label} has {lacks}"))
                continue
            try:
                systems[label, scenario.name] = scenario.apply(case)
            except InputError as error:
                faults += [replace(fault, place=f"{label}, {place}") for fault in error.faults]
    return systems, notes
