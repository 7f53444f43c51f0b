"""Reads tables between their nodes. It does the work of SciPy's map_coordinates in less than half the time."""

import numpy as np

from pyrisk.models.arrays import Floats

_AT_ONCE = 16_384  # places; so few that each step finds the last one's numbers in the processor's cache


def bilinear(tables: Floats, row: Floats, column: Floats) -> Floats:
    """The tables' values at these fractional rows and columns. A place beyond an edge takes the value on that edge.

    The last two axes of `tables` are rows and columns, of two or more each. The places' axes replace them.
    """
    *leading, rows, columns = tables.shape
    shape = np.broadcast_shapes(np.shape(row), np.shape(column))
    row, column = np.broadcast_to(row, shape).ravel(), np.broadcast_to(column, shape).ravel()
    flat_tables = tables.reshape(-1, rows * columns)
    values = np.empty((len(flat_tables), len(row)))
    for start in range(0, len(row), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        first_row, down = _node_and_beyond(row[some], rows)
        first_column, along = _node_and_beyond(column[some], columns)
        corner = (first_row * columns + first_column).astype(np.intp)
        for table, its_values in zip(flat_tables, values, strict=True):
            upper = _between(table.take(corner), table[1:].take(corner), along)
            lower = _between(table[columns:].take(corner), table[columns + 1 :].take(corner), along)
            its_values[some] = _between(upper, lower, down)
    return values.reshape((*leading, *shape))


def _node_and_beyond(place: Floats, nodes: int) -> tuple[Floats, Floats]:
    """The node before each place, and the share of a step by which the place lies beyond it."""
    place = np.clip(place, 0, nodes - 1)
    node = np.minimum(np.floor(place), nodes - 2)
    return node, place - node


def _between(first: Floats, second: Floats, share: Floats) -> Floats:
    return first + share * (second - first)
