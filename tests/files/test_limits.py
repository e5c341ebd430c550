"""Input at a limit is read, and input past it is refused by name. bench/reading.py times it."""

import json
import zipfile

import pytest

import gdmocde_cpp as gd
from files.samples import only_fault, small, write_book, write_folder
from gdmocde_cpp import limits


def content(plants, periods):
    units = [{"name": f"G{i}", "p_min": 0, "p_max": 9} for i in range(plants)]
    return {"load": [1] * periods, "thermal": units}


def in_form(form, plants, periods, folder):
    if form == "json":
        (folder / "case.json").write_text(json.dumps(content(plants, periods)))
        return folder / "case.json"
    thermal = "name,p_min,p_max\n" + "".join(f"G{i},0,9\n" for i in range(plants))
    tables = {"thermal": thermal, "series": "load\n" + "1\n" * periods}
    return (
        write_book(folder / "a.xlsx", **tables)
        if form == "xlsx"
        else write_folder(folder, **tables)
    )


@pytest.mark.parametrize("form", ["json", "csv", pytest.param("xlsx", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("plants", "periods", "limit"),
    [(10_001, 1, "10,000"), (1, 8785, "8,784"), (400, 5001, "2,000,000")],
)
def test_sizes_just_past_a_limit(form, plants, periods, limit, tmp_path):
    fault = only_fault(in_form(form, plants, periods, tmp_path))
    assert "limit" in fault and limit in fault


@pytest.mark.parametrize(("plants", "periods"), [(2000, 1000), (1, 8784)])
@pytest.mark.filterwarnings("ignore:no plant has a cost")
def test_sizes_at_a_limit(plants, periods, tmp_path):
    case = gd.load(in_form("csv", plants, periods, tmp_path))
    assert (len(case.plant_names), case.periods) == (plants, periods)


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "case.json").open("wb") as file:
        file.truncate(limits.BYTES + 1)
    assert "larger than the limit of 100 MB" in only_fault(tmp_path / "case.json")


def test_a_workbook_that_unpacks_past_the_limit(tmp_path):
    path = write_book(tmp_path / "case.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/media/padding", bytes(limits.BYTES))
    assert "unpacks to more than the limit of 100 MB" in only_fault(path)


def test_a_stray_cell_in_the_far_corner_costs_nothing(tmp_path):
    def edit(book):
        book["series"].cell(limits.ROWS, limits.COLUMNS).number_format = "0.0"

    assert gd.load(write_book(tmp_path / "case.xlsx", edit)).to_dict() == small()


def test_nesting_counts_brackets_outside_text_only(tmp_path):
    path = tmp_path / "case.json"
    path.write_text("[" * 100_000)
    assert "nested deeper than the limit of 32" in only_fault(path)
    path.write_text(json.dumps(small() | {"name": '\\"' + "[" * 99}))
    assert gd.load(path).periods == 3


def test_a_flood_of_faults_gives_a_short_message():
    with pytest.raises(gd.InputError) as caught:
        gd.load({"load": [1], "thermal": [{"name": f"G{i}"} for i in range(1000)]})
    assert len(caught.value.faults) == 2000
    assert str(caught.value).count("(and 999 more like it, the last at G999)") == 2
