"""Decides which source column feeds which column of a layer."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from pyrisk.db.layers import Column, Layer
from pyrisk.errors import InputError, suggest
from pyrisk.inventory import units, vocabulary
from pyrisk.inventory.cells import as_key
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.readers.source import Source
from pyrisk.inventory.vocabulary import plain
from pyrisk.wording import some

_WORD_BREAK = re.compile(r"[\W_]|(?<=[a-z])(?=[A-Z])")
_POSITION_TARGETS = ("geom", "lon", "lat", "x", "y")
_ESSENTIAL = {"pipeline": ("product", "material"), "population": ("people",), "facility": ("class",)}


@dataclass(frozen=True)
class Link:
    """A source column, and the conversion that its values need."""

    source: str
    unit: str | None = None
    factor: float = 1


@dataclass
class ColumnMap:
    links: dict[str, Link] = field(default_factory=dict)  # by target: a layer column, "key" or a position
    constants: dict[str, object] = field(default_factory=dict)
    attributes: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def describe(self) -> dict[str, str]:
        described = {"key": "the row number"}
        for target, link in self.links.items():
            described[target] = link.source + (f" ({link.unit})" if link.unit else "")
        for target, value in self.constants.items():
            described[target] = f"set to {value}"
        if self.attributes:
            described["attributes"] = some(self.attributes, 12)
        return described


def _unit_in_name(header: str, column: Column) -> str | None:
    """The unit that follows a known stem, as in 'Diameter (in)'."""
    name = plain(header.replace("%", "percent"))
    stems = vocabulary.COLUMNS[column.name] + vocabulary.LOOKALIKES.get(column.name, ())[:1]
    cuts = [len(stem) for stem in stems if name.startswith(stem) and units.factor(name[len(stem) :], column.unit or "")]
    # 'dia_mm' and 'diam_m' have the same letters, and 'Diameter' is no 'dia' in 'meter'.
    breaks = {len(plain(header[: found.start()])) for found in _WORD_BREAK.finditer(header)}
    if len(cuts) > 1 or name in stems:
        cuts = [cut for cut in cuts if cut in breaks]
    return name[cuts[0] :] if len(cuts) == 1 else None


def _names(column: Column) -> tuple[str, ...]:
    return (plain(column.name), *vocabulary.COLUMNS.get(column.name, ()))


def _key_names(layer: Layer) -> tuple[str, ...]:
    own = plain(layer.name)
    return (*vocabulary.KEYS[:2], f"{own}id", f"{own}key", *vocabulary.KEYS[2:])


def recogniser(layer: Layer, options: LoadOptions) -> Callable[[str], bool]:
    """A test for whether a cell looks like one of this load's headers."""
    known = {name for column in layer.columns for name in _names(column)} | set(_key_names(layer))
    known |= {name for names in vocabulary.POSITION.values() for name in names}
    for given in options.columns.values():
        known |= {plain(given), plain(given.rpartition(":")[0])}
    known.discard("")
    measured = [column for column in layer.columns if column.unit]
    return lambda cell: (
        len(cell) < 200 and (plain(cell) in known or any(_unit_in_name(cell, column) for column in measured))
    )


