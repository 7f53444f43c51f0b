"""Opens a source of any supported format as batches of raw cells."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from pyrisk import limits
from pyrisk.errors import InputError
from pyrisk.inventory.readers import archive, datasets, formats, osm_export, table, usgs
from pyrisk.inventory.readers.source import Request, Source

__all__ = ["Request", "Source", "open_source", "unpacked"]

_MOST_PACKINGS = 4  # as in a zip that holds a .tar.gz of .gz files


def _check_file(path: Path, label: str) -> None:
    if not path.exists():
        raise InputError(f"There is no file {label}. Check the path.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{label} may not be read by this user. Change its permissions.")
    size = path.stat().st_size
    if size > limits.FILE_BYTES:
        raise InputError(
            f"{label} takes {limits.size(size)}, above the limit of {limits.size(limits.FILE_BYTES)}. "
            "Split it, and use --mode append."
        )
    if not size and not path.is_dir():
        raise InputError(f"{label} is empty. Check that it is the right file.")


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


@dataclass(frozen=True)
class PlainFile:
    path: Path
    label: str
    request: Request  # with what is left of --source-layer
    notes: list[str]


@contextmanager
def unpacked(name: str, request: Request, prefer: str | None = None) -> Iterator[PlainFile]:
    """The file itself, or the dataset within it. Of an archive's several, those with the suffix `prefer` count."""
    with ExitStack() as stack:
        yield _unpack(Path(name), _printable(name), request, prefer, stack)


def _unpack(path: Path, label: str, request: Request, prefer: str | None, stack: ExitStack) -> PlainFile:
    notes: list[str] = []
    for _ in range(_MOST_PACKINGS + 1):
        _check_file(path, label)
        if archive.is_compressed(path):
            path = stack.enter_context(archive.decompressed(path, label))
        elif archive.holds_files(path):
            choice = datasets.choose(stack.enter_context(archive.unpacked(path, label)), label, request, prefer)
            path, request = choice.path, choice.request
            label = f"{label} ({_printable(path.name)})"
            notes += choice.notes
        else:
            return PlainFile(path, label, request, notes)
    raise InputError(f"{label} is packed more than {_MOST_PACKINGS} times over. Unpack it, and load its content.")


@contextmanager
def open_source(name: str, request: Request) -> Iterator[Source]:
    with ExitStack() as stack:
        if name.startswith(table.PREFIX):
            source = stack.enter_context(table.read(name.removeprefix(table.PREFIX), request))
        else:
            file = stack.enter_context(unpacked(name, request))
            reader = import_module(f"{__name__}.{formats.reader_of(file.path, file.label)}")
            source = stack.enter_context(reader.read(file.path, file.label, file.request))
            source.notes += file.notes
        if request.layer.name == "earthquake":
            usgs.adapt(source)
        yield osm_export.adapted(source, request)
