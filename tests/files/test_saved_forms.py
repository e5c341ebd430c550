"""Files as people really save them give the same case as clean ones."""

import datetime
import json
import re

import pytest

import gdmocde_cpp as gd
from files.samples import SERIES, THERMAL, small, write_book, write_folder

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def european(text):
    return text.replace(",", ";").replace(".", ",")


def grouped(text, mark):
    return re.sub(r"\b1(\d{3})\b", rf"1{mark}\1", text)


def retitled(change):
    return lambda text: change(text.split("\n", 1)[0]) + "\n" + text.split("\n", 1)[1]


def with_column(title, cell):
    return lambda text: retitled(lambda h: h.removesuffix(cell) + title)(
        each_line(lambda line: f"{line},{cell}")(text)
    )


LAYOUTS = {
    "upper case": retitled(str.upper),
    "spaces in titles": retitled(lambda h: h.replace("_", " ").title()),
    "units in titles": retitled(
        lambda h: re.sub("p_max", "P max (MW)", h).replace("load", "Load [MW]")
    ),
    "units after titles": retitled(
        lambda h: h.replace("p_min", "Pmin/MW").replace("load", "load_mw")
    ),
    "cost units": retitled(lambda h: h.replace("cost_linear", "Cost linear (cost per MWh)")),
    "a row of units": retitled(lambda h: h + ("\n-,MW,MW,-,-,-" if "name" in h else "\n,(MW),")),
    "field before plant": retitled(lambda h: h.replace("South online", "online: south")),
    "another order": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "a title": lambda text: "Plan for Monday\nLoad\n\n" + text,
    "empty rows": lambda text: "\n,,\n" + text.replace("\n", "\n\n") + ",,\n",
    "empty columns": each_line(lambda line: "," + line.replace(",", ",,") + ","),
    "a notes column": with_column("Notes", '"1,5; see 2.5"'),
    "a longer notes title": with_column("Operator's remarks", "ok"),
    "a title with numbers": lambda text: "Plan,2025,Revision,3\n" + text,
    "a skipped column": with_column("# bus", "101"),
    "a footnote": lambda text: text + "\nSource: the 2024 plan\n",
    "a comment": lambda text: text.replace("\n", "\n# checked\n", 1),
    "padding": lambda text: text.replace(",", " , "),
    "a Unicode minus": lambda text: text.replace("-", "−"),
    "a trailing minus": lambda text: text.replace("-2.444", "2.444-"),
    "wide brackets": retitled(lambda h: h.replace("p_max", "p_max（MW）")),
    "an accounting minus": lambda text: text.replace("-2.444", "(2.444)"),
    "quoted thousands": lambda text: re.sub(r"\b1(\d{3})\b", r'"1,\1"', text),
    "spaced thousands": lambda text: grouped(text, "\u202f"),
    "Swiss thousands": lambda text: grouped(text, "'"),
    "exponents": lambda text: text.replace("0.002", "2E-03").replace("0.004", "4×10⁻³"),
    "units in cells": lambda text: text.replace("1200", "1200 MW"),
    "apostrophes": lambda text: text.replace("1200", "'1200"),
    "words for flags": lambda text: text.replace(",1\n", ",TRUE\n").replace(",0\n", ",no\n"),
    "a row of totals": lambda text: text + "Total,3036.5,2\n" * ("load" in text),
}
DIALECTS = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "CRCRLF": lambda text: text.replace("\n", "\r\r\n"),
    "no last line end": str.rstrip,
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "a sep line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "decimal commas": european,
    "decimal commas and thousands": lambda text: grouped(european(text), "."),
    "quoted decimal commas": lambda text: re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', text),
    "all quoted": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "an index column": lambda text: "".join(
        f"{i - 1 if i else ''},{line}\n" for i, line in enumerate(text.splitlines())
    ),
}


@pytest.mark.parametrize("form", [*LAYOUTS, *DIALECTS])
def test_csv_forms(form, tmp_path):
    change = (LAYOUTS | DIALECTS)[form]
    tables = {"thermal": change(THERMAL), "series": change(SERIES)}
    assert tables != {"thermal": THERMAL, "series": SERIES}
    assert gd.load(write_folder(tmp_path, **tables)).to_dict() == small()


@pytest.mark.parametrize("form", LAYOUTS)
def test_workbook_forms_with_numbers_stored_as_text(form, tmp_path):
    change = LAYOUTS[form]
    path = write_book(tmp_path / "case.xlsx", thermal=change(THERMAL), series=change(SERIES))
    assert gd.load(path).to_dict() == small()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_encodings(encoding, tmp_path):
    content = small() | {"name": "Kühtai 三峡"}
    text = json.dumps(content, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    (tmp_path / "case.json").write_bytes(text.encode(encoding))
    assert gd.load(tmp_path / "case.json").to_dict() == content


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Kühtai Süd"), ("cp1252", "Itaipú"), ("cp1252", "Génissiat"),
        ("cp1252", "São Simão"), ("cp1252", "Älvkarleby"), ("cp1252", "Größe"),
        ("cp1250", "Bełchatów"), ("cp1250", "Dlouhé Stráně Třebíč"), ("cp1251", "Братская ГЭС"),
        ("cp1253", "Μεγαλόπολη"), ("cp1254", "Afşin Çayırhan"), ("gbk", "三峡水电站"),
        ("cp932", "黒部ダム"), ("cp949", "소양강댐"), ("cp950", "台中發電廠"),
    ],
)  # fmt: skip
def test_windows_code_pages_are_guessed_aloud(page, name, tmp_path):
    tables = {"thermal": THERMAL, "series": SERIES}
    write_folder(tmp_path, **{k: v.replace("South", name).encode(page) for k, v in tables.items()})
    with pytest.warns(gd.CaseWarning, match=f"code page {page}"):
        assert gd.load(tmp_path).plant_names == ("North", name)
    assert gd.load(tmp_path, encoding=page).plant_names == ("North", name)


