"""Seeded random cases, each built around a schedule that is known to be feasible.

The schedule is drawn first and the limits are then wrapped around it, often with little room and
sometimes with none. The load is whatever the schedule supplies. Nothing here calls the solver.
"""

import numpy as np

from independent import audit
from random_plants import Draws, hydro_plants, renewable_plant, thermal_totals, thermal_unit

# Kind of system: its share of the cases, and the least and most thermal, hydro, renewable plants.
MIXES = {
    "thermal": (0.25, (1, 10), (0, 0), (0, 0)),
    "hydrothermal": (0.20, (1, 5), (1, 5), (0, 0)),
    "hybrid": (0.35, (1, 6), (1, 4), (1, 3)),
    "hydro-only": (0.08, (0, 0), (1, 4), (0, 0)),
    "renewable-heavy": (0.12, (1, 2), (0, 1), (3, 8)),
}


def random_case(seed: int) -> tuple[dict, dict]:
    """Return a case file's content, and a feasible schedule as a result file would hold it."""
    draws = Draws(seed)
    mix = str(draws.rng.choice(list(MIXES), p=[row[0] for row in MIXES.values()]))
    n_thermal, n_hydro, n_renewable = (draws.count(*ends) for ends in MIXES[mix][1:])
    case = {"format": "gdmocde-case/1", "name": f"random-{seed}", "source": f"Random: {mix}."}
    case["step_hours"] = draws.step
    schedule = {"output": {}, "discharge": {}, "spill": {}}

    emits = draws.chance(0.85)
    for i in range(n_thermal):
        unit, output = thermal_unit(draws, f"G{i + 1}", emits, may_stop=i > 0)
        case.setdefault("thermal", []).append(unit)
        schedule["output"][unit["name"]] = output
    if n_hydro:
        case["hydro_head"] = draws.pick("start", "end")
        case["hydro"] = hydro_plants(draws, n_hydro, case["hydro_head"], schedule)
    for i in range(n_renewable):
        size = draws.power * draws.uniform(30, 400 if mix == "renewable-heavy" else 150)
        plant, output = renewable_plant(draws, f"R{i + 1}", size)
        case.setdefault("renewable", []).append(plant)
        schedule["output"][plant["name"]] = output

    case["load"] = sum(schedule["output"].values())
    if draws.chance(0.6):
        case["loss"], loss = random_loss(draws, schedule["output"], case["load"])
        case["load"] = case["load"] - loss
    if n_thermal and draws.chance(0.35):
        _add_reserve(draws, case, schedule["output"])
    totals = [thermal_totals(u, schedule["output"][u["name"]]) for u in case.get("thermal", [])]
    schedule["cost"], schedule["emission"] = draws.step * np.reshape(totals, (-1, 2)).sum(0)
    if schedule["emission"] > 0 and draws.chance(0.2):
        case["emission_cap"] = schedule["emission"] * (1 + draws.room(0.1))
    return plain(case), plain(schedule)


def random_loss(draws: Draws, output: dict, supply: np.ndarray) -> tuple[dict, np.ndarray]:
    """Kron's formula over some of the plants, of any kind and in any order, and its values."""
    names = draws.rng.permutation(list(output)).tolist()
    if draws.chance(0.5):
        names = names[: draws.count(1, len(names))]
    n = len(names)
    factor = draws.rng.normal(0.3, 1, (n, n))
    matrix = factor @ factor.T / n + 0.1 * np.eye(n)
    form = draws.pick("dense", "dense", "dense", "diagonal", "blocks", "indefinite")
    if form == "diagonal":
        matrix *= np.eye(n)
    elif form == "blocks":
        matrix *= np.equal.outer(np.arange(n) // 3, np.arange(n) // 3)
    elif form == "indefinite":
        values = np.linalg.eigvalsh(matrix)
        matrix -= (values[0] + 0.2 * values[-1]) * np.eye(n)
    power = np.array([output[name] for name in names]).T
    # The scale keeps each plant's incremental loss below 12% at the known schedule.
    matrix *= draws.uniform(0.01, 0.06) / max((power @ np.abs(matrix)).max(), 20 * draws.power)
    loss = {"plants": names, "B": (matrix + matrix.T) / 2}
    values = np.einsum("ti,ij,tj->t", power, loss["B"], power)
    if draws.chance(0.4):
        loss["B0"] = draws.rng.uniform(-0.002, 0.005, n)
        values += power @ loss["B0"]
    if draws.chance(0.4):
        loss["B00"] = draws.uniform(0, 0.003) * supply.min()
        values += loss["B00"]
    return loss, values


def _add_reserve(draws: Draws, case: dict, output: dict) -> None:
    if draws.chance(0.5):
        case["reserve_minutes"] = draws.pick(5, 15, 30, 60)
    held = np.zeros(draws.periods)
    for unit in case["thermal"]:
        cap = np.minimum(unit["p_max"], unit.get("available", np.inf))
        reach = unit.get("ramp_up", np.inf) * case.get("reserve_minutes", 10) / 60
        held += unit.get("online", 1) * np.clip(cap - output[unit["name"]], 0, reach)
    required = held * (1 - draws.room(0.9))
    case["reserve"] = required if draws.chance(0.5) else required.min()


def plain(value):
    """Replace NumPy's arrays and numbers with what JSON can hold."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def shaken(case: dict, schedule: dict, seed: int) -> dict:
    """A schedule with each decision moved by up to a tenth, and one status in ten flipped."""
    rng = np.random.default_rng(seed)
    moved = {
        table: {
            name: row * rng.uniform(0.9, 1.1, len(row)) for name, row in schedule[table].items()
        }
        for table in ("output", "discharge", "spill", "flow")
        if table in schedule
    }
    for name, row in schedule.get("online", {}).items():
        flipped = np.not_equal(row, rng.random(len(row)) < 0.1)
        moved.setdefault("online", {})[name] = flipped.astype(int)
        moved["output"][name] *= flipped
    true_power = audit(case, [moved]).power
    moved["output"] |= {name: true_power[name][0] for name in moved["discharge"]}
    return plain(moved)
