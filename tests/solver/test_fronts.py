"""What each method finds, against published and independently computed values."""

import functools
import json

import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import _core
from random_cases import random_case
from solver.against import seeds

SYSTEMS = [f"paper-{k}" for k in range(1, 6)]


@functools.cache
def by_default(name):
    return gd.solve(name)


def assert_sound(result):
    assert result.status == "feasible"
    cost, emission = result.front.T
    assert np.all(np.diff(cost) > 0)
    assert np.all(np.diff(emission) < 0)
    assert all(gd.check(result.case, schedule).feasible for schedule in result.schedules)
    assert result.bounds[0].weights == (1, 0)
    assert all(b.lower_bound <= (result.front @ b.weights).min() for b in result.bounds)


@pytest.mark.parametrize("method", ["default", "paper", "mode"])
@pytest.mark.parametrize("name", SYSTEMS)
def test_the_checker_finds_no_fault(name, method, checker, tmp_path):
    is_default = method == "default"
    result = by_default(name) if is_default else gd.solve(name, method=method, generations=60)
    result.save(tmp_path, picture=False)
    saved = json.loads((tmp_path / "result.json").read_text("utf-8"))
    assert checker.check(result.case.to_dict(), saved)[1] == []


# The best values that a short search from an NLP solver's answer found, and the gap to prove.
@pytest.mark.parametrize(
    ("name", "cost", "emission", "excess", "gap"),
    [
        ("paper-1", 2_462_982, 291_816.09, 1e-4, 0.003),
        ("paper-2", 7_388_946, 875_448.27, 1e-4, 0.003),
        ("paper-3", 2_157_587, 282_635.66, 1e-4, 0.003),
        ("paper-4", 40_306.5, 16_080.83, 5e-4, 0.0065),
        ("paper-5", 26_078.1, 4_952.251, 5e-4, 0.0065),
    ],
)
def test_the_default_reaches_the_best_known_ends(name, cost, emission, excess, gap):
    result = by_default(name)
    assert_sound(result)
    assert (result.stop_reason, len(result.front)) == ("converged", 30)
    assert result.front[0, 0] <= cost * (1 + excess)
    assert result.front[-1, 1] <= emission * (1 + 1e-5)
    assert result.gap <= gap


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("valve-13", 17_963.8288 * (1 + 1e-5)),
        ("zones-15", 32_704.45 * (1 + 1e-5)),
        ("dynamic-10", 1_017_042.6),
    ],
)
def test_a_cost_only_case_has_one_schedule_at_the_known_optimum(name, most):
    result = by_default(name)
    assert_sound(result)
    assert result.front.shape == (1, 2)
    assert result.front[0, 0] <= most


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "printed"),
    [
        ("paper-1", {}, (2_489_890, 295_215)),
        ("paper-5", {"population": 100, "generations": 2000, "points": 40}, (28_107, 5_140)),
    ],
)
def test_the_papers_method_reaches_the_papers_ends(name, options, printed):
    ends = [gd.solve(name, method="paper", seed=s, **options).front.min(axis=0) for s in range(5)]
    assert np.all(np.median(ends, axis=0) <= 1.005 * np.array(printed))


def test_the_secant_mutation_is_another_search():
    fronts = [
        gd.solve("paper-1", method="paper", generations=30, mutation=mutation)
        for mutation in ("gradient", "secant")
    ]
    assert_sound(fronts[1])
    assert fronts[0].front[0, 0] < fronts[1].front[0, 0]


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("simd", _core.instruction_sets())
def test_each_instruction_set_repeats_at_any_thread_count(simd, method, monkeypatch):
    monkeypatch.setenv("GDMOCDE_SIMD", simd)
    options = {"method": method, "generations": 2 if method == "default" else 30, "seed": 3}
    one, three = (gd.solve("paper-5", threads=threads, **options) for threads in (1, 3))
    assert_sound(one)
    assert one.simd == simd
    for a, b in zip(one.schedules, three.schedules, strict=True):
        assert np.array_equal(a.output, b.output)


def test_per_unit_data_and_small_emissions_give_the_same_front():
    content = gd.load("paper-1").to_dict()
    base, tons = 100, 1 / 3e6
    powers = {"p_min": -1, "p_max": -1, "ramp_up": -1, "ramp_down": -1, "valve_frequency": 1}
    powers |= {"emission_exp_rate": 1}
    for curve in ("cost", "emission"):
        powers |= {f"{curve}_linear": 1, f"{curve}_quadratic": 2}
    for unit in content["thermal"]:
        unit |= {field: unit[field] * base**power for field, power in powers.items()}
        for term in ("constant", "linear", "quadratic", "exp_amplitude"):
            unit[f"emission_{term}"] *= tons
    content["load"] = np.divide(content["load"], base)
    content["loss"]["B"] = np.multiply(content["loss"]["B"], base)
    result = gd.solve(gd.Case.from_dict(content))
    assert_sound(result)
    assert result.front[0, 0] <= 2_462_982 * (1 + 1e-4)
    assert result.front[-1, 1] == pytest.approx(291_816.09 * tons, 1e-5)
    assert result.gap <= 0.003


def straight(**fields):
    """Each MW moved from coal to gas costs 10 and saves 1, for 100 MW."""
    unit = {"p_min": 0, "p_max": 100}
    coal = unit | {"name": "Coal", "cost_linear": 10, "emission_linear": 2}
    gas = unit | {"name": "Gas", "cost_linear": 20, "emission_linear": 1}
    fixed = {"name": "Fixed", "p_min": 5, "p_max": 5, "cost_linear": 0, "emission_linear": 0}
    return {"load": [105], "thermal": [coal, gas, fixed], **fields}


def test_a_straight_front_is_filled_evenly_and_its_compromise_is_central():
    result = gd.solve(straight())
    assert result.front[[0, -1]] == pytest.approx(np.array([[1000, 200], [2000, 100]]), 1e-6)
    assert np.diff(result.front[:, 0]).max() < 2 * 1000 / 29
    assert result.front[result.compromise, 0] == pytest.approx(1500, abs=35)


def test_the_front_starts_at_a_binding_cap_and_the_bound_follows():
    result = gd.solve(straight(emission_cap=170))
    assert_sound(result)
    assert result.front[0] == pytest.approx([1300, 170], 1e-6)
    assert result.gap < 1e-4


def test_a_tie_at_an_end_is_broken_by_the_other_objective():
    content = straight()
    content["thermal"].append(content["thermal"][1] | {"name": "Dear gas", "cost_linear": 90})
    assert gd.solve(content).front[-1] == pytest.approx([2000, 100], 1e-3)


def test_a_warm_start_needs_fewer_evaluations_for_the_same_ends():
    content = gd.load("paper-5").to_dict()
    earlier = by_default("paper-5")
    content["load"] = np.multiply(content["load"], 1.02)
    cold, warm = gd.solve(content), gd.solve(content, warm_start=earlier)
    assert_sound(warm)
    assert warm.evaluations < cold.evaluations
    assert warm.front.min(axis=0) == pytest.approx(cold.front.min(axis=0), 5e-4)


@pytest.mark.parametrize("seed", seeds(15, 60))
def test_a_case_built_around_a_feasible_schedule_is_solved(seed):
    content, known = random_case(seed)
    result = gd.solve(gd.Case.from_dict(content), points=6, population=6, threads=1)
    assert_sound(result)
    totals = [known["cost"], known["emission"]]
    assert all(b.lower_bound <= np.dot(b.weights, totals) for b in result.bounds)
