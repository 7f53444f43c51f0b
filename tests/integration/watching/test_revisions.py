"""Which map is run, and when."""

import json

import pytest

import pyrisk
from tests.feeds import AROUND_THE_TOWN, FAR_AWAY, grid_xml, reply, uncertainty_xml, zipped
from tests.support import Town, column, line, noted, shared, value


def statuses(finished):
    assert finished.problems == []
    return [event.status for event in finished.events]


def test_a_result_is_that_of_the_same_map_loaded_by_hand_and_leaves_the_pattern_alone(
    town, usgs, look, pattern, events, write
):
    grid = grid_xml(lambda lon, lat: 0.3 + (lon - 47.1), lambda lon, lat: 40 + 100 * (lon - 47.1))
    before = town.everything(pattern)
    product = usgs.mapped("us1", grid, uncertainty_xml=uncertainty_xml()).maps[0]
    (event,) = look().events

    assert events("event_id, product_id, study, run_id, status") == [
        ("us1", product["id"], "study@us1", event.run_id, "finished")
    ]
    east_end = town.degrees(1000, 0)[0] - 47.1
    assert events("pga_g, pgv_cms")[0] == pytest.approx((0.3 + east_end, 40 + 100 * east_end))
    assert pyrisk.get_run(town.database, "study").run_id == pattern.run_id and town.everything(pattern) == before
    assert [(one.study, one.status) for one in pyrisk.refresh(town.database)] == [("study", "fresh")]

    write("uncertainty.xml", uncertainty_xml())
    pyrisk.load(town.database, "town", "shakemap", write("grid.xml", grid))
    by_hand = town.run({"name": "by hand", "iterations": 20}, base={"shaking": {"shakemap": "synthetic"}})
    watched = pyrisk.get_run(town.database, "study@us1")
    assert watched.statistic("leaks").sd > 0 and town.everything(watched) == town.everything(by_hand)
    listed = town.database.query("SELECT study, event_id FROM latest.inspection WHERE rank = 1 ORDER BY id")
    assert [tuple(row.values()) for row in listed] == [("study@us1", "us1"), ("by hand", None)]


def test_a_history_gives_the_preferred_map_at_each_step(database, usgs, look, events):
    quake = usgs.quake()

    def stands():
        assert look().problems == []
        return [
            tuple(row.values())
            for row in database.query(
                "SELECT product_id, revision, round(s.pgv_cms) FROM latest.event JOIN latest.segment s USING (run_id) "
                "WHERE segment_id = 1"
            )
        ]

    assert stands() == [] and usgs.asked("/detail") == 0
    first = quake.add_map(grid_xml(0.3, 30), source="nc", weight=232)
    assert stands() == [(first["id"], 1, 30)]
    quake.add_map(grid_xml(0.3, 35), source="us", weight=200)
    assert stands() == [(first["id"], 1, 30)] and usgs.asked("/product") == 1
    quake.add_map(grid_xml(0.3, 40), source="nc", weight=176)  # its source's newest, though lighter
    assert stands() == [(quake.maps[0]["id"], 2, 35)]
    trump = quake.add_map(grid_xml(0.3, 45), source="atlas", weight=100_000_000)
    assert stands() == [(trump["id"], 3, 45)]
    again = quake.add_map(grid_xml(0.3, 45), source="atlas", weight=100_000_000)
    assert stands() == [(again["id"], 3, 45)] and usgs.asked("/product") == 3
    again |= {"status": "DELETE", "contents": [], "updateTime": usgs.tick()}
    quake.change()
    assert stands() == [(quake.maps[0]["id"], 4, 35)]
    assert events("status") == [("superseded",)] * 3 + [("finished",)]

    details = usgs.asked("/detail")
    assert statuses(look()) == [] and usgs.asked("/detail") == details


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # Worked out by hand from the files: at each step, the place in time of the preferred map.
        ("history_nc72852151", [0, 1, 2, 3, 4, 5, 6, 7]),
        ("history_us10007uph", [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
        ("history_official20110311054624120_30", [0, None, 2, None, 4, 5, 6]),
    ],
)
def test_recorded_histories(database, usgs, look, name, expected):
    recorded = json.loads(shared(f"data/usgs/{name}.json").read_text())
    history = sorted(recorded["properties"]["products"]["shakemap"], key=lambda product: product["updateTime"])
    quake = usgs.quake(recorded["id"])
    found = []
    for step, product in enumerate(history):
        if product["contents"]:
            product["contents"] = {"download/grid.xml": usgs.offer(grid_xml(0.3, 20 + step))}
            product["properties"] |= {"minimum-longitude": "46", "maximum-longitude": "48"}
            product["properties"] |= {"minimum-latitude": "34", "maximum-latitude": "35"}
        quake.change().maps = history[: step + 1]  # with those superseded
        assert look().problems == []
        found += column(database, "SELECT CASE WHEN status = 'finished' THEN product_id END FROM latest.event")
    assert found == [None if place is None else history[place]["id"] for place in expected]
    assert found[-1] in shared("data/usgs/preferred_shakemap.csv").read_text()


