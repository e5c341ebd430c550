"""Scripts that use the commands of the release with commitment. They may not change.

save.py works out the answers for valley.json.
"""

import json
import shlex
import shutil
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.cli import main

DATA = Path(__file__).parent / "data"
FLAGS = json.loads((DATA / "flags.json").read_text())
QUICK = "--generations 2 --population 6 --points 3 --threads 1"

PGLIB_UNIT = {"must_run": 0, "power_output_minimum": 10, "power_output_maximum": 100}
PGLIB_UNIT |= {f"ramp_{kind}_limit": 100 for kind in ("up", "down", "startup", "shutdown")}
PGLIB_UNIT |= {"time_up_minimum": 1, "time_down_minimum": 1, "startup": [{"lag": 1, "cost": 70}]}
PGLIB_UNIT |= {"power_output_t0": 0, "unit_on_t0": 0, "time_up_t0": 0, "time_down_t0": 3}
PGLIB_UNIT |= {"piecewise_production": [{"mw": 10, "cost": 200}, {"mw": 100, "cost": 2000}]}
PGLIB = {"time_periods": 2, "demand": [40, 60], "reserves": [0, 0]}
PGLIB |= {"thermal_generators": {"G": PGLIB_UNIT}, "renewable_generators": {}}
MATPOWER = """\
mpc.baseMVA = 100;
mpc.bus     = [1 3 0 0 0; 2 1 90 0 0];
mpc.gen     = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];
mpc.branch  = [1 2 0 0.1 0 60 0 0 0 0 1 -2.8647889757 2.8647889757];
mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0];
"""
PYPSA = {
    "snapshots": ",snapshot,objective,stores,generators\n"
    "0,2031-05-01 00:00:00,1,1,1\n1,2031-05-01 01:00:00,1,1,1",
    "buses": "name\ntown",
    "generators": "name,bus,p_nom,marginal_cost\ncheap,town,50,10\ndear,town,100,50",
    "loads": "name,bus\nhomes,town",
    "loads-p_set": ",homes\n0,20\n1,80",
    "storage_units": "name,bus,p_nom,max_hours,cyclic_state_of_charge\nstore,town,20,1,True",
}
RTS_UNIT = {"GEN UID": "CT", "Bus ID": 1, "Unit Type": "CT", "PMax MW": 100, "PMin MW": 40}
RTS_UNIT |= {"Ramp Rate MW/Min": 2, "Fuel Price $/MMBTU": 3, "VOM": 1.5}
RTS_UNIT |= {"Output_pct_0": 0.4, "Output_pct_1": 1, "HR_avg_0": 10000, "HR_incr_1": 8000}
RTS_UNIT |= {"Emissions CO2 Lbs/MMBTU": 120, "Min Up Time Hr": 2, "Min Down Time Hr": 3}
RTS_UNIT |= {"Start Heat Hot MBTU": 10, "Start Heat Warm MBTU": 20, "Start Heat Cold MBTU": 30}
RTS_UNIT |= {"Start Time Warm Hr": 4, "Start Time Cold Hr": 8}
RTS_UNIT |= {"Non Fuel Start Cost $": 5, "Non Fuel Shutdown Cost $": 0}
RTS_UNIT |= {"Pump Load MW": 0, "Storage Roundtrip Efficiency": 0}
RTS_STORE = RTS_UNIT | {"GEN UID": "Store", "Unit Type": "STORAGE", "PMax MW": 50, "PMin MW": 0}
RTS_STORE |= {"Pump Load MW": 45, "Storage Roundtrip Efficiency": 85}
RTS = {
    "gen": "\n".join(
        ",".join(map(str, row)) for row in (RTS_UNIT, RTS_UNIT.values(), RTS_STORE.values())
    ),
    "storage": "GEN UID,Storage,Max Volume GWh,Initial Volume GWh,position\nStore,S,0.15,0.07,head",
    "bus": "Bus ID,MW Load,Area\n1,10,1\n2,30,1",
    "branch": "UID,From Bus,To Bus,X,Cont Rating\nA1,1,2,0.1,175",
}


