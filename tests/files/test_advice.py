"""A planner's titles are read, and advice never leads to a wrong answer."""

import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, refused, small, write_folder

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")


def units(path, titles, cells="7"):
    thermal = f"name,p_min,p_max,start_cost,{titles}\nSouth,0,9,1,{cells}\n"
    return write_folder(path, thermal=thermal)


def test_a_planners_titles(tmp_path):
    thermal = "Unit,Fuel,Min Gen,Capacity (MW),Marginal cost (€/MWh),CO₂ (t/MWh),Min up time\n"
    write_folder(tmp_path, thermal=thermal + "A,Coal,5,90,20,0.9,4\n", series="Total Load\n50\n")
    assert gd.load(tmp_path) == gd.Case(
        load=[50],
        labels={"cost": "€", "emission": "t"},
        thermal=[
            gd.Thermal(
                "A",
                p_min=5,
                p_max=90,
                cost_linear=20,
                emission_linear=0.9,
                min_up_hours=4,
                group="Coal",
            )
        ],
    )


@pytest.mark.parametrize(
    ("title", "field"),
    [
        ("Emission rate (kg/MWh)", "emission_linear"),
        ("Carbon intensity", "emission_linear"),
        ("Fuel cost ($/MWh)", "cost_linear"),
        ("Cost ($/h)", "cost_constant"),
        ("a ($/MW^2h)", "cost_quadratic"),
        ("c (lb/h)", "emission_constant"),
    ],
)
def test_the_unit_tells_the_term(title, field, tmp_path):
    assert getattr(gd.load(units(tmp_path, title)).thermal[0], field) == 7


@pytest.mark.parametrize(
    ("title", "cell", "advice"),
    [
        ("a", "7", "which is the quadratic term?"),
        ("Cost", "7", "cost_linear or cost_constant"),
        ("Fuel", "7", "cost_linear or"),
        ("Fuel ($/MWh)", "7", "cost_linear or energy_price?"),
        ("CO2", "7", "emission_linear or emission_constant"),
        ("Ramp rate (MW/h)", "7", "ramp_up or ramp_down?"),
        ("Heat rate", "7", "multiply the heat rate"),
        ("Status", "retired", "online or"),
        ("Levy ($/MWh)", "7", "cost_linear or energy_price?"),
        ("Derate", "7", "title of a field"),
    ],
)
def test_candidates_are_named_and_skipping_is_not(title, cell, advice, tmp_path):
    fault = only_fault(units(tmp_path, title, cell))
    assert advice in fault and "skip it" not in fault


def test_only_what_describes_a_plant_may_be_skipped(tmp_path):
    assert "# to skip it" in only_fault(units(tmp_path, "Owner", "Acme"))


def test_no_column_is_dropped_unmentioned(tmp_path):
    with pytest.warns(gd.CaseWarning, match="column E: a column with no title"):
        gd.load(units(tmp_path, "", "retired"))
    with pytest.warns(gd.CaseWarning, match="holds numbers, but was left out as notes"):
        gd.load(units(tmp_path, "Ramp info"))
    with pytest.warns(gd.CaseWarning, match="'Type' was left out; 'Fuel' is the group"):
        gd.load(units(tmp_path, "Fuel,Type", "Gas,CCGT"))


def test_units_above_the_header_count(tmp_path):
    write_folder(tmp_path, series=",kW\nhour,load\n1,5\n")
    assert "the unit is 'kW'" in only_fault(tmp_path)
    with pytest.warns(gd.CaseWarning, match="row 1 mentions GW"):
        gd.load(write_folder(tmp_path, series="All values in GW\nhour,load\n1,5\n"))


def test_a_repeated_cause_is_one_line(tmp_path):
    error = refused(
        write_folder(tmp_path, series="load\n" + "".join(f"{n} kW\n" for n in range(20)))
    )
    assert len(error.faults) == 20
    assert str(error).splitlines()[1:] == [
        f"  {error.faults[0]} (and 19 more like it, the last at row 21, column A)"
    ]


def test_a_refusal_fits_in_a_dozen_lines():
    content = {f"field {letter}": 1 for letter in "abcdefghijklmnop"}
    wrong = dict.fromkeys(gd.fields.THERMAL, "x")
    error = refused(small() | content | {"thermal": [wrong | {"name": n} for n in "ABCDEFGH"]})
    assert len(error.faults) > 200 and len(str(error).splitlines()) <= 12


@pytest.mark.parametrize(
    ("kind", "field"),
    [("thermal", "cost_linear"), ("thermal", "emission_linear"), ("hydro", "power_q")],
)
def test_a_missing_curve_warns_and_a_zero_does_not(kind, field):
    content = gd.load("hybrid-day").to_dict()
    plant = content[kind][1]
    del plant[field]
    with pytest.warns(gd.CaseWarning, match=f"{plant['name']} alone has no {field}"):
        gd.load(content)
    plant[field] = 0
    case = gd.load(content)
    gd.Case(load=case.load, thermal=case.thermal, hydro=case.hydro)


def test_a_dear_clean_unit_is_a_slip_only_as_a_blank(tmp_path):
    content = small()
    del content["thermal"][1]["emission_linear"]
    gd.convert(content, tmp_path)
    with pytest.warns(gd.CaseWarning, match="South alone has no emission_linear"):
        gd.load(tmp_path)


def test_a_case_with_no_cost_warns():
    with pytest.warns(gd.CaseWarning, match="no plant has a cost"):
        gd.load({"load": [1], "thermal": [{"name": "A", "p_min": 0, "p_max": 9}]})


@pytest.mark.parametrize("constant", [0, 1, 80])
def test_a_steep_curve_is_no_slip(constant):
    costs = {"cost_constant": constant, "cost_linear": 15, "cost_quadratic": 5}
    case = gd.load({"load": [1], "thermal": [{"name": "A", "p_min": 0, "p_max": 900, **costs}]})
    assert case.thermal[0].cost_quadratic == 5
