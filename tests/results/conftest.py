import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.cli import main
from results import systems, two_towns


@pytest.fixture(scope="session")
def solved():
    return gd.solve(systems.valley(), seed=1, **systems.QUICK)


@pytest.fixture(scope="session")
def saved(solved, tmp_path_factory):
    """The folder of `solved`, with its case beside it as case.json. Do not change it."""
    folder = solved.save(tmp_path_factory.mktemp("saved")).parent
    solved.case.save(folder / "case.json")
    return folder


@pytest.fixture(scope="session")
def towns(tmp_path_factory):
    return two_towns.typed_result(tmp_path_factory.mktemp("towns"))


@pytest.fixture(scope="session")
def awkward():
    return gd.solve(systems.awkward(), **systems.QUICK)


@pytest.fixture(scope="session")
def infeasible():
    return gd.solve(systems.two_units([120, 340, 140]), **systems.QUICK)


@pytest.fixture(scope="session")
def unsolved():
    return gd.solve(systems.hopeless(), **systems.QUICK)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and returns its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GDMOCDE_DEBUG", "1")

    def run(*arguments):
        return main([str(argument) for argument in arguments]), *capsys.readouterr()

    return run
