"""Commands on a real pseudo-terminal."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import termios
import threading
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from unittest import mock

COLUMNS, ROWS = 80, 24
_ENVIRONMENT = {"TERM": "xterm", "COLUMNS": str(COLUMNS), "LINES": str(ROWS)}


class Screen:
    """`descriptor` is the program's end of the terminal. Once that is closed, `lines` has what stays on show."""

    def __init__(self):
        self._own_end, self.descriptor = pty.openpty()
        fcntl.ioctl(self.descriptor, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        self._written = bytearray()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        with suppress(OSError):  # how Linux says that the other end is closed
            while chunk := os.read(self._own_end, 65536):
                self._written += chunk

    def close(self):
        os.close(self.descriptor)
        self._reader.join()
        os.close(self._own_end)

    @property
    def lines(self):
        """Without colours, and without the progress bars that were rubbed out."""
        lines, row = [""], 0
        for piece in re.findall(r"\x1b\[[\d;?]*[A-Za-z]|\n|[^\x1b\r\n]+", self._written.decode()):
            if piece == "\n":
                row += 1
                lines += [""] * (row + 1 - len(lines))
            elif piece == "\x1b[1A":
                row -= 1
            elif piece == "\x1b[2K":
                lines[row] = ""
            elif not piece.startswith("\x1b"):
                lines[row] += piece
        return "\n".join(line.rstrip() for line in lines).rstrip().split("\n")

    @property
    def words(self):
        """All its text on one line."""
        return " ".join(" ".join(self.lines).split())


def rows_taken(lines):
    """On the screen, where a long line wraps."""
    return sum(max(1, -(-len(line) // COLUMNS)) for line in lines)


def at_a_terminal(command, *arguments):
    """Runs a `Command` that should succeed as a process, with both its streams on a new screen. Returns that."""
    screen = Screen()
    environment = {key: text for key, text in command.environment.items() if key not in _ENVIRONMENT}
    try:
        done = subprocess.run(
            [*command.program, *map(str, arguments)],
            cwd=command.folder,
            env=environment | {"TERM": "xterm"},
            stdin=subprocess.DEVNULL,
            stdout=screen.descriptor,
            stderr=screen.descriptor,
        )
    finally:
        screen.close()
    assert done.returncode == 0, screen.words
    return screen


@contextmanager
def on_a_screen(*streams):
    """Meanwhile, this process's "stdout" and "stderr", or just those named, go to a new screen."""
    screen = Screen()
    with ExitStack() as leaving:
        leaving.callback(screen.close)
        file = leaving.enter_context(open(screen.descriptor, "w", buffering=1, encoding="utf-8", closefd=False))
        leaving.enter_context(mock.patch.dict(os.environ, _ENVIRONMENT))
        for name, redirect in (("stdout", redirect_stdout), ("stderr", redirect_stderr)):
            if name in streams or not streams:
                leaving.enter_context(redirect(file))
        yield screen