def test_a_revision_says_what_changed(town, usgs, look):
    town.pipe(line((9000, 0), (10_000, 0)), product="water", key="P2")
    quake = usgs.mapped("us1", grid_xml(0.6, lambda lon, lat: 80 if lon < 47.15 else 20))
    (first,) = look().events
    quake.change(mag=6.9).add_map(grid_xml(0.6, lambda lon, lat: 20 if lon < 47.15 else 160))
    (second,) = look().events
    leaks = [pyrisk.get_run(town.database, event.run_id).statistic("leaks").mean for event in (first, second)]

    assert first.changes == [] and "Look first at pipeline P1" in first.text
    assert second.text.startswith("Revision 2. town: M 6.9, 3 km N of Town, 2023-11-14 22:13 UTC (us1).")
    assert "Magnitude: from 6.5 to 6.9." in second.changes
    assert "Greatest velocity in the city, cm/s: from 80 to 160." in second.changes
    (on_leaks,) = [change for change in second.changes if change.startswith("Leaks")]
    assert [float(word) for word in on_leaks.rstrip(".").split()[2::2]] == pytest.approx(leaks, rel=0.3)
    assert any(change.startswith("First to inspect is now pipeline P2") for change in second.changes)
    assert not any("acceleration" in change for change in second.changes)


def test_a_changed_id_is_the_same_earthquake(town, usgs, look, events):
    quake = usgs.mapped("us1")
    look()
    quake.rename("NEW_ID")
    assert statuses(look()) == []
    quake.add_map(grid_xml(0.5, 60))
    town.run({"name": "later", "iterations": 20})
    pyrisk.watch(town.database, ["study", "later"], feed=usgs.feed, once=True)
    assert events("event_id, study, revision") == [
        ("us1", "study@us1", 1),
        ("us1", "later@us1", 1),
        ("us1", "study@us1", 2),
    ]
    assert usgs.asked("/product") == 2


def test_two_reports_that_merge_leave_one_result_and_two_if_they_part_again(usgs, look, events):
    first = usgs.mapped("nc1")
    look()
    second = usgs.mapped("us2", grid_xml(0.5, 60))
    look()
    first.is_listed = False
    second.change(ids=",nc1,us2,")
    assert statuses(look()) == ["withdrawn", "finished"]
    assert events() == [("nc1", "superseded"), ("us2", "withdrawn"), ("nc1", "finished")]

    second.change(ids=",us2,")
    first.change().is_listed = True
    look()
    assert sorted(row for row in events("event_id, status, pgv_cms") if "finished" in row) == [
        ("nc1", "finished", pytest.approx(50)),
        ("us2", "finished", pytest.approx(60)),
    ]
    assert statuses(look()) == []


def test_a_deleted_earthquake_is_withdrawn_once_but_absence_means_nothing(database, usgs, look, events):
    quake = usgs.mapped()
    look()
    quake.add_map(grid_xml(0.5, 60))
    look()
    quake.is_listed = False
    assert statuses(look()) == []
    usgs.instead[quake.detail_path] = reply(status=404)
    assert statuses(look()) == [] and events("status")[-1] == ("finished",)

    usgs.instead.clear()
    quake.delete()
    assert statuses(look()) == ["withdrawn"] and statuses(look()) == []
    assert events("status, reason") == [("withdrawn", "The earthquake has been deleted.")] * 2
    assert value(database, "SELECT count(*) FROM latest.inspection") == 0
    run = pyrisk.get_run(database, "study@us1")
    assert run.notes == column(database, "SELECT text FROM latest.note WHERE study = 'study@us1' ORDER BY row_no")
    assert noted(run, "This result is withdrawn")

    quake.change().is_listed = True
    assert statuses(look()) == []  # its detail is still cached
    quake.is_deleted = False
    (again,) = look().events
    assert "stands again" in again.changes[0] and value(database, "SELECT count(*) FROM latest.inspection") > 0


