"""Chooses the dataset to load among the files of an unpacked archive."""

from dataclasses import dataclass, replace
from pathlib import Path

from pyrisk.inventory.readers import archive, content, formats
from pyrisk.inventory.readers.source import Request, choose_part
from pyrisk.wording import some

# These often lie beside the main dataset as a copy of it, so they do not force a choice.
_SECONDARY = (".dxf", ".gml", ".mif", ".osm", ".pbf", ".xml", ".jsonl", ".ndjson", ".geojsons", *archive.SUFFIXES)


@dataclass(frozen=True)
class Choice:
    path: Path
    request: Request  # with as much of --source-layer as is left to choose a layer
    notes: list[str]


def _is_data(path: Path) -> bool:
    """Not notes, metadata or the second half of a dataset."""
    suffix = path.suffix.lower()
    if suffix in (".txt", ".xml"):
        return formats.reader_by_content(path) not in (None, "shakemap")
    if suffix == ".kml":  # a KMZ's doc.kml may only link to the others
        return any(b"Placemark" in chunk.replace(b"\0", b"") for chunk in content.chunks(path))
    return suffix != ".mid"


def _files(folder: Path) -> list[Path]:
    """Without hidden files and the inside of geodatabases."""
    paths = sorted(folder.rglob("*"))
    return [path for path in paths if not path.name.startswith(".") and path.parent.suffix.lower() != ".gdb"]


def _datasets(files: list[Path], request: Request) -> list[Path]:
    listed = [path for path in files if formats.is_listed(path) or path.suffix.lower() in archive.SUFFIXES]
    if request.layer.name == "shakemap":
        return [path for path in listed if path.name.lower().endswith("grid.xml")] or listed
    texts = [
        path for path in listed if path.suffix.lower() in (".txt", ".kml") and not path.stem.lower().startswith("read")
    ]
    # Failing all else, a file that cannot be loaded is chosen, for the sake of its advice.
    unsupported = [path for path in files if formats.is_known_unsupported(path)]
    return [path for path in listed if _is_data(path)] or texts or unsupported[:1] or listed


def _by_name(paths: list[Path], folder: Path) -> dict[str, Path]:
    stems_differ = len({path.stem for path in paths}) == len(paths)
    return {path.stem if stems_differ else path.relative_to(folder).as_posix(): path for path in paths}


def choose(folder: Path, label: str, request: Request, prefer: str | None = None) -> Choice:
    """--source-layer names a dataset, a layer of the only dataset, or both as DATASET/LAYER."""
    files = _files(folder)
    datasets = [path for path in files if path.suffix.lower() == prefer] or _datasets(files, request)
    main = [path for path in datasets if path.suffix.lower() not in _SECONDARY] or datasets
    offered = _by_name(datasets, folder)
    by_path = {path.relative_to(folder).as_posix(): path for path in files if path.suffix}
    names = by_path | offered | _by_name(main, folder)
    wanted = request.options.source_layer

    def leaving(layer: str | None) -> Request:
        return replace(request.for_part(layer), dataset=wanted)

    if wanted in names:
        return Choice(names[wanted], leaving(None), [])
    for name, path in names.items():
        if wanted and wanted.startswith(f"{name}/") and (path.is_file() or formats.is_listed(path)):
            return Choice(path, leaving(wanted.removeprefix(f"{name}/")), [])
    if len(main) == 1:
        others = [name for name, path in offered.items() if path != main[0]]
        note = f"The archive also holds {some(others)}, which --source-layer would choose."
        return Choice(main[0], request, [note] if others else [])
    return Choice(offered[choose_part(label, "dataset", offered, request)], leaving(None), [])
