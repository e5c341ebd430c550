"""Programs written against the release with commitment, in Python, C++ and C. They may not change.

save.py works out the answers for valley.json.
"""

import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import gdmocde_cpp as gd
from commands import run
from release import test_program as first

DATA = Path(__file__).parent / "data"
INTERFACE = json.loads((DATA / "interface.json").read_text())
VALLEY = DATA / "valley.json"
QUICK = {"generations": 2, "population": 6, "points": 3, "threads": 1}
PARTS = [*first.PARTS, "commitment_crossover", "commitment_mutation", "commitment_windows"]
PLANTS = ["Coal", "Gas Süd", "Dual", "Lake", "Weir", "Wind", "Cells", "Wheel"]
GROUPS = ["Coal", "Gas", "Oil", "Water", "Offshore", "Stores"]
TOTALS = ["energy", "cost", "start_cost", "emission", "starts"]


def near(expected):
    """The search may end 0.1% from an optimum."""
    return pytest.approx(expected, rel=1e-3, abs=0.05)


def assert_rows(table, **rows):
    assert list(table) == list(rows)
    for name, row in rows.items():
        assert table[name] == near(row), name


@pytest.fixture(scope="module")
def front():
    return gd.solve(VALLEY, points=5, threads=1)


@pytest.fixture(scope="module")
def saved():
    return gd.load_result(DATA / "front")


@pytest.mark.parametrize("name", INTERFACE)
def test_a_public_name_has_its_members_and_binds_its_arguments(name, monkeypatch):
    monkeypatch.setattr(first, "INTERFACE", INTERFACE)
    first.test_a_public_name_is_where_it_was_and_has_its_members(name)
    first.test_every_call_still_binds_its_arguments_the_same_way(name)


@pytest.mark.parametrize(
    "name", ["Thermal", "Fuel", "Hydro", "Renewable", "Battery", "Bus", "Line", "Loss"]
)
def test_a_field_that_is_left_out_means_what_it_did(name):
    now = inspect.signature(getattr(gd, name)).parameters
    defaults = {field: given[0] for field, _, *given in INTERFACE[name]["calls"][""] if given}
    assert {field: repr(now[field].default) for field in defaults} == defaults


def test_building_a_case():
    coal = {"p_min": 0, "p_max": 200, "cost_linear": 10, "emission_linear": 1}
    gas = {"p_min": 20, "p_max": 100, "cost_linear": 30, "emission_linear": 0.5}
    gas |= {"committable": True, "initial_status_hours": -5, "start_cost": 100}
    store = {"charge_max": 25, "discharge_max": 50, "energy_max": 100, "energy_initial": 0}
    case = gd.Case(
        name="valley",
        start_time="2026-05-04T06:00",
        load=np.array([60, 180]),
        thermal=[
            gd.Thermal("Coal", bus="N", group="coal", **coal),
            gd.Thermal("Gas", bus="S", group="gas", **gas),
        ],
        battery=[gd.Battery("Store", bus="S", charge_efficiency=0.8, **store)],
        buses=[gd.Bus("N"), gd.Bus("S", load_share=1), gd.Bus("Isle", load=10)],
        lines=[
            gd.Line("Tie", from_bus="N", to_bus="S", reactance=0.1, limit=100),
            gd.Line("Link", from_bus="S", to_bus="Isle", limit=20),
        ],
    )
    assert case == gd.load(VALLEY)
    assert case.plant_names == ("Coal", "Gas", "Store")
    assert [time.hour for time in case.times] == [6, 7]
    assert (case.time_zone, case.reserve_rule) == (None, "minutes")
    assert gd.load("grid-day").lines


def test_fuels_and_a_pump():
    """45 MW lift the water for 30 MW at the peak: 850 + 1,000 + 30 x 50."""
    fuels = [gd.Fuel(100, cost_linear=10), gd.Fuel(200, cost_constant=-4000, cost_linear=50)]
    dam = {"discharge_min": 0, "discharge_max": 50, "storage_min": 0, "storage_max": 100}
    case = gd.Case(
        load=[40, 160],
        thermal=[gd.Thermal("Dual", p_min=0, p_max=200, fuels=fuels)],
        hydro=[gd.Hydro("Dam", storage_initial=0, power_q=1, pump_max=30, pump_power=1.5, **dam)],
    )
    (schedule,) = gd.solve(case, threads=1).schedules
    assert schedule.cost == near(3350)
    assert_rows(schedule.output, Dual=[85, 130], Dam=[-45, 30])
    assert_rows(schedule.discharge, Dam=[-30, 30])


def test_limits_from_the_weather_are_written_out(tmp_path):
    gd.convert(first.DATA / "case.json", tmp_path / "limits.json", limits=True)
    wind = json.loads((tmp_path / "limits.json").read_text("utf-8"))["renewable"][0]
    assert 0 < np.max(wind["p_max"]) <= 40


