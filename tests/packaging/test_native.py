"""The native tests pass, and the native benchmarks run a case file."""

import pytest

import gdmocde_cpp as gd
from commands import run
from gdmocde_cpp.cli import main


def test_the_native_tests_pass(native_build):
    folder = native_build.build("native_tests")
    report = run("ctest", "--test-dir", folder, "--output-on-failure", "--no-tests=error")
    assert "100% tests passed" in report


@pytest.mark.slow
@pytest.mark.parametrize("program", ["bench_parts", "bench_throughput"])
def test_a_benchmark_runs_a_case_file(native_build, project_dir, tmp_path, program):
    case = project_dir / "python" / "gdmocde_cpp" / "cases" / "valve-13.json"
    folder = native_build.build(program)
    printed = run(folder / "bench" / program, case, tmp_path / "result.json", '{"generations": 5}')
    assert main(["check", str(case), str(tmp_path / "result.json")]) == 0
    assert f"{gd.load_result(tmp_path / 'result.json').schedules[0].cost:.2f}" in printed
