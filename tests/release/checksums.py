"""Checksums of the migration files, in the format of sha256sum."""

import hashlib
from pathlib import Path

from tests.support import ROOT

MIGRATIONS = ROOT / "migrations" / "versions"


def checksum_lines(folder: Path) -> list[str]:
    """Returns a line for each file of the folder: its checksum, two spaces and its name."""
    files = sorted(path for path in folder.iterdir() if path.is_file())
    return [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}" for path in files]


def changed_files(record: Path, folder: Path) -> list[str]:
    """Returns the names of the recorded files that the folder lacks, or holds with other content."""
    released = record.read_text(encoding="utf-8").splitlines()
    today = checksum_lines(folder)
    return [line.split()[1] for line in released if line not in today]
