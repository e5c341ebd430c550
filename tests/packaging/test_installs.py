"""A wheel, an sdist and a git URL each give a working `gdmocde`, away from the checkout."""

import json
import sys
import tarfile
import zipfile

import openpyxl
import pytest

import gdmocde_cpp as gd
from commands import run

pytestmark = pytest.mark.slow

# The build folder's place in the source tree is the Makefile's, so that ccache can reuse objects.
BUILD = {"SKBUILD_BUILD_DIR": "build/python", "PYTHONPATH": ""}
WITHOUT_SYSTEM_EIGEN = {"CMAKE_ARGS": "-DCMAKE_IGNORE_PATH=/usr/share/eigen3/cmake"}


@pytest.fixture(scope="module")
def dist(project_dir, tmp_path_factory):
    """An sdist, and a wheel built from it with the Eigen of the build requirements."""
    folder = tmp_path_factory.mktemp("dist")
    environment = BUILD | WITHOUT_SYSTEM_EIGEN
    run(sys.executable, "-m", "build", "--outdir", folder, project_dir, env=environment)
    return {"wheel": next(folder.glob("*.whl")), "sdist": next(folder.glob("*.tar.gz"))}


@pytest.fixture(scope="module")
def manylinux_wheel(native_build, project_dir, tmp_path_factory):
    folder = tmp_path_factory.mktemp("manylinux")
    with native_build.turn():
        run("make", "wheel", f"DIST={folder}", cwd=project_dir)
    (wheel,) = folder.iterdir()
    return wheel


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The programs of a new environment, which only ever gets the required dependencies."""
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", folder)
    return folder / "bin"


def install(source, scripts, folder, env=BUILD):
    """Install in place of any earlier copy, try it, and return a function that runs `gdmocde`."""
    run(scripts / "pip", "uninstall", "--yes", "gdmocde", cwd=folder, env=env)
    assert not (scripts / "gdmocde").exists()
    run(scripts / "pip", "install", "--no-compile", "--no-cache-dir", source, cwd=folder, env=env)

    def gdmocde(*arguments):
        return run(scripts / "gdmocde", *arguments, cwd=folder, env=env)

    assert gdmocde("--version").split() == ["gdmocde", gd.__version__]
    listing = gdmocde("cases")
    assert all(name in listing for name in gd.bundled_names())
    gdmocde("solve", "paper-5", "--generations", "5")
    assert json.loads((folder / "out" / "result.json").read_text())["status"] == "feasible"
    gdmocde("check", "paper-5", "out/result.json")
    return gdmocde


def test_the_wheel_holds_the_package_and_nothing_else(dist, project_dir):
    with zipfile.ZipFile(dist["wheel"]) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
    root = project_dir / "python"
    sources = {
        path.relative_to(root).as_posix()
        for path in root.rglob("*")
        if path.is_file() and path.suffix not in (".pyc", ".so")
    }
    assert sources <= held
    (native,) = held - sources
    assert native.startswith("gdmocde_cpp/_core.")


def test_the_sdist_holds_nothing_built(dist):
    with tarfile.open(dist["sdist"]) as sdist:
        assert [name for name in sdist.getnames() if name.endswith((".so", ".o", ".pyc"))] == []


def test_the_wheel_is_manylinux_and_carries_its_notices(manylinux_wheel):
    assert "manylinux" in manylinux_wheel.name
    with zipfile.ZipFile(manylinux_wheel) as wheel:
        texts = {name.partition(".dist-info/")[2]: wheel.read(name) for name in wheel.namelist()}
    notices = texts["licenses/THIRD-PARTY-NOTICES.txt"].decode()
    for words in ("Mozilla Public License", "Timothy A. Davis", "Wenzel Jakob", "in binary form"):
        assert words in notices
    assert b"\nLicense" not in texts["METADATA"].partition(b"\n\n")[0]


def test_with_no_compiler_a_user_goes_from_workbook_to_report(manylinux_wheel, scripts, tmp_path):
    gdmocde = install(manylinux_wheel, scripts, tmp_path, BUILD | {"PATH": str(scripts)})
    gdmocde("convert", "paper-5", "mine.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    workbook["series"]["B2"] = 777
    workbook.save(tmp_path / "mine.xlsx")
    gdmocde("solve", "mine.xlsx", "--generations", "5", "--out", "mine")
    assert gd.load_result(tmp_path / "mine").case.load[0] == 777
    gdmocde("report", "mine")
    assert "<script" in (tmp_path / "mine" / "report.html").read_text("utf-8")
    assert "hypervolume" in gdmocde("study", "mine.xlsx", "--seeds", "2", "--generations", "5")


def test_from_an_sdist(dist, scripts, tmp_path):
    install(dist["sdist"], scripts, tmp_path)


def test_from_a_git_url(project_dir, scripts, tmp_path):
    if not (project_dir / ".git").exists():
        pytest.skip("this is not a git checkout")
    install(f"git+{project_dir.as_uri()}", scripts, tmp_path)
