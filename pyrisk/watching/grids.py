"""Downloads a ShakeMap's files, checks them against their stated lengths and hashes, and reads them."""

import base64
import hashlib
import io
import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from pyrisk import limits
from pyrisk.errors import InputError
from pyrisk.files import require_temporary_room
from pyrisk.inventory.readers.shakemap import ShakeMap, read_map
from pyrisk.runs.notes import Note, Topic
from pyrisk.watching.feed import MapFile, Product
from pyrisk.watching.server import FeedError, FeedServer

_USUAL_BYTES = 20_000_000


@dataclass(frozen=True)
class Grid:
    shakemap: ShakeMap
    digest: str
    """Of the files that it was read from."""
    notes: list[Note]
    uncertainty_error: str | None
    """Why it goes without the file of uncertainty that its product lists."""


def _digest(hashes: list[str | None]) -> str | None:
    return None if None in hashes else hashlib.sha256(" ".join(map(str, hashes)).encode()).hexdigest()


def stated_digest(product: Product) -> str | None:
    """What `Grid.digest` will be, if the product states every hash."""
    files = [file for file in (product.grid, product.uncertainty) if file]
    return _digest([file.sha256 for file in files]) if product.grid else None


def _unzipped(file: MapFile, packed: bytes) -> bytes:
    """The archive's one XML file. The names inside it are never used as paths."""
    try:
        with zipfile.ZipFile(io.BytesIO(packed)) as archive:
            (member,) = [name for name in archive.namelist() if name.lower().endswith(".xml")]
            if archive.getinfo(member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError  # the others cannot be read a piece at a time
            with archive.open(member) as stream:
                content = stream.read(limits.GRID_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OSError):
        raise FeedError(f"Its {file.name} is no plain zip archive of one XML file.") from None
    if len(content) > limits.GRID_BYTES:
        raise FeedError(f"Its {file.name} unzips to more than the limit of {limits.size(limits.GRID_BYTES)}.")
    return content


def _download(server: FeedServer, file: MapFile, path: Path) -> str:
    """Writes the file's XML to `path`, and returns the hash of the file as it came."""
    if (file.length or 0) > limits.GRID_BYTES:
        raise FeedError(f"Its {file.name} is longer than the limit of {limits.size(limits.GRID_BYTES)}.")
    most_bytes, expected_bytes = file.length or limits.GRID_BYTES, file.length or _USUAL_BYTES
    content = server.fetch(file.url, most_bytes=most_bytes, expected_bytes=expected_bytes)
    if file.length not in (None, len(content)):
        raise FeedError(f"Its {file.name} came with a length of {len(content):,} bytes, and not {file.length:,}.")
    sha256 = base64.b64encode(hashlib.sha256(content).digest()).decode()
    if file.sha256 not in (None, sha256):
        raise FeedError(f"Its {file.name} does not have the SHA-256 hash that the feed states.")
    if file.name.endswith(".zip"):
        content = _unzipped(file, content)
    if b"<!ENTITY" in content.replace(b"\0", b""):  # in UTF-16 too
        raise FeedError(f"Its {file.name} declares XML entities, which no ShakeMap does.")
    try:
        path.write_bytes(content)
    except OSError as error:
        require_temporary_room(error)
        raise
    return sha256


def fetch_grid(server: FeedServer, product: Product) -> Grid:
    """The product's map. A file of uncertainty that cannot be had is left out, and the caller has to judge that."""
    if product.grid is None:
        raise FeedError("Its preferred ShakeMap has no download/grid.xml.")
    fetched, uncertainty_error = [product.grid], None
    with tempfile.TemporaryDirectory(prefix="pyrisk-") as folder:
        path = Path(folder) / "grid.xml"
        hashes: list[str | None] = [_download(server, product.grid, path)]
        if product.uncertainty:
            try:
                hashes.append(_download(server, product.uncertainty, path.with_name("uncertainty.xml")))
                fetched.append(product.uncertainty)
            except FeedError as error:
                uncertainty_error = str(error)
        try:
            shakemap = read_map(path, "Its grid.xml")
        except InputError as error:  # no input of the user's
            raise FeedError(str(error)) from None

    notes = [Note.information(text) for text in shakemap.notes]
    if len(fetched) > 1 and not shakemap.has_uncertainty_file:
        text = "The ShakeMap's file of uncertainty cannot be used, so its damage may come out too low."
        notes.append(Note.warning(text, topic=Topic.DOUBTFUL_INPUT))
    for file in fetched:
        if file.sha256 is None:
            notes.append(Note.information(f"The feed states no hash of {file.name}, so none was checked."))
    return Grid(shakemap, str(_digest(hashes)), notes, uncertainty_error)
