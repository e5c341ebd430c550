"""Typed plants, buses and lines, to build a case and to read one.

This is the one description of their fields: `fields` derives its tables from each field's
annotation, default and metadata.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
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
        for entry in fields(self):
            object.__setattr__(self, entry.name, _frozen(getattr(self, entry.name)))

    def _given(self) -> dict[str, Any]:
        """The fields that differ from their defaults."""
        values = ((entry, getattr(self, entry.name)) for entry in fields(self))
        return {
            entry.name: value
            for entry, value in values
            if not isinstance(value, float | int | str | tuple) or value != entry.default
        }


def _about(unit: str, meaning: str, **others: object) -> dict[str, Any]:
    """The attributes of a `fields.Field` that a field's annotation and default do not give."""
    return {"unit": unit, "meaning": meaning, **others}


COMMON = {
    "name": _about("", "Unique among the plants."),
    "cost_constant": _about("cost/h", "Hourly cost of being online."),
    "cost_linear": _about("cost/MWh", "Coefficient of P."),
    "cost_quadratic": _about("cost/MW²h", "Coefficient of P²."),
    "valve_amplitude": _about("cost/h", "Height of the valve-point ripple."),
    "valve_frequency": _about("rad/MW", "Frequency of the valve-point ripple."),
    "valve_origin": _about("MW", "Where the ripple is 0; else the start of the range."),
    "emission_constant": _about("emission/h", "Hourly emission of being online."),
    "emission_linear": _about("emission/MWh", "Coefficient of P."),
    "emission_quadratic": _about("emission/MW²h", "Coefficient of P²."),
    "emission_exp_amplitude": _about("emission/h", "Factor of the exponential term."),
    "emission_exp_rate": _about("1/MW", "Rate of the exponential term."),
    "energy_price": _about("cost/MWh", "Added for each MWh; of either sign."),
    "energy_emission": _about("emission/MWh", "Added for each MWh; of either sign."),
    "ramp_up": _about("MW/h", "Fastest rise of output."),
    "ramp_down": _about("MW/h", "Fastest fall of output, as a positive number."),
    "initial_output": _about("MW", "Output just before period 1, for its ramp limit."),
    "bus": _about("", "Where it feeds in. Required if the case has buses."),
    "group": _about("", "Such as its fuel. Results are stacked and summed by it."),
}
"""The metadata of the fields that several parts have. A field with none of its own takes this."""


@dataclass(frozen=True, kw_only=True)
class Fuel(TypedPart):
    """The curves of a thermal unit above the previous fuel's `up_to`, and up to this one's."""

    up_to: float = field(
        kw_only=False,
        metadata=_about("MW", "End of the range, which it includes. The last one is p_max."),
    )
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

    name: str = field(kw_only=False)
    p_min: float = field(
        metadata=_about("MW", "Least output when online. Below 0 the unit can consume.")
    )
    p_max: float = field(metadata=_about("MW", "Greatest output. It may equal p_min."))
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
    cost_points: Pairs = field(
        default=(), metadata=_about("MW, cost/h", "Piecewise-linear cost, added to the formula.")
    )
    emission_points: Pairs = field(
        default=(), metadata=_about("MW, emission/h", "Piecewise-linear emission, likewise.")
    )
    fuels: Sequence[Fuel] = field(
        default=(),
        metadata=_about("", "Ranges of output with their own curves, instead of the above."),
    )
    energy_price: Series = 0
    energy_emission: Series = 0
    ramp_up: float = math.inf
    ramp_down: float = math.inf
    initial_output: float | None = None
    online: Series = field(
        default=1,
        metadata=_about(
            "",
            "1 where the unit runs; 0 for no output, cost or emission. "
            "If committable, 0 is an outage.",
            binary=True,
        ),
    )
    available: Series = field(
        default=math.inf, metadata=_about("MW", "A derating: the cap is min(p_max, available).")
    )
    prohibited_zones: Pairs = field(
        default=(), metadata=_about("MW, MW", "Output ranges to avoid. Their ends are allowed.")
    )
    committable: bool = field(
        default=False, metadata=_about("", "Whether the solver decides when it is online.")
    )
    must_run: Series = field(
        default=0, metadata=_about("", "1 where it has to be online.", binary=True)
    )
    min_up_hours: float = field(
        default=0,
        metadata=_about("h", "Least length of a run. The horizon's end may cut it short."),
    )
    min_down_hours: float = field(
        default=0, metadata=_about("h", "Least time offline between two runs.")
    )
    initial_status_hours: float | None = field(
        default=None,
        metadata=_about(
            "h",
            "Time online (above 0) or offline (below 0) before period 1. "
            "If omitted, the state of initial_output, or else of period 1, has held for ever.",
        ),
    )
    start_cost: float | Pairs = field(
        default=0, metadata=_about("cost", "For each start, or [hours offline, cost] steps.")
    )
    start_emission: float | Pairs = field(
        default=0, metadata=_about("emission", "For each start, or steps likewise.")
    )
    stop_cost: float = field(default=0, metadata=_about("cost", "For each stop."))
    start_limit: float = field(
        default=math.inf, metadata=_about("MW", "Greatest output in the first period of a run.")
    )
    stop_limit: float = field(
        default=math.inf, metadata=_about("MW", "Greatest output in the last period of a run.")
    )
    reserve_max: float = field(
        default=math.inf, metadata=_about("MW", "The most reserve that it holds.")
    )
    bus: str | None = None
    group: str | None = None


