"""A small case in each form, and ways to change it."""

import csv
import io

import openpyxl
import pytest

import gdmocde_cpp as gd

THERMAL = """\
name,p_min,p_max,cost_linear,cost_quadratic,emission_linear
North,100,1200,20.5,0.002,-2.444
South,50,400,31.25,0.004,0.6
"""
SERIES = """\
period,load,South online
1,900.5,1
2,1036,1
3,1100,0
"""


def small():
    """What THERMAL and SERIES say."""
    north = {"name": "North", "p_min": 100, "p_max": 1200, "cost_linear": 20.5}
    north |= {"cost_quadratic": 0.002, "emission_linear": -2.444}
    south = {"name": "South", "p_min": 50, "p_max": 400, "cost_linear": 31.25}
    south |= {"cost_quadratic": 0.004, "emission_linear": 0.6, "online": [1, 1, 0]}
    return {"format": "gdmocde-case/1", "load": [900.5, 1036, 1100], "thermal": [north, south]}


def write_folder(folder, **tables):
    """The small case as CSV files, with any of them replaced by text or bytes."""
    folder.mkdir(exist_ok=True)
    for name, text in ({"thermal": THERMAL, "series": SERIES} | tables).items():
        (folder / f"{name}.csv").write_bytes(text.encode() if isinstance(text, str) else text)
    return folder


def write_book(path, edit=None, **tables):
    """The small case as a workbook whose cells are all text, after `edit(book)`."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in ({"thermal": THERMAL, "series": SERIES} | tables).items():
        sheet = book.create_sheet(name)
        for row in csv.reader(io.StringIO(text)):
            sheet.append([cell or None for cell in row])
    if edit:
        edit(book)
    book.save(path)
    return path


def refused(source):
    """The error that loading `source` raises."""
    with pytest.raises(gd.InputError) as caught:
        gd.load(source)
    return caught.value


def subjects(error):
    """(plant, field, period) of each fault."""
    return sorted((fault.plant, fault.field, fault.period) for fault in error.faults)


def only_fault(source):
    """The text of the one fault in `source`."""
    error = refused(source)
    assert len(error.faults) == 1, str(error)
    return str(error)
