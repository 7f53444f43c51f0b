"""Describes the public surface of the pyrisk that is imported, in parts that each have a file in a record."""

from pathlib import Path

import pyrisk
from tests.release.surface import api, commands, json_output, names, settings, sql
from tests.release.surface.entries import Entry

# These look at the code alone.
_OF_THE_CODE = {"api": api.entries, "commands": commands.entries, "settings": settings.entries}
# These put pyrisk to work.
_OF_ITS_WORK = {"json": json_output.entries, "names": names.entries}
PARTS = [*_OF_THE_CODE, "sql", *_OF_ITS_WORK]


def describe(part: str, database: pyrisk.Database, folder: Path) -> set[Entry]:
    """Returns one part's entries. It needs a newly migrated database and a folder, and may write to both."""
    if part in _OF_THE_CODE:
        return set(_OF_THE_CODE[part]())
    if part in _OF_ITS_WORK:
        return set(_OF_ITS_WORK[part](database, folder))
    return set(sql.entries(database))
