"""A program written against a release keeps working."""

import pytest

from tests.release import surface
from tests.release.surface import entries


@pytest.mark.parametrize("part", surface.PARTS)
def test_the_released_surface_is_still_there(release, part, database, tmp_path):
    released = entries.read(release.surface_file(part))
    today = surface.describe(part, database, tmp_path)
    breaks = entries.breaks(released, today)
    assert released
    assert not breaks, "\n".join([f"This would break programs written against {release}:", *breaks])
