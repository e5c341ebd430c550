"""A table's times give the length of a period and the start, however they are written."""

import datetime

import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, refused

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")

COAL = {"name": "Coal", "p_min": 0, "p_max": 300, "cost_linear": 20}
QUARTERS = pd.date_range("2026-05-14 23:30", periods=4, freq="15min")
LOAD = [100, 120, 110, 70]


def folder(path, title=None, rows=(), **settings):
    """A case whose series table has these time cells before the load."""
    (path / "thermal.csv").write_text("name,p_min,p_max,cost_linear\nCoal,0,300,20\n")
    if title is not None:
        (path / "series.csv").write_text(f"{title},load\n" + "".join(f"{r},9\n" for r in rows))
    lines = "".join(f"{name},{value}\n" for name, value in settings.items())
    (path / "case.csv").write_text(f"field,value\n{lines}")
    return path


def timing(case):
    return case.step_hours, case.to_dict().get("start_time", "").replace("T", " ")[:16]


def written(style):
    return [time.strftime(style) for time in QUARTERS]


def ranges(first, second):
    later = QUARTERS + pd.Timedelta("15min")
    return [a + b.strftime(second) for a, b in zip(written(first), later, strict=True)]


INDEXES = {
    "times": QUARTERS,
    "named times": QUARTERS.rename("Zeitpunkt"),
    "periods": QUARTERS.to_period("15min"),
    "intervals": pd.interval_range(QUARTERS[0], periods=4, freq="15min", closed="left"),
    "text": pd.Index(written("%Y-%m-%d %H:%M")),
    "date and time": pd.MultiIndex.from_arrays([QUARTERS.date, QUARTERS.time]),
    "named date and time": pd.MultiIndex.from_arrays(
        [QUARTERS.normalize(), written("%H:%M")], names=["Date", "Time"]
    ),
    "date and period": pd.MultiIndex.from_arrays([QUARTERS.date, [95, 96, 1, 2]]),
}


@pytest.mark.parametrize("form", ["frame", "series", "csv", "xlsx"])
@pytest.mark.parametrize("index", INDEXES)
def test_what_pandas_holds_and_saves(index, form, tmp_path):
    frame = pd.DataFrame({"load": LOAD}, INDEXES[index])
    if form == "frame":
        case = gd.Case(thermal=[COAL], series=frame)
    elif form == "series":
        case = gd.load({"thermal": [COAL], "load": frame["load"]})
    elif form == "csv":
        frame.to_csv(folder(tmp_path) / "series.csv")
        case = gd.load(tmp_path)
    else:
        with pd.ExcelWriter(tmp_path / "case.xlsx", engine="xlsxwriter") as book:
            pd.DataFrame([COAL]).to_excel(book, sheet_name="thermal")
            frame.to_excel(book, sheet_name="series")
        case = gd.load(tmp_path / "case.xlsx")
    assert timing(case) == (0.25, "2026-05-14 23:30")
    assert gd.check(case, {"output": {"Coal": LOAD}}).schedule.cost == 2000


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Local time", written("%d.%m.%Y %H:%M")),
        ("Anything", written("%a %d %b %Y %I:%M %p")),
        ("timestamp", written("%Y%m%d%H%M")),
        ("", written("%Y%m%dT%H%M")),
        ("Date", [46156 + (94 + n) / 96 for n in range(4)]),
        ("Unnamed: 0", [round(46156 + (94 + n) / 96, 5) for n in range(4)]),
        ("time", [int(time.timestamp()) for time in QUARTERS]),
        ("SETTLEMENTDATE", [f"{t + pd.Timedelta('15min'):%Y/%m/%d %H:%M:%S}" for t in QUARTERS]),
        ("MTU (CET/CEST)", ranges("%d.%m.%Y %H:%M - ", "%d.%m.%Y %H:%M")),
        ("time", ranges("%Y-%m-%d %H:%M-", "%H:%M")),
        ("Date,Interval", ranges("%Y%m%d,%H:%M - ", "%H:%M")),
        ("Date,Time", written("%Y-%m-%d,%H%M")),
        ("Year,Month,Day,Hour,Minute", written("%Y,%b,%d,%H,%M")),
        ("Year,Month,Day,Period", ["2026,5,14,95", "2026,5,14,96", "2026,5,15,1", "2026,5,15,2"]),
        ("Date,HE,Interval", ["5/14/2026,24,3", "5/14/2026,24,4", "5/15/2026,1,1"]),
        ("日時", written("%Y年%m月%d日 %H:%M")),
    ],
    ids=range(16),
)
def test_quarter_hours_in_any_spelling(title, rows, tmp_path):
    assert timing(gd.load(folder(tmp_path, title, rows))) == (0.25, "2026-05-14 23:30")