@dataclass(frozen=True, kw_only=True)
class Hydro(TypedPart):
    """A reservoir and its turbines. Flows are per hour, in the unit of the storage."""

    name: str = field(kw_only=False)
    discharge_min: Series = field(metadata=_about("water/h", "Least flow through the turbines."))
    discharge_max: Series = field(metadata=_about("water/h", "Greatest flow through the turbines."))
    storage_min: Series = field(
        metadata=_about("water", "Least storage at the end of each period.")
    )
    storage_max: Series = field(
        metadata=_about("water", "Greatest storage at the end of each period.")
    )
    storage_initial: float = field(metadata=_about("water", "Storage before period 1."))
    storage_final: float | None = field(
        default=None, metadata=_about("water", "Exact storage at the end.")
    )
    storage_final_min: float | None = field(
        default=None, metadata=_about("water", "Least storage at the end, instead.")
    )
    power_vv: float = field(
        default=0, metadata=_about("", "Coefficient of V², where V is storage and power is in MW.")
    )
    power_qq: float = field(
        default=0, metadata=_about("", "Coefficient of Q², where Q is discharge.")
    )
    power_vq: float = field(default=0, metadata=_about("", "Coefficient of V·Q."))
    power_v: float = field(default=0, metadata=_about("", "Coefficient of V."))
    power_q: float = field(default=0, metadata=_about("", "Coefficient of Q."))
    power_constant: float = field(default=0, metadata=_about("MW", "Constant term of the power."))
    p_min: Series = field(default=0, metadata=_about("MW", "Least output."))
    p_max: Series = field(default=math.inf, metadata=_about("MW", "Greatest output."))
    inflow: Series = field(
        default=0, metadata=_about("water/h", "Natural inflow to the reservoir.")
    )
    spill_min: Series = field(
        default=0, metadata=_about("water/h", "Least spill: a flow past the turbines.")
    )
    spill_max: Series = field(
        default=0, metadata=_about("water/h", "Greatest spill, which flows downstream.")
    )
    downstream: str | None = field(
        default=None, metadata=_about("", "The plant that receives discharge and spill.")
    )
    delay_hours: float = field(
        default=0, metadata=_about("h", "Travel time to that plant. It need not be whole periods.")
    )
    prior_release: Numbers = field(
        default=(), metadata=_about("water/h", "Discharge and spill before period 1, latest last.")
    )
    prohibited_discharge: Pairs = field(
        default=(), metadata=_about("water/h, water/h", "Discharge ranges to avoid.")
    )
    can_stop: bool = field(
        default=False, metadata=_about("", "Whether discharge and output may also be 0.")
    )
    pump_max: Series | None = field(
        default=None, metadata=_about("water/h", "Greatest flow pumped up. It implies can_stop.")
    )
    pump_power: float = field(
        default=0, metadata=_about("", "MW taken for each unit of flow pumped.")
    )
    storage_value: float = field(
        default=0,
        metadata=_about("cost/water", "Charged for each unit by which the storage ends lower."),
    )
    reserve_max: float = field(
        default=0, metadata=_about("MW", "The most reserve that it holds while it runs.")
    )
    bus: str | None = None
    group: str | None = None


