"""What a header says by its name alone: which column it is, and in what unit."""

import re
from collections.abc import Callable, Iterable

from pyrisk.db.layers import Column, Layer
from pyrisk.inventory import network_columns, positions, schemas, units, vocabulary
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.vocabulary import plain

_WORD_BREAK = re.compile(r"[\W_]|(?<=[a-z])(?=[A-Z])")
_SHAPEFILE_LETTERS = 10
_FEWEST_TELLING = 7  # letters of a cut name; 'no_of_' could begin anything


def names_of(column: Column) -> tuple[str, ...]:
    """The names that surely mean this column."""
    return (plain(column.name), *vocabulary.COLUMNS.get(column.name, ()))


def key_names(layer: Layer) -> tuple[str, ...]:
    """In order of preference. The first four can hardly mean anything else."""
    own = plain(layer.name)
    return (*vocabulary.KEYS[:2], f"{own}id", f"{own}key", *vocabulary.KEYS[2:])


def unit_in_name(header: str, column: Column, stems: Iterable[str] | None = None) -> str | None:
    """The unit that follows a stem, as in 'Diameter (in)'. The stems are by default those that surely mean it."""
    name = plain(header.replace("%", "percent"))
    if stems is None:
        stems = vocabulary.COLUMNS.get(column.name, ()) + vocabulary.LOOKALIKES.get(column.name, ())[:1]
    stems = tuple(stems)
    cuts = [len(stem) for stem in stems if name.startswith(stem) and units.factor(name[len(stem) :], column.unit or "")]
    # 'dia_mm' and 'diam_m' have the same letters, and 'Diameter' is no 'dia' in 'meter'.
    breaks = {len(plain(header[: found.start()])) for found in _WORD_BREAK.finditer(header)}
    if len(cuts) > 1 or name in stems:
        cuts = [cut for cut in cuts if cut in breaks]
    return name[cuts[0] :] if len(cuts) == 1 else None


def _unit_of_slip(header: str) -> str | None:
    """Such a unit has up to three words, as in 'rate_cm_per_year'."""
    words = [word for word in _WORD_BREAK.split(header) if word]
    endings = (plain("".join(words[-length:])) for length in (3, 2, 1) if length < len(words))
    return next((ending for ending in endings if units.factor(ending, "mmyr")), None)


def unit_at_end(header: str, column: Column) -> str | None:
    """Any last word that is a unit, as in 'WT_IN'. That suffices where the user chose the column."""
    if column.unit == "mmyr":
        return _unit_of_slip(header)
    *rest, last = [word for word in _WORD_BREAK.split(header.replace("%", " percent")) if word] or [""]
    return plain(last) if rest and units.factor(last, column.unit or "") else None


def is_cut_from(header: str, name: str) -> bool:
    """Whether a Shapefile, which keeps ten letters, could have made this header of that name."""
    if len(header) != _SHAPEFILE_LETTERS:
        return False
    start = plain(header)
    return len(start) >= _FEWEST_TELLING and name.startswith(start)


def ends_in_one_letter(header: str) -> bool:
    """As 'BUILDING_F' does, whose last word could be almost any."""
    return len(_WORD_BREAK.split(header)[-1]) == 1


def cut_units(header: str, column: Column, stems: Iterable[str]) -> list[str]:
    """The units whose first letters end a cut header: 'in' for 'diameter_i', 'pa' and 'psi' for 'pressure_p'."""
    assert column.unit
    whole_stems = [stem for stem in stems if plain(header).startswith(stem) and plain(header) != stem]
    return [unit for unit in units.choices(column.unit) if any(is_cut_from(header, s + unit) for s in whole_stems)]


def recogniser(layer: Layer, options: LoadOptions) -> Callable[[str], bool]:
    """A test for whether a cell looks like one of this load's headers."""
    columns = [column for column in layer.columns if not network_columns.is_later(layer, column)]
    known = {name for column in columns for name in names_of(column)} | set(key_names(layer))
    known |= {name for names in vocabulary.POSITION.values() for name in names}
    if "line" in layer.shapes:
        known |= positions.NAMES_OF_ENDS
    known |= set(schemas.KEYS)
    for given in options.columns.values():
        known |= {plain(given), plain(given.rpartition(":")[0])}
    known -= {"", "a", "b"}  # a cell of one letter is as likely an id
    measured = [column for column in columns if column.unit]
    return lambda cell: (
        len(cell) < 200 and (plain(cell) in known or any(unit_in_name(cell, column) for column in measured))
    )
