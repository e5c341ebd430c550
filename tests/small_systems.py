"""Seeded linear cases of 3 to 12 committable units, drawn as real small systems are.

None is built around a feasible schedule, so some have none.
"""

import numpy as np

KINDS = ("island", "night surplus", "tight", "long times", "quarter-hours", "cap", "pumped storage")
# Size, least share of it, cost and emission of a MWh, start cost of a MW, minimum time, ramp share.
TECHNOLOGIES = {
    "coal": (200, 0.42, 24, 0.95, 90, 7, 0.45),
    "ccgt": (130, 0.35, 45, 0.37, 50, 4, 0.75),
    "peaker": (60, 0.3, 110, 0.55, 25, 1, 2.5),
    "diesel": (1.4, 0.35, 220, 0.7, 20, 2, 4.5),
}


def _unit(rng, name, technology, time_factor):
    size, least, cost, emission, start, hours, ramp = TECHNOLOGIES[technology]
    p_max = size * rng.uniform(0.4, 1.6)
    p_min = least * p_max * rng.uniform(0.8, 1.2)
    cost *= rng.uniform(0.85, 1.2)
    middle = (p_min + p_max) / 2
    unit = {
        "name": name,
        "committable": True,
        "p_min": p_min,
        "p_max": p_max,
        "cost_constant": cost * p_max * rng.uniform(0.06, 0.16),
        "cost_linear": cost,
        "cost_points": [[p_min, 0], [middle, 0], [p_max, 0.1 * cost * (p_max - middle)]],
        "emission_constant": emission * p_max * rng.uniform(0.04, 0.1),
        "emission_linear": emission * rng.uniform(0.88, 1.12),
        "start_cost": start * p_max * rng.uniform(0.6, 1.4),
        "min_up_hours": int(time_factor * hours + rng.integers(2)),
        "min_down_hours": int(time_factor * hours),
        "ramp_up": ramp * p_max,
        "ramp_down": ramp * p_max,
        "initial_status_hours": -24,
    }
    if technology != "peaker" and rng.random() < 0.6:
        unit |= {"initial_status_hours": 24, "initial_output": rng.uniform(p_min, middle)}
    return unit


def _battery(rng, peak):
    power = peak * rng.uniform(0.15, 0.5)
    return {
        "name": "Battery",
        "charge_max": power,
        "discharge_max": power,
        "energy_max": 2 * power,
        "energy_initial": power,
        "energy_final_min": power,
        "charge_efficiency": 0.94,
        "discharge_efficiency": 0.94,
    }


def _pumped_storage(rng, peak):
    power = peak * rng.uniform(0.08, 0.2)
    return {
        "name": "Pumped",
        "discharge_min": 0.3 * power,
        "discharge_max": power,
        "storage_min": 0,
        "storage_max": 6 * power,
        "storage_initial": 3 * power,
        "storage_final_min": 3 * power,
        "power_q": 1,
        "pump_max": 0.8 * power,
        "pump_power": 1.3,
    }


def small_system(seed):
    """Its kind goes round with the seed."""
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    count = int(rng.integers(3, 13))
    mix = ["coal", "ccgt", "peaker", *rng.choice(["coal", "ccgt", "peaker"], count - 3)]
    mix = ["diesel"] * count if kind == "island" else mix
    thermal = [_unit(rng, f"G{k + 1}", t, 1 + (kind == "long times")) for k, t in enumerate(mix)]

    step, periods = (0.25, 32) if kind == "quarter-hours" else (1, 24)
    hours = np.arange(periods) * step + (5 if kind == "quarter-hours" else 0)
    shape = 0.55 + 0.3 * np.exp(-(((hours - 11) / 3.5) ** 2))
    shape += 0.42 * np.exp(-(((hours - 19) / 2.5) ** 2)) + rng.normal(0, 0.012, periods)
    used = rng.uniform(0.86, 0.93) if kind == "tight" else rng.uniform(0.55, 0.78)
    peak = used * sum(unit["p_max"] for unit in thermal)
    load = peak * shape / shape.max()
    sun = np.clip(np.sin((hours - 6) * np.pi / 12), 0, 1) * rng.uniform(0.7, 1, periods)
    solar = sun * peak * rng.uniform(0.1, 0.8 if kind == "island" else 0.35)
    case = {
        "format": "gdmocde-case/1",
        "name": kind,
        "step_hours": step,
        "load": load.tolist(),
        "reserve": (rng.uniform(0.03, 0.07) * load).tolist(),
        "thermal": thermal,
        "renewable": [{"name": "Solar", "kind": "solar", "p_max": solar.tolist()}],
    }
    if kind == "night surplus":
        wind = (load.min() * rng.uniform(0.4, 0.8) * (1 - 0.7 * sun)).tolist()
        case["renewable"].append({"name": "Wind", "kind": "wind", "p_min": wind, "p_max": wind})
    if kind in ("island", "night surplus"):
        case["battery"] = [_battery(rng, peak)]
    if kind == "pumped storage":
        case["hydro"] = [_pumped_storage(rng, peak)]
    if kind == "cap":
        rate = np.average(
            [unit["emission_linear"] for unit in thermal],
            weights=[unit["p_max"] for unit in thermal],
        )
        case["emission_cap"] = float(rate * (load - solar).sum() * rng.uniform(0.95, 1.15))
    return case


def fleet(copies, seed=3):
    """Many copies of a small system, whose thermal units are each a little dearer."""
    content = small_system(seed)
    for kind in {"thermal", "renewable", "battery", "hydro"} & set(content):
        content[kind] = [
            plant
            | {"name": f"{plant['name']}-{k}"}
            | ({"cost_linear": plant["cost_linear"] * (1 + k / 100)} if kind == "thermal" else {})
            for k in range(copies)
            for plant in content[kind]
        ]
    totals = {"load", "reserve", "emission_cap"} & set(content)
    return content | {key: (copies * np.array(content[key])).tolist() for key in totals}