class _Mapper:
    def __init__(self, layer: Layer, source: Source, options: LoadOptions) -> None:
        self.layer, self.source, self.options = layer, source, options
        self.columns = {column.name: column for column in layer.columns}
        self.result = ColumnMap()

    def build(self) -> ColumnMap:
        self._take_constants()
        for target, given in self.options.columns.items():
            self._take_explicit(target, given)
        decided = {*self.options.columns, *self.options.constants}
        if self.layer.shapes:
            self._find_position()
        for column in self.layer.columns:
            if column.name not in decided:
                self._find_column(column)
        if "key" not in decided:
            self._find_key()
        used = {link.source for link in self.result.links.values()} | set(self.source.row_ids)
        self.result.attributes = [name for name in self.source.columns if name not in used]
        self._report_gaps(decided)
        return self.result

    def _fail(self, message: str) -> InputError:
        return InputError(f"{self.source.label}: {message}")

    def _free(self) -> list[str]:
        taken = {link.source for link in self.result.links.values()}
        return [name for name in self.source.columns if name not in taken]

    def _take_constants(self) -> None:
        for target, value in self.options.constants.items():
            if target not in self.columns:
                raise InputError(
                    f"--set: layer {self.layer.name} has no column '{target}'. {suggest(target, self.columns)}"
                )
            if self.options.columns.get(target):
                raise InputError(f"{target} has both --map and --set. Keep one.")
            self.result.constants[target] = value

    def _header(self, name: str) -> str | None:
        if name in self.source.columns:
            return name
        alike = [header for header in self.source.columns if plain(header) == plain(name)]
        return alike[0] if len(alike) == 1 else None

    def _take_explicit(self, target: str, given: str) -> None:
        targets = ["key", *self.columns, *(_POSITION_TARGETS if self.layer.shapes else ())]
        if target not in targets:
            raise InputError(f"--map: layer {self.layer.name} has no column '{target}'. {suggest(target, targets)}")
        if not given:
            return
        name, unit = given, None
        if given not in self.source.columns and ":" in given:
            name, _, unit = given.rpartition(":")
        header = self._header(name)
        if header is None:
            raise self._fail(f"there is no column '{name}' to map. Its columns: {some(self.source.columns, 40)}.")
        column = self.columns.get(target)
        if column and column.unit:
            self._link_measure(column, header, unit or self._stated_unit(header, column))
        elif unit:
            raise InputError(f"--map {target}={given}: {target} takes no unit. Drop ':{unit}'.")
        else:
            self.result.links[target] = Link(header)

    def _stated_unit(self, header: str, column: Column) -> str | None:
        """For a column that the user chose, any last word that is a unit counts, as in 'WT_IN'."""
        *rest, last = [word for word in _WORD_BREAK.split(header.replace("%", " percent")) if word] or [""]
        ending = plain(last) if rest and units.factor(last, column.unit or "") else None
        return self.source.units.get(header) or _unit_in_name(header, column) or ending

    def _link_measure(self, column: Column, header: str, unit: str | None) -> None:
        assert column.unit
        if unit is None:
            raise self._unit_needed(column, header)
        factor = units.factor(unit, column.unit)
        if factor is None:
            raise InputError(
                f"--map {column.name}={header}:{unit}: '{unit}' is no unit for {column.name}. "
                f"Choose from: {', '.join(units.choices(column.unit))}."
            )
        self.result.links[column.name] = Link(header, unit, factor)

    def _unit_needed(self, column: Column, header: str) -> InputError:
        assert column.unit
        others = ["in"] if column.unit == "mm" else [u for u in units.choices(column.unit) if u != column.unit]
        return self._fail(
            f"column '{header}' does not say its unit, and units are never guessed. Add "
            f"--map '{column.name}={header}:{column.unit}' (or {', '.join(':' + unit for unit in others)}), "
            f"or --map {column.name}= to leave it in attributes."
        )

    def _only(self, target: str, candidates: Iterable[str]) -> str | None:
        found = list(candidates)
        found = [header for header in found if plain(header) == plain(target)] or found
        if len(found) > 1:
            raise self._fail(f"{target} could be any of the columns {some(found)}. Choose with --map {target}=COLUMN.")
        return found[0] if found else None

    def _find_column(self, column: Column) -> None:
        if column.unit and (header := self._only(column.name, (h for h in self._free() if _unit_in_name(h, column)))):
            self._link_measure(column, header, _unit_in_name(header, column))
        elif header := self._only(column.name, (h for h in self._free() if plain(h) in _names(column))):
            if not column.unit:
                self.result.links[column.name] = Link(header)
            elif header in self.source.units:
                self._link_measure(column, header, self.source.units[header])
            else:
                raise self._unit_needed(column, header)

    def _find_key(self) -> None:
        names = _key_names(self.layer)
        for name in names:
            if (header := self._only("key", (h for h in self._free() if plain(h) == name))) is None:
                continue
            blank = [as_key(cell) is None for cell in self.source.first_cells(header)]
            # A gap in a column named 'id' is a bad row; in a column that merely may be the id, it shows that it is not.
            doubtful = name not in names[:4] and self.options.mode == "replace"
            if not (all(blank) or (doubtful and any(blank))):
                self.result.links["key"] = Link(header)
                return
            if not all(blank):
                self.result.notes.append(
                    f"Column '{header}' has blanks, so it is not the key. --map key=COLUMN chooses."
                )

    def _find_position(self) -> None:
        links = self.result.links
        given = [target for target in _POSITION_TARGETS if target in links]
        if not given and self.source.has_geometry:
            return
        for group in (("geom",), ("lon", "lat"), ("x", "y")):
            if not set(given) <= set(group):
                continue
            found = {
                target: links[target].source
                if target in links
                else self._only(target, (h for h in self._free() if plain(h) in vocabulary.POSITION[target]))
                for target in group
                if self.options.columns.get(target) != ""
            }
            if len(found) == len(group) and all(found.values()):
                links.update({target: Link(header) for target, header in found.items() if header})
                return
        rivals = [h for h in self.source.columns if any(word in plain(h) for word in ("longitude", "latitude"))]
        hint = (
            f"Columns that may hold it: {some(rivals, 12)}"
            if rivals
            else f"Its columns: {some(self.source.columns, 20)}"
        )
        raise self._fail(
            "it is unclear where the position is. Name its columns with --map lon=COLUMN --map lat=COLUMN, "
            f"with x and y and --crs, or with --map geom=COLUMN for WKT, WKB or GeoJSON. {hint}."
        )

    def _comes_anyway(self, column: Column) -> bool:
        if self.options.mode == "upsert":
            return True
        link = self.result.links.get("material") if column.name == "product" else None
        return link is not None and all(
            plain(str(c)) in vocabulary.PRODUCT_OF_CODE for c in self.source.first_cells(link.source)
        )

    def _report_gaps(self, decided: set[str]) -> None:
        for column in self.layer.columns:
            if column.name in self.result.links or column.name in self.result.constants:
                continue
            cure = f"--map {column.name}=COLUMN{':UNIT' if column.unit else ''} or --set {column.name}=VALUE"
            if column.required:
                raise self._fail(f"no column gives {column.name}, which every row needs. Add {cure}.")
            if column.name in decided:
                continue
            alike = [h for h in self.result.attributes if plain(h) in vocabulary.LOOKALIKES.get(column.name, ())]
            if alike:
                scope = " Map it only if it counts all storeys; a footprint goes in footprint_m2." * (
                    column.name == "floor_area_m2"
                )
                self.result.notes.append(
                    f"{column.name} is left empty. If column '{alike[0]}' holds it, add "
                    f"--map '{column.name}={alike[0]}{':UNIT' if column.unit else ''}'.{scope}"
                )
            elif column.name in _ESSENTIAL.get(self.layer.name, ()) and not self._comes_anyway(column):
                self.result.notes.append(f"{column.name} is left empty, and runs need it. Add {cure}.")


def map_columns(layer: Layer, source: Source, options: LoadOptions) -> ColumnMap:
    return _Mapper(layer, source, options).build()
