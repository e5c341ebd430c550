import json
import math

import numpy as np
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.rolling.window import Dispatch
from random_cases import random_case
from results.systems import two_units, valley

QUICK = {"generations": 5, "population": 8, "threads": 1}


def joined(case, outcome):
    assert outcome.result.status == "feasible", outcome.result
    assert (outcome.periods_done, outcome.failed) == (gd.load(case).periods, None)
    (schedule,) = outcome.result.schedules
    assert gd.check(case, schedule).violations == ()
    return schedule


@pytest.mark.parametrize("seed", range(40))
def test_any_stretch_of_a_feasible_schedule_fits_its_window(seed):
    content, known = random_case(seed)
    case = gd.Case.from_dict(content)
    whole, dispatch = gd.check(case, known).schedule, Dispatch(case)
    dispatch.place(whole, 0)
    start, stop = np.sort(np.random.default_rng(seed).choice(case.periods + 1, 2, replace=False))
    stretch = {
        table: {name: row[start:stop] for name, row in getattr(whole, table).items()}
        for table in ("output", "discharge", "spill")
    }
    audit = gd.check(gd.Case.from_dict(dispatch.window(start, stop)), stretch)
    assert audit.violations == ()
    assert np.allclose(audit.schedule.storage, np.asarray(whole.storage)[:, start:stop])


@pytest.mark.parametrize(("window", "overlap"), [(8, 4), (5, 0), (2, 1), (40, 3)])
def test_the_joined_schedule_holds_on_the_whole_case(window, overlap):
    case, steps = valley(14), []
    outcome = gd.roll(case, window=window, overlap=overlap, progress=steps.append, **QUICK)
    joined(case, outcome)
    assert steps == [*range(window - overlap, 14 - overlap, window - overlap), 14]
    assert outcome.result.gap < 0.02


def test_it_passes_the_independent_checker(checker, tmp_path):
    path = gd.roll(valley(14), window=6, **QUICK).result.save(tmp_path, picture=False)
    assert checker.check(valley(14), json.loads(path.read_text()))[1] == []


def test_the_carbon_price_steers_every_window():
    case = two_units([120, 160, 140] * 2)
    rolls = [gd.roll(case, window=2, carbon_price=price, **QUICK) for price in (0, 8, math.inf)]
    coal = np.array([joined(case, outcome).output["Coal"] for outcome in rolls])
    assert (np.diff(coal, axis=0) < -10).all()


def test_the_gap_is_proved_at_the_carbon_price():
    result = gd.roll(two_units([120] * 4), window=2, carbon_price=8, **QUICK).result
    # At 8 $/lb the marginal costs are 26 + 0.052 P and 26.4 + 0.052 P.
    coal = 60 + 0.2 / 0.052
    optimum = 4 * (26 * coal + 26.4 * (120 - coal) + 0.026 * (coal**2 + (120 - coal) ** 2))
    (bound,) = (b.lower_bound for b in result.bounds if b.weights == (1, 8))
    assert 0.99 * optimum < bound <= optimum
    assert "cost plus priced emission within" in str(result)


@pytest.mark.parametrize(
    "seed", [0, 1, 9, *(pytest.param(s, marks=pytest.mark.slow) for s in (*range(2, 9), 10, 11))]
)
def test_random_cases_roll_to_the_end(seed):
    case = gd.Case.from_dict(random_case(seed)[0])
    joined(case, gd.roll(case, window=3, overlap=seed % 3, **QUICK))


def test_early_windows_leave_enough_of_the_emission_cap():
    case = valley(12)
    cheapest, cleanest = gd.solve(case, points=2, **QUICK).front[:, 1]
    case["emission_cap"] = cleanest + 0.1 * (cheapest - cleanest)
    schedule = joined(case, gd.roll(case, window=4, overlap=1, **QUICK))
    assert schedule.emission == pytest.approx(case["emission_cap"], rel=5e-3)


def test_a_dead_end_is_solved_again_from_further_back():
    case = two_units([150] * 8 + [30])
    case["thermal"][0]["ramp_down"] = 20
    outcome = gd.roll(case, window=2, overlap=0, **QUICK)
    assert joined(case, outcome).output["Coal"][-3:] == pytest.approx([60, 40, 20], abs=0.01)
    assert any("solved again from period 1" in note for note in outcome.result.notes)


def test_a_window_that_fails_keeps_what_was_done():
    case = valley(14)
    case["load"][10] = 900
    outcome = gd.roll(case, window=4, overlap=1, **QUICK)
    assert (outcome.result.status, outcome.result.schedules) == ("infeasible", ())
    assert outcome.result.reasons[0].period == 11
    assert outcome.failed.case.name == "valley, periods 10 to 13"
    assert outcome.periods_done == outcome.done.case.periods == 9
    assert gd.check(outcome.done.case, outcome.done.schedules[0]).feasible


def test_ctrl_c_keeps_what_was_done():
    def press(_):
        raise KeyboardInterrupt

    with pytest.warns(RuntimeWarning, match="interrupted"):
        outcome = gd.roll(valley(14), window=4, overlap=1, progress=press, **QUICK)
    assert (outcome.result.stop_reason, outcome.result.schedules) == ("interrupted", ())
    assert (outcome.done.case.periods, outcome.done.status) == (3, "feasible")


def test_bad_options_are_listed_together():
    bad = {"progress": 1, "planning": 2, "checkpoint": 3}
    with pytest.raises(gd.InputError) as caught:
        gd.roll(valley(), window=4, overlap=4, carbon_price=-1, method="x", **bad)
    fields = {fault.field for fault in caught.value.faults}
    assert fields == {"overlap", "carbon_price", "method", *bad}


def test_the_look_ahead_cannot_be_negative():
    with pytest.raises(gd.InputError, match="lookahead: must be at least 0"):
        gd.roll(valley(), lookahead=-1)
