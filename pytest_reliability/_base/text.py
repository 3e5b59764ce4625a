"""Making outside text safe to store and to show."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterable

_ANSI = re.compile(r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\))")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SECRET_NAME = re.compile(r"TOKEN|SECRET|PASSW|CREDENTIAL|(API|ACCESS|PRIVATE)_?KEY", re.IGNORECASE)
_URL_CREDENTIALS = re.compile(r"(?<=://)[^/@\s]{1,500}@")
_SHORTEST_SECRET = 8


def digest(text: str, length: int = 12) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()[:length]


def environment_secrets() -> list[str]:
    """Values of the environment variables whose names suggest a secret, longest first."""
    values = (os.environ[name].strip() for name in os.environ if _SECRET_NAME.search(name))
    return sorted({value for value in values if len(value) >= _SHORTEST_SECRET}, key=len, reverse=True)


def redact(text: str, secrets: Iterable[str]) -> str:
    for secret in secrets:
        text = text.replace(secret, "***")
        # pytest shortens a long value to its two ends.
        for length in range(min(len(secret), 240), 5, -1) if secret[:6] in text or secret[-6:] in text else ():
            text = text.replace(f"{secret[:length]}...", "***...").replace(f"...{secret[-length:]}", "...***")
    return _URL_CREDENTIALS.sub("***@", text) if "://" in text else text


def clean(text: str, limit: int = 300) -> str:
    """One printable line of at most `limit` characters. Texts that differ past the limit stay distinct."""
    if not text.isprintable():
        text = _UNPRINTABLE.sub(_escape, _ANSI.sub("", text))
    return text if len(text) <= limit else f"{text[: limit - 13]}…{digest(text)}"


def excerpt(text: str, limit: int = 300) -> str:
    """The start of a message, as one printable line."""
    if len(text) <= limit and text.isprintable() and "  " not in text:
        return text.strip()
    text = clean(" ".join(text[: limit * 8].split()), limit * 50)
    return text if len(text) <= limit else text[: limit - 1] + "…"


def _escape(match: re.Match[str]) -> str:
    return " " if match[0] in "\t\r\n" else match[0].encode("unicode_escape").decode("ascii")


def folded(text: str) -> str:
    """Without case, accents or variety in spacing."""
    text = text.casefold()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.sub(r"[_\-.:]", " ", text.replace("’", "'")).split())


def from_environment(*names: str) -> str | None:
    """The value of the first of these environment variables that is set and not blank."""
    return next(filter(None, (os.environ.get(name, "").strip() for name in names)), None)


def without_credentials(text: str) -> str:
    """Of the web addresses in it."""
    return re.sub(r"(https?://)[^/\s]*@", r"\1", text)
