"""Workbooks from XlsxWriter, openpyxl and pandas: a cell is read as it shows, or refused."""

import datetime
import re
import zipfile

import openpyxl
import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, refused, small, write_book, write_folder

xlsxwriter = pytest.importorskip("xlsxwriter")
pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")

UNITS = [["name", "p_min", "p_max", "cost_linear"], ["Coal", 0, 900, 20], ["Gas", 0, 200, 45]]
LOAD = [200, 250, 300]


@pytest.fixture
def book(tmp_path):
    """Write a small case with XlsxWriter, after `edit(book, thermal, series)`."""

    def write(edit=None, **options):
        with xlsxwriter.Workbook(tmp_path / "case.xlsx", options) as workbook:
            thermal, series = map(workbook.add_worksheet, ("thermal", "series"))
            for number, row in enumerate(UNITS):
                thermal.write_row(number, 0, row)
            series.write_column(0, 0, ["load", *LOAD])
            if edit:
                edit(workbook, thermal, series)
        return tmp_path / "case.xlsx"

    return write


def formatted(cell, value, code):
    return lambda book, thermal, _: thermal.write(
        cell, value, book.add_format({"num_format": code})
    )


def rewritten(path, change):
    """The workbook with `change(name, text)` applied to each part."""
    with zipfile.ZipFile(path) as old:
        parts = [change(name, old.read(name).decode()) for name in old.namelist()]
    with zipfile.ZipFile(path, "w") as new:
        for name, text in filter(None, parts):
            new.writestr(name, text)
    return path


@pytest.mark.parametrize(
    "code",
    [
        "#,##0.00",
        '0 "MW"',
        "0.0\\ \\M\\W",
        "0.00E+00",
        "[Red]0;(0)",
        "@",
        "# ?/?",
        44,
        "$0",
        "General",
    ],
)
def test_formats_that_change_nothing(code, book):
    assert gd.load(book(formatted("C3", 200, code))) == gd.load(book())


@pytest.mark.parametrize(
    ("cell", "code", "message"),
    [
        ("C3", "0%", "shows 20000% but holds 200"),
        ("C3", 10, "shows 20000%"),
        ("C3", '0"%"', "shows 200%"),
        ("C3", "#,##0.0,", "shows 0.2 but holds 200"),
        ("C3", '0.0,,"M"', "shows 0.0002 M"),
        ("C3", '0 "kW"', "the unit is 'kW'"),
        ("C3", 'General" GW"', "the unit is 'GW'"),
        ("D3", '0.00 "€/kWh"', "the unit is '€/kWh'"),
        *(("D3", code, "is the date or time") for code in (14, 20, 31, 46, 56, "d-mmm", "[h]:mm")),
        ("D3", '[$-411]ggge"年"m"月"', "is the date or time"),
    ],
)
def test_formats_that_change_the_meaning(cell, code, message, book):
    fault = only_fault(book(formatted(cell, 200, code)))
    assert message in fault and f"row 3, column {cell[0]}: Gas" in fault


def test_a_share_may_show_as_a_percentage(book):
    def edit(workbook, *_):
        sheet = workbook.add_worksheet("batteries")
        titles = ["Battery", "charge_max", "discharge_max", "Energy capacity (MWh)"]
        sheet.write_row(0, 0, [*titles, "energy_initial", "charge_efficiency"])
        sheet.write_row(1, 0, ["B", 5, 5, 20, 10])
        sheet.write(1, 5, 0.9, workbook.add_format({"num_format": "0%"}))

    assert gd.load(book(edit)).battery[0].charge_efficiency == 0.9


@pytest.mark.parametrize(
    ("value", "code", "label"),
    [
        ("$19.50", "@", "$"),
        ("19,50 €", "@", "€"),
        ("EUR 19.50", "@", "EUR"),
        ("$19.50/MWh", "@", "$"),
        (19.5, "#,##0.00\\ [$€-407]", "€"),
    ],
)
def test_a_cost_may_have_its_currency(value, code, label, book):
    case = gd.load(book(formatted("D3", value, code)))
    assert (case.thermal[1].cost_linear, case.labels["cost"]) == (19.5, label)


def test_two_currencies_are_refused(book):
    path = book(lambda _, thermal, __: thermal.write_column("D2", ["$20", "45 €"]))
    assert "the currency is '€', but costs are in $" in only_fault(path)


