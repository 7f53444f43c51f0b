"""Turns one cell into the value of one column."""

import math
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from difflib import get_close_matches

from pyrisk import names
from pyrisk.db.layers import LIST_BOUNDS, Column
from pyrisk.errors import suggest
from pyrisk.inventory import dates, lists, materials, measures, numbers, units, vocabulary
from pyrisk.inventory.vocabulary import plain

_SENTINELS = {-1, -9, -99, -999, -9999, -99999, -32768, 0, 999, 9999, 99999, 999999}
# Within the bounds of some columns, yet far likelier to stand for "unknown".
_SENTINELS_IN_RANGE = {-999, -9999, 9999, 99999, 999999}
# The GEM fault catalogue writes "(best, least, greatest)".
_GEM_TUPLE = re.compile(r"\(([^,]*),[^,]*,[^,]*\)")
_GEM_COLUMNS = ("_deg", "_rate", "slip_mm_per_year", "top_km", "bottom_km")  # the ends of their names
_WHOLE_FLOAT = re.compile(r"-?[0-9]+(\.0+)")
_NODE_IDS = ("node_id", "from_node", "to_node")
_CURVES = ("curve_x", "curve_y")
_ARRAY = re.compile(r"[{[][-+\d.e, ]+[]}]")
_PER_PERCENT = {"h2s_ppm": 1e4, "probability": 0.01}
# What databases and spreadsheets write for no date at all, and what people type for it.
_NO_DAYS = {date(1, 1, 1), date(1753, 1, 1), date(1899, 12, 30), date(1899, 12, 31), date(9999, 12, 31)}
_DOUBTFUL_DAYS = {date(1900, 1, 1), date(1970, 1, 1)}


class BadCell(ValueError):
    """The message completes "the value ...", and ends with the cure."""

    def __init__(self, reason: str, option: str | None = None) -> None:
        super().__init__(reason)
        self.option = option
        """What to add to the command, to settle every cell of this value."""


