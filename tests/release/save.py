"""Writes tests/release/data. Run it in that folder, with the first release (ff28463) installed.

The data is what that release's users have on disk, so no later version may write it again.
"""

import argparse
import dataclasses
import inspect
import json
import pickle
from collections.abc import Mapping
from pathlib import Path

import numpy as np

import gdmocde_cpp as gd
from gdmocde_cpp.cli.commands import build_parser

QUICK = {"generations": 5, "population": 8, "points": 4, "threads": 1}


def unit(name, cost, emission, **fields):
    curves = {"cost_linear": cost, "cost_quadratic": 0.01, "emission_linear": emission}
    return {"name": name, "p_min": 10, "p_max": 150, **curves, **fields}


def every_field():
    """A small case that sets each field of the release's format."""
    coal = unit("Coal", 10, 2, cost_constant=50, valve_amplitude=8, valve_frequency=0.05)
    coal |= {"emission_constant": 3, "emission_quadratic": 0.002, "prohibited_zones": [[60, 70]]}
    coal |= {"emission_exp_amplitude": 0.5, "emission_exp_rate": 0.01}
    coal |= {"ramp_up": 90, "ramp_down": 80, "initial_output": 90}
    gas = unit("Gas Süd", 20, 0.8, available=[150, 120, 150, 150])
    oil = {"name": "Oil", "p_min": 5, "p_max": 60, "online": [1, 1, 0, 1]}
    oil |= {"cost_points": [[5, 200], [30, 900], [60, 2000]], "emission_points": [[5, 6], [60, 70]]}
    dam = {"discharge_min": 1, "discharge_max": 12, "storage_min": 20, "storage_max": 90}
    dam |= {"storage_initial": 50, "power_q": 3, "power_v": 0.02}
    upper = {"name": "Upper", **dam, "storage_final": 50, "inflow": [5, 6, 7, 5], "spill_max": 3}
    upper |= {"downstream": "Lower", "delay_hours": 0.75, "prior_release": [4, 5]}
    upper |= {"power_vv": -1e-4, "power_qq": -0.02, "power_vq": 0.001, "power_constant": 1}
    lower = {"name": "Lower", **dam, "storage_final_min": 48, "inflow": 1, "p_min": 2, "p_max": 35}
    lower |= {"prohibited_discharge": [[3, 4]]}
    wind = {"name": "Wind", "kind": "wind", "rated_power": 40, "wind_speed": [9, 11, 13, 8]}
    wind |= {"cut_in_speed": 3, "rated_speed": 12, "cut_out_speed": 25, "confidence": 0.7}
    wind |= {"weibull_shape": 2, "weibull_scale": 11}
    sun = {"name": "Sun", "kind": "solar", "rated_power": [0, 20, 30, 10], "rule": "interval"}
    sun |= {"beta_alpha": 4, "beta_beta": 2, "confidence": 0.8}
    tide = {"name": "Tide", "p_min": 1, "p_max": [8, 6, 4, 6]}
    tide |= {"ramp_up": 8, "ramp_down": 8, "initial_output": 5}
    loss = {"plants": ["Coal", "Gas Süd"], "B": [[1e-4, 1e-5], [1e-5, 5e-5]]}
    return {
        "name": "estuary",
        "source": "Made up.",
        "labels": {"cost": "EUR", "emission": "t", "water": "hm3"},
        "step_hours": 0.5,
        "load": [220, 250, 260, 230],
        "thermal": [coal, gas, oil],
        "hydro": [upper, lower],
        "hydro_head": "end",
        "renewable": [wind, sun, tide],
        "loss": loss | {"B0": [0.001, 0.002], "B00": 0.1},
        "reserve": [5, 6, 7, 8],
        "reserve_minutes": 15,
        "emission_cap": 700,
    }


def members(kind):
    """The public attributes and methods of one of the package's classes."""
    names = {name for name in vars(kind) if not name.startswith("_")}
    names |= {name for name in getattr(kind, "__annotations__", ()) if not name.startswith("_")}
    return sorted(names)


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in listed
        if not p.name.startswith("_")
    ]


def interface():
    names = {}
    for name in sorted(set(gd.__all__) - {"__version__"}):
        item = getattr(gd, name)
        entry = names[name] = {"module": item.__module__, "calls": {}}
        if name not in ("CaseWarning", "NoScheduleError"):
            entry["calls"][""] = parameters(item)
        if inspect.isclass(item):
            entry["members"] = members(item)
            methods = [m for m in entry["members"] if callable(getattr(item, m, None))]
            entry["calls"] |= {m: parameters(getattr(item, m)) for m in methods}
    return names


def flags():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: [flag for action in parser._actions for flag in action.option_strings]
        for name, parser in commands.choices.items()
    }


def view(value):
    """What a program can read of a value, as JSON."""
    if isinstance(value, gd.Case):
        return {"@": "Case", "name": value.name, "to_dict()": value.to_dict()}
    if isinstance(value, gd.InputError):
        return {"@": "InputError", "faults": view(value.faults)}
    if isinstance(value, Exception):
        return {"@": type(value).__name__, "args": view(value.args)}
    if dataclasses.is_dataclass(value):
        names = [f.name for f in dataclasses.fields(value) if not f.name.startswith("_")]
        if isinstance(value, gd.Result):
            names += ["options", "front"] + ["compromise"] * bool(value.schedules)
        return {"@": type(value).__name__} | {name: view(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {key: view(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | np.ndarray):
        return [view(item) for item in value]
    return value.as_posix() if isinstance(value, Path) else value


def write_lines(name, content):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    case = gd.load(every_field())
    for name in ("case.json", "case.xlsx", "tables"):
        case.save(name)
    states = []
    result = gd.solve(case, progress=states.append, **QUICK)
    zoned = {"p_min": 0, "p_max": 100, "prohibited_zones": [[1, 99]]}
    results = {
        "feasible": result,
        "infeasible": gd.solve({"load": [100, 340], "thermal": [unit("A", 10, 2)]}),
        "unsolved": gd.solve({"load": [40], "thermal": [unit("A", 10, 2, **zoned)]}, **QUICK),
    }
    for name, each in results.items():
        each.save(name, picture=False)
    pair = {"name": "pair", "load": [120, 160], "thermal": [unit("A", 10, 2), unit("B", 20, 1)]}
    Path("pair.json").write_text(json.dumps(pair) + "\n")
    scenario = gd.Scenario("peak", load=1.1, outages={"B": range(1, 2)})
    study = gd.run_study(
        ["pair.json"], "study", methods=["default", "mode"], seeds=1, options=QUICK, workers=1
    )
    fault = gd.Fault("A", "p_min", 2, "is too high", "thermal.csv")
    objects = results | {
        "case": case,
        "audit": gd.check(every_field() | {"reserve": 500}, result.schedules[0]),
        "prices": result.prices(),
        "risk": result.risk(samples=200),
        "roll": gd.roll(pair, window=1, overlap=0, threads=1),
        "study": study,
        "plants": [case.thermal[0], case.hydro[0], case.renewable[0], case.loss],
        "others": [states[-1], scenario, gd.InputError([fault]), gd.NoScheduleError("none")],
    }
    Path("pickles").mkdir(exist_ok=True)
    for name, each in objects.items():
        Path("pickles", f"{name}.pickle").write_bytes(pickle.dumps(each))
    write_lines("values.json", {name: view(each) for name, each in objects.items()})
    write_lines("interface.json", interface())
    write_lines("flags.json", flags())


if __name__ == "__main__":
    main()
