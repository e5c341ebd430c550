"""Wind and sun: the power curve, Weibull and Beta quantiles, and the limits that they give."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Plant = Mapping[str, Any]
Array = NDArray[np.float64]

_CURVE = ("rated_power", "cut_in_speed", "rated_speed", "cut_out_speed")
_WEIBULL = ("weibull_shape", "weibull_scale")
_BETA = ("beta_alpha", "beta_beta")
_MODELS = (
    ("a Weibull distribution", _WEIBULL, (*_CURVE, "confidence")),
    ("a Beta distribution", _BETA, ("rated_power", "confidence")),
    ("a wind forecast", ("wind_speed",), _CURVE),
)
WEATHER_FIELDS = (*_CURVE, "wind_speed", *_WEIBULL, *_BETA, "confidence")


def wind_power(plant: Plant, speed: ArrayLike) -> Array:
    """Output at a wind speed: linear from cut-in to rated speed, and nothing from cut-out on."""
    running = np.less(speed, plant["cut_out_speed"])
    return np.asarray(_rising_power(plant, speed) * running)


def _rising_power(plant: Plant, speed: ArrayLike) -> Array:
    start, full = plant["cut_in_speed"], plant["rated_speed"]
    share = np.clip(np.subtract(speed, start) / (full - start), 0, 1)
    return np.asarray(np.multiply(plant["rated_power"], share))


def quantile(plant: Plant, probability: float) -> Array:
    """The least power that the plant's distribution stays at or below with this probability."""
    if "beta_alpha" in plant:
        # scipy.stats gives the same values, but takes several times as long to import.
        from scipy import special

        share = special.betaincinv(plant["beta_alpha"], plant["beta_beta"], probability)
        return np.asarray(np.multiply(plant["rated_power"], share))
    shape, scale = (np.asarray(plant[name], float) for name in _WEIBULL)
    # Storms give no power, so their probability belongs at the bottom of the distribution.
    storm = np.exp(-((plant["cut_out_speed"] / scale) ** shape))
    calmer = np.maximum(probability - storm, 0)
    return _rising_power(plant, scale * (-np.log1p(-calmer)) ** (1 / shape))


def output_limits(plant: Plant, periods: int) -> tuple[Array, Array]:
    """The least and the greatest output of a renewable plant in each period."""
    low, high = np.zeros(periods), np.full(periods, np.inf)
    with np.errstate(all="ignore"):
        if "confidence" in plant and ("beta_alpha" in plant or "weibull_shape" in plant):
            high[:] = quantile(plant, 1 - plant["confidence"])
            if plant.get("rule") == "interval":
                low[:] = high
                high[:] = quantile(plant, plant["confidence"])
        if "wind_speed" in plant:
            high = np.minimum(high, wind_power(plant, plant["wind_speed"]))
    high[:] = plant.get("p_max", high)
    low[:] = plant.get("p_min", np.minimum(low, high))
    if "p_max" not in plant:  # A p_min at the derived limit may pass it by rounding alone.
        high = np.where(low <= high + 1e-8, np.maximum(low, high), high)
    return low, high


def unused_fields(plant: Plant) -> list[str]:
    """Weather fields that have no effect, because nothing else of their model is given."""
    used = {"rated_power"}
    for _, own, needed in _MODELS:
        if any(name in plant for name in own):
            used.update(own, needed)
    return [name for name in WEATHER_FIELDS if name in plant and name not in used]


def weather_faults(plant: Plant, periods: int) -> Iterator[tuple[str, int, str]]:
    """(field, period, cause) for each fault in the fields that the native core never sees."""
    models = [model for model in _MODELS if any(name in plant for name in model[1])]
    missing = {name: title for title, own, needed in models for name in (*own, *needed)}
    for name, title in missing.items():
        if name not in plant:
            yield name, 0, f"is missing; {title} needs it"
    if not models and "p_max" not in plant:
        yield "p_max", 0, "is missing; give it, or wind_speed, or a Weibull or Beta distribution"
    if "beta_alpha" in plant and "weibull_shape" in plant:
        yield "beta_alpha", 0, "cannot be combined with a Weibull distribution"
    for name in WEATHER_FIELDS:
        if name in plant:
            yield from _range_faults(name, np.asarray(plant[name]), periods)

    start, full, stop = (plant.get(name, np.nan) for name in _CURVE[1:])
    if full <= start:
        yield "rated_speed", 0, f"is {full:g}; it must be above cut_in_speed, {start:g}"
    if stop < full:
        yield "cut_out_speed", 0, f"is {stop:g}; it must be at least rated_speed, {full:g}"
    confidence = plant.get("confidence", np.nan)
    if confidence > 1:
        yield "confidence", 0, f"is {confidence:g}; it must be at most 1 (write 80% as 0.8)"
    if 0 < confidence < 0.5 and plant.get("rule") == "interval":
        yield "confidence", 0, f"is {confidence:g}; the interval rule needs at least 0.5"


def _range_faults(name: str, values: Array, periods: int) -> Iterator[tuple[str, int, str]]:
    if values.ndim and periods and len(values) != periods:
        yield name, 0, f"has {len(values)} values; the load has {periods} periods"
        return
    positive = name in (*_WEIBULL, *_BETA, "confidence")
    allowed = np.isfinite(values) & (values > 0 if positive else values >= 0)
    wanted = "above 0" if positive else "of at least 0"
    wrong = np.flatnonzero(~allowed)
    for index in wrong[:24]:
        cause = f"is {values.flat[index]:g}; it must be a finite number {wanted}"
        yield name, int(index) + 1 if values.ndim else 0, cause
    if len(wrong) > 24:
        yield name, 0, f"has {len(wrong) - 24:,} more such values"
