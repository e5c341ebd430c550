"""What a new user gets wrong, and cases at the edge of what a front is."""

import pytest

import gdmocde_cpp as gd
from results.systems import QUICK, reservoir, two_units, unit


def test_every_public_name_is_what_it_says():
    names = [name for name in gd.__all__ if name != "__version__"]
    assert [getattr(gd, name).__name__ for name in names] == names
    assert dir(gd) == sorted(gd.__all__)
    assert not hasattr(gd, "slove")


def test_cases_and_results_are_told_apart(cli, saved, tmp_path):
    (tmp_path / "bare.json").write_text('{"load": [1]}')
    for source in ("paper-5", "bare.json"):
        assert "is a case, not a result" in cli("report", source)[2]
    assert cli("solve", saved)[2].startswith(f"error: {saved}: this is a result, not a case")
    with pytest.raises(gd.InputError, match="is a result; check each"):
        gd.check(saved / "case.json", saved)


def test_a_misspelt_flag_gets_a_suggestion(cli):
    code, _, errors = cli("solve", "paper-5", "--generation", 5)
    assert (code, errors[:20]) == (2, "usage: gdmocde solve")
    assert errors.endswith("did you mean '--generations'?\n")


def test_a_result_of_another_case_is_one_fault(solved):
    with pytest.raises(gd.InputError) as caught:
        gd.solve("paper-1", warm_start=solved)
    assert str(caught.value) == (
        "warm start: output: does not fit paper-1: it lacks G1, G2, G3, G4 and 6 more; "
        "it has the unknown Coal, Gas, Oil, Upper and 2 more"
    )


def test_a_tilde_is_the_home_folder(solved, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    solved.save("~/run", picture=False)
    solved.report("~/a.html")
    solved.to_excel("~/a.xlsx")
    gd.plot(solved, "loss", path="~/a.svg")
    assert gd.check(solved.case, "~/run/compromise.csv").feasible
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


@pytest.mark.parametrize("path", [None, "", "a\0b"])
def test_what_is_no_path_is_refused(solved, path):
    with pytest.raises(gd.InputError, match="a path is needed"):
        solved.save(path)


def test_a_missed_equality_says_which_way():
    case = {"load": [30, 30], "thermal": [unit("G", 1, 1)], "hydro": [reservoir("H", power_v=0)]}
    typed = {"output": {"G": [20, 30], "H": [6, 4]}, "discharge": {"H": [2, 1]}}
    details = {(m.constraint, m.period): m.detail for m in gd.check(case, typed).violations}
    assert details == {
        ("power_balance", 1): "too little output",
        ("power_balance", 2): "too much output",
        ("storage_final", 2): "it ends at 47",
        ("hydro_output", 2): "its water gives 3 MW",
    }


def test_a_case_that_costs_nothing_has_no_gap_and_no_price():
    hydro = [reservoir(name, storage_final=None) for name in "AB"]
    result = gd.solve({"load": [20, 30, 25], "hydro": hydro}, **QUICK)
    assert (result.front.tolist(), result.gap) == ([[0, 0]], 0)
    assert result.prices().energy.tolist() == result.prices().water["A"].tolist() == [0, 0, 0]


def test_one_schedule_is_drawn_without_a_front():
    result = gd.solve({"load": [10, 20], "thermal": [unit("G", 2, 0)], "name": "x"}, **QUICK)
    (axes,) = gd.plot(result).axes
    assert axes.get_title("left") == "x: cost 65 $, emission 1 lb"
    with pytest.raises(gd.InputError, match="has no loss to draw"):
        gd.plot(result, "loss")


def test_runs_that_look_alike_keep_what_tells_them_apart():
    first, other = (gd.solve(two_units(), seed=seed, **QUICK) for seed in (0, 1))
    legend = gd.plot([first, first, other]).axes[0].get_legend()
    names = [text.get_text() for text in legend.get_texts()]
    assert names[:3] == ["run 1: seed 0", "run 2: seed 0", "run 3: seed 1"]


@pytest.mark.parametrize(
    "command",
    ["export {} --out f/a.xlsx", "choose {} --out f/a.csv", "convert {}/case.json f/a.json"],
)
def test_a_file_in_a_folders_place_is_named(cli, saved, tmp_path, command):
    (tmp_path / "f").write_text("mine")
    code, _, errors = cli(*(word.format(saved) for word in command.split()))
    assert (code, errors) == (2, "error: f: is a file, not a folder\n")
