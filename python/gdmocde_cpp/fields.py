"""The one description of every field of a case.

The checks, the table readers and writers, the JSON Schema and the reference page all read it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

FORMAT = "gdmocde-case/1"

FieldType = Literal[
    "text", "flag", "number", "series", "list", "pairs", "steps", "names", "matrix", "part"
]
"""A value of the type "steps" is one number, or pairs."""


@dataclass(frozen=True)
class Field:
    """One field. In `unit`, the words cost, emission and water stand for the case's labels."""

    name: str
    type: FieldType
    unit: str
    meaning: str
    default: float | str | None = None
    required: bool = False
    choices: tuple[str, ...] = ()
    binary: bool = False
    """Whether a series holds only 0 and 1, for which false and true may stand."""


def _by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


def _required(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "number", unit, meaning, required=True)


def _term(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "number", unit, meaning, 0)


def _limit(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "number", unit, meaning, math.inf)


def _required_series(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "series", unit, meaning, required=True)


def _quadratic(objective: str) -> tuple[Field, ...]:
    return (
        _term(f"{objective}_constant", f"{objective}/h", f"Hourly {objective} of being online."),
        _term(f"{objective}_linear", f"{objective}/MWh", "Coefficient of P."),
        _term(f"{objective}_quadratic", f"{objective}/MW²h", "Coefficient of P²."),
    )


_NAME = Field("name", "text", "", "Unique among the plants.", required=True)
_PLACE = (
    Field("bus", "text", "", "Where it feeds in. Required if the case has buses."),
    Field("group", "text", "", "Such as its fuel. Results are stacked and summed by it."),
)
_CURVES = (
    *_quadratic("cost"),
    _term("valve_amplitude", "cost/h", "Height of the valve-point ripple."),
    _term("valve_frequency", "rad/MW", "Frequency of the valve-point ripple."),
    Field("valve_origin", "number", "MW", "Where the ripple is 0; else the start of the range."),
    *_quadratic("emission"),
    _term("emission_exp_amplitude", "emission/h", "Factor of the exponential term."),
    _term("emission_exp_rate", "1/MW", "Rate of the exponential term."),
)
_BY_ENERGY = (
    Field("energy_price", "series", "cost/MWh", "Added for each MWh; of either sign.", 0),
    Field("energy_emission", "series", "emission/MWh", "Added for each MWh; of either sign.", 0),
)
_RAMPS = (
    _limit("ramp_up", "MW/h", "Fastest rise of output."),
    _limit("ramp_down", "MW/h", "Fastest fall of output, as a positive number."),
    Field("initial_output", "number", "MW", "Output just before period 1, for its ramp limit."),
)

CASE = _by_name(
    Field("format", "text", "", "The version of this format.", FORMAT, choices=(FORMAT,)),
    Field("name", "text", "", "Shown in summaries and reports."),
    Field("source", "text", "", "Where the data came from."),
    Field("labels", "part", "", "The units of cost, emission and water, for display."),
    Field("step_hours", "number", "h", "Length of a period.", 1),
    Field("start_time", "text", "", "Start of period 1 in ISO 8601, such as 2026-05-04T06:00."),
    Field("time_zone", "text", "", "The IANA zone in which times are shown: Europe/Berlin."),
    Field("load", "list", "MW", "Demand. Its length is the number of periods.", required=True),
    Field("thermal", "part", "", "The thermal units."),
    Field("hydro", "part", "", "The hydro plants."),
    Field(
        "hydro_head",
        "text",
        "",
        "Which storage of a period sets a hydro plant's power.",
        "start",
        choices=("start", "end"),
    ),
    Field("renewable", "part", "", "The wind, solar and other plants whose output is free."),
    Field("battery", "part", "", "The batteries."),
    Field("buses", "part", "", "The network's buses. Without them, power balances as a whole."),
    Field("lines", "part", "", "The lines and links between buses."),
    Field("loss", "part", "", "Transmission loss by Kron's formula."),
    Field("reserve", "series", "MW", "Spinning reserve that the plants must hold.", 0),
    Field("reserve_minutes", "number", "min", "Time within which reserve must be delivered.", 10),
    Field(
        "reserve_rule",
        "text",
        "",
        "What limits a thermal unit's reserve: its ramp within reserve_minutes, "
        "or what its ramp from the previous period leaves.",
        "minutes",
        choices=("minutes", "ramp"),
    ),
    _limit("emission_cap", "emission", "Upper limit on the total emission."),
)

LABELS = _by_name(
    Field("cost", "text", "", "Unit of cost.", "$"),
    Field("emission", "text", "", "Unit of emission.", "lb"),
    Field("water", "text", "", "Unit of stored water.", "water units"),
)

