"""The RTS-GMLC import, on a made-up miniature of the data set and on the real one."""

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp import import_rts_gmlc

GEN = """\
GEN UID,Unit Type,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,\
Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM,Emissions CO2 Lbs/MMBTU
CT,CT,100,40,2,3,0.4,1,NA,10000,8000,NA,1.5,120
Battery,STORAGE,50,0,50,0,0,0,NA,0,0,NA,0,0
"""
GEN += "".join(
    f"{farm}_{number},{farm.upper()},30,0,0,0,0,0,NA,0,0,NA,0,0\n"
    for farm in ("hydro", "pv", "rtpv", "wind")
    for number in (1, 2)
)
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


def test_a_commitment_with_utc_offsets_keeps_its_clock_times(data):
    expected, _ = import_rts_gmlc(data, "2020-03-01", 2, data / "on.csv")
    (data / "on.csv").write_text((data / "on.csv").read_text().replace(":00,", ":00-07:00,"))
    case, left_out = import_rts_gmlc(data, "2020-03-01", 2, data / "on.csv")
    assert case == expected
    assert "UTC offsets" in left_out[-1]


def test_gen_csv_says_which_farms_exist_and_how_large_they_are(data):
    edited = GEN.replace("wind_1,WIND", "wind_3,WIND").replace("wind_2,WIND,30", "wind_2,WIND,9")
    (data / "SourceData" / "gen.csv").write_text(edited)
    case, left_out = import_rts_gmlc(data, "2020-03-01", 1, data / "on.csv")
    assert [(p.name, max(p.p_max)) for p in case.renewable if p.kind == "wind"] == [("wind_2", 9)]
    assert "profiles of plants that gen.csv does not list: wind_1" in left_out
    assert "units of type WIND that have no profile: wind_3" in left_out


@pytest.mark.parametrize(
    ("name", "commitment", "options"),
    [
        ("rts-2020-07-06", ".", {}),
        pytest.param("operations/rts-commit", None, {}, marks=pytest.mark.slow),
        pytest.param("operations/rts-network", "allTX", {"network": True}, marks=pytest.mark.slow),
        ("operations/rts-full", None, {"network": True, "storage": True}),
    ],
)
def test_the_real_data_set(reference_dir, name, commitment, options):
    root = reference_dir / "data" / "rts-gmlc"
    states = commitment and root / commitment / "PLEXOS_DA_solution_commitment.csv"
    case, _ = import_rts_gmlc(root, "2020-07-06", 1, states, **options)
    assert {unit.group for unit in case.thermal} == {"Coal", "NG", "Nuclear", "Oil"}
    assert case.times[-1].isoformat() == "2020-07-06T23:00:00"
    ours, expected = case.to_dict(), gd.load(reference_dir / "cases" / f"{name}.json").to_dict()
    for plant in ours["thermal"] + ours["renewable"] + ours.get("battery", []):
        del plant["group"]
    for key in expected.keys() - {"name", "source"}:
        assert ours[key] == expected[key], key


@pytest.mark.slow
def test_a_whole_year(reference_dir):
    case, _ = import_rts_gmlc(reference_dir / "data" / "rts-gmlc", "2020-01-01", 366)
    day = gd.load(reference_dir / "cases" / "rts-2020-07-06.json")
    assert case.load[187 * 24 : 188 * 24].tolist() == day.load.tolist()
