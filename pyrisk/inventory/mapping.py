"""Decides which source column feeds which column of a layer."""

from collections.abc import Mapping, Sequence

from pyrisk.db.layers import Column, Layer
from pyrisk.errors import InputError, suggest
from pyrisk.inventory import faults, headers, hints, network_columns, positions, schemas, units, vocabulary
from pyrisk.inventory.cells import as_key
from pyrisk.inventory.checks.finding import EXCUSE
from pyrisk.inventory.column_map import ColumnMap, Link
from pyrisk.inventory.contents import Contents
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.position_columns import PositionColumns
from pyrisk.inventory.quake_sources import SINCE_FIRST_RELEASE, SOURCE_LAYERS, slip, usgs_faults
from pyrisk.inventory.quake_sources.own_names import OwnNames
from pyrisk.inventory.readers.source import Source
from pyrisk.inventory.recognition import Recognition, link_in
from pyrisk.inventory.vocabulary import plain
from pyrisk.wording import some

_ESSENTIAL = {"pipeline": ("product", "material"), "population": ("people",), "facility": ("class",)}
_OF_FAULTS = faults.NAMES | slip.COMPONENTS  # targets that are no columns


class _Mapper:
    def __init__(
        self,
        layer: Layer,
        source: Source,
        options: LoadOptions,
        choices: Mapping[str, Sequence[str]],
        no_keys: Mapping[str, str],
    ) -> None:
        self.layer, self.source, self.options, self.no_keys = layer, source, options, no_keys
        self.columns = {column.name: column for column in layer.columns}
        self.decided = {*options.columns, *options.constants}
        self.is_of_sources = layer.name in SOURCE_LAYERS
        self.result = ColumnMap()
        self.contents = Contents(source, choices)
        self.recognition = Recognition(layer, source, self.contents, self.result)

    def build(self) -> ColumnMap:
        self._take_constants()
        for target, given in self.options.columns.items():
            self._take_explicit(target, given)
        if self.layer.shapes:
            self._find_position()
        if self.is_of_sources:
            OwnNames(self.layer, self.contents, self.recognition, self.result, self.decided).link()
        for column in self._open_columns():
            if self.layer.name == "fault" and column.name not in SINCE_FIRST_RELEASE:
                continue
            if network_columns.is_later(self.layer, column):
                continue
            self._link(column.name, self.recognition.by_sure_name(column, translated=self._is_translated(column)))
        if "key" not in self.decided:
            self._find_key()
        for find in (self.recognition.by_alias, self.recognition.by_cut_name):
            for column in self._open_columns():
                self._link(column.name, find(column))
        network_columns.settle_ends(self.result, self.contents)
        if self.layer.name == "fault":
            self._find_fault_attributes()
        if self.layer.name == "node":
            self._report_ids()
        sure = {header for link in self.result.links.values() if not link.tentative for header in link.headers}
        self.result.attributes = [name for name in self.source.columns if name not in {*sure, *self.source.row_ids}]
        self._report_gaps()
        return self.result

    def _need(self, message: str) -> None:
        self.result.needs.append(f"{self.source.label}: {message}")

    def _find_position(self) -> None:
        """An upsert of sources needs none, since their rates often come in a file of their own."""
        may_keep = self.is_of_sources and self.options.mode == "upsert"
        is_of_rates = self.layer.name == "fault" and usgs_faults.is_file_of_rates(self.source.columns)
        if is_of_rates and not may_keep:
            self.result.notes.append(
                "This is the USGS's file of slip rates, which has no dips or depths. "
                "Load the fault sections first, and then this with --mode upsert."
            )
        if may_keep and (is_of_rates or self.options.columns.get("geom") == ""):
            self.result.keeps_shapes = True
            return
        position = PositionColumns(self.layer, self.contents, self.recognition, self.result, self.decided)
        if may_keep and position.is_absent(self.source):
            self.result.keeps_shapes = True
        else:
            position.link(self.source)

    def _link(self, target: str, link: Link | None) -> None:
        if link:
            self.result.links[target] = link

    def _open_columns(self) -> list[Column]:
        settled = {*self.decided, *self.result.links, *self.recognition.undecided}
        return [column for column in self.layer.columns if column.name not in settled]

    def _is_translated(self, column: Column) -> bool:
        names = {plain(name) for name in self.options.values}
        return bool(names & set(headers.names_of(column)))

    def _take_constants(self) -> None:
        for target, value in self.options.constants.items():
            if target == EXCUSE:
                self.result.excuses = str(value)
                continue
            if target not in self.columns:
                raise InputError(
                    f"--set: layer {self.layer.name} has no column '{target}'. {suggest(target, self.columns)}"
                )
            if self.options.columns.get(target):
                raise InputError(f"{target} has both --map and --set. Keep one.")
            self.result.constants[target] = value

    def _targets(self) -> list[str]:
        targets = ["key", *self.columns, *(positions.TARGETS if self.layer.shapes else ())]
        targets += positions.END_AXES if "line" in self.layer.shapes else ()
        return targets + list(_OF_FAULTS if self.layer.name == "fault" else ())

    def _header(self, name: str) -> str | None:
        if name in self.source.columns:
            return name
        alike = [header for header in self.source.columns if plain(header) == plain(name)]
        return alike[0] if len(alike) == 1 else None

    def _take_explicit(self, target: str, given: str) -> None:
        if target not in (targets := self._targets()):
            raise InputError(f"--map: layer {self.layer.name} has no column '{target}'. {suggest(target, targets)}")
        if not given:
            return
        name, unit, column = given, None, self.columns.get(target)
        if given not in self.source.columns and ":" in given:
            name, _, unit = given.rpartition(":")
        header = self._header(name)
        if header is None and not unit and (link := self._sum(name, column)):
            self._link(target, link)
        elif header is None:
            self._need(f"there is no column '{name}' to map. Its columns: {some(self.source.columns, 40)}.")
        elif column and column.unit:
            self._link(target, self._measure(column, header, unit))
        elif unit:
            raise InputError(f"--map {target}={given}: {target} takes no unit. Drop ':{unit}'.")
        else:
            # No column of the layer keeps all that these say, so they stay in attributes.
            self._link(target, Link(header, tentative=target in _OF_FAULTS))

    def _sum(self, given: str, column: Column | None) -> Link | None:
        """For 'men+women', or 'date+time'."""
        if column is None or column.unit or column.kind not in ("number", "integer", "time"):
            return None
        found = [self._header(name.strip()) for name in given.split("+")]
        parts = [header for header in found if header]
        return Link(parts[0], plus=tuple(parts[1:])) if parts == found else None

    def _measure(self, column: Column, header: str, unit: str | None) -> Link:
        assert column.unit
        stated = self.source.units.get(header) or headers.unit_in_name(header, column)
        unit = unit or stated or headers.unit_at_end(header, column)
        if self.is_of_sources and not unit:
            is_own_name = plain(header) == plain(column.name)
            unit = column.unit if is_own_name else self.recognition.unit_of_dataset(header, column)
        if unit and units.factor(unit, column.unit) is None:
            raise InputError(
                f"--map {column.name}={header}:{unit}: '{unit}' is no unit for {column.name}. "
                f"Choose from: {', '.join(units.choices(column.unit))}."
            )
        return link_in(header, column, unit)

    def _key_column(self, name: str, *, tentative: bool) -> str | None:
        found = self.recognition.named([name])
        if tentative:
            found += [header for header in self.recognition.free() if headers.is_cut_from(header, name)]
            return found[0] if found else None
        exact = [header for header in found if header.casefold() == name]  # 'id' before '@id'
        return self.recognition.only("key", exact or found)

    def _find_key(self) -> None:
        names = headers.key_names(self.layer)
        for name in (*names, *schemas.KEYS):
            tentative = name not in names
            header = self._key_column(name, tentative=tentative)
            blank = [as_key(cell) is None for cell in self.source.first_cells(header)] if header else []
            if header is None or all(blank):
                continue
            # A gap in a column named 'id' is a bad row; in a column that merely may be the id, it shows that it is not.
            doubtful = tentative or (name not in names[:4] and self.options.mode == "replace")
            fault = "has blanks" if doubtful and any(blank) else self.no_keys.get(header)
            if fault is None:
                self._link("key", Link(header, tentative=tentative))
                return
            note = f"Column '{header}' {fault}, so it is not the key. --map key=COLUMN chooses."
            if note not in self.result.notes:  # a cut name may begin several
                self.result.notes.append(note)

    def _find_fault_attributes(self) -> None:
        for target, names in _OF_FAULTS.items():
            derived = "slip_mm_per_year" if target in slip.COMPONENTS else "rake_deg" if target == "slip_type" else ""
            if target in self.decided or self.options.columns.get(derived) == "":
                continue
            for header in self.recognition.free():
                named = any(plain(header) == name or headers.is_cut_from(header, name) for name in names)
                if named and self.contents.sample(header):
                    self.result.links.setdefault(target, Link(header, tentative=True))

    def _comes_anyway(self, column: Column) -> bool:
        if self.options.mode == "upsert":
            return True
        link = self.result.links.get("material") if column.name == "product" else None
        return link is not None and all(
            plain(str(c)) in vocabulary.PRODUCT_OF_CODE for c in self.source.first_cells(link.source)
        )

    def _report_ids(self) -> None:
        """Lines that state their nodes would be joined to the wrong ones by a mere count of rows."""
        key = self.result.links.get("key")
        if "node_id" in (*self.result.links, *self.decided) or "key" in self.decided:
            return
        if key is None or plain(key.source) in ("objectid", "fid"):
            stand_in = f"column '{key.source}'" if key else "the row number"
            self.result.notes.append(
                f"No column gives node_id, so {stand_in} stands for it. If lines state their nodes by another id, "
                "add --map node_id=COLUMN."
            )

    def _report_gaps(self) -> None:
        unmapped = [header for header in self.recognition.free() if header not in self.source.row_ids]
        for column in self.layer.columns:
            if column.name in {*self.result.links, *self.result.constants, *self.recognition.undecided}:
                continue
            cure = f"--map {column.name}=COLUMN{':UNIT' if column.unit else ''} or --set {column.name}=VALUE"
            if column.required and not self.options.columns.get(column.name):
                self._need(f"no column gives {column.name}, which every row needs. Add {cure}.")
            if column.name in self.decided or (
                column.name == "slip_mm_per_year" and column.name in self.result.unsure()
            ):
                continue
            if misfit := self.recognition.misfits.get(column.name):
                self.result.notes.append(hints.of_misfit(column, misfit, self.contents))
            elif hint := hints.hint(self.layer, column, unmapped, self.contents):
                self.result.notes.append(hint)
            elif column.name in _ESSENTIAL.get(self.layer.name, ()) and not self._comes_anyway(column):
                self.result.notes.append(f"{column.name} is left empty, and runs need it. Add {cure}.")


def map_columns(
    layer: Layer,
    source: Source,
    options: LoadOptions,
    choices: Mapping[str, Sequence[str]],
    no_keys: Mapping[str, str],
) -> ColumnMap:
    """`choices` has the values of each category. `no_keys` has the columns that proved to be no key, each with why."""
    return _Mapper(layer, source, options, choices, no_keys).build()
