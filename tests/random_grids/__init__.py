"""Seeded random cases with commitment, batteries, pumps, fuels and lines, all mixed.

As in `random_cases`, a schedule is drawn first and the limits are wrapped around it. The
independent checker then gives its totals and its reserve. Nothing here calls the solver.
"""

import numpy as np

from independent import audit
from random_cases import plain, random_loss
from random_plants import renewable_plant

from .draws import GridDraws
from .network import add_network
from .stores import battery, river
from .units import add_tariffs, flexible_load, unit_with_status


def random_grid(seed: int, *, curves="any", commitment=True, tiny=False) -> tuple[dict, dict]:
    """Return a case file's content, and a feasible schedule as a result file would hold it.

    `curves` is "any", "exact" for what the exact solver can state, or "convex". Without
    `commitment` every unit's status is given. A `tiny` case has few enough commitments to list.
    """
    draws = GridDraws(seed, curves, tiny)
    case = {"format": "gdmocde-case/1", "name": f"grid-{seed}", "source": "Random."}
    case["step_hours"] = draws.step
    schedule = {table: {} for table in ("output", "online", "discharge", "spill", "flow")}
    _add_plants(draws, case, schedule, commitment)

    supply = sum(schedule["output"].values())
    loss = np.zeros(draws.periods)
    if curves == "any" and draws.chance(0.3):
        case["loss"], loss = random_loss(draws, schedule["output"], supply)
    case["load"] = supply - loss
    if draws.chance(0.5):
        add_network(draws, case, schedule, loss)
    case, schedule = plain(case), plain(schedule)
    if draws.chance(0.5):
        _add_reserve(draws, case, schedule)
    books = audit(case, [schedule])
    schedule["cost"], schedule["emission"] = float(books.cost[0]), float(books.emission[0])
    if schedule["emission"] > 0 and draws.chance(0.15):
        case["emission_cap"] = schedule["emission"] * (1 + draws.room(0.1))
    return case, schedule


def _add_plants(draws: GridDraws, case: dict, schedule: dict, commitment: bool) -> None:
    def add(kind, plant, output, online=None):
        case.setdefault(kind, []).append(plant)
        schedule["output"][plant["name"]] = output
        if plant.get("committable"):
            schedule["online"][plant["name"]] = online

    emits = draws.chance(0.9)
    for i in range(draws.count(2, draws.most_units)):
        if i == 0 or draws.chance(0.85):  # Else it is a twin of the one before.
            committable = commitment and (i == 0 or draws.chance(0.8))
            unit, output, online = unit_with_status(draws, emits, committable)
        add("thermal", {"name": f"G{i + 1}"} | unit, output, online)
    if draws.chance(0.25):
        add("thermal", *flexible_load(draws, "Flex", commitment and draws.chance(0.4)))
    if draws.chance(0.45):
        case["hydro_head"] = draws.pick("start", "end")
        case["hydro"] = river(draws, 1 if draws.tiny else draws.count(1, 3), case, schedule)
    for i in range(draws.pick(0, 0, 1, 1, 2)):
        plant, output = renewable_plant(draws, f"R{i + 1}", draws.power * draws.uniform(30, 200))
        add_tariffs(draws, plant, emits)
        add("renewable", plant, output)
    for i in range(draws.pick(0, 0, 1, 1, 1 if draws.tiny else 2)):
        add("battery", *battery(draws, f"B{i + 1}"))
    # Pumps, batteries and flexible load must not make the system's load negative.
    if (lack := 20 * draws.power - sum(schedule["output"].values()).min()) > 0:
        add("renewable", {"name": "Import", "p_max": lack}, np.full(draws.periods, lack))


def _add_reserve(draws: GridDraws, case: dict, schedule: dict) -> None:
    if draws.chance(0.5):
        case["reserve_rule"] = "ramp"
    elif draws.chance(0.5):
        case["reserve_minutes"] = draws.pick(5, 15, 30, 60)
    for kind in ("thermal", "hydro", "battery"):
        for plant in case.get(kind, ()):
            if draws.chance(0.2 if kind == "thermal" else 0.6):
                plant["reserve_max"] = draws.power * draws.pick(0, 5, 20, 60)
    required = audit(case, [schedule]).reserve[0].clip(min=0) * (1 - draws.room(0.9))
    case["reserve"] = plain(required if draws.chance(0.5) else required.min())
