"""`Result.gap` of a lone schedule is about what that schedule was asked for."""

import math
import pickle
from dataclasses import replace

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.text import percent_up
from results.systems import two_units

# Its front runs from a cost of 4,780 and an emission of 940 to 8,580 and 460.
GOALS = {
    "carbon_price": (9, "cost plus priced emission within {} of optimal at 9 $/lb"),
    "max_emission": (600, "cost within {} of optimal for the emission limit"),
    "max_cost": (7800, "emission within {} of optimal for the budget"),
}


def system(*, committable=False, **fields):
    content = two_units(**fields)
    for unit in content["thermal"]:
        unit["committable"] = committable
    return content


@pytest.fixture(scope="module")
def front():
    return gd.solve(system(), points=5, threads=1)


def lone(front, bounds, cap=None, **goal):
    """A schedule that costs 2,200 and emits 50, with made-up bounds."""
    return replace(
        front,
        case=gd.load(system(emission_cap=cap)),
        schedules=(replace(front.schedules[0], cost=2200, emission=50, weights=(1, 20)),),
        bounds=tuple(gd.Bound(*bound) for bound in bounds),
        _options=dict(front.options) | goal,
        _compromise=0,
    )


@pytest.mark.parametrize("cap", [None, 620])
@pytest.mark.parametrize("committable", [False, True])
@pytest.mark.parametrize("goal", GOALS)
def test_a_solve_for_a_goal_has_the_gap_of_its_summary(goal, committable, cap, tmp_path):
    value, claim = GOALS[goal]
    result = gd.solve(system(committable=committable, emission_cap=cap), threads=1, **{goal: value})
    assert 0 <= result.gap < 0.02
    assert f"proven: {claim.format(percent_up(result.gap))}" in str(result).splitlines()
    assert gd.load_result(result.save(tmp_path, picture=False)).gap == result.gap
    assert pickle.loads(pickle.dumps(result)).gap == result.gap


@pytest.mark.parametrize("others", [[], [((1, 0), 1000), ((0, 1), 0)]])
@pytest.mark.parametrize(
    ("goal", "bounds", "cap", "found", "least"),
    [
        ({"carbon_price": 20}, [((1, 20), 3000)], None, 3200, 3000),
        ({"carbon_price": 20}, [((0.5, 10), 1500)], None, 3200, 3000),
        ({"carbon_price": 20}, [((1, 10), 2500), ((1, 30), 3600)], None, 3200, 3050),
        ({"carbon_price": 5}, [((1, 20), 3000)], 50, 2450, 3000 - 15 * 50),
        ({"max_emission": 60}, [((1, 20), 3000)], None, 2200, 3000 - 20 * 60),
        ({"max_emission": 60}, [((1, 20), 3000)], 55, 2200, 3000 - 20 * 55),
        ({"max_cost": 2300}, [((1, 20), 3000)], None, 50, (3000 - 2300) / 20),
        ({"points": 1}, [((1, 20), 3000)], 50, 2200, 3000 - 20 * 50),
    ],
)
def test_the_gap_follows_from_whichever_bounds_are_listed(
    front, goal, bounds, cap, found, least, others
):
    result = lone(front, bounds + others, cap, **goal)
    assert result.gap == pytest.approx(found / least - 1)
    assert f" within {percent_up(result.gap)} of optimal" in str(result)


def test_with_no_bound_on_the_goal_it_is_the_schedules_own_gap(front):
    result = lone(front, [((1, 0), 1980)], max_cost=2300)
    assert result.gap == result.schedules[0].gap == pytest.approx(0.1)
    assert "proven: it is within 10% of the best possible front" in str(result)
    assert lone(front, [], max_cost=2300).gap == math.inf


def test_a_choice_from_a_front_owns_up_to_the_limit_that_it_leaves_unused(front):
    limit = front.front[1:3, 1].mean()
    nearest, exact = (front.choose(max_emission=limit, exact=flag) for flag in (False, True))
    assert nearest.gap >= nearest.front[0, 0] / exact.front[0, 0] - 1 > 0.01
    assert exact.gap < 1e-4


@pytest.mark.parametrize("price", [9, 1e308, math.inf])
def test_a_choice_at_any_price_has_a_gap(front, price):
    chosen = front.choose(carbon_price=price)
    assert chosen.gap < 0.02
    assert f" within {percent_up(chosen.gap)} of " in str(chosen)


@pytest.mark.parametrize("points", [None, 8])
@pytest.mark.parametrize("price", [9, math.inf])
def test_a_rolled_plan_is_judged_at_its_price(price, points):
    result = gd.roll(system(), window=2, carbon_price=price, points=points, threads=1).result
    assert result.gap < 0.02
    assert f"emission within {percent_up(result.gap)} of optimal" in str(result)
