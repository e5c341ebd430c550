"""The RTS-GMLC import, on a made-up miniature of the data set and on the real one."""

import json

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import import_rts_gmlc

GEN = """\
GEN UID,Unit Type,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,\
Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM,Emissions CO2 Lbs/MMBTU
CT,CT,100,40,2,3,0.4,1,NA,10000,8000,NA,1.5,120
Battery,STORAGE,50,0,50,0,0,0,NA,0,0,NA,0,0
"""
FILES = {"Load": "regional_Load", "Hydro": "hydro", "PV": "pv", "RTPV": "rtpv", "WIND": "wind"}
HOURS = [(day, hour) for day in (1, 2) for hour in range(24)]


@pytest.fixture
def data(tmp_path):
    (tmp_path / "SourceData").mkdir()
    (tmp_path / "SourceData" / "gen.csv").write_text(GEN)
    for folder, name in FILES.items():
        path = tmp_path / "timeseries_data_files" / folder / f"DAY_AHEAD_{name}.csv"
        path.parent.mkdir(parents=True)
        rows = [f"2020,3,{day},{hour + 1},{day},{hour}" for day, hour in HOURS]
        path.write_text("\n".join([f"Year,Month,Day,Period,{name}_1,{name}_2", *rows]))
    rows = [f"2020-03-0{day} {hour:02}:00:00,{int(hour >= day)}" for day, hour in HOURS]
    (tmp_path / "on.csv").write_text("\n".join(["time,CT", *rows]))
    return tmp_path


def test_heat_rates_and_profiles(data):
    case, left_out = import_rts_gmlc(data, "2020-03-02", 1, data / "on.csv")
    (unit,) = case.thermal
    assert unit.cost_points == ((40, 400 * 3 + 60), (100, 880 * 3 + 150))
    assert unit.emission_points == ((40, 400 * 120), (100, 880 * 120))
    assert (unit.ramp_up, unit.online[:3]) == (120, (0, 0, 1))
    assert case.load.tolist() == list(range(2, 26))
    fixed = [plant.name for plant in case.renewable if plant.p_min == plant.p_max]
    assert fixed == ["hydro_1", "hydro_2", "rtpv_1", "rtpv_2"]
    assert "storage: Battery" in left_out


@pytest.mark.parametrize(
    ("date", "days", "message"),
    [
        ("2020-03-02", 2, "no row for 2020-03-03 00:00; it covers 2020-03-01 to 2020-03-02"),
        ("2.3.2020", 1, "YYYY-MM-DD"),
        ("2020-03-01", 0, "days must be a whole number"),
    ],
)
def test_dates_that_cannot_be_had(data, date, days, message):
    with pytest.raises(gd.InputError, match=message):
        import_rts_gmlc(data, date, days, data / "on.csv")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("time,CT", "time,CC", "has no column 'CT'"),
        ("01 05:00:00,1", "01 05:00:00,", "row 7, column B: CT, online: is blank"),
        ("01 05:00:00,1", "01 05:00:00,2", "row 7, column B: CT, online, period 6: must be 0 or 1"),
        ("01 05:00", "01 04:00", "row 7: 2020-03-01 04:00 is repeated"),
    ],
)
def test_faults_in_the_commitment(data, old, new, message):
    path = data / "on.csv"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(gd.InputError, match=message):
        import_rts_gmlc(data, "2020-03-01", 1, path)


def test_a_commitment_saved_by_a_spreadsheet(data):
    expected, _ = import_rts_gmlc(data, "2020-03-01", 2, data / "on.csv")
    for stamp in (lambda d, h: f"0{d}/03/2020 {h}:00", lambda d, h: f"{43890 + d + h / 24:.6f}"):
        rows = [f"{stamp(day, hour)};{int(hour >= day)}" for day, hour in HOURS]
        (data / "on.csv").write_text("\n".join(["TIME;ct", *rows]), "utf-16")
        assert import_rts_gmlc(data, "2020-03-01", 2, data / "on.csv")[0] == expected


def test_the_real_data_set(reference_dir):
    root = reference_dir / "data" / "rts-gmlc"
    commitment = root / "PLEXOS_DA_solution_commitment.csv"
    day, _ = import_rts_gmlc(root / "RTS_Data", "2020-07-06", 1, commitment)
    assert day.to_dict() == json.loads(
        (reference_dir / "cases" / "rts-2020-07-06.json").read_text()
    )
    whole, _ = import_rts_gmlc(root, "2020-07-05", 14, commitment)
    assert whole.periods == 336
    assert whole.load[24:48].tolist() == day.load.tolist()