def test_a_front_with_its_tables_and_proofs(front):
    assert (front.status, front.version) == ("feasible", gd.__version__)
    assert front.front[0] == near([3750, 215])
    assert front.front[-1] == near([6250, 152.5])
    cost, emission = front.front.T
    assert cost == near(np.interp(emission, [152.5, 160, 200, 215], [6250, 5700, 4100, 3750]))
    cheapest = front.schedules[0]
    assert_rows(cheapest.output, Coal=[85, 100], Gas=[0, 60], Store=[-25, 20])
    assert_rows(cheapest.online, Gas=[0, 1])
    assert_rows(cheapest.flow, Tie=[85, 100], Link=[10, 10])
    assert_rows(cheapest.energy, Store=[20, 0])
    assert all(0 <= each.gap < 0.05 and each.absolute_gap >= 0 for each in front.schedules)


@pytest.mark.parametrize(
    ("option", "wish", "value", "totals"),
    [
        ("carbon_price", "carbon_price", 20, [3750, 215]),
        ("carbon_price", "carbon_price", 50, [5700, 160]),
        ("max_emission", "max_emission", 195, [4300, 195]),
        ("max_cost", "budget", 4150, [4150, 198.75]),
    ],
)
def test_a_single_schedule(front, option, wish, value, totals):
    solved = gd.solve(VALLEY, threads=1, **{option: value})
    assert solved.options[option] == value
    for result in (solved, front.choose(exact=True, **{wish: value})):
        (schedule,) = result.schedules
        assert [schedule.cost, schedule.emission] == near(totals)
        assert 0 <= schedule.gap < 0.05
    assert front.choose(**{wish: value}).front[0].tolist() in front.front.tolist()


def test_wishes_that_cannot_be_met(front):
    for option, kind in (("max_emission", "emission_cap"), ("max_cost", "budget")):
        result = gd.solve(VALLEY, threads=1, **{option: 100})
        assert result.status == "infeasible"
        assert kind in [reason.kind for reason in result.reasons]
    with pytest.raises(gd.NoScheduleError):
        front.choose(budget=100)
    with pytest.raises(gd.InputError):
        gd.solve(VALLEY, carbon_price=1, max_cost=5000)
    cut_off = gd.solve(gd.load_result(DATA / "infeasible").case, threads=1)
    assert (cut_off.status, cut_off.schedules) == ("infeasible", ())
    assert min(reason.shortfall for reason in cut_off.reasons) > 0


@pytest.mark.parametrize("part", PARTS)
def test_a_part_can_be_left_out(part):
    result = gd.solve(VALLEY, without=[part], **QUICK)
    assert (result.status, list(result.options["without"])) == ("feasible", [part])


def test_prices_by_bus(front):
    """The full tie parts coal's 10 from gas's 30. A carbon price of 20 makes them 30 and 40."""
    prices = front.prices(carbon_price=0)
    assert prices.energy == near([10, 30])
    assert prices.reserve == near([0, 0])
    assert_rows(prices.bus, N=[10, 10], S=[10, 30], Isle=[10, 30])
    assert_rows(prices.congestion_rent, Tie=[0, 2000], Link=[0, 0])
    assert_rows(front.prices(carbon_price=20).bus, N=[30, 30], S=[30, 40], Isle=[30, 40])


def test_an_audit():
    output = {"Coal": [85, 110], "Gas": [0, 50], "Store": [-25, 20]}
    typed = {"output": output, "online": {"Gas": [0, 1]}, "flow": {"Link": [10, 10]}}
    audit = gd.check(VALLEY, typed)
    (missed,) = audit.violations
    assert (missed.constraint, missed.plant, missed.period) == ("limit", "Tie", 2)
    assert (missed.margin, missed.unit) == (near(-10), "MW")
    assert_rows(audit.plant_cost, Coal=[850, 1100], Gas=[0, 1600], Store=[0, 0])
    assert_rows(audit.plant_emission, Coal=[85, 110], Gas=[0, 25], Store=[0, 0])
    assert_rows(audit.start_cost, Coal=[0, 0], Gas=[0, 100])


def test_constraints_keep_their_names(saved):
    audit = gd.check(saved.case.to_dict() | {"reserve": 500}, saved.schedules[0])
    margins = json.loads((DATA / "values.json").read_text())["audit"]["margins"]
    named = {(margin.constraint, margin.plant, margin.unit) for margin in audit.margins}
    assert {(each["constraint"], each["plant"], each["unit"]) for each in margins} <= named


def test_a_rolling_plan():
    rolled = gd.roll(VALLEY, window=1, overlap=0, threads=1)
    assert (rolled.periods_done, rolled.failed) == (2, None)
    assert gd.check(VALLEY, rolled.result.schedules[0]).feasible
    assert rolled.result.schedules[0].online["Gas"][1] == 1


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("front", "cost emission abatement_cost compromise hull_abatement_cost gap absolute_gap"),
        ("system", "load loss curtailed reserve reserve_required price reserve_price cost"),
        ("lines", "from_bus to_bus peak_flow peak_loading hours_at_limit congestion_rent"),
        ("groups", TOTALS),
        *((name, ["group", *TOTALS]) for name in ("plants", "change")),
        *((name, PLANTS) for name in ("output", "cost", "start_cost", "emission")),
        *((name, GROUPS) for name in ("mix", "group_energy", "group_cost", "group_emission")),
        ("online", PLANTS[:3]),
        ("energy", "Cells Wheel"),
        ("bus_price", "North East South Isle"),
        *((name, "NE ES NS Cable") for name in ("flow", "congestion_rent")),
    ],
)
def test_a_table_starts_with_the_columns_that_it_had(saved, table, columns):
    pytest.importorskip("pandas")
    columns = columns.split() if isinstance(columns, str) else columns
    assert list(saved.to_pandas(table).columns[: len(columns)]) == columns


