"""One connection, with the few verbs that the rest of pyrisk needs."""

import io
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import psycopg2
from psycopg2 import sql
from psycopg2.errors import InFailedSqlTransaction

from pyrisk.db import queries
from pyrisk.db.backlog import Backlog

if TYPE_CHECKING:
    from numpy.typing import NDArray

Row = dict[str, Any]


class Session:
    """Runs the named queries of sql/.

    Keyword arguments are bound to %(name)s. Those that are `psycopg2.sql` objects, such as
    identifiers, fill {name} instead.
    """

    def __init__(self, connection: psycopg2.extensions.connection) -> None:
        self.connection = connection
        self.last_query: tuple[str, Mapping[str, Any]] = ("", {})  # its name and arguments, to say what it waits for
        self._turn = threading.Lock()  # the driver does not keep other threads out of a COPY
        self._backlog = Backlog()

    @contextmanager
    def transaction(self, *, snapshot: bool = False) -> Iterator[None]:
        """All or nothing. With `snapshot`, every query sees the database as it was at the first."""
        cursor = self.connection.cursor()
        cursor.execute("BEGIN ISOLATION LEVEL " + ("REPEATABLE READ" if snapshot else "READ COMMITTED"))
        try:
            yield
            self.catch_up()
        except BaseException as error:
            failed_write = self._backlog.drop()
            with suppress(psycopg2.Error):  # a lost connection must not hide the first error
                cursor.execute("ROLLBACK")
            # A spare session that it passed through on the way has put it in words.
            if failed_write and isinstance(error.__cause__ or error, InFailedSqlTransaction | psycopg2.InterfaceError):
                raise failed_write from None  # the later query only met what that had left
            raise
        cursor.execute("COMMIT")

    def execute(self, query: str, /, **arguments: Any) -> psycopg2.extensions.cursor:
        statement: str | sql.Composed = queries.named(query)
        parts = {name: part for name, part in arguments.items() if isinstance(part, sql.Composable)}
        if parts:
            statement = sql.SQL(queries.named(query)).format(**parts)
        values = {name: value for name, value in arguments.items() if name not in parts}
        cursor = self.connection.cursor()
        with self._turn:
            self.last_query = (query, values)
            cursor.execute(statement, values or None)
        return cursor

    def value(self, query: str, /, **arguments: Any) -> Any:
        """The first column of the first row, or None."""
        row = self.execute(query, **arguments).fetchone()
        return row[0] if row else None

    def rows(self, query: str, /, **arguments: Any) -> list[Row]:
        return as_rows(self.execute(query, **arguments))

    def arrays(self, query: str, /, **arguments: Any) -> dict[str, "NDArray[Any]"]:
        """A result whose columns are all numbers, as an array for each column."""
        import numpy as np

        cursor = self.execute(query, **arguments)
        columns = cursor.description or ()
        table = np.array(cursor.fetchall(), dtype=float).reshape(-1, len(columns))
        integers = psycopg2.extensions.INTEGER.values + psycopg2.extensions.LONGINTEGER.values
        return {
            column.name: values.astype(np.int64) if column.type_code in integers else values
            for column, values in zip(columns, table.T, strict=True)
        }

    def copy(self, table: str, columns: Mapping[str, Any]) -> None:
        """COPY columns of equal length into 'schema.table'. None and NaN become null."""
        self.copy_csv(table, list(columns), as_csv(columns))

    def copy_later(self, table: str, columns: Mapping[str, Any]) -> None:
        """As `copy`, but it returns before PostgreSQL has the rows. See `execute_later`."""
        self._backlog.add(partial(self.copy_csv, table, list(columns), as_csv(columns)))

    def execute_later(self, query: str, /, **arguments: Any) -> None:
        """As `execute`, but it returns at once. It is for a long write in a transaction, whose end waits for it.

        Other queries may pass it, so none may need its rows, change what it reads, or return to a savepoint.
        """
        self._backlog.add(partial(self.execute, query, **arguments))

    def catch_up(self) -> None:
        """Wait for the writes that were left for later."""
        self._backlog.catch_up()

    def copy_out(self, statement: sql.Composed) -> io.BytesIO:
        """What a COPY TO STDOUT writes."""
        copied = io.BytesIO()
        with self._turn:
            self.connection.cursor().copy_expert(statement, copied)
        return copied

    def copy_csv(self, table: str, columns: Sequence[str], buffer: io.BytesIO) -> None:
        statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT csv)").format(
            sql.Identifier(*table.split(".")), sql.SQL(", ").join(map(sql.Identifier, columns))
        )
        with self._turn:
            # In large reads, each of which has to wait for the GIL.
            self.connection.cursor().copy_expert(statement, buffer, size=1 << 24)


def as_rows(cursor: psycopg2.extensions.cursor) -> list[Row]:
    if cursor.description is None:
        return []
    names = [column.name for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def as_csv(columns: Mapping[str, Any]) -> io.BytesIO:
    import pyarrow
    import pyarrow.csv

    arrays = {name: pyarrow.array(values, from_pandas=True) for name, values in columns.items()}
    # A view and not a cast, whose first use imports for a quarter of a second.
    data = pyarrow.table({n: a.view(pyarrow.string()) if a.type == "binary" else a for n, a in arrays.items()})
    buffer = io.BytesIO()
    pyarrow.csv.write_csv(data, buffer, pyarrow.csv.WriteOptions(include_header=False))
    buffer.seek(0)
    return buffer
