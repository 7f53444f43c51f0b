"""The commands work on a release's database once it is upgraded, each under the role that it is meant for."""

from dataclasses import asdict

import pytest

import pyrisk
from tests.release.synthetic import QUAKE_CITY
from tests.release.used_database import ROLES
from tests.support import Command, as_user, column, value


@pytest.fixture
def cli_as(upgraded_clone, tmp_path):
    """Gives the command, as the role that has this duty."""
    return lambda duty: Command(tmp_path, PYRISK_DATABASE_URL=as_user(upgraded_clone, ROLES[duty]).url)


@pytest.mark.parametrize(("study", "table"), [("quake", "segment"), ("gas", "individual_risk")])
def test_a_released_run_is_reported_and_exported(study, table, cli_as, upgraded_clone, tmp_path):
    cli_as("read")("report", study, "--out", "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert pyrisk.get_run(upgraded_clone, study).city in page

    exported = cli_as("read").json("export", study, "--out", "tables.gpkg")
    stored_rows = value(upgraded_clone, f"SELECT count(*) FROM latest.{table} WHERE study = %s", [study])
    assert exported["rows"][table] == stored_rows > 0


def test_released_runs_are_compared(cli_as, tmp_path):
    (comparison,) = cli_as("read").json("compare", "quake", "retrofit", "--out", "change.html")["comparisons"]
    (leaks,) = [row for row in comparison["differences"] if row["measure"] == "leaks"]
    assert leaks["paired"]
    assert leaks["difference"] < 0
    assert "retrofit" in (tmp_path / "change.html").read_text(encoding="utf-8")


def test_refresh_reruns_nothing_until_a_load_and_then_that_city(cli_as, upgraded_clone, write):
    untouched = cli_as("run").json("refresh")["studies"]
    assert {outcome["status"] for outcome in untouched} == {"fresh"}

    school = write("school.csv", "key,people,lon,lat\nschool,200,47.103,34.3004\n")
    report = cli_as("load").json("load", QUAKE_CITY, "building", school, "--mode", "append")
    assert report["loaded"] == 1

    outcomes = cli_as("run").json("refresh")["studies"]
    rerun = {outcome["study"] for outcome in outcomes if outcome["status"] == "refreshed"}
    assert rerun == set(column(upgraded_clone, "SELECT study FROM result.study WHERE city = %s", [QUAKE_CITY]))
    assert "school" in column(upgraded_clone, "SELECT building_key FROM latest.building_exposure")


def _summary(run):
    """Returns each number of the run's summary, by its measure, zone and field."""
    return {
        (statistic.measure, statistic.zone, field): number
        for statistic in run.summary
        for field, number in asdict(statistic).items()
        if isinstance(number, int | float)
    }


def test_a_forced_refresh_gives_the_summaries_that_the_release_stored(cli_as, upgraded_clone):
    studies = column(upgraded_clone, "SELECT study FROM result.study")
    released_runs = [pyrisk.get_run(upgraded_clone, study) for study in studies]
    assert released_runs

    cli_as("run")("refresh", "--force")

    for released in released_runs:
        rerun = pyrisk.get_run(upgraded_clone, released.study)
        assert rerun.run_id > released.run_id
        today = _summary(rerun)
        for output, number in _summary(released).items():
            # With no absolute tolerance, which would swallow risks of 1e-8 a year.
            assert today.get(output) == pytest.approx(number, rel=1e-9, abs=0), f"{released.study}: {output}"


def test_released_runs_get_the_notes_that_a_rerun_gives(cli_as, upgraded_clone):
    notes = "SELECT study, row_no, kind, key, topic, text FROM latest.note ORDER BY study, row_no"
    filled_in = upgraded_clone.query(notes)
    texts = upgraded_clone.query("SELECT unnest(notes) AS text FROM (TABLE latest.run ORDER BY study) AS runs")
    assert [row["text"] for row in filled_in] == [row["text"] for row in texts]
    assert {row["kind"] for row in filled_in} == {"warning", "assumption", "information"}
    cli_as("run")("refresh", "--force")
    assert upgraded_clone.query(notes) == filled_in
