"""Other ways to state a case, none of which changes its problem."""

import numpy as np


def flagged(content):
    content["thermal"][0] |= {"committable": True, "must_run": 1}


def given_online(content):
    content["thermal"][0]["online"] = [1] * len(content["load"])


def on_one_bus(content):
    content["buses"] = [{"name": "all", "load": content["load"]}]
    for kind in ("thermal", "hydro", "renewable", "battery"):
        for plant in content.get(kind, []):
            plant["bus"] = "all"


def with_empty_battery(content):
    sizes = dict.fromkeys(("charge_max", "discharge_max", "energy_max", "energy_initial"), 0)
    content["battery"] = [*content.get("battery", []), {"name": "none"} | sizes]


RESTATEMENTS = (flagged, given_online, on_one_bus, with_empty_battery)


def excess_over(front, other):
    """The most by which a point of `other` beats one of `front` in both cost and emission."""
    return (np.asarray(front)[:, None] / np.asarray(other)).min(axis=2).max() - 1
