"""The PyPSA import against PyPSA's own optimum, from a live network, a folder and netCDF."""

import numpy as np
import pandas as pd
import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.importers.pypsa import standard_types
from importers.optimum import least_cost

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

SHAPE = np.array([0.4, 0.9, 1.0, 0.3, 0.7, 1.0])


@pytest.fixture
def n():
    """A congested loop with a cheap, a middling and a dear generator, in steps of two hours."""
    pypsa = pytest.importorskip("pypsa")
    pypsa.options.general.allow_network_requests = False
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2031-05-01", periods=len(SHAPE), freq="2h"))
    n.snapshot_weightings.loc[:, :] = 2.0
    n.add("Carrier", ["coal", "gas"], co2_emissions=[0.34, 0.2])
    n.add("Bus", ["a", "b", "c"], v_nom=220)
    ends = {"bus0": ["a", "b", "a"], "bus1": ["b", "c", "c"]}
    n.add("Line", ["ab", "bc", "ac"], **ends, x=[20, 30, 25], s_nom=[200, 200, 90])
    n.add("Load", "town", bus="c", p_set=250 * SHAPE)
    n.add("Generator", "coal", bus="a", p_nom=300, marginal_cost=20, carrier="coal", efficiency=0.4)
    n.add("Generator", "gas", bus="b", p_nom=90, marginal_cost=45, carrier="gas", efficiency=0.5)
    n.add("Generator", "peak", bus="c", p_nom=np.inf, marginal_cost=140)
    return n


def branches(n):
    n.add("Bus", ["low", "lower", "spur"], v_nom=[110, 110, 220])
    n.add("Bus", ["d1", "d2", "d3"], v_nom=400, carrier="DC")
    n.add("LineType", "own", x_per_length=0.5)
    n.add("Line", "own", bus0="a", bus1="b", type="own", length=200, num_parallel=2, s_nom=60)
    n.add("Line", "1", bus0="low", bus1="lower", type="149-AL1/24-ST1A 110.0", length=9, s_nom=70)
    n.add("Line", "spur", bus0="spur", bus1="c", x=5, s_nom=8, s_max_pu=SHAPE)
    n.add("Generator", "far", bus="spur", p_nom=20, marginal_cost=1)
    shifter = {"x": 0.1, "s_nom": 80, "tap_ratio": 1.1, "phase_shift": 2}
    n.add("Transformer", "1", bus0="a", bus1="low", **shifter)
    n.add("Transformer", "2", bus0="c", bus1="lower", type="100 MVA 220/110 kV", tap_position=3)
    n.c.lines.static.loc["ac", "v_ang_max"] = 2
    ends = {"bus0": ["d1", "d2", "d1"], "bus1": ["d2", "d3", "d3"]}
    n.add("Line", ["d12", "d23", "d13"], **ends, r=[1, 2, 1], x=[9, 1, 7], s_nom=[30, 30, 9])
    n.add("Link", "in", bus0="d1", bus1="a", p_nom=50, p_min_pu=-1)
    n.add("Link", "out", bus0="d3", bus1="c", p_nom=50, p_min_pu=0.1, p_max_pu=SHAPE)


def generators(n):
    wind = {"carrier": "wind", "p_max_pu": SHAPE[::-1], "ramp_limit_up": 0.2, "p_init": 5}
    n.add("Generator", "wind", bus="a", p_nom=40, marginal_cost=-3, **wind)
    n.add("Generator", "import", bus="c", p_nom=20, p_min_pu=-1, marginal_cost=150 * SHAPE)
    n.add("Generator", "kW", bus="c", p_nom=9000, sign=1e-3, marginal_cost=0.06)
    n.add("Generator", "flexible", bus="a", p_nom=30, sign=-1, p_max_pu=SHAPE, marginal_cost=-35)
    n.add("Generator", "set", bus="b", p_nom=9, marginal_cost=99, p_set=[5, np.nan, 2] * 2)
    n.add("Generator", "off", bus="c", p_nom=99, active=False)
    n.add("Load", "feed", bus="b", p_set=4, sign=1)
    n.c.generators.static.loc["coal", ["ramp_limit_up", "ramp_limit_down"]] = 0.15, 0.25
    n.c.generators.static.loc["coal", "p_init"] = 20


def commitment(n):
    unit = {"bus": "c", "committable": True, "p_nom": 60, "p_min_pu": 0.5}
    ramps = {"ramp_limit_up": 0.2, "ramp_limit_start_up": 0.6, "ramp_limit_shut_down": 0.7}
    n.add(
        "Generator", "cold", marginal_cost=50, up_time_before=0, start_up_cost=900, **ramps, **unit
    )
    n.add("Generator", "stuck", marginal_cost=200, min_up_time=3, shut_down_cost=70, **unit)
    n.add("Generator", "rests", min_down_time=3, down_time_before=1, stand_by_cost=900, **unit)
    n.add("Generator", "derated", marginal_cost=30, p_max_pu=SHAPE, **unit)


