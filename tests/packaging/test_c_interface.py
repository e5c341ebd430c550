"""The C interface and its JSON, held against Python's reader, writer and solver."""

import copy
import ctypes
import json

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import fields, limits
from gdmocde_cpp.cli import main
from random_grids import random_grid

OK, BAD_INPUT = 0, 2
QUICK = {"threads": 1, "generations": 1, "points": 3, "population": 4}
EVERY_PART = {
    "load": [100, 120],
    "labels": {"cost": "EUR"},
    "buses": [{"name": "A", "load_share": 1}, {"name": "B", "load_share": 1}],
    "lines": [{"name": "AB", "from_bus": "A", "to_bus": "B", "reactance": 0.1}],
    "thermal": [
        {"name": "G", "bus": "A", "p_min": 1, "p_max": 200, "cost_linear": 9},
        {"name": "F", "bus": "A", "p_min": 1, "p_max": 50, "fuels": [{"up_to": 50}]},
    ],
    "hydro": [
        {"name": "H", "bus": "B", "discharge_min": 0, "discharge_max": 5, "power_q": 1}
        | {"storage_min": 0, "storage_max": 9, "storage_initial": 4}
    ],
    "renewable": [{"name": "W", "bus": "B", "p_max": [5, 9]}],
    "battery": [
        {"name": "S", "bus": "B", "charge_max": 2, "discharge_max": 2}
        | {"energy_max": 4, "energy_initial": 1}
    ],
    "loss": {"plants": ["G", "F"], "B0": 0.01},
}

# The core makes no use of these, and checks only their types.
PYTHON_ALONE = {"start_time", "time_zone", "rated_power", "confidence", "wind_speed"} | {
    *("cut_in_speed", "rated_speed", "cut_out_speed"),
    *("weibull_shape", "weibull_scale", "beta_alpha", "beta_beta"),
}


class Library:
    def __init__(self, path):
        self.c = ctypes.CDLL(str(path))
        self.c.gdmocde_version.restype = ctypes.c_char_p

    def call(self, name, *arguments):
        """The status, and the answer as content or the error as text."""
        texts = [json.dumps(a).encode() if isinstance(a, dict) else a for a in arguments]
        text = ctypes.c_char_p()
        status = getattr(self.c, f"gdmocde_{name}")(*texts, ctypes.byref(text))
        answer = text.value.decode()
        self.c.gdmocde_free(text)
        return status, json.loads(answer) if status == OK else answer

    def solve(self, case, options=QUICK, warm_start=None):
        return self.call("solve", case, options, warm_start, None, None, None)

    def evaluate(self, case, schedule):
        return self.call("evaluate", case, schedule, ctypes.c_double(1e-6))

    def faults(self, case):
        """The lines of the refusal of a case; none if the case is read."""
        status, message = self.evaluate(case, b"")
        assert status == BAD_INPUT
        return [] if "schedule: is empty" in message else message.split("\n  ")[1:]


@pytest.fixture(scope="module")
def library(shared_prefix):
    return Library(shared_prefix / "lib" / "libgdmocde.so")


def python_faults(case):
    try:
        gd.Case.from_dict(case)
    except gd.InputError as error:
        return [str(fault) for fault in error.faults]
    return []


def plant_and_field(fault):
    return fault.split(": ")[0].split(", period")[0]


def saved(content, folder):
    path = folder / "result.json"
    path.write_text(json.dumps(content))
    return path


def record_of(case, part):
    if part == "fuels":
        return case["thermal"][1]["fuels"][0]
    record = case if part == "case" else case[part]
    return record[0] if isinstance(record, list) else record


def test_the_version_is_pythons(library):
    assert library.c.gdmocde_version().decode() == gd.__version__


@pytest.mark.filterwarnings("ignore::gdmocde_cpp.CaseWarning")
@pytest.mark.parametrize("seed", range(3))
def test_both_sides_find_the_same_front_and_read_each_others_files(library, tmp_path, seed):
    case = gd.Case.from_dict(random_grid(seed, tiny=True)[0])
    case.save(tmp_path / "given.json")
    main(["convert", str(tmp_path / "given.json"), str(tmp_path / "case.json"), "--limits"])
    text = (tmp_path / "case.json").read_bytes()
    ours = gd.solve(case, **QUICK)
    status, content = library.solve(text)
    assert status == OK
    theirs = gd.load_result(saved(content, tmp_path), case=tmp_path / "case.json")
    assert theirs.schedules == ours.schedules
    assert theirs.bounds == ours.bounds

    ours.save(tmp_path / "out")
    written = (tmp_path / "out" / "result.json").read_bytes()
    audit = library.evaluate(text, written)[1]
    assert audit["violations"] == []
    assert audit["schedule"]["cost"] == pytest.approx(ours.schedules[ours.compromise].cost)
    assert library.call("prices", text, written)[1]["energy"] == list(ours.prices().energy)
    warm = library.solve(text, QUICK | {"seed": 1}, written)[1]
    assert warm["schedules"][0]["cost"] <= ours.schedules[0].cost + 1e-6


