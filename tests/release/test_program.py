"""A program written against the first release's Python interface. It may not change."""

import dataclasses
import importlib
import inspect
import json
import math
from pathlib import Path

import numpy as np
import pytest

import gdmocde_cpp as gd

DATA = Path(__file__).parent / "data"
INTERFACE = json.loads((DATA / "interface.json").read_text())
QUICK = {"generations": 5, "population": 8, "points": 4, "threads": 1}
PAPER = {"mutation": "secant", "eta0": 0.7, "eta_power": 1.5, "differential_weight": 0.6}
PAPER |= {"crossover_rate": 0.8, "priority": 0.8, "lrs_scale": 0.1, "lrs_shrink": 0.5}
PAPER |= {"lrs_steps": 2, "lrs_points": 2, "coarse_steps": 10, "fine_steps": 8, "tolerance": 0.001}
PARTS = ["seeding", "polish", "exchange", "reallocation", "splice", "blend", "evolution"]
PARTS += ["gradient", "lrs"]


@pytest.fixture(scope="module")
def case():
    return gd.load(DATA / "case.json")


@pytest.fixture(scope="module")
def result(case):
    return gd.solve(case, seed=1, **QUICK)


@pytest.mark.parametrize("name", INTERFACE)
def test_a_public_name_is_where_it_was_and_has_its_members(name):
    item = getattr(gd, name)
    assert name in gd.__all__
    assert getattr(importlib.import_module(INTERFACE[name]["module"]), name) is item
    declared = {field for kind in getattr(item, "__mro__", ()) for field in _declared(kind)}
    for member in INTERFACE[name].get("members", ()):
        assert hasattr(item, member) or member in declared, member


def _declared(kind):
    return [*inspect.get_annotations(kind), *getattr(kind, "__dataclass_fields__", ())]


@pytest.mark.parametrize("name", INTERFACE)
def test_every_call_still_binds_its_arguments_the_same_way(name):
    for member, saved in INTERFACE[name]["calls"].items():
        function = getattr(getattr(gd, name), member) if member else getattr(gd, name)
        now = inspect.signature(function).parameters
        for position, (parameter, kind, *default) in enumerate(saved):
            if kind == "POSITIONAL_OR_KEYWORD":
                assert (list(now)[position], now[parameter].kind.name) == (parameter, kind)
            assert parameter in now
            assert not default or now[parameter].default is not inspect.Parameter.empty
        added = now.keys() - {entry[0] for entry in saved}
        required = [p for p in added if now[p].default is inspect.Parameter.empty]
        assert [p for p in required if not p.startswith("_")] == [], member


def test_building_a_case(tmp_path):
    dam = {"discharge_min": 0, "discharge_max": 5, "storage_min": 0, "storage_max": 50}
    case = gd.Case(
        load=np.array([300, 420]),
        thermal=[gd.Thermal("Coal", p_min=100, p_max=400, cost_linear=20, emission_linear=1)],
        hydro=[gd.Hydro("Dam", storage_initial=9, power_q=2, **dam)],
        renewable=[gd.Renewable("Wind", kind="wind", p_max=[60, 40])],
        loss=gd.Loss(["Coal"], [[5e-5]]),
        step_hours=0.5,
        reserve=3,
        name="mine",
        source="Made up.",
        labels={"cost": "EUR"},
    )
    assert (case.name, case.source, case.periods, case.step_hours) == ("mine", "Made up.", 2, 0.5)
    assert case.labels == {"cost": "EUR", "emission": "lb", "water": "water units"}
    assert (case.load.tolist(), case.reserve.tolist()) == ([300, 420], [3, 3])
    assert case.plant_names == ("Coal", "Dam", "Wind")
    assert (case.thermal[0].online, case.thermal[0].ramp_up) == (1, math.inf)
    assert (case.hydro[0].spill_max, case.renewable[0].p_max) == (0, (60, 40))
    assert case.loss.plants == ("Coal",)
    assert dataclasses.replace(case.thermal[0], p_max=500).p_max == 500
    assert {gd.Case.from_dict(case.to_dict()), gd.load(case.to_dict())} == {case}
    case.save(tmp_path / "mine.xlsx")
    assert gd.convert(tmp_path / "mine.xlsx", tmp_path / "tables") == case
    assert gd.load(tmp_path / "tables", encoding="utf-8") == case
    bundled = {f"paper-{k}" for k in range(1, 6)} | {"dynamic-10", "fleet-100", "hybrid-day"}
    assert bundled | {"valve-13", "wet-quarter-hour", "zones-15"} <= set(gd.bundled_names())
    assert isinstance(gd.__version__, str)


