"""Writes data/, with the release that added commitment and networks (9dbfaf3) installed.

Run it in that folder, with tests/ on PYTHONPATH and the release's libgdmocde.so as its argument.
The data is what that release's users have on disk, so no later version may write it again.
"""

import ctypes
import json
import pickle
import sys
from pathlib import Path

import gdmocde_cpp as gd
from release.save import flags, interface, members, parameters, view, write_lines

QUICK = {"generations": 2, "population": 6, "points": 3, "threads": 1}
PARTS = ("thermal", "hydro", "renewable", "battery", "buses", "lines", "loss")


def harbour():
    """A small case that sets each field that the first release lacked. The clocks change in it."""
    coal = {"name": "Coal", "p_min": 30, "p_max": 150, "cost_constant": 40, "cost_linear": 10}
    coal |= {"cost_quadratic": 0.01, "emission_linear": 1, "valve_amplitude": 6}
    coal |= {"valve_frequency": 0.05, "valve_origin": 25, "ramp_up": 140, "ramp_down": 130}
    coal |= {"committable": True, "must_run": [1, 1, 0, 0], "initial_status_hours": 6}
    coal |= {"initial_output": 90, "start_cost": 400, "start_emission": 30, "reserve_max": 25}
    gas = {"name": "Gas Süd", "p_min": 15, "p_max": 120, "cost_linear": 28, "emission_linear": 0.4}
    gas |= {"committable": True, "online": [0, 1, 1, 1], "initial_status_hours": -1.5}
    gas |= {"min_up_hours": 1, "min_down_hours": 1.5, "start_limit": 70, "stop_limit": 60}
    gas |= {"start_cost": [[0.5, 50], [2, 120]], "start_emission": [[0.5, 2], [3, 5]]}
    gas |= {"stop_cost": 12, "energy_price": [0, 1.5, -2, 3], "energy_emission": 0.05}
    light = {"up_to": 25, "cost_constant": 5, "cost_linear": 18, "cost_quadratic": 0.02}
    light |= {"valve_amplitude": 2, "valve_frequency": 0.1, "valve_origin": 4}
    light |= {"emission_constant": 1, "emission_linear": 0.6, "emission_quadratic": 0.001}
    light |= {"emission_exp_amplitude": 0.2, "emission_exp_rate": 0.01}
    heavy = {"up_to": 60, "cost_constant": 30, "cost_linear": 20, "emission_linear": 0.8}
    dual = {"name": "Dual", "p_min": 5, "p_max": 60, "fuels": [light, heavy]}
    lake = {"name": "Lake", "discharge_min": 0, "discharge_max": 10, "storage_min": 0}
    lake |= {"storage_max": 60, "storage_initial": 20, "storage_final_min": 15, "power_q": 2}
    lake |= {"pump_max": [8, 8, 0, 6], "pump_power": 2.5, "storage_value": 30, "reserve_max": 4}
    weir = {"name": "Weir", "discharge_min": [1, 1, 2, 1], "discharge_max": [6, 7, 8, 6]}
    weir |= {"storage_min": [5, 5, 6, 8], "storage_max": [30, 30, 28, 26], "storage_initial": 12}
    weir |= {"p_min": [1, 2, 2, 1], "p_max": [9, 10, 11, 9], "power_q": 1.5, "inflow": 4}
    weir |= {"spill_min": [0.5, 0, 0, 0.25], "spill_max": [2, 3, 3, 2], "can_stop": True}
    wind = {"name": "Wind", "kind": "wind", "p_max": [40, 25, 10, 30]}
    wind |= {"energy_price": -3, "energy_emission": [0.01, 0.02, 0.01, 0.03]}
    cells = {"name": "Cells", "charge_max": [20, 20, 10, 20], "discharge_max": 25, "energy_min": 2}
    cells |= {"energy_max": 30, "energy_initial": 10, "energy_final": 9, "self_discharge": 0.01}
    cells |= {"charge_efficiency": 0.9, "discharge_efficiency": 0.95, "discharge_cost": 1.5}
    wheel = {"name": "Wheel", "charge_max": 4, "discharge_max": [3, 4, 4, 3], "energy_max": 3}
    wheel |= {"energy_initial": 2, "energy_final_min": 1}

    def at(bus, group, plant):
        return plant | {"bus": bus, "group": group}

    def line(name, start, end, **fields):
        return {"name": name, "from_bus": start, "to_bus": end, **fields}

    return {
        "name": "harbour",
        "source": "Made up.",
        "labels": {"cost": "EUR", "emission": "t", "water": "hm3"},
        "step_hours": 0.5,
        "start_time": "2026-03-29T01:00",
        "time_zone": "Europe/Berlin",
        "load": [130, 190, 260, 180],
        "thermal": [at("North", "Coal", coal), at("South", "Gas", gas), at("East", "Oil", dual)],
        "hydro": [at("East", "Water", lake), at("North", "Water", weir)],
        "renewable": [at("Isle", "Offshore", wind)],
        "battery": [at("South", "Stores", cells | {"reserve_max": 5}), at("Isle", "Stores", wheel)],
        "buses": [
            {"name": "North", "load_share": 1},
            {"name": "East", "load": 20},
            {"name": "South", "load": -5, "load_share": 3},
            {"name": "Isle", "load": [12, 14, 18, 13]},
        ],
        "lines": [
            line("NE", "North", "East", reactance=0.1),
            line("ES", "East", "South", reactance=0.15, phase_shift=0.5, limit=90),
            line("NS", "North", "South", reactance=0.12, limit=[80, 80, 70, 80], limit_reverse=60),
            line("Cable", "Isle", "South", limit=20, limit_reverse=[15, 15, 12, 15]),
        ],
        "loss": {"plants": ["Coal"], "B0": [0.01], "B00": 0.2, "bus": "East"},
        "reserve": [5, 6, 7, 8],
        "reserve_rule": "ramp",
    }


