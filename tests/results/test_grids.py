"""Commitment, batteries and the network through audits, files, warm starts and windows."""

import copy
import json

import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.io import json_stream
from gdmocde_cpp.results import json_reader
from gdmocde_cpp.rolling.window import Dispatch
from random_grids import random_grid
from worked_cases import WORKED

QUICK = {"generations": 3, "population": 8, "threads": 1}
HOT_START = WORKED["hot-start"]["case"]
TRIANGLE = WORKED["congested-triangle"]["case"]


@pytest.fixture(scope="module")
def grid():
    content = copy.deepcopy(TRIANGLE) | {"load": [150, 60, 90, 170], "reserve": 5}
    west, east = content["thermal"]
    west["emission_linear"] = 1
    east |= {"p_min": 20, "committable": True, "start_cost": 50, "emission_linear": 0.4}
    sizes = {"charge_max": 9, "discharge_max": 9, "energy_max": 20, "energy_initial": 5}
    content["battery"] = [{"name": "Store", "bus": "S", **sizes}]
    return gd.solve(content | {"start_time": "2026-05-04T06:00+02:00"}, points=3, **QUICK)


def test_a_typed_commitment_is_audited_and_priced(cli, tmp_path):
    output = {"Base": [100, 50, 50, 100], "Peak": [50, 0, 0, 50]}
    for typed in ({}, {"online": {"Peak": [True, False, False, True], "Base": [1] * 4}}):
        audit = gd.check(HOT_START, {"output": output, **typed})
        assert (audit.feasible, audit.schedule.cost) == (True, 6900)
        assert audit.schedule.online["Peak"].tolist() == [1, 0, 0, 1]
        assert audit.start_cost["Peak"].tolist() == [0, 0, 0, 900]
        assert audit.plant_cost["Peak"].tolist() == [1500, 0, 0, 2400]
    assert not gd.check(HOT_START, {"output": output, "online": {"Peak": [1] * 4}}).feasible
    with pytest.raises(gd.InputError, match="Base, online, period 2: differs from the case's"):
        gd.check(HOT_START, {"output": output, "online": {"Base": [1, 0, 1, 1]}})
    gd.load(HOT_START).save("case.json")
    (tmp_path / "typed.json").write_text(json.dumps({"output": output}))
    assert "starts and stops are 900 $" in cli("check", "case.json", "typed.json")[1]


def test_flows_are_derived_or_else_checked():
    typed = {"output": {"West": [150], "East": [0]}}
    audit = gd.check(TRIANGLE, typed)
    assert audit.schedule.flow["WS"] == pytest.approx([100])
    assert [(v.plant, round(v.margin)) for v in audit.violations] == [("WS", -20)]
    within_limits = {"WE": [70], "ES": [70], "WS": [80]}
    assert not gd.check(TRIANGLE, typed | {"flow": within_limits}).feasible
    with pytest.raises(gd.InputError, match="SW, flow: the case has no such line"):
        gd.check(TRIANGLE, typed | {"flow": {"SW": [80]}})


def test_prices_come_by_bus(cli):
    result = gd.solve(TRIANGLE, threads=1)
    result.save("run", picture=False)
    prices = gd.load_result("run").prices()
    assert np.asarray(prices.bus).ravel() == pytest.approx([10, 30, 50], abs=1e-4)
    assert prices.congestion_rent["WS"] == pytest.approx([3200], abs=0.01)
    out = cli("choose", "run", "--prices")[1]
    assert "at S" in out
    assert "Congestion rent: 4,800 $ on 3 lines" in out


def test_a_result_survives_its_file(grid, checker, tmp_path):
    path = grid.save(tmp_path, picture=False)
    assert checker.check(grid.case.to_dict(), json.loads(path.read_text()))[1] == []
    loaded = gd.load_result(path)
    assert (loaded, loaded.prices()) == (grid, grid.prices())
    assert all(getattr(loaded.schedules[0], table) for table in ("online", "flow", "energy"))
    assert gd.check(grid.case, tmp_path / "compromise.csv").feasible


