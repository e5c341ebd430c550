"""The product's judges are right themselves: the checker, the exact solver, the random cases."""

import json

import numpy as np
import pytest

import independent
from exact import ExactSolver, NotLinearError
from random_cases import random_case, shaken
from random_grids import random_grid
from worked_cases import WORKED

GENERATORS = pytest.mark.parametrize("generator", [random_case, random_grid])


@GENERATORS
def test_the_known_schedule_is_feasible_and_has_its_totals(generator):
    for seed in range(40):
        case, schedule = generator(seed)
        assert independent.check(case, {"schedules": [schedule]}, 1e-8)[1] == [], seed


@GENERATORS
def test_a_seed_always_gives_the_same_case(generator):
    assert json.dumps(generator(7)) == json.dumps(generator(7))
    assert generator(7) != generator(8)


@pytest.mark.slow
@GENERATORS
def test_the_reference_checker_finds_the_same_totals_and_misses(generator, reference_checker):
    verdicts = set()
    for seed in range(200):
        case, known = generator(seed)
        assert reference_checker.check(case, {"schedules": [known]}, 1e-8)[1] == [], seed
        case.pop("emission_cap", None)  # It measures that as a share,
        case.pop("buses", None)  # and a line's miss along a spanning tree.
        schedule = shaken(case, known, seed)
        *ours, our_misses = independent.evaluate(case, schedule)
        *theirs, their_misses = reference_checker.evaluate(case, schedule)
        assert ours == pytest.approx(theirs, rel=1e-10), seed
        by_plant = [_by_plant(known, misses) for misses in (our_misses, their_misses)]
        assert by_plant[0] == pytest.approx(by_plant[1], abs=1e-8), seed
        verdicts |= {name.split()[-1] for name, miss in our_misses.items() if miss > 1e-6}
    assert {"ramp_up", "storage_final", "reserve"} <= verdicts


def _by_plant(schedule, misses):
    """The worst miss of each plant, of the reserve and of the balance."""
    worst = dict.fromkeys([*schedule["output"], "reserve", "power"], 0)
    for name, miss in misses.items():
        subject = name.replace("_", " ").split()[0]
        worst[subject] = max(worst[subject], miss)
    return worst


@pytest.mark.slow
def test_the_reference_checker_rejects_the_same_flows(reference_checker):
    verdicts = set()
    for seed in range(100):
        case, known = random_grid(seed, tiny=True)
        for line in case.get("lines", ()):
            # A loop flow through a twin of the line keeps every bus in balance.
            twin = {field: line[field] for field in ("from_bus", "to_bus")} | {"name": "Twin"}
            loop = 0.03 * np.abs(known["flow"][line["name"]]).max()
            flow = {line["name"]: np.add(known["flow"][line["name"]], loop)}
            flow["Twin"] = np.full(len(case["load"]), -loop)
            result = {"schedules": [known | {"flow": known["flow"] | flow}]}
            looped = case | {"lines": [*case["lines"], twin]}
            verdict = bool(independent.check(looped, result)[1])
            assert verdict == bool(reference_checker.check(looped, result)[1]), (seed, line)
            verdicts.add(verdict)
    assert verdicts == {True, False}


def test_the_checker_names_each_kind_of_fault_in_a_result():
    case = WORKED["start-emission"]["case"]
    good = {"output": {"Coal": [40], "Gas": [60]}, "online": {"Gas": [1]}}
    good |= {"cost": 1600, "emission": 80}

    def faults(*schedules, **more):
        return "\n".join(independent.check(case, {"schedules": schedules, **more})[1])

    assert faults(good) == ""
    assert "no schedule" in faults()
    assert "states" in faults(good | {"cost": 1600.001})
    assert "Gas, period 1: p_max is missed by 60" in faults(good | {"online": {"Gas": [0]}})
    assert "missed by inf" in faults(good | {"output": {"Coal": [np.nan], "Gas": [60]}})
    assert "cost more and emit less" in faults(good, good)
    assert "bound" in faults(good, bounds=[{"weights": [1, 0], "lower_bound": 1600.001}])


@pytest.mark.parametrize("name", sorted(WORKED.keys() - {"valve-origin"}))
def test_the_exact_solver_finds_the_worked_answer(name):
    case, answer = WORKED[name]["case"], WORKED[name]["answer"]
    solution = ExactSolver(case).solve()
    assert independent.check(case, {"schedules": [solution.schedule]})[1] == []
    found = [solution.bound, solution.value, solution.schedule["cost"]]
    assert found == pytest.approx([answer["cost"]] * 3, abs=1e-3)


def test_the_exact_solver_refuses_what_it_cannot_state():
    with pytest.raises(NotLinearError, match="Steam has valve points"):
        ExactSolver(WORKED["valve-origin"]["case"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cases/rts-2020-07-06", "cases/operations/rts-network"])
def test_the_exact_solver_finds_the_reference_value(name, reference_dir):
    case = json.loads((reference_dir / f"{name}.json").read_text())
    reference = json.loads(
        (reference_dir / "reference" / f"{name.split('/')[-1]}.json").read_text()
    )
    solver = ExactSolver(case)
    for row in reference["weighted"][::10]:
        assert solver.solve(row["weights"]).value == pytest.approx(row["best"], rel=1e-8)
