"""Typed plants, to build a case in Python and to read one. docs/case-format.md has the fields."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = Sequence[float] | NDArray[Any]
Series: TypeAlias = float | Numbers
Pairs: TypeAlias = Sequence[Sequence[float]] | NDArray[Any]


def unpacked(value: Any) -> Any:
    """Arrays and pandas series as lists, with None where masked. Anything else as it is."""
    return np.asanyarray(value).tolist() if hasattr(value, "__array__") else value


def _frozen(value: Any, depth: int = 2) -> Any:
    value = unpacked(value)
    if depth and isinstance(value, list | tuple | range):
        return tuple(item if type(item) is float else _frozen(item, depth - 1) for item in value)
    return value


@dataclass(frozen=True)
class TypedPart:
    """Keeps lists, arrays and pandas series as tuples. The case that takes it checks its values."""

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            object.__setattr__(self, field.name, _frozen(getattr(self, field.name)))

    def _given(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        values = ((field, getattr(self, field.name)) for field in dataclasses.fields(self))
        return {
            field.name: value
            for field, value in values
            if not isinstance(value, float | int | str | tuple) or value != field.default
        }


@dataclass(frozen=True, kw_only=True)
class Thermal(TypedPart):
    """A thermal unit. Cost, emission and ramps are per hour, and power is in MW."""

    name: str = dataclasses.field(kw_only=False)
    p_min: float
    p_max: float
    cost_constant: float = 0
    cost_linear: float = 0
    cost_quadratic: float = 0
    valve_amplitude: float = 0
    valve_frequency: float = 0
    emission_constant: float = 0
    emission_linear: float = 0
    emission_quadratic: float = 0
    emission_exp_amplitude: float = 0
    emission_exp_rate: float = 0
    cost_points: Pairs = ()
    emission_points: Pairs = ()
    ramp_up: float = math.inf
    ramp_down: float = math.inf
    initial_output: float | None = None
    online: Series = 1
    available: Series = math.inf
    prohibited_zones: Pairs = ()


@dataclass(frozen=True, kw_only=True)
class Hydro(TypedPart):
    """A reservoir and its turbines. Flows are per hour, in the unit of the storage."""

    name: str = dataclasses.field(kw_only=False)
    discharge_min: float
    discharge_max: float
    storage_min: float
    storage_max: float
    storage_initial: float
    storage_final: float | None = None
    storage_final_min: float | None = None
    power_vv: float = 0
    power_qq: float = 0
    power_vq: float = 0
    power_v: float = 0
    power_q: float = 0
    power_constant: float = 0
    p_min: float = 0
    p_max: float = math.inf
    inflow: Series = 0
    spill_max: float = 0
    downstream: str | None = None
    delay_hours: float = 0
    prior_release: Numbers = ()
    prohibited_discharge: Pairs = ()


@dataclass(frozen=True, kw_only=True)
class Renewable(TypedPart):
    """A plant whose output is free, between limits that are given or come from the weather."""

    name: str = dataclasses.field(kw_only=False)
    kind: Literal["wind", "solar", "other"] = "other"
    p_min: Series | None = None
    p_max: Series | None = None
    rated_power: Series | None = None
    cut_in_speed: float | None = None
    rated_speed: float | None = None
    cut_out_speed: float | None = None
    wind_speed: Series | None = None
    weibull_shape: Series | None = None
    weibull_scale: Series | None = None
    beta_alpha: Series | None = None
    beta_beta: Series | None = None
    confidence: float | None = None
    rule: Literal["firm", "interval"] = "firm"
    ramp_up: float = math.inf
    ramp_down: float = math.inf
    initial_output: float | None = None

    def _given(self) -> dict[str, Any]:
        return {"kind": self.kind, **super()._given()}


@dataclass(frozen=True)
class Loss(TypedPart):
    """Kron's formula over the named plants: loss = P'BP + B0·P + B00, with B in 1/MW."""

    plants: Sequence[str] = ()
    B: Pairs = ()
    B0: Numbers = ()
    B00: float = 0
