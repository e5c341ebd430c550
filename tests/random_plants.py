"""The plants of `random_cases`: each is drawn together with a feasible run of its own."""

import numpy as np
from scipy.special import betaincinv


class Draws:
    """One case's random generator, horizon and units of measure."""

    def __init__(self, seed: int):
        self.rng = np.random.default_rng(seed)
        self.periods = self.pick(1, 2, 3, 4, 6, 8, 12, 12, 24, 24, 24, 48)
        self.step = self.pick(1, 1, 1, 0.25, 0.5, 2, 1 / 12)
        per_unit = self.chance(0.15)
        self.power = 0.01 if per_unit else 1.0
        self.emission = 1e-4 if per_unit else self.pick(1.0, 1.0, 1.0, 1e-3, 1e3)
        self.water = self.pick(1.0, 1.0, 1.0, 0.01, 100.0)
        self.tightness = self.pick(0.1, 0.3, 1.0)
        self.demand = self.wander()

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def chance(self, probability: float) -> bool:
        return bool(self.rng.random() < probability)

    def count(self, least: int, most: int) -> int:
        return int(self.rng.integers(least, most + 1))

    def uniform(self, low: float, high: float) -> float:
        return float(self.rng.uniform(low, high))

    def room(self, most: float) -> float:
        """The distance from the known schedule to a limit: none at all one time in ten."""
        return 0.0 if self.chance(0.1) else most * self.tightness * self.uniform(0.02, 1)

    def wander(self) -> np.ndarray:
        """A series between 0 and 1: a wave with noise."""
        angle = np.linspace(0, self.uniform(2, 12), self.periods) + self.uniform(0, 7)
        return np.clip(0.5 + 0.4 * np.sin(angle) + self.rng.normal(0, 0.05, self.periods), 0, 1)

    def spell(self) -> np.ndarray:
        """True during one run of consecutive periods."""
        first, time = self.count(0, self.periods - 1), np.arange(self.periods)
        return (time >= first) & (time < first + self.count(1, max(1, self.periods // 2)))

    def series(self, low: float, high: float):
        """One number, or one for each period."""
        return self.uniform(low, high) if self.chance(0.5) else low + (high - low) * self.wander()


def carve_zones(draws: Draws, values: np.ndarray, low: float, high: float) -> list:
    """Draw prohibited zones inside the range, and move `values` to their nearer ends."""
    zones = []
    edges = np.linspace(low, high, draws.count(1, 3) + 1)
    for left, width in zip(edges, np.diff(edges), strict=False):
        start = left + width * draws.uniform(0.1, 0.5)
        end = start + width * draws.uniform(0.05, 0.4)
        inside = (values > start) & (values < end)
        values[inside] = np.where(values[inside] < (start + end) / 2, start, end)
        zones.append([start, end])
    return zones


def add_ramps(draws: Draws, plant: dict, changes: np.ndarray, size: float) -> None:
    for field, sign in (("ramp_up", 1), ("ramp_down", -1)):
        if draws.chance(0.9):
            steepest = np.max(sign * changes, initial=0.01 * size)
            plant[field] = (steepest + draws.room(0.2 * size)) / draws.step


def _points(draws: Draws, low: float, high: float, slope: float) -> np.ndarray:
    """A rising piecewise-linear curve over the range, convex more often than not."""
    widths = draws.rng.uniform(0.3, 1, draws.count(1, 4))
    if high == low or draws.chance(0.2):
        low, high = 0.9 * low, 1.1 * high
    power = low + (high - low) * np.r_[0, np.cumsum(widths)] / widths.sum()
    power[-1] = high
    slopes = slope * draws.rng.uniform(0.6, 1.5, len(widths))
    if draws.chance(0.6):
        slopes.sort()
    return np.c_[power, slope * low + np.r_[0, np.cumsum(slopes * np.diff(power))]]


def add_curve(draws: Draws, unit: dict, name: str, slope: float) -> None:
    """Give the unit a cost or an emission that is positive and rises by about `slope` a MW."""
    size = unit["p_max"]
    form = draws.pick("quadratic", "quadratic", "quadratic", "linear", "points", "both")
    if form in ("points", "both"):
        unit[f"{name}_points"] = _points(draws, unit["p_min"], size, slope)
    if form != "points":
        unit[f"{name}_constant"] = slope * size * draws.uniform(0.1, 0.3)
        unit[f"{name}_linear"] = slope * draws.uniform(0.6, 1)
    if form in ("quadratic", "both"):
        unit[f"{name}_quadratic"] = slope / size * draws.uniform(0.02, 0.5)
        if name == "emission" and draws.chance(0.5):
            unit["emission_linear"] = -slope * draws.uniform(0, 0.3)
            unit["emission_quadratic"] = slope / size * draws.uniform(0.5, 1.2)
    if name == "cost" and draws.chance(0.45):
        unit["valve_amplitude"] = slope * size * draws.uniform(0.005, 0.1)
        unit["valve_frequency"] = np.pi / size * draws.uniform(1.5, 7)
    if name == "emission" and draws.chance(0.4):
        unit["emission_exp_amplitude"] = slope * size * draws.uniform(1e-4, 2e-3)
        unit["emission_exp_rate"] = draws.uniform(1, 6) / size


def thermal_unit(draws: Draws, name: str, emits: bool, may_stop: bool) -> tuple[dict, np.ndarray]:
    """A unit and its output. One that may not stop always makes some power."""
    high = draws.power * draws.uniform(40, 500)
    low = high * draws.uniform(0.1, 0.5)
    if draws.chance(0.15):
        low = draws.pick(0.0, 0.0, high) if may_stop else low
    unit = {"name": name, "p_min": low, "p_max": high}
    add_curve(draws, unit, "cost", draws.uniform(10, 40) / draws.power)
    if emits and (not may_stop or draws.chance(0.9)):
        add_curve(draws, unit, "emission", draws.emission * draws.uniform(0.5, 3) / draws.power)

    share = draws.uniform(-0.2, 0.4) + 0.6 * draws.demand + 0.3 * draws.wander()
    # The first entry is the output before period 1.
    run = np.clip(low + (high - low) * np.r_[share[0] + draws.uniform(-0.1, 0.1), share], low, high)
    if low < high and draws.chance(0.25):
        unit["prohibited_zones"] = carve_zones(draws, run, low, high)
    online = np.ones(draws.periods + 1, bool)
    if may_stop and draws.chance(0.3):
        online[1:] = ~draws.spell() if draws.chance(0.7) else ~(draws.spell() | draws.spell())
        unit["online"] = online[1:].astype(int)
    start = draws.pick("unknown", "unknown", "given", "given", "zero")
    if start == "zero":
        run[0] = 0
    if start != "unknown":
        unit["initial_output"] = run[0]
    online[0] = start == "given" or (start == "zero" and low == 0)
    if draws.chance(0.75):
        add_ramps(draws, unit, np.diff(run)[online[1:] & online[:-1]], high)
    output = run[1:] * online[1:]
    if draws.chance(0.25):
        derated = draws.spell()
        cap = max(low, output[derated].max()) + draws.room(0.1 * high)
        unit["available"] = np.where(derated, min(cap, high), high)
    return unit, output


def thermal_totals(unit: dict, output: np.ndarray) -> list[float]:
    """The unit's hourly cost and emission, each summed over the periods when it is online."""
    power = output[np.broadcast_to(unit.get("online", 1), output.shape) > 0]
    angle = unit.get("valve_frequency", 0) * (power - unit["p_min"])
    growth = np.exp(unit.get("emission_exp_rate", 0) * power)
    rates = {
        "cost": unit.get("valve_amplitude", 0) * np.abs(np.sin(angle)),
        "emission": unit.get("emission_exp_amplitude", 0) * growth,
    }
    for name, rate in rates.items():
        terms = [unit.get(f"{name}_{term}", 0) for term in ("quadratic", "linear", "constant")]
        rate += np.polyval(terms, power)
        if (points := unit.get(f"{name}_points")) is not None:
            rate += np.interp(power, points[:, 0], points[:, 1])
    return [rate.sum() for rate in rates.values()]


def hydro_plants(draws: Draws, count: int, head: str, schedule: dict) -> list[dict]:
    """A forest of rivers, listed in no particular order. Their runs are added to `schedule`."""
    arrivals = np.zeros((count, draws.periods))
    plants = []
    for i in range(count):
        plant = {"name": f"H{i + 1}"}
        discharge, spill, storage = _reservoir(draws, plant, arrivals[i])
        level = storage[:-1] if head == "start" else storage[1:]
        schedule["output"][plant["name"]] = turbine(draws, plant, level, discharge)
        schedule["discharge"][plant["name"]] = discharge
        schedule["spill"][plant["name"]] = spill
        if i + 1 < count and draws.chance(0.8):
            below = draws.count(i + 1, count - 1)
            plant["downstream"] = f"H{below + 1}"
            arrivals[below] += route(draws, plant, discharge + spill)
        plants.append(plant)
    return [plants[i] for i in draws.rng.permutation(count)]


def _reservoir(draws: Draws, plant: dict, arrival: np.ndarray) -> tuple[np.ndarray, ...]:
    """Fill in the water fields. Returns discharge, spill, and storage with the initial first."""
    plant["inflow"] = draws.water * draws.series(2, 12)
    water_in = arrival + plant["inflow"]
    flow = water_in.mean()
    discharge = flow * (draws.uniform(0.4, 0.8) + 0.5 * draws.demand + 0.2 * draws.wander())
    low = max(0.0, discharge.min() - draws.room(flow))
    high = discharge.max() + draws.room(flow)
    plant |= {"discharge_min": low, "discharge_max": high}
    if high > low + 0.05 * flow and draws.chance(0.2):
        plant["prohibited_discharge"] = carve_zones(draws, discharge, low, high)
    spill = np.zeros(draws.periods)
    if draws.chance(0.35):
        if draws.chance(0.7):  # A flood that the turbines cannot pass.
            flood = draws.spell() * flow * draws.uniform(0.3, 2)
            plant["inflow"], water_in = plant["inflow"] + flood, water_in + flood
            spill = flood * draws.uniform(0.5, 1)
        plant["spill_max"] = spill.max() + draws.room(flow)

    change = draws.step * np.r_[0, np.cumsum(water_in - discharge - spill)]
    swing = max(np.ptp(change), flow * draws.step)
    storage = change - change.min() + swing * draws.uniform(1, 6)
    plant["storage_initial"] = storage[0]
    plant["storage_min"] = storage.min() - draws.room(swing)
    plant["storage_max"] = storage.max() + draws.room(swing)
    ending = draws.pick("exact", "exact", "least", "least", "free")
    if ending == "exact":
        plant["storage_final"] = storage[-1]
    elif ending == "least":
        plant["storage_final_min"] = max(plant["storage_min"], storage[-1] - draws.room(swing / 2))
    return discharge, spill, storage


def turbine(draws: Draws, plant: dict, level: np.ndarray, discharge: np.ndarray) -> np.ndarray:
    """Fill in the power curve and its limits. Returns the output."""
    size = draws.power * draws.uniform(30, 250)
    v, q = plant["storage_max"], plant["discharge_max"]
    form = draws.pick("concave", "concave", "concave", "concave", "linear", "bilinear", "convex")
    terms = {"q": size / q}
    if form == "concave":
        qq, vv = draws.uniform(0.1, 0.55), draws.uniform(0.05, 0.4)
        vq = 2 * np.sqrt(qq * vv) * draws.uniform(0, 0.8)
        terms |= {"qq": -qq * size / q**2, "vv": -vv * size / v**2, "vq": vq * size / (v * q)}
        terms["v"] = 2 * vv * size / v * draws.uniform(1, 1.5)
    elif form == "bilinear":
        terms["vq"] = draws.uniform(0.1, 1) * size / (v * q)
    elif form == "convex":
        terms["qq"] = draws.uniform(0.05, 0.3) * size / q**2
    factors = {"v": level, "q": discharge}
    output = sum(k * np.prod([factors[x] for x in term], axis=0) for term, k in terms.items())
    if draws.chance(0.6):
        terms["constant"] = -output.min() * draws.uniform(0.1, 0.95)
        output = output + terms["constant"]
    plant |= {f"power_{term}": k for term, k in terms.items()}
    if draws.chance(0.25):
        plant["p_min"] = max(0.0, output.min() - draws.room(size / 2))
    if draws.chance(0.5):
        plant["p_max"] = output.max() + draws.room(size / 2)
    return output


def route(draws: Draws, plant: dict, release: np.ndarray) -> np.ndarray:
    """Fill in the delay and the water in transit. Returns what reaches the plant below."""
    whole, part = draws.count(0, 4), draws.pick(0, 0, 0.5, draws.uniform(0.05, 0.95))
    part = round(part, 3)
    plant["delay_hours"] = (whole + part) * draws.step
    history = np.r_[np.zeros(whole + 1), release]
    if draws.chance(0.6):
        known = draws.count(1, whole + 1)
        plant["prior_release"] = release.mean() * draws.rng.uniform(0.6, 1.4, known)
        history[whole + 1 - known : whole + 1] = plant["prior_release"]
    return (1 - part) * history[1 : draws.periods + 1] + part * history[: draws.periods]


def renewable_plant(draws: Draws, name: str, size: float) -> tuple[dict, np.ndarray]:
    """A plant and its output, which is often curtailed."""
    kind = draws.pick("wind", "wind", "solar", "solar", "other")
    plant = {"name": name, "kind": kind}
    low, high = 0.0, None
    if kind != "other" and draws.chance(0.85):
        low, high = (_wind if kind == "wind" else _solar)(draws, plant, size)
    if high is None or draws.chance(0.1):
        high = plant["p_max"] = draws.series(0.1 * size, size)
    low = np.minimum(low, high)
    if draws.chance(0.25):
        low = plant["p_min"] = high * draws.pick(0.0, 0.2, 0.5, 1.0)
    output = low + (high - low) * np.clip(draws.uniform(0, 1) + 0.6 * draws.wander(), 0, 1)
    if draws.chance(0.4):
        before = output[0]
        if draws.chance(0.5):
            before = plant["initial_output"] = before * draws.pick(0.0, 0.8, 1.0)
        add_ramps(draws, plant, np.diff(output, prepend=before), size)
    return plant, output


def _chance_limits(draws: Draws, plant: dict, quantile) -> tuple:
    rho = plant["confidence"] = draws.uniform(0.55, 0.95)
    if draws.chance(0.6):
        plant["rule"] = draws.pick("firm", "interval")
    if plant.get("rule") == "interval":
        return quantile(1 - rho), quantile(rho)
    return 0.0, quantile(1 - rho)


def _solar(draws: Draws, plant: dict, size: float) -> tuple:
    rated = size if draws.chance(0.3) else size * np.clip(2 * draws.wander() - 0.8, 0, 1)
    alpha, beta = draws.series(1.5, 6), draws.series(1, 3)
    plant |= {"rated_power": rated, "beta_alpha": alpha, "beta_beta": beta}
    return _chance_limits(draws, plant, lambda q: rated * betaincinv(alpha, beta, q))


def _wind(draws: Draws, plant: dict, size: float) -> tuple:
    curve = [draws.uniform(2.5, 5), draws.uniform(11, 15), draws.uniform(22, 30)]
    plant |= dict(zip(("cut_in_speed", "rated_speed", "cut_out_speed"), curve, strict=True))
    plant["rated_power"] = size
    low, high = 0.0, np.inf
    source = draws.pick("distribution", "forecast", "both")
    if source != "forecast":
        shape, scale = draws.series(1.8, 3.5), draws.series(8, 16)
        plant |= {"weibull_shape": shape, "weibull_scale": scale}
        storm = np.exp(-((curve[2] / scale) ** shape))

        def quantile(q):
            speed = scale * (-np.log1p(-np.maximum(q - storm, 0))) ** (1 / shape)
            return np.interp(speed, curve[:2], [0, size])

        low, high = _chance_limits(draws, plant, quantile)
    if source != "distribution":
        speed = plant["wind_speed"] = draws.pick(14, 20, 32) * draws.wander()
        high = np.minimum(high, np.interp(speed, curve[:2], [0, size]) * (speed < curve[2]))
    return low, high
