"""The MATPOWER import against PYPOWER's DC optimal power flow."""

import importlib

import numpy as np
import pytest

import gdmocde_cpp as gd

pytestmark = pytest.mark.slow


def matlab_text(data):
    text = f"function mpc = peer\nmpc.version = '2';\nmpc.baseMVA = {data['baseMVA']};\n"
    for name in ("bus", "gen", "branch", "gencost"):
        rows = ";\n".join("\t".join(map(repr, row)) for row in data[name].tolist())
        text += f"mpc.{name} = [\n{rows};\n];\n"
    return text


def disturb(data, rng):
    """Another base, shunts, taps, phase shifts, no ratings, and a unit out of service."""
    bus, branch = data["bus"], data["branch"]
    data["baseMVA"] = 80.0
    bus[:, 4] = rng.choice([0, 0.02], len(bus)) * bus[:, 2]
    branch[:, 5] *= rng.choice([0, 0.95, 1], len(branch))
    branch[:, 8] = rng.choice([0, 0.9, 1.1], len(branch))
    branch[:, 9] = rng.choice([0, 0, -1, 2], len(branch))
    data["gen"][np.argmin(data["gen"][:, 8]), 7] = 0


@pytest.mark.parametrize("name", ["case9", "case24_ieee_rts", "case30", "case30pwl", "case39"])
@pytest.mark.parametrize("seed", [None, 1])
def test_cost_and_prices_equal_pypower_s(tmp_path, name, seed):
    api = pytest.importorskip("pypower.api")
    data = getattr(importlib.import_module(f"pypower.{name}"), name)()
    data = {k: v.astype(float) if isinstance(v, np.ndarray) else v for k, v in data.items()}
    if seed:
        data["bus"][:, 2] *= 0.85
        disturb(data, np.random.default_rng(seed))
    (tmp_path / "peer.m").write_text(matlab_text(data))
    peer = api.rundcopf(data, api.ppoption(VERBOSE=0, OUT_ALL=0))
    assert peer["success"]

    result = gd.solve(gd.import_matpower(tmp_path / "peer.m")[0], threads=1)
    assert result.front[0, 0] == pytest.approx(peer["f"], rel=1e-6)
    prices = result.prices(0).bus
    ours = [prices[str(int(number))][0] for number in peer["bus"][:, 0]]
    assert ours == pytest.approx(peer["bus"][:, 13], rel=1e-3)
