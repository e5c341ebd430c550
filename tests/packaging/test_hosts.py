"""The library inside other programs: what it exports, and each way of linking to it."""

import json
import os
import platform
import re
import shlex
import shutil
import sysconfig
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from commands import run
from gdmocde_cpp.cli import main

HOSTS = Path(__file__).parent / "hosts"
EIGEN = Path(sysconfig.get_path("purelib")) / "cmeel.prefix" / "include" / "eigen3"
CXX = os.environ.get("CXX", "c++")
PUBLIC = {
    *("solve", "evaluate", "prices", "validate", "instruction_sets", "assign_gaps"),
    *("case_from_json", "options_from_json", "result_from_json", "schedule_from_json"),
    *("case_to_json", "result_to_json", "evaluation_to_json", "prices_to_json", "InputError"),
    *("gdmocde_version", "gdmocde_solve", "gdmocde_evaluate", "gdmocde_prices", "gdmocde_free"),
    *("gdmocde_cancel_new", "gdmocde_cancel_set", "gdmocde_cancel_free", "gdmocde_solve_with_log"),
}


def exported(library, *flags):
    """The function or class that each visible symbol belongs to."""
    listing = run("nm", "--extern-only", "--defined-only", "--demangle", *flags, library)
    symbols = re.findall(
        r"^[0-9a-f]+ \w (?:(?:typeinfo|vtable)(?: name)? for )?(.+)", listing, re.M
    )
    return {re.sub(r"^gdmocde::(\w+).*", r"\1", symbol) for symbol in symbols}


def pkg_config(prefix, *questions):
    environment = {"PKG_CONFIG_PATH": str(prefix / "lib" / "pkgconfig")}
    return shlex.split(run("pkg-config", *questions, "gdmocde", env=environment))


def link(compiler, source, prefix, program, *flags):
    linking = [*pkg_config(prefix, "--cflags", "--libs"), f"-Wl,-rpath,{prefix / 'lib'}"]
    run(compiler, *flags, source, *linking, "-o", program)
    return program


def test_the_static_library_exports_only_its_interface(static_prefix):
    assert exported(static_prefix / "lib" / "libgdmocde.a") == PUBLIC


def test_the_shared_library_exports_only_its_interface(shared_prefix):
    library = shared_prefix / "lib" / "libgdmocde.so"
    assert exported(library, "--dynamic") == PUBLIC
    soname = "libgdmocde.so." + gd.__version__.rsplit(".", 1)[0]
    assert f"[{soname}]" in run("readelf", "--dynamic", library)


def test_the_installed_files_name_no_dependency_and_no_build_folder(prefix, project_dir):
    for path in [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc"), *prefix.rglob("*.h*")]:
        for word in (str(project_dir), "staging", "Eigen", "nlohmann"):
            assert word not in path.read_text(), path
    notices = (prefix / "share" / "doc" / "gdmocde" / "THIRD-PARTY-NOTICES.txt").read_text()
    assert "Mozilla Public License" in notices
    assert "Niels Lohmann" in notices


@pytest.mark.parametrize(
    ("wanted", "found"), [("0.1", True), ("0.1.0", True), (gd.__version__, True), ("99", False)]
)
def test_cmake_finds_it_for_a_host_of_any_earlier_release(static_prefix, tmp_path, wanted, found):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(host CXX)\n"
        f"find_package(gdmocde {wanted} QUIET COMPONENTS json)\n"
        'message(STATUS "found: <${gdmocde_VERSION}>")\n'
    )
    printed = run("cmake", "-GNinja", "-Bb", f"-DCMAKE_PREFIX_PATH={static_prefix}", cwd=tmp_path)
    assert f"found: <{gd.__version__ if found else ''}>" in printed


