"""Wall time and memory of a command."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from against_release.versions import Version

from pyrisk.db.server import PrivateServer

_SAMPLE_EVERY_S = 0.1
_TOO_LONG_TO_REPEAT_S = 30


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_mb: float
    """Of the command and the database server together; 0 where there is no /proc."""
    output: str
    python_s: float
    """Processor time of the command, and then of the server."""
    server_s: float

    def __str__(self) -> str:
        busy = f"{self.python_s:.1f} s of processor in Python and {self.server_s:.1f} s in PostgreSQL"
        return f"{self.seconds:.1f} s, {self.peak_mb:,.0f} MB, {busy}"


def _family(pid: int) -> list[int]:
    with suppress(OSError):
        children = (
            int(c) for task in Path(f"/proc/{pid}/task").iterdir() for c in (task / "children").read_text().split()
        )
        return [pid, *(member for child in children for member in _family(child))]
    return []


def _resident_mb(pids: list[int]) -> float:
    """Each process's own memory, and shared memory once."""
    own, shared = 0, 0
    for pid in pids:
        with suppress(OSError, KeyError):
            fields = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
            own += int(fields["RssAnon"].split()[0])
            shared = max(shared, int(fields["RssShmem"].split()[0]))
    return (own + shared) / 1024


def _processor_s(pids: list[int]) -> float:
    """With that of their children that have ended."""
    ticks = 0
    for pid in pids:
        with suppress(OSError):
            ticks += sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def timed(*command: str | Path, version: Version | None = None) -> Timing:
    """The command runs with that version and its server; by default, with those of this process."""
    home = version.folder if version else PrivateServer().home
    place: dict[str, Any] = {"cwd": version.folder, "env": version.environment} if version else {}
    server = int((home / "server" / "data" / "postmaster.pid").read_text().split()[0])
    peak, python_s, server_s = 0.0, sum(os.times()[2:4]), _processor_s(_family(server))
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, **place)
        while process.poll() is None:
            peak = max(peak, _resident_mb(_family(process.pid) + _family(server)))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_EVERY_S)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            sys.exit(f"{command} failed:\n{errors.read()}")
        python_s, server_s = sum(os.times()[2:4]) - python_s, _processor_s(_family(server)) - server_s
        return Timing(seconds, peak, output.read(), python_s, server_s)


def timed_pyrisk(*arguments: str | Path, version: Version | None = None) -> Timing:
    return timed(sys.executable, "-m", "pyrisk", *arguments, version=version)


def median(timings: Iterable[Timing]) -> Timing:
    ordered = sorted(timings, key=lambda timing: timing.seconds)
    return replace(ordered[len(ordered) // 2], peak_mb=max(timing.peak_mb for timing in ordered))


def in_turn(commands: Mapping[str, Callable[[], Timing]], repeats: int = 3) -> dict[str, Timing]:
    """Prints and returns each command's median. They take turns, so that all meet the same moods of the machine."""
    timings: dict[str, list[Timing]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            if not timings[name] or timings[name][0].seconds < _TOO_LONG_TO_REPEAT_S:
                timings[name].append(command())
    for name, turns in timings.items():
        each = ", ".join(f"{timing.seconds:.1f}" for timing in turns)
        print(f"  {name}: {median(turns)} ({f'the median of {each}' if len(turns) > 1 else 'run once'})", flush=True)
    return {name: median(turns) for name, turns in timings.items()}


def sql_of(name: str) -> str:
    return Path(__file__).with_name(f"{name}.sql").read_text()


def verdict(claim: str, met: bool) -> bool:
    print(f"  {'met   ' if met else 'MISSED'}  {claim}", flush=True)
    return met
