"""A plan through the commands: at the terminal, as JSON, as a report, and in files."""

import csv
import json

import pyogrio
import pytest
import shapely

import pyrisk
from pyrisk.analysis.plan.budget import Budget
from tests.support import InProcess, line, square, value

_STUDY = """city = "town"
defaults = "published"
iterations = 1000
shaking = { pga_g = 0.5, pgv_cms = 80 }
plan = { cost_per_m = 10, setup_cost = 500, anchor_cost = 900 }
"""
_ODD_NAME = "=<script>alert(1)</script>"


@pytest.fixture
def command(town, tmp_path, write):
    town.pipe(key="fuel", name=_ODD_NAME).zone_sizes(40, 40).add("building", square(250, 20), people=100)
    town.add("street", line((0, 5), (1000, 5)), name="Oak Street")
    town.add("facility", square(0, 99), key="pump", value=1e7, **{"class": "water_pumping_plant_small_unanchored"})
    write("quake.toml", _STUDY)
    return InProcess(tmp_path, town.database)


def test_a_plan_from_the_command_to_its_files(command, tmp_path):
    made = command.json("plan", "quake.toml", "--budget", "3.5k", "--goal", "cost", "--out", "plan.html")
    assert (made["plan_id"], made["budget"], made["cost"]) == pytest.approx((1, 3500, 3400))
    assert 0 < made["low"] < made["saving"] < made["high"] < made["before"]
    assert command.json("show", "plan:1") == made
    assert [row["plan_id"] for row in command.json("plans", "quake")["plans"]] == [1]
    assert "quake" in command("plans").stdout

    said = command("show", "plan:1").stdout
    assert "For 3,400, anchor 1 facility, and relay 200 m of pipe in 1 stretch. Under shaking of 0.5 g" in said
    assert "The first work alone gives nearly all of that, for 900." in said
    assert "along Oak Street" in said and "a gap of" in said

    page = (tmp_path / "plan.html").read_text()
    assert "Along Oak Street" in page and "&lt;script&gt;alert" in page and "<script>alert" not in page
    (theme,) = json.loads(page.partition('id="map-data">')[2].partition("</script>")[0])["themes"]
    assert (theme["labels"], sorted(theme["classes"])) == (["pipe to relay", "facility to anchor"], ["a", "b"])
    command("report", "plan:1", "--out", "again.html")
    assert (tmp_path / "again.html").read_text() == page

    command("export", "plan:1", "--out", "plan.gpkg")
    layers = dict(pyogrio.list_layers(tmp_path / "plan.gpkg"))
    assert (layers["plan_item"], layers["plan_item_points"]) == ("LineString", "Point")
    assert {"plan", "plan_curve", "plan_saving", "plan_note", "layer_styles"} < layers.keys()
    command("export", "plan:1", "--out", "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").open(encoding="utf-8")))
    assert [(row["row_no"], row["name"]) for row in rows] == [("1", ""), ("2", "'" + _ODD_NAME)]
    assert shapely.from_wkt(rows[1]["wkt"]).geom_type == "LineString"
    files = command.json("export", "plan:1", "--out", "figures", "--format", "svg")["files"]
    assert files == ["figures/map-plan.svg", "figures/curve.svg"]


def test_a_plan_shows_the_span_until_its_data_changes(command, town, tmp_path):
    def page():
        command("report", "plan:1", "--out", "plan.html")
        return (tmp_path / "plan.html").read_text()

    command("plan", "quake.toml", "--budget", "2000", "--goal", "repairs")
    command("sensitivity", "quake.toml", "--measure", "repairs")
    assert "Take the saving to be in as much doubt" in page()
    assert not value(town.database, "SELECT stale FROM latest.plan")
    # It would lead a plan for deaths.
    assert value(town.database, "SELECT topic FROM latest.plan_note WHERE text LIKE 'Take the deaths%'") is None

    town.database.query("UPDATE inventory.pipeline SET material = 'steel'")
    assert value(town.database, "SELECT stale FROM latest.plan")
    assert "have changed since this plan was made" in command("show", "plan:1").stderr
    assert "have changed since this plan was made" in (stale := page()) and "in as much doubt" not in stale


def test_an_empty_plan_still_has_its_report(command, town, tmp_path):
    said = command("plan", "quake.toml", "--budget", "10", "--set", "iterations=50", "--out", "plan.html")
    assert "A budget of 10 buys nothing that cuts the deaths" in said.stdout
    assert "The budget buys nothing: the cheapest work that helps costs 1,500." in said.stderr
    assert "Where more money stops helping" in (tmp_path / "plan.html").read_text()
    with pytest.raises(pyrisk.InputError, match=r"nothing of plan 1 to write as \.geojson"):
        pyrisk.export_run(town.database, "plan:1", tmp_path / "plan.geojson")
    with pytest.raises(pyrisk.InputError, match="a plan keeps no iterations"):
        pyrisk.write_report(town.database, "plan:1", tmp_path / "plan.html", iterations=[1])


def test_names_and_paths_are_checked_before_the_work(command, town):
    for arguments, message in (
        (("quake.toml", "--out", "plan.pdf"), "end its name in .html"),
        (("quake.toml", "--tiles", "osm"), "Add --out"),
        (("quack",), "There is no study file or stored study 'quack'"),
        (("quack.toml",), "quack.toml"),
    ):
        with pytest.raises(pyrisk.InputError, match=message):
            command("plan", *arguments, "--budget", "5")
    with pytest.raises(pyrisk.InputError, match="There is no plan 1"):
        command("show", "plan:1")
    run = town.run({"name": "plan:1"})
    assert command.json("show", "plan:1")["run_id"] == run.run_id


@pytest.mark.parametrize(
    ("given", "amount"), [(12, 12), (2.5e20 / 1e6, 2.5e14), ("1,500,000", 1.5e6), ("2.5M", 2.5e6), (" 2 %", 8)]
)
def test_a_budget_as_it_is_written(given, amount):
    assert Budget.of(given).amount(full_cost=400) == pytest.approx(amount)
