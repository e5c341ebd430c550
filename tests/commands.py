"""Running other programs from a test."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def run(*command, cwd=None, env=None, timeout=1200) -> str:
    """Return a command's output, or fail the test with it. This Python's scripts come first."""
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        # Where ccache is in use, builds in different temporary folders then share their objects.
        "CCACHE_BASEDIR": tempfile.gettempdir(),
    }
    done = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env=environment | (env or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
    )
    if done.returncode:
        raise AssertionError(f"{command[:4]} ended with {done.returncode}:\n{done.stdout[-6000:]}")
    return done.stdout
