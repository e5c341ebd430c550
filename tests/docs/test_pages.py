"""The examples of the README and of docs/ run, and their links lead somewhere."""

import re
import sys
from pathlib import Path

import pytest

from commands import run
from docs.pages import FENCE, RUNNABLE, blocks

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def name(page):
    return page.name


def run_page(page, folder):
    return run(sys.executable, HERE / "pages.py", page, cwd=folder, timeout=300)


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def anchors(page):
    titles = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_examples_run(page, tmp_path):
    languages = {language for language, _ in blocks(page)}
    assert not languages & {"bash", "shell", "py", "python3"}, f"only {RUNNABLE} blocks are run"
    run_page(page, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_within_the_project_resolve(page):
    for target in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), target


@pytest.mark.parametrize("block", ["```sh\nfalse\ntrue\n```", "  ```python\n  1 / 0\n  ```"])
def test_a_broken_example_is_caught(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```text\nnot run\n```\n\n{block}\n")
    with pytest.raises(AssertionError, match=r"this block failed|page\.md\", line 6"):
        run_page(page, tmp_path)
