"""The list of a study's runs. All input is checked here, before anything is solved."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from .. import _core
from ..arguments import whole_number
from ..case import Case, CaseSource, load
from ..errors import Fault, InputError, shown, suggestion
from ..search.options import resolve_options
from ..version import __version__
from .scenario import Scenario, missing_parts

MOST_RUNS = 100_000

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
    def file_name(self) -> str:
        """A name that people can read and that every file system takes, ending in the key."""
        labels = (self.case, self.scenario, self.method, f"seed-{self.seed}")
        words = (re.sub(r"[^A-Za-z0-9.]+", "-", label)[:30].strip("-.") for label in labels)
        return "_".join([*words, f"{self.key}.json"])


def plan(
    cases: Sequence[CaseSource],
    scenarios: Sequence[Scenario],
    methods: Methods,
    seeds: int | Sequence[int],
    options: Options,
) -> tuple[list[Task], list[str]]:
    """Return the tasks and a note on each pair left out, or raise InputError with every fault."""
    faults: list[Fault] = []
    loaded = _load_cases(_listed("cases", cases, object, faults), faults)
    scenarios = _listed("scenarios", scenarios, Scenario, faults)
    _refuse_repeats("scenarios", [scenario.name for scenario in scenarios], faults)
    settings = _settings(methods, options, faults)
    seeds = _seeds(seeds, faults)
    if (total := len(loaded) * len(scenarios) * len(settings) * len(seeds)) > MOST_RUNS:
        raise InputError(f"the study has {total:,} runs; the limit is {MOST_RUNS:,}")

    systems, notes = _apply(loaded, scenarios, faults)
    tasks = []
    for (case, scenario), system in systems.items():
        content = _digest(system.to_dict())
        for method, given in settings.items():
            resolved, found = resolve_options(system, given)
            faults += found
            for seed in [] if faults else seeds:
                seeded = resolved | {"seed": seed}
                key = _digest([__version__, content, seeded])
                tasks.append(Task(case, scenario, method, seed, system, seeded, key))
    if faults:
        raise InputError(faults)
    return tasks, notes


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


def _settings(methods: Methods, options: Options, faults: list[Fault]) -> dict[str, Options]:
    """Return each method's options. Runs share the cores, so each has one thread unless told."""
    if not isinstance(methods, Mapping):
        names = _listed("methods", methods, str, faults)
        _refuse_repeats("methods", names, faults)
        methods = {name: {"method": name} for name in names}
    elif not methods or not all(isinstance(label, str) for label in methods):
        faults.append(Fault(field="methods", cause="must map one or more labels to options"))
        return {}
    shared = _known("options", options, {"seed": "seeds", "method": "methods"}, faults)
    return {
        label: {"threads": 1} | shared | _known(f"method {label}", own, {"seed": "seeds"}, faults)
        for label, own in methods.items()
    }


def _known(
    place: str, options: Options, elsewhere: Mapping[str, str], faults: list[Fault]
) -> dict[str, Any]:
    if not isinstance(options, Mapping):
        faults.append(Fault(place=place, cause=f"must map names to values, not {shown(options)}"))
        return {}
    known, kept = _core.default_options(), {}
    for name, value in options.items():
        if name in elsewhere:
            faults.append(Fault(place=place, field=name, cause=f"is set by `{elsewhere[name]}`"))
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
