"""Nothing that the feed says may lead elsewhere, or become a path, markup or a command."""

import base64
import csv
import gzip

import pytest

import pyrisk
from pyrisk import limits
from tests import feeds
from tests.feeds import grid_xml, path_of, reply, zipped
from tests.support import column


def test_links_and_redirects_are_followed_only_on_the_feed_s_own_server(usgs, look, events):
    with feeds.serving() as other:
        elsewhere = other.offer(grid_xml())["url"]
        host = usgs.url.removeprefix("http://")
        links = [
            elsewhere,
            elsewhere.removeprefix("http:"),
            elsewhere.replace("//", f"//{host}@"),
            elsewhere.replace("//", f"//{host}\\@"),
            f"{usgs.url}/product/0".replace("127.0.0.1", "localhost"),
            f"{usgs.url}/product/0".replace("http", "https"),
            "file:///no/such/grid.xml",
            "http://[",
        ]
        for number, link in enumerate(links):
            usgs.mapped(f"grid{number}").maps[0]["contents"]["download/grid.xml"]["url"] = link
            usgs.mapped(f"detail{number}").change(detail=link)
        usgs.instead[path_of(usgs.mapped("redirected").maps[0])] = reply(status=302, Location=elsewhere)
        problems = look().problems
        assert other.requests == [] and len(problems) == len(usgs.quakes)
        assert all("not on the feed's own server" in problem for problem in problems)

    usgs.quakes.clear()
    moved, circling = path_of(usgs.mapped("moved").maps[0]), path_of(usgs.mapped("circling").maps[0])
    usgs.files["/product/new"] = usgs.files[moved]
    usgs.instead = {moved: reply(status=301, Location="new"), circling: reply(status=307, Location=circling)}
    finished = look()
    assert [event.event_id for event in finished.events] == ["moved"]
    assert any("redirects more than" in problem for problem in finished.problems)


def test_sizes_are_limited(usgs, look, monkeypatch):
    monkeypatch.setattr(limits, "GRID_BYTES", 2**20)
    monkeypatch.setattr(limits, "FEED_BYTES", 2**20)
    large = b" " * 2**21
    usgs.mapped("stated", large)
    usgs.mapped("unstated", large).maps[0]["contents"]["download/grid.xml"]["length"] = None
    usgs.mapped("zip", uncertainty_xml_zip=zipped(large))
    usgs.instead[usgs.mapped("gzip").detail_path] = reply(gzip.compress(large), Content_Encoding="gzip")
    usgs.mapped("entity", b'<!DOCTYPE a [<!ENTITY b "c">]>' + grid_xml())
    entity, *others = look().problems
    assert "entities" in entity and len(others) == 4 and all("1 MB" in problem for problem in others)
    assert usgs.asked("/product/0") == 0


def test_ids_and_places_stay_text(database, usgs, look, inbox, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    event_id = "../../x'; $(touch made) <b>%s"
    place = "=1+1 </script><img src=x> `touch made` \x00\x1b[2J\ud800\n{{ 7*7 }} Kuril’sk"
    usgs.mapped(event_id).change(place=place)
    finished = look(out="deep/out", on_result=inbox.command)
    (message,) = inbox.messages()
    assert finished.problems == [] and message["event_id"] == event_id
    assert message["place"] == "=1+1 </script><img src=x> `touch made`   [2J  {{ 7*7 }} Kuril’sk"

    (folder,) = (tmp_path / "deep" / "out").iterdir()
    assert folder.name == message["study"] and folder.name.replace("@", "").replace("-", "").isidentifier()
    assert {path.name for path in tmp_path.iterdir()} == {"deep", "inbox.jsonl"}
    with (folder / "inspection.csv").open() as file:
        assert {row["earthquake"][:12] for row in csv.DictReader(file)} == {"M 6.5, =1+1 "}
    page = (folder / "report.html").read_text()
    assert "&lt;img src=x&gt;" in page and "<img src=x>" not in page and "<b>%s" not in page and "{{ 7*7 }}" in page


def test_proxy_settings_are_honoured_and_no_password_is_shown_or_stored(database, usgs, pattern, monkeypatch):
    usgs.mapped()
    with feeds.serving() as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url.replace("//", "//ann:proxy-secret@"))
        feed = usgs.feed.replace("//", "//bob:feed-secret@") + "?key=query-secret"
        assert pyrisk.watch(database, "study", feed=feed, once=True).listed == 0 and usgs.requests == []
        (request,) = proxy.requests
        assert request.path == f"{usgs.feed}?key=query-secret" and request.headers["User-Agent"].startswith("pyrisk/")
        assert base64.b64decode(request.headers["Authorization"].split()[1]) == b"bob:feed-secret"

    (problem,) = pyrisk.watch(database, "study", feed=feed, once=True).problems
    assert "proxy" in problem and "secret" not in problem
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    finished = pyrisk.watch(database, "study", feed=feed, once=True, on_result="exit 3 # command-secret")
    assert len(finished.events) == len(finished.problems) == 1
    tables = ("result.watcher", "result.event", "pyrisk_meta.watched_event", "pyrisk_meta.announcement")
    stored = [row for table in tables for row in column(database, f"SELECT t::text FROM {table} t")]
    assert len(stored) == 5 and "secret" not in f"{stored} {finished}"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"feed": "ftp://127.0.0.1/feed"}, "--feed takes"),
        ({"feed": None, "once": False, "interval_s": 5}, "every 60 s"),
        ({"min_magnitude": float("nan")}, "--min-magnitude"),
        ({"force": True}, "Name it with --event"),
        ({"on_result": " "}, "--on-result is empty"),
    ],
)
def test_wrong_options_are_refused_before_anything_is_asked(options, words):
    with pytest.raises(pyrisk.InputError, match=words):
        pyrisk.watch(None, "study", **{"feed": "http://127.0.0.1:1/", "once": True} | options)
