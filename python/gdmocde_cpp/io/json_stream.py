"""A large JSON object, read a value at a time so that its text is never held whole."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

import numpy as np

_LEAST_READ = 1 << 20
"""Characters."""
_SHORTEST_ARRAY = 3
"""A shorter list may be a pair of weights, and gains nothing as an array."""
_NOT_SPACE = re.compile(r"[^ \t\r\n]")


def stream_json(path: Path, long_list: str) -> dict[str, Any] | None:
    """The object in a UTF-8 file, with the rows of numbers under the key `long_list` as arrays.

    None if the file is anything else or has any fault: `read_json` reads or explains that.
    """
    try:
        with path.open(encoding="utf-8-sig") as file:
            return _Scanner(file).content(long_list)
    except (ValueError, OSError, RecursionError):
        return None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        raise ValueError("a repeated key")
    return content


def _packed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _packed(item) for key, item in value.items()}
    is_row = isinstance(value, list) and len(value) >= _SHORTEST_ARRAY
    if is_row and set(map(type, value)) <= {int, float}:
        try:
            return np.array(value, dtype=np.float64)
        except OverflowError:
            return value
    return value


class _Scanner:
    def __init__(self, file: TextIO) -> None:
        self.file, self.text, self.position = file, "", 0
        self.decoder = json.JSONDecoder(object_pairs_hook=_unique)

    def content(self, long_list: str) -> dict[str, Any]:
        pairs: list[tuple[str, Any]] = []
        for _ in self.members("{", "}"):
            key = self.value()
            if not isinstance(key, str) or not self.take(":"):
                raise ValueError("not a key")
            if key == long_list and self.peek() == "[":
                pairs.append((key, [_packed(self.value()) for _ in self.members("[", "]")]))
            else:
                pairs.append((key, self.value()))
        if self.peek():
            raise ValueError("text after the end")
        return _unique(pairs)

    def members(self, opening: str, closing: str) -> Iterator[None]:
        """Stop before each member of a list or an object, for the caller to read it."""
        if not self.take(opening):
            raise ValueError("no opening bracket")
        if self.take(closing):
            return
        yield
        while self.take(","):
            yield
        if not self.take(closing):
            raise ValueError("no closing bracket")

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = self.decoder.raw_decode(self.text, self.position)
            except json.JSONDecodeError:
                if self.read_more():
                    continue
                raise
            # A number may go on in what is not yet read: 1 or 1e may be the start of 1e5.
            if len(self.text) - end > len("e-") or not self.read_more():
                break
        size, self.position = end - self.position, end
        # The next value is likely as long, and a try that runs out of text is wasted.
        if len(self.text) - end < 2 * size:
            self.read_more(2 * size)
        return value

    def take(self, mark: str) -> bool:
        found = self.peek() == mark
        self.position += found
        return found

    def peek(self) -> str:
        """Move to the next character that is not a space, and return it; nothing at the end."""
        while not (found := _NOT_SPACE.search(self.text, self.position)):
            if not self.read_more():
                return ""
        self.position = found.start()
        return found.group()

    def read_more(self, least: int = 0) -> bool:
        more = self.file.read(max(least, _LEAST_READ, len(self.text) - self.position))
        if more:
            self.text, self.position = self.text[self.position :] + more, 0
        return bool(more)
