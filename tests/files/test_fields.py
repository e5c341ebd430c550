"""The field table against the core's, and the fields of commitment, the network and time."""

import json
import pickle
from datetime import datetime, timezone

import numpy as np
import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, refused, small, subjects
from gdmocde_cpp import _core, fields, limits
from gdmocde_cpp.case.uncertainty import WEATHER_FIELDS
from random_grids import random_grid

DISPLAY = {"format", "source", "labels", "start_time", "time_zone", "group", "kind"}
PYTHON_ONLY = {"case": {"name"}, "renewable": {*WEATHER_FIELDS, "rule"}}


def with_unit(**changes):
    content = small()
    content["thermal"][0] |= changes
    return content


def two_buses(**line):
    content = small()
    for unit, bus in zip(content["thermal"], "AB", strict=True):
        unit["bus"] = bus
    content["buses"] = [{"name": "A"}, {"name": "B", "load_share": 1}]
    return content | {"lines": [{"name": "AB", "from_bus": "A", "to_bus": "B", **line}]}


@pytest.mark.parametrize("part", sorted(fields.PARTS.keys() - {"labels"}))
def test_the_core_has_the_same_fields_and_defaults(part):
    native, table = _core.default_fields()[part], fields.PARTS[part]
    assert native.keys() == table.keys() - DISPLAY - PYTHON_ONLY.get(part, set())
    for name, default in native.items():
        field = table[name]
        if field.required or field.type == "part" or (part, name[:3]) == ("renewable", "p_m"):
            continue
        if default is None or np.size(default) == 0 or default == "":
            assert field.default in (None, 0) or name == "emission_cap", name
            assert field.default is None or field.type != "number" or name == "emission_cap", name
        else:
            assert default == field.default, name


@pytest.mark.parametrize("part", fields.NAMED)
def test_the_core_checks_every_number_and_the_length_of_every_series(part):
    wrong = {"number": [np.nan], "series": [np.nan, [1, 1]], "list": [[np.nan]]}
    wrong |= {kind: [[[1, np.nan]]] for kind in ("pairs", "steps")}
    for name in _core.default_fields()[part]:
        for value in wrong.get(fields.PARTS[part][name].type, ()):
            faults = _core.validate(small() | {part: [{"name": "X", name: value}]})
            causes = [f["cause"] for f in faults if (f["plant"], f["field"]) == ("X", name)]
            assert any("finite" in c or "each of the 3 periods" in c for c in causes), name


@pytest.mark.parametrize(
    ("part", "most"), [("thermal", limits.PLANTS), ("buses", limits.BUSES), ("lines", limits.LINES)]
)
def test_the_core_has_the_same_size_limits(part, most):
    content = two_buses()
    content[part] = content[part][:1] * (most + 1)
    assert f"the limit is {most:,}" in only_fault(content)
    (fault,) = _core.validate(content)
    assert str(most) in fault["cause"].replace(",", "")


@pytest.mark.parametrize("seed", range(15))
def test_a_grid_survives_json_pickling_and_its_typed_parts(seed, tmp_path):
    case = gd.Case.from_dict(random_grid(seed)[0])
    case.save(tmp_path / "case.json")
    assert gd.Case.from_dict(json.loads((tmp_path / "case.json").read_text("utf-8"))) == case
    assert pickle.loads(pickle.dumps(case)) == case
    typed = {part: getattr(case, part) for part in fields.NAMED}
    again = gd.Case.from_dict(case.to_dict() | typed)
    assert {part: getattr(again, part) for part in fields.NAMED} == typed