@pytest.mark.parametrize(
    ("title", "rows", "step", "start"),
    [
        ("date", [20260531, 20260601, 20260602], 24, "2026-05-31 00:00"),
        ("date", [46146, 46147], 24, "2026-05-04 00:00"),
        ("Date,SP", [f"2026-05-04,{n + 1}" for n in range(48)], 0.5, "2026-05-04 00:00"),
        ("Date", ["2026-05-04"] * 2 + ["2026-05-05"] * 96, 0.25, "2026-05-04 23:30"),
        ("Date,Hour", [f"2026-05-04,{n + 1}" for n in range(24)], 1, "2026-05-04 00:00"),
        ("Date,Hour", [f"2026-05-04,{n}" for n in range(6, 9)], 1, "2026-05-04 06:00"),
        (
            "Date,Time",
            ["20260504,23:00", "20260504,00:00", "20260505,01:00"],
            1,
            "2026-05-04 22:00",
        ),
        ("Month,Day,Hour", ["2,29,23", "3,1,0"], 1, ""),
        ("Date,Time", ["46146,0.25", "46146,0.5"], 6, "2026-05-04 06:00"),
        ("Time", [0, 0.010417, 0.020833], 0.25, ""),
        ("Half hour", [1, 2, 3], 0.5, ""),
        ("time", ["2026-05-04T06", "2026-05-04T08"], 2, "2026-05-04 06:00"),
        ("Day", ["Mon", "Tue", "Wed"], 24, ""),
        ("", ["00:00 - 00:15"], 0.25, ""),
        ("Hour", ["0-1", "1-2"], 1, ""),
        ("", ["0 days 00:00:00", "0 days 00:30:00"], 0.5, ""),
    ],
    ids=range(16),
)
def test_other_steps(title, rows, step, start, tmp_path):
    assert timing(gd.load(folder(tmp_path, title, rows))) == (step, start)


@pytest.mark.parametrize(
    ("title", "rows", "message"),
    [
        (
            "Year,Month,Day,Hour",
            ["2026,5,4,24", "2026,6,5,1", "2026,6,5,2"],
            "row 3, column D: the",
        ),
        ("Year,Month,Day,Hour", ["2026,5,4,23", "2026,5,4,24", "2026,5,4,1"], "must be in order"),
        ("Year,Month,Day,Hour", ["2026,5,4,1", "2027,5,4,2", "2027,5,4,3"], "there is a gap"),
        ("Year,Month,Day", ["2026,2,28", "2026,2,29"], "there is no day 29 of month 2 in 2026"),
        ("Year,Month,Day,Hour", ["2026,5,4,22", "2026,5,4,23", "2026,5,4,0"], "must be in order"),
        ("Date,Hour", ["20260504,99999999"] * 2, "is repeated"),
        ("Month", ["Januar", "März"], "each row is a month"),
        ("Date", ["Jan 2026"], "is not a period number"),
        ("Year,Month", ["2026,1", "2026,2"], "each row is a month"),
        ("Date,Period", ["20260504,47", "20260504,48", "20260505,2"], "there is a gap"),
        ("Date,Period", [f"20260504,{n}" for n in range(1, 31)], "give their step_hours"),
        ("", ["00:00 - 00:15", "01:00 - 01:15"], "there is a gap"),
        ("", [0, 0.25, 0.5], "this column has numbers, but no title"),
        ("time", ["2026-05-04 00:00Z", "2026-05-04 01:00"], "is not written like the first"),
        ("Start,End", ["0:00,0:30", "0:30,1:15"], "does not keep pace"),
    ],
    ids=range(15),
)
def test_faults(title, rows, message, tmp_path):
    assert message in only_fault(folder(tmp_path, title, rows))