def test_a_case_from_pandas():
    pd = pytest.importorskip("pandas")
    units = pd.DataFrame({"p_min": 20, "P max (MW)": 300, "cost_linear": 9}, index=["A", "B"])
    times = pd.date_range("2025-07-01", periods=3, freq="30min")
    series = pd.DataFrame({"load": [280, 420, 380], "B online": [0, 1, 1]}, index=times)
    case = gd.Case(thermal=units, series=series)
    assert (case.step_hours, case.thermal[1].online) == (0.5, (0, 1, 1))


def test_errors_and_warnings(case, result):
    content = case.to_dict()
    content["thermal"][0]["p_max"] = "much"
    with pytest.raises(ValueError, match="Coal") as caught:
        gd.load(content)
    assert isinstance(caught.value, gd.InputError)
    (fault,) = caught.value.faults
    assert (fault.plant, fault.field, fault.period) == ("Coal", "p_max", 0)
    with pytest.raises(LookupError) as caught:
        result.cheapest(max_emission=1)
    assert isinstance(caught.value, gd.NoScheduleError)
    with pytest.warns(gd.CaseWarning):
        gd.load(case.to_dict() | {"loss": {"plants": ["Coal"], "B": [[0.01]]}})


def test_a_result(case, result):
    assert (result.status, result.stop_reason) == ("feasible", "generations")
    assert (result.case, result.reasons, result.closest) == (case, (), None)
    assert (result.threads, result.generations, result.options["seed"]) == (1, 5, 1)
    assert min(result.seconds, result.evaluations) > 0
    assert result.version == gd.__version__
    assert result.front.shape == (4, 2)
    assert result.gaps.shape == (len(result.bounds),)
    assert 0 <= result.gap < 0.05
    assert all(b.lower_bound <= (result.front @ b.weights).min() for b in result.bounds)
    cost, emission = result.front[1]
    assert result.cheapest(emission) == result.cleanest(cost) == 1
    assert (result.at_carbon_price(0), result.at_carbon_price(1e9)) == (0, 3)
    slopes = -np.diff(result.front[:, 0]) / np.diff(result.front[:, 1])
    assert result.abatement_costs == pytest.approx(slopes)
    schedule = result.schedules[result.compromise]
    assert tuple(schedule.output) == case.plant_names
    assert np.asarray(schedule.output).sum(axis=0) == pytest.approx(case.load + schedule.loss)
    assert schedule.storage["Upper"][-1] == pytest.approx(50)
    assert np.shape(schedule.discharge) == np.shape(schedule.spill) == (2, 4)
    prices = result.prices(-1)
    assert (prices.weights, prices.energy.shape) == ((0, 1), (4,))
    assert list(prices.water) == ["Upper", "Lower"]
    risk = result.risk(0, samples=500, seed=1)
    assert np.all(risk.uncovered_probability <= risk.shortfall_probability)
    assert np.all(risk.expected_uncovered <= risk.expected_shortfall)
    assert np.all(risk.reserve >= case.reserve - 1e-6)
    assert risk.assumptions
    assert "estuary" in str(result)


def test_every_option(case, result):
    for method in ("paper", "mode"):
        options = gd.solve(case, method=method, **PAPER, **QUICK).options
        assert {name: options[name] for name in PAPER} == PAPER
    for part in PARTS:
        assert gd.solve(DATA / "pair.json", without=[part], **QUICK).status == "feasible"
    assert gd.solve(case, simd=result.simd, seed=1, **QUICK).schedules == result.schedules
    assert gd.solve(case, time_limit=0.05, threads=1).stop_reason == "time_limit"
    for start in (result, result.schedules, DATA / "feasible" / "compromise.csv"):
        assert gd.solve(case, warm_start=start, **QUICK).status == "feasible"
    states = []
    stopped = gd.solve(case, method="paper", progress=lambda s: states.append(s) or len(states) < 3)
    assert stopped.stop_reason == "cancelled"
    assert isinstance(states[-1], gd.Progress)


def test_an_audit(case, result):
    schedule = result.schedules[0]
    output = {name: row.round(1) for name, row in schedule.output.items()}
    output["Oil"][2] = 5
    typed = {"output": output, "discharge": schedule.discharge, "spill": schedule.spill}
    audit = gd.check(case, typed, tolerance=0.5)
    missed = {(v.constraint, v.plant, v.period, v.unit) for v in audit.violations}
    assert missed == {("p_max", "Oil", 3, "MW"), ("power_balance", "", 3, "MW")}
    assert not audit.feasible
    assert audit.schedule.cost == pytest.approx(schedule.cost, rel=0.01)
    assert audit.reserve.shape == (4,)
    named = {(margin.constraint, margin.plant) for margin in audit.margins}
    saved = json.loads((DATA / "values.json").read_text())["audit"]["margins"]
    assert {(margin["constraint"], margin["plant"]) for margin in saved} <= named


