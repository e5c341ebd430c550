"""The assignments of a MATLAB file that holds only data. Nothing in the file is ever run."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..errors import InputError, refusal, shown

_TOKEN = re.compile(
    r"""(?P<comment>[%\#].*)
      | (?P<continued>\.\.\..*)
      | (?P<text>(?<![\w\])}.'])'(?:[^']|'')*'|"(?:[^"]|"")*")
      | (?P<mark>[][{};,='"])
      | (?P<word>(?:[^][{};,='"%\#\s.]|\.(?!\.\.))+)""",
    re.VERBOSE,
)
_NAME = re.compile(r"[A-Za-z]\w*(\.[A-Za-z]\w*)*")
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?|[Ii]nf|NaN|nan)", re.ASCII)
_OPERATORS = "+-*/^\\:"
_CLOSING = {"[": "]", "{": "}"}
_ENDINGS = ("end", "endfunction", "return")


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str
    line: int


@dataclass
class Row:
    """A row of a matrix or cell array: its cells as written, and the comment after it."""

    line: int
    cells: list[str] = field(default_factory=list)
    comment: str = ""


@dataclass
class Assignment:
    """`name = value`. A single value is one row of one cell."""

    line: int
    rows: list[Row]


def number(cell: str) -> float | None:
    """The value of a cell that is a plain number."""
    return float(cell.lower().replace("d", "e")) if _NUMBER.fullmatch(cell) else None


def text(cell: str) -> str:
    """A cell without its quotes."""
    quote = cell[0]
    return cell[1:-1].replace(2 * quote, quote).strip() if quote in "'\"" else cell


def assignments(source: str, place: object) -> dict[str, Assignment]:
    """The last value of each variable, by its full name. Any other statement is refused."""
    lines = re.split(r"\r\n?|\n", source)
    found: dict[str, Assignment] = {}
    is_first = True
    for statement in _statements(_tokens(lines), place):
        code = [token for token in statement if token.kind != "comment"]
        if not code:
            continue
        first = code[0]
        if first.text == "function" and is_first:
            is_first = False
            continue
        is_first = False
        if first.text in _ENDINGS and len(code) == 1:
            break
        value = code[2:]
        is_single = len(value) == 1 and (
            value[0].kind == "text" or number(value[0].text) is not None
        )
        is_array = bool(value) and _CLOSING.get(value[0].text) == value[-1].text
        if not (_NAME.fullmatch(first.text) and (is_single or is_array) and code[1].text == "="):
            raise _code_refusal(place, lines, first.line)
        if is_single:
            rows = [Row(first.line, [value[0].text])]
        else:
            inside = statement[statement.index(value[0]) + 1 :]
            rows = _rows(inside, first.text, place, lines)
        found[first.text] = Assignment(first.line, rows)
    return found


def _code_refusal(place: object, lines: list[str], line: int) -> InputError:
    return refusal(
        f"{place}, line {line}",
        f"{shown(lines[line - 1].strip())} is code, which is never run and may change the data. "
        "In MATPOWER, savecase('plain.m', loadcase(...)) writes the case as plain data",
    )


def _tokens(lines: list[str]) -> Iterator[_Token]:
    block_comments = 0
    for line, content in enumerate(lines, 1):
        if content.strip() in ("%{", "#{"):
            block_comments += 1
        elif block_comments:
            block_comments -= content.strip() in ("%}", "#}")
        else:
            tokens = [_Token(str(m.lastgroup), m.group(), line) for m in _TOKEN.finditer(content)]
            if tokens and tokens[-1].kind == "continued":
                yield from tokens[:-1]
            elif not tokens or tokens[0].kind != "comment":
                yield from tokens
                yield _Token("mark", "\n", line)


def _statements(tokens: Iterator[_Token], place: object) -> Iterator[list[_Token]]:
    statement: list[_Token] = []
    opened: list[_Token] = []
    for token in tokens:
        if token.text in _CLOSING:
            opened.append(token)
        elif token.text in _CLOSING.values() and (
            not opened or _CLOSING[opened.pop().text] != token.text
        ):
            raise refusal(f"{place}, line {token.line}", f"this {token.text} closes nothing")
        is_header = bool(statement) and statement[0].text == "function"
        if not opened and (token.text in (";", "\n") or (token.text == "," and not is_header)):
            yield statement
            statement = []
        else:
            statement.append(token)
    if opened:
        cause = f"this {opened[0].text} is never closed; the file may be cut short"
        raise refusal(f"{place}, line {opened[0].line}", cause)
    yield statement


def _rows(tokens: list[_Token], name: str, place: object, lines: list[str]) -> list[Row]:
    """The rows of an array, from the tokens after its opening bracket."""
    rows: list[Row] = []
    is_open = is_closed = False
    for token in tokens:
        if token.kind == "comment":
            if rows and rows[-1].line == token.line:
                rows[-1].comment = token.text.lstrip("%#").strip()
        elif is_closed or (token.kind == "mark" and token.text in "[{='\""):
            raise _code_refusal(place, lines, token.line)
        elif token.kind == "mark":
            is_open = is_open and token.text == ","
            is_closed = token.text in _CLOSING.values()
        elif token.kind == "word" and _spans_cells(token.text):
            raise _code_refusal(place, lines, token.line)
        else:
            if not is_open:
                rows.append(Row(token.line))
                is_open = True
            rows[-1].cells.append(token.text)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise refusal(
                f"{place}, line {row.line}",
                f"this row of {name} has {len(row.cells)} values, "
                f"but its first row has {len(rows[0].cells)}",
            )
    return rows


def _spans_cells(word: str) -> bool:
    """Whether a word is part of an expression that would shift the columns after it."""
    is_joined = word[-1] in _OPERATORS or word[0] in _OPERATORS[2:]
    return is_joined or ":" in word or word.count("(") != word.count(")")
