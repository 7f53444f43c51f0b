"""Runs the user's --on-result command. It may hold a token, so it is never printed or stored."""

import json
import os
import signal
import subprocess
import tempfile
from contextlib import suppress

from pyrisk.db.session import Row
from pyrisk.errors import PyriskError

_STANDARD_ERROR = 2  # standard output is kept for --json
_NOT_FOUND = 127


def run_command(command: str, message: Row, timeout_s: float) -> None:
    """The shell gets the command just as the user wrote it. The message goes only to its standard input."""
    # A file, since a pipe would block on a command that does not read.
    with tempfile.TemporaryFile() as standard_input:
        standard_input.write(json.dumps(message).encode() + b"\n")
        standard_input.seek(0)
        process = subprocess.Popen(
            command, shell=True, stdin=standard_input, stdout=_STANDARD_ERROR, start_new_session=True
        )
        try:
            status = process.wait(timeout_s)
        except subprocess.TimeoutExpired:
            raise PyriskError(
                f"The command of --on-result was stopped after {timeout_s:g} s. --timeout gives it longer."
            ) from None
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
    if status:
        hint = ", which a shell gives for a program that it cannot find" * (status == _NOT_FOUND)
        raise PyriskError(f"The command of --on-result ended with status {status}{hint}.")
