"""Run a Markdown page's `python` and `sh` blocks in order, in the current folder.

The Python blocks of a page share their variables. An error names the page's own line.
"""

import re
import subprocess
import sys
import textwrap
from pathlib import Path

FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
RUNNABLE = ("python", "sh")


def blocks(page: Path) -> list[tuple[str, str]]:
    """Each block's language and code. Blank lines in front keep the page's line numbers."""
    text = page.read_text("utf-8")
    return [
        (block[2], "\n" * text.count("\n", 0, block.start(3)) + textwrap.dedent(block[3]))
        for block in FENCE.finditer(text)
    ]


def run_page(page: Path) -> None:
    variables = {"__name__": "__main__"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), variables)
        elif language == "sh":
            sys.stdout.flush()
            if subprocess.call(["bash", "-euo", "pipefail", "-c", code, str(page)]):
                sys.exit(f"{page}: this block failed:\n{code.strip()}")


if __name__ == "__main__":
    run_page(Path(sys.argv[1]))
