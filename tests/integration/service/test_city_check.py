"""`pyrisk city check` says what pieces each network has, and which nothing feeds."""

import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import pyrisk
from tests.graphs import mains, source
from tests.support import InProcess, as_user, execute, line


@pytest.fixture
def parted(town):
    """Two mains, with a gap of 5 m between them."""
    return mains(town, {"west": line((0, 0), (3000, 0)), "east": line((3005, 0), (4005, 0))}, material="steel")


def test_pieces_are_information_until_there_is_a_source(parted, tmp_path):
    command = InProcess(tmp_path, parted.database)
    bare = command.json("city", "check", "town", "--strict")
    assert [(n["network"], n["pieces"], n["sources"]) for n in bare["networks"]] == [("water", 2, 0)]
    assert "--set kind=source" in bare["information"][0] and not any("network" in text for text in bare["warnings"])

    source(parted, 0, 100)
    done = command("city", "check", "town", "--strict")
    assert "4.0 km drawn, in 2 pieces, with 1 source" in done.stdout and "piece 2: 1.00 km, with east" in done.stdout
    assert "nothing feeds 1 of its 2 pieces" in done.stderr
    assert command.json("city", "check", "town", "--snap-m", 6)["networks"][0]["unfed"] == []
    assert command.json("city", "check", "town", "--attach-m", 99)["networks"][0]["sources"] == 0


def test_the_map_shows_in_red_what_nothing_feeds(parted, tmp_path):
    source(parted)

    def red_pixels(**settings):
        pyrisk.check_city(parted.database, "town", map_file=tmp_path / "pieces.png", **settings)
        return (abs(imread(tmp_path / "pieces.png")[..., :3] - to_rgb("#d7191c")).max(axis=2) < 0.02).sum()

    assert red_pixels() > 400 and red_pixels(snap_m=6) == 0
    for settings, words in (({"map_file": tmp_path / "map.txt"}, "ends in .png"), ({"snap_m": -1}, "snap_m")):
        with pytest.raises(pyrisk.InputError, match=words):
            pyrisk.check_city(parted.database, "town", **settings)


def test_a_role_without_temporary_tables_gets_the_rest_of_the_check(parted, admin):
    admin("DROP ROLE IF EXISTS viewer; CREATE ROLE viewer LOGIN IN ROLE pg_read_all_data")
    viewer, whole = as_user(parted.database, "viewer"), pyrisk.check_city(parted.database, "town")
    assert pyrisk.check_city(viewer, "town") == whole
    for refusal in (
        "REVOKE TEMPORARY ON DATABASE test FROM PUBLIC",
        "GRANT TEMPORARY ON DATABASE test TO PUBLIC; ALTER ROLE viewer SET default_transaction_read_only = on",
    ):
        execute(parted.database, refusal)
        found = pyrisk.check_city(viewer, "town")
        assert "networks were not checked" in found.information[0] and not found.networks
        assert (found.errors, found.warnings) == (whole.errors, whole.warnings)
    admin("DROP ROLE viewer")
