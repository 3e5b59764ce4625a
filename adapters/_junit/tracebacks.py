"""The exception and the stack in a failure's text, for Python, the JVM, JavaScript and .NET."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pytest_reliability.sources import Frame, clean

from .stream import Result

_EXCEPTION = r"(?:[\w$]+\.)*(?:[A-Z][\w$]*)"
_PYTHON = re.compile(
    r"^[ \t]*(?:>? *(?:async )?def (?P<defined>\w+)\("
    r"|(?P<path>[^\s>E][^\n]{0,300}?\.py|E[^\s]{0,300}\.py):(?P<line>\d+):"
    r"(?: in (?P<function>\S+)| (?P<raised>[\w.]+))? *$"
    r'|File "(?P<file>[^"\n]+)", line (?P<at>\d+), in (?P<within>\S+)'
    r"|(?P<chained>During handling of the above|The above exception was))",
    re.MULTILINE,
)
_JVM = re.compile(
    r"^[ \t]*at (?:[\w.@-]*/+)*([\w$.]+)\.([\w$<> -]+)\((?:[^:()\n]*:(\d+)|[^()\n]*)\)(?: in .*:line (\d+))?",
    re.MULTILINE,
)
_JAVASCRIPT = re.compile(r"^[ \t]*at (?:(?:async )?([^(\n]+?) \()?([^()\n]+?):(\d+):\d+\)?$", re.MULTILINE)
_PYTHON_LIBRARY = re.compile(r"(?:site|dist)-packages/|/lib/python\d|/Lib/|^<")
_JVM_LIBRARY = re.compile(
    r"(?:javax?|jdk|sun|com\.sun|kotlinx?|scala|groovy|junit|org\.(?:junit|testng|opentest4j|hamcrest|assertj|mockito"
    r"|gradle|spockframework|springframework|apache\.maven)|System|Microsoft|NUnit|Xunit|FluentAssertions)\."
)
_TEST_SCRIPT = re.compile(r"\.(?:test|spec|cy)\.|__tests__/")
_NAMELESS = ("<lambda>", "<genexpr>", "<listcomp>", "<setcomp>", "<dictcomp>")
_MOST_FRAMES = 20


class Described(NamedTuple):
    exception: str
    message: str
    frames: tuple[Frame, ...]  # outermost first


def describe(result: Result, classname: str) -> Described:
    text, message = result.text.strip(), result.attributes.get("message", "").strip()
    frames, raised = _python(text)
    if frames or text.startswith(("E ", "file ")):
        exception, message = _python_error(text, message, raised)
    else:
        frames = list(_javascript(text) if _JAVASCRIPT.search(text) else _jvm(text, classname))[::-1]
        named = re.match(rf"({_EXCEPTION}(?:Error|Exception|Failure)|Error|Exception)\b", text or message)
        kind = result.attributes.get("type", "").strip()
        exception = kind if re.fullmatch(r"[\w$.\\:]{1,200}", kind) else named[1] if named else "Failure"
        message = message or text.partition("\n")[0]
    ours = [frame for frame in frames if frame.role == "project"]
    return Described(clean(exception), message, tuple(ours[-_MOST_FRAMES:]))


def _python(text: str) -> tuple[list[Frame], str | None]:
    frames: list[Frame] = []
    defined = raised = None
    for found in _PYTHON.finditer(text) if ".py" in text else ():
        if found["chained"]:
            frames, defined = [], None
        elif found["defined"]:
            # pytest's long form shows each function's source, and then where it stands.
            defined = defined or found["defined"]
        else:
            path = (found["path"] or found["file"]).replace("\\", "/")
            role = "library" if _PYTHON_LIBRARY.search(path) else "project"
            function = found["function"] or found["within"] or defined or "<module>"
            # An absolute path differs from one checkout to the next.
            path = path.rpartition("/")[2] if re.match(r"/|\w:/|\.\./", path) else path
            if function in _NAMELESS and frames and frames[-1].path == path:
                function = frames[-1].function
            frames.append(Frame(clean(path), clean(function), int((found["line"] or found["at"])[:9]), role))
            defined, raised = None, found["raised"]
    return frames, raised


def _python_error(text: str, message: str, raised: str | None) -> tuple[str, str]:
    if missing := re.search(r"^[ \t]*E +(fixture '.+' not found)", text, re.MULTILINE):
        return "FixtureLookupError", missing[1]
    stated = re.findall(rf"^(?:[ \t]*E +)?({_EXCEPTION})(?:: (.*))?$", text, re.MULTILINE)
    likely = [
        pair for pair in stated if pair[0].endswith(raised or ("Error", "Exception", "Failed", "Exit", "Warning"))
    ]
    if likely:
        return raised or likely[-1][0], likely[-1][1] or message
    return raised or "AssertionError", message


def _javascript(text: str) -> Iterator[Frame]:
    for function, path, line in _JAVASCRIPT.findall(text):
        path = path.replace("\\", "/")
        if "node_modules/" in path or path.startswith(("node:", "internal/")) or "/" not in path:
            continue
        # A test is a nameless function, so a frame in its file would not tell it from its neighbours.
        if not _TEST_SCRIPT.search(path):
            yield Frame(clean(path.rpartition("/")[2]), clean(function or "<module>"), int(line[:9]), "project")


def _jvm(text: str, classname: str) -> Iterator[Frame]:
    """Of the root cause. The project is what shares the start of the test's package, or else is no known library."""
    calls = _JVM.findall(text.rpartition("\nCaused by: ")[2]) or _JVM.findall(text)
    package = ".".join(classname.split(".")[:-1][:2]) + "."
    ours = [call for call in calls if call[0].startswith(package) and not _JVM_LIBRARY.match(call[0])]
    for owner, method, line, source_line in ours or [call for call in calls if not _JVM_LIBRARY.match(call[0])]:
        # A lambda's number changes when another is added above it.
        method = re.sub(r"^lambda\$(\w+)\$\d+$", r"\1", method)
        yield Frame(
            clean(re.sub(r"\$\d+", "", owner)),
            clean(method),
            int((line or source_line or "0")[:9]),
            "project",
        )
