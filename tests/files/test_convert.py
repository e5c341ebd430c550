"""Conversion loses nothing, and a failed write loses nothing either."""

import errno
import json
import os
import shutil
import subprocess
import sys
import warnings

import openpyxl
import pytest

import gdmocde_cpp as gd
from files.samples import small
from random_cases import random_case
from reference import find_reference_dir

pytestmark = pytest.mark.filterwarnings("error::gdmocde_cpp.CaseWarning")

QUICK = ("grid-day", "paper-5", "zones-15")


def round_trip(source, folder):
    for target in (folder / "case.xlsx", folder / "tables", folder / "case.json"):
        gd.convert(source, target)
        source = target
    return json.loads(source.read_text("utf-8"))


@pytest.mark.parametrize(
    "name",
    [n if n in QUICK else pytest.param(n, marks=pytest.mark.slow) for n in gd.bundled_names()],
)
def test_bundled_cases_survive(name, tmp_path):
    assert round_trip(name, tmp_path) == gd.load(name).to_dict()


@pytest.mark.slow
def test_reference_cases_survive(reference_dir, tmp_path):
    paths = sorted((reference_dir / "cases").glob("*.json"))
    assert paths
    for path in paths:
        assert round_trip(path, tmp_path) == json.loads(path.read_text())


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 12), marks=pytest.mark.slow)])
def test_random_cases_keep_every_digit(seeds, tmp_path):
    warnings.simplefilter("ignore", gd.CaseWarning)
    for seed in seeds:
        case = gd.load(random_case(seed)[0])
        assert round_trip(case, tmp_path) == case.to_dict(), seed


AWKWARD = [
    "=1+1", "+A", "-", "@x", "'=1", "'s-Hertogenbosch", " padded ", "007", "1.50", "1", "NA",
    'a,"b";c', "two\nlines", "G (old)", "load", "name", "B0", "series", "notes", "# 3", "Total",
    "g1", "G1", "G1 online", "Kühtai", "三峡", "🌊", "<b>&", "TRUE", "_x0041_", "MW", "#N/A",
]  # fmt: skip


def named_case(names):
    unit = {
        "p_min": 0,
        "p_max": 10,
        "cost_linear": 1,
        "online": [1, 0],
        "prohibited_zones": [[1, 2]],
    }
    matrix = [[(1 + i + 2 * j) / 1e6 for j in range(len(names))] for i in range(len(names))]
    return gd.load({
        "name": names[0], "source": names[-1], "labels": {"cost": names[0]}, "load": [5, 0],
        "thermal": [{"name": name, **unit} for name in names],
        "loss": {"plants": names, "B": matrix, "B0": [0.01] * len(names), "B00": 0.5},
    })  # fmt: skip


def test_awkward_names_survive_together_and_alone(tmp_path):
    case = named_case(AWKWARD)
    assert round_trip(case, tmp_path) == case.to_dict()
    for name in AWKWARD:
        case = gd.convert(named_case([name]), tmp_path / "tables")
        assert gd.load(tmp_path / "tables") == case, name


@pytest.mark.parametrize(
    "loss", [{"B00": 2}, {"plants": ["South"], "B0": [0.02]}, {"plants": ["South"]}]
)
def test_partial_loss_formulas_survive(loss, tmp_path):
    assert round_trip(small() | {"loss": loss}, tmp_path) == small() | {"loss": loss}


def test_text_is_never_a_formula(tmp_path):
    round_trip(named_case(["=1+1", "@x"]), tmp_path)
    book = openpyxl.load_workbook(tmp_path / "case.xlsx")
    assert book["thermal"]["A2"].value == "=1+1"
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    lines = (tmp_path / "tables" / "thermal.csv").read_text("utf-8").splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["'=1+1", "'@x"]


def test_a_workbook_is_a_template(tmp_path):
    path = tmp_path / "case.xlsx"
    gd.convert("paper-1", path)
    book = openpyxl.load_workbook(path)
    assert (book["series"]["B1"].value, book["series"].freeze_panes) == ("load (MW)", "B2")
    book["series"]["B2"] = 1000
    book["renewable"].append(["Farm", "wind", 40])
    book.save(path)
    case = gd.load(path)
    assert case.load[:2].tolist() == [1000, 1110]
    assert case.renewable == (gd.Renewable("Farm", kind="wind", p_max=40),)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_workbooks_saved_again_by_libreoffice(tmp_path):
    cases = [gd.load(name) for name in gd.bundled_names()] + [named_case(AWKWARD)]
    if folder := find_reference_dir():
        cases.append(gd.load(f"{folder}/cases/rts-2020-07-06.json"))
    paths = [tmp_path / f"{index}.xlsx" for index in range(len(cases))]
    for case, path in zip(cases, paths, strict=True):
        case.save(path)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, *paths], cwd=tmp_path, check=True, capture_output=True, timeout=300)
    for case, path in zip(cases, paths, strict=True):
        assert gd.load(tmp_path / "again" / path.name).to_dict() == case.to_dict()


def test_writing_over_a_folder_leaves_nothing_stale(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    gd.convert("paper-5", tmp_path)
    gd.convert(small(), tmp_path)
    assert gd.load(tmp_path).to_dict() == small()
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["case.json", "case.xlsx", "tables"])
def test_a_full_disk_leaves_the_earlier_case(name, tmp_path, monkeypatch):
    gd.convert(small(), tmp_path / name)
    before = sorted(tmp_path.rglob("*"))

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=name):
        gd.convert("paper-5", tmp_path / name)
    assert sorted(tmp_path.rglob("*")) == before
    assert gd.load(tmp_path / name).to_dict() == small()


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
@pytest.mark.slow
@pytest.mark.parametrize("kilobytes", [1, 40])
def test_a_workbook_that_does_not_fit_prints_no_traceback(kilobytes, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1024,) * 2)

    command = [sys.executable, "-Bm", "gdmocde_cpp", "convert", "fleet-100", tmp_path / "case.xlsx"]
    done = subprocess.run(command, preexec_fn=limit, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1 and "case.xlsx: File too large" in done.stderr
    assert not list(tmp_path.iterdir())


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(gd.InputError, match="a folder for CSV files"):
        gd.convert("paper-1", tmp_path / "case.csv")