THERMAL = _by_name(
    _NAME,
    _required("p_min", "MW", "Least output when online. Below 0 the unit can consume."),
    _required("p_max", "MW", "Greatest output. It may equal p_min."),
    *_CURVES,
    Field("cost_points", "pairs", "MW, cost/h", "Piecewise-linear cost, added to the formula."),
    Field("emission_points", "pairs", "MW, emission/h", "Piecewise-linear emission, likewise."),
    Field("fuels", "part", "", "Ranges of output with their own curves, instead of the above."),
    *_BY_ENERGY,
    *_RAMPS,
    Field(
        "online",
        "series",
        "",
        "1 where the unit runs; 0 for no output, cost or emission. If committable, 0 is an outage.",
        1,
        binary=True,
    ),
    Field("available", "series", "MW", "A derating: the cap is min(p_max, available).", math.inf),
    Field("prohibited_zones", "pairs", "MW, MW", "Output ranges to avoid. Their ends are allowed."),
    Field("committable", "flag", "", "Whether the solver decides when it is online.", False),
    Field("must_run", "series", "", "1 where it has to be online.", 0, binary=True),
    _term("min_up_hours", "h", "Least length of a run. The horizon's end may cut it short."),
    _term("min_down_hours", "h", "Least time offline between two runs."),
    Field(
        "initial_status_hours",
        "number",
        "h",
        "Time online (above 0) or offline (below 0) before period 1. "
        "If omitted, the state of initial_output, or else of period 1, has held for ever.",
    ),
    Field("start_cost", "steps", "cost", "For each start, or [hours offline, cost] steps.", 0),
    Field("start_emission", "steps", "emission", "For each start, or steps likewise.", 0),
    _term("stop_cost", "cost", "For each stop."),
    _limit("start_limit", "MW", "Greatest output in the first period of a run."),
    _limit("stop_limit", "MW", "Greatest output in the last period of a run."),
    _limit("reserve_max", "MW", "The most reserve that it holds."),
    *_PLACE,
)

FUEL = _by_name(
    _required("up_to", "MW", "End of the range, which it includes. The last one is p_max."),
    *_CURVES,
)

HYDRO = _by_name(
    _NAME,
    _required_series("discharge_min", "water/h", "Least flow through the turbines."),
    _required_series("discharge_max", "water/h", "Greatest flow through the turbines."),
    _required_series("storage_min", "water", "Least storage at the end of each period."),
    _required_series("storage_max", "water", "Greatest storage at the end of each period."),
    _required("storage_initial", "water", "Storage before period 1."),
    Field("storage_final", "number", "water", "Exact storage at the end."),
    Field("storage_final_min", "number", "water", "Least storage at the end, instead."),
    _term("power_vv", "", "Coefficient of V², where V is storage and power is in MW."),
    _term("power_qq", "", "Coefficient of Q², where Q is discharge."),
    _term("power_vq", "", "Coefficient of V·Q."),
    _term("power_v", "", "Coefficient of V."),
    _term("power_q", "", "Coefficient of Q."),
    _term("power_constant", "MW", "Constant term of the power."),
    Field("p_min", "series", "MW", "Least output.", 0),
    Field("p_max", "series", "MW", "Greatest output.", math.inf),
    Field("inflow", "series", "water/h", "Natural inflow to the reservoir.", 0),
    Field("spill_min", "series", "water/h", "Least spill: a flow past the turbines.", 0),
    Field("spill_max", "series", "water/h", "Greatest spill, which flows downstream.", 0),
    Field("downstream", "text", "", "The plant that receives discharge and spill."),
    _term("delay_hours", "h", "Travel time to that plant. It need not be whole periods."),
    Field("prior_release", "list", "water/h", "Discharge and spill before period 1, latest last."),
    Field("prohibited_discharge", "pairs", "water/h, water/h", "Discharge ranges to avoid."),
    Field("can_stop", "flag", "", "Whether discharge and output may also be 0.", False),
    Field("pump_max", "series", "water/h", "Greatest flow pumped up. It implies can_stop."),
    _term("pump_power", "", "MW taken for each unit of flow pumped."),
    _term("storage_value", "cost/water", "Charged for each unit by which the storage ends lower."),
    _term("reserve_max", "MW", "The most reserve that it holds while it runs."),
    *_PLACE,
)

