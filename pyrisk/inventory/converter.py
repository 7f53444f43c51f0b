"""Turns batches of source rows into rows of a layer, and sets the bad ones apart."""

import json
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from pyrisk.db.layers import FASTEST_SLIP_MM_PER_YEAR, Column, Layer
from pyrisk.errors import InputError
from pyrisk.inventory import faults, materials, positions, shapes, vocabulary
from pyrisk.inventory.cells import as_key, as_node_id, as_text, spelling
from pyrisk.inventory.checks.finding import EXCUSE
from pyrisk.inventory.column_map import ColumnMap
from pyrisk.inventory.column_reader import ColumnReader, given_value, translations_of
from pyrisk.inventory.decimals import DecimalMarks
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.problems import NotAKey, Problem
from pyrisk.inventory.projection import Projector
from pyrisk.inventory.quake_sources import SINCE_FIRST_RELEASE, SOURCE_LAYERS, slip
from pyrisk.inventory.quake_sources.rows import SourceRows
from pyrisk.inventory.readers.grid import UNNAMED
from pyrisk.inventory.readers.source import Batch, Source
from pyrisk.wording import count

_LONGEST_KEY = 500  # an index entry holds about 2,700 bytes
_AXES = {name: Column(name, "number", "", required=True) for name in (*positions.AXES, *positions.END_AXES)}
_SLIP_BOUNDS = (-FASTEST_SLIP_MM_PER_YEAR, FASTEST_SLIP_MM_PER_YEAR)
_COMPONENTS = {name: Column(name, "number", "", _SLIP_BOUNDS) for name in slip.COMPONENTS}
_TALLIES = {
    "flattened": "Z or M values were dropped from {}.",
    "trimmed": "Parts of another shape were dropped from {}.",
    "repaired": "Invalid shapes were repaired in {}.",
}
# What the cell of a material may say of other columns, and the note on that.
_IMPLIED: dict[str, tuple[Callable[[str], str | None], str]] = {
    "product": (
        lambda text: vocabulary.PRODUCT_OF_CODE.get(vocabulary.plain(text)),
        "product comes from the Hazus pipe code in {}.",
    ),
    "joint": (materials.implied_joint, "joint comes from the material in {}: galvanised steel is taken as screwed."),
}
_encode = json.JSONEncoder(ensure_ascii=False, default=str, separators=(",", ":")).encode


def _attribute(cell: Any) -> Any:
    """The cell as jsonb can hold it: no NaN and no NUL."""
    if isinstance(cell, str):
        text = cell.replace("\0", "").strip()
        return None if len(text) < 7 and text.casefold() in vocabulary.BLANKS else text
    if isinstance(cell, float) and not math.isfinite(cell):
        return None
    if isinstance(cell, dict):
        return {as_text(name): _attribute(value) for name, value in cell.items()}
    if isinstance(cell, list):
        return [_attribute(value) for value in cell]
    return cell.hex() if isinstance(cell, bytes) else cell


def as_json(batch: Batch, names: Sequence[str], indexes: Sequence[int] | None = None) -> list[str]:
    """The named cells of each row as a JSON object; or its tags, if it has those."""
    if batch.tags:
        return [_encode(_attribute(batch.tags[i])) for i in (range(len(batch.rows)) if indexes is None else indexes)]
    columns = [batch.cells[name] if indexes is None else [batch.cells[name][i] for i in indexes] for name in names]
    if not columns:
        return ["{}"] * len(batch.rows if indexes is None else indexes)
    cleaned = ([_attribute(cell) for cell in column] for column in columns)
    rows = [dict(zip(names, row, strict=True)) for row in zip(*cleaned, strict=True)]
    for margin in filter(UNNAMED.fullmatch, names):
        for row in rows:
            if row[margin] is None:
                del row[margin]
    return [_encode(row) for row in rows]


def _excused(attributes: str, rules: str) -> str:
    """The JSON with these rules added to those that the row already names."""
    row = json.loads(attributes)
    return _encode(row | {EXCUSE: f"{row[EXCUSE]},{rules}" if row.get(EXCUSE) else rules})


