"""PyPSA's lines, transformers and lossless links as lines."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..conversion import CASE_BASE_MVA, flow_limits
from . import standard_types
from .network import Asset, Network

_NO_RAMPS = {"ramp_limit_up": math.nan, "ramp_limit_down": math.nan}


def passive(network: Network) -> list[tuple[Asset, dict[str, Any]]]:
    """The lines and transformers, whose flows follow from the angles."""
    types = _types(network, "line_types", standard_types.LINES, standard_types.LINE_ATTRIBUTES)
    found = [(asset, _line(asset, types)) for asset in _built(network, "lines")]
    types = _types(
        network,
        "transformer_types",
        standard_types.TRANSFORMERS,
        standard_types.TRANSFORMER_ATTRIBUTES,
    )
    found += [(asset, _transformer(asset, types)) for asset in _built(network, "transformers")]
    _free_short_circuits(found)
    return found


def _built(network: Network, component: str) -> list[Asset]:
    built = []
    for asset in network.assets[component]:
        if asset.text("type") and not asset.number("num_parallel", 1):
            asset.remark(f"{component} whose num_parallel is 0")
        else:
            built.append(asset)
    return built


def _types(
    network: Network, component: str, known: dict[str, Any], attributes: tuple[str, ...]
) -> dict[str, dict[str, float]]:
    types = {name: dict(zip(attributes, values, strict=True)) for name, values in known.items()}
    for asset in network.assets[component]:
        types[asset.name] = {key: asset.number(key) for key in (*attributes, "tap_neutral")}
    return types


def _type(asset: Asset, types: dict[str, dict[str, float]]) -> dict[str, float]:
    name = asset.text("type")
    if name and name not in types:
        asset.refuse("type", "is no standard type, and the network does not define it")
    return types.get(name, {})


def _is_alternating(asset: Asset) -> bool:
    """PyPSA shares out the flow by reactance between AC buses, and by resistance elsewhere."""
    ends = [asset.network.buses.get(asset.bus(end)) for end in ("bus0", "bus1")]
    kinds = {bus.text("carrier", "AC") == "AC" for bus in ends if bus}
    if len(kinds) > 1:
        asset.refuse("bus1", "joins an AC bus to another carrier, which needs a link")
    return all(kinds)


def _line(asset: Asset, types: dict[str, dict[str, float]]) -> dict[str, Any]:
    is_alternating = _is_alternating(asset)
    part = "x" if is_alternating else "r"
    ohms = asset.number(part)
    if values := _type(asset, types):
        ohms = values[f"{part}_per_length"] * asset.number("length")
        ohms /= asset.number("num_parallel", 1)
    bus = asset.network.buses.get(asset.bus("bus0"))
    kilovolts = bus.number("v_nom", 1) if bus else 1
    if bus and not kilovolts > 0:
        bus.refuse("v_nom", "must be above 0")
        kilovolts = 1
    limits_angle = asset.text("carrier", "AC" if is_alternating else "") == "AC"
    angle = asset.number("v_ang_max", math.inf) if limits_angle else math.inf
    return _branch(asset, ohms / kilovolts**2, asset.number("s_nom"), 0, angle)


def _transformer(asset: Asset, types: dict[str, dict[str, float]]) -> dict[str, Any]:
    if asset.number("phase_shift_min") < asset.number("phase_shift_max"):
        asset.refuse("phase_shift_max", "a case's phase shifts are given, not chosen")
    is_alternating = _is_alternating(asset)
    per_unit = asset.number("x" if is_alternating else "r")
    s_nom, tap = asset.number("s_nom"), asset.number("tap_ratio", 1)
    shift = asset.constant("phase_shift")
    if values := _type(asset, types):
        reactive = math.sqrt(max(values["vsc"] ** 2 - values["vscr"] ** 2, 0))
        per_unit = (reactive if is_alternating else values["vscr"]) / 100
        per_unit /= asset.number("num_parallel", 1)
        s_nom, shift = values["s_nom"], values["phase_shift"]
        taps = asset.number("tap_position") - values.get("tap_neutral", 0)
        tap = 1 + taps * values["tap_step"] / 100
    if not 0 < s_nom < math.inf:
        asset.refuse("s_nom", "must be above 0 and finite, as it is the base of the reactance")
        s_nom = 1
    return _branch(asset, per_unit * tap / s_nom, s_nom, shift, asset.number("v_ang_max", math.inf))


def _branch(
    asset: Asset, reactance: float, s_nom: float, shift: float, angle: float
) -> dict[str, Any]:
    """`reactance` is per unit on PyPSA's base of 1 MVA. `shift` and `angle` are in degrees."""
    high = asset.scaled("s_max_pu", 1, s_nom)
    low = -high
    if reactance > 0 and math.isfinite(reactance):
        low = np.maximum(low, math.radians(-angle - shift) / reactance)
        high = np.minimum(high, math.radians(angle - shift) / reactance)
    line = _ends(asset) | {"reactance": CASE_BASE_MVA * reactance}
    return line | ({"phase_shift": shift} if shift else {}) | flow_limits(low, high)


def _ends(asset: Asset) -> dict[str, Any]:
    return {"name": asset.name, "from_bus": asset.bus("bus0"), "to_bus": asset.bus("bus1")}


def _free_short_circuits(found: list[tuple[Asset, dict[str, Any]]]) -> None:
    """A line with no reactance carries any flow, unless it lies in a loop that has some."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    lines = [line for _, line in found]
    shorts = [index for index, line in enumerate(lines) if line["reactance"] == 0]
    if not shorts:
        return
    names, ends = np.unique([[ln["from_bus"], ln["to_bus"]] for ln in lines], return_inverse=True)
    ends = ends.reshape(-1, 2)
    has_angles = len(shorts) < len(lines) or any("phase_shift" in line for line in lines)
    for index in shorts:
        asset, line = found[index]
        del line["reactance"]
        line.pop("phase_shift", None)
        if has_angles:
            others = np.delete(ends, index, axis=0)
            graph = coo_array((np.ones(len(others)), tuple(others.T)), shape=(len(names),) * 2)
            _, island = connected_components(graph, directed=False)
            if island[ends[index, 0]] == island[ends[index, 1]]:
                asset.refuse("x", "is 0 in a loop (r between DC buses); give it a small value")


def is_lossless(link: Asset) -> bool:
    """Whether a link only moves power, at no cost."""
    return not (link.has("efficiency", 1) or link.has("marginal_cost"))


def refuse_ports_and_delay(link: Asset) -> None:
    """Refuse what no link of a case can have, whatever it becomes."""
    for attribute in list(link.table.static):
        is_further_port = attribute.startswith("bus") and attribute[3:].isdigit()
        if is_further_port and attribute not in ("bus0", "bus1") and link.text(attribute):
            link.refuse(attribute, "a case has no links between more than two buses")
    link.forbid("a case's links have no delay", delay=0)


def refuse_operating_limits(link: Asset) -> None:
    """Refuse what only a link that becomes a thermal unit can have."""
    link.forbid("a case has this only for plants", marginal_cost_quadratic=0, **_NO_RAMPS)
    if link.flag("committable"):
        link.refuse("committable", "a case has this only for plants")


def controllable(link: Asset) -> dict[str, Any]:
    """The line of a link whose flow is a decision."""
    refuse_operating_limits(link)
    link.forbid(
        "a case's links are lossless and free; only the two links of a store, and a link that "
        "burns an ample fuel, may have a loss or a cost",
        efficiency=1,
        marginal_cost=0,
    )
    return _ends(link) | flow_limits(*link.power_range())
