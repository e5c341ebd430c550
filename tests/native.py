"""The native library, built once in a folder that is kept between runs."""

import fcntl
import os
import sys
from contextlib import contextmanager
from pathlib import Path

from commands import run


class NativeBuild:
    """A CMake build of the checkout. `make test` names the one of the Python module."""

    def __init__(self, project_dir):
        self.source = project_dir
        self.folder = Path(os.environ.get("GDMOCDE_BUILD_DIR", project_dir / "build" / "native"))

    @contextmanager
    def turn(self, *, shared=False):
        """Configure the folder, and keep the other test processes out of it."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "tests.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            settings = ["-DGDMOCDE_TESTS=ON", "-DGDMOCDE_BENCH=ON", "-DGDMOCDE_JSON=ON"]
            settings += [f"-DBUILD_SHARED_LIBS={shared}", "-DCMAKE_INSTALL_LIBDIR=lib"]
            if not (self.folder / "CMakeCache.txt").exists():
                settings += ["-GNinja", "-DCMAKE_UNITY_BUILD=ON"]
                settings += [f"-DPython_EXECUTABLE={sys.executable}"]
            self.cmake("-S", self.source, "-B", self.folder, *settings)
            yield self.folder

    def cmake(self, *arguments):
        return run("cmake", *arguments, env={"CCACHE_BASEDIR": str(self.source)})

    def build(self, *targets):
        with self.turn():
            self.cmake("--build", self.folder, "--target", *targets)
        return self.folder

    def install(self, folder, *, shared):
        """Install, and then move the result: it must not depend on where it was first put."""
        with self.turn(shared=shared):
            self.cmake("--build", self.folder, "--target", "gdmocde")
            self.cmake("--install", self.folder, "--prefix", folder / "staging")
        return (folder / "staging").rename(folder / "prefix")
