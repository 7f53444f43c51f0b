"""The warnings that headed the reports of 0.1.0 keep that place, by gaining their topics in the upgrade."""

import pytest

from tests.release.releases import Release

_TOPICS = {
    "The city has no people: every count of people is 0 for want of data. Load a population layer.": "no_people",
    "No building layer: every count of buildings is 0 for want of data.": "no_buildings",
    "1,200.5 of 2,400.0 km of fuel pipe lie outside every census area.": "outside_census",
    "0.3 km of gas line lie outside every census area.": "outside_census",
    "Outside the ShakeMap 'ev1': 1 facility (far). They are left out of every result, and listed in "
    "result.excluded_asset.": "outside_shakemap",
    "Segments are too long for this shaking: each fails at most once, which undercounts the 5.7 expected failures "
    "by 24%. Shorten pipes.segment_m from 100.": "long_segments",
    "The precision asked of leaks was NOT reached in 200 iterations: it was 0 in all. "
    "Choose another measure.": "precision_missed",
    "Gas clouds start on the ground, without the jet's rise, and explode as TNT: take flash-fire, blast and toxic "
    "distances as upper bounds.": "cloud_on_the_ground",
    "The shaking comes from models, so this has no effect: shaking.component.": "no_effect",
    "The population is unknown in 2 census areas: taken as 0.": "people_miscounted",
    "The failure rates are for gas, so 4.6 km of pipe with liquid fuel is left out.": "harm_left_out",
    "bssa2014 is used outside its range: the magnitude is outside 3 to 8.5.": "model_misfit",
    "bssa2014 is used outside its range: Vs30 is outside 150 to 1500 m/s at 33 sites.": None,
    "The precision asked of leaks was reached after 1,000 iterations: its standard error is 1% of its mean.": None,
    "No building layer: there is no risk by building, and contours hold 0 buildings.": None,
}


def test_released_warnings_gain_their_topics(release, released_clone):
    if release != Release("0.1.0"):
        pytest.skip("later releases store topics themselves")
    with released_clone.session(check_schema=False) as session:
        session.connection.cursor().execute("UPDATE result.run SET notes = %s WHERE run_id = 1", [list(_TOPICS)])
    released_clone.upgrade()
    rows = released_clone.query("SELECT text, topic FROM result.note WHERE run_id = 1")
    assert {row["text"]: row["topic"] for row in rows} == _TOPICS
