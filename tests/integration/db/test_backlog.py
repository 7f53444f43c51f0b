"""Writes that are left for later belong to their transaction like any other."""

import psycopg2.errors
import pytest

import pyrisk
from pyrisk.db import backlog
from tests.support import connection_to, square, wait_until


@pytest.fixture
def session(database):
    database.query("CREATE TABLE public.number (n int CHECK (n > 0))")
    with database.session() as opened:
        yield opened


def _stored(database):
    return [row["n"] for row in database.query("SELECT n FROM public.number ORDER BY ctid")]


def test_the_caller_goes_on_and_the_commit_waits(database, session):
    with session.transaction(), connection_to(database) as holder:
        holder.cursor().execute("LOCK public.number")
        for n in (1, 2, 3):
            session.copy_later("public.number", {"n": [n]})  # a plain copy would wait here for ever
    assert _stored(database) == [1, 2, 3]


def test_more_writes_than_may_wait_all_arrive_in_order(database, session):
    numbers = list(range(1, 3 * backlog._MOST_WAITING))
    with session.transaction():
        for n in numbers:
            session.copy_later("public.number", {"n": [n]})
    assert _stored(database) == numbers


@pytest.mark.parametrize("then_a_query", [False, True])
def test_a_failed_write_undoes_all_and_gives_its_own_error(database, session, then_a_query):
    with pytest.raises(psycopg2.errors.CheckViolation), session.transaction():
        session.copy_later("public.number", {"n": [1]})
        session.copy_later("public.number", {"n": [-1]})
        if then_a_query:
            status = psycopg2.extensions.TRANSACTION_STATUS_INERROR
            wait_until(lambda: session.connection.info.transaction_status == status)
            session.execute("db/setup.versions")
    assert _stored(database) == []


def test_nothing_is_written_after_a_rollback(database, session):
    with pytest.raises(KeyboardInterrupt), session.transaction():
        for n in range(1, 20):
            session.copy_later("public.number", {"n": [n] * 1000})
        raise KeyboardInterrupt
    with session.transaction():
        session.copy_later("public.number", {"n": [7]})
    assert _stored(database) == [7]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_run_names_the_late_write_that_failed(town, workers):
    town.pipe().add("population", square(500, 0, 400), people=1000)
    town.database.query("ALTER TABLE result.zone_size ADD CONSTRAINT no_room CHECK (row_no < 0)")
    town.database.query("ALTER TABLE result.segment_exposure ADD CONSTRAINT no_room CHECK (row_no < 0)")
    with pytest.raises(pyrisk.DatabaseError, match="no_room"):
        pyrisk.run(town.database, town.study(), workers=workers)
