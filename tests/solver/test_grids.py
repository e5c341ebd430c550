"""Random cases with every feature mixed, each built around a feasible schedule."""

import numpy as np
import pytest

from random_grids import random_grid
from solver.against import seeds, solved

MOST_PERIODS = 8  # bench/robustness.py solves the longer cases too.


def short_grid(seed, commitment):
    pairs = (random_grid(100 * seed + i, commitment=commitment) for i in range(100))
    return next(pair for pair in pairs if 1 < len(pair[0]["load"]) <= MOST_PERIODS)


@pytest.mark.parametrize("commitment", [False, True], ids=["given", "free"])
@pytest.mark.parametrize("seed", seeds(1, 6))
def test_it_is_solved_and_no_bound_is_above_the_known_schedule(seed, commitment):
    content, known = short_grid(seed, commitment)
    result = solved(content, points=3, generations=1)
    assert result.bounds
    for bound in result.bounds:
        value = np.dot(bound.weights, [known["cost"], known["emission"]])
        assert bound.lower_bound <= value + 1e-8 * abs(value)


@pytest.mark.parametrize("commitment", [False, True], ids=["given", "free"])
@pytest.mark.parametrize("seed", seeds(1, 4))
def test_the_result_is_the_same_at_any_thread_count(seed, commitment):
    content, _ = short_grid(seed, commitment)
    one, three = (
        solved(content, points=3, generations=1, seed=5, threads=threads) for threads in (1, 3)
    )
    assert (one.schedules, one.bounds) == (three.schedules, three.bounds)