def test_no_schedule():
    short = gd.solve(gd.load_result(DATA / "infeasible").case)
    assert (short.status, short.stop_reason, short.schedules) == ("infeasible", "infeasible", ())
    (reason,) = short.reasons
    assert (reason.kind, reason.period, reason.plants) == ("capacity", 2, ("A",))
    assert reason.shortfall == pytest.approx(190, abs=1e-3)
    with pytest.raises(gd.NoScheduleError):
        _ = short.compromise


def test_a_rolling_plan(case):
    done = []
    options = {"method": "default", "seed": 1, "time_limit": None, **QUICK}
    rolled = gd.roll(case, window=3, overlap=1, carbon_price=5, progress=done.append, **options)
    assert (rolled.periods_done, done[-1], rolled.failed) == (4, 4, None)
    assert gd.check(case, rolled.result.schedules[0]).feasible
    assert rolled.done.case.periods == 4


def test_files_and_figures(result, tmp_path):
    assert result.save(tmp_path) == tmp_path / "result.json"
    files = {"result.json", "front.csv", "compromise.csv", "overview.png"}
    assert files <= {path.name for path in tmp_path.iterdir()}
    assert gd.load_result(tmp_path) == result
    new, old = (json.loads((f / "result.json").read_bytes()) for f in (tmp_path, DATA / "feasible"))
    assert new["format"] == old["format"]
    for part in (lambda r: r, lambda r: r["schedules"][0], lambda r: r["prices"]):
        assert part(old).keys() <= part(new).keys()
    for name in ("front.csv", "compromise.csv"):
        new, old = ((f / name).read_text("utf-8-sig") for f in (tmp_path, DATA / "feasible"))
        assert new.startswith(old.splitlines()[0]), "a column has moved"
    assert "<html" in result.report(tmp_path / "page.html").read_text("utf-8")
    assert "estuary" in result._repr_html_()
    assert result.to_excel(tmp_path / "book.xlsx", schedule=0).is_file()
    kinds = ["front", "dispatch", "output", "storage", "discharge", "renewable", "loss", "prices"]
    assert all(gd.plot(result, kind, schedule=0).axes for kind in kinds)
    gd.plot([result, result], labels=["one", "two"], path=tmp_path / "fronts.svg")
    assert (tmp_path / "fronts.svg").is_file()


def test_another_programs_result(case, tmp_path):
    stored = json.loads((DATA / "feasible" / "result.json").read_bytes())
    tables = [{t: s[t] for t in ("output", "discharge", "spill")} for s in stored["schedules"]]
    path = tmp_path / "theirs.json"
    path.write_text(json.dumps({"status": "feasible", "schedules": tables, "compromise": 0}))
    costs = [schedule["cost"] for schedule in stored["schedules"]]
    assert gd.load_result(path, case=case).front[:, 0] == pytest.approx(costs)


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("front", ["cost", "emission", "abatement_cost", "compromise"]),
        ("bounds", ["cost_weight", "emission_weight", "lower_bound", "gap"]),
        ("output", ["Coal", "Gas Süd", "Oil", "Upper", "Lower", "Wind", "Sun", "Tide"]),
        *((name, ["Upper", "Lower"]) for name in ("discharge", "spill", "storage", "water_value")),
        ("system", ["load", "loss", "curtailed", "reserve", "reserve_required", "price"]),
        ("margins", ["constraint", "plant", "period", "margin", "unit", "detail"]),
    ],
)
def test_a_table_starts_with_the_columns_that_it_had(result, table, columns):
    pytest.importorskip("pandas")
    assert list(result.to_pandas(table, schedule=0).columns[: len(columns)]) == columns


def test_a_study(case, tmp_path):
    wet = gd.Scenario("wet", load=0.98, inflow=1.1, confidence=0.75, outages={"Oil": "all"})
    assert wet.apply(case).load == pytest.approx(0.98 * case.load)
    calls = []
    study = gd.run_study(
        [case],
        tmp_path,
        scenarios=[gd.Scenario("base"), wet],
        methods={"ours": {}, "theirs": {"method": "paper"}},
        seeds=[3],
        options=QUICK,
        workers=1,
        scheduler=None,
        progress=lambda done, total: calls.append((done, total)),
    )
    assert (len(study.runs), study.failed, study.notes, calls[-1]) == (4, (), (), (4, 4))
    run = study.runs[0]
    assert (run.case, run.scenario, run.method, run.seed) == ("estuary", "base", "ours", 3)
    assert gd.load_result(run.path).front[0, 0] == run.cost
    assert {"cost", "emission", "hypervolume", "igd", "seconds"} <= {r.measure for r in study.table}
    assert str(study) in (tmp_path / "summary.md").read_text("utf-8")
    for name in ("summary.csv", "runs.csv"):
        new, old = ((f / name).read_text("utf-8-sig") for f in (tmp_path, DATA / "study"))
        assert new.startswith(old.splitlines()[0]), "a column has moved"
