"""The files, the command and the NOTIFY, and the command line."""

import csv
import json
import re
import shlex
import signal
from pathlib import Path

import pyogrio
import pytest

import pyrisk
from tests.feeds import grid_xml, reply
from tests.support import InProcess, column, connection_to, page, value


def test_files_command_and_notify_follow_a_result_to_its_withdrawal(database, usgs, look, inbox, tmp_path):
    folder = tmp_path / "out" / "study@us1"
    options = {"out": tmp_path / "out", "on_result": inbox.command}
    with connection_to(database) as listener:
        listener.autocommit = True
        listener.cursor().execute("LISTEN pyrisk_event")
        quake = usgs.mapped()
        look(on_result=inbox.command)
        quake.add_map(grid_xml(0.6, 90))
        (event,) = look(**options).events

        first, second = inbox.messages()
        run = pyrisk.get_run(database, event.run_id)
        assert (first["revision"], second["run_id"], second["is_latest"]) == (1, run.run_id, True)
        assert second["figures"] == {name: run.statistic(name).mean for name in ("leaks", "breaks")}
        assert second["changes"] == event.changes != [] and second["happened_at"] == "2023-11-14T22:13:20+00:00"
        assert second["files"] == event.files and set(map(Path, event.files.values())) == set(folder.iterdir())
        assert json.loads((folder / "event.json").read_text())["text"] == second["text"] == event.text
        with (folder / "inspection.csv").open() as file:
            listed = [(int(row["rank"]), row["asset_key"], float(row["lon"])) for row in csv.DictReader(file)]
        stored = database.query("SELECT rank, asset_key, lon FROM latest.inspection ORDER BY rank")
        assert listed == [tuple(row.values()) for row in stored] and second["inspect"][0]["asset_key"] == "P1"
        assert {"inspection", "segment"} <= {name for name, _ in pyogrio.list_layers(folder / "results.gpkg")}
        report = (folder / "report.html").read_text()
        assert "M 6.5, 3 km N of Town" in report and "In this earthquake, expect" in report
        assert all(change in report for change in event.changes)

        quake.delete()
        look(**options)
        last = inbox.messages()[-1]
        assert last["status"] == "withdrawn" and last["figures"] == {} and set(last["files"]) == {"report", "json"}
        assert "Withdrawn. The earthquake has been deleted." in (folder / "report.html").read_text()
        assert (folder / "withdrawn-inspection.csv").exists() and not (folder / "inspection.csv").exists()
        exported = pyrisk.export_run(database, "study@us1", tmp_path / "again.csv", only=["inspection"])
        assert "Withdrawn" in exported.notes[0] and '"WITHDRAWN: M 6.5, ' in (tmp_path / "again.csv").read_text()

        listener.cursor().execute("SELECT")
        notified = [json.loads(notify.payload) for notify in listener.notifies]
    assert len(notified) == 3
    assert all(brief.items() <= message.items() for brief, message in zip(notified, inbox.messages(), strict=True))
    assert value(database, "SELECT count(*) FROM pyrisk_meta.announcement") == 0


def test_a_command_that_fails_or_hangs_is_tried_again_in_order_and_holds_up_no_other(usgs, look, inbox):
    quake = usgs.mapped("us1")
    assert "status 127" in look(on_result="no-such-program").problems[0]
    assert any("stopped after 1 s" in problem for problem in look(on_result="sleep 600", timeout_s=1).problems)
    assert look() == pyrisk.WatchRound(listed=1)  # a watcher with no command leaves it owed

    quake.add_map(grid_xml(0.5, 60))
    usgs.mapped("us2")
    finished = look(on_result=f"grep us2 >> {shlex.quote(str(inbox.path))}")
    assert len(finished.problems) == 1 and "us1 is not announced" in finished.problems[0]

    usgs.instead["/feed.geojson"] = reply(status=500)
    assert [event.status for event in look(on_result=inbox.command).events] == ["announced"]
    look(on_result=inbox.command)
    told = [(message["event_id"], message["revision"], message["is_latest"]) for message in inbox.messages()]
    assert told == [("us2", 1, True), ("us1", 1, False), ("us1", 2, True)]


