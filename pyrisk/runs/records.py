"""Selects from, joins and scales records: dataclasses whose fields are arrays that share their first axis."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

Record = TypeVar("Record")


def combine(operation: Callable[..., Any], *records: Record) -> Record:
    """A record like the first, in which each array is `operation` of that array of all the records.

    It reaches into nested records and dictionaries. A field that is no array keeps the first record's value.
    """
    first: Any = records[0]
    if isinstance(first, np.ndarray):
        return cast(Record, operation(*records))
    if isinstance(first, dict):
        tables = cast(Sequence[dict[Any, Any]], records)
        return cast(Record, {key: combine(operation, *(table[key] for table in tables)) for key in first})
    if not is_dataclass(first):
        return records[0]
    combined = {}
    for field in fields(first):
        values = [getattr(record, field.name) for record in records]
        combined[field.name] = combine(operation, *values)
    return cast(Record, replace(cast(Any, first), **combined))


def select(record: Record, rows: Any) -> Record:
    """A copy of the rows that a slice, a mask or an array of indexes picks. It does not keep the rest in memory."""
    return combine(lambda values: values[rows].copy(), record)


def concatenate(records: Sequence[Record]) -> Record:
    """The rows of all the records, one after another."""
    return combine(lambda *arrays: np.concatenate(arrays), *records)


def as_columns(rows: Sequence[Any]) -> dict[str, list[Any]]:
    """A list of values for each field, from one or more dataclasses that each hold a single row."""
    return {field.name: [getattr(row, field.name) for row in rows] for field in fields(rows[0])}
