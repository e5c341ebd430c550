"""Fixtures and options that every test folder shares."""

import signal
from pathlib import Path

import pytest

import independent
from native import NativeBuild
from reference import VARIABLE, find_reference_dir, load_checker
from solve_log import SolveLog


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")


def pytest_configure():
    # A background job ignores Ctrl-C, and so would every program that the tests start.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        for item in items:
            if item.get_closest_marker("slow"):
                item.add_marker(pytest.mark.skip(reason="needs --slow"))


@pytest.fixture(scope="session")
def project_dir():
    """The root of the checkout."""
    return Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def native_build(project_dir):
    return NativeBuild(project_dir)


@pytest.fixture(scope="session")
def reference_dir():
    """The folder of reference cases, best known values and a second checker."""
    return find_reference_dir() or pytest.skip(f"{VARIABLE} is not set")


@pytest.fixture(scope="session")
def reference_checker(reference_dir):
    """That folder's checker: `evaluate`, `check` and `score` on plain dicts."""
    return load_checker(reference_dir)


@pytest.fixture(scope="session")
def checker():
    """The project's independent checker: `audit`, `evaluate` and `check` on plain dicts."""
    return independent


@pytest.fixture(scope="session", autouse=True)
def solve_log():
    from gdmocde_cpp import _core

    log = SolveLog(_core.solve)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_core, "solve", log.solve)
        yield log


@pytest.fixture(autouse=True)
def _check_every_schedule(solve_log):
    """Whatever a test solves in its own process goes to the independent checker afterwards."""
    yield
    assert solve_log.take_faults() == []
