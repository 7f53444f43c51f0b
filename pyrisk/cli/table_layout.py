"""Fits a table to a screen without breaking a figure. Headers wrap first, then text; at last the table is split."""

from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len

GAP = 2  # between columns
_NARROWEST_TEXT = 20
_NARROWEST_FOLDED = 8  # where the table cannot be split


@dataclass(frozen=True)
class Column:
    header: str
    cells: Sequence[str]
    is_figures: bool

    @property
    def widest_cell(self) -> int:
        return max(map(cell_len, self.cells), default=0)

    @property
    def longest_word(self) -> int:
        return max((cell_len(word) for text in (self.header, *self.cells) for word in text.split()), default=0)

    @property
    def whole_width(self) -> int:
        return max(cell_len(self.header), self.widest_cell)

    @property
    def least_width(self) -> int:
        cells = self.widest_cell if self.is_figures else min(self.widest_cell, _NARROWEST_TEXT)
        of_header = max(map(cell_len, self.header.split()), default=0)
        return max(cells, min(of_header, _NARROWEST_TEXT))


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + GAP * (len(widths) - 1)


def split(columns: Sequence[Column], screen_width: int) -> list[list[Column]]:
    """As few tables as fit the screen. Each begins with the first column, and has at least one more.

    Only figures beside their names are split. A list with more text stays whole, and its text is folded further.
    """
    first, *others = columns
    if not all(column.is_figures for column in others):
        return [list(columns)]
    tables = [[first]]
    for column in others:
        fits = _total([one.least_width for one in (*tables[-1], column)]) <= screen_width
        if not fits and len(tables[-1]) > 1:
            tables.append([first])
        tables[-1].append(column)
    return tables


def widths(columns: Sequence[Column], screen_width: int) -> list[int]:
    """Each column's least, or less for text if need be. What room is left goes to the cells, and then to headers."""
    given = [column.least_width for column in columns]
    texts = [place for place, column in enumerate(columns) if not column.is_figures]
    # Text breaks between words before it breaks within them.
    for floor in ([column.longest_word for column in columns], [_NARROWEST_FOLDED] * len(columns)):
        while _total(given) > screen_width and (wide := [place for place in texts if given[place] > floor[place]]):
            given[max(wide, key=given.__getitem__)] -= 1
    for wanted in ([column.widest_cell for column in columns], [column.whole_width for column in columns]):
        while short := [place for place, width in enumerate(given) if width < wanted[place]]:
            if _total(given) >= screen_width:
                return given
            given[min(short, key=given.__getitem__)] += 1
    return given
