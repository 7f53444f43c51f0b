import json
import os
import shlex
import socket
from functools import partial

import pytest

import pyrisk
from tests import feeds


@pytest.fixture(autouse=True)
def _on_loopback_alone(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    look_up, others = socket.getaddrinfo, []

    def look_up_loopback(host, *arguments, **keywords):
        if host != "127.0.0.1":
            others.append(host)
            raise socket.gaierror("no test may leave loopback")
        return look_up(host, *arguments, **keywords)

    monkeypatch.setattr(socket, "getaddrinfo", look_up_loopback)
    yield
    assert others == []


@pytest.fixture
def usgs():
    with feeds.serving() as server:
        yield server


@pytest.fixture
def pattern(town):
    """The stored study 'study', of a kilometre of water pipe."""
    return town.pipe(product="water", key="P1").run({"iterations": 20})


@pytest.fixture
def look(database, usgs, pattern):
    """One round."""
    return partial(pyrisk.watch, database, ["study"], feed=usgs.feed, once=True, workers=1)


@pytest.fixture
def events(database):
    """Columns of result.event, a tuple for each row."""

    def events(columns="event_id, status"):
        return [tuple(row.values()) for row in database.query(f"SELECT {columns} FROM result.event ORDER BY event_no")]

    return events


class Inbox:
    def __init__(self, path):
        self.path, self.command = path, f"cat >> {shlex.quote(str(path))}"

    def messages(self):
        return [json.loads(line) for line in self.path.read_text().splitlines()] if self.path.exists() else []


@pytest.fixture
def inbox(tmp_path):
    return Inbox(tmp_path / "inbox.jsonl")
