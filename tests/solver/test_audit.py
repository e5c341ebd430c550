"""The audit of commitment, batteries, pumps, fuels and lines, against the independent checker."""

import numpy as np
import pytest

import gdmocde_cpp as gd
import independent
from random_cases import shaken
from random_grids import random_grid
from solver.against import seeds

DECISIONS = ("output", "online", "discharge", "spill", "flow")


@pytest.mark.parametrize("seed", seeds(15, 80))
def test_the_audit_has_the_checkers_totals_and_each_plants_worst_miss(seed):
    content, known = random_grid(seed)
    case = gd.Case.from_dict(content)
    audit = gd.check(case, {table: known[table] for table in DECISIONS})
    assert audit.violations == ()
    assert audit.reserve == pytest.approx(independent.audit(content, [known]).reserve[0], abs=1e-8)
    schedule = shaken(content, known, seed)
    audit, books = gd.check(case, schedule), independent.audit(content, [schedule])
    totals = [audit.schedule.cost, audit.schedule.emission]
    assert totals == pytest.approx([books.cost[0], books.emission[0]], rel=1e-10, abs=1e-9)
    assert audit.schedule.loss == pytest.approx(books.loss[0], abs=1e-9)
    for name, level in {**audit.schedule.storage, **audit.schedule.energy}.items():
        assert level == pytest.approx(books.stored[name][0], abs=1e-8)
    for plant in case.plant_names:
        misses = [miss.max() for (_, name), miss in books.misses.items() if name == plant]
        found = [-violation.margin for violation in audit.violations if violation.plant == plant]
        assert max(found, default=0) == pytest.approx(max(misses), abs=1e-6), plant


@pytest.mark.parametrize("seed", seeds(5, 30))
def test_the_audit_derives_the_flows_and_finds_the_checkers_overloads(seed):
    pairs = (random_grid(1000 * seed + i) for i in range(1000))
    content, known = next(pair for pair in pairs if "lines" in pair[0])
    for line in content["lines"]:
        line["limit"] = np.quantile(np.abs(known["flow"][line["name"]]), 0.7)
        line.pop("limit_reverse", None)
    links = [line["name"] for line in content["lines"] if "reactance" not in line]
    decided = {table: known[table] for table in DECISIONS}
    decided["flow"] = {name: known["flow"][name] for name in links}
    audit = gd.check(gd.Case.from_dict(content), decided)
    for name, flow in known["flow"].items():
        assert audit.schedule.flow[name] == pytest.approx(flow, abs=1e-7)
    expected = {
        (line, period + 1): miss[0, period]
        for (_, line), miss in independent.audit(content, [known]).misses.items()
        for period in np.flatnonzero(miss[0] > independent.TOLERANCE)
    }
    assert {(v.plant, v.period): -v.margin for v in audit.violations} == pytest.approx(expected)
