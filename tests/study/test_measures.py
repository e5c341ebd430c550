import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from gdmocde_cpp.study.measures import indicators, rank_sum
from gdmocde_cpp.study.plan import Task
from gdmocde_cpp.study.tabulate import tabulate
from gdmocde_cpp.study.worker import Outcome


def test_indicators_on_fronts_small_enough_to_work_out():
    ends, middle = np.array([[100.0, 30], [200, 10]]), np.array([[150.0, 20]])
    (ends_volume, ends_igd), (volume, igd), empty = indicators([ends, middle, np.empty((0, 2))])
    assert (ends_volume, volume) == pytest.approx((1.1**2 - 1, 0.6**2))
    assert (ends_igd, igd) == pytest.approx((0.5**0.5 / 3, 2 * 0.5**0.5 / 3))
    assert np.isnan(empty).all()


def test_there_are_no_indicators_without_a_trade_off():
    assert np.isnan(indicators([np.array([[5.0, 0]]), np.array([[6.0, 0]])])).all()


def test_rank_sum_is_exact_for_few_seeds_even_with_ties():
    assert rank_sum([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]) == (pytest.approx(2 / 252), True)
    assert rank_sum([2, 2, 2], [1, 1, 1]) == (pytest.approx(2 / 20), False)


def test_rank_sum_is_the_normal_approximation_for_many_seeds():
    z = (50 - 0.5) / math.sqrt(10 * 10 * 21 / 12)
    assert rank_sum(range(10), range(10, 20))[0] == pytest.approx(math.erfc(z / 2**0.5))


def test_rounding_noise_is_no_difference():
    assert rank_sum([1e6] * 10, [1e6 + 1e-7] * 10)[0] == 1


def study_of(fronts):
    """A study from {method: a front, or None for a failure, for each seed}."""
    system = SimpleNamespace(labels={"cost": "$", "emission": "t"})
    tasks, done = [], {}
    for method, runs in fronts.items():
        for seed, front in enumerate(runs):
            tasks.append(Task("case", "base", method, seed, system, {}, f"{method}{seed}"))
            status = "feasible" if front else "no_solution_found"
            outcome = Outcome(status, np.reshape(front or [], (-1, 2)), 1.0, 10)
            done[tasks[-1].key] = "it crashed" if front is None else (outcome, Path())
    return tabulate(tasks, done, set(), [], "base")


def test_best_and_verdict_follow_each_measure_s_direction():
    def fronts(shifts):
        return [[(100 + shift, 50 + shift), (200 + shift, shift)] for shift in shifts]

    study = study_of({"a": fronts([5, 6, 7, 8, 9]), "b": fronts([4, 0, 1, 2, 3])})
    rows = {(row.method, row.measure): row for row in study.table}
    cost, volume = rows["b", "cost"], rows["b", "hypervolume"]
    assert (cost.best, cost.median, cost.worst, cost.mean) == (100, 102, 104, 102)
    assert cost.std == pytest.approx(2.5**0.5)
    assert volume.best == pytest.approx(0.21)
    assert volume.best > volume.median > volume.worst
    assert [row.verdict for row in study.table if row.method == "b"] == ["better"] * 4 + [""]
    assert math.isnan(rows["a", "cost"].p_value)


def test_an_unsolved_run_ranks_last_and_a_failed_one_is_left_out():
    study = study_of({"a": [[(10, 0)]] * 9, "b": [[(5, 0)], None] + [[]] * 7})
    assert {row.measure for row in study.table} == {"cost", "seconds"}
    cost = study.table[1]
    assert (cost.method, cost.solved, cost.median, cost.verdict) == ("b", 1, 5, "worse")
    assert "9 runs of each method; without a schedule: b 1 failed, b 7 unsolved." in str(study)
