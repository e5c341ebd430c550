"""The PyPSA import of a CSV folder, which needs no PyPSA."""

import sys

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.cli import main

FILES = {
    "snapshots": ",snapshot,objective,stores,generators\n"
    "0,2031-05-01 00:00:00,2,2,2\n1,2031-05-01 02:00:00,2,2,2",
    "buses": "name,v_nom,x\nnorth,380,9.5\nsouth,380,9.1",
    "carriers": "name,co2_emissions\ngas,0.2\nonwind,",
    "generators": "name,bus,p_nom,carrier,marginal_cost,efficiency,active\n"
    "farm,north,200,onwind,,,True\nturbine,south,100,gas,50,0.5,True\nold,south,9,gas,1,1,False",
    "generators-p_max_pu": ",farm\n0,1\n1,0.1",
    "loads": "name,bus,p_set\ntown,south,80",
    "lines": "name,bus0,bus1,type,length,num_parallel,s_nom,s_max_pu\n"
    "1,north,south,Al/St 240/40 4-bundle 380.0,100,2,100,0.6",
    "storage_units": "name,bus,p_nom,max_hours,efficiency_store\nfarm,north,10,4,0.8",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypsa", None)

    def write(file="", old="", new=""):
        assert old in FILES.get(file, "")
        (tmp_path / "grid").mkdir(exist_ok=True)
        for name, text in (FILES | {file: FILES.get(file, "").replace(old, new)}).items():
            if text:
                (tmp_path / "grid" / f"{name}.csv").write_text(text)
        return tmp_path / "grid"

    return write


def test_a_network_worked_by_hand(folder):
    case, left_out = gd.import_pypsa(folder())
    assert case.plant_names == ("turbine", "farm", "farm storage unit")
    assert (case.step_hours, case.times[1].hour, case.renewable[0].kind) == (2, 2, "wind")
    assert case.lines[0].reactance == pytest.approx(0.246 * 100 / 2 / 380**2 * 100)
    # The line brings 60 MW and then 20 MW of wind with 8 MW from the store; gas makes the rest.
    gas = 2 * (20 + 52)
    assert gd.solve(case, threads=1).front[0] == pytest.approx([50 * gas, 0.4 * gas])
    assert "inactive generators: old" in left_out
    assert "attributes of buses that no dispatch uses: x" in left_out


def test_spaces_and_blank_lines_change_nothing(folder):
    expected, _ = gd.import_pypsa(folder())
    assert gd.import_pypsa(folder("generators", ",", " , "))[0] == expected
    assert gd.import_pypsa(folder("snapshots", "\n", "\n  \n"))[0] == expected


def test_the_command(folder, tmp_path, capsys):
    out = str(tmp_path / "case.json")
    assert main(["import", "pypsa", str(folder()), "--out", out]) == 0
    assert "left out:\n  charging and discharging at once" in capsys.readouterr().out
    assert gd.load(out) == gd.import_pypsa(folder())[0]
    for flags, cause in (
        (["--network", "--out", out], "--network is for rts-gmlc, not pypsa"),
        (["--out", str(folder())], "--out must not be the data"),
    ):
        with pytest.raises(SystemExit, match="2"):
            main(["import", "pypsa", str(folder()), *flags])
        assert cause in capsys.readouterr().err


def test_a_line_needs_a_reactance_only_in_a_loop(folder):
    lone = "name,bus0,bus1,x,s_nom\n1,north,south,0,60"
    (line,) = gd.import_pypsa(folder("lines", FILES["lines"], lone))[0].lines
    assert (line.reactance, line.limit) == (None, 60)
    with pytest.raises(gd.InputError, match="1, x: is 0 in a loop"):
        gd.import_pypsa(folder("lines", FILES["lines"], lone + "\n2,north,south,5,60"))


def test_cyclic_storage_needs_a_level(folder):
    cyclic = folder("storage_units", "efficiency_store\nfarm,north,10,4,0.8", CYCLIC)
    with pytest.raises(gd.InputError, match=r"farm, cyclic_state_of_charge: .*--cyclic-level"):
        gd.import_pypsa(cyclic)
    (battery,) = gd.import_pypsa(cyclic, cyclic_level=0.25)[0].battery
    assert (battery.energy_initial, battery.energy_final) == (10, 10)


CYCLIC = "cyclic_state_of_charge\nfarm,north,10,4,True"
LINK = "name,bus0,bus1,p_nom,{}\ncable,north,south,10,{}"


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("generators", "active", "p_nom_extendable", "farm, turbine, p_nom_extendable: the capa"),
        ("generators", "turbine,south", "turbine,east", "turbine, bus: names no bus"),
        ("generators", ",100,", ",1OO,", "turbine, p_nom: must be a number, not '1OO'"),
        ("generators", "old,", "farm,", "has the same name more than once: farm"),
        ("generators", "efficiency", "e_sum_max", "turbine, e_sum_max"),
        ("generators", ",", ";", "must be separated by commas"),
        ("generators", "0.5,True", "0.5", "line 3: has 6 cells, but the header has 7"),
        ("generators-p_max_pu", "\n1,0.1", "", "has 1 rows, but there are 2 snapshots"),
        ("generators-p_max_pu", "0.1", "", "farm, p_max_pu: its series has blanks"),
        ("generators-p_max_pu", "farm", "fram", "no component for these series of p_max_pu: fram"),
        ("generators-marginal_cost-pw", "", "x", "piecewise curves cannot be imported"),
        ("snapshots", "02:00:00,2,2,2", "02:00:00,2,3,2", "'stores' runs from 2 to 3"),
        ("snapshots", "snapshot,", "period,", "has investment periods"),
        ("snapshots", "stores", "Stores", "unknown column 'Stores'; did you mean 'stores'"),
        ("scenarios", "", "scenario,weight\nlow,1", "has stochastic scenarios"),
        ("lines", "Al/St", "Cu", "1, type: is no standard type"),
        ("storage_units", "efficiency_store", "marginal_cost_storage", "marginal_cost_storage"),
        ("links", "", LINK.format("efficiency", 0.9), "cable, efficiency: a case's links are loss"),
        ("links", "", LINK.format("marginal_cost", 1), "cable, marginal_cost"),
        ("links", "", LINK.format("bus2", "north"), "more than two buses"),
        ("links", "", LINK.format("delay", 1), "cable, delay"),
        ("links", "", LINK.format("ramp_limit_up", 0.1), "cable, ramp_limit_up"),
        ("processes", "", LINK.format("rate1", 1), "has no processes"),
        ("global_constraints", "", "name,type\nhydro,operational_limit", "only a cap on CO2"),
        ("buses", FILES["buses"], "", "has no buses.csv"),
    ],
)
def test_what_would_change_the_answer_is_refused(folder, file, old, new, message):
    with pytest.raises(gd.InputError, match=message):
        gd.import_pypsa(folder(file, old, new))


def test_what_is_no_network_is_refused(tmp_path, monkeypatch):
    with pytest.raises(gd.InputError, match=r"or a pypsa\.Network is needed, not 3"):
        gd.import_pypsa(3)
    (tmp_path / "grid.nc").touch()
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(gd.InputError, match=r"gdmocde\[netcdf\]"):
        gd.import_pypsa(tmp_path / "grid.nc")


@pytest.mark.slow
def test_the_german_grid_is_read_whole(reference_dir):
    case, _ = gd.import_pypsa(reference_dir / "data" / "pypsa" / "scigrid-de")
    sizes = len(case.buses), len(case.lines), len(case.plant_names), len(case.battery), case.periods
    assert sizes == (585, 852 + 96, 1423 + 38, 38, 24)
