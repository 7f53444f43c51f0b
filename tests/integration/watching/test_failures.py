"""What a watcher survives."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import pyrisk
from pyrisk.db.server import PrivateServer
from tests import feeds
from tests.feeds import cut_off, drip, grid_xml, hang_up, path_of, reply, send, uncertainty_xml
from tests.support import Town, as_user, column, noted, value, wait_for_blocked, wait_until

_BROKEN_REPLIES = {
    "answered 503": reply(b"busy", 503),
    "cut off": cut_off,
    "hung up": hang_up,
    "not whole JSON. It begins '<html>": reply(b"<html>Sign in</html>"),
    "not whole JSON": reply(b"[" * 100_000),
    "cannot be unzipped": reply(b"plain", Content_Encoding="gzip"),
    "too slow": drip(b"HTTP/1.1 200 OK\r\n\r\n"),
    "too slow.": drip(b"HTTP/1.1 200 OK\r\nServer:"),
}


@contextmanager
def polling(database, usgs, interval_s=0.05, **options):
    """A watcher in a thread, and the list of its rounds."""
    rounds, stop = [], threading.Event()
    with ThreadPoolExecutor() as threads:
        options |= {"feed": usgs.feed, "interval_s": interval_s, "on_round": rounds.append, "stop": stop}
        watcher = threads.submit(pyrisk.watch, database, "study", **options)
        try:
            yield rounds
        finally:
            stop.set()
            watcher.result()


def test_a_broken_feed_or_detail_is_reported_and_withdraws_nothing(database, usgs, look, events):
    quake = usgs.mapped()
    look()
    quake.add_map(grid_xml(0.5, 60))
    no_products = reply(json.dumps(quake.feature()).encode())
    of_another = reply(json.dumps(usgs.quake("us2").feature(with_products=True)).encode())
    cases = [(path, *case) for path in ("/feed.geojson", quake.detail_path) for case in _BROKEN_REPLIES.items()]
    cases.insert(0, ("/feed.geojson", "no list of features", reply(b"{}")))
    cases += [
        (quake.detail_path, "no list of products", no_products),
        (quake.detail_path, "not the detail", of_another),
    ]
    for path, words, answer in cases:
        usgs.instead = {path: answer}
        (problem,) = look(timeout_s=0.5 if "slow" in words else 30).problems
        assert words in problem and value(database, "SELECT error FROM result.watcher") == problem
    assert events() == [("us1", "finished")]

    usgs.instead = {}
    assert look().problems == [] and events("status") == [("superseded",), ("finished",)]
    assert value(database, "SELECT error FROM result.watcher") is None


def test_a_server_that_is_down(database, pattern):
    with feeds.serving() as gone:
        pass
    (problem,) = pyrisk.watch(database, "study", feed=gone.feed, once=True).problems
    assert "cannot be reached" in problem
    assert value(database, "SELECT heartbeat_at IS NOT NULL AND feed_read_at IS NULL FROM result.watcher")


def test_a_bad_grid_blocks_no_other_earthquake_and_is_tried_again(database, usgs, look, events):
    good = grid_xml()
    bad = {
        "hash": reply(good.replace(b"50.0", b"99.0")),
        "length": reply(good[:-9]),
        "longer": reply(good + b" "),
        "404": reply(status=404),
        "cut off": cut_off,
    }
    for words, answer in bad.items():
        usgs.instead[path_of(usgs.mapped(words).change(mag=8).maps[0])] = answer
    usgs.mapped("not whole XML", good[:-9])
    usgs.mapped("cannot be", grid_xml(-1))
    usgs.mapped("no download/grid.xml").maps[0]["contents"] = []
    usgs.mapped("zip archive", uncertainty_xml_zip=b"PK")
    usgs.mapped("good")
    finished = look()
    failed = {event_id: reason for event_id, reason in events("event_id, reason") if reason}
    assert [event.event_id for event in finished.events] == ["good"] and len(finished.problems) == len(failed) == 9
    assert [words for words, reason in failed.items() if words not in reason] == []
    assert value(database, "SELECT count(*) FROM result.run") == 2

    usgs.instead = {}
    assert {event.event_id for event in look().events} == set(bad)
    assert sorted(events("status")) == [("failed",)] * 4 + [("finished",)] * 6


def test_a_failed_revision_leaves_the_result_standing_and_is_tried_ever_less_often(database, usgs, look):
    quake = usgs.mapped()
    look()
    quake.add_map(b"<no>")
    look()
    assert column(database, "SELECT status FROM latest.event ORDER BY id") == ["finished", "failed"]

    def tries_again(failing, tried):
        ago = "failing_since = now() - %s::interval, checked_at = now() - %s::interval"
        database.query(f"UPDATE pyrisk_meta.watched_event SET {ago}", [failing, tried])
        before = usgs.asked("/product")
        assert len(look().problems) == 1
        return usgs.asked("/product") > before

    assert tries_again("4 min", "0 min") and tries_again("15 min", "4 min") and tries_again("5 days", "16 min")
    assert not tries_again("15 min", "2 min") and not tries_again("5 days", "14 min")
    quake.add_map(grid_xml(0.5, 60))
    assert look().problems == [] and column(database, "SELECT revision FROM latest.event") == [2]


def test_a_map_is_run_without_its_uncertainty_only_after_a_wait_and_again_when_that_comes(database, usgs, look, events):
    quake = usgs.mapped(uncertainty_xml=uncertainty_xml())
    usgs.instead[path_of(quake.maps[0], "uncertainty.xml")] = reply(status=500)
    assert look().events == []
    database.query("UPDATE pyrisk_meta.watched_event SET failing_since = now() - interval '5 min'")
    quake.change()  # as it does all the time after a large earthquake
    finished = look()
    assert noted(pyrisk.get_run(database, finished.events[0].run_id), "without its file of uncertainty")
    quake.change()
    assert len(finished.problems) == len(look().problems) == len(events()) == 1

    usgs.instead = {}
    quake.change()
    (event,) = look().events
    assert not noted(pyrisk.get_run(database, event.run_id), "without its file") and look().problems == []


def test_a_file_of_uncertainty_that_cannot_be_read_is_warned_of(usgs, look, inbox):
    usgs.mapped(uncertainty_xml=b"<broken")
    assert look(on_result=inbox.command).problems == []
    assert "uncertainty cannot be used" in inbox.messages()[0]["warnings"][0]


def test_details_that_hang_or_ask_for_a_long_wait_do_not_keep_the_feed_waiting(database, usgs, pattern):
    for number in range(8):
        usgs.instead[usgs.mapped(f"slow{number}").detail_path] = drip(b"HTTP/1.1 200 OK\r\n\r\n")
    usgs.instead[usgs.mapped("busy").change(mag=9).detail_path] = reply(status=503, Retry_After=3600)
    with polling(database, usgs, timeout_s=1) as rounds:
        wait_until(lambda: usgs.asked("/detail"))
        usgs.mapped("new").change(mag=7)
        wait_until(lambda: any(finished.events for finished in rounds))
    assert usgs.asked("/detail") < 8


def test_a_watcher_that_loses_its_lock_in_a_run_does_not_have_it_repeated(database, usgs, look, events):
    usgs.mapped()
    second = []

    def lose_the_lock(step, *_):
        if step == "Drawing earthquakes" and not second:
            (lock,) = column(database, "SELECT hashtextextended('pyrisk watch study', 0)")
            holder = "SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory' AND objid = %s"
            assert column(database, holder, [lock % 2**32]) == [True]
            second.append(threads.submit(look))
            wait_for_blocked(database)

    with ThreadPoolExecutor() as threads, pytest.raises(pyrisk.DatabaseError):
        look(progress=lose_the_lock)
    assert second[0].result().problems == [] and events() == [("us1", "finished")]


def test_odd_values_in_the_feed_cost_only_themselves(usgs, look, events):
    odd = dict.fromkeys(("mag", "place", "time", "updated", "ids", "types"))
    usgs.mapped("nulls").properties |= odd
    usgs.mapped("nonsense").properties |= {"mag": "NaN", "place": [1], "time": 10**400, "updated": True}
    usgs.mapped("no link").change(detail=None)
    usgs.mapped(None)
    bare = usgs.mapped("bare").maps[0]
    bare |= {"properties": [], "preferredWeight": None}
    bare["contents"]["download/grid.xml"] |= {"length": None, "sha256": None}
    assert len(look().problems) == 2
    assert sorted(events()) == [("bare", "finished"), ("nonsense", "finished"), ("nulls", "finished")]
    usgs.quakes[-1].change()
    assert look().events == [] and usgs.asked("/product") == 3


def test_a_run_that_fails_or_a_study_that_is_gone_stops_no_other(town, usgs, look, events):
    database = town.database
    Town(database, "second").pipe(product="water").run({"name": "second", "iterations": 20})
    database.query("UPDATE inventory.pipeline SET material = NULL WHERE city = 'second'")
    database.query("""UPDATE result.study SET config = config || '{"pipes": {"water_repair_rate": "x"}}'
                      WHERE study = 'second'""")
    town.run({"name": "study@taken", "iterations": 20})
    usgs.mapped("us1")
    usgs.mapped("taken")
    finished = pyrisk.watch(database, ["second", "study"], feed=usgs.feed, once=True)
    assert [event.study for event in finished.events] == ["study@us1"] and len(finished.problems) == 3
    assert "pyrisk forget" in dict(events("study, reason"))["study@taken"]

    usgs.mapped("us2")
    finished = pyrisk.watch(database, ["gone", "study"], feed=usgs.feed, once=True)
    assert [event.study for event in finished.events] == ["study@us2"] and "'gone'" in finished.problems[0]

    with polling(database, usgs) as rounds:
        wait_until(lambda: rounds)
        pyrisk.forget_study(database, "study")
        wait_until(lambda: any("no stored study" in problem for problem in rounds[-1].problems))


def test_two_watchers_do_the_work_once(database, usgs, look, events, inbox):
    product = usgs.mapped().maps[0]
    asked, go_on = threading.Event(), threading.Event()

    def held_back(request):
        asked.set()
        go_on.wait(60)
        send(request, usgs.files[path_of(product)])

    usgs.instead[path_of(product)] = held_back
    with ThreadPoolExecutor() as threads:
        first = threads.submit(look)
        asked.wait(60)
        second = look(on_result=inbox.command)
        go_on.set()
    assert second.busy == ["study"] and second.events == second.problems == [] and len(first.result().events) == 1

    # The first had no command, so the news is still owed to the second.
    assert [event.status for event in look(on_result=inbox.command).events] == ["announced"]
    assert len(events()) == len(inbox.messages()) == usgs.asked("/product") == 1


def test_polling_gives_the_feed_a_rest_while_the_heartbeat_goes_on(database, usgs, pattern):
    usgs.instead["/feed.geojson"] = reply(status=429, Retry_After=3000)
    usgs.mapped()
    with polling(database, usgs) as rounds:
        wait_until(lambda: rounds)
        beat = value(database, "SELECT heartbeat_at FROM result.watcher")
        wait_until(lambda: len(rounds) > 3)
    assert value(database, "SELECT heartbeat_at > %s AND error ~ '429' FROM result.watcher", [beat])
    assert usgs.asked() == 1 and all(finished.problems for finished in rounds)

    usgs.instead["/feed.geojson"] = reply(status=500)
    with polling(database, usgs) as rounds:
        wait_until(lambda: len(rounds) > usgs.asked() + 1)
        usgs.instead = {}
        wait_until(lambda: any(finished.events for finished in rounds))
    assert value(database, "SELECT error IS NULL AND feed_read_at > feed_made_at FROM result.watcher")


def test_the_private_server_stops_in_the_middle_of_a_run(own_server, usgs, inbox, monkeypatch):
    monkeypatch.setenv("PYRISK_HOME", own_server.environment["PYRISK_HOME"])
    database, stopped = pyrisk.connect(), []
    Town(database).pipe(product="water").run({"iterations": 20})

    def stop_the_server(step, *_):
        if step == "Drawing earthquakes" and not stopped:
            stopped.append(PrivateServer().stop("immediate"))

    usgs.mapped()
    with polling(database, usgs, progress=stop_the_server, on_result=inbox.command) as rounds:
        wait_until(lambda: any(finished.events for finished in rounds))
    assert stopped == [True] and "was lost" in rounds[0].problems[0]
    assert [message["revision"] for message in inbox.messages()] == [1]
    assert column(database, "SELECT status FROM result.run ORDER BY run_id") == ["finished", "failed", "finished"]


def test_polling_waits_for_a_database_that_is_not_up_yet(database, admin, usgs, pattern):
    usgs.mapped()
    admin("ALTER DATABASE test ALLOW_CONNECTIONS false")
    with polling(database, usgs) as rounds:
        wait_until(lambda: len(rounds) > 1)
        admin("ALTER DATABASE test ALLOW_CONNECTIONS true")
        wait_until(lambda: any(finished.events for finished in rounds))
    assert "Cannot connect" in rounds[1].problems[0]


def test_the_run_role_is_enough(database, admin, usgs, pattern, inbox):
    database.set_up_roles("watching")
    admin("CREATE ROLE night_watch LOGIN IN ROLE watching_run")
    try:
        runner, quake = as_user(database, "night_watch"), usgs.mapped()
        for change in (quake.change, lambda: quake.add_map(grid_xml(0.5, 60)), quake.delete):
            change()
            assert pyrisk.watch(runner, "study", feed=usgs.feed, once=True, on_result=inbox.command).problems == []
        assert (
            len(inbox.messages()) == 3
            and len(pyrisk.prune_grids(runner, older_than_days=0)) == 2
            and pyrisk.prune(runner)
        )
    finally:
        admin("DROP ROLE night_watch")
