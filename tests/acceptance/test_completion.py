import os
import subprocess
import sys

import pytest


@pytest.fixture
def bash(tmp_path):
    """Runs a script in a home of its own, with a `pyrisk` on the path that lists what it imports."""
    program = tmp_path / "bin" / "pyrisk"
    program.parent.mkdir()
    program.write_text(f'#!/bin/bash\nexec "{sys.executable}" -X importtime -m pyrisk "$@"\n')
    program.chmod(0o755)
    environment = os.environ | {"HOME": str(tmp_path), "PATH": f"{program.parent}:{os.environ['PATH']}"}
    return lambda script: subprocess.run(
        ["bash", "-euc", script], env=environment, capture_output=True, text=True, check=True
    )


def test_installed_completion_answers_without_a_database_or_a_heavy_library(bash, tmp_path):
    done = bash(
        """
        pyrisk --install-completion >&2
        source ~/.bashrc
        ask() { COMP_WORDS=(pyrisk "$@"); COMP_CWORD=$#; _pyrisk_completion pyrisk; echo "${COMPREPLY[@]}"; }
        ask stu
        ask study new town --analysis y
        ask --version show quake --no
        """
    )
    assert done.stdout.split() == ["study", "yearly", "--notes"]
    assert (tmp_path / ".bash_completions" / "pyrisk.sh").exists()
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & {"numpy", "scipy", "matplotlib", "sqlalchemy"}
    assert not os.path.lexists(os.environ["PYRISK_HOME"])
