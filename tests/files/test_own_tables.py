"""Tables that a planner wrote without a template."""

import pytest

import gdmocde_cpp as gd

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")


def test_the_usual_names_and_symbols_are_read(tmp_path):
    tables = {
        "Generators": "Unit,Pmin,Pmax,UR,Ramp down rate (MW/h),SRMC\nG,10,300,50,60,9\n",
        "Reservoirs": "Plant,Qmin,Qmax,Vmin,Vmax,Vini,Vend\nH,1,2,30,60,40,35\n",
        "Demand": "Hour,MW\n1,200\n2,210\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert gd.load(tmp_path) == gd.Case(
        load=[200, 210],
        thermal=[gd.Thermal("G", p_min=10, p_max=300, ramp_up=50, ramp_down=60, cost_linear=9)],
        hydro=[
            gd.Hydro(
                "H",
                discharge_min=1,
                discharge_max=2,
                storage_min=30,
                storage_max=60,
                storage_initial=40,
                storage_final=35,
            )
        ],
    )


def test_a_dict_may_hold_a_pandas_table():
    pandas = pytest.importorskip("pandas")
    units = pandas.DataFrame({"name": ["A", "B"], "p_min": 0, "p_max": 9, "ramp_up": [None, 5]})
    assert gd.Case.from_dict({"load": [10], "thermal": units}).to_dict()["thermal"] == [
        {"name": "A", "p_min": 0, "p_max": 9},
        {"name": "B", "p_min": 0, "p_max": 9, "ramp_up": 5},
    ]