def test_a_request_neither_takes_the_crews_news_nor_sends_them_a_drill(usgs, look, inbox):
    def told():
        look(on_result=inbox.command)
        return [(message["event_id"], message["status"], message["requested"]) for message in inbox.messages()]

    old, real = usgs.mapped("old"), usgs.mapped("real")
    old.is_listed = False
    assert len(look(event="old", on_result="false").problems) == 1
    look(event="real", on_result="true")
    assert len(look(on_result="false").problems) == 1
    assert look(event="real", on_result="true").problems == look(event="old", on_result="true").problems == []
    old.add_map(grid_xml(0.5, 60))
    assert told() == [("real", "finished", False)]
    real.delete()
    look(event="real")
    assert told()[1:] == [("real", "withdrawn", False)]


def test_files_that_cannot_be_written_do_not_keep_the_news_back(usgs, look, inbox, tmp_path):
    usgs.mapped()
    obstacle = tmp_path / "study@us1"
    obstacle.write_text("no folder")
    assert len(look(out=tmp_path, on_result=inbox.command).problems) == 1
    obstacle.unlink()
    assert look(out=tmp_path, on_result=inbox.command).problems == []
    assert [message["files"] for message in inbox.messages()] == [{}] and (obstacle / "report.html").exists()
    with pytest.raises(pyrisk.InputError, match="--out"):
        look(out=obstacle / "report.html")


def test_a_result_is_announced_though_the_watcher_was_killed(database, cli, usgs, pattern, inbox, events):
    usgs.mapped()
    watch = ("watch", "study", "--feed", usgs.feed)
    killed = cli.start(*watch, "--once", "--on-result", "kill -KILL $PPID")
    cli.finish(killed, -signal.SIGKILL)
    assert events() == [("us1", "finished")]

    watcher = cli.start(*watch, "--interval", "0.1", "--json", "--on-result", f"echo noise; {inbox.command}")
    try:
        first_round = json.loads(watcher.stdout.readline())
        usgs.mapped("us2")
        second_round = json.loads(watcher.stdout.readline())
        assert watcher.pid in column(database, "SELECT pid FROM result.watcher")
    finally:
        watcher.terminate()
    assert "Stopped" in cli.finish(watcher).stderr
    assert [finished["events"][0]["status"] for finished in (first_round, second_round)] == ["announced", "finished"]
    assert [message["event_id"] for message in inbox.messages()] == ["us1", "us2"] and len(events()) == 2


def test_exit_statuses(town, cli, usgs, pattern):
    usgs.instead["/feed.geojson"] = reply(status=500)
    assert cli.json("watch", "study", "--once", "--feed", usgs.feed, status=1)["status"] == "failed"
    assert "Did you mean 'study'" in cli("watch", "studi", "--feed", usgs.feed, status=2).stderr
    town.database.query(
        """UPDATE result.study SET config = '{"name": "study", "city": "town", "analysis": "gas_risk"}'"""
    )
    with pytest.raises(pyrisk.InputError, match="single earthquake"):
        pyrisk.watch(town.database, "study", feed=usgs.feed)


def test_the_manual_s_commands_and_queries(database, usgs, pattern, tmp_path):
    usgs.mapped("nc216859").is_listed = False
    usgs.mapped("us2", grid_xml(0.001, 0.1))
    database.query("UPDATE result.study SET study = 'town'")
    pyrisk_here, said = InProcess(tmp_path, database), ""
    for command in re.findall(r"^pyrisk (.*)", page("watch"), re.M):
        said += pyrisk_here(*shlex.split(command), *["--feed", usgs.feed] * command.startswith("watch")).stdout
    assert "Look first at pipeline P1" in said and "is not run" in said and "Deleted 0 grids" in said
    assert (tmp_path / "earthquakes" / "town@nc216859" / "report.html").exists()
    answers = [database.query(query) for query in re.findall(r"```sql(.*?)```", page("watch"), re.S)]
    assert all(answers) and answers[-1] == [{"pattern": "town", "is_well": True}]
    assert len(pyrisk_here.json("prune", "--grids", "--older-than", 1e-9)["grids"]) == 1

    (unit,) = re.findall(r"^ExecStart=\S+ (watch .*)", page("dba"), re.M)
    arguments = shlex.split(unit.replace("/var/lib/pyrisk", str(tmp_path)))
    assert "Nothing new" in pyrisk_here(*arguments, "--once", "--feed", usgs.feed).stdout