def timed(title, *times):
    rows = zip(times, SERIES.splitlines()[1:], strict=True)
    return f"{title},load,South online\n" + "".join(f"{t},{row[2:]}\n" for t, row in rows)


@pytest.mark.parametrize(
    ("series", "step"),
    [
        (timed("Hour", 0, 1, 2), 1),
        (timed("Hour", 0, 0.25, 0.5), 0.25),
        (timed("t", "t1", "t2", "t3"), 1),
        (timed("Time (min)", 0, 30, 60), 0.5),
        (timed("Time", "23:30", "23:45", "00:00"), 0.25),
        (timed("Time", "22:00", "23:00", "24:00"), 1),
        (timed("Time", "11 AM", "12 PM", "1 PM"), 1),
        (timed("Time", "00:00-00:30", "00:30-01:00", "01:00-01:30"), 0.5),
        (
            timed(
                "Timestamp",
                *(f"2025-03-30T{t}" for t in ("00:00+01:00", "01:00+01:00", "03:00+02:00")),
            ),
            1,
        ),
        (timed("Time", "01.02.2025 23:00", "02.02.2025 00:00", "02.02.2025 01:00"), 1),
        (timed("Time", "2/1/2025 23:00", "2/2/2025", "2/2/2025 1:00"), 1),
        (timed("Date,Hour", "2025-01-31,23", ",24", "2025-02-01,1"), 1),
        (timed("Day,Start,End", "Mon,0:00,0:30", "Mon,0:30,1:00", "Mon,1:00,1:30"), 0.5),
        (timed("Date", "1 Feb 2025", "2 Feb 2025", "3 Feb 2025"), 24),
        ("load,South online\n900.5,1\n\n1036,1\n1100,0\n", 1),
    ],
    ids=range(15),
)
def test_time_columns_give_the_step(series, step, tmp_path):
    expected = small() | ({"step_hours": step} if step != 1 else {})
    content = gd.load(write_folder(tmp_path, series=series)).to_dict()
    assert ("2025" in series) == bool(content.pop("start_time", None))
    assert content == expected


def test_a_workbooks_own_times_and_merged_cells(tmp_path):
    def edit(book):
        book["series"]["A1"] = "time"
        for row in range(3):
            book["series"].cell(row + 2, 1, datetime.datetime(2025, 1, 1, 0, 15 * row))
        book["thermal"]["G1"], book["thermal"]["G2"] = "ramp_up", 80
        book["thermal"].merge_cells("G2:G3")

    case = gd.load(write_book(tmp_path / "case.xlsx", edit))
    assert case.step_hours == 0.25
    assert [unit.ramp_up for unit in case.thermal] == [80, 80]


def test_one_column_of_decimal_commas(tmp_path):
    write_folder(tmp_path, series="Load\n900,5\n1.036\n1100\n")
    assert gd.load(tmp_path).load.tolist() == small()["load"]


def test_a_table_named_after_a_series(tmp_path):
    write_folder(tmp_path, series="load\n900.5\n1036\n1100\n", online="t,South\n1,1\n2,1\n3,0\n")
    assert gd.load(tmp_path).to_dict() == small()


def test_lists_typed_in_a_cell(tmp_path):
    thermal = "name,p_min,p_max,cost_linear,prohibited zones\n"
    thermal += 'North,0,999,1,185-255; 305–335\nSouth,0,99,1,"[[1, 2.5]]"'
    case = gd.load(write_folder(tmp_path, thermal=thermal))
    assert [u.prohibited_zones for u in case.thermal] == [((185, 255), (305, 335)), ((1, 2.5),)]


@pytest.mark.parametrize(
    "loss",
    [
        ",North,South\nNorth,1e-5,2e-5\nSouth,3e-5,4e-5\nB0,0.01,0.02\nB00,0.5,\n",
        "Loss matrix\nB,North,South,B0\nSouth,3e-5,4e-5,0.02\nNorth,1e-5,2e-5,0.01\nB00,,,0.5\n",
        "North,South\n1e-5,2e-5\n3e-5,4e-5\n0.01,0.02\n0.5,\n",
        "South,North,B\n2e-5,1e-5,North\n4e-5,3e-5,South\n0.02,0.01,B0\n0.5,,B00\n",
    ],
    ids=range(4),
)
def test_loss_grids(loss, tmp_path):
    expected = gd.Loss(["North", "South"], [[1e-5, 2e-5], [3e-5, 4e-5]], [0.01, 0.02], 0.5)
    assert gd.load(write_folder(tmp_path, loss=loss)).loss == expected


def test_a_title_supplies_a_missing_label(tmp_path):
    write_folder(tmp_path, thermal=THERMAL.replace("cost_linear", "cost_linear (€/MWh)"))
    assert gd.load(tmp_path).labels["cost"] == "€"


def test_what_is_left_out_is_said(tmp_path):
    write_folder(tmp_path, thermal=THERMAL + "Total,150,1600,,,\n", budget="a,b\n")
    with pytest.warns(gd.CaseWarning) as caught:
        assert gd.load(tmp_path).to_dict() == small()
    assert "budget.csv is not one of a case's tables" in str(caught[0].message)
    assert "row 4, column A: a row of totals" in str(caught[1].message)
