"""Turns one cell into the value of one column."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from pyrisk.db.layers import Column
from pyrisk.errors import suggest
from pyrisk.inventory import numbers, vocabulary
from pyrisk.inventory.vocabulary import plain

_SENTINELS = {-1, -9, -99, -999, -9999, -99999, -32768, 0, 999, 9999, 99999, 999999}
# Within the bounds of some columns, yet far likelier to stand for "unknown".
_SENTINELS_IN_RANGE = {-999, -9999, 9999, 99999, 999999}
# The GEM fault catalogue writes "(best, least, greatest)".
_GEM_TUPLE = re.compile(r"\(([^,]*),[^,]*,[^,]*\)")
_ARRAY = re.compile(r"[{[][-+\d.e, ]+[]}]")
_PER_PERCENT = {"h2s_ppm": 1e4, "probability": 0.01}
_EPOCH_MS_FROM = 1e10


class BadCell(ValueError):
    """The message completes "the value ...", and ends with the cure."""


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


class CellReader:
    """Reads the cells of one column, and counts what the load should report."""

    def __init__(
        self,
        column: Column,
        *,
        factor: float = 1,
        decimal: str | None = ".",
        missing: Sequence[object] = (),
        choices: Sequence[str] = (),
    ) -> None:
        self.column = column
        self._factor = factor
        self._decimal = decimal
        self._missing_texts = {as_text(value).casefold().removeprefix(f"{column.name}=") for value in missing}
        self._missing_numbers = set()
        for text in self._missing_texts:
            with suppress(ValueError):
                self._missing_numbers.add(numbers.parse(text, "."))
        self._choices = tuple(choices or column.choices)
        known = {plain(choice): choice for choice in self._choices}
        aliases = vocabulary.VALUES.get(column.name, {})
        self._categories = {word: value for word, value in aliases.items() if value in self._choices} | known
        self.translations: dict[str, str] = {}
        self.suspects: set[float] = set()
        self.assumed_utc = False

    def read(self, cell: object) -> object:
        value = None if is_null(cell) else self._convert(cell)
        if value is None and self.column.required:
            raise BadCell(f"gives no {self.column.name}, which every row needs. Fill it in")
        return value

    def _convert(self, cell: object) -> object:
        kind = self.column.kind
        if kind in ("number", "integer") and type(cell) in (int, float, Decimal):
            return self._number(float(cell))  # type: ignore[arg-type]
        text = as_text(cell)
        if kind == "array":
            if not _ARRAY.fullmatch(text):
                raise BadCell("is no list of numbers. Load the ShakeMap from its grid.xml")
            return "{" + text[1:-1] + "}"
        folded = text.casefold()
        if folded in self._missing_texts:
            return None
        if kind == "text":
            if folded in vocabulary.BLANKS:
                return None
            return as_key(text) if self.column.name.endswith("_key") else text
        if kind == "category" and (category := self._categories.get(self._word(text))):
            if category != text:
                self.translations[text] = category
            return category
        if folded in vocabulary.BLANKS_OUTSIDE_TEXT:
            return None
        if kind == "category":
            raise BadCell(self._unknown_category(text))
        if kind == "boolean":
            return self._boolean(text)
        return self._time(cell, text) if kind == "time" else self._written_number(text)

    @staticmethod
    def _word(text: str) -> str:
        # The sign stays, or the sentinel -1 would read as 1.
        return "-" * text.startswith("-") + plain(text.translate(numbers.DIGITS))

    def _unknown_category(self, text: str) -> str:
        cure = "Correct it"
        if self.column.references:
            cure += f", add it to model.{self.column.references}"
        vague = vocabulary.VAGUE_PRODUCTS.get(plain(text)) if self.column.name == "product" else None
        return (
            f"is no known {self.column.name}. {f'Is it {vague}?' if vague else suggest(text, self._choices)} "
            f"{cure}, or pass it to --missing if it means unknown"
        )

    def _boolean(self, text: str) -> bool:
        words = vocabulary.BOOLEANS | vocabulary.BOOLEANS_OF.get(self.column.name, {})
        if self._word(text) not in words:
            raise BadCell("is neither true nor false. Write yes or no, or pass it to --missing")
        return words[self._word(text)]

    def _time(self, cell: object, text: str) -> datetime:
        try:
            if isinstance(cell, datetime):
                moment = cell
            elif isinstance(cell, date) or not re.fullmatch(r"-?[\d.]+", text):
                moment = datetime.fromisoformat(text.translate(numbers.DIGITS).replace("/", "-"))
            elif abs(float(text)) >= _EPOCH_MS_FROM:
                moment = datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=float(text))
            else:
                raise ValueError(text)
        except (ValueError, OverflowError):
            raise BadCell("is no time that reads one way only. Write it as 2017-11-12T18:18:17Z") from None
        self.assumed_utc |= moment.tzinfo is None
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)

    def _written_number(self, text: str) -> float | int | None:
        if self.column.name.endswith("_deg") and (estimate := _GEM_TUPLE.fullmatch(text)):
            return self._number(_float(estimate[1], ".")) if estimate[1].strip() else None
        if text.endswith("%") and self.column.name in _PER_PERCENT:  # whatever the column's unit is said to be
            return self._number(
                _float(text[:-1], None if "," in text else ".") * _PER_PERCENT[self.column.name] / self._factor
            )
        return self._number(_float(text, self._decimal))

    def _number(self, given: float) -> float | int | None:
        if given in self._missing_numbers:
            return None
        # Fifteen digits drop the float noise of a conversion: 30 in is 762 mm.
        value = given if self._factor == 1 else float(f"{given * self._factor:.15g}")
        if self.column.name == "rake_deg" and 180 < value <= 360:
            value -= 360
        low, high = self.column.bounds or (-1e300, 1e300)
        if not low <= value <= high:
            cure = "Correct it" + (" or its unit" if self.column.unit else "")
            if given in _SENTINELS:
                cure = f"If it stands for unknown, add --missing {f'{self.column.name}=' * (given >= 0)}{given:g}"
            converted = "" if self._factor == 1 or given in _SENTINELS else f"makes {value:,.6g}, which "
            raise BadCell(f"{converted}is outside the range of {self.column.name}, {low:,.10g} to {high:,.10g}. {cure}")
        if given in _SENTINELS_IN_RANGE:
            self.suspects.add(given)
        if self.column.kind == "integer":
            if not value.is_integer():
                raise BadCell("is not a whole number. Correct it")
            return int(value)
        return value


def _float(text: str, decimal: str | None) -> float:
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
        raise BadCell("is not a number. Correct it, or pass it to --missing if it means unknown") from None
