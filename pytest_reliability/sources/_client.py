"""Requests to one origin: time-outs, bounded retries, and a token that goes nowhere else."""

import json
import re
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self
from urllib.parse import urljoin, urlsplit

import requests
import tenacity

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import excerpt, redact
from pytest_reliability._settings.keys import Settings

from ._waiting import LONGEST_WAIT, asked_wait

TIMEOUT = (10, 60)  # seconds to connect, and between bytes
_WHOLE_REPLY_SECONDS = 300
_MOST_REPLY_BYTES = 128 << 20
_TRIES = 5
_FIRST_PAUSE = 0.5
_MOST_REDIRECTS = 5


@dataclass(frozen=True)
class Reply:
    """What a server answered."""

    status: int
    headers: Mapping[str, str]
    body: Any  # None unless it is JSON
    next_url: str | None  # from the Link header
    message: str  # the server's own words, safe to show


class ServerFailed(ReliabilityError):
    """It went on failing through every retry."""


class _Again(Exception):
    def __init__(self, problem: str, wait: float | None = None) -> None:
        super().__init__(problem)
        self.wait = wait


class Client:
    """A JSON client for the one server at `base`. Use it in a `with` block.

    `named_by` is the setting or variable that gave `base`, for error messages. `token` is sent as
    "Authorization: `scheme` TOKEN", to that origin alone, and is masked in messages along with any other `secrets`.
    The user's `ca-bundle` and proxy apply. A request is tried five times and waits up to two minutes for a rate
    limit; a reply may take five minutes and hold 128 MB. Past those limits it raises ReliabilityError.
    """

    def __init__(
        self,
        base: str,
        settings: Settings,
        *,
        named_by: str = "the address",
        token: str | None = None,
        scheme: str = "Bearer",
        headers: Mapping[str, str] | None = None,
        secrets: Iterable[str | None] = (),
    ) -> None:
        self.base, self._setting = base.strip().rstrip("/"), named_by
        self._secrets = list(filter(None, (token, *secrets)))
        authorization, ca_bundle = token and f"{scheme} {token}", settings.ca_bundle
        self._origin = _origin(self.base)
        if self._origin is None or "@" in urlsplit(self.base).netloc:
            raise ReliabilityError(f"{named_by} must be an address such as https://host/path, with no password in it.")
        if authorization and not re.fullmatch(r"\w+ [!-~]+", authorization):
            raise ReliabilityError("The token holds a space or another character that no token has. Copy it again.")
        if ca_bundle and not ca_bundle.exists():
            raise ReliabilityError(f"There is no file {ca_bundle}. Give --ca-bundle a file of PEM certificates.")
        self._verify = str(ca_bundle) if ca_bundle else True
        self._authorization = authorization
        self._session = requests.Session()
        self._session.headers.update(
            {"User-Agent": "pytest-reliability", "Accept": "application/json", **(headers or {})}
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._session.close()

    def send(self, url: str, query: Mapping[str, Any] | None = None, body: Any = None) -> Reply:
        """GET a whole address, or POST if there is a body. What retrying cannot mend comes back, with any status."""
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_Again),
            stop=tenacity.stop_after_attempt(_TRIES),
            wait=_pause,
            sleep=lambda seconds: time.sleep(seconds),
            reraise=True,
        )
        try:
            return retrying(self._follow, url, query, body)
        except _Again as problem:
            raise ServerFailed(
                f"{self.base} {problem} on each of {_TRIES} tries, so nothing was read. Check {self._setting} "
                "and the network, or try again later."
            ) from None

    def safe(self, text: object) -> str:
        """A short, printable form of some text, without the secrets."""
        return excerpt(redact(str(text), self._secrets))

    def _follow(self, url: str, query: Mapping[str, Any] | None, body: Any) -> Reply:
        # Redirects are followed here: requests would let a .netrc entry replace the token after one.
        for _ in range(_MOST_REDIRECTS):
            if _origin(url) != self._origin:
                raise ReliabilityError(
                    f"{self.base} pointed to another server, {self.safe(url.partition('?')[0])}, which was not "
                    f"asked. If that is the right address, set {self._setting} to it."
                )
            response, content = self._once(url, query, body)
            if not response.is_redirect:
                return self._understood(response, content)
            url, query = urljoin(response.url, response.headers["Location"]), None
        raise ReliabilityError(f"{self.base} redirects in a circle. Check {self._setting}.")

    def _once(self, url: str, query: Mapping[str, Any] | None, body: Any) -> tuple[requests.Response, bytes]:
        try:
            with self._session.request(
                "GET" if body is None else "POST",
                url,
                params=query,
                json=body,
                auth=self._authorize,
                timeout=TIMEOUT,
                verify=self._verify,
                allow_redirects=False,
                stream=True,
            ) as response:
                return response, self._content(response)
        except requests.exceptions.SSLError:
            raise ReliabilityError(
                f"The certificate of {self.base} is not trusted. Name your authority's with --ca-bundle PATH."
            ) from None
        except requests.exceptions.ProxyError:
            raise _Again("could not be reached through the proxy (HTTPS_PROXY)") from None
        except requests.Timeout:
            raise _Again("did not answer in time") from None
        except requests.RequestException as error:
            unreached = isinstance(error, requests.ConnectionError)
            raise _Again(
                "could not be reached, or broke off" if unreached else "sent a reply that was cut short"
            ) from None

    def _authorize(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        if self._authorization:
            request.headers["Authorization"] = self._authorization
        return request

    def _content(self, response: requests.Response) -> bytes:
        content, deadline = bytearray(), time.monotonic() + _WHOLE_REPLY_SECONDS
        for chunk in response.iter_content(1 << 14):
            content += chunk
            if len(content) > _MOST_REPLY_BYTES or time.monotonic() > deadline:
                raise ReliabilityError(
                    f"A reply from {self.base} is over the limit of {_MOST_REPLY_BYTES >> 20} MB or "
                    f"{_WHOLE_REPLY_SECONDS} seconds. Check {self._setting}."
                )
        return bytes(content)

    def _understood(self, response: requests.Response, content: bytes) -> Reply:
        status = response.status_code
        try:
            body = json.loads(content)
        except (ValueError, RecursionError):
            body = None
        said = body.get("message") or body.get("errorMessages") or "" if isinstance(body, dict) else ""
        message = self.safe(" ".join(map(str, said)) if isinstance(said, list) else said)
        wait = asked_wait(status, response.headers, message)
        if wait is not None and wait > LONGEST_WAIT:
            hint = "Try again then." if self._authorization else "A token raises the limit."
            raise ReliabilityError(
                f"The rate limit of {self.base} is used up for another {wait / 60:,.0f} minutes. {hint}"
            )
        if wait is not None or status == 429:
            raise _Again("refused because of its rate limit", wait)
        if status >= 500:
            raise _Again(f"answered {status}")
        if status == 200 and body is None:
            if content.lstrip().startswith(b"<"):
                raise ReliabilityError(
                    f"{self.base} sent a web page, perhaps to log in, in place of data. Check {self._setting}."
                )
            raise _Again("sent a reply that was cut short or is not JSON")
        following = response.links.get("next", {}).get("url")
        return Reply(status, response.headers, body, following and urljoin(response.url, following), message)


def _pause(state: tenacity.RetryCallState) -> float:
    problem = state.outcome.exception() if state.outcome else None
    asked = problem.wait if isinstance(problem, _Again) else None
    return _FIRST_PAUSE * 2.0 ** (state.attempt_number - 1) if asked is None else asked


def _origin(url: str) -> tuple[str, str, int] | None:
    try:
        parts = urlsplit(url)
        port = parts.port or {"http": 80, "https": 443}[parts.scheme]
    except (ValueError, KeyError):
        return None
    # Parsers disagree on where the host ends in an address with these in it.
    is_plain = parts.hostname and parts.scheme in ("http", "https") and not re.search(r"[\\@\s]", parts.netloc)
    return (parts.scheme, parts.hostname or "", port) if is_plain else None