def test_formulas(book):
    fault = only_fault(book(lambda _, thermal, __: thermal.write("D3", "=7*5")))
    assert "row 3, column D: Gas, cost_linear: is a formula with no stored value" in fault
    assert "no stored value" in only_fault(book(lambda _, t, __: t.write("A3", '="G"&"as"')))
    path = book(lambda _, thermal, __: thermal.write_formula("D3", "=7*5", None, 35))
    assert gd.load(path).thermal[1].cost_linear == 35
    path = book(lambda _, thermal, __: thermal.write("D3", "=5-5"))
    calculated = rewritten(path, lambda name, text: (name, text.replace(' fullCalcOnLoad="1"', "")))
    assert gd.load(calculated).thermal[1].cost_linear == 0


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#N/A", "#WERT!"])
@pytest.mark.parametrize("cell", ["A3", "D3", "D1"])
def test_error_cells(error, cell, book):
    path = book(lambda _, thermal, __: thermal.write_formula(cell, "=X1", None, error))
    fault = refused(path).faults[0]
    assert error in fault.cause and fault.place.endswith(f"row {cell[1]}, column {cell[0]}")


def test_what_is_hidden_is_read_aloud(book):
    plain = gd.load(book())
    for edit, message in (
        (lambda _, t, __: t.set_row(2, options={"hidden": True}), "hidden row 3 "),
        (lambda _, t, __: t.set_column(3, 9, options={"hidden": True}), "hidden column D "),
        (lambda _, __, series: series.hide(), "'series' is hidden, but was read"),
        (lambda b, *_: b.add_worksheet("units").hide(), "'units' is hidden, and was left out"),
    ):
        with pytest.warns(gd.CaseWarning, match=message):
            assert gd.load(book(edit)) == plain


def test_escapes_and_rich_text(book, tmp_path):
    def edit(workbook, thermal, _):
        thermal.write_row("A1", ["name", "p_min\r\n(MW)"])
        thermal.write_rich_string("A2", "Co", workbook.add_format({"bold": True}), "al")
        thermal.write_row("A3", ["Gas_x0041_\r", "0\r"])

    assert gd.load(book(edit)).plant_names == ("Coal", "Gas_x0041_")
    text = "name,p_min,p_max_x000D_,cost_linear\nSouth_x000D_,0,9_x000D_,1\n"
    assert gd.load(write_folder(tmp_path / "csv", thermal=text)).plant_names == ("South",)


def test_merged_values_and_titles(book):
    def edit(_, thermal, __):
        for number, row in enumerate([["name", "p_min", "p_max", "cost_linear"], [], *UNITS[1:]]):
            thermal.write_row(number, 0, row or [None] * 4)
        thermal.write_row(1, 0, ["", "", "", "", "up", "down"], _.add_format())
        thermal.merge_range("E1:F1", "Ramp", None)
        thermal.merge_range("E3:F3", "", None)
        thermal.write("E3", 50)
        thermal.merge_range("E4:F4", "80 MW/h", None)

    units = gd.load(book(edit)).thermal
    assert [(unit.ramp_up, unit.ramp_down) for unit in units] == [(50, 50), (80, 80)]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_pandas_columns_of_two_levels(form, tmp_path):
    pd = pytest.importorskip("pandas")
    columns = pd.MultiIndex.from_tuples([("load", ""), ("W", "p_min"), ("W", "p_max")])
    times = pd.date_range("2026-05-04", periods=2, freq="30min", name="time")
    tables = {
        "series": pd.DataFrame([[9, 1, 5], [8, 2, 6]], times, columns),
        "renewable": pd.DataFrame({"kind": ["wind"]}, ["W"]),
    }
    if form == "csv":
        for name, frame in tables.items():
            frame.to_csv(tmp_path / f"{name}.csv")
    else:
        with pd.ExcelWriter(tmp_path := tmp_path / "case.xlsx", engine="openpyxl") as writer:
            for name, frame in tables.items():
                frame.to_excel(writer, sheet_name=name)
    case = gd.load(tmp_path)
    assert (case.step_hours, case.renewable[0].p_max) == (0.5, (5, 6))
    assert case == gd.Case(**tables)


def test_totals_that_the_workbook_declares(book):
    def table(_, __, series):
        column = {"header": "load", "total_function": "average", "total_value": 250}
        series.add_table("A1:A5", {"total_row": True, "columns": [column]})

    def formulas(_, thermal, series):
        series.write("A6", "=SUM(A2:A5)")
        thermal.write_row("A4", ["Kaikki", "=SUM(B2:B3)", "=SUM(C2:C3)", "=AVERAGE(D2:D3)"])

    assert gd.load(book(table)) == gd.load(book(formulas)) == gd.load(book())


