"""A roll that was stopped goes on from its saved windows."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import gdmocde_cpp as gd
from gdmocde_cpp.rolling import checkpoint, loop
from results.systems import valley
from results.test_lookahead import seasons

CASES = {
    "planned": (valley(14), {"window": 4, "overlap": 1, "lookahead": 2, "generations": 3}),
    "outlined": (seasons() | {"emission_cap": 28_000}, {"overlap": 0}),
}
KILLED_AT_THE_THIRD_WINDOW = """
import os, sys
from gdmocde_cpp.cli import main
rename = os.replace
os.replace = lambda old, new: os._exit(9) if str(new).endswith("3.npz") else rename(old, new)
main(sys.argv[1:])
"""


class KilledError(Exception):
    pass


def kill_after(windows, content, **options):
    done = []

    def count(periods):
        done.append(periods)
        if len(done) == windows:
            raise KilledError

    with pytest.raises(KilledError):
        gd.roll(content, threads=1, progress=count, **options)
    return done[-1]


@pytest.mark.parametrize(("content", "options"), CASES.values(), ids=CASES)
def test_it_ends_as_if_never_stopped(content, options, tmp_path, monkeypatch):
    whole = gd.roll(content, threads=1, **options).result
    done = kill_after(3, content, checkpoint=tmp_path, **options)
    names, run = [], loop.run
    monkeypatch.setattr(loop, "run", lambda c, *rest: names.append(c.name) or run(c, *rest))
    resumed = gd.roll(content, threads=1, checkpoint=tmp_path, **options).result
    assert f"periods {done + 1} to" in names[0]
    assert (resumed.schedules, resumed.bounds) == (whole.schedules, whole.bounds)
    assert resumed.evaluations == whole.evaluations
    assert f"resumed with {done} periods done" in resumed.notes


@pytest.mark.parametrize("change", [{"seed": 1}, {"carbon_price": 2}, {"lookahead": 1}, {}])
def test_other_input_does_not_resume(change, tmp_path):
    content, options = CASES["planned"]
    options = options | {"checkpoint": tmp_path}
    kill_after(2, content, **options)
    other = content if change else content | {"reserve": 5}
    with pytest.warns(RuntimeWarning, match="of another case, other options"):
        assert kill_after(1, other, **options | change) == 3
    assert kill_after(1, content, **options) == 6


def test_a_damaged_window_is_solved_again_with_those_after_it(tmp_path):
    content, options = CASES["planned"]
    kill_after(3, content, checkpoint=tmp_path, **options)
    _, _, second, third = sorted(tmp_path.iterdir())
    second.write_bytes(second.read_bytes()[:-40])
    assert kill_after(1, content, checkpoint=tmp_path, **options) == 3
    assert not third.exists()


def test_a_full_disk_costs_only_the_checkpoint(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(checkpoint.np, "savez", refuse)
    content, options = CASES["planned"]
    with pytest.warns(RuntimeWarning, match="no more windows are saved") as caught:
        result = gd.roll(content, threads=1, checkpoint=tmp_path, **options).result
    assert (result.status, len(caught)) == ("feasible", 1)


def test_the_same_command_resumes_and_then_clears_up(cli):
    Path("case.json").write_text(json.dumps(seasons()))
    command = ["roll", "case.json", "--overlap", "0", "--threads", "1", "--no-picture"]
    killed = subprocess.run([sys.executable, "-c", KILLED_AT_THE_THIRD_WINDOW, *command])
    assert killed.returncode == 9
    code, out, _ = cli(*command)
    assert (code, "resumed with 48 periods done" in out) == (0, True)
    assert cli("check", "case.json", "out")[0] == 0
    assert not Path("out/checkpoint").exists()