def test_a_map_is_revised_after_its_earthquake_has_left_the_feed_for_up_to_30_days(database, usgs, look):
    quake = usgs.mapped()
    look()
    quake.is_listed = False
    quake.add_map(grid_xml(0.5, 60))

    def after(absent, checked):
        ago = "seen_at = now() - %s::interval, checked_at = now() - %s::interval"
        database.query(f"UPDATE pyrisk_meta.watched_event SET {ago}", [absent, checked])
        return statuses(look())

    assert after("31 days", "5 days") == after("10 days", "1 hour") == []
    assert after("29 days", "25 hours") == ["finished"]


def test_a_result_is_called_off_by_a_weak_map_and_withdrawn_by_none(usgs, look, events):
    quake = usgs.mapped()
    look()
    quake.change(mag=2).add_map(grid_xml(0.001, 0.1))
    assert statuses(look(min_magnitude=5)) == ["finished"]
    quake.add_map(box=FAR_AWAY)
    assert statuses(look()) == ["withdrawn"]
    quake.add_map()
    look()
    quake.change().maps = []
    assert statuses(look()) == ["withdrawn"]
    *_, (outside,), (unmapped,) = events("reason")
    assert "no longer reaches the city" in outside and unmapped == "It has no ShakeMap any more."


def test_a_detail_that_lags_behind_the_feed_is_asked_for_again(usgs, look, events):
    quake = usgs.mapped()
    old = reply(json.dumps(quake.feature(with_products=True)).encode())
    look()
    quake.add_map(grid_xml(0.5, 60))
    usgs.instead[quake.detail_path] = old
    assert statuses(look()) == []
    usgs.instead.clear()
    assert statuses(look()) == ["finished"]
    quake.change()
    usgs.instead[quake.detail_path] = old
    assert statuses(look()) == [] and len(events()) == 2

    usgs.instead.clear()
    quake.change(updated=10**14)
    look()
    quake.add_map(grid_xml(0.6, 70))
    assert statuses(look()) == ["finished"]


@pytest.mark.parametrize(
    ("options", "run"),
    [
        ({}, {"pga", "pgv"}),
        ({"min_pga_g": 0.005}, {"pga", "pgv", "neither"}),
        ({"min_pgv_cms": 1.2}, {"pgv"}),
        ({"min_magnitude": 5}, {"pga"}),
    ],
)
def test_the_least_shaking_and_magnitude(usgs, look, events, options, run):
    usgs.mapped("pga", grid_xml(0.03, 1)).change(mag=None)
    usgs.mapped("pgv", grid_xml(0.01, 1.5)).change(mag=4.9)
    usgs.mapped("neither", grid_xml(lambda lon, lat: 0.027 if lat > 34.15 else 1, 1.1)).change(mag=4.9)
    usgs.mapped("far", box=FAR_AWAY)
    assert look(**options).problems == []
    assert {event_id for event_id, _ in events()} == run
    downloads = usgs.asked("/product")
    for quake in usgs.quakes:
        quake.change()
    assert statuses(look(**options)) == [] and usgs.asked("/product") == downloads <= 3


def test_a_map_that_was_too_weak_is_run_once_the_limit_is_lowered(usgs, look):
    usgs.mapped(grid=grid_xml(0.1, 10))
    assert statuses(look(min_pga_g=0.2)) == ["weak"] and statuses(look(min_pga_g=0.15)) == []
    assert statuses(look()) == ["finished"]


def test_scenarios_and_tests_run_only_on_request(usgs, look, events):
    scenario = usgs.mapped("drill", kind="SCENARIO")
    unmarked = usgs.mapped("unmarked", kind="TEST")
    del unmarked.maps[0]["properties"]["event-type"]
    masked = usgs.mapped("real")
    masked.add_map(grid_xml(2, 200), source="zz", weight=999, kind="TEST")
    assert statuses(look()) == ["not_actual", "not_actual", "finished"]
    assert events("event_id, event_type, round(pgv_cms)") == [("real", "actual", 50)]

    (asked,) = look(event="drill").events
    assert asked.status == "finished" and "NOT REAL (scenario)" in asked.text
    scenario.add_map(grid_xml(0.5, 60), kind="SCENARIO")
    look()
    assert events()[1:] == [("drill", "finished")]