@dataclass(frozen=True, kw_only=True)
class Renewable(TypedPart):
    """A plant whose output is free, between limits that are given or come from the weather."""

    name: str = field(kw_only=False)
    kind: Literal["wind", "solar", "other"] = field(
        default="other", metadata=_about("", "For display.")
    )
    p_min: Series | None = field(
        default=None, metadata=_about("MW", "Least output. It replaces the derived lower limit.")
    )
    p_max: Series | None = field(
        default=None, metadata=_about("MW", "Greatest output. It replaces the derived upper limit.")
    )
    rated_power: Series | None = field(
        default=None, metadata=_about("MW", "Output in full wind or sun.")
    )
    cut_in_speed: float | None = field(
        default=None, metadata=_about("m/s", "Wind speed at which output starts.")
    )
    rated_speed: float | None = field(
        default=None, metadata=_about("m/s", "Wind speed at which output reaches rated_power.")
    )
    cut_out_speed: float | None = field(
        default=None, metadata=_about("m/s", "Wind speed from which the turbines stop.")
    )
    wind_speed: Series | None = field(
        default=None, metadata=_about("m/s", "A forecast. Its power is an upper limit.")
    )
    weibull_shape: Series | None = field(
        default=None, metadata=_about("", "Shape k of the wind speed's Weibull distribution.")
    )
    weibull_scale: Series | None = field(
        default=None, metadata=_about("m/s", "Scale c of that distribution.")
    )
    beta_alpha: Series | None = field(
        default=None, metadata=_about("", "First shape of the Beta share of rated_power.")
    )
    beta_beta: Series | None = field(
        default=None, metadata=_about("", "Second shape of that distribution.")
    )
    confidence: float | None = field(
        default=None,
        metadata=_about("share", "Probability, above 0 and at most 1, that rule uses."),
    )
    rule: Literal["firm", "interval"] = field(
        default="firm", metadata=_about("", "How a distribution becomes limits.")
    )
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

    name: str = field(kw_only=False)
    charge_max: Series = field(metadata=_about("MW", "Greatest power taken from the grid."))
    discharge_max: Series = field(metadata=_about("MW", "Greatest power delivered to the grid."))
    energy_min: float = field(
        default=0, metadata=_about("MWh", "Least energy at the end of each period.")
    )
    energy_max: float = field(metadata=_about("MWh", "Greatest energy at the end of each period."))
    energy_initial: float = field(metadata=_about("MWh", "Energy before period 1."))
    energy_final: float | None = field(
        default=None, metadata=_about("MWh", "Exact energy at the end.")
    )
    energy_final_min: float | None = field(
        default=None, metadata=_about("MWh", "Least energy at the end, instead.")
    )
    charge_efficiency: float = field(
        default=1, metadata=_about("share", "Of the power taken, what is stored.")
    )
    discharge_efficiency: float = field(
        default=1, metadata=_about("share", "Of the energy drawn, what is delivered.")
    )
    self_discharge: float = field(
        default=0, metadata=_about("share", "Of the energy, what is lost in each hour.")
    )
    discharge_cost: float = field(default=0, metadata=_about("cost/MWh", "For each MWh delivered."))
    reserve_max: float = field(default=0, metadata=_about("MW", "The most reserve that it holds."))
    bus: str | None = None
    group: str | None = None


@dataclass(frozen=True, kw_only=True)
class Bus(TypedPart):
    """A place at which power balances. It takes its own `load`, and a share of the rest."""

    name: str = field(kw_only=False, metadata=_about("", "Unique among the buses."))
    load: Series = field(
        default=0, metadata=_about("MW", "Its own part of the case's load; of either sign.")
    )
    load_share: float = field(
        default=0,
        metadata=_about("", "Its weight in the split of what the buses' own loads leave."),
    )


@dataclass(frozen=True, kw_only=True)
class Line(TypedPart):
    """A line of the DC network or, without a `reactance`, a link whose flow is a decision."""

    name: str = field(kw_only=False, metadata=_about("", "Unique among the lines."))
    from_bus: str = field(metadata=_about("", "Where a positive flow starts."))
    to_bus: str = field(metadata=_about("", "Where a positive flow ends."))
    reactance: float | None = field(
        default=None, metadata=_about("pu", "On 100 MVA. Without one, the flow is a decision.")
    )
    phase_shift: float = field(
        default=0, metadata=_about("degrees", "Taken off the difference of the two angles.")
    )
    limit: Series = field(default=math.inf, metadata=_about("MW", "Greatest flow."))
    limit_reverse: Series | None = field(
        default=None, metadata=_about("MW", "Greatest flow the other way; else the same as limit.")
    )


@dataclass(frozen=True)
class Loss(TypedPart):
    """Kron's formula over the named plants: loss = P'BP + B0·P + B00, with B in 1/MW."""

    plants: Sequence[str] = field(
        default=(), metadata=_about("", "The plants, of any kind, that the coefficients refer to.")
    )
    B: Pairs = field(
        default=(),
        metadata=_about(
            "1/MW",
            "Quadratic coefficients: a row and a column for each plant.",
            type="matrix",
            default=0,
        ),
    )
    B0: Numbers = field(
        default=(), metadata=_about("", "Linear coefficients, one for each plant.", default=0)
    )
    B00: float = field(default=0, metadata=_about("MW", "Constant loss."))
    bus: str | None = field(
        default=None, metadata=_about("", "Where the loss is drawn; else at the first bus.")
    )
