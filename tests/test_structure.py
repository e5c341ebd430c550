"""The shape of the Python package. import-linter holds its layers; see pyproject.toml."""

import ast
import graphlib
import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import pytest

import gdmocde_cpp as gd

ROOT = Path(gd.__file__).parent
SOURCES = {
    ".".join((ROOT.name, *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(
        ".__init__"
    ): path
    for path in ROOT.rglob("*.py")
}


def imported_by(module):
    """Every import counts, also inside a function or under TYPE_CHECKING."""
    path = SOURCES[module]
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            for name in (f"{base}.{alias.name}" for alias in node.names):
                yield name if name in SOURCES or name == "gdmocde_cpp._core" else base


def test_no_imports_run_in_a_circle():
    graph = {module: set(imported_by(module)) & SOURCES.keys() for module in SOURCES}
    assert "gdmocde_cpp.report.page" in graph["gdmocde_cpp.result"]
    graphlib.TopologicalSorter(graph).prepare()
    assert [module for module, used in graph.items() if "gdmocde_cpp" in used] == []


def test_few_modules_lie_at_the_top():
    assert len([*ROOT.glob("*.py"), "_core"]) <= 14


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("io", "load"),
        ("result_file", "write_result"),
        ("uncertainty", "sample_available"),
        ("export", "front_table"),
    ],
)
def test_a_moved_name_is_found_at_its_old_address(module, name):
    old = importlib.import_module(f"gdmocde_cpp.{module}")
    assert getattr(old, name).__name__ == name
    assert not hasattr(old, "no_such_name")


def test_a_solve_with_no_picture_loads_no_large_library(tmp_path):
    program = (
        "import sys; from gdmocde_cpp.cli import main;"
        "main('solve paper-1 --no-picture --generations 0 --points 2 --threads 1'.split());"
        "print('loaded:', *{'scipy', 'matplotlib', 'openpyxl', 'moocore'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.stdout.decode().splitlines()[-1] == "loaded:"
    assert {"result.json", "overview.png"} & {p.name for p in (tmp_path / "out").iterdir()} == {
        "result.json"
    }


def test_each_native_folder_includes_only_from_those_before_it(project_dir):
    page = (project_dir / "docs" / "architecture.md").read_text("utf-8")
    table = page.split("| Under `cpp/src/`")[1].split("\n\n")[0]
    order = re.findall(r"`(\w+)/`", " ".join(row.split("|")[1] for row in table.splitlines()[2:]))
    source = project_dir / "cpp" / "src"
    assert sorted(order) == sorted(folder.name for folder in source.iterdir())
    for path in source.rglob("*.[ch]pp"):
        own = order.index(path.relative_to(source).parts[0])
        used = set(re.findall(r'#include "(\w+)/', path.read_text("utf-8")))
        assert used <= {"gdmocde", *order[: own + 1]}, path
