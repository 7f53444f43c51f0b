"""Shorthand for declaring tables: no column without a comment, and none nullable by accident."""

from collections.abc import Iterable
from typing import Any

import sqlalchemy as sa
from geoalchemy2 import Geometry

metadata = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_N_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        "ck": "%(table_name)s_%(constraint_name)s",
    }
)


def column(name: str, type_: Any, comment: str, *extras: Any, **options: Any) -> sa.Column[Any]:
    options.setdefault("nullable", False)
    if options.get("primary_key"):
        options.setdefault("autoincrement", False)
    return sa.Column(name, type_, *extras, comment=comment, **options)


def text(name: str, comment: str, *extras: Any, **options: Any) -> sa.Column[Any]:
    return column(name, sa.Text, comment, *extras, **options)


def number(name: str, comment: str, **options: Any) -> sa.Column[Any]:
    return column(name, sa.Double, comment, **options)


def integer(name: str, comment: str, *extras: Any, **options: Any) -> sa.Column[Any]:
    return column(name, sa.Integer, comment, *extras, **options)


def geometry(kind: str, comment: str) -> tuple[sa.Column[Any], sa.Index]:
    geom = column("geom", Geometry(kind, srid=4326, spatial_index=False, nullable=False), comment)
    return geom, sa.Index(None, "geom", postgresql_using="gist")


def between(name: str, low: float, high: float) -> sa.CheckConstraint:
    return sa.CheckConstraint(f"{name} BETWEEN {low:g} AND {high:g}", name=f"{name}_in_range")


def probabilities(*names: str) -> list[sa.CheckConstraint]:
    return [between(name, 0, 1) for name in names]


def positive(*names: str) -> list[sa.CheckConstraint]:
    """Above zero and finite: PostgreSQL sorts NaN above every number."""
    return [sa.CheckConstraint(f"{n} > 0 AND {n} < 'Infinity'", name=f"{n}_positive") for n in names]


def one_of(name: str, choices: Iterable[str]) -> sa.CheckConstraint:
    listed = ", ".join(f"'{choice}'" for choice in choices)
    return sa.CheckConstraint(f"{name} IN ({listed})", name=f"{name}_known")


def owned_table(owner: sa.Table, noun: str, name: str, comment: str, *parts: Any) -> sa.Table:
    """Numbered rows of the result schema that go with a row of `owner`, which is no run. `noun` says what that is."""
    (key,) = owner.primary_key
    owner_id = integer(key.name, f"The {noun}.", sa.ForeignKey(key, ondelete="CASCADE"), primary_key=True)
    row_no = integer("row_no", f"Place among this table's rows of the {noun}, from 1.", primary_key=True)
    return sa.Table(name, metadata, owner_id, row_no, *parts, schema="result", comment=comment)


def model_table(name: str, comment: str, *parts: Any) -> sa.Table:
    source = text("source", "Where the values come from. 'assumed' marks our own assumption.")
    return sa.Table(name, metadata, *parts, source, schema="model", comment=comment)
