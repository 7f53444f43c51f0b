"""The tables, views and functions of the four public schemas."""

from collections.abc import Iterator

import pyrisk
from tests.release.surface.entries import REQUIRED, Entry

_SCHEMAS = ["inventory", "model", "result", "latest"]
_WRITTEN_BY_USERS = ("inventory", "model")

_COLUMNS = """
SELECT n.nspname AS schema, c.relname AS relation, c.relkind IN ('r', 'p') AS is_table, a.attname AS name,
       format_type(a.atttypid, a.atttypmod) AS type,
       row_number() OVER (PARTITION BY c.oid ORDER BY a.attnum) AS position,
       a.attnotnull AND NOT a.atthasdef AND a.attidentity = '' AS required
FROM pg_class c
JOIN pg_namespace n ON n.oid = c.relnamespace
JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
WHERE n.nspname = ANY(%s) AND c.relkind IN ('r', 'p', 'v', 'm')
"""
_FUNCTIONS = """
SELECT specific_name, routine_schema AS schema, routine_name AS name, type_udt_name AS returns
FROM information_schema.routines WHERE routine_schema = ANY(%s)
"""
_PARAMETERS = """
SELECT parameter_name AS name, udt_name AS type, parameter_mode AS mode, parameter_default IS NULL AS required
FROM information_schema.parameters WHERE specific_name = %s ORDER BY ordinal_position
"""


def entries(database: pyrisk.Database) -> Iterator[Entry]:
    for column in database.query(_COLUMNS, [_SCHEMAS]):
        yield from _column_entries(column)
    for function in database.query(_FUNCTIONS, [_SCHEMAS]):
        parameters = database.query(_PARAMETERS, [function["specific_name"]])
        yield from _function_entries(function, parameters)


def _column_entries(column: dict) -> Iterator[Entry]:
    relation = f"{column['schema']}.{column['relation']}"
    subject = (relation, column["name"])
    yield Entry((relation,), "table" if column["is_table"] else "view")
    yield Entry(subject, f"column {column['position']}, {column['type']}")
    if column["required"] and column["schema"] in _WRITTEN_BY_USERS:
        yield Entry(subject, REQUIRED)


def _function_entries(function: dict, parameters: list[dict]) -> Iterator[Entry]:
    arguments = [parameter for parameter in parameters if parameter["mode"] != "OUT"]
    results = [parameter for parameter in parameters if parameter["mode"] != "IN"]
    # The first type tells namesakes apart, and lets a function gain optional arguments at its end.
    first_type = arguments[0]["type"] if arguments else ""
    name = f"{function['schema']}.{function['name']}({first_type}...)"

    yield Entry((name,), f"function, returns {function['returns']}")
    for position, argument in enumerate(arguments, start=1):
        subject = (name, argument["name"] or f"${position}")
        yield Entry(subject, f"argument {position}, {argument['type']}")
        if argument["required"]:
            yield Entry(subject, REQUIRED)
    for position, result in enumerate(results, start=1):
        yield Entry((name, result["name"]), f"result column {position}, {result['type']}")
