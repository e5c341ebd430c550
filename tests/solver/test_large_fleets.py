"""Fleets of which the MILP holds only a core."""

import pytest

import gdmocde_cpp as gd
from exact import ExactSolver
from small_systems import KINDS, fleet, small_system
from solver.against import NOISE, solved


def large(seed, units=130):
    return fleet(-(-units // len(small_system(seed)["thermal"])), seed)


@pytest.mark.parametrize("seed", range(len(KINDS)), ids=KINDS)
def test_every_kind_ends_close_to_its_bound(seed):
    content = large(seed)
    (schedule,) = solved(content, points=1).schedules
    assert gd.check(content, schedule).feasible
    assert schedule.gap < 5e-3


@pytest.mark.slow
@pytest.mark.parametrize("seed", [2, 9])
def test_highs_finds_nothing_below_the_bound_or_much_below_the_schedule(seed):
    content = large(seed)
    (schedule,) = solved(content, points=1).schedules
    peer = ExactSolver(content).solve(gap=2e-3).value
    assert schedule.cost - schedule.absolute_gap <= peer * (1 + NOISE)
    assert schedule.cost <= peer * (1 + 2e-4)


@pytest.mark.slow
def test_a_fleet_with_held_outputs_does_as_well_as_copies_of_a_smaller_one():
    part = large(2)
    copies = [u | {"name": f"{u['name']}/{k}"} for k in range(12) for u in part["thermal"]]
    whole = part | {key: [12 * x for x in part[key]] for key in ("load", "reserve")}
    whole["renewable"] = [
        plant | {"name": f"{plant['name']}/{k}"} for k in range(12) for plant in part["renewable"]
    ]
    (schedule,) = solved(whole | {"thermal": copies}, points=1).schedules
    assert gd.check(whole | {"thermal": copies}, schedule).feasible
    assert schedule.cost <= 12 * solved(part, points=1).front[0, 0]
