"""Finds the zone cache that an earlier run kept, by a digest of everything that it rests on."""

import hashlib
import json
from zipfile import BadZipFile

from pyrisk.effects.compute.ellipses import Ellipses
from pyrisk.exposure.compute.zone_cache import FORMAT, ZoneCache
from pyrisk.exposure.read.people import people_inputs
from pyrisk.runs.context import RunContext
from pyrisk.version import __version__


def read_cache_digest(context: RunContext, ellipses: Ellipses) -> str:
    libraries = context.session.value("exposure/zone_cache.libraries")
    inputs = [__version__, FORMAT, libraries, ellipses.digest, context.checksum("land_use"), people_inputs(context)]
    return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def read_zone_cache(context: RunContext, digest: str) -> ZoneCache:
    """An earlier run's; or an empty one if there is none, if it is damaged, or if the run is not to reuse it."""
    if not context.execution.reuse:
        return ZoneCache()
    stored = context.session.value("exposure/zone_cache.fetch", city=context.city, digest=digest)
    try:
        return ZoneCache.from_bytes(bytes(stored)) if stored else ZoneCache()
    except (BadZipFile, KeyError, ValueError, EOFError):
        return ZoneCache()
