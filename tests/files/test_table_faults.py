"""What a table leaves in doubt is refused, with its file, sheet, row and column."""

import datetime

import pytest

from files.samples import SERIES, THERMAL, only_fault, refused, write_book, write_folder

LOSS = "B,North,South\nNorth,1e-5,2e-5\nSouth,2e-5,4e-5\n"
BOTH_FORMS = [
    ("thermal", THERMAL.replace(",50,", ",,"), "row 3, column B: South, p_min: is blank"),
    ("thermal", THERMAL.replace(",50,", ",500,"), "row 3, column B: South, p_min: 500 is above"),
    ("thermal", THERMAL.replace("1200", "12oo"), "row 2, column C: North, p_max: must be a number"),
    (
        "thermal",
        THERMAL.replace("1200", "1200 kW"),
        "row 2, column C: North, p_max: the unit is 'kW'",
    ),
    (
        "thermal",
        THERMAL.replace("20.5", "#DIV/0!"),
        "row 2, column D: North, cost_linear: must be a",
    ),
    ("thermal", THERMAL.replace("20.5", "n/a"), "row 2, column D: North, cost_linear: must be a"),
    ("thermal", "p_min,p_max\n0,9\n", "row 1: there is no column 'name'"),
    ("thermal", THERMAL.replace("North", ""), "row 2, column A: thermal plant 1, name: is blank"),
    ("thermal", THERMAL + "North,0,5,,,\n", "row 4, column A: North, name: is used by more"),
    (
        "thermal",
        THERMAL.replace("p_max", "P max (kW)"),
        "row 1, column C: 'P max (kW)': the unit is 'kW'",
    ),
    (
        "thermal",
        THERMAL.replace("p_max", "p_max_pu"),
        "row 1, column C: 'p_max_pu': the unit is 'pu'",
    ),
    ("thermal", THERMAL.replace("cost_linear", "cost_linear ($/kWh)"), "must be in cost/MWh"),
    (
        "thermal",
        THERMAL.replace("emission_linear", "ramp up (MW/min)").replace("-", ""),
        "must be in MW/h",
    ),
    (
        "thermal",
        THERMAL.replace("\n", "\n,MW,kW,,,\n", 1),
        "row 1, column C: 'p_max': the unit is 'kW'",
    ),
    (
        "thermal",
        THERMAL.replace("p_max", "p_mx"),
        "row 1, column C: unknown column 'p_mx'; did you mean 'p_max'?",
    ),
    (
        "thermal",
        THERMAL.replace("emission_linear", "P min"),
        "column F: 'P min' repeats the column 'p_min'",
    ),
    (
        "thermal",
        THERMAL.replace("emission_linear", ""),
        "column F: this column has numbers, but no title",
    ),
    ("thermal", "name,p_min\nSouth,1\n", "row 2: South, p_max: is required"),
    ("thermal", "name,p_min,p_max,online\nSouth,0,9,1\n", "South, online: is also given in"),
    (
        "thermal",
        "name,p_min,p_max,available\nSouth,0,9,series\n",
        "has no column 'South available'",
    ),
    ("thermal", "South,0,9\nNorth,0,9\n", "has no header row with titles such as 'name'"),
    ("series", SERIES.replace("1036", ""), "row 3, column B: load, period 2: is blank"),
    ("series", SERIES.replace("1036", "-5"), "row 3, column B: load, period 2: must be at least 0"),
    (
        "series",
        SERIES.replace("1100,0", "1100,2"),
        "row 4, column C: South, online, period 3: must be 0 or 1",
    ),
    ("series", "load\n900\n\n1100\n", "row 3, column A: is blank"),
    ("series", SERIES.replace("3,", "4,"), "row 4, column A: there is a gap between 2 and 4"),
    ("series", SERIES.replace("3,", "2,"), "row 4, column A: 2 is repeated"),
    (
        "series",
        "time,load\n00:00,1\n01:00,1\n03:00,1\n",
        "row 4, column A: there is a gap between 01:00 and 03:00",
    ),
    (
        "series",
        "time,load\n2025-01-01 22:00,1\n2025-01-01 23:00,1\n2025-01-03 00:00,1\n",
        "row 4, column A: there is a gap",
    ),
    ("series", "time,load\n0,1\n15,1\n30,1\n", "add their unit to the title"),
    ("series", SERIES.replace("South", "Suoth"), "did you mean 'South online'?"),
    ("series", SERIES.replace("online", "onlin"), "did you mean 'South online'?"),
    ("series", SERIES.replace("online", "inflow"), "South, inflow: is not a series"),
    (
        "series",
        SERIES.replace("load", "laod"),
        "column B: unknown column 'laod'; did you mean 'load'?",
    ),
    ("series", SERIES.replace("load", "Load (GW)"), "the unit is 'GW'"),
    ("series", "period,load,Load\n1,5,5\n", "row 1, column C: load: has two columns"),
    ("case", "field,value\nname,a\nName,b\n", "row 3, column A: name is repeated"),
    ("case", "field,value\nstep_huors,1\n", "did you mean 'step_hours'?"),
    (
        "case",
        "field,value,unit\nstep_hours,15,min\n",
        "row 2, column B: step_hours: the unit is 'min'",
    ),
    ("case", "field,value\nreserve,-1\n", "row 2, column B: reserve: must be at least 0"),
    ("loss", LOSS.replace("South,2e-5", "South,"), "row 3, column B: loss.B: is blank"),
    ("loss", LOSS.replace("South", "West"), "row 1: loss.plants: no plant is named 'West'"),
    ("loss", LOSS.replace("B,", "B (p.u.),"), "the unit is 'p.u.'"),
    ("loss", LOSS.rsplit("South", 1)[0], "has no row for 'South'"),
    (
        "zones",
        "plant,low,high\nNroth,200,300\n",
        "row 2, column A: no thermal or hydro plant is named 'Nroth'; did you",
    ),
    (
        "curves",
        "plant,output,cost\nNorth,100,5\nNorth,900,9\n",
        "row 2: North, cost_points: must cover",
    ),
    ("loss", "1e-5,2e-5\n2e-5,4e-5\n", "has no header row with titles such as the plants' names"),
    ("loss", "see the report\n", "is not a grid with the plants' names"),
    ("loss", LOSS + "B0 (kW),1,2\n", "row 4, column A: the unit is 'kW'"),
    ("series", "900\nload\n950\n", "row 1: there are values above the header"),
    ("series", "hour,load\n0,1\n100,1\n200,1\n", "the rows seem 100 h apart"),
    ("thermal", THERMAL.replace("_linear,c", "_linear (10^-3 $/MWh),c"), "must be in cost/MWh"),
    ("themral", THERMAL, "unknown table; did you mean 'thermal'?"),
]


