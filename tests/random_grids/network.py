"""Buses and lines around a known dispatch: meshed areas, links between them, and islands."""

import numpy as np

from independent.network import BASE_MVA, PLANT_KINDS

from .draws import GridDraws


def add_network(draws: GridDraws, case: dict, schedule: dict, loss: np.ndarray) -> None:
    """Place the plants and the load, and wrap the lines' limits around the flows that follow."""
    plants = [plant for kind in PLANT_KINDS for plant in case.get(kind, ())]
    sizes = [draws.count(2, 3 if draws.tiny else 6), *[draws.count(1, 3)] * draws.chance(0.35)]
    buses = case["buses"] = [{"name": f"N{i + 1}"} for i in range(sum(sizes))]
    areas = np.split(np.arange(len(buses)), np.cumsum(sizes)[:-1])
    injection = np.zeros((len(buses), draws.periods))
    for i, plant in enumerate(plants):
        bus = draws.pick(*areas[i]) if i < len(areas) else draws.count(0, len(buses) - 1)
        plant["bus"] = buses[bus]["name"]
        injection[bus] += schedule["output"][plant["name"]]
    lossy = 0
    if "loss" in case and draws.chance(0.5):
        lossy = draws.count(0, len(buses) - 1)
        case["loss"]["bus"] = buses[lossy]["name"]
    injection[lossy] -= loss

    lines = []
    if draws.chance(0.7 if len(areas) > 1 else 0.2):
        ends = draws.pick(*areas[0][1:]), areas[-1][0]
        flow = draws.power * 60 * (draws.wander() - 0.5)
        injection[list(ends)] += [-flow, flow]
        lines.append((ends, {}, flow))
    for area in areas:
        injection[area] -= _add_loads(
            draws, [buses[i] for i in area], injection[area], area[0] == 0
        )
        lines += _mesh(draws, area, injection[area])
    case["lines"] = []
    for i, ((a, b), fields, flow) in enumerate(lines):
        line = {"name": f"L{i + 1}", "from_bus": buses[a]["name"], "to_bus": buses[b]["name"]}
        case["lines"].append(line | fields | _limits(draws, flow, "reactance" in fields))
        schedule["flow"][line["name"]] = flow


def _add_loads(draws: GridDraws, buses: list, injection: np.ndarray, by_share: bool) -> np.ndarray:
    """Spread what an area supplies over its buses, and return each one's load."""
    shares = draws.rng.uniform(0.1, 1, len(buses)) * (draws.rng.random(len(buses)) < 0.8)
    shares[-1] += 0.1
    own = np.zeros(injection.shape)
    if draws.chance(0.3):
        own[0] = buses[0]["load"] = draws.power * draws.series(-10, 15)
    loads = own + np.outer(shares / shares.sum(), (injection - own).sum(axis=0))
    for bus, share, load in zip(buses, shares, loads, strict=True):
        bus |= {"load_share": share} if by_share else {"load": load}
    return loads


def _mesh(draws: GridDraws, area: np.ndarray, injection: np.ndarray) -> list[tuple]:
    """The ends, the fields and the flow of lines that join all of an area's buses."""
    if len(area) == 1:
        return []
    pairs = [(i, draws.count(0, i - 1)) for i in range(1, len(area))]
    pairs += [draws.rng.permutation(len(area))[:2] for _ in range(draws.count(0, len(area)))]
    fields = [{"reactance": draws.uniform(0.02, 0.3) / draws.power} for _ in pairs]
    for line in fields:
        if draws.chance(0.15):
            line["phase_shift"] = draws.uniform(-3, 3)
    if draws.chance(0.1):  # A series capacitor, too weak to cancel the lines beside it.
        fields[-1]["reactance"] = -5 / draws.power
    incidence = np.array([np.eye(len(area))[a] - np.eye(len(area))[b] for a, b in pairs])
    susceptance = np.array([[BASE_MVA / line["reactance"]] for line in fields])
    shift = np.radians([[line.get("phase_shift", 0)] for line in fields])
    free = incidence[:, 1:]
    right = injection[1:] + free.T @ (susceptance * shift)
    flows = susceptance * (free @ np.linalg.solve(free.T @ (susceptance * free), right) - shift)
    return [(area[list(p)], line, flow) for p, line, flow in zip(pairs, fields, flows, strict=True)]


def _limits(draws: GridDraws, flow: np.ndarray, may_be_unlimited: bool) -> dict:
    if may_be_unlimited and draws.chance(0.3):
        return {}
    room = np.abs(flow).max() + 10 * draws.power
    if draws.chance(0.7):
        return {"limit": draws.limit(np.abs(flow), 1, room)}
    ways = {"limit": flow, "limit_reverse": -flow}
    least = draws.pick(0, 0, -np.inf)  # A limit below 0 asks for a least flow the other way.
    return {field: draws.limit(np.maximum(f, least), 1, room) for field, f in ways.items()}