@pytest.mark.parametrize(("indent", "chunk"), [(None, 7), (1, 1000)])
def test_a_large_file_is_read_in_pieces_to_the_same_result(
    grid, indent, chunk, cli, tmp_path, monkeypatch
):
    path = grid.save(tmp_path, picture=False)
    text = json.dumps(json.loads(path.read_text()), indent=indent)
    path.write_text(text)
    grid.case.save("case.json")
    monkeypatch.setattr(json_reader, "_LARGE_BYTES", 0)
    monkeypatch.setattr(json_stream, "_LEAST_READ", chunk)
    row = json_reader.read_content(path)[1]["schedules"][0]["loss"]
    assert isinstance(row, np.ndarray)
    assert gd.load_result(path) == grid
    assert cli("check", "case.json", path)[0] == 0
    for broken, cause in ((text[:-9], "not valid JSON"), (text[:-1] + ',"seed":1}', "repeated")):
        path.write_text(broken)
        with pytest.raises(gd.InputError, match=cause):
            gd.load_result(path)


def test_a_warm_start_serves_when_a_line_is_out_or_a_unit_is_fixed(grid):
    content = grid.case.to_dict()
    content["lines"].append(content["lines"][0] | {"name": "new link", "reactance": None})
    del content["lines"][0]
    next(unit for unit in content["thermal"] if unit.get("committable"))["committable"] = False
    assert gd.solve(content, warm_start=grid, points=2, **QUICK).status == "feasible"


@pytest.mark.parametrize("seed", range(40))
def test_two_windows_add_up_to_the_whole(seed):
    content, known = random_grid(seed)
    case = gd.Case.from_dict(content)
    whole, dispatch = gd.check(case, known), Dispatch(case)
    dispatch.place(whole.schedule, 0)
    seam = int(np.random.default_rng(seed).integers(case.periods))
    totals = np.zeros(2)
    for start, stop in [(0, seam), (seam, case.periods)][0 if seam else 1 :]:
        stretch = {
            table: {name: row[start:stop] for name, row in getattr(whole.schedule, table).items()}
            for table in ("output", "discharge", "spill", "online", "flow")
        }
        audit = gd.check(gd.Case.from_dict(dispatch.window(start, stop)), stretch)
        assert audit.violations == ()
        totals += audit.schedule.cost, audit.schedule.emission
    assert totals == pytest.approx([whole.schedule.cost, whole.schedule.emission], rel=1e-9)


def test_a_window_remembers_how_long_a_unit_has_been_off():
    content = copy.deepcopy(HOT_START)
    content["load"] = [150, 50, 50, 50, 50, 150]
    content["thermal"][1] |= {"min_down_hours": 3, "start_cost": [[1, 100], [4, 130]]}
    (schedule,) = gd.roll(content, window=2, overlap=0, **QUICK).result.schedules
    assert schedule.online["Peak"].tolist() == [1, 0, 0, 0, 0, 1]
    assert schedule.cost == pytest.approx(7130)


def test_a_stop_at_a_seam_takes_no_reserve_from_the_window_before():
    content = copy.deepcopy(HOT_START) | {"load": [120, 120, 50, 50], "reserve": [60, 60, 0, 0]}
    content["thermal"][1]["stop_limit"] = 30
    (schedule,) = gd.roll(content, window=2, overlap=0, **QUICK).result.schedules
    assert schedule.online["Peak"].tolist() == [1, 1, 1, 0]


def test_each_window_has_its_own_times():
    zone = {"start_time": "2026-10-25T01:00", "time_zone": "Europe/Berlin"}
    case = gd.load(WORKED["hourly-price"]["case"] | zone)
    last = case.periods - 1
    window = gd.Case.from_dict(Dispatch(case).window(last, case.periods))
    assert window.times[0].isoformat() == case.times[last].isoformat()


@pytest.mark.parametrize(
    ("seed", "tiny"),
    [
        *((seed, True) for seed in range(3)),
        *(pytest.param(seed, True, marks=pytest.mark.slow) for seed in range(3, 10)),
        *(pytest.param(seed, False, marks=pytest.mark.slow) for seed in range(4)),
    ],
)
def test_random_grids_roll_to_the_end(seed, tiny, checker, tmp_path):
    content = random_grid(seed, tiny=tiny)[0]
    window = {"window": 2, "overlap": seed % 2} if tiny else {"window": 4, "overlap": seed % 3}
    result = gd.roll(gd.Case.from_dict(content), **window, **QUICK).result
    path = result.save(tmp_path, picture=False)
    assert checker.check(content, json.loads(path.read_text()))[1] == []
