"""The release beside today's code, each on a private server of its own."""

import compileall
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import psycopg2
from against_release.versions import CHECKOUT, RELEASE, Version, extract, is_in_history, on_own_server

from benchmarks.timing import Timing, timed_pyrisk, verdict
from pyrisk.db.server import PrivateServer

ABSENT = f"There is no git history that holds release {RELEASE[:7]}"


def is_at_hand() -> bool:
    return is_in_history(RELEASE)


def today(folder: Path) -> Version:
    """The working tree, on the server that a case is given in its folder."""
    return Version(CHECKOUT, folder)


@contextmanager
def started(folder: Path) -> Iterator[Version]:
    """The release, with an empty database."""
    source = extract(RELEASE, folder / "source")
    compileall.compile_dir(source / "pyrisk", quiet=1)  # as an installed one is
    with on_own_server(source, folder / "release") as version:
        version.url()  # which starts its server
        yield version


def query(version: Version, text: str, values: dict[str, Any] | None = None) -> list[tuple[Any, ...]]:
    """The rows that it gives in that version's database, if any."""
    with closing(psycopg2.connect(PrivateServer(version.folder).address.url)) as connection:
        connection.autocommit = True
        cursor = connection.cursor()
        cursor.execute(text, values)
        return cursor.fetchall() if cursor.description else []


def first_run(version: Version, study: Path, *options: str) -> Timing:
    """Times a run that finds no prepared geometry."""
    query(version, "TRUNCATE pyrisk_meta.prepared_geometry")
    return timed_pyrisk("run", study, "--json", *options, version=version)


def judge(work: str, released: Timing, timing: Timing, target: int) -> bool:
    speed_up = released.seconds / timing.seconds
    return verdict(f"{work}: {speed_up:.1f} times the release (target {target})", speed_up >= target)
