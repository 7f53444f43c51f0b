"""Dumps a database as plain SQL that any client can run, and restores it."""

import gzip
import re
import subprocess
from pathlib import Path

import pyrisk
from pyrisk.db.binaries import client_program
from tests.support import execute

# The psql commands that guard a dump hold a random key, and older clients lack them. PostgreSQL 15 lacks the setting.
_NOT_PORTABLE = re.compile(r"^(\\restrict |\\unrestrict |SET transaction_timeout ).*\n", re.MULTILINE)


def as_sql(database: pyrisk.Database, *options: str) -> str:
    """Returns what pg_dump prints with these options, less the lines that tie it to one version."""
    command = [client_program("pg_dump"), "--no-owner", "--encoding=UTF8", *options, "--dbname", database.url]
    dumped = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return _NOT_PORTABLE.sub("", dumped.stdout)


def write(database: pyrisk.Database, path: Path) -> None:
    # INSERT and not COPY, whose data only psql can read from a script.
    script = as_sql(database, "--rows-per-insert=1000")
    path.write_bytes(gzip.compress(script.encode("utf-8"), mtime=0))


def restore(path: Path, database: pyrisk.Database) -> None:
    """Fills an empty database. The roles that the dump grants rights to must exist."""
    execute(database, gzip.decompress(path.read_bytes()).decode("utf-8"))
