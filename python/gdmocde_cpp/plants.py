"""Typed plants, buses and lines, to build a case and to read one. `fields` describes them."""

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
        # The index of a pandas series may tell the case its times.
        if indexed := {name: v for name, v in vars(self).items() if hasattr(v, "to_frame")}:
            object.__setattr__(self, "_indexed", indexed)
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
class Fuel(TypedPart):
    """The curves of a thermal unit above the previous fuel's `up_to`, and up to this one's."""

    up_to: float = dataclasses.field(kw_only=False)
    cost_constant: float = 0
    cost_linear: float = 0
    cost_quadratic: float = 0
    valve_amplitude: float = 0
    valve_frequency: float = 0
    valve_origin: float | None = None
    emission_constant: float = 0
    emission_linear: float = 0
    emission_quadratic: float = 0
    emission_exp_amplitude: float = 0
    emission_exp_rate: float = 0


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
    valve_origin: float | None = None
    emission_constant: float = 0
    emission_linear: float = 0
    emission_quadratic: float = 0
    emission_exp_amplitude: float = 0
    emission_exp_rate: float = 0
    cost_points: Pairs = ()
    emission_points: Pairs = ()
    fuels: Sequence[Fuel] = ()
    energy_price: Series = 0
    energy_emission: Series = 0
    ramp_up: float = math.inf
    ramp_down: float = math.inf
    initial_output: float | None = None
    online: Series = 1
    available: Series = math.inf
    prohibited_zones: Pairs = ()
    committable: bool = False
    must_run: Series = 0
    min_up_hours: float = 0
    min_down_hours: float = 0
    initial_status_hours: float | None = None
    start_cost: float | Pairs = 0
    start_emission: float | Pairs = 0
    stop_cost: float = 0
    start_limit: float = math.inf
    stop_limit: float = math.inf
    reserve_max: float = math.inf
    bus: str | None = None
    group: str | None = None


@dataclass(frozen=True, kw_only=True)
class Hydro(TypedPart):
    """A reservoir and its turbines. Flows are per hour, in the unit of the storage."""

    name: str = dataclasses.field(kw_only=False)
    discharge_min: Series
    discharge_max: Series
    storage_min: Series
    storage_max: Series
    storage_initial: float
    storage_final: float | None = None
    storage_final_min: float | None = None
    power_vv: float = 0
    power_qq: float = 0
    power_vq: float = 0
    power_v: float = 0
    power_q: float = 0
    power_constant: float = 0
    p_min: Series = 0
    p_max: Series = math.inf
    inflow: Series = 0
    spill_min: Series = 0
    spill_max: Series = 0
    downstream: str | None = None
    delay_hours: float = 0
    prior_release: Numbers = ()
    prohibited_discharge: Pairs = ()
    can_stop: bool = False
    pump_max: Series | None = None
    pump_power: float = 0
    storage_value: float = 0
    reserve_max: float = 0
    bus: str | None = None
    group: str | None = None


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
    energy_price: Series = 0
    energy_emission: Series = 0
    bus: str | None = None
    group: str | None = None

    def _given(self) -> dict[str, Any]:
        return {"kind": self.kind, **super()._given()}


@dataclass(frozen=True, kw_only=True)
class Battery(TypedPart):
    """A store of energy in MWh. Its output is negative while it charges."""

    name: str = dataclasses.field(kw_only=False)
    charge_max: Series
    discharge_max: Series
    energy_min: float = 0
    energy_max: float
    energy_initial: float
    energy_final: float | None = None
    energy_final_min: float | None = None
    charge_efficiency: float = 1
    discharge_efficiency: float = 1
    self_discharge: float = 0
    discharge_cost: float = 0
    reserve_max: float = 0
    bus: str | None = None
    group: str | None = None


@dataclass(frozen=True, kw_only=True)
class Bus(TypedPart):
    """A place at which power balances. It takes its own `load`, and a share of the rest."""

    name: str = dataclasses.field(kw_only=False)
    load: Series = 0
    load_share: float = 0


@dataclass(frozen=True, kw_only=True)
class Line(TypedPart):
    """A line of the DC network or, without a `reactance`, a link whose flow is a decision."""

    name: str = dataclasses.field(kw_only=False)
    from_bus: str
    to_bus: str
    reactance: float | None = None
    phase_shift: float = 0
    limit: Series = math.inf
    limit_reverse: Series | None = None


@dataclass(frozen=True)
class Loss(TypedPart):
    """Kron's formula over the named plants: loss = P'BP + B0·P + B00, with B in 1/MW."""

    plants: Sequence[str] = ()
    B: Pairs = ()
    B0: Numbers = ()
    B00: float = 0
    bus: str | None = None