def test_a_grid_is_built_from_typed_parts():
    fuels = [gd.Fuel(40, cost_linear=10), gd.Fuel(90, cost_linear=12)]
    unit = gd.Thermal("G", p_min=5, p_max=90, fuels=fuels, committable=np.True_, bus="A")
    store = {"charge_max": 5, "discharge_max": [5, 6], "energy_max": 9, "energy_initial": 1}
    case = gd.Case(
        load=[50, 60],
        thermal=[unit],
        battery=[gd.Battery("S", bus="B", **store)],
        buses=[gd.Bus("A"), gd.Bus("B", load_share=1)],
        lines=[gd.Line("AB", from_bus="A", to_bus="B", reactance=0.1)],
        reserve_rule="ramp",
    )
    assert (case.thermal, case.plant_names, case.reserve_rule) == ((unit,), ("G", "S"), "ramp")
    content = case.to_dict()["thermal"][0]
    assert content["committable"] is True
    assert content["fuels"] == [{"up_to": 40, "cost_linear": 10}, {"up_to": 90, "cost_linear": 12}]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"committable": "no"}, "committable: must be true or false, not 'no'"),
        ({"committable": 2}, "must be true or false, not 2"),
        ({"start_cost": [100, 200]}, "entry 1 must be a list of numbers"),
        ({"start_cost": [[1, 2, 3]]}, "entry 1 must be a pair"),
        ({"must_run": [1, "x", 0]}, "must_run, period 2"),
        ({"fuels": {"up_to": 9}}, "must be a list of ranges"),
        ({"fuels": [{"upto": 1200}]}, "fuel 1, upto: unknown field; did you mean 'up_to'?"),
        ({"group": 5}, "group: must be text"),
    ],
)
def test_a_value_of_the_wrong_shape_is_named(changes, words):
    assert words in str(refused(with_unit(**changes)))


def test_a_limit_that_json_cannot_hold_is_refused():
    assert "limit" not in gd.load(two_buses(limit=[np.inf] * 3)).to_dict()["lines"][0]
    assert subjects(refused(two_buses(limit=[5, np.inf, 5]))) == [("AB", "limit", 2)]
    assert "finite" in only_fault(two_buses(limit=5, limit_reverse=np.inf))


def test_a_line_that_lacks_an_end_is_one_fault():
    assert subjects(refused(two_buses(to_bus=None))) == [("AB", "to_bus", 0)]


@pytest.mark.parametrize(
    ("start", "zone", "step", "times"),
    [
        ("2026-05-04", None, 0.3333333, ["00:00", "00:20", "00:40"]),
        ("2026-03-29T01:00", "Europe/Berlin", 1, ["01:00+01:00", "03:00+02:00", "04:00+02:00"]),
        ("2026-10-25T00:00Z", "Europe/Berlin", 1, ["02:00+02:00", "02:00+01:00", "03:00+01:00"]),
        ("2026-05-04 06:00-07:00", None, 0.5, ["06:00-07:00", "06:30-07:00", "07:00-07:00"]),
        (datetime(2026, 5, 4, 23, tzinfo=timezone.utc), "Asia/Kolkata", 1, ["04:30+05:30"]),
    ],
)
def test_times_follow_the_clock(start, zone, step, times):
    case = gd.load(small() | {"start_time": start, "time_zone": zone, "step_hours": step})
    assert [time.isoformat(timespec="minutes")[11:] for time in case.times][: len(times)] == times
    assert gd.load(small()).times is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"start_time": "4 May"}, "must be an ISO 8601 time"),
        ({"start_time": "9999-12-31T23:00"}, "years 1 to 9999"),
        ({"start_time": "2026-03-29T02:30", "time_zone": "Europe/Berlin"}, "skip that time"),
        ({"start_time": "2026-03-29", "time_zone": "Europe/Berlim"}, "mean 'Europe/Berlin'"),
        ({"time_zone": "../x"}, "must be an IANA zone"),
        ({"start_time": "2026-03-29", "step_hours": "x"}, "step_hours"),
    ],
)
def test_a_bad_time_is_one_fault(changes, words):
    assert words in only_fault(small() | changes)


def test_convert_writes_out_the_limits_that_the_weather_gives(tmp_path):
    sun = {"name": "Sun", "rated_power": 80, "beta_alpha": 1, "beta_beta": 1, "confidence": 0.75}
    gd.convert(small() | {"renewable": [sun]}, tmp_path / "case.json", limits=True)
    (written,) = json.loads((tmp_path / "case.json").read_text())["renewable"]
    assert written["p_max"] == pytest.approx([20] * 3)
    assert (written["p_min"], written["beta_alpha"]) == ([0] * 3, 1)
