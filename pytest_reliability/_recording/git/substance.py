"""Telling a change in behaviour from one in comments, layout, types or a version number."""

import re
from collections.abc import Sequence

_C_LIKE = (
    "c h cc cpp cxx hpp m mm cs java kt kts scala groovy go rs swift dart js jsx mjs cjs ts tsx vue php zig css scss"
)
_COMMENT_MARKS: dict[str, tuple[bytes, ...]] = {
    **dict.fromkeys(_C_LIKE.split(), (b"//", b"/*", b"* ", b"*/")),
    **dict.fromkeys("sql lua hs elm ada".split(), (b"--",)),
    **dict.fromkeys("clj cljs el lisp scm asm".split(), (b";",)),
    **dict.fromkeys("erl hrl".split(), (b"%",)),
    **dict.fromkeys("f90 f95".split(), (b"!",)),
    **dict.fromkeys("html htm".split(), (b"<!--",)),
}
_PYTHON = ("py", "pyx", "pyw")
_QUOTES = re.compile(rb"""'"{3}'|"'{3}"|("{3}|'{3})""")
_DOCSTRING = re.compile(rb"""\s*[rRuU]?("{3}|'{3})""")
_LAYOUT = b" \t\r\f'\"(),;\\"
_TOKEN = r"""[rbuf]{0,2}"(?:[^"\\\n]|\\.)*"|[rbuf]{0,2}'(?:[^'\\\n]|\\.)*'|%s[^\n]*|\w+|\S"""
_TOKENS = {mark: re.compile((_TOKEN % mark).encode()) for mark in ("#", "//", "--")}
_NAME = r"""["']?(?:\w+\.)*(?:_?[A-Z]\w*|int|str|bytes|bool|float|list|dict|set|frozenset|tuple|type|object)\b"""
_TYPE = rf"""{_NAME}(?:\[(?:[^][]|\[(?:[^][]|\[[^][]*\])*\])*\])?["']?"""
_ANNOTATION = re.compile(
    rf"((?:^|[(,])\s*\**[a-z_][\w.]*): {_TYPE}(?:\s*\|\s*{_TYPE})*(?=\s*(?:[=,)#]|$))".encode()
    + rb"|(?<=\))\s*->[^:\n]+(?=:)",
    re.MULTILINE,
)
_NO_BEHAVIOUR = re.compile(
    rb"\s*+(?:from (?:typing|typing_extensions|__future__) import|import typing\b|if (?:\w+\.)?TYPE_CHECKING:"
    rb"|@(?:\w+\.)?overload|import type |(?:\w++ ){0,3}_*(?i:version|copyright)\w*+\s*[:=]+\s*[\"'(]\d)"
)
_GENERATED = re.compile(rb"@generated|DO NOT EDIT|(?i:\bauto(?:-?|matically )generated (?:by|from|file|code))")

# What a line does to a triple-quoted string.
_NOTHING, _TURNS_DOCSTRING, _TURNS_STRING = 0, 1, 2


def suffix_of(path: str) -> str:
    return path.rpartition(".")[2].lower()


def says_generated(first_lines: Sequence[bytes]) -> bool:
    return bool(_GENERATED.search(b"\n".join(first_lines[:8])))


def quote_turns(lines: Sequence[bytes], suffix: str) -> bytes:
    """For each line of Python, whether it opens or closes a triple-quoted string."""
    if suffix not in _PYTHON or not lines:
        return bytes(len(lines))
    return bytes(_turn(line) if b'"""' in line or b"'''" in line else _NOTHING for line in lines)


def _turn(line: bytes) -> int:
    if sum(map(bool, _QUOTES.findall(line))) % 2 == 0 or line.lstrip().startswith(b"#"):
        return _NOTHING
    return _TURNS_DOCSTRING if _DOCSTRING.match(line) else _TURNS_STRING


def code_in(lines: Sequence[bytes], turns: bytes, start: int, suffix: str) -> list[int]:
    """The indices of the `lines` that are code. They stand at `start` in a file with these `quote_turns`."""
    marks, before = _COMMENT_MARKS.get(suffix, (b"#",)), turns[:start].translate(None, b"\0")
    inside = before[-1] if len(before) % 2 else _NOTHING
    code = []
    for index, (line, turn) in enumerate(zip(lines, turns[start : start + len(lines)], strict=False)):
        text, within = line.strip(), inside or turn
        if turn:
            inside = _NOTHING if inside else turn
        if within == _TURNS_DOCSTRING or text in (b"", b"*"):
            continue
        if within or not (text.startswith(marks) or (text.endswith((b'"""', b"'''")) and _DOCSTRING.match(text))):
            code.append(index)
    return code


def without_layout(line: bytes) -> bytes:
    """Equal for what a formatter would write either way, and also for a few real differences."""
    return line.translate(None, _LAYOUT)


def changes_behaviour(removed: Sequence[bytes], added: Sequence[bytes], suffix: str) -> bool:
    """Both are code alone."""
    if not (removed and added):
        return not all(map(_NO_BEHAVIOUR.match, removed or added))
    return _meaning(removed, suffix) != _meaning(added, suffix)


def _meaning(lines: Sequence[bytes], suffix: str) -> tuple[int, list[bytes]]:
    kept = [line[:1000] for line in lines if not _NO_BEHAVIOUR.match(line)]
    text, indent = b"\n".join(kept), 0
    if suffix in _PYTHON and kept:
        text, indent = _ANNOTATION.sub(rb"\1", text), len(kept[0]) - len(kept[0].lstrip())
    mark = _COMMENT_MARKS.get(suffix, (b"#",))[0]
    tokens = [
        t.replace(b"'", b'"') for t in _TOKENS.get(mark.decode(), _TOKENS["#"]).findall(text) if not t.startswith(mark)
    ]
    closed = zip(tokens, [*tokens[1:], b""], strict=False)
    return indent, [
        token for token, after in closed if token != b"\\" and not (token == b"," and after in (b")", b"]", b"}"))
    ]