def valley():
    """A case whose front can be worked by hand. The programs beside this file solve it.

    At least cost, coal gives 85 MW in hour 1, of which the store takes 25 and keeps 20. In hour 2
    it fills the tie with 100 MW, the store gives 20, and gas starts for the other 60:
    185 x 10 + 60 x 30 + 100 = 3,750, with an emission of 185 + 30 = 215.
    The front then has three straight stretches. Gas replaces the store, up to (4,100, 200). It
    replaces coal, at 20 for each 0.5 avoided, up to (5,700, 160). Last it fills the store, and
    gives 85 and 100 MW: (6,250, 152.5).
    """
    coal = {"name": "Coal", "p_min": 0, "p_max": 200, "cost_linear": 10, "emission_linear": 1}
    gas = {"name": "Gas", "p_min": 20, "p_max": 100, "cost_linear": 30, "emission_linear": 0.5}
    gas |= {"committable": True, "initial_status_hours": -5, "start_cost": 100}
    store = {"name": "Store", "charge_max": 25, "discharge_max": 50, "energy_max": 100}
    store |= {"energy_initial": 0, "charge_efficiency": 0.8}
    return {
        "name": "valley",
        "start_time": "2026-05-04T06:00",
        "load": [60, 180],
        "thermal": [coal | {"bus": "N", "group": "coal"}, gas | {"bus": "S", "group": "gas"}],
        "battery": [store | {"bus": "S"}],
        "buses": [{"name": "N"}, {"name": "S", "load_share": 1}, {"name": "Isle", "load": 10}],
        "lines": [
            {"name": "Tie", "from_bus": "N", "to_bus": "S", "reactance": 0.1, "limit": 100},
            {"name": "Link", "from_bus": "S", "to_bus": "Isle", "limit": 20},
        ],
    }


def without_a_schedule():
    """A load that the link cannot carry, and a surplus that the loss just fails to take."""
    cut_off, surplus = valley(), valley()
    cut_off["lines"][1]["limit"] = 4
    surplus["thermal"][0]["p_min"] = 86
    return cut_off, surplus | {"loss": {"plants": ["Coal"], "B": [[1e-4]]}}


def solve_in_c(library, case):
    text = ctypes.c_char_p()
    given = Path(case).read_bytes(), json.dumps(QUICK).encode(), None, None, None, None
    assert ctypes.CDLL(library).gdmocde_solve(*given, ctypes.byref(text)) == 0
    return text.value


def whole_interface():
    """With inherited members too. Only the package is a public address; pickles pin the rest."""
    names = interface()
    for name, entry in names.items():
        entry["module"] = "gdmocde_cpp"
        item = getattr(gd, name)
        for base in getattr(item, "__mro__", ())[1:]:
            if base.__module__.startswith("gdmocde_cpp"):
                entry["members"] = sorted({*entry["members"], *members(base)})
                methods = [m for m in members(base) if callable(getattr(item, m, None))]
                entry["calls"] |= {m: parameters(getattr(item, m)) for m in methods}
    return names


def main(library):
    case = gd.load(harbour())
    for name in ("case.json", "case.xlsx", "tables"):
        case.save(name)
    gd.load(valley()).save("valley.json")
    cut_off, surplus = without_a_schedule()
    front = gd.solve(case, without=["commitment_windows"], **QUICK)
    results = {
        "front": front,
        "single": gd.solve(case, max_emission=round(front.front[:, 1].mean()), threads=1),
        "infeasible": gd.solve(cut_off, threads=1),
        "unsolved": gd.solve(surplus, **QUICK),
    }
    for name, each in results.items():
        each.save(name, picture=False)
    front.to_excel("front.xlsx")
    Path("native").mkdir(exist_ok=True)
    Path("native/result.json").write_bytes(solve_in_c(library, "valley.json"))
    scenarios = [
        gd.Scenario("base"),
        gd.Scenario("dear", fuel_price={"gas": 1.5}),
        gd.Scenario("cut", outages={"Link": "all"}),
    ]
    study = gd.run_study(
        ["valley.json"], "study", scenarios=scenarios, seeds=1, options=QUICK, workers=1
    )
    objects = results | {
        "case": case,
        "parts": {part: getattr(case, part) for part in PARTS},
        "audit": gd.check(harbour() | {"reserve": 500}, front.schedules[0]),
        "prices": front.prices(),
        "roll": gd.roll(valley(), window=1, overlap=0, threads=1),
        "study": study,
        "scenario": gd.Scenario("all", fuel_price=1.2, wind=0.5, pv=2, outages={"Cable": [2]}),
    }
    Path("pickles").mkdir(exist_ok=True)
    for name, each in objects.items():
        Path("pickles", f"{name}.pickle").write_bytes(pickle.dumps(each))
    write_lines("values.json", {name: view(each) for name, each in objects.items()})
    files = ["native/result.json", *(run.path.as_posix() for run in study.runs)]
    write_lines("files.json", {name: view(gd.load_result(name)) for name in files})
    write_lines("interface.json", whole_interface())
    write_lines("flags.json", flags())


if __name__ == "__main__":
    main(sys.argv[1])