@pytest.fixture
def gdmocde(tmp_path, monkeypatch):
    """Runs a command line in a copy of the release's files, and returns its exit code."""
    monkeypatch.chdir(shutil.copytree(DATA, tmp_path / "data"))
    monkeypatch.setenv("GDMOCDE_DEBUG", "1")
    return lambda line: main(shlex.split(line))


def write_tables(folder, tables):
    Path(folder).mkdir(parents=True)
    for name, text in tables.items():
        Path(folder, f"{name}.csv").write_text(text)


def least_cost(case):
    return pytest.approx(gd.solve(case, carbon_price=0, threads=1).front[0, 0], rel=1e-3)


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_has_its_flags(command, gdmocde, capsys):
    sources = ["pglib-uc", "matpower", "pypsa", "rts-gmlc"] if command == "import" else [""]
    assert {gdmocde(f"{command} {source} --help") for source in sources} == {0}
    words = capsys.readouterr().out.replace(",", " ").split()
    assert [flag for flag in FLAGS[command] if flag not in words] == []


@pytest.mark.parametrize(
    ("line", "code", "written"),
    [
        (f"solve tables --warm-start front --no-picture {QUICK}", 0, "out/compromise.csv"),
        (
            f"solve valley.json --without commitment_windows --no-picture {QUICK}",
            0,
            "out/front.csv",
        ),
        ("solve valley.json --max-cost 100 --threads 1", 3, "out/result.json"),
        ("solve valley.json --max-emission 100 --threads 1", 3, "out/result.json"),
        ("solve valley.json --carbon-price 1 --max-cost 5000", 2, ""),
        ("check case.xlsx front", 0, ""),
        ("check tables single", 0, ""),
        ("check case.json front.xlsx", 0, ""),
        ("check valley.json native/result.json", 0, ""),
        ("convert case.xlsx limits.json --limits", 0, "limits.json"),
        ("convert front recovered.xlsx", 0, "recovered.xlsx"),
        ("choose front --carbon-price 25 --prices --out plan.csv", 0, "plan.csv"),
        ("choose front --budget 6000 --save plan", 0, "plan/result.json"),
        ("choose native --budget 100 --exact", 3, ""),
        ("choose unsolved", 3, ""),
        ("report front --schedule 0", 0, "front/report.html"),
        ("report single --max-emission 1000 --out page.html", 0, "page.html"),
        ("report infeasible", 0, "infeasible/report.html"),
        ("plot front --kind change --schedule -1 --against 0 --out change.svg", 0, "change.svg"),
        ("export single --out book.xlsx", 0, "book.xlsx"),
        ("roll valley.json --window 1 --overlap 0 --threads 1 --no-picture", 0, "out/result.json"),
        (
            f"study case.json --seeds 1 --workers 1 {QUICK} --scenario base "
            "--scenario dear:fuel_price@Gas=1.5,wind=0.5,outage=Wheel@2-3",
            0,
            "out/scenarios.csv",
        ),
        (f"study valley.json --seeds 1 --workers 1 --scenario outage=Link {QUICK}", 3, ""),
        ("import matpower nowhere.m --out new.json", 2, ""),
        ("import rts-gmlc . --date 2020-03-01 --out new.json", 2, ""),
    ],
)
def test_a_command_ends_with_its_code_and_its_file(line, code, written, gdmocde):
    assert gdmocde(line) == code
    assert not written or Path(written).is_file()


