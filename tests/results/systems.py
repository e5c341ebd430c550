"""Small systems whose answers can be worked out by hand."""

import numpy as np

QUICK = {"generations": 20, "population": 12, "points": 6, "threads": 1}


def unit(name, cost, emission, **fields):
    smooth = {"cost_quadratic": 0.01, "emission_quadratic": 0.002}
    linear = {"cost_linear": cost, "emission_linear": emission}
    return {"name": name, "p_min": 10, "p_max": 150, **smooth, **linear, **fields}


def two_units(load=(120, 160, 140), **fields):
    """Cheap, dirty coal against dear, clean gas."""
    thermal = [unit("Coal", 10, 2.0), unit("Gas", 20, 0.8)]
    return {"name": "two units", "load": list(load), "thermal": thermal, **fields}


def reservoir(name, **fields):
    limits = {"discharge_min": 1, "discharge_max": 12, "storage_min": 20, "storage_max": 90}
    water = {"storage_initial": 50, "storage_final": 50, "power_q": 3, "power_v": 0.02}
    return {"name": name, **limits, **water, **fields}


def valley(periods=6):
    """A case with every kind of plant, and every kind of state that outlives a period."""
    hours = np.arange(periods)
    content = two_units((220 + 35 * np.sin(hours / 1.5)).tolist(), name="valley", reserve=4)
    content["thermal"][0] |= {"ramp_up": 45, "ramp_down": 45, "initial_output": 90}
    online = (hours != 3).astype(int).tolist()
    content["thermal"].append(unit("Oil", 30, 1.0, p_max=60, ramp_up=30, online=online))
    content["hydro"] = [
        reservoir(
            "Upper",
            inflow=(5 + hours % 3).tolist(),
            spill_max=3,
            downstream="Lower",
            delay_hours=2.5,
            prior_release=[4, 5, 6],
        ),
        reservoir("Lower", inflow=1),
    ]
    content["renewable"] = [
        {
            "name": "Sun",
            "kind": "solar",
            "rated_power": (30 + 5 * (hours % 4)).tolist(),
            "beta_alpha": 4,
            "beta_beta": 2,
            "confidence": 0.8,
            "ramp_up": 20,
        }
    ]
    content["loss"] = {"plants": ["Coal", "Gas"], "B": [[1e-4, 0], [0, 5e-5]]}
    return content


def hopeless():
    """Zones leave a hole around the load, which no bound on capacity or ramps can see."""
    zones = {"p_min": 0, "p_max": 100, "prohibited_zones": [[1, 99]]}
    thermal = [unit(name, 10, 1, **zones) for name in ("A", "B", "C")]
    return {"name": "hopeless", "load": [100, 150], "thermal": thermal}


AWKWARD_NAMES = [
    "=SUM(A1)",
    "</script><img src=x onerror=document.title='run'>",
    "_$\\frac{$ & Süd",
]


def awkward():
    """Names and labels that a spreadsheet, a browser or Matplotlib would take for code."""
    content = two_units(name="<b>$x^$</b>", labels={"cost": "$", "emission": "<i>$t</i>"})
    content["thermal"].append(unit("Oil", 15, 1.5))
    for plant, name in zip(content["thermal"], AWKWARD_NAMES, strict=True):
        plant["name"] = name
    return content