@dataclass
class Converted:
    rows: list[int]  # the good ones
    columns: dict[str, Any]  # their values, ready for COPY
    bounds: NDArray[np.float64]
    problems: list[Problem]

    def without(self, problems: list[Problem]) -> "Converted":
        """These problems added, and their rows taken out."""
        kept = self.leaving_out([problem.row for problem in problems])
        return replace(kept, problems=self.problems + problems)

    def leaving_out(self, rows: list[int]) -> "Converted":
        if not rows:
            return self
        good = np.flatnonzero(~np.isin(self.rows, rows)).tolist()
        columns = {name: [values[index] for index in good] for name, values in self.columns.items()}
        return Converted([self.rows[index] for index in good], columns, self.bounds[good], self.problems)


class Converter:
    """Converts the batches of one source. Decimal marks and the order of dates are settled on the first."""

    def __init__(
        self,
        layer: Layer,
        source: Source,
        column_map: ColumnMap,
        options: LoadOptions,
        choices: Mapping[str, Sequence[str]],
        straighten: shapes.Straighten,
        loaded_shapes: Callable[[list[str]], Mapping[str, bytes]],
        first_key: int,
    ) -> None:
        self._layer, self._source, self._map, self._options = layer, source, column_map, options
        self._choices, self._straighten, self._next_key = choices, straighten, first_key
        self._projector = Projector(source, options, named_lon_lat="lon" in column_map.links)
        columns = {column.name: column for column in layer.columns}
        self._constants = {
            name: given_value(f"--set {name}", columns[name], given, choices.get(name, ()))
            for name, given in column_map.constants.items()
        }
        self._translations = translations_of(column_map, options, source.translated)
        self._readers: dict[str, ColumnReader] | None = None
        self._fault_words = faults.FaultWords()
        self._loaded_shapes = loaded_shapes
        self._sources: SourceRows | None = None
        if layer.name in SOURCE_LAYERS:
            declined = [name for name, given in options.columns.items() if not given]
            self._sources = SourceRows(layer, column_map, are_whole=options.mode != "upsert", declined=declined)
        self._for_other_layer: list[int] = []  # rows of this batch
        self._tally: Counter[str] = Counter()
        self._decimal_notes: list[str] = []
        self._placing_need: str | None = None

    @property
    def needs(self) -> list[str]:
        """What has so far turned up that the user must settle. The rows are then of no use, but for their faults."""
        units = (reader.unit_needed() for reader in (self._readers or {}).values())
        return [f"{self._source.label}: {need}" for need in units if need] + list(filter(None, [self._placing_need]))

    def _make_readers(self, batch: Batch) -> dict[str, ColumnReader]:
        targets = {column.name: column for column in self._layer.columns} | _AXES | _COMPONENTS
        linked = {targets[name]: link for name, link in self._map.links.items() if name in targets}
        marks = DecimalMarks(linked, batch, self._source, self._options)
        self._decimal_notes = marks.notes
        return {
            column.name: ColumnReader(
                column,
                link,
                batch,
                decimal=marks.of(column),
                missing=self._options.missing,
                choices=self._choices.get(column.name, ()),
                translations=self._translations.get(column.name, {}),
            )
            for column, link in linked.items()
        }

    def convert(self, batch: Batch) -> Converted:
        if self._readers is None:
            self._readers = self._make_readers(batch)
        problems: list[Problem] = []
        columns: dict[str, Any] = {"key": self._keys(batch, problems)}
        columns |= {name: reader.read(batch, problems) for name, reader in self._readers.items()}
        columns |= {name: [value] * len(batch.rows) for name, value in self._constants.items()}
        self._take_what_materials_imply(batch, columns)
        if "slip_type" in self._map.links:
            given = columns.get("rake_deg", [None] * len(batch.rows))
            slip_types = self._words(batch, "slip_type")
            columns["rake_deg"] = self._fault_words.rakes(given, slip_types)
            pairs = zip(given, slip_types, strict=True)
            lack_sense = [rake is None and faults.lacks_sense(kind) for rake, kind in pairs]
            if any(lack_sense):
                columns.setdefault("sense_unknown", [lacks or None for lacks in lack_sense])
        if self._sources:
            self._sources.complete(columns, self._words(batch, "slip_type") if "slip_type" in self._map.links else ())
        columns["attributes"] = as_json(batch, self._map.attributes)
        if self._map.excuses:
            columns["attributes"] = [_excused(row, self._map.excuses) for row in columns["attributes"]]
        bounds = self._place(batch, columns, problems) if self._layer.shapes else np.empty((len(batch.rows), 0))
        converted = self._set_apart(batch, Converted(batch.rows, columns, bounds, []), problems)
        for column in self._layer.columns:
            # Each source needs only a few of the columns on rates.
            if column.name in self._readers and (not self._sources or self._is_missed(column)):
                self._readers[column.name].blanks += converted.columns[column.name].count(None)
        if self._sources:
            self._sources.count_rateless(converted.columns)
        return converted

    def _is_missed(self, column: Column) -> bool:
        return self._layer.name == "fault" and column.name in SINCE_FIRST_RELEASE

    def _set_apart(self, batch: Batch, converted: Converted, problems: list[Problem]) -> Converted:
        """Without the bad rows, and those for the other layer of sources."""
        # A row that the reader could not split has no trustworthy cells to complain of.
        unjudged = {problem.row for problem in batch.problems} | set(self._for_other_layer)
        problems = batch.problems + [problem for problem in problems if problem.row not in unjudged]
        if self._sources:
            unjudged |= {problem.row for problem in problems}
            problems += self._sources.judge(batch.rows, converted.columns, unjudged)
        if batch.row_names:  # several rows may then share a number, and its problems
            problems = [replace(problem, row_name=batch.row_names[problem.row]) for problem in dict.fromkeys(problems)]
        return converted.without(problems).leaving_out(self._for_other_layer)

    def _words(self, batch: Batch, target: str) -> list[Any]:
        """The cells of a target that is no column of the layer, after the user's translations."""
        cells = batch.cells[self._map.links[target].source]
        meanings = {spelling(given): meant for given, meant in self._translations.get(target, {}).items()}
        return [meanings.get(spelling(cell), cell) for cell in cells] if meanings else cells

    def _take_what_materials_imply(self, batch: Batch, columns: dict[str, Any]) -> None:
        if "material" not in self._map.links:
            return
        cells = self._words(batch, "material")
        for name, (implied_by, _) in _IMPLIED.items():
            implied = {text: implied_by(text) for text in set(map(str, cells))}
            if any(implied.values()) and self._options.columns.get(name) != "":
                given = columns.get(name, [None] * len(cells))
                columns[name] = [own or implied[str(cell)] for own, cell in zip(given, cells, strict=True)]
                self._tally[name] += given.count(None) - columns[name].count(None)

    def _place(self, batch: Batch, columns: dict[str, Any], problems: list[Problem]) -> NDArray[np.float64]:
        """Put the geometries among the columns, and return their bounds: NaN where they cannot be placed."""
        unplaced = np.full((len(batch.rows), 4), np.nan)
        if self._placing_need or not self._map.has_position:
            return unplaced
        try:
            geometries = self._geometries(batch, columns, problems)
        except InputError as error:
            self._placing_need = str(error)
            return unplaced
        if "dip_dir" in self._map.links:
            self._fault_words.orient(geometries, self._words(batch, "dip_dir"), columns["key"])
        if self._sources:
            self._sources.bring_to_surface(geometries, columns)
        wkb = shapely.to_wkb(shapely.set_srid(geometries, 4326), include_srid=True)
        columns["geom"] = [None if item is None else item.hex() for item in wkb]
        return np.asarray(shapely.bounds(geometries))

    def _keys(self, batch: Batch, problems: list[Problem]) -> list[str | None]:
        if "key" not in self._map.links:
            first, self._next_key = self._next_key, self._next_key + len(batch.rows)
            return [str(number) for number in range(first, self._next_key)]
        header = self._map.links["key"].source
        read = as_node_id if self._layer.name == "node" else as_key
        keys = [read(cell) for cell in self._words(batch, "key")]
        for row, key in zip(batch.rows, keys, strict=True):
            if key is None or len(key) > _LONGEST_KEY:
                if self._map.links["key"].tentative:
                    raise NotAKey(header, "has blanks" if key is None else "has values that are too long")
                fault = "the key is blank" if key is None else f"is longer than {_LONGEST_KEY} characters"
                problems.append(Problem(row, header, key, f"{fault}. Correct it, or use row numbers: --map key="))
        return keys

    def _kept_geometries(self, batch: Batch, keys: list[str], problems: list[Problem]) -> shapes.Geometries:
        loaded, link = self._loaded_shapes(keys), self._map.links.get("key")
        for row, key in zip(batch.rows, keys, strict=True):
            if link and key is not None and key not in loaded:
                reason = f"is the key of no loaded {self._layer.name}, and this file only updates those. Load it first"
                problems.append(Problem(row, link.source, key, reason))
        return np.asarray(shapely.from_wkb(np.array([loaded.get(key) for key in keys], dtype=object)))

    def _geometries(self, batch: Batch, columns: dict[str, Any], problems: list[Problem]) -> shapes.Geometries:
        if self._map.keeps_shapes:
            return self._kept_geometries(batch, columns["key"], problems)
        link = self._map.links.get("geom")

        def reject(index: int, reason: str) -> None:
            # Reasons that begin with "the" are whole sentences; the others complete one about the cell.
            value = None if reason.startswith("the ") or not link else as_text(batch.cells[link.source][index])
            reason = reason if value is not None or reason.startswith("the ") else f"the geometry {reason}"
            problems.append(Problem(batch.rows[index], link.source if link else None, value, reason))

        if axes := [np.array(columns.pop(name), dtype=float) for name in _AXES if name in columns]:
            geometries = _points_or_lines(np.column_stack(axes), reject)
        else:
            cells = batch.cells[link.source] if link else batch.geometry
            geometries = shapes.decode(cells, reject, self._straighten)
        if self._sources:
            self._for_other_layer = self._sources.take_others(geometries, batch.rows)
        srids = shapely.get_srid(geometries)
        geometries = shapes.conform(geometries, self._layer, reject, self._tally)
        geometries = self._projector.to_degrees(geometries, srids, reject)
        shapes.repair(geometries, reject, self._tally)
        return geometries

    @property
    def repaired(self) -> int:
        return self._tally["repaired"]

    def notes(self) -> list[str]:
        notes = [*self._projector.notes, *self._decimal_notes]
        for name, sentence in _TALLIES.items():
            if self._tally[name]:
                notes.append(sentence.format(count(self._tally[name], "geometry", "geometries")))
        notes += [
            text.format(count(self._tally[name], "row")) for name, (_, text) in _IMPLIED.items() if self._tally[name]
        ]
        for name, reader in (self._readers or {}).items():
            notes += reader.notes() if name not in _AXES else []
        return notes + self._fault_words.notes() + (self._sources.notes() if self._sources else [])

    def left_out(self) -> list[str]:
        """A note on the rows that belong in the other layer of sources, if there were any."""
        note = self._sources and self._sources.left_note(self._source.row_word)
        return [note] if note else []


def _points_or_lines(axes: NDArray[np.float64], reject: shapes.Reject) -> shapes.Geometries:
    """From a row of two coordinates, or of four for the two ends of a line. None where one is missing."""
    geometries: shapes.Geometries = np.full(len(axes), None, dtype=object)
    whole = ~np.isnan(axes).any(axis=1)
    if axes.shape[1] == 2:
        geometries[whole] = shapely.points(axes[whole])
        return geometries
    ends = axes.reshape(-1, 2, 2)
    at_origin = (ends == 0).all(axis=2).any(axis=1)
    for index in np.flatnonzero(at_origin).tolist():
        reject(index, "the line has an end at (0, 0), which stands for unknown. Give that end its place")
    geometries[whole & ~at_origin] = shapely.linestrings(ends[whole & ~at_origin])
    return geometries
