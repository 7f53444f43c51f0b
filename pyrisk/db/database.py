"""The handle on a pyrisk database."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import psycopg2

from pyrisk.db import checksums, diagnosis, pooler, roles, schema, waiting
from pyrisk.db.address import Address
from pyrisk.db.server import PrivateServer
from pyrisk.db.session import Row, Session, as_rows

_DRIVER_DEFAULTS = {
    "connect_timeout": "10",
    "fallback_application_name": "pyrisk",
    "keepalives_idle": "60",  # or a server that has vanished is waited for for hours
}
_SPARE_CONNECT_S = 3  # a pooler may need a free connection even to check a password
_open_connections: set[psycopg2.extensions.connection] = set()


@dataclass(frozen=True)
class Status:
    """What a database holds. A version is None where that part is absent."""

    url: str
    private: bool
    postgresql: str
    postgis: str | None
    schema: str | None
    expected_schema: str

    @property
    def ready(self) -> bool:
        return self.schema == self.expected_schema


class Database:
    """A database that pyrisk can work in. It keeps no connection open between calls."""

    def __init__(self, address: Address, *, private: bool = False) -> None:
        self.address = address
        self.private = private

    @property
    def url(self) -> str:
        """The libpq URL, without any password."""
        return self.address.url

    def status(self) -> Status:
        """Report the versions of the server, PostGIS and the schema."""
        with self.session(check_schema=False) as session:
            (versions,) = session.rows("db/setup.versions")
            revision = schema.installed_revision(session)
        return Status(self.url, self.private, **versions, schema=revision, expected_schema=schema.head())

    def upgrade(self) -> list[checksums.RepairedChecksum]:
        """Create the schemas or bring them up to date, in one transaction. Returns the checksums that it repaired."""
        with self.session(check_schema=False) as session:
            return schema.upgrade(session)

    def rebuild_checksums(self, city: str | None = None) -> list[checksums.RepairedChecksum]:
        """Make the checksums of one city, or of all, agree with the tables. Returns those that did not."""
        with self.session() as session, session.transaction():
            return checksums.rebuild(session, city)

    def set_up_roles(self, prefix: str = "pyrisk") -> list[str]:
        """Create the load, run and read roles if need be, and grant each its rights. Returns their names."""
        with self.session() as session, session.transaction():
            return roles.set_up(session, prefix)

    def query(self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None) -> list[Row]:
        """Run and commit your own SQL, with psycopg2's placeholders. Rows come back as dictionaries."""
        with self.session() as session, session.connection.cursor() as cursor:
            cursor.execute("RESET search_path; RESET default_transaction_isolation")
            cursor.execute(sql, parameters)
            return as_rows(cursor)

    @contextmanager
    def session(self, *, check_schema: bool = True) -> Iterator[Session]:
        """A connection for pyrisk's own queries. When one of them waits for a lock, a warning is logged."""
        with self._opened(spare=False) as (session, process), waiting.reported(session, process, self.spare_session):
            if check_schema:
                schema.require_current(session)
            yield session

    @contextmanager
    def spare_session(self) -> Iterator[Session]:
        """One more connection, for a caller that holds a `session` and can do without this one.

        Raises:
            DatabaseError: there is none to be had at once. To queue in a full pool would be to wait for ourselves.
        """
        with self._opened(spare=True) as (session, _):
            yield session

    @contextmanager
    def _opened(self, *, spare: bool) -> Iterator[tuple[Session, int]]:
        """A configured session, and the id of its process on the server."""
        try:
            connection = self._connect(spare=spare)
        except psycopg2.Error as error:
            raise diagnosis.of_connecting(error, self.address) from None
        try:
            _open_connections.add(connection)
            with closing(connection), ExitStack() as leaving:
                process = pooler.server_process(connection, self.url, patient=not spare)
                if pooler.is_pooled(connection, process):
                    if not spare:
                        pooler.require_session_mode(connection, process, partial(self._connect, spare=True), self.url)
                    leaving.callback(pooler.hand_back, connection)
                session = Session(connection)
                session.execute("db/setup.configure")
                yield session, process
        except psycopg2.Error as error:
            raise diagnosis.of_working(error, self.address) from error
        finally:
            _open_connections.discard(connection)

    def _connect(self, *, spare: bool) -> psycopg2.extensions.connection:
        keywords: dict[str, Any] = _DRIVER_DEFAULTS | self.address.public | self.address.secrets
        keywords["client_encoding"] = "UTF8"
        if spare:
            keywords["connect_timeout"] = _SPARE_CONNECT_S
        connection: psycopg2.extensions.connection = psycopg2.connect(**keywords)
        connection.autocommit = True
        return connection


def cancel_queries() -> None:
    """End whatever this process is waiting for in any database. Any thread may call it."""
    for connection in list(_open_connections):
        with suppress(psycopg2.Error):
            connection.cancel()


def configured_url(url: str | None) -> str | None:
    """The URL in force, or None for the private server."""
    return url or os.environ.get("PYRISK_DATABASE_URL") or None


def connect(url: str | None = None) -> Database:
    """Open the database at `url`, else the one at PYRISK_DATABASE_URL, else the private one.

    The private server is created, started and upgraded as needed. Any other database changes its
    schema only through `Database.upgrade`.
    """
    if chosen := configured_url(url):
        return Database(Address.parse(chosen))
    server = PrivateServer()
    server.start()
    database = Database(server.address, private=True)
    if not database.status().ready:
        database.upgrade()
    return database
