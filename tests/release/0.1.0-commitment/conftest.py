"""Lends this folder the native builds of tests/packaging. It pins nothing, and may follow them."""

import importlib.util
from pathlib import Path

import pytest


def from_packaging(name):
    """A plain import would find the `packaging` that pytest itself depends on."""
    path = Path(__file__).parents[2] / "packaging" / f"{name}.py"
    spec = importlib.util.spec_from_file_location(f"packaging_{name}", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


_builds = from_packaging("conftest")
prefix = _builds.prefix
static_prefix, shared_prefix = _builds.static_prefix, _builds.shared_prefix


@pytest.fixture
def compiled(prefix, tmp_path):
    """Builds a program of this folder against the installed library, with warnings as errors."""
    hosts = from_packaging("test_hosts")

    def build(name):
        compiler, standard = ("cc", "c99") if name.endswith(".c") else (hosts.CXX, "c++17")
        strict = [f"-std={standard}", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
        source = Path(__file__).parent / name
        return hosts.link(compiler, source, prefix, tmp_path / "program", *strict)

    return build