@pytest.mark.parametrize(
    "label", ["Summe", "Total général", "Итого", "合计", "Razem:", "Sub-total"]
)
def test_totals_in_other_languages(label, tmp_path):
    thermal = f"name,p_min,p_max,cost_linear\nA,0,9,1\nB,0,5,1\n{label},0,14,\nSouth,0,7,1\n"
    write_folder(tmp_path, thermal=thermal, series=f"hour,load\n1,5\n2,6\n{label},11\n")
    with pytest.warns(gd.CaseWarning, match="row 4, column A: a row of totals"):
        case = gd.load(tmp_path)
    assert (case.plant_names, case.periods) == (("A", "B", "South"), 2)


def test_totals_known_only_by_their_values(tmp_path):
    for label in ("Cyfanswm", ""):
        write_folder(tmp_path, series=f"date,hour,load\n20260504,1,5\n,2,6\n{label},,11\n")
        with pytest.warns(gd.CaseWarning, match="row 4: a row of totals"):
            assert gd.load(tmp_path).periods == 2
    assert gd.load(write_folder(tmp_path, series=",load\n,9\n,8\nTotal,17\n")).periods == 2
    write_folder(tmp_path, series="load\n200\n250\n300\n750\n")
    assert "row 5: is the sum of the rows above" in only_fault(tmp_path)
    assert gd.load(write_folder(tmp_path, series="load\n100\n200\n300\n")).periods == 3


@pytest.mark.parametrize("date_1904", [False, True])
def test_both_calendars(date_1904, book):
    def clocks(workbook, _, series):
        series.write("B1", "time")
        series.write_column("B2", [22 / 24, 23 / 24, 1], workbook.add_format({"num_format": 20}))

    def dates(workbook, _, series):
        days = [datetime.date(2026, 5, day) for day in (4, 5, 6)]
        series.write_column("B1", ["date", *days], workbook.add_format({"num_format": "0"}))

    assert gd.load(book(clocks, date_1904=date_1904)).periods == 3
    assert gd.load(book(dates, date_1904=date_1904)).times[2] == datetime.datetime(2026, 5, 6)


def strict(name, text):
    text = text.replace("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/sml")
    return name, text.replace(
        "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml"
    )


def prefixed(name, text):
    if name.startswith("xl/") and not name.endswith(".rels") and "theme" not in name:
        text = re.sub(r"<(/?)(\w+)(?=[ />])", r"<\1x:\2", text).replace("xmlns=", "xmlns:x=")
    return name, text


IRREGULAR = {
    "strict": strict,
    "prefixed": prefixed,
    "no styles": lambda name, text: None if "styles" in name else (name, text),
    "no content types": lambda name, text: None if "Content" in name else (name, text),
    "no cell references": lambda name, text: (name, re.sub(r' r="[A-Z]*\d+"', "", text)),
    "odd styles": lambda name, text: (name, text.replace("<fill>", '<fill x="1"/><fill>')),
    "other case": lambda name, text: (name.replace("sharedStrings", "SharedStrings"), text),
    "backslashes": lambda name, text: (name.replace("/", "\\"), text),
    "absolute targets": lambda name, text: (name, text.replace('"worksheets/', '"/xl/worksheets/')),
}


@pytest.mark.parametrize("form", IRREGULAR)
def test_irregular_workbooks(form, book):
    assert gd.load(book()) == gd.load(rewritten(book(), IRREGULAR[form]))


def test_dates_stored_as_iso_text(tmp_path):
    def edit(workbook):
        workbook.iso_dates = True
        workbook["series"]["A1"] = "time"
        for row in range(3):
            workbook["series"].cell(row + 2, 1, datetime.datetime(2025, 1, 1, 0, 15 * row))

    path = write_book(tmp_path / "case.xlsx", edit)
    assert gd.load(path).to_dict() == small() | {
        "step_hours": 0.25,
        "start_time": "2025-01-01T00:00:00",
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"name,p_min\n", "is a text file"),
        (b"<html><table>", "is a web page"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (b"\xd0\xcf\x11\xe0\0", "old .xls format"),
        (b"", "is empty"),
    ],
    ids=range(5),
)
def test_the_true_cause_is_named(data, cause, tmp_path):
    (tmp_path / "case.xlsx").write_bytes(data)
    assert cause in only_fault(tmp_path / "case.xlsx")


def test_templates_are_ascii_and_older_ones_are_read(tmp_path):
    gd.convert("hybrid-day", tmp_path / "case.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "case.xlsx")
    assert all(str(row).isascii() for sheet in sheets for row in sheet.values)
    write_folder(tmp_path / "csv")
    path = tmp_path / "csv" / "thermal.csv"
    path.write_text(path.read_text().replace("quadratic", "quadratic (cost/MW?h)"))
    assert gd.load(path.parent).to_dict() == small()
