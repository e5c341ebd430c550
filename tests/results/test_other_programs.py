"""Result files as another program would write them, with only the format's fixed fields."""

import json

import numpy as np
import pytest

import gdmocde_cpp as gd
from results.systems import QUICK, two_units

FIXED = ("format", "status", "compromise", "bounds", "seconds", "evaluations")
SCHEDULE = ("cost", "emission", "output", "discharge", "spill")


@pytest.fixture
def theirs(saved, tmp_path):
    """Writes the fixed fields of `saved`, and any others, as theirs.json."""
    ours = json.loads((saved / "result.json").read_text())
    content = {name: ours[name] for name in FIXED}
    content["schedules"] = [{name: s[name] for name in SCHEDULE} for s in ours["schedules"]]

    def write(**changes):
        (path := tmp_path / "theirs.json").write_text(json.dumps(content | changes))
        return path

    return write


def test_storage_and_loss_are_worked_out(theirs, solved):
    own_layout = {"options": {"a": {"b": 1}}, "prices": [1, 2], "version": 3}
    result = gd.load_result(theirs(case=solved.case.to_dict(), **own_layout))
    assert result.front == pytest.approx(solved.front, rel=1e-12)
    assert (result.compromise, result.bounds) == (solved.compromise, solved.bounds)
    assert np.allclose(result.schedules[1].storage, solved.schedules[1].storage)
    assert np.allclose(result.schedules[1].loss, solved.schedules[1].loss)
    first, second, *_, last = (schedule.weights for schedule in result.schedules)
    assert (first, last) == ((1, 0), (0, 1))
    assert solved.abatement_costs[0] < second[1] < solved.abatement_costs[1]
    assert "another program" in str(result)


@pytest.mark.parametrize(
    "command", ["report", "choose --prices", "risk", "export --out x.xlsx", "plot --out x.svg"]
)
def test_every_command_takes_the_case_by_a_flag(cli, theirs, saved, command):
    name, *flags = command.split()
    code, _, errors = cli(name, theirs(), *flags)
    assert (code, "name the case with --case" in errors) == (2, True)
    assert cli(name, theirs(), *flags, "--case", saved / "case.json")[::2] == (0, "")


def test_a_case_that_contradicts_the_file_is_refused(saved, solved):
    assert gd.load_result(saved, case=solved.case) == solved
    with pytest.raises(gd.InputError, match="differs from the case given"):
        gd.load_result(saved, case=two_units())


def test_an_infeasible_schedule_is_not_shown_as_feasible(theirs, solved):
    content = solved.case.to_dict()
    content["load"][1] += 5
    with pytest.raises(gd.InputError, match=r"period 2: .* by 5 MW \(too little output\)"):
        gd.load_result(theirs(), case=content)


def test_a_file_with_no_schedule_opens(theirs, solved):
    path = theirs(status="infeasible", schedules=[], compromise=None, bounds=[])
    assert gd.load_result(path, case=solved.case).status == "infeasible"


def test_check_tests_the_status_and_the_compromise(cli, theirs, saved):
    assert cli("check", saved / "case.json", theirs())[0] == 0
    code, output, _ = cli("check", saved / "case.json", theirs(status="infeasible"))
    assert (code, "has schedules, but its status is 'infeasible'" in output) == (1, True)
    code, _, errors = cli("check", saved / "case.json", theirs(compromise=99))
    assert (code, "compromise: must be a whole number, 0 to" in errors) == (2, True)


def test_their_file_or_a_table_is_a_warm_start(theirs, saved, solved):
    price = solved.schedules[solved.compromise].weights
    best = (solved.front @ price)[solved.compromise]
    for start in (theirs(), saved / "compromise.csv"):
        options = QUICK | {"method": "mode", "generations": 0}
        warm = gd.solve(solved.case, warm_start=start, **options)
        assert (warm.front @ price).min() <= best * (1 + 1e-6)


def test_their_front_is_named_beside_ours(theirs, solved):
    figure = gd.plot([solved, gd.load_result(theirs(), case=solved.case)])
    names = [text.get_text() for text in figure.axes[0].get_legend().get_texts()]
    assert names[:2] == ["default", "another program"]
