"""Keeps atlases in the database, each under a digest of everything that it rests on."""

import hashlib
import json
from contextlib import suppress
from zipfile import BadZipFile

from pyrisk.analysis import people
from pyrisk.analysis.earthquake.atlas import Atlas
from pyrisk.analysis.earthquake.zones import Ellipses
from pyrisk.errors import DatabaseError
from pyrisk.runs.context import RunContext
from pyrisk.version import __version__

_KEPT_FOR_A_CITY, _MOST_BYTES = 4, 128 << 20


def digest_of(context: RunContext, ellipses: Ellipses) -> str:
    engine = context.session.value("earthquake/atlas.engine")
    inputs = [__version__, engine, ellipses.digest, context.checksum("land_use"), *people.inputs(context)]
    return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def fetch(context: RunContext, digest: str) -> Atlas:
    """An earlier run's, or else an empty one."""
    if context.execution.reuse:
        packed = context.session.value("earthquake/atlas.fetch", city=context.city, digest=digest)
        with suppress(BadZipFile, KeyError, ValueError, EOFError):
            return Atlas.unpacked(bytes(packed)) if packed else Atlas()
    return Atlas()


def keep(context: RunContext, digest: str, atlas: Atlas) -> None:
    """Outside the run's transaction, which would collide with another's. To fail here only costs a later run time."""
    if len(packed := atlas.packed()) <= _MOST_BYTES:
        with suppress(DatabaseError), context.database.session() as session:
            session.execute(
                "earthquake/atlas.keep", city=context.city, digest=digest, atlas=packed, most=_KEPT_FOR_A_CITY
            )
