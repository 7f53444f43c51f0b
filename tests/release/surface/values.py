"""Turns a JSON schema into entries: the types, choices, limits and keys that a value may have."""

import math
from collections.abc import Iterator

from tests.release.surface.entries import REQUIRED, Entry, Interval


def default_entries(subject: tuple[str, ...], default: object) -> Iterator[Entry]:
    """Yields a plain default. Callers rely on it, so another one would change what their programs do."""
    if isinstance(default, bool | str | list):
        yield Entry(subject, f"default {default!r}")
    elif isinstance(default, int | float):
        yield Entry(subject, f"default {default:.15g}")  # 5 and 5.0 are the same default


def schema_entries(subject: tuple[str, ...], schema: dict, definitions: dict | None = None) -> Iterator[Entry]:
    """Yields what the schema allows of the subject, and of every key and item within it."""
    definitions = definitions or schema.get("$defs", {})
    yield from default_entries(subject, schema.get("default"))
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        yield from schema_entries(subject, definitions[name], definitions)
    for alternative in schema.get("anyOf", []):
        yield from schema_entries(subject, alternative, definitions)

    yield from _types(subject, schema)
    yield from _limits(subject, schema)

    for key, inner in schema.get("properties", {}).items():
        yield from schema_entries((*subject, key), inner, definitions)
    for key in schema.get("required", []):
        yield Entry((*subject, key), REQUIRED)
    for keyword in ("items", "additionalProperties"):
        if isinstance(schema.get(keyword), dict):
            yield from schema_entries((*subject, "each"), schema[keyword], definitions)


def _types(subject: tuple[str, ...], schema: dict) -> Iterator[Entry]:
    if "enum" in schema:
        yield from (Entry(subject, f"takes {choice!r}") for choice in schema["enum"])
    elif "const" in schema:
        yield Entry(subject, f"takes {schema['const']!r}")
    elif "type" in schema:
        yield Entry(subject, f"takes {schema['type']}")
        if schema["type"] == "number":
            yield Entry(subject, "takes integer")  # so that to go from integers to all numbers loses nothing


def _first(schema: dict, keywords: tuple[str, ...], otherwise: float) -> float:
    return next((schema[keyword] for keyword in keywords if keyword in schema), otherwise)


def _limits(subject: tuple[str, ...], schema: dict) -> Iterator[Entry]:
    # pydantic keeps its own words (ge, gt, le, lt) for a bound that follows a validator.
    values = Interval(
        low=_first(schema, ("minimum", "ge", "exclusiveMinimum", "gt"), -math.inf),
        high=_first(schema, ("maximum", "le", "exclusiveMaximum", "lt"), math.inf),
        has_low=not schema.keys() & {"exclusiveMinimum", "gt"},
        has_high=not schema.keys() & {"exclusiveMaximum", "lt"},
    )
    if values != Interval():
        yield Entry(subject, f"range {values}")

    lengths = Interval(
        low=_first(schema, ("minItems", "minLength"), 0),
        high=_first(schema, ("maxItems", "maxLength"), math.inf),
    )
    if lengths != Interval(low=0):
        yield Entry(subject, f"length {lengths}")