@pytest.mark.parametrize(
    ("line", "totals"),
    [
        ("solve valley.json --carbon-price 50 --threads 1 --no-picture --out one", [5700, 160]),
        ("solve valley.json --max-emission 195 --threads 1 --no-picture --out one", [4300, 195]),
        ("solve valley.json --max-cost 4150 --threads 1 --no-picture --out one", [4150, 198.75]),
        ("choose native --budget 4150 --exact --save one", [4150, 198.75]),
    ],
)
def test_a_single_schedule(line, totals, gdmocde):
    assert gdmocde(line) == 0
    assert gd.load_result("one").front.tolist() == [pytest.approx(totals, rel=1e-3)]
    assert "--no-picture" not in line or not Path("one/overview.png").exists()


def test_no_schedule_is_code_3_and_a_violation_code_1(gdmocde):
    for name in ("infeasible", "unsolved"):
        assert gdmocde(f"convert {name}/result.json {name}.json") == 0
        assert gdmocde(f"solve {name}.json {QUICK} --no-picture --out new-{name}") == 3
    assert gdmocde("check unsolved.json unsolved/closest.csv") == 1


def test_the_pglib_uc_import(gdmocde):
    Path("uc.json").write_text(json.dumps(PGLIB))
    assert gdmocde("import pglib-uc uc.json --out new.json") == 0
    case, _ = gd.import_pglib_uc("uc.json")
    assert case == gd.load("new.json")
    assert (case.thermal[0].committable, case.reserve_rule) == (True, "ramp")
    assert least_cost(case) == 70 + 100 * 20


@pytest.mark.parametrize(("flag", "flow"), [("", 60), ("--angle-limits", 50)])
def test_the_matpower_import(flag, flow, gdmocde):
    """The angle limit is 0.05 radians, which over a reactance of 0.1 is 50 MW."""
    Path("two.m").write_text(MATPOWER)
    assert gdmocde(f"import matpower two.m {flag} --out new.xlsx") == 0
    case, _ = gd.import_matpower("two.m", angle_limits=bool(flag))
    assert case == gd.load("new.xlsx")
    assert (case.plant_names, case.lines[0].name, case.buses[1].name) == (("G1", "G2"), "L1", "2")
    assert least_cost(case) == flow * 10 + (90 - flow) * 30


def test_the_pypsa_import(gdmocde):
    """The store starts half full, so it can move 10 MWh to the peak."""
    write_tables("grid", PYPSA)
    assert gdmocde("import pypsa grid --out new") == 2
    assert gdmocde("import pypsa grid --cyclic-level 0.5 --out new") == 0
    case, _ = gd.import_pypsa("grid", cyclic_level=0.5)
    assert case == gd.load("new")
    assert case.plant_names == ("cheap", "dear", "store")
    assert least_cost(case) == 80 * 10 + 20 * 50


def test_the_rts_gmlc_import_with_commitment_network_and_storage(gdmocde):
    write_tables("rts/SourceData", RTS)
    kinds = {"Load": "regional_Load", "Hydro": "hydro", "PV": "pv", "RTPV": "rtpv", "WIND": "wind"}
    for folder, name in kinds.items():
        column = "1" if folder == "Load" else f"{name}_1"
        rows = [f"Year,Month,Day,Period,{column}", *(f"2020,3,1,{h},60" for h in range(1, 25))]
        write_tables(f"rts/timeseries_data_files/{folder}", {f"DAY_AHEAD_{name}": "\n".join(rows)})
    assert gdmocde("import rts-gmlc rts --date 2020-03-01 --network --storage --out day.json") == 0
    case, _ = gd.import_rts_gmlc("rts", "2020-03-01", network=True, storage=True)
    assert case == gd.load("day.json")
    (unit,), (store,), (line,) = case.thermal, case.battery, case.lines
    assert (unit.committable, unit.min_up_hours, unit.min_down_hours) == (True, 2, 3)
    assert unit.start_cost == ((0, 35), (4, 65), (8, 95))
    assert (store.charge_max, store.energy_max, store.charge_efficiency) == (45, 150, 0.85)
    assert (line.from_bus, line.to_bus, line.reactance, line.limit) == ("1", "2", 0.1, 175)
    assert [bus.load for bus in case.buses] == [(15,) * 24, (45,) * 24]