def as_text(cell: object) -> str:
    """Spreadsheets and shapefiles hold the id 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).replace("\0", "").strip()


def as_array(values: Iterable[float]) -> str:
    return "{" + ",".join(f"{value:.10g}" for value in values) + "}"


def is_null(cell: object) -> bool:
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def as_key(cell: object) -> str | None:
    return None if is_null(cell) else as_text(cell).translate(numbers.DIGITS) or None


def as_node_id(cell: object) -> str | None:
    """As a key; but a column of floats writes 12 as '12.0', and the lines and nodes of two files must agree."""
    key = as_key(cell)
    whole = _WHOLE_FLOAT.fullmatch(key or "")
    return whole[0].removesuffix(whole[1]) if whole else key


def _spaced(text: str) -> str:
    """As it can be typed: with single plain spaces, and no unseen marks."""
    return " ".join(names.as_meant(text).split())


def spelling(cell: object) -> str:
    """The form in which a cell is compared with the FROM of a --value."""
    return "" if is_null(cell) else _spaced(as_text(cell)).translate(numbers.DIGITS).casefold()


class CellReader:
    """Reads the cells of one column, and keeps what the load should report.

    Args:
        header: that of the source's column. Under one that speaks of a date, 30803 is a spreadsheet's day.
        factor: converts a bare number to the column's unit. With None, only cells that state a unit can be read.
        values: the value of each cell that the user translates, by its `spelling`.
        options: whether messages may name the options of `pyrisk load`.
    """

    def __init__(
        self,
        column: Column,
        *,
        header: str = "",
        factor: float | None = 1,
        decimal: str | None = ".",
        date_order: dates.Order | None = None,
        missing: Sequence[object] = (),
        choices: Sequence[str] = (),
        values: Mapping[str, object] | None = None,
        options: bool = True,
    ) -> None:
        self.column = column
        self._factor, self._decimal, self._date_order = factor, decimal, date_order
        self._holds_dates = "date" in plain(header)
        self._values, self._options = values or {}, options
        self._missing_texts = {as_text(value).casefold().removeprefix(f"{column.name}=") for value in missing}
        self._missing_numbers = set()
        for text in self._missing_texts:
            with suppress(ValueError):
                self._missing_numbers.add(numbers.parse(text, "."))
        self.choices = tuple(choices or column.choices)
        known = {plain(choice): choice for choice in self.choices}
        aliases = vocabulary.VALUES.get(column.name, {})
        self._categories = {word: value for word, value in aliases.items() if value in self.choices} | known
        self.translations: dict[str, object] = {}
        self.suspects: set[float] = set()
        self.cell_units: set[str] = set()
        self.assumed_utc = self.assumed_order = self.took_years = self.lacks_unit = False

    def read(self, cell: object) -> object:
        """The column's value, or None for unknown. Raises BadCell."""
        if self._values and spelling(cell) in self._values:
            value = self.translations["" if is_null(cell) else as_text(cell)] = self._values[spelling(cell)]
        else:
            value = None if is_null(cell) else self._convert(cell)
        if value is None and self.column.required and not self.lacks_unit:
            raise BadCell(f"gives no {self.column.name}, which every row needs. Fill it in")
        return value

    def _convert(self, cell: object) -> object:
        kind = self.column.kind
        if self.column.name == "year_built" and (day := self._day_in(cell)):
            return None if as_text(cell).casefold() in self._missing_texts else self._year(day, as_text(cell))
        if kind in ("number", "integer") and type(cell) in (int, float, Decimal):
            return self._number(float(str(cell)), self._factor)  # by its text, a huge integer is just infinite
        text = as_text(cell)
        if kind == "array" and self.column.name not in (*LIST_BOUNDS, *_CURVES):
            if not _ARRAY.fullmatch(text):
                raise BadCell("is no list of numbers. Load the ShakeMap from its grid.xml")
            return "{" + text[1:-1] + "}"
        folded = text.casefold()
        if folded in self._missing_texts:
            return None
        if kind == "text":
            if folded in vocabulary.BLANKS:
                return None
            if self.column.name in _NODE_IDS:
                return as_node_id(text)
            return as_key(text) if self.column.name.endswith("_key") else text
        if kind == "category" and (category := self._category(text)):
            if category != text:
                self.translations[text] = category
            return category
        if folded in vocabulary.BLANKS_OUTSIDE_TEXT:
            return None
        if kind == "category":
            raise self._unknown_category(text)
        if kind == "array":
            return self._list(text)
        if kind == "boolean":
            return self._boolean(text)
        return self._time(cell, text) if kind == "time" else self._written_number(text)

    @staticmethod
    def _list(text: str) -> str | None:
        try:
            values = lists.parse(text)
        except ValueError as error:
            raise BadCell(str(error)) from None
        return as_array(values) if values else None

    def _unknown_word(self, text: str, fault: str, meant: str = "") -> BadCell:
        """For a cell that --value could translate. `fault` ends with the cures that need no option."""
        if not self._options:
            return BadCell(fault)
        option = "--value " + shlex.quote(f"{self.column.name}:{_spaced(text)}={meant}")
        return BadCell(f"{fault}, translate it with --value, or pass it to --missing if it means unknown", option)

    @staticmethod
    def _word(text: str) -> str:
        # The sign stays, or the sentinel -1 would read as 1.
        return "-" * text.startswith("-") + plain(text.translate(numbers.DIGITS))

    def _category(self, text: str) -> str | None:
        category = self._categories.get(self._word(text))
        if category is None and self.column.name == "material":
            return self._categories.get(materials.bare_name(text))
        return category

    def _unknown_category(self, text: str) -> BadCell:
        name, meant = self.column.name, ""
        if vague := vocabulary.VAGUE.get(name, {}).get(plain(text)):
            hint = f" Is it {vague}?"
        elif nearest := get_close_matches(plain(text), [word for word in self._categories if len(word) > 4], 1, 0.85):
            meant = self._categories[nearest[0]]
            hint = f" Did you mean '{meant}'?"
        else:
            hint = "" if self._options else f" {suggest(text, self.choices)}"  # a load lists the choices once
        cure = "Correct it" + (f", add it to model.{self.column.references}" if self.column.references else "")
        return self._unknown_word(text, f"is no known {name}.{hint} {cure}", meant)

    def _boolean(self, text: str) -> bool:
        words = vocabulary.BOOLEANS | vocabulary.BOOLEANS_OF.get(self.column.name, {})
        if self._word(text) not in words:
            raise self._unknown_word(text, "is neither true nor false. Write yes or no")
        return words[self._word(text)]

    def _time(self, cell: object, text: str) -> datetime:
        try:
            moment = dates.moment(cell, text, self._date_order)
        except ValueError:
            raise BadCell("is no time that reads one way only. Write it as 2017-11-12T18:18:17Z") from None
        self.assumed_utc |= moment.tzinfo is None
        self.assumed_order |= isinstance(cell, str) and dates.has_two_readings(text)
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)

    def _day_in(self, cell: object) -> date | None:
        """The day of a cell that is a date, and not just a year."""
        text = as_text(cell)
        if len(text) > 6:
            with suppress(ValueError):
                return dates.rough_day(cell, text)
        return dates.spreadsheet_day(text) if self._holds_dates else None

    def _year(self, day: date, text: str) -> float | int | None:
        if day in _NO_DAYS:
            return None
        if typed := dates.year_shown_as(day):
            raise self._unknown_word(text, f"may be the year {typed} in a cell for dates. Correct it", str(typed))
        self.took_years = True
        year = self._number(float(day.year), 1)
        if year and day in _DOUBTFUL_DAYS:
            self.suspects.add(year)
        return year

    def _written_number(self, text: str) -> float | int | None:
        name = self.column.name
        if name.endswith(_GEM_COLUMNS) and (estimate := _GEM_TUPLE.fullmatch(text)):
            return self._number(self._float(estimate[1], "."), self._factor) if estimate[1].strip() else None
        if name.endswith("_deg"):
            text = text.removesuffix("°")
        if text.endswith("%") and name in _PER_PERCENT:  # whatever the column's unit is said to be
            return self._number(self._float(text[:-1], None if "," in text else ".") * _PER_PERCENT[name], 1)
        if not self.column.unit:
            return self._number(self._float(text, self._decimal), self._factor)

        measure, factor = measures.split(text, self.column.unit), self._factor
        if measure.unit:
            factor = units.factor(measure.unit, self.column.unit)
            self.cell_units.add(measure.unit)
        may_be_inches = factor in (None, units.factor("in", self.column.unit))
        given = measures.fraction(measure.number) if may_be_inches else None
        return self._number(given or self._float(measure.number, self._decimal, text), factor)

    def _number(self, given: float, factor: float | None) -> float | int | None:
        if given in self._missing_numbers:
            return None
        low, high = self.column.bounds or (-1e300, 1e300)
        if factor is None:
            if not given <= 0 < low and not given < 0 <= low:  # these are out of range in any unit
                self.lacks_unit = True
                return None
            factor = 1
        # Fifteen digits drop the float noise of a conversion: 30 in is 762 mm.
        value = given if factor == 1 else float(f"{given * factor:.15g}")
        if self.column.name == "rake_deg" and 180 < value <= 360:
            value -= 360
        if not low <= value <= high:
            raise self._out_of_range(given, value, f"{low:,.10g} to {high:,.10g}")
        if given in _SENTINELS_IN_RANGE:
            self.suspects.add(given)
        if self.column.kind == "integer":
            if not value.is_integer():
                raise BadCell("is not a whole number. Correct it")
            return int(value)
        return value

    def _out_of_range(self, given: float, value: float, limits: str) -> BadCell:
        fault = f"is outside the range of {self.column.name}, {limits}"
        if given in _SENTINELS and self._options:
            option = f"--missing {f'{self.column.name}=' * (given >= 0)}{given:g}"
            option += " --skip-bad" * self.column.required  # a row cannot do without the value
            return BadCell(f"{fault}. If it stands for unknown, add {option}", option)
        converted = "" if value == given else f"makes {value:,.6g}, which "
        return BadCell(f"{converted}{fault}. Correct it" + (" or its unit" if self.column.unit else ""))

    def _float(self, text: str, decimal: str | None, cell: str | None = None) -> float:
        """`cell` is the whole text, where the number is only a part of it."""
        try:
            return numbers.parse(text, decimal)
        except numbers.AmbiguousNumber:
            raise BadCell(
                "may hold a decimal mark or a thousands separator. Say --decimal point or --decimal comma"
            ) from None
        except ValueError:
            other = "." if decimal == "," else ","
            if decimal and numbers.decimal_marks([text]) == {other}:
                raise BadCell(
                    f"has '{other}' for its decimal mark, where this column is read with '{decimal}'. "
                    "Correct it, or set --decimal"
                ) from None
            wanted = "a year or a date" if self.column.name == "year_built" else "a number"
            raise self._unknown_word(cell or text, f"is not {wanted}. Correct it") from None
