"""What a file is, by its path. Anything not known to be something else is source, so any language is covered."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Literal

Kind = Literal["source", "test", "changelog", "other"]

# Often large, and never worth a diff.
DATA_SUFFIXES = (
    "lock sum json jsonl geojson ipynb csv tsv xml svg map po pot mo log snap png jpg jpeg gif ico webp pdf mp3 mp4 "
    "ttf otf woff woff2 eot zip gz bz2 xz tar whl jar bin dat db sqlite pkl pickle npy npz nc h5 parquet so dll exe pyc"
).split()
_PROSE = "md markdown mdx rst txt adoc asciidoc org tex texi rtf pod rdoc man".split()
_SETTINGS = (
    "toml yaml yml ini cfg conf in properties plist env mod gradle cmake mk bazel bzl spec gemspec nuspec csproj sln "
    "vcxproj props dockerfile nix pem crt key patch diff orig cff pyi typed"
).split()
_NOT_SOURCE = frozenset([*DATA_SUFFIXES, *_PROSE, *_SETTINGS])
_TEST = re.compile(
    r"(?:^|/)(?:(?:\w+[_-])?tests?|testing|t|specs?|__tests__|testdata|test[_-]\w+|e2e|fixtures|__mocks__|[\w.]+\.Tests?)/"
    r"|(?:^|/)(?:test_[^/]*|tests?\.\w+|conftest\.py)$|(?:[_.-](?:tests?|spec)|[a-z0-9]Tests?)\.\w+$|\.feature$"
)
_CHANGELOG = re.compile(
    r"(?:^|/)(?:change(?:s|log)|history|news|newsfragments|what'?s[-_]?new|release[-_]?notes|\.changeset)"
    r"(?:(?:\.d)?/.*)?(?:\.(?:md|rst|txt|bugfix)|(?-i:(?<=[A-Z])))$",
    re.IGNORECASE,
)
_ASIDE = re.compile(
    r"(?:^|/)(?:\.[^/]+|docs?(?:_src)?|documentation|_?vendor(?:ed)?|third[_-]?party|3rdparty|node_modules|extern(?:al)?"
    r"|_?generated|site-packages|bench(?:marks?|es)?|asv_bench|(?<!com/)(?<!org/)examples?)/"
    r"|^(?:ci|scripts|tools|build|dist|demos?|samples?|debian|packaging|website|requirements)/"
    r"|(?:^|/)(?:\.[^/]*|setup\.py|noxfile\.py|versioneer\.py|_?_?version_?_?\.py|gradlew(?:\.bat)?|mvnw|make\.bat"
    r"|(?-i:[A-Z][A-Z_-]+(?:\.[A-Z]{3,})?)|\w*file(?:\.lock)?|(?:Docker|Make)file\.\w+)$"
    r"|^(?:tasks|fabfile|pavement)\.py$"
    r"|(?:[.-]min\.\w+|_pb2(?:_grpc)?\.py|\.pb\.\w+|[._]generated\.\w+|\.d\.ts|\.config\.[cm]?[jt]s|\.\d)$",
    re.IGNORECASE,
)
_MARKED = re.compile(r"^(\S+)\s.*\blinguist-(?:generated|vendored|documentation)(?:=true)?(?:\s|$)", re.MULTILINE)


class Paths:
    """`chosen` are the user's source paths, within `prefix`. `attributes` is the text of .gitattributes."""

    def __init__(self, chosen: Sequence[str] = (), prefix: str = "", attributes: str = "") -> None:
        self._wanted = [_within(prefix, path) for path in chosen if not path.startswith("!")]
        self._unwanted = [_within(prefix, path[1:]) for path in chosen if path.startswith("!")]
        self._marked = _MARKED.findall(attributes)
        self._prefix = prefix
        self._kinds: dict[str, Kind] = {}

    @property
    def unread_suffixes(self) -> list[str]:
        return [suffix for suffix in DATA_SUFFIXES if not any(path.endswith(f".{suffix}") for path in self._wanted)]

    def kind(self, path: str) -> Kind:
        if path not in self._kinds:
            self._kinds[path] = self._kind(path)
        return self._kinds[path]

    def _kind(self, path: str) -> Kind:
        if any(matches(path, pattern) for pattern in self._unwanted):
            return "other"
        for pattern in self._wanted:
            if path == pattern or (fnmatchcase(path, pattern) and not pattern.endswith("*")):
                return "source"
            if matches(path, pattern):
                return usual_kind(path.removeprefix(f"{pattern}/"))
        # Whoever names a folder means its code, even under tools/ or examples/.
        kind = usual_kind(path.removeprefix(self._prefix))
        is_marked = any(matches(path, mark.strip("/")) or matches(path, f"*/{mark}") for mark in self._marked)
        return "other" if kind == "source" and (self._wanted or is_marked) else kind


def usual_kind(path: str) -> Kind:
    if _CHANGELOG.search(path):
        return "changelog"
    if _TEST.search(path):
        return "test"
    stem, _, suffix = path.rpartition("/")[2].rpartition(".")
    return "other" if (stem and suffix.lower() in _NOT_SOURCE) or _ASIDE.search(path) else "source"


def matches(path: str, pattern: str) -> bool:
    return not pattern or fnmatchcase(path, pattern) or fnmatchcase(path, f"{pattern}/*")


def _within(prefix: str, path: str) -> str:
    return (prefix + ("" if path == "." else path.replace("\\", "/").removeprefix("./"))).strip("/")
