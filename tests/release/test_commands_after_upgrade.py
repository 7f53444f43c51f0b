"""The commands work on a release's database once it is upgraded, each under the role that it is meant for."""

import pytest

import pyrisk
from scripts.against_release import released_draws
from tests.release import reruns
from tests.release.synthetic import QUAKE_CITY
from tests.release.used_database import ROLES
from tests.support import InProcess, as_user, column, value


@pytest.fixture
def cli_as(upgraded_clone, tmp_path):
    """Gives the command, as the role that has this duty."""
    return lambda duty: InProcess(tmp_path, as_user(upgraded_clone, ROLES[duty]))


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


def test_refresh_reruns_all_as_observed_and_then_only_the_city_of_a_load(cli_as, upgraded_clone, write):
    studies = column(upgraded_clone, "SELECT study FROM result.study ORDER BY study")
    first = cli_as("run").json("refresh")["studies"]
    assert [(outcome["study"], outcome["status"]) for outcome in first] == [(study, "refreshed") for study in studies]
    methods = (
        "SELECT DISTINCT config ->> 'defaults' AS defaults, config #>> '{ignition,model}' AS model FROM latest.run"
    )
    assert upgraded_clone.query(methods) == [{"defaults": "observed", "model": "observed"}]

    untouched = cli_as("run").json("refresh")["studies"]
    assert {outcome["status"] for outcome in untouched} == {"fresh"}

    school = write("school.csv", "key,people,lon,lat\nschool,200,47.103,34.3004\n")
    report = cli_as("load").json("load", QUAKE_CITY, "building", school, "--mode", "append")
    assert report["loaded"] == 1

    outcomes = cli_as("run").json("refresh")["studies"]
    rerun = {outcome["study"] for outcome in outcomes if outcome["status"] == "refreshed"}
    assert rerun == set(column(upgraded_clone, "SELECT study FROM result.study WHERE city = %s", [QUAKE_CITY]))
    assert "school" in column(upgraded_clone, "SELECT building_key FROM latest.building_exposure")


def test_under_the_published_defaults_a_refresh_gives_what_the_release_stored(
    cli_as, as_released, upgraded_clone, monkeypatch
):
    released_draws.use(monkeypatch.setattr)
    released_runs = upgraded_clone.query("SELECT study, run_id FROM latest.run")
    assert released_runs

    upgraded_clone.query(reruns.KEEP_THE_METHOD)
    cli_as("run")("refresh")

    for released in released_runs:
        rerun = pyrisk.get_run(upgraded_clone, released["study"])
        assert rerun.run_id > released["run_id"]
        reruns.assert_same_results(as_released, upgraded_clone, released["run_id"], rerun.run_id)
        reruns.assert_notes_kept(upgraded_clone, released["run_id"], rerun.run_id)
    assert not value(upgraded_clone, "SELECT bool_or(stale) FROM result.study_status")


def test_released_runs_get_their_notes_as_rows(upgraded):
    filled_in = upgraded.query("SELECT kind, text FROM latest.note ORDER BY study, row_no")
    texts = column(upgraded, "SELECT unnest(notes) FROM (TABLE latest.run ORDER BY study) AS runs")
    assert [row["text"] for row in filled_in] == texts
    assert {row["kind"] for row in filled_in} == {"warning", "assumption", "information"}
