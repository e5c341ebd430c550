"""Bounds against exhaustive search on a grid, in NumPy alone, over small awkward cases."""

import numpy as np
import pytest

import gdmocde_cpp as gd
from solver.against import seeds

STEPS = 301


def random_unit(rng, name):
    low = rng.uniform(5, 30)
    high = low + rng.uniform(60, 120)
    knots = np.linspace(low, high, 4)
    unit = {"name": name, "p_min": low, "p_max": high}
    unit |= {"cost_linear": rng.uniform(5, 15), "cost_quadratic": rng.uniform(-0.01, 0.05)}
    unit |= {"valve_amplitude": rng.uniform(0, 150), "valve_frequency": rng.uniform(0.03, 0.2)}
    unit |= {"emission_linear": rng.uniform(0.5, 2), "emission_quadratic": rng.uniform(0, 0.02)}
    unit |= {"emission_exp_amplitude": rng.uniform(0, 2), "emission_exp_rate": 0.02}
    for curve in ("cost", "emission"):
        unit[f"{curve}_points"] = np.c_[knots, rng.uniform(0, 60, 4)].tolist()
    start = rng.uniform(low, high - 15)
    return unit | {"prohibited_zones": [[start, start + rng.uniform(0, 15)]]}


def totals(unit, p):
    """(cost, emission) on the last axis; NaN where the unit may not run at p."""
    ripple = unit["valve_amplitude"] * np.sin(unit["valve_frequency"] * (p - unit["p_min"]))
    rise = unit["emission_exp_amplitude"] * np.exp(unit["emission_exp_rate"] * p)
    curves = [
        p * (unit[f"{name}_linear"] + p * unit[f"{name}_quadratic"])
        + np.interp(p, *np.transpose(unit[f"{name}_points"]))
        + extra
        for name, extra in (("cost", np.abs(ripple)), ("emission", rise))
    ]
    ((low, high),) = unit["prohibited_zones"]
    allowed = (p >= unit["p_min"]) & (p <= unit["p_max"]) & ((p <= low) | (p >= high))
    return np.where(allowed[..., None], np.stack(curves, axis=-1), np.nan)


def grid(unit):
    return np.linspace(unit["p_min"], unit["p_max"], STEPS)


def one_period_with_any_loss(rng):
    units = [random_unit(rng, name) for name in "ABC"]
    matrix = rng.uniform(-2e-4, 3e-4, (3, 3))
    matrix = matrix @ matrix.T / 3e-4 if rng.random() < 0.4 else (matrix + matrix.T) / 2
    load = rng.uniform(120, 190)
    a, b = np.meshgrid(grid(units[0]), grid(units[1]))
    c = np.zeros_like(a)
    for _ in range(25):
        p = np.stack([a, b, c], axis=-1)
        c = load + ((p @ matrix) * p).sum(axis=-1) - a - b
    found = totals(units[0], a) + totals(units[1], b) + totals(units[2], c)
    return {"load": [load], "thermal": units, "loss": {"plants": list("ABC"), "B": matrix}}, found


def two_periods_with_ramps_and_a_cap(rng):
    units = [random_unit(rng, name) | {"ramp_up": 20, "ramp_down": 20} for name in "AB"]
    load = rng.uniform(90, 120, 2)
    a = np.stack(np.meshgrid(grid(units[0]), grid(units[0])), axis=-1)
    found = (totals(units[0], a) + totals(units[1], load - a)).sum(axis=-2)
    found[np.maximum(np.ptp(a, axis=-1), np.ptp(load - a, axis=-1)) > 20] = np.nan
    cap = np.nanquantile(found[..., 1], 0.2)
    found[found[..., 1] > cap] = np.nan
    return {"load": load, "thermal": units, "emission_cap": cap}, found


def three_periods_with_any_hydro(rng):
    unit, load = random_unit(rng, "A"), rng.uniform(75, 85, 3)
    vv, qq, vq = rng.uniform(-0.002, 0.002), rng.uniform(-0.1, 0.05), rng.uniform(0, 0.03)
    head = str(rng.choice(["start", "end"]))
    dam = {"name": "H", "discharge_min": 1, "discharge_max": 12, "inflow": 6, "power_q": 3}
    dam |= {"storage_min": 36, "storage_max": 45, "storage_initial": 40, "storage_final": 40}
    dam |= {"power_vv": vv, "power_qq": qq, "power_vq": vq, "power_constant": 5}
    first, second = np.meshgrid(*[np.linspace(1, 12, STEPS)] * 2)
    q = np.stack([first, second, 18 - first - second], axis=-1)
    end = 40 + np.cumsum(6 - q, axis=-1)
    v = end if head == "end" else end - (6 - q)
    found = totals(unit, load - (vv * v * v + qq * q * q + vq * v * q + 3 * q + 5)).sum(axis=-2)
    found[((q < 1) | (q > 12) | (end < 36) | (end > 45)).any(axis=-1)] = np.nan
    return {"load": load, "thermal": [unit], "hydro": [dam], "hydro_head": head}, found


@pytest.mark.parametrize("seed", seeds(4, 15))
@pytest.mark.parametrize(
    "build",
    [one_period_with_any_loss, two_periods_with_ramps_and_a_cap, three_periods_with_any_hydro],
)
def test_no_bound_is_above_the_exhaustive_optimum(build, seed):
    content, found = build(np.random.default_rng(seed))
    found = found[~np.isnan(found).any(axis=-1)]
    result = gd.solve(gd.Case.from_dict(content), threads=1)
    assert {(1, 0), (0, 1)} <= {bound.weights for bound in result.bounds}
    for bound in result.bounds:
        optimum = (found @ bound.weights).min()
        assert 0.75 * optimum < bound.lower_bound <= optimum
    assert np.all(result.front.min(axis=0) <= found.min(axis=0) * (1 + 1e-3))


def test_a_broken_assumption_is_named():
    content = gd.load("paper-4").to_dict()
    assert gd.solve(content, generations=0).notes == ()
    content["loss"]["B"][1][1] = -1e-5
    content["hydro"][2]["power_vv"] = 0
    result = gd.solve(gd.Case.from_dict(content), generations=0)
    assert result.status == "feasible"
    assert "loss matrix is not positive semidefinite" in result.notes[0]
    assert "not concave at H3" in result.notes[1]


def test_a_surplus_of_water_is_named_and_leaves_a_useful_bound():
    # The day's inflows are more than a week can use, and no plant can spill.
    content = gd.load("paper-5").to_dict()
    content["load"] *= 7
    for plant in content["hydro"]:
        plant["inflow"] *= 7
    result = gd.solve(content, generations=0, population=4)
    assert "prices are negative" in result.notes[0]
    assert 0.995 * result.front[-1, 1] < result.bounds[-1].lower_bound < result.front[-1, 1]
