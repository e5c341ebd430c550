"""Each scenario against the base."""

import csv

import pytest

import gdmocde_cpp as gd

UNITS = [
    {"name": "coal", "p_min": 0, "p_max": 100, "cost_linear": 10, "emission_linear": 1},
    {"name": "gas", "p_min": 0, "p_max": 100, "cost_linear": 20, "emission_linear": 0.5},
]
SCENARIOS = [
    gd.Scenario("dear coal", fuel_price={"coal": 1.5}),
    gd.Scenario("today"),
    gd.Scenario("no gas", outages={"gas": "all"}),
    gd.Scenario("peak", load=3),
]


def test_the_table_the_files_and_what_remains_of_them(tmp_path):
    case = gd.Case(name="two", load=[80], thermal=UNITS)
    study = gd.run_study([case], tmp_path, scenarios=SCENARIOS, seeds=1, workers=1)
    today, dear, no_gas, peak = study.comparison
    assert (today.scenario, dear.base) == ("today", "today")
    assert (dear.cost, dear.cost_change, dear.cost_percent) == pytest.approx((1200, 400, 50))
    assert (no_gas.emission_change, no_gas.emission_percent) == pytest.approx((40, 100))
    assert (peak.status, "40 MW" in peak.reason) == ("infeasible", True)
    assert "+400.000 (+50.00%)" in str(study)
    assert f"- peak, infeasible: {peak.reason}" in str(study)
    with (tmp_path / "scenarios.csv").open(encoding="utf-8-sig") as file:
        assert [row["reason"] for row in csv.DictReader(file)] == ["", "", "", peak.reason]
    assert (tmp_path / "scenarios.png").read_bytes().startswith(b"\x89PNG")

    alone = gd.run_study([case], tmp_path, scenarios=SCENARIOS[-1:], seeds=1)
    assert (alone.runs[0].reused, alone.runs[0].reason) == (True, peak.reason)
    assert not list(tmp_path.glob("scenarios.*"))
