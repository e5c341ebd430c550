"""Commitment, fuels, batteries and the network, in the tables of a case and of a schedule."""

import csv
import warnings

import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, write_folder
from gdmocde_cpp import fields
from random_grids import random_grid

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")

TABLES = {
    "thermal": "name,p_min,p_max,bus,committable,start_cost\nA,10,90,1,yes,\nB,0,50,N/S,,70\n",
    "fuels": "plant,up_to,cost_linear\nA,40,10\nA,90,20\nB,50,30\n",
    "starts": "plant,hours_offline,cost\nA,1,100\nA,2,300\n",
    "battery": "name,charge_max,discharge_max,energy_max,energy_initial,bus\nS,5,series,9,4,1\n",
    "buses": "Bus,load_share\nN/S,100%\n1,\n",
    "lines": "Line,From,To,X (p.u.),Rating (MW)\nA,1,N/S,0.1,40\nLink,1,N/S,,series\n",
    "series": "load,1 load,S discharge_max,Link limit,A must_run\n"
    "20,1,5,9,no\n30,2,4,8,no\n60,3,3,7,yes\n",
}
TYPED = "A,B,S,A online,Link flow,A flow\n0,20,0,0,0,\n0,28,2,0,0,\n41,20,-1,1,7,\n"


def test_typed_tables(tmp_path):
    case = gd.load(write_folder(tmp_path, **TABLES))
    first, second = case.thermal
    assert (first.committable, first.must_run) == (True, (0, 0, 1))
    assert (first.start_cost, second.start_cost) == (((1, 100), (2, 300)), 70)
    assert first.fuels == (gd.Fuel(40, cost_linear=10), gd.Fuel(90, cost_linear=20))
    assert case.buses == (gd.Bus("N/S", load_share=1), gd.Bus("1", load=[1, 2, 3]))
    assert case.lines[1] == gd.Line("Link", from_bus="1", to_bus="N/S", limit=[9, 8, 7])
    assert case.battery[0].discharge_max == (5, 4, 3)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("thermal", "yes", "maybe", "thermal.csv, row 2, column E: A, committable: must be true"),
        ("thermal", "yes,", "yes,5", "starts.csv, row 2: A, start_cost: is also in the thermal"),
        ("fuels", "A,90", "A,", "fuels.csv, row 3, column B: A, fuels[2].up_to: is blank"),
        ("fuels", "A,90", "A,80", "fuels.csv, row 2: A, fuels: the last up_to"),
        ("lines", "A,1,", "A,2,", "lines.csv, row 2, column B: A, from_bus"),
        ("lines", "p.u.", "ohm", "values must be in pu"),
        ("battery", ",9,", ",9 kWh,", "values must be in MWh"),
    ],
)
def test_faults_name_their_cell(table, old, new, message, tmp_path):
    tables = TABLES | {table: TABLES[table].replace(old, new)}
    assert message in only_fault(write_folder(tmp_path, **tables))


def test_a_list_of_fuel_prices_is_not_a_table_of_fuels(tmp_path):
    with pytest.warns(gd.CaseWarning, match="fuels.csv is not one of a case's tables"):
        assert gd.load(write_folder(tmp_path, fuels="name,price\ngas,3\n")).periods == 3


def test_a_typed_commitment_is_priced(tmp_path):
    case = gd.load(write_folder(tmp_path / "case", **TABLES))
    (tmp_path / "typed.csv").write_text(TYPED)
    audit = gd.check(case, tmp_path / "typed.csv")
    assert audit.feasible
    assert audit.schedule.cost == 68 * 30 + 41 * 20 + 300
    assert audit.schedule.flow["A"] == pytest.approx([-1, 0, 30])
    for old, new, message in (
        ("Link flow", "# link", "Link, flow: is missing"),
        ("-1,1,", "-1,2,", "row 4, column D: A, online, period 3: must be 0 or 1"),
        ("A online", "B online", "only if it is committable"),
    ):
        (tmp_path / "typed.csv").write_text(TYPED.replace(old, new))
        with pytest.raises(gd.InputError, match=message):
            gd.check(case, tmp_path / "typed.csv")


def test_an_exported_schedule_reads_back_across_a_clock_change(tmp_path):
    settings = "field,value\nstart_time,2026-10-25T01:00\ntime_zone,Europe/Berlin\n"
    case = gd.load(write_folder(tmp_path / "case", **TABLES, case=settings))
    result = gd.solve(case, threads=1)
    result.save(tmp_path, picture=False)
    for path in (tmp_path / "compromise.csv", result.to_excel(tmp_path / "plan.xlsx")):
        audit = gd.check(case, path)
        assert audit.feasible
        assert audit.schedule.cost == pytest.approx(result.front[result.compromise, 0], rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_typed_grid_schedule_costs_what_the_checker_says(seed, tmp_path, checker):
    content, schedule = random_grid(seed)
    columns = {
        name if table == "output" else f"{name} {table}": row
        for table in ("output", "online", "discharge", "spill", "flow")
        for name, row in schedule.get(table, {}).items()
    }
    with (tmp_path / "typed.csv").open("w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    audit = gd.check(gd.Case.from_dict(content), tmp_path / "typed.csv")
    assert audit.feasible
    assert audit.schedule.cost == pytest.approx(checker.evaluate(content, schedule)[0], rel=1e-9)


def test_random_grids_survive_every_form(tmp_path):
    pd = pytest.importorskip("pandas")
    warnings.simplefilter("ignore", gd.CaseWarning)
    used = set()
    for seed in range(10):
        case = gd.Case.from_dict(random_grid(seed)[0])
        content = case.to_dict()
        used |= {(p, name) for p in fields.NAMED for m in content.get(p, ()) for name in m}
        for target in ("tables", "case.xlsx")[: 1 + (seed == 0)]:
            case.save(tmp_path / target)
            assert gd.load(tmp_path / target).to_dict() == content, seed
        frames = {part: pd.DataFrame(content[part]) for part in fields.NAMED if part in content}
        assert gd.load(content | frames).to_dict() == content, seed
    assert {("thermal", "fuels"), ("thermal", "start_cost"), ("lines", "limit")} <= used


def test_names_that_look_like_something_else(tmp_path):
    buses = ["Total", "# 3", "N/S", "name", "1.036", "load", "'Total", "1,5"]
    sizes = {"A": 4, "B": 5, "Total": 9}
    case = gd.load(
        {
            "load": [5, 6],
            "thermal": [
                {
                    "name": n,
                    "p_min": 0,
                    "p_max": p,
                    "cost_linear": 1.036,
                    "bus": "1,5",
                    "group": "7",
                }
                for n, p in sizes.items()
            ],
            "buses": [{"name": name} for name in buses[:-1]] + [{"name": "1,5", "load": [5, 6]}],
            "lines": [
                {"name": name, "from_bus": name, "to_bus": "1,5", "limit": [1, 2]}
                for name in buses[:-1]
            ],
            "loss": {"B00": 0.1, "bus": "N/S"},
        }
    )
    for target in ("tables", "case.xlsx"):
        case.save(tmp_path / target)
        assert gd.load(tmp_path / target) == case
