"""The core builds without Python, passes its native tests, and can be embedded once installed."""

import shutil

import pytest

from commands import run

CONFIGURE = ["cmake", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=Release"]


@pytest.fixture(scope="module")
def core(project_dir, tmp_path_factory):
    """The build folder of a copy of the C++ sources alone."""
    source = tmp_path_factory.mktemp("core")
    shutil.copy(project_dir / "CMakeLists.txt", source)
    for folder in ("cpp", "bench"):
        shutil.copytree(
            project_dir / folder, source / folder, ignore=shutil.ignore_patterns("*.py")
        )
    build = source / "build" / "core"
    run(*CONFIGURE, "-S", source, "-B", build, "-DGDMOCDE_TESTS=ON", "-DGDMOCDE_BENCH=ON")
    run("cmake", "--build", build)
    return build


def test_the_native_tests_pass(core):
    report = run("ctest", "--test-dir", core, "--output-on-failure", "--no-tests=error")
    assert "100% tests passed" in report


def test_an_outside_project_embeds_the_installed_package(core, project_dir, tmp_path):
    # The package must not depend on where it was built, or on where it was first installed.
    run("cmake", "--install", core, "--prefix", tmp_path / "staging")
    prefix = (tmp_path / "staging").rename(tmp_path / "prefix")
    for path in prefix.rglob("*.cmake"):
        assert str(core.parents[1]) not in path.read_text()
        assert "Eigen" not in path.read_text()

    example = shutil.copytree(project_dir / "cpp" / "examples" / "embed", tmp_path / "embed")
    build = tmp_path / "build"
    run(*CONFIGURE, "-S", example, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", build)
    assert "cost" in run(build / "embed").lower()
