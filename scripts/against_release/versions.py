"""Runs the pyrisk command from any tree of source, on a private server of its own."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
RELEASE = "7425e4aa2932d2a14a8cd118290232307ed96e57"  # 0.1.0


@dataclass(frozen=True)
class Version:
    """One version of pyrisk. All use the Python and the libraries of this process."""

    source: Path
    folder: Path  # holds its server, and the files that it writes

    @property
    def environment(self) -> dict[str, str]:
        """That of a Python which has this version first on its path, and uses its server."""
        environment = os.environ | {"PYTHONPATH": str(self.source), "PYRISK_HOME": str(self.folder)}
        environment.pop("PYRISK_DATABASE_URL", None)
        return environment

    def python(self, *arguments: str | Path) -> str:
        """Runs Python with this version first on its path, and returns what it printed. A failure ends the script."""
        done = subprocess.run(
            [sys.executable, *arguments], cwd=self.folder, env=self.environment, capture_output=True, text=True
        )
        if done.returncode:
            sys.exit(f"With {self.source}, 'python {' '.join(map(str, arguments))}' failed:\n{done.stderr}")
        return done.stdout.strip()

    def pyrisk(self, *arguments: str | Path) -> str:
        """Runs a command, and returns what it printed."""
        return self.python("-m", "pyrisk", *arguments)

    def url(self) -> str:
        return self.pyrisk("db", "url")


def is_in_history(commit: str) -> bool:
    """False for a shallow clone that lacks it, for files that are no clone, and where there is no git."""
    if not shutil.which("git"):
        return False
    return subprocess.run(["git", "cat-file", "-e", commit], cwd=CHECKOUT, capture_output=True).returncode == 0


def extract(commit: str, target: Path) -> Path:
    """Writes the files of a commit into a new folder, and returns that."""
    archive = subprocess.run(["git", "archive", "--end-of-options", commit], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        reason = archive.stderr.decode().strip()
        sys.exit(f"git cannot give '{commit}' ({reason}). A shallow clone needs 'git fetch --unshallow' first.")
    target.mkdir()
    subprocess.run(["tar", "-x", "-C", target], input=archive.stdout, check=True)
    return target


@contextmanager
def on_own_server(source: Path, folder: Path) -> Iterator[Version]:
    """Gives the version whose source this is, and stops its server afterwards."""
    folder.mkdir()
    version = Version(source, folder)
    # Were the installed pyrisk imported both times, the results would agree and prove nothing.
    imported = Path(version.python("-c", "import pyrisk; print(pyrisk.__file__)"))
    if not imported.is_relative_to(source):
        sys.exit(f"Python imports {imported}, and not the pyrisk of {source}.")
    try:
        yield version
    finally:
        version.pyrisk("db", "stop")