def test_an_infeasible_result_opens_with_its_reasons_and_labels(library, tmp_path):
    status, content = library.solve(EVERY_PART | {"load": [100, 900]})
    result = gd.load_result(saved(content, tmp_path))
    assert (status, result.status, result.reasons[0].period) == (OK, "infeasible", 2)
    assert result.case.to_dict()["labels"] == {"cost": "EUR"}


def test_derived_limits_are_refused_with_a_command_that_works(library, tmp_path):
    case, limited = tmp_path / "case.json", tmp_path / "limited.json"
    gd.load("paper-5").save(case)
    (command,) = {fault.split("`")[1] for fault in library.faults(case.read_bytes())}
    words = command.replace("CASE", str(case)).replace("OUT.json", str(limited)).split()
    assert main(words[1:]) == 0
    content = library.solve(limited.read_bytes())[1]
    assert main(["check", "paper-5", str(saved(content, tmp_path))]) == 0


@pytest.mark.filterwarnings("ignore::gdmocde_cpp.CaseWarning")
@pytest.mark.parametrize("part", fields.PARTS)
def test_each_field_is_refused_where_python_refuses_it(library, part):
    """Whatever is put in a field, the two readers agree on whether, and where, it is at fault."""
    assert library.faults(EVERY_PART) == python_faults(EVERY_PART) == []
    values = [
        None,
        True,
        " ",
        "word",
        "2",
        -1,
        1,
        1e16,
        [],
        [1],
        [1, "x"],
        [1, 1],
        [[1, 2]],
        {"a": 1},
    ]
    for name in fields.PARTS[part]:
        for value in values:
            case = copy.deepcopy(EVERY_PART)
            record_of(case, part)[name] = value
            ours, theirs = python_faults(case), library.faults(case)
            if name in PYTHON_ALONE and ours and not theirs:
                continue
            assert bool(ours) == bool(theirs), (name, value, ours, theirs)
            if ours:
                places = [set(map(plant_and_field, side)) for side in (ours, theirs)]
                assert places[0] & places[1], (name, value, ours, theirs)


@pytest.mark.parametrize(
    ("part", "changes"),
    [
        ("thermal", {"p_max": None, "pmax": 200}),
        ("thermal", {"p_min": None, "committable": "yes", "online": [1, "on"]}),
        ("thermal", {"p_min": 300, "name": "F"}),
        ("fuels", {"up_to": None, "cost_linear": "dear"}),
        ("case", {"hydro_head": "ends", "name": "n" * (limits.NAME_LENGTH + 1)}),
        ("case", {"source": "é" * (limits.TEXT_LENGTH + 1), "format": "gdmocde-case/2"}),
        ("lines", {"to_bus": "C"}),
    ],
)
def test_faults_have_pythons_words(library, part, changes):
    case = copy.deepcopy(EVERY_PART)
    record = record_of(case, part)
    for name, value in changes.items():
        if value is None:
            del record[name]
        else:
            record[name] = value
    assert sorted(library.faults(case)) == sorted(python_faults(case)) != []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b" ", "case: is empty"),
        (b'{"load": [1,\n 2,]}', "line 2, column 4: is not valid JSON: remove the comma"),
        (b'{"load": [1]} // hourly', "comments are not allowed"),
        (b'{"load": [1e999]}', "the number '1e999' is too large"),
        (b'{"name": "S\xfcd"}', "UTF-8"),
        (b'{"load": [1], "load": [2]}', "the key 'load' is repeated"),
        (b'{"format": "gdmocde-result/1"}', "this is a result, not a case"),
        (b"[" * limits.NESTING + b"]" * limits.NESTING, "must be an object"),
        (b"[" * (limits.NESTING + 1), f"deeper than the limit of {limits.NESTING} levels"),
    ],
    ids=range(9),
)
def test_text_that_is_no_case_is_refused(library, text, cause):
    assert cause in library.faults(text)[0]


@pytest.mark.slow
def test_the_limits_on_size_are_pythons(library):
    for text, limit in [
        (b" " * limits.BYTES + b"1", f"{limits.BYTES // 10**6} MB"),
        (b"[" + b"0," * (limits.VALUES + 1) + b"0]", f"{limits.VALUES:,} values"),
        (b"[" + b"[]," * limits.CONTAINERS + b"0]", f"{limits.CONTAINERS:,} lists"),
        (EVERY_PART | {"load": [1] * (limits.LIST_ROWS + 1)}, f"{limits.LIST_ROWS:,} values"),
    ]:
        assert limit in library.faults(text)[0]


def test_bad_options_and_schedules_are_named(library):
    assert "did you mean 'points'" in library.solve(EVERY_PART, {"point": 3})[1]
    assert "threads: must be a whole number" in library.solve(EVERY_PART, {"threads": 1.5})[1]
    message = library.evaluate(EVERY_PART, {"output": {"G": [1], "X": [1, 1]}})[1]
    assert "G, output: needs one value for each of the 2 periods, got 1" in message
    assert "X, output: the case has no such row" in message