def test_a_table_by_time(saved):
    pytest.importorskip("pandas")
    system = saved.to_pandas("system", times=True)
    assert tuple(system.index) == saved.case.times
    assert list(system.columns[8:10]) == ["start_cost", "emission"]


def test_files_and_figures(saved, tmp_path):
    result = gd.solve(saved.case, **QUICK)
    result.save(tmp_path, picture=False)
    new, old = (json.loads((f / "result.json").read_bytes()) for f in (tmp_path, DATA / "front"))
    for part in (lambda r: r, lambda r: r["schedules"][0], lambda r: r["prices"]):
        assert part(old).keys() <= part(new).keys()
    for name in ("front.csv", "compromise.csv"):
        new, old = ((f / name).read_text("utf-8-sig") for f in (tmp_path, DATA / "front"))
        assert new.startswith(old.splitlines()[0]), "a column has moved"
    assert result.report(tmp_path / "page.html", schedule=0).is_file()
    kinds = ["overview", "dashboard", "mix", "cost", "emission", "commitment", "battery", "lines"]
    assert all(gd.plot(saved, kind).axes for kind in kinds)
    assert gd.plot(saved, "change", schedule=-1, against=1).axes


def test_a_study_compares_its_scenarios(tmp_path):
    """Gas at 1.5 times the price adds half of 60 x 30 + 100."""
    scenarios = [
        gd.Scenario("base"),
        gd.Scenario("dear", fuel_price={"gas": 1.5}),
        gd.Scenario("cut", outages={"Link": "all"}),
    ]
    options = {"points": 3}
    study = gd.run_study(
        [VALLEY], tmp_path, scenarios=scenarios, seeds=1, options=options, workers=1
    )
    base, dear, cut = study.comparison
    assert isinstance(base, gd.StudyComparison)
    assert (dear.scenario, dear.base, dear.status) == ("dear", "base", "feasible")
    assert [base.cost, dear.cost, dear.emission] == near([3750, 4700, 152.5])
    assert dear.cost_change == pytest.approx(dear.cost - base.cost)
    assert (cut.status, bool(cut.reason), bool(study.runs[2].reason)) == ("infeasible", True, True)
    assert (tmp_path / "scenarios.png").is_file()
    for name in ("summary.csv", "runs.csv", "scenarios.csv"):
        new, old = ((f / name).read_text("utf-8-sig") for f in (tmp_path, DATA / "study"))
        assert new.startswith(old.splitlines()[0]), "a column has moved"


@pytest.mark.slow
def test_the_program_in_cpp(compiled):
    assert "holds" in run(compiled("program.cpp"), DATA)


@pytest.mark.slow
def test_the_program_in_c(compiled, tmp_path):
    run(compiled("program.c"), VALLEY, DATA / "native" / "result.json", cwd=tmp_path)
    assert (tmp_path / "version.txt").read_text() == gd.__version__
    result = gd.load_result(tmp_path)
    assert result.case == gd.load(VALLEY)
    assert result.front.tolist() == [near([4300, 195])]
    audit = json.loads((tmp_path / "audit.json").read_bytes())
    assert audit.keys() >= {"reserve", "margins", "plant_cost", "plant_emission", "start_cost"}
    assert audit["schedule"]["cost"] == near(3550)
    assert audit["start_cost"]["Gas"] == near([0, 100])
    (missed,) = audit["violations"]
    expected = {"constraint": "limit", "plant": "Tie", "period": 2, "margin": near(-10)}
    assert {key: missed[key] for key in expected} == expected
    prices = json.loads((tmp_path / "prices.json").read_bytes())
    assert prices.keys() >= {"water", "reserve"}
    assert prices["energy"] == near([10, 30])
    assert_rows(prices["bus"], N=[10, 10], S=[10, 30], Isle=[10, 30])
    assert_rows(prices["congestion_rent"], Tie=[0, 2000], Link=[0, 0])


@pytest.mark.slow
def test_a_cmake_project_that_asks_for_this_release_finds_a_later_one(static_prefix, tmp_path):
    run(
        "cmake",
        "-GNinja",
        "-S",
        DATA.parent,
        "-B",
        tmp_path,
        f"-DCMAKE_PREFIX_PATH={static_prefix}",
    )
    run("cmake", "--build", tmp_path)
    assert "holds" in run(tmp_path / "host", VALLEY, DATA / "native" / "result.json", cwd=tmp_path)