@pytest.mark.slow
def test_a_program_written_against_the_release_passes(prefix, project_dir, tmp_path):
    source = project_dir / "tests" / "release" / "program.cpp"
    strict = ["-std=c++17", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    assert "holds" in run(link(CXX, source, prefix, tmp_path / "program", *strict))


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        "-O2 -mavx2 -DNDEBUG",
        "-O0 -DEIGEN_MAX_ALIGN_BYTES=64 -D_GLIBCXX_ASSERTIONS",
        "-O0 -DEIGEN_DONT_VECTORIZE -DEIGEN_DEFAULT_DENSE_INDEX_TYPE=int -DNDEBUG",
    ],
)
def test_a_host_may_build_its_own_eigen_in_any_way(static_prefix, shared_prefix, tmp_path, flags):
    if "avx2" in flags and "avx2" not in gd._core.instruction_sets():
        pytest.skip(f"this {platform.machine()} processor has no AVX2")
    include = ["-isystem", EIGEN, "-I", static_prefix / "include"]
    run(CXX, *flags.split(), *include, "-c", HOSTS / "eigen.cpp", "-o", tmp_path / "host.o")
    for prefix in (static_prefix, shared_prefix):
        # Twice 60 MW over the line at 10, and 40 MW at 30.
        assert run(link(CXX, tmp_path / "host.o", prefix, tmp_path / "host")) == "0.25 3600\n"


@pytest.mark.slow
def test_the_example_in_c_writes_a_result_that_python_accepts(prefix, project_dir, tmp_path):
    source = project_dir / "cpp" / "examples" / "c" / "main.c"
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    program = link("cc", source, prefix, tmp_path / "solve", *strict)
    assert pkg_config(prefix, "--modversion") == [gd.__version__]
    case, result = tmp_path / "case.json", tmp_path / "result.json"
    gd.load("dynamic-10").save(case)
    command = shlex.join([str(program), str(case), '{"generations": 2, "points": 3}'])
    messages = run("sh", "-c", f"{command} > {shlex.quote(str(result))}")
    assert "generation 2: cheapest" in messages
    assert json.loads(messages.partition("compromise: ")[2])["violations"] == []
    assert main(["check", str(case), str(result)]) == 0


@pytest.mark.slow
def test_a_cmake_project_in_c_alone_links_the_static_library(static_prefix, project_dir, tmp_path):
    shutil.copy(project_dir / "cpp" / "examples" / "c" / "main.c", tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\nproject(host C)\nfind_package(gdmocde REQUIRED)\n"
        "add_executable(host main.c)\ntarget_link_libraries(host gdmocde::gdmocde)\n"
    )
    run("cmake", "-GNinja", "-B", "build", f"-DCMAKE_PREFIX_PATH={static_prefix}", cwd=tmp_path)
    run("cmake", "--build", "build", cwd=tmp_path)
    case = project_dir / "cpp" / "examples" / "embed" / "morning.json"
    assert '"status":"infeasible"' in run(tmp_path / "build" / "host", case)


@pytest.mark.slow
def test_the_rolling_scheduler_sheds_only_what_it_must(static_prefix, project_dir, tmp_path):
    example = shutil.copytree(project_dir / "cpp" / "examples" / "embed", tmp_path / "embed")
    run("cmake", "-GNinja", "-B", "build", f"-DCMAKE_PREFIX_PATH={static_prefix}", cwd=example)
    run("cmake", "--build", "build", cwd=example)
    printed = run(example / "build" / "embed", example / "morning.json", "4")
    assert "period 5" in printed
    rows = [line.split() for line in printed.splitlines() if re.match(r" +\d", line)]
    # Hour 5 needs 560 MW, and 250 + 180 + 50 + 10 + 20 = 510 MW is all there is.
    assert [float(row[2]) for row in rows] == [0, 0, 0, 0, 50, 0, 0, 0]


@pytest.mark.slow
def test_a_host_builds_the_library_from_source_with_eigen_alone(project_dir, tmp_path):
    configure = ["cmake", "-GNinja", "-S", HOSTS, "-B", tmp_path, f"-DCHECKOUT={project_dir}"]
    configure += ["-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", "-DCMAKE_UNITY_BUILD=ON"]
    configure += ["-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"]
    configure += [f"-DCMAKE_FIND_ROOT_PATH={tmp_path}"]  # No header is found there.
    # Both ways use the same folders, so the second finds the library compiled.
    for way in ("FetchContent", "add_subdirectory"):
        assert "without the JSON and C interfaces" in run(*configure, f"-DWAY={way}")
        commands = json.loads((tmp_path / "compile_commands.json").read_text())
        (own,) = [entry["command"] for entry in commands if "host.dir" in entry["command"]]
        assert not re.search(r" -(W|O|f|D)", own)
        run("cmake", "--build", tmp_path)
        assert "holds" in run(tmp_path / "host")
