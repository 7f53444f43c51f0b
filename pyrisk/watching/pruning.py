"""Deletes the grids that watching has fetched."""

from pyrisk.db.database import Database
from pyrisk.errors import InputError


def prune_grids(database: Database, *, older_than_days: float, dry_run: bool = False) -> list[str]:
    """Delete old fetched ShakeMaps, but for those that a stored study names. Returns their names."""
    if not 0 <= older_than_days <= 100_000:
        raise InputError("--older-than takes a number from 0 up.")
    with database.session() as session:
        names: list[str] = session.value("watching/grids.prunable", days=older_than_days)
        if not dry_run:
            session.execute("watching/grids.delete", names=names)
    return names
