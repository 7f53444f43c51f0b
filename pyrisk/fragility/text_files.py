"""Opens the small text files that the fragility commands read."""

from pathlib import Path

from pyrisk import encoding, limits
from pyrisk.errors import InputError

DATA_BYTES = 64 * 1024**2


def check_readable(path: Path) -> None:
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise InputError(f"{path} is not a plain file. Name a file.")
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    if size > DATA_BYTES:
        raise InputError(f"{path} is above the limit of {limits.size(DATA_BYTES)}. Check that it is the right file.")


def read_text(path: Path) -> str:
    check_readable(path)
    return path.read_text(encoding=encoding.detect(path, has_option=False)).removesuffix("\x1a")
