"""A short, seeded run of the fuzzer."""

import subprocess
import sys

import pytest


@pytest.mark.slow
def test_mutated_input_is_read_or_refused(project_dir):
    command = [sys.executable, project_dir / "bench" / "fuzz.py", "--runs", "300"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    rows = [line.split("|") for line in done.stdout.splitlines() if line.startswith("| ")][1:]
    assert sum(int(row[2]) + int(row[3]) for row in rows) == 300
