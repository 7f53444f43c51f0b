"""A released migration is never edited."""

import shutil

from tests.release.checksums import MIGRATIONS, changed_files
from tests.release.releases import RELEASES


def test_the_records_are_found():
    # With none, every test of a release would be skipped.
    assert "0.1.0" in [release.version for release in RELEASES]


def test_released_migrations_are_unchanged(release):
    changed = changed_files(release.checksums_file, MIGRATIONS)
    assert not changed, f"{release} released {', '.join(changed)}. Put the change in a new migration."


def test_an_edited_or_deleted_migration_is_noticed_and_a_new_one_is_not(release, tmp_path):
    copy = shutil.copytree(MIGRATIONS, tmp_path / "versions")
    (copy / "0001_foundation.py").unlink()
    with (copy / "0001_tables.sql").open("a") as file:
        file.write("\n")
    (copy / "9999_new.py").touch()
    assert changed_files(release.checksums_file, copy) == ["0001_foundation.py", "0001_tables.sql"]
