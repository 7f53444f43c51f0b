"""Fits a table to a screen without breaking a figure. Headers wrap first, then text; at last the table is split."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len

GAP = 2  # between columns
_NARROWEST_TEXT = 20


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    is_figures: bool

    @property
    def widest_cell(self) -> int:
        return max(map(cell_len, self.cells), default=0)

    @property
    def whole_width(self) -> int:
        return max(cell_len(self.header), self.widest_cell)

    @property
    def least_width(self) -> int:
        cells = self.widest_cell if self.is_figures else min(self.widest_cell, _NARROWEST_TEXT)
        longest_word = max(map(cell_len, self.header.split()), default=0)
        return max(cells, min(longest_word, _NARROWEST_TEXT))


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def split(columns: Sequence[Column], screen_width: int) -> list[list[Column]]:
    """As few tables as fit the screen. Each begins with the first column, and has at least one more."""
    first, *others = columns
    tables = [[first]]
    for column in others:
        fits = _total([one.least_width for one in (*tables[-1], column)]) <= screen_width
        if not fits and len(tables[-1]) > 1:
            tables.append([first])
        tables[-1].append(column)
    return tables


def widths(columns: Sequence[Column], screen_width: int) -> list[int]:
    """Each column's least. What room is left goes to the cells, a character each in turn, and then to the headers."""
    given = [column.least_width for column in columns]
    for wanted in ([column.widest_cell for column in columns], [column.whole_width for column in columns]):
        while short := [place for place, width in enumerate(given) if width < wanted[place]]:
            if _total(given) >= screen_width:
                return given
            given[min(short, key=given.__getitem__)] += 1
    return given
