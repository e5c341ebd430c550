"""A wind, solar or other plant whose output lies between limits."""

import numpy as np

from .books import Books, shifted


def enter_renewable(books: Books, plant: dict) -> None:
    output = books.table("output", plant["name"])
    low, high = renewable_limits(plant, books.periods)
    books.between("p", plant | {"p_min": low, "p_max": high}, output)
    follows = (np.arange(books.periods) > 0) | ("initial_output" in plant)
    books.ramp(plant, output - shifted(output, plant.get("initial_output", 0)), follows)
    books.deliver(plant, output)


def renewable_limits(plant: dict, periods: int) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most output in each period."""
    low, high = 0, np.inf
    if "weibull_shape" in plant or "beta_alpha" in plant:
        sure = _power_not_passed(plant, 1 - plant["confidence"])
        if plant.get("rule") == "interval":
            low, high = sure, _power_not_passed(plant, plant["confidence"])
        else:
            high = sure
    if "wind_speed" in plant:
        turning = np.less(plant["wind_speed"], plant["cut_out_speed"])
        high = np.minimum(high, turning * _turbine(plant, plant["wind_speed"]))
    high = np.full(periods, plant.get("p_max", high), float)
    return np.full(periods, plant.get("p_min", np.minimum(low, high)), float), high


def _turbine(plant: dict, speed) -> np.ndarray:
    share = np.interp(speed, [plant["cut_in_speed"], plant["rated_speed"]], [0, 1])
    return share * np.asarray(plant["rated_power"])


def _power_not_passed(plant: dict, probability: float) -> np.ndarray:
    if "beta_alpha" in plant:
        from scipy.special import betaincinv

        share = betaincinv(plant["beta_alpha"], plant["beta_beta"], probability)
        return share * np.asarray(plant["rated_power"])
    shape, scale = np.asarray(plant["weibull_shape"]), np.asarray(plant["weibull_scale"])
    # A storm gives no power, so P(power <= that at v) = 1 - P(speed > v) + P(storm).
    storm = np.exp(-((plant["cut_out_speed"] / scale) ** shape))
    faster = np.minimum(1 - probability + storm, 1)
    return _turbine(plant, scale * np.abs(np.log(faster)) ** (1 / shape))
