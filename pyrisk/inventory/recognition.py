"""Finds the source column for a layer's column where the user named none: by its name, then by its contents."""

from collections.abc import Sequence

from pyrisk.db.layers import Column, Layer
from pyrisk.inventory import headers, network_columns, schemas, units
from pyrisk.inventory.column_map import ColumnMap, Link
from pyrisk.inventory.contents import Contents
from pyrisk.inventory.readers.source import Source
from pyrisk.inventory.vocabulary import plain
from pyrisk.wording import quoted, some

_ENOUGH = 0.5  # of a column's cells must fit, where its name is not sure
# One letter is taken for a unit only where that is the usual one: 'diameter_c' may as well be a code.
_USUAL_CUT_UNITS = (["in"], ["kpa"])
_DATES = ("date", "eventdate", "origindate")


def link_in(header: str, column: Column, unit: str | None, *, tentative: bool = False) -> Link:
    """For a column that has a unit. With None for the source's, the cells must state theirs."""
    assert column.unit
    return Link(header, unit, units.factor(unit, column.unit) if unit else None, tentative=tentative)


class Recognition:
    """Looks among the columns that the map has not yet taken, and writes its notes and needs there."""

    def __init__(self, layer: Layer, source: Source, contents: Contents, column_map: ColumnMap) -> None:
        self._layer, self._source, self._contents, self._map = layer, source, contents, column_map
        self.undecided: set[str] = set()
        """Targets that several columns could serve."""
        self.misfits: dict[str, str] = {}
        """By target, a column that has one of its less certain names, but not its contents."""

    def free(self) -> list[str]:
        taken = {header for link in self._map.links.values() for header in link.headers}
        return [name for name in self._source.columns if name not in taken]

    def named(self, names: Sequence[str]) -> list[str]:
        return [header for header in self.free() if plain(header) in names]

    def only(self, target: str, candidates: Sequence[str]) -> str | None:
        """The one candidate that serves. If several do and they differ, the user must choose."""
        found = [header for header in candidates if plain(header) == plain(target)] or list(candidates)
        if len(found) > 1:
            found = [header for header in found if self._contents.sample(header)] or found
        if len(found) > 1 and not self._contents.are_equal(found):
            self.undecided.add(target)
            self._map.needs.append(
                f"{self._source.label}: {target} could be any of the columns {some(found)}. "
                f"Choose with --map {target}=COLUMN."
            )
            return None
        return found[0] if found else None

    def by_sure_name(self, column: Column, *, translated: bool) -> Link | None:
        """`translated`: the user gives values for the column's cells, so that any contents will do."""
        with_unit = [header for header in self.free() if column.unit and headers.unit_in_name(header, column)]
        candidates = with_unit or self.named(headers.names_of(column))
        candidates = [header for header in candidates if translated or not self._is_something_else(header, column)]
        if (header := self.only(column.name, candidates)) is None:
            return None
        if column.kind == "time" and self._contents.is_time_of_day(header) and (days := self.named(_DATES)):
            return Link(days[0], plus=(header,))
        if not column.unit:
            return Link(header)
        unit = headers.unit_in_name(header, column) or self._source.units.get(header)
        if unit:
            unit = self._uncut_unit(header, column, unit)
        return link_in(header, column, unit or self.unit_of_dataset(header, column))

    def _is_something_else(self, header: str, column: Column) -> bool:
        """Whether the contents rule out what the name suggests."""
        if column.kind not in ("number", "integer") or not self._contents.sample(header):
            return False
        if self._contents.is_geometry(header):
            return True
        if plain(header) == plain(column.name) or self._contents.has_numbers(header):
            return False
        self._map.notes.append(
            f"Column {quoted(header)} holds no numbers, so it is not {column.name}. "
            f"If it is, translate its words with --value {column.name}:WORD=NUMBER."
        )
        return True

    def _uncut_unit(self, header: str, column: Column, unit: str) -> str:
        """A Shapefile cuts 'diameter_mm' to 'diameter_m'. That shows where no cell could be in the shorter unit."""
        longer = [other for other in headers.cut_units(header, column, headers.names_of(column)) if other != unit]

        def share(candidate: str) -> float:
            return self._contents.share_fitting(header, column, link_in(header, column, candidate).factor)

        fitting = [other for other in longer if share(other) >= _ENOUGH]
        if len(fitting) != 1 or share(unit) >= _ENOUGH:
            return unit
        self._map.notes.append(
            f"Column {quoted(header)} is read in {fitting[0]}: its values cannot be in {unit}, "
            "and a Shapefile cuts names to ten letters."
        )
        return fitting[0]

    def _aliases(self, column: Column) -> list[schemas.Alias]:
        """Those of the column that apply to this dataset."""
        present = {plain(header) for header in self._source.columns}
        return [
            alias
            for alias in schemas.ALIASES.get(self._layer.name, ())
            if alias.column == column.name and (not alias.beside or present & set(alias.beside.split()))
        ]

    def unit_of_dataset(self, header: str, column: Column) -> str | None:
        """The unit that a well-known dataset has under this header."""
        return next((alias.unit for alias in self._aliases(column) if plain(header) in alias.names.split()), None)

    def by_alias(self, column: Column) -> Link | None:
        """The first column that has one of the names of `schemas`, and contents that fit. A note names its rivals."""
        fitting = self._fitting_aliases(column)
        fitting = [(link, note) for link, note in fitting if self._contents.sample(link.source)] or fitting
        if not fitting:
            return None
        (chosen, note), *others = fitting
        rivals = [link.source for link, _ in others if not self._contents.are_equal([chosen.source, link.source])]
        if rivals and column.name == "people":  # counts of several years, of which one may be a forecast
            self.undecided.add(column.name)
            self._map.notes.append(
                f"people is left empty, since it could be any of the columns {some([chosen.source, *rivals])}. "
                "Choose with --map people=COLUMN."
            )
            return None
        if rivals and column.kind != "text":
            self._map.notes.append(
                f"{column.name} is read from column {quoted(chosen.source)}, though it could be {some(rivals)}. "
                f"--map {column.name}=COLUMN chooses."
            )
        self._map.notes += filter(None, [note])
        return chosen

    def _fitting_aliases(self, column: Column) -> list[tuple[Link, str | None]]:
        """Each link with its alias's note, in order of preference."""
        free = {plain(header): header for header in reversed(self.free())}
        fitting = []
        for alias in self._aliases(column):
            for name in alias.names.split():
                link = self._alias_link(alias, name, column, free)
                if link and self._fits(link, column):
                    fitting.append((link, alias.note))
                elif link and link.factor is not None:
                    self.misfits.setdefault(column.name, link.source)
        return fitting

    def _alias_link(self, alias: schemas.Alias, name: str, column: Column, free: dict[str, str]) -> Link | None:
        if column.unit and not alias.unit:
            for header in free.values():
                if unit := headers.unit_in_name(header, column, [name]):
                    return link_in(header, column, unit, tentative=True)
        if name not in free or (alias.plus and alias.plus not in free):
            return None
        if column.unit:
            return link_in(free[name], column, alias.unit, tentative=True)
        return Link(free[name], plus=(free[alias.plus],) if alias.plus else (), values=alias.values, tentative=True)

    def _fits(self, link: Link, column: Column) -> bool:
        if link.factor is None:
            return self._contents.states_units(link.source, column)
        return self._contents.share_fitting(link.source, column, link.factor) >= _ENOUGH

    def all_names(self, column: Column) -> list[str]:
        aliases = [name for alias in self._aliases(column) if not alias.plus for name in alias.names.split()]
        return [*headers.names_of(column), *aliases]

    def by_cut_name(self, column: Column) -> Link | None:
        """A column whose ten letters begin one of this column's names, and of no other's."""
        rivals = [other for other in self._layer.columns if not network_columns.is_later(self._layer, other)]
        if column not in rivals:
            return None
        names = self.all_names(column)
        others = [name for other in rivals if other != column for name in self.all_names(other)]
        for header in self.free():
            if plain(header) == plain(column.name):  # whole, and already judged
                continue
            if not self._contents.sample(header) or any(headers.is_cut_from(header, name) for name in others):
                continue
            link = self._cut_link(header, column, names)
            if link and self._fits(link, column):
                unit = f" in {link.unit}" if link.unit else ""
                self._map.notes.append(
                    f"Column {quoted(header)} is read as {column.name}{unit}, its name cut to ten letters. "
                    f"If it is not, add --map {column.name}=."
                )
                return link
        return None

    @staticmethod
    def _cut_link(header: str, column: Column, names: Sequence[str]) -> Link | None:
        cut_units = headers.cut_units(header, column, names) if column.unit else []
        is_open = headers.ends_in_one_letter(header)
        if len(cut_units) == 1 and (cut_units in _USUAL_CUT_UNITS or not is_open):
            return link_in(header, column, cut_units[0], tentative=True)
        # 'replacemen' may begin a cost or a year, and a cost can be any number.
        if is_open or column.name == "value" or not any(headers.is_cut_from(header, name) for name in names):
            return None
        return link_in(header, column, None, tentative=True) if column.unit else Link(header, tentative=True)
