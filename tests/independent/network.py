"""Loss, the balance of power, and the DC network."""

import numpy as np

from .books import Books

BASE_MVA = 100
PLANT_KINDS = ("thermal", "hydro", "renewable", "battery")


def enter_network(books: Books) -> None:
    case = books.case
    formula = case.get("loss", {})
    books.loss += formula.get("B00", 0)
    if len(formula.get("plants", ())):
        power = np.stack([books.power[name] for name in formula["plants"]], axis=-1)
        books.loss += (power * formula.get("B0", 0)).sum(axis=-1)
        if "B" in formula:
            books.loss += (power @ np.asarray(formula["B"]) * power).sum(axis=-1)
    books.equal("power_balance", "", sum(books.power.values()) - books.loss, case["load"])
    if case.get("buses"):
        flows = {line["name"]: books.table("flow", line["name"]) for line in case.get("lines", ())}
        _enter_buses(books, flows)
        _enter_lines(books, flows)


def bus_loads(case: dict) -> dict[str, np.ndarray]:
    """Each bus's own load, and its share of the rest."""
    periods = len(case["load"])
    own = {bus["name"]: np.full(periods, bus.get("load", 0), float) for bus in case["buses"]}
    rest = case["load"] - sum(own.values())
    shares = sum(bus.get("load_share", 0) for bus in case["buses"])
    for bus in case["buses"]:
        if bus.get("load_share"):
            own[bus["name"]] += rest * bus["load_share"] / shares
    return own


def _enter_buses(books: Books, flows: dict) -> None:
    case = books.case
    spare = {name: np.zeros(books.shape) - load for name, load in bus_loads(case).items()}
    spare[case.get("loss", {}).get("bus") or case["buses"][0]["name"]] -= books.loss
    for kind in PLANT_KINDS:
        for plant in case.get(kind, ()):
            spare[plant["bus"]] += books.power[plant["name"]]
    for line in case.get("lines", ()):
        spare[line["from_bus"]] -= flows[line["name"]]
        spare[line["to_bus"]] += flows[line["name"]]
    for name, power in spare.items():
        books.equal("bus_balance", name, power, 0)


def _enter_lines(books: Books, flows: dict) -> None:
    for line in books.case.get("lines", ()):
        name = line["name"]
        reverse = "limit_reverse" if "limit_reverse" in line else "limit"
        books.at_most("limit", name, flows[name], books.series(line, "limit", np.inf))
        books.at_most("limit_reverse", name, -flows[name], books.series(line, reverse, np.inf))
    passive = [line for line in books.case.get("lines", ()) if "reactance" in line]
    if passive:
        given = np.array([flows[line["name"]].ravel() for line in passive])
        for line, physical in zip(passive, _nearest_physical(passive, given), strict=True):
            name = line["name"]
            books.equal("line_angles", name, flows[name], physical.reshape(books.shape))


def _nearest_physical(lines: list[dict], flows: np.ndarray) -> np.ndarray:
    """The flows that some angles give and that lie nearest to `flows`, by least squares."""
    ends = sorted({line[end] for line in lines for end in ("from_bus", "to_bus")})
    column = {name: index for index, name in enumerate(ends)}
    by_angle = np.zeros((len(lines), len(ends)))
    by_shift = np.zeros((len(lines), 1))
    for row, line in enumerate(lines):
        susceptance = BASE_MVA / line["reactance"]
        by_angle[row, column[line["from_bus"]]] += susceptance
        by_angle[row, column[line["to_bus"]]] -= susceptance
        by_shift[row] = -susceptance * np.radians(line.get("phase_shift", 0))
    angles = np.linalg.lstsq(by_angle, flows - by_shift, rcond=None)[0]
    return by_angle @ angles + by_shift