def storage(n):
    lossy = {"efficiency_store": 0.9, "efficiency_dispatch": 0.8, "standing_loss": 0.02}
    full = {"p_nom": 10, "max_hours": 3, "state_of_charge_initial": 30}
    n.add("StorageUnit", "full", bus="c", marginal_cost=2, p_min_pu=-0.5, **lossy, **full)
    end = [np.nan] * 5 + [12]
    n.add("StorageUnit", "target", bus="c", p_nom=9, max_hours=2, state_of_charge_set=end)
    n.add("StorageUnit", "river", bus="c", inflow=9 * SHAPE, efficiency_dispatch=0.9, **full)
    n.add("Store", "tank", bus="c", e_nom=20, e_initial=5, e_min_pu=[-0.2] * 5 + [0.5])


def cyclic_storage(n):
    n.add("StorageUnit", "unit", bus="c", p_nom=9, cyclic_state_of_charge=True, standing_loss=0.01)
    n.add("Store", "store", bus="c", e_nom=20, e_cyclic=True)


def chains(n):
    n.add("Bus", ["cell", "fuel"], carrier=["battery", "gas"])
    n.add("Store", "cell", bus="cell", e_nom=50, e_initial=10)
    n.add("Link", "charger", bus0="c", bus1="cell", p_nom=15, efficiency=0.9)
    n.add("Link", "inverter", bus0="cell", bus1="c", p_nom=12, efficiency=0.8, marginal_cost=1)
    n.add("Generator", "well", bus="fuel", p_nom=1000, marginal_cost=25, carrier="gas")
    n.add("Link", "open", bus0="fuel", bus1="c", p_nom=50, efficiency=0.35, marginal_cost=2)
    unit = {"committable": True, "p_min_pu": 0.6, "start_up_cost": 300, "up_time_before": 0}
    n.add("Link", "combined", bus0="fuel", bus1="c", p_nom=60, efficiency=0.55, **unit)
    n.add("GlobalConstraint", "cap", sense="<=", constant=1300)


def weightings(n):
    n.snapshot_weightings["objective"] = 30.0
    n.snapshot_weightings["generators"] = 5.0
    n.add("StorageUnit", "unit", bus="c", p_nom=9, marginal_cost=1)
    n.c.generators.static.loc["gas", "marginal_cost_quadratic"] = 0.3
    n.c.generators.static.loc["peak", "p_nom"] = 300
    n.add("GlobalConstraint", "cap", sense="<=", constant=3000)


@pytest.mark.parametrize(
    "build", [branches, generators, commitment, storage, cyclic_storage, chains, weightings]
)
def test_the_optimum_is_pypsa_s(n, build, tmp_path):
    build(n)
    unsolved = gd.import_pypsa(n, cyclic_level=0)[0]
    assert n.optimize(log_to_console=False, mip_rel_gap=0, threads=1) == ("ok", "optimal")
    case, _ = gd.import_pypsa(n)
    assert least_cost(case) == pytest.approx(n.objective, rel=1e-6)
    assert build is cyclic_storage or unsolved == case

    n.export_to_csv_folder(tmp_path / "pypsa")
    n.export_to_netcdf(tmp_path / "pypsa.nc")
    assert gd.import_pypsa(tmp_path / "pypsa")[0] == case
    assert gd.import_pypsa(tmp_path / "pypsa.nc")[0] == case


def test_the_standard_types_are_pypsa_s(n):
    for table, ours, attributes in (
        (n.c.line_types, standard_types.LINES, standard_types.LINE_ATTRIBUTES),
        (n.c.transformer_types, standard_types.TRANSFORMERS, standard_types.TRANSFORMER_ATTRIBUTES),
    ):
        theirs = table.static.loc[list(ours), list(attributes)]
        assert theirs.to_numpy() == pytest.approx(np.array(list(ours.values())))


def test_every_form_refuses_investment(n, tmp_path):
    n.c.lines.static["s_nom_extendable"] = True
    n.export_to_netcdf(tmp_path / "extendable.nc")
    for form in (n, tmp_path / "extendable.nc"):
        with pytest.raises(gd.InputError, match="ab, bc, ac, s_nom_extendable"):
            gd.import_pypsa(form)
    n.set_investment_periods([2030, 2040])
    n.export_to_netcdf(tmp_path / "periods.nc")
    for form in (n, tmp_path / "periods.nc"):
        with pytest.raises(gd.InputError, match="has investment periods"):
            gd.import_pypsa(form)