def test_one_past_earthquake_on_request(database, usgs, look, events):
    quake = usgs.mapped("us1", grid_xml(0.001, 0.1)).rename("ci2")
    quake.is_listed = False
    usgs.mapped("other")
    usgs.instead["/feed.geojson"] = reply(status=503)
    assert statuses(look(event="us1", min_magnitude=9)) == ["finished"] and events() == [("ci2", "finished")]
    assert statuses(look(event="ci2")) == ["unchanged"]
    assert statuses(look(event="ci2", force=True)) == ["finished"]
    assert value(database, "SELECT count(*) FROM result.watcher") == 0
    quake.delete()
    assert statuses(look(event="us1")) == ["withdrawn"]

    detail = usgs.mapped("big_se").feature(with_products=True)
    detail["properties"]["products"] = {"shakemap-scenario": usgs.quakes.pop().maps}
    usgs.instead = {"/fdsnws/scenario/1/query": reply(json.dumps(detail).encode())}
    assert statuses(look(event="big_se")) == ["finished"] and events("event_type")[-1] == ("scenario",)

    usgs.instead = {"/fdsnws/event/1/query": reply(status=404)}
    assert statuses(look(event="other")) == ["finished"]
    with pytest.raises(pyrisk.InputError, match="knows no earthquake 'nothing&x=1'"):
        look(event="nothing&x=1")


def test_a_city_partly_beyond_the_map_is_assessed_as_far_as_it_goes(town, usgs, look, events):
    west, south, _, north = AROUND_THE_TOWN
    usgs.mapped(box=(west, south, town.degrees(400, 0)[0], north))
    (event,) = look().events
    run = pyrisk.get_run(town.database, event.run_id)
    assert events("is_partial") == [(True,)] and "is not assessed: 0.6 of 1 km of pipe." in event.text
    assert sum(row["length_m"] for row in town.segments(run)) == pytest.approx(400, abs=0.1)
    assert sum(row["length_m"] for row in town.rows(run, "excluded_asset")) == pytest.approx(600, abs=0.1)

    usgs.mapped("sliver", box=(west, south, town.degrees(10, 0)[0], north))
    assert statuses(look()) == [] and len(events()) == 1


def test_a_map_across_the_180th_meridian(database, usgs, events):
    Town(database, lon=-179.8, lat=-17).pipe(product="water").run({"iterations": 20})
    grid = grid_xml(box=(179, -18, 181, -16))
    usgs.mapped("past", grid, box=(179, -18, 181, -16))
    usgs.mapped("wrapped", grid, box=(179, -18, -179, -16))
    pyrisk.watch(database, "study", feed=usgs.feed, once=True)
    assert events() == [("past", "finished"), ("wrapped", "finished")]


def test_what_the_pattern_says_of_its_own_earthquake_is_left_behind(observed_town, usgs):
    town = observed_town.pipe(key="P1")
    of_its_own = {
        "earthquake": {"magnitude": 5, "depth_km": 10, "lon": 47, "lat": 34},
        "shaking": {"models": ["bssa2014"], "vs30_ms": 300},
        "retrofit": {"material": "steel"},
    }
    town.run({"iterations": 20, "seed": 7}, base=of_its_own)
    usgs.mapped(grid=grid_xml(0.5, 60, magnitude=""), uncertainty_xml_zip=zipped(uncertainty_xml(0.3), "../x.xml"))
    (event,) = pyrisk.watch(town.database, "study", feed=usgs.feed, once=True).events
    run = pyrisk.get_run(town.database, event.run_id)
    assert run.seed == 7 and {row["magnitude"] for row in town.rows(run, "iteration", "iteration")} == {6.5}
    assert not any(row["retrofitted"] for row in town.segments(run)) and noted(run, "[retrofit]")
    assert noted(run, "not that of the day") and noted(run, "the feed's is taken") and not noted(run, "no effect")
    assert value(town.database, "SELECT pgv_sigma_ln[1] FROM result.event_grid") == 0.3


def test_a_map_in_the_wrong_unit_is_doubted(database, usgs, look):
    usgs.mapped(grid=grid_xml(0.4, 0.5))
    (event,) = look().events
    assert noted(pyrisk.get_run(database, event.run_id), "does not go with the greatest pga_g")


def test_old_grids_are_pruned_unless_a_study_names_one(town, usgs, look, events):
    database, quake = town.database, usgs.mapped()
    look()
    quake.add_map(grid_xml(0.5, 60))
    look()
    (old,), (new,) = events("shakemap")
    what_if = town.run({"name": "what if", "iterations": 20}, base={"shaking": {"shakemap": old}})
    assert town.segments(what_if)[0]["pgv_cms"] == pytest.approx(50)

    database.query("UPDATE result.event_grid SET fetched_at = now() - interval '31 days'")
    assert pyrisk.prune_grids(database, older_than_days=32) == []
    assert pyrisk.prune_grids(database, older_than_days=30, dry_run=True) == [new]
    assert pyrisk.prune_grids(database, older_than_days=30) == [new]
    assert len(pyrisk.prune(database)) == 1 and [run_id is None for (run_id,) in events("run_id")] == [True, False]
    quake.change()
    assert statuses(look()) == [] and column(database, "SELECT name FROM result.event_grid") == [old]