def test_what_cannot_be_told_is_said(tmp_path):
    with pytest.warns(gd.CaseWarning, match="its day or its month first"):
        case = gd.load(folder(tmp_path, "time", ["04/05/2026 00:00", "04/05/2026 00:30"]))
    assert timing(case) == (0.5, "")
    with pytest.warns(gd.CaseWarning, match="an index in no known unit"):
        gd.Case(thermal=[COAL], load=pd.Series([5, 6], [0, 0.25]))
    rows = ["2026-05-04,3", "2026-05-04,4"]
    with pytest.warns(gd.CaseWarning, match="give step_hours"):
        gd.load(folder(tmp_path, "date,period", rows))
    case = gd.load(folder(tmp_path, "date,period", rows, step_hours=0.5))
    assert timing(case) == (0.5, "2026-05-04 01:00")


@pytest.mark.parametrize("day", ["2026-03-29", "2026-10-25"])
@pytest.mark.parametrize("form", ["clock", "hours from 0", "hours ending", "counted", "periods"])
def test_a_clock_change_needs_the_zone(day, form, tmp_path):
    first = pd.Timestamp(day, tz="Europe/Berlin")
    times = pd.date_range(first, first + pd.Timedelta("27h"), freq="h")
    counted = [(t - t.normalize()) // pd.Timedelta("1h") + 1 for t in times]
    title, cells = {
        "clock": ("Time", times.strftime("%H:%M")),
        "hours from 0": ("Hour", times.hour),
        "hours ending": ("Hour ending", times.hour + 1),
        "counted": ("Hour", counted),
        "periods": ("Period", counted),
    }[form]
    rows = [f"{time.date()},{cell}" for time, cell in zip(times, cells, strict=True)]
    assert "clock change, set time_zone" in only_fault(folder(tmp_path, f"Date,{title}", rows))
    case = gd.load(folder(tmp_path, time_zone="Europe/Berlin"))
    assert [time.timestamp() for time in case.times] == [time.timestamp() for time in times]


def test_a_zoned_index_gives_the_zone_and_survives_conversion(tmp_path):
    times = pd.date_range("2026-11-01 05:30Z", periods=4, freq="30min").tz_convert(
        "America/New_York"
    )
    for index in (times, times + pd.Timedelta("1h")):
        case = gd.Case(thermal=[COAL], load=pd.Series(LOAD, index))
        assert case.time_zone == "America/New_York"
        assert [time.isoformat() for time in case.times] == [time.isoformat() for time in index]
        case.save(tmp_path)
        assert gd.load(tmp_path) == case


def test_times_that_ignore_a_clock_change(tmp_path):
    rows = [f"2026-03-29 0{hour}:00" for hour in range(4)]
    assert gd.load(folder(tmp_path, "time", rows)).periods == 4
    assert "02:00 does not exist in" in only_fault(folder(tmp_path, time_zone="Europe/Berlin"))
    case = gd.load(folder(tmp_path, "Time (UTC)", rows, time_zone="Europe/Berlin"))
    assert [time.hour for time in case.times] == [1, 3, 4, 5]


def test_clock_times_cross_a_change_on_the_cases_date(tmp_path):
    settings = {"start_time": "2026-03-29T00:00", "time_zone": "Europe/Berlin"}
    assert gd.load(folder(tmp_path, "time", ["0:00", "1:00", "3:00"], **settings)).periods == 3


def test_tables_and_start_time_must_agree(tmp_path):
    folder(tmp_path, "time", written("%Y-%m-%d %H:%M"), start_time="2026-05-15T23:30")
    assert "but start_time is 2026-05-15T23:30" in only_fault(tmp_path)
    late = QUARTERS + datetime.timedelta(minutes=15)
    pd.DataFrame({"Coal": 1}, late).to_csv(folder(tmp_path) / "online.csv")
    assert "starts at another time than" in only_fault(tmp_path)
    given = {"load": pd.Series(LOAD, QUARTERS), "reserve": pd.Series(5, late), "thermal": [COAL]}
    assert "the reserve series" in str(refused(given))


def test_a_typed_plants_series_has_times_too():
    wind = gd.Renewable("W", p_max=pd.Series(5.0, QUARTERS))
    assert timing(gd.Case(load=LOAD, thermal=[COAL], renewable=[wind])) == (
        0.25,
        "2026-05-14 23:30",
    )


def test_an_index_that_is_no_time_changes_nothing():
    for index in (None, [7, 3, 9, 19], list("abcd")):
        case = gd.Case(thermal=[COAL], load=pd.Series([1, 2, 3, 6], index))
        assert case == gd.Case(thermal=[COAL], load=[1, 2, 3, 6])
