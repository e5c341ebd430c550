"""The generator of random cases keeps its promise, and leaves no field of the format out."""

import json

from random_cases import random_case


def test_the_known_schedule_passes_the_independent_checker(checker):
    for seed in range(200):
        case, schedule = random_case(seed)
        assert checker.check(case, {"schedules": [schedule]}, tolerance=1e-9)[1] == [], seed


def test_a_seed_always_gives_the_same_case():
    assert json.dumps(random_case(7)) == json.dumps(random_case(7))
    assert random_case(7) != random_case(8)
