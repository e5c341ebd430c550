"""Two typed schedules with commitment, a line and a battery, whose totals are worked by hand.

The four hours cross the end of summer time, so that 02:00 comes twice.

| | Coal | Gas | Battery | Cost | Emission |
|---|---|---|---|---|---|
| cheapest | 350 MWh | 80 MWh, 2 h | 20 MWh | 3,500 + 2,400 + 100 + 200 | 350 + 32 + 5 |
| cleanest | offline | 430 MWh, 4 h | idle | 12,900 + 200 + 200 | 172 + 5 |
"""

import json

import gdmocde_cpp as gd

TIMES = [
    "2026-10-25 01:00+02:00",
    "2026-10-25 02:00+02:00",
    "2026-10-25 02:00+01:00",
    "2026-10-25 03:00+01:00",
]
COAL = {"name": "Lump", "group": "coal", "bus": "West", "p_min": 20, "p_max": 150}
GAS = {"name": "Flame", "group": "gas", "bus": "East", "p_min": 10, "p_max": 200}
BATTERY = {"name": "Cell", "bus": "East", "charge_max": 30, "discharge_max": 30}
CASE = {
    "name": "two towns",
    "labels": {"cost": "$", "emission": "t"},
    "start_time": "2026-10-25T01:00",
    "time_zone": "Europe/Berlin",
    "load": [70, 150, 150, 60],
    "thermal": [
        COAL
        | {"committable": True, "initial_status_hours": 5, "cost_linear": 10, "emission_linear": 1},
        GAS
        | {"committable": True, "initial_status_hours": -5, "cost_linear": 30, "cost_constant": 50}
        | {"emission_linear": 0.4, "start_cost": 200, "start_emission": 5},
    ],
    "battery": [BATTERY | {"energy_max": 20, "energy_initial": 0}],
    "buses": [{"name": "West"}, {"name": "East", "load_share": 1}],
    "lines": [
        {"name": "Tie", "from_bus": "East", "to_bus": "West", "reactance": 0.1}
        | {"limit": 500, "limit_reverse": 100}
    ],
}
SCHEDULES = [
    {
        "output": {"Lump": [90, 100, 100, 60], "Flame": [0, 40, 40, 0], "Cell": [-20, 10, 10, 0]},
        "online": {"Lump": [1, 1, 1, 1], "Flame": [0, 1, 1, 0]},
        "flow": {"Tie": [-90, -100, -100, -60]},
    },
    {
        "output": {"Lump": [0, 0, 0, 0], "Flame": [70, 150, 150, 60], "Cell": [0, 0, 0, 0]},
        "online": {"Lump": [0, 0, 0, 0], "Flame": [1, 1, 1, 1]},
        "flow": {"Tie": [0, 0, 0, 0]},
    },
]


def typed_result(folder, case=CASE, schedules=SCHEDULES):
    """Schedules read as another program's result, so that no search has a say in them."""
    path = folder / "typed.json"
    path.write_text(json.dumps({"status": "feasible", "compromise": 0, "schedules": schedules}))
    return gd.load_result(path, case=case)


def many_towns(folder, towns=40):
    """A star of buses, each with its own group, a battery, and a line that is a little fuller."""
    names = [f"{town:02}" for town in range(towns)]
    unit = {"committable": True, "p_min": 1, "p_max": 200, "initial_status_hours": 1}
    cell = {"charge_max": 5, "discharge_max": 5, "energy_max": 10, "energy_initial": 5}
    sent = {name: 100.0 - (towns - 1 - town) for town, name in enumerate(names)}
    case = {
        "load": [sum(sent.values())] * 2,
        "thermal": [
            unit
            | {"name": f"{kind}{name}", "bus": name, "group": f"owner {name}", "cost_linear": 9}
            for name in names
            for kind in ("G", "Spare")
        ],
        "battery": [cell | {"name": f"B{name}", "bus": name} for name in names],
        "buses": [{"name": "hub", "load_share": 1}, *({"name": name} for name in names)],
        "lines": [
            {"name": f"L{name}", "from_bus": name, "to_bus": "hub", "reactance": 0.1, "limit": 100}
            for name in names
        ],
    }
    idle = {f"{kind}{name}": [0, 0] for name in names for kind in ("Spare", "B")}
    schedule = {
        "output": {f"G{name}": [power] * 2 for name, power in sent.items()} | idle,
        "online": {f"{k}{name}": [int(k == "G")] * 2 for name in names for k in ("G", "Spare")},
        "flow": {f"L{name}": [power] * 2 for name, power in sent.items()},
    }
    return typed_result(folder, case, [schedule])
