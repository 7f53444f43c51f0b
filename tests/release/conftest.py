"""Each release's dump is restored and upgraded once for each worker. A test that writes gets a clone."""

from contextlib import contextmanager

import pytest

from tests.release import dump
from tests.release.releases import RELEASES
from tests.release.used_database import ROLES
from tests.support import Command


@contextmanager
def _created(admin, name, template):
    admin(f"CREATE DATABASE {name} TEMPLATE {template}")
    try:
        yield name
    finally:
        admin(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session", params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def _roles(admin):
    """A dump holds the roles' rights but not the roles. They may log in here, so that tests can act as them."""
    for role in ROLES.values():
        admin(f"CREATE ROLE {role} LOGIN")
    yield
    admin(f"DROP ROLE {', '.join(ROLES.values())}")


@pytest.fixture(scope="session")
def as_released(release, admin, database_named, _roles):
    """The database as the release left it. Only read it."""
    with _created(admin, "as_released", template="template0") as name:
        dump.restore(release.dump_file, database_named(name))
        yield database_named(name)


@pytest.fixture(scope="session")
def upgraded(as_released, admin, database_named, tmp_path_factory):
    """The same after today's 'pyrisk db upgrade'. Only read it."""
    with _created(admin, "upgraded", template="as_released") as name:
        command = Command(tmp_path_factory.mktemp("upgrade"))
        command("db", "upgrade", "--db", database_named(name).url)
        yield database_named(name)


@pytest.fixture
def upgraded_clone(upgraded, admin, database_named):
    with _created(admin, "upgraded_clone", template="upgraded") as name:
        yield database_named(name)


@pytest.fixture
def released_clone(as_released, admin, database_named):
    with _created(admin, "released_clone", template="as_released") as name:
        yield database_named(name)
