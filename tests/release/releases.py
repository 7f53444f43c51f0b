"""Finds the records of past releases. Each has a folder under records/, named for its version."""

from dataclasses import dataclass
from pathlib import Path

RECORDS = Path(__file__).parent / "records"


@dataclass(frozen=True)
class Release:
    """Where one release's record lies."""

    version: str

    @property
    def folder(self) -> Path:
        return RECORDS / self.version

    @property
    def checksums_file(self) -> Path:
        return self.folder / "migrations.sha256"

    @property
    def dump_file(self) -> Path:
        return self.folder / "database.sql.gz"

    def surface_file(self, part: str) -> Path:
        return self.folder / f"{part}.txt"

    def __str__(self) -> str:
        return self.version


RELEASES = [Release(folder.name) for folder in sorted(RECORDS.glob("[0-9]*"))]