RENEWABLE = _by_name(
    _NAME,
    Field("kind", "text", "", "For display.", "other", choices=("wind", "solar", "other")),
    Field("p_min", "series", "MW", "Least output. It replaces the derived lower limit."),
    Field("p_max", "series", "MW", "Greatest output. It replaces the derived upper limit."),
    Field("rated_power", "series", "MW", "Output in full wind or sun."),
    Field("cut_in_speed", "number", "m/s", "Wind speed at which output starts."),
    Field("rated_speed", "number", "m/s", "Wind speed at which output reaches rated_power."),
    Field("cut_out_speed", "number", "m/s", "Wind speed from which the turbines stop."),
    Field("wind_speed", "series", "m/s", "A forecast. Its power is an upper limit."),
    Field("weibull_shape", "series", "", "Shape k of the wind speed's Weibull distribution."),
    Field("weibull_scale", "series", "m/s", "Scale c of that distribution."),
    Field("beta_alpha", "series", "", "First shape of the Beta share of rated_power."),
    Field("beta_beta", "series", "", "Second shape of that distribution."),
    Field("confidence", "number", "share", "Probability, above 0 and at most 1, that rule uses."),
    Field(
        "rule",
        "text",
        "",
        "How a distribution becomes limits.",
        "firm",
        choices=("firm", "interval"),
    ),
    *_RAMPS,
    *_BY_ENERGY,
    *_PLACE,
)

BATTERY = _by_name(
    _NAME,
    _required_series("charge_max", "MW", "Greatest power taken from the grid."),
    _required_series("discharge_max", "MW", "Greatest power delivered to the grid."),
    _term("energy_min", "MWh", "Least energy at the end of each period."),
    _required("energy_max", "MWh", "Greatest energy at the end of each period."),
    _required("energy_initial", "MWh", "Energy before period 1."),
    Field("energy_final", "number", "MWh", "Exact energy at the end."),
    Field("energy_final_min", "number", "MWh", "Least energy at the end, instead."),
    Field("charge_efficiency", "number", "share", "Of the power taken, what is stored.", 1),
    Field("discharge_efficiency", "number", "share", "Of the energy drawn, what is delivered.", 1),
    _term("self_discharge", "share", "Of the energy, what is lost in each hour."),
    _term("discharge_cost", "cost/MWh", "For each MWh delivered."),
    _term("reserve_max", "MW", "The most reserve that it holds."),
    *_PLACE,
)

BUS = _by_name(
    Field("name", "text", "", "Unique among the buses.", required=True),
    Field("load", "series", "MW", "Its own part of the case's load; of either sign.", 0),
    _term("load_share", "", "Its weight in the split of what the buses' own loads leave."),
)

LINE = _by_name(
    Field("name", "text", "", "Unique among the lines.", required=True),
    Field("from_bus", "text", "", "Where a positive flow starts.", required=True),
    Field("to_bus", "text", "", "Where a positive flow ends.", required=True),
    Field("reactance", "number", "pu", "On 100 MVA. Without one, the flow is a decision."),
    _term("phase_shift", "degrees", "Taken off the difference of the two angles."),
    Field("limit", "series", "MW", "Greatest flow.", math.inf),
    Field("limit_reverse", "series", "MW", "Greatest flow the other way; else the same as limit."),
)

LOSS = _by_name(
    Field("plants", "names", "", "The plants, of any kind, that the coefficients refer to."),
    Field("B", "matrix", "1/MW", "Quadratic coefficients: a row and a column for each plant.", 0),
    Field("B0", "list", "", "Linear coefficients, one for each plant.", 0),
    _term("B00", "MW", "Constant loss."),
    Field("bus", "text", "", "Where the loss is drawn; else at the first bus."),
)

PLANTS = {"thermal": THERMAL, "hydro": HYDRO, "renewable": RENEWABLE, "battery": BATTERY}
"""The fields of each kind of plant, in the order of a schedule's rows."""

NAMED = {**PLANTS, "buses": BUS, "lines": LINE}
"""The fields of each of a case's lists of named things."""

PARTS = {"case": CASE, "labels": LABELS, **NAMED, "fuels": FUEL, "loss": LOSS}


def series_fields(part: str) -> tuple[str, ...]:
    """The fields of "case", or of one of NAMED, that may hold one value a period."""
    return tuple(f.name for f in PARTS[part].values() if f.type == "series" or f.name == "load")


def default_text(field: Field) -> str:
    """What it means to leave a field out, in a word or two."""
    if field.required:
        return "required"
    if field.default == math.inf:
        return "no limit"
    if field.type == "flag":
        return str(field.default).lower()
    return "" if field.default is None else str(field.default)


def meaning_text(field: Field) -> str:
    """A field's meaning, with its choices."""
    if len(field.choices) < 2:
        return field.meaning
    return f"{field.meaning} One of: {', '.join(field.choices)}."