@pytest.mark.parametrize(("table", "text", "message"), BOTH_FORMS, ids=range(len(BOTH_FORMS)))
def test_a_fault_names_its_cell(table, text, message, tmp_path):
    in_folder = only_fault(write_folder(tmp_path / "case", **{table: text}))
    in_book = only_fault(write_book(tmp_path / "case.xlsx", **{table: text}))
    assert message in in_folder and f"{table}.csv" in in_folder
    assert message in in_book and f"case.xlsx, sheet '{table}'" in in_book


@pytest.mark.parametrize(
    ("series", "message"),
    [
        (
            "t;load\n1;900\n2;1.036\n",
            "row 3, column B: load, period 2: '1.036' could be 1.036 or 1036",
        ),
        ("t\tload\n1\t900\n2\t1,036\n", "'1,036' could be 1.036 or 1036"),
        ("t;load\n1;900,5\n2;900.5\n3;1.036\n", "'1.036' could be"),
        ("t,load,notes\n1,900,\n2,1,036,\n", "row 3: has 4 cells, but the header has 3"),
        ('t,load\n1,"900\n2,1036\n', "row 2: a double quote is not closed"),
        ("t;load\n1;0,5\n2;2.444\n", "'2.444' could be"),
        ("t,load\n1,1.03.6\n", "must be a number"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not a text file"),
        ("", "series.csv: is empty"),
    ],
    ids=range(9),
)
def test_doubtful_text_is_refused(series, message, tmp_path):
    assert message in only_fault(write_folder(tmp_path, series=series))


def test_times_and_units_must_agree_with_the_case(tmp_path):
    settings = "field,value\nstep_hours,0.25\ncost_label,$\n"
    thermal = THERMAL.replace("cost_linear", "cost_linear (€/MWh)")
    write_folder(tmp_path, case=settings, thermal=thermal, series=SERIES.replace("period", "hour"))
    first, second = map(str, refused(tmp_path).faults)
    assert "the rows are 1 h apart, but step_hours is 0.25" in first
    assert "the unit is '€/MWh', but values must be in $/MWh" in second


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=B2/5", "a formula with no stored value"),
        (datetime.date(2025, 5, 20), "is the date or time"),
    ],
)
def test_cells_that_only_look_like_numbers(value, message, tmp_path):
    path = write_book(tmp_path / "case.xlsx", lambda book: book["thermal"].cell(2, 4, value))
    assert message in only_fault(path)


def test_damaged_workbooks(tmp_path):
    path = write_book(tmp_path / "case.xlsx")
    path.write_bytes(path.read_bytes()[:900])
    assert "is damaged, or is not an .xlsx workbook" in only_fault(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert "save it as a plain .xlsx" in only_fault(path)
