"""How likely wind and sun are to fall short of a schedule, found by sampling."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arguments import whole_numbers
from .audit import TOLERANCE, evaluate
from .case import Case
from .case.uncertainty import output_limits, wind_power
from .errors import InputError, suggestion
from .plants import Renewable
from .schedule import Array, ArrayRecord, Schedule, renewable_limits
from .text import count

_MOST_SAMPLES = 10_000_000
_BATCH_VALUES = 1_000_000


@dataclass(frozen=True, eq=False)
class Risk(ArrayRecord):
    """The risk of one schedule. Each array has a value a period.

    Attributes:
        shortfall_probability: Chance that the renewables together give less than is scheduled.
        expected_shortfall: Mean size of that shortfall in MW, counting 0 where there is none.
        reserve: Spinning reserve that the schedule holds, MW.
        uncovered_probability: Chance that the shortfall is larger than the reserve.
        expected_uncovered: Mean part of the shortfall beyond the reserve, MW.
        assumptions: What the figures rest on, in words.
    """

    shortfall_probability: Array
    expected_shortfall: Array
    reserve: Array
    uncovered_probability: Array
    expected_uncovered: Array
    assumptions: tuple[str, ...]


def uncertain_plants(case: Case) -> list[Renewable]:
    """Return the plants whose power has a distribution."""
    return [p for p in case.renewable if p.beta_alpha is not None or p.weibull_shape is not None]


def sample_risk(case: Case, schedule: Schedule, samples: int, seed: int) -> Risk:
    """Draw the power of every plant that has a distribution, and set it against the schedule."""
    samples, seed = whole_numbers(
        {"samples": (samples, 1, _MOST_SAMPLES), "seed": (seed, 0, 2**64 - 1)}
    )
    reserve = evaluate(case, schedule._native()).reserve
    uncertain, needed = uncertain_plants(case), np.zeros(case.periods)
    sampled = {plant.name for plant in uncertain}
    for plant, limit in zip(case.renewable, renewable_limits(case)[1], strict=True):
        needed += schedule.output[plant.name]
        if plant.name not in sampled:
            needed -= limit

    rng = np.random.default_rng(seed)
    totals = np.zeros((4, case.periods))
    batch = max(1, _BATCH_VALUES // case.periods)
    for done in range(0, samples if uncertain else 0, batch):
        shortfall = np.tile(needed, (min(batch, samples - done), 1))
        for plant in uncertain:
            there = sample_available(case, plant.name, rng, len(shortfall))
            shortfall -= there if plant.p_max is None else np.minimum(there, plant.p_max)
        for row, missing in ((0, shortfall), (2, shortfall - reserve)):
            short = missing > TOLERANCE
            totals[row] += short.sum(axis=0)
            totals[row + 1] += missing.sum(axis=0, where=short)
    means = totals / samples
    assumptions = _assumptions(case, len(uncertain), samples, seed)
    return Risk(means[0], means[1], reserve, means[2], means[3], assumptions)


def _assumptions(case: Case, uncertain: int, samples: int, seed: int) -> tuple[str, ...]:
    if not uncertain:
        return ("No plant has a Weibull or Beta distribution, so the case states no risk.",)
    renewables = len(case.renewable)
    lines = ("Lines are left out: reserve and spare power are taken to reach any bus.",)
    return (
        f"{count(samples, 'sample')} with seed {seed}: a probability's standard error is at most "
        f"{0.5 / samples**0.5:.2g}.",
        f"Sampled from a distribution, up to any p_max given: {uncertain} of "
        f"{count(renewables, 'renewable plant')}. Any others are sure to reach their upper limits.",
        "Plants and periods are independent. Shared weather would make large shortfalls likelier.",
        "Spare power at one renewable plant covers a shortfall at another before reserve is used.",
        "The reserve is what the running plants can add in time, by the case's rule. Load, loss "
        "and the other plants stay as scheduled, and no unit is started.",
        *(lines if case.buses else ()),
    )


def sample_available(case: Case, plant_name: str, rng: np.random.Generator, samples: int) -> Array:
    """Draw the power that is really there, as an array of (samples, periods).

    Periods are independent. A plant with no distribution always has its upper limit.
    """
    plants = {plant["name"]: plant for plant in case._content.get("renewable", ())}
    if plant_name not in plants:
        raise InputError(
            f"no renewable plant is named {plant_name!r}{suggestion(plant_name, plants)}"
        )
    plant, size = plants[plant_name], (samples, case.periods)
    if "beta_alpha" in plant:
        share = rng.beta(plant["beta_alpha"], plant["beta_beta"], size)
        return np.asarray(np.multiply(plant["rated_power"], share))
    if "weibull_shape" in plant:
        return wind_power(plant, plant["weibull_scale"] * rng.weibull(plant["weibull_shape"], size))
    return np.tile(output_limits(plant, case.periods)[1], (samples, 1))
