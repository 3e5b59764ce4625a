"""The toolkit for writing a source. The built-in sources use nothing else; docs/toolkit.md describes it.

May import: _base, _settings, _data, _recording and _extension.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from pytest_reliability._base.lazy import lazy_names as _lazy_names

if _TYPE_CHECKING:
    from pytest_reliability._base.dates import is_in_the_future, iso_moment
    from pytest_reliability._base.errors import suggest
    from pytest_reliability._base.text import clean, excerpt, folded, from_environment
    from pytest_reliability._data.origin import Origin
    from pytest_reliability._extension.hooks import Importer
    from pytest_reliability._recording.counting.fixed import git_data
    from pytest_reliability._recording.imported import ImportedRun
    from pytest_reliability._recording.run import FAILED, PASSED, SKIPPED, Failure, Frame
    from pytest_reliability.sources._client import Client, Reply, ServerFailed
    from pytest_reliability.sources._paging import TicketPages
    from pytest_reliability.sources._rules import ticket_data
    from pytest_reliability.sources._snapshot import read_snapshot
    from pytest_reliability.sources._terms import is_done_status, is_open_status, is_resolution
    from pytest_reliability.sources._ticket import Ticket, TicketBatch

__all__ = [
    "FAILED",
    "PASSED",
    "SKIPPED",
    "Client",
    "Failure",
    "Frame",
    "ImportedRun",
    "Importer",
    "Origin",
    "Reply",
    "ServerFailed",
    "Ticket",
    "TicketBatch",
    "TicketPages",
    "clean",
    "excerpt",
    "folded",
    "from_environment",
    "git_data",
    "is_done_status",
    "is_in_the_future",
    "is_open_status",
    "is_resolution",
    "iso_moment",
    "read_snapshot",
    "suggest",
    "ticket_data",
]

if not _TYPE_CHECKING:
    __getattr__ = _lazy_names(
        __name__,
        {
            "_base.dates": "is_in_the_future iso_moment",
            "_base.errors": "suggest",
            "_base.text": "clean excerpt folded from_environment",
            "_data.origin": "Origin",
            "_extension.hooks": "Importer",
            "_recording.counting.fixed": "git_data",
            "_recording.imported": "ImportedRun",
            "_recording.run": "FAILED PASSED SKIPPED Failure Frame",
            "sources._client": "Client Reply ServerFailed",
            "sources._paging": "TicketPages",
            "sources._rules": "ticket_data",
            "sources._snapshot": "read_snapshot",
            "sources._terms": "is_done_status is_open_status is_resolution",
            "sources._ticket": "Ticket TicketBatch",
        },
    )

    def __dir__() -> list[str]:
        return list(__all__)
