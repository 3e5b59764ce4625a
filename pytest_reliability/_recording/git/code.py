"""What is code, and what it means once comments, docstrings and layout are gone."""

import ast
import re
import tomllib
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pytest_reliability._base.text import digest

from .substance import code_in, suffix_of

# Anything else can change what the tests do: settings, lock files, templates and data too.
_NOT_CODE = re.compile(
    r"^\.(?:github|gitlab|circleci|buildkite|ci|azure-pipelines|devcontainer|vscode|idea|changeset)/|^ci/"
    r"|(?:^|/)(?:docs?|documentation|changelog\.d|newsfragments)/"
    r"|(?:^|/)(?:\.(?:git\w+|gitlab-ci\.yml|travis\.yml|pre-commit-config\.yaml|readthedocs\.ya?ml|editorconfig|mailmap"
    r"|git-blame-ignore-revs|flake8|codecov\.yml)|azure-pipelines\.yml|appveyor\.yml|bitbucket-pipelines\.yml|Jenkinsfile"
    r"|mkdocs\.yml|codecov\.yml|renovate\.json|reliability\.toml|\.?ruff\.toml|CITATION\.cff"
    r"|(?:README|LICEN[CS]E|COPYING|NOTICE|AUTHORS|CHANGES|CHANGELOG|HISTORY|NEWS|TODO|CODEOWNERS|CONTRIBUT)[A-Z_-]*)$"
)
_PROSE = (".md", ".markdown", ".mdx", ".rst", ".txt", ".adoc", ".pdf", ".png", ".jpg", ".gif", ".svg", ".log")
_ABOUT = re.compile(r"(?:^|/)(?:readme|licen[cs]e|change|history|news|contribut|authors)[^/]*$", re.IGNORECASE)
_USED_BY_CODE = re.compile(
    r"requirements|constraints|CMakeLists|(?:^|/)(?:tests?|testing|\w*data|fixtures|templates)/(?!README)"
)
_TOOLS_THAT_RUN_NOTHING = ("pytest-reliability", "pytest_reliability", "ruff", "black", "isort", "mypy", "pylint")
_NOT_A_NAME = re.compile(
    rb"""#[^\n]*|[a-zA-Z]{0,2}(?:"{3}.*?"{3}|'{3}.*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|\d[\w.]*""", re.DOTALL
)
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
WHOLE_FILE = "<module>"


class Unit(NamedTuple):
    """A function; or all the rest of a class or a file."""

    meaning: str  # the same under another name
    names: frozenset[str] = frozenset()  # that it uses


def is_code(path: str) -> bool:
    if path.endswith(_PROSE):
        return bool(_USED_BY_CODE.search(path)) and not _NOT_CODE.search(path)
    # A package may have a part called docs, but a docs folder at the top of a project holds no product.
    return not _NOT_CODE.search(path) or (path.endswith(".py") and not _NOT_CODE.match(path))


def may_be_data(path: str) -> bool:
    """Prose by its ending alone. A test's expected output or a prompt looks just the same."""
    return path.endswith(_PROSE) and not is_code(path) and not _NOT_CODE.search(path) and not _ABOUT.search(path)


def meaning(path: str, content: bytes) -> str:
    """Empty for a file that says nothing, as for one that is not there."""
    return (
        digest(repr([(name, unit.meaning) for name, unit in found.items()]), 16)
        if (found := units(path, content))
        else ""
    )


def surely_differs(path: str, old: bytes, new: bytes) -> bool:
    """A quick test that spares most files from being parsed."""

    def names(content: bytes) -> Counter[bytes]:
        return Counter(re.findall(rb"\w+", _NOT_A_NAME.sub(b" ", content)))

    one, other = (names(content) for content in (old, new)) if path.endswith(".py") else (Counter[bytes](),) * 2
    return one.keys() - {b"pass"} != other.keys() - {b"pass"}


def units(path: str, content: bytes) -> dict[str, Unit]:
    try:
        if path.endswith((".py", ".pyi")):
            with warnings.catch_warnings(action="ignore"):
                return dict(_python_units(ast.parse(content).body, ""))
        text = repr(_settings(content)) if path.endswith(".toml") else repr(_lines(path, content))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        text = repr(content)
    return {} if text in ("{}", "[]") else {WHOLE_FILE: Unit(digest(text))}


def _settings(content: bytes) -> dict[str, object]:
    document = tomllib.loads(content.decode("utf-8-sig"))
    if isinstance(tools := document.pop("tool", {}), dict):
        document |= {f"tool.{name}": table for name, table in tools.items() if name not in _TOOLS_THAT_RUN_NOTHING}
    return document


def _lines(path: str, content: bytes) -> list[bytes]:
    lines, suffix = content.splitlines(), suffix_of(path)
    if b"\0" in content[:8000] or path.endswith(_PROSE):
        return lines
    indents_matter = suffix in ("yaml", "yml", "pyx", "hs")
    code = (lines[index] for index in code_in(lines, bytes(len(lines)), 0, suffix))
    return [line.rstrip() if indents_matter else b" ".join(line.split()) for line in code]


def _python_units(
    body: list[ast.stmt], within: str, header: list[ast.expr] | None = None
) -> Iterator[tuple[str, Unit]]:
    rest: list[ast.AST] = list(header or ())
    seen: Counter[str] = Counter()
    for node in body:
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            # A property's setter has its getter's name.
            name = f"{within}{node.name}{f'#{seen[node.name]}' if seen[node.name] else ''}"
            seen[node.name] += 1
            if isinstance(node, ast.ClassDef):
                bases = [*node.bases, *node.decorator_list, *(keyword.value for keyword in node.keywords)]
                yield from _python_units(node.body, f"{name}.", [ast.Constant(0), *bases])
            else:
                node.name = ""
                yield name, _unit([node])
        elif not _is_docstring(node):
            rest.append(node)
    if rest:
        yield within[:-1] or WHOLE_FILE, _unit(rest)


def _unit(nodes: list[ast.AST]) -> Unit:
    names = set()
    for node in (inner for top in nodes for inner in ast.walk(top)):
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
        elif isinstance(node, ast.Constant):
            node.kind = None
        elif isinstance(node, ast.Name | ast.Attribute | ast.arg):
            names.add(
                node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else node.arg
            )
    # Sorting the imports is formatting.
    imports = sorted(
        repr((getattr(node, "module", ""), getattr(node, "level", 0), alias.name, alias.asname))
        for node in nodes
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    )
    others = [ast.unparse(node) for node in nodes if not isinstance(node, ast.Import | ast.ImportFrom)]
    return Unit(digest(repr((imports, others))), frozenset(names))


def _is_docstring(node: ast.stmt) -> bool:
    """One with an example in it is a test."""
    is_constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return isinstance(node, ast.Pass) or (is_constant and ">>>" not in str(node.value.value))  # type: ignore[attr-defined]
