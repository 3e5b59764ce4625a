from types import SimpleNamespace

import pytest
from support.server import Server

from pytest_reliability.sources import _client as client


@pytest.fixture
def serve():
    servers = []

    def start(answer, context=None):
        servers.append(Server(answer, context))
        return servers[-1]

    yield start
    for server in servers:
        server.close()


@pytest.fixture
def waits(monkeypatch):
    """The pauses that the client would have made."""
    asked = []
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=asked.append, monotonic=client.time.monotonic))
    return asked
