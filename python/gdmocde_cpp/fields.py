"""The one description of every field of a case.

The checks, the table readers and writers, the JSON Schema and the reference page all read it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

FORMAT = "gdmocde-case/1"

FieldType = Literal["text", "number", "series", "list", "pairs", "names", "matrix", "part"]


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


def _by_name(*fields: Field) -> dict[str, Field]:
    return {field.name: field for field in fields}


def _required(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "number", unit, meaning, required=True)


def _term(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "number", unit, meaning, 0)


def _limit(name: str, unit: str, meaning: str) -> Field:
    return Field(name, "number", unit, meaning, math.inf)


def _quadratic(objective: str) -> tuple[Field, ...]:
    return (
        _term(f"{objective}_constant", f"{objective}/h", f"Hourly {objective} of being online."),
        _term(f"{objective}_linear", f"{objective}/MWh", "Coefficient of P."),
        _term(f"{objective}_quadratic", f"{objective}/MW²h", "Coefficient of P²."),
    )


_NAME = Field("name", "text", "", "Unique across the case.", required=True)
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
    Field("loss", "part", "", "Transmission loss by Kron's formula."),
    Field("reserve", "series", "MW", "Spinning reserve that online thermal units must hold.", 0),
    Field("reserve_minutes", "number", "min", "Time within which reserve must be delivered.", 10),
    _limit("emission_cap", "emission", "Upper limit on the total emission."),
)

LABELS = _by_name(
    Field("cost", "text", "", "Unit of cost.", "$"),
    Field("emission", "text", "", "Unit of emission.", "lb"),
    Field("water", "text", "", "Unit of stored water.", "water units"),
)

THERMAL = _by_name(
    _NAME,
    _required("p_min", "MW", "Least output when online. It may equal p_max."),
    _required("p_max", "MW", "Greatest output."),
    *_quadratic("cost"),
    _term("valve_amplitude", "cost/h", "Height of the valve-point ripple."),
    _term("valve_frequency", "rad/MW", "Frequency of the valve-point ripple."),
    *_quadratic("emission"),
    _term("emission_exp_amplitude", "emission/h", "Factor of the exponential term."),
    _term("emission_exp_rate", "1/MW", "Rate of the exponential term."),
    Field("cost_points", "pairs", "MW, cost/h", "Piecewise-linear cost, added to the formula."),
    Field("emission_points", "pairs", "MW, emission/h", "Piecewise-linear emission, likewise."),
    *_RAMPS,
    Field("online", "series", "", "1 where the unit runs; 0 for no output, cost or emission.", 1),
    Field("available", "series", "MW", "A derating: the cap is min(p_max, available).", math.inf),
    Field("prohibited_zones", "pairs", "MW, MW", "Output ranges to avoid. Their ends are allowed."),
)

HYDRO = _by_name(
    _NAME,
    _required("discharge_min", "water/h", "Least flow through the turbines."),
    _required("discharge_max", "water/h", "Greatest flow through the turbines."),
    _required("storage_min", "water", "Least storage at the end of each period."),
    _required("storage_max", "water", "Greatest storage at the end of each period."),
    _required("storage_initial", "water", "Storage before period 1."),
    Field("storage_final", "number", "water", "Exact storage at the end."),
    Field("storage_final_min", "number", "water", "Least storage at the end, instead."),
    _term("power_vv", "", "Coefficient of V², where V is storage and power is in MW."),
    _term("power_qq", "", "Coefficient of Q², where Q is discharge."),
    _term("power_vq", "", "Coefficient of V·Q."),
    _term("power_v", "", "Coefficient of V."),
    _term("power_q", "", "Coefficient of Q."),
    _term("power_constant", "MW", "Constant term of the power."),
    _term("p_min", "MW", "Least output."),
    _limit("p_max", "MW", "Greatest output."),
    Field("inflow", "series", "water/h", "Natural inflow to the reservoir.", 0),
    _term("spill_max", "water/h", "Greatest spill. Spill makes no power and flows downstream."),
    Field("downstream", "text", "", "The plant that receives discharge and spill."),
    _term("delay_hours", "h", "Travel time to that plant. It need not be whole periods."),
    Field("prior_release", "list", "water/h", "Discharge and spill before period 1, latest last."),
    Field("prohibited_discharge", "pairs", "water/h, water/h", "Discharge ranges to avoid."),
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
)

LOSS = _by_name(
    Field("plants", "names", "", "The plants, of any kind, that the coefficients refer to."),
    Field("B", "matrix", "1/MW", "Quadratic coefficients: a row and a column for each plant.", 0),
    Field("B0", "list", "", "Linear coefficients, one for each plant.", 0),
    _term("B00", "MW", "Constant loss."),
)

PLANTS = {"thermal": THERMAL, "hydro": HYDRO, "renewable": RENEWABLE}
"""The fields of each kind of plant, in the order of a schedule's rows."""

PARTS = {"case": CASE, "labels": LABELS, **PLANTS, "loss": LOSS}


def series_fields(part: str) -> tuple[str, ...]:
    """The fields of "case", or of a kind of plant, that may hold one value a period."""
    return tuple(f.name for f in PARTS[part].values() if f.type == "series" or f.name == "load")


def default_text(field: Field) -> str:
    """What it means to leave a field out, in a word or two."""
    if field.required:
        return "required"
    if field.default == math.inf:
        return "no limit"
    return "" if field.default is None else str(field.default)


def meaning_text(field: Field) -> str:
    """A field's meaning, with its choices."""
    if len(field.choices) < 2:
        return field.meaning
    return f"{field.meaning} One of: {', '.join(field.choices)}."
