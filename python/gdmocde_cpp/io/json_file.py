"""JSON files, read within limits and written with a plant or a row on each line."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..errors import Fault, InputError, refusal, shown
from .text_file import read_texts

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_KEY_OR_BRACE = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]')


def read_json(
    path: str | os.PathLike[str], *, encoding: str | None = None, size_factor: int = 1
) -> Any:
    """The content of a JSON file in any encoding. `size_factor` multiplies the size limits."""
    (data,) = read_texts([Path(path)], encoding, limits.BYTES * size_factor)
    if excess := _excess(data, size_factor):
        raise refusal(path, excess)
    text = data.decode()
    del data
    if not text or text.isspace():
        raise refusal(path, "is empty")
    repeated = False

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeated
        content = dict(pairs)
        repeated |= len(content) < len(pairs)
        return content

    try:
        content = json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        place = f"{path}, line {error.lineno}, column {error.colno}"
        raise refusal(place, f"is not valid JSON: {_syntax_cause(error)}") from None
    except ValueError:
        raise refusal(path, "holds a number with thousands of digits") from None
    if repeated:
        raise InputError(_repeated_keys(text, path))
    return content


def _excess(data: bytes, factor: int) -> str:
    """Which limit the text is past, found without building its content."""
    if data.count(b",") > limits.VALUES * factor:
        return f"holds more than the limit of {limits.VALUES * factor:,} values"
    # One character beyond U+FFFF makes Python keep the whole text at four bytes a character.
    if len(data) * 4 > limits.BYTES * factor and any(lead in data for lead in range(0xF0, 0xF5)):
        return f"is larger than the limit of {limits.BYTES * factor / 1e6:,.0f} MB once decoded"
    marks = data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    if len(marks) > 2 * limits.CONTAINERS * factor:
        return (
            f"holds more than the limit of {limits.CONTAINERS * factor:,} lists, objects and texts"
        )
    brackets = np.frombuffer(b"".join(marks.split(b'"')[::2]), np.uint8)
    depth = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
    if depth.max(initial=0) > limits.NESTING:
        return f"is nested deeper than the limit of {limits.NESTING} levels"
    return ""


def _syntax_cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 40]
    before = error.doc[max(error.pos - 200, 0) : error.pos].rstrip()
    if not rest.strip():
        return "it ends too early"
    if rest.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if re.match(r",\s*[\]}]", rest) or (before.endswith(",") and rest[0] in "]}"):
        return "remove the comma before the closing bracket"
    if rest[0] in "'“”„\u2018\u2019":
        return 'text needs straight double quotes (")'
    return f"{error.msg.removesuffix(' at').lower()} at {shown(rest.splitlines()[0][:20])}"


def _repeated_keys(text: str, path: object) -> Iterator[Fault]:
    open_objects: list[dict[str, int]] = []
    line, position = 1, 0
    for token in _KEY_OR_BRACE.finditer(text):
        if token.group() == "{":
            open_objects.append({})
        elif token.group() == "}":
            open_objects.pop()
        elif token.group(2):
            line, position = line + text.count("\n", position, token.start()), token.start()
            key, seen = json.loads(token.group(1)), open_objects[-1]
            if key in seen:
                cause = f"the key {shown(key)} is repeated; it is also on line {seen[key]}"
                yield Fault(cause=cause, place=f"{path}, line {line}")
            seen.setdefault(key, line)


def case_text(content: dict[str, Any]) -> str:
    """A case as JSON that people can read and compare: a plant or a matrix row on each line."""

    def written(value: Any, indent: str) -> str:
        inner = indent + "  "
        if isinstance(value, dict) and any(isinstance(item, list) for item in value.values()):
            lines = [f'{inner}"{key}": {written(item, inner)}' for key, item in value.items()]
            return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
        if isinstance(value, list) and isinstance(value[0], dict | list):
            lines = [inner + json.dumps(item, ensure_ascii=False) for item in value]
            return "[\n" + ",\n".join(lines) + f"\n{indent}]"
        return json.dumps(value, ensure_ascii=False)

    return written(content, "") + "\n"
