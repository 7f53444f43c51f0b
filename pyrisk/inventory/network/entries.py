"""Reads the lines of an EPANET file one by one, and keeps the faults of each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from pyrisk.db.layers import LAYERS
from pyrisk.inventory.problems import Problem
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile, keyword
from pyrisk.wording import quoted


class BadLine(Exception):
    """The message says what is wrong with a line, and ends with the cure."""


class StrayLine(BadLine):
    """The line is about a node or link that the model lacks, so the model is whole without it."""


@dataclass
class Row:
    """A row for one layer. Its `values` are in the units of their columns, and its `shape` in the file's CRS."""

    line: int
    key: str
    values: dict[str, Any]
    shape: Any
    attributes: dict[str, Any] = field(default_factory=dict)


@dataclass
class Faults:
    holes: list[Problem] = field(default_factory=list)  # lines without which the model would be another
    strays: dict[int, tuple[Entry, Problem]] = field(default_factory=dict)  # by line

    @contextmanager
    def reading(self, entry: Entry) -> Iterator[None]:
        """Keeps a BadLine that is raised within, and goes on."""
        try:
            yield
        except BadLine as error:
            problem = Problem(entry.line, None, None, str(error), row_name=f"[{entry.section}] {entry.id[:40]}")
            if isinstance(error, StrayLine):
                self.strays[entry.line] = (entry, problem)
            else:
                self.holes.append(problem)


def own_id(entry: Entry) -> dict[str, str]:
    """The attribute by which checks see that like rows on one spot, such as a pump's two nodes, are no copies."""
    return {"epanet_id": entry.id}


def word(entry: Entry, index: int, what: str) -> str:
    if index >= len(entry.words):
        raise BadLine(f"the line ends before its {what}. Add it")
    return entry.words[index]


def number(entry: Entry, index: int, what: str, default: float | None = None) -> float:
    """Without a default, the line must have it."""
    if default is not None and index >= len(entry.words):
        return default
    text = word(entry, index, what)
    try:
        return entry.number(index) or 0.0
    except ValueError:
        raise BadLine(f"its {what}, {quoted(text)}, is no number. Correct it") from None


def choice(entry: Entry, index: int, what: str, choices: Sequence[str]) -> str:
    text = word(entry, index, what)
    if chosen := keyword(text, choices):
        return chosen
    raise BadLine(f"its {what}, {quoted(text)}, is none of {', '.join(choices)}. Correct it")


def within_bounds(layer: str, values: dict[str, Any]) -> dict[str, Any]:
    """The values without the float noise of their conversion. Raises BadLine for one that its column cannot hold."""
    tidy = dict(values)
    for column in LAYERS[layer].columns:
        if column.bounds and values.get(column.name) is not None:
            low, high = column.bounds
            value = tidy[column.name] = float(f"{values[column.name]:.15g}")
            if not low <= value <= high:
                raise BadLine(f"its {column.name} is {value:,.6g}, outside {low:,.10g} to {high:,.10g}. Correct it")
    return tidy


class Curves:
    """The [CURVES] of a file. Only those in use are judged."""

    def __init__(self, file: InputFile) -> None:
        self._points: dict[str, list[Entry]] = defaultdict(list)
        for entry in file.entries("CURVES"):
            self._points[entry.id].append(entry)

    def points(self, name: str, x_factor: float, y_factor: float) -> tuple[list[float], list[float]]:
        """The x and y of a curve, each times its factor."""
        if name not in self._points:
            raise BadLine(f"there is no curve {quoted(name)} under [CURVES]. Add it")
        xs, ys = [], []
        for point in self._points[name]:
            try:
                xs.append(number(point, 1, "x") * x_factor)
                ys.append(number(point, 2, "y") * y_factor)
            except BadLine:
                raise BadLine(f"its curve {quoted(name)} lacks an x or y in line {point.line}. Correct that") from None
        if max(map(abs, xs + ys)) > 1e15:
            raise BadLine(f"its curve {quoted(name)} has a number that is far too great. Correct the curve")
        if any(later <= earlier for earlier, later in pairwise(xs)):
            raise BadLine(f"the x of its curve {quoted(name)} does not rise from point to point. Correct the curve")
        return xs, ys
