"""Writes the record of the checkout's version. Run it at the release's commit: python -m tests.release.record"""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyrisk
from pyrisk.db.server import PrivateServer
from tests.release import checksums, dump, surface, used_database
from tests.release.releases import Release
from tests.release.surface import entries


@contextmanager
def _new_database() -> Iterator[tuple[pyrisk.Database, Path]]:
    """Gives a migrated database on a throwaway server, and a folder to write in."""
    with tempfile.TemporaryDirectory(prefix="pyrisk-record-") as folder:
        server = PrivateServer(Path(folder))
        server.start()
        try:
            database = pyrisk.Database(server.address)
            database.upgrade()
            yield database, Path(folder)
        finally:
            server.stop("immediate")


def _write(release: Release) -> None:
    lines = checksums.checksum_lines(checksums.MIGRATIONS)
    release.checksums_file.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    for part in surface.PARTS:
        with _new_database() as (database, folder):
            entries.write(release.surface_file(part), surface.describe(part, database, folder))

    with _new_database() as (database, folder):
        used_database.fill(database, folder)
        dump.write(database, release.dump_file)


def main() -> None:
    release = Release(pyrisk.__version__)
    if release.folder.exists():
        sys.exit(f"{release.folder} exists, and a release's record is never rewritten. Raise the version first.")
    release.folder.mkdir(parents=True)
    try:
        _write(release)
    except BaseException:
        shutil.rmtree(release.folder)  # the tests would take half a record for a release
        raise
    print(f"Wrote {release.folder}.")


if __name__ == "__main__":
    main()
