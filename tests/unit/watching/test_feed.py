import csv
import json
import re
from contextlib import suppress
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyrisk import names
from pyrisk.watching import backoff, naming
from pyrisk.watching.feed import preferred, read_detail, read_feed
from pyrisk.watching.options import _LEAST_PGA_G, _LEAST_PGV_CMS
from pyrisk.watching.server import FeedError
from tests.feeds import Usgs
from tests.support import shared

_SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters())
_ANY_JSON = st.recursive(_SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=4)


def answering(body):
    return SimpleNamespace(feed_url="feed", link=lambda url: url, fetch=lambda url, **_: body)


def test_the_preferred_map_is_the_one_that_the_usgs_listed_first_in_any_order():
    with shared("data/usgs/preferred_shakemap.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 5
    for row in rows:
        quake = read_detail(answering(shared(f"data/usgs/{row['file']}").read_bytes()), "url", {row["event_id"]})
        product = preferred(quake.maps)
        assert product == preferred(quake.maps[::-1]) and product.product_id == row["product_id"]
        assert product.grid.length == int(row["grid_bytes"])
        assert f"download/{product.uncertainty.name}" == row["uncertainty_path"]


def test_recorded_feeds():
    def listed(name):
        return read_feed(answering(shared(f"data/usgs/{name}.json").read_bytes())).quakes

    (before,), (after,), (northridge,) = map(
        listed, ("feed_before_id_change", "feed_after_id_change", "search_northridge")
    )
    assert before.ids < after.ids and not before.may_have_map and listed("search_empty") == []
    assert northridge.may_have_map and len(northridge.ids) == 8
    assert f"{northridge.happened_at:%F %T}" == "1994-01-17 12:30:55"


def _places_in(value):
    """Each container and key, at any depth."""
    for key in list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _places_in(value[key])


@given(st.data())
def test_any_value_anywhere_in_a_detail_is_read_or_refused_in_words(data):
    detail = Usgs(1).mapped(uncertainty_xml=b"").feature(with_products=True)
    for container, key in data.draw(st.lists(st.sampled_from(list(_places_in(detail))), min_size=1, max_size=4)):
        container[key] = data.draw(_ANY_JSON)
    with suppress(FeedError):
        quake = read_detail(answering(json.dumps(detail)), "url", {"us1"})
        assert (quake.place or "").isprintable() and preferred(quake.maps, any_type=True) in (*quake.maps, None)


@given(st.text(min_size=1, max_size=200), st.text(min_size=1, max_size=200))
def test_any_ids_give_distinct_plain_names(one, other):
    assert re.fullmatch(r"[\w-]+@[A-Za-z0-9_-]+", naming.folder_name(one, other))
    assert len(naming.folder_name(one, other).encode()) < 255
    assert names.checked(naming.study_name("p" * 200, one))
    assert (naming.study_name("p", one) == naming.study_name("p", other)) == (one == other)


def test_the_wait_for_the_feed_doubles_up_to_ten_minutes():
    assert [backoff.feed_wait_s(60, failures) for failures in (0, 1, 2, 3, 5, 10**6)] == [60, 60, 120, 240, 600, 600]
    assert backoff.feed_wait_s(3600, 9) == 3600


def test_the_least_shaking_is_intensity_iv_by_worden_2012():
    assert pytest.approx(10 ** ((4 - 1.78) / 1.55) / 981, rel=0.02) == _LEAST_PGA_G
    assert pytest.approx(10 ** ((4 - 3.78) / 1.47), rel=0.02) == _LEAST_PGV_CMS
