"""The loss of service in the terminal, the report, comparisons and exports."""

import sqlite3
from contextlib import closing
from xml.etree.ElementTree import fromstring

import pytest
from shapely import Point

import pyrisk
from pyrisk import demo, resources
from pyrisk.cli.reports import print_comparison
from pyrisk.demo import geopackage, neyshabur
from pyrisk.report import labels, rounding, service_themes
from pyrisk.report.drawing import Picture
from tests.support import line, value


def water(town, people=(100, 300, 50)):
    """A main from a source past 'near' to 'far', and one to 'island' that nothing feeds."""
    town.add("pipeline", [line((0, 0), (900, 0)), line((0, 500), (300, 500))], product="water", material="cast_iron")
    town.add("node", Point(0, 0), key="spring", network="water", kind="source")
    places = [Point(100, 0), Point(900, 0), Point(300, 500)]
    return town.add("node", places, key=["near", "far", "island"], network="water", people=list(people))


def outage_map(data):
    """The theme, its features, and the legend's label for each node and line."""
    (theme,) = (theme for theme in data["themes"] if theme["key"] == "outage-water")
    features = data["features"][theme["features"]]
    keys = features["fields"][0]["values"]
    classes = [theme["labels"][ord(letter) - ord("a")] for letter in theme["classes"]]
    by_node = {key: label for key, label in zip(keys, classes, strict=True) if key}
    return features, by_node, classes[len(by_node) :]


def test_a_scenario_says_who_loses_water_and_maps_it(town, shown, monkeypatch):
    run = water(town).run({"shaking.pgv_cms": 80})
    text, data, terminal = shown(run)

    served, hazus = (run.statistic(name).mean for name in ("water_served", "water_served_hazus"))
    people = rounding.mean(run.statistic("people_without_water"))
    assert f"Water, in the best case: about {people} of 400 people are without it" in text
    assert labels.OUTAGES_UNTESTED in text and "leave out 50 people with no water even before" in text
    assert f"water best case {100 * served:.3g} % (Hazus {100 * hazus:.3g} %)" in terminal
    assert "water_served" not in terminal and "sample" not in terminal
    worst = run.statistic("water_served")
    shares = [labels.served(share, 2) for share in (worst.p50, worst.p05, worst.min)]
    assert f"{' '.join(shares)} Share of water" in text

    features, nodes, lines = outage_map(data)
    assert (nodes["spring"], nodes["island"]) == ("no outage", "never served")
    assert sorted(lines) == sorted([nodes["near"], nodes["far"], "never served"]) and len(set(lines)) == 3
    radius = dict(zip(nodes, features["marks"]["radii"], strict=True))
    assert (radius["far"] / radius["near"]) ** 2 == pytest.approx(3, rel=0.03)
    assert features["marks"]["sources"] == 1 and next(iter(nodes)) == "spring"

    monkeypatch.setattr(service_themes, "MOST_NODES", 2)
    features, nodes, all_lines = outage_map(shown(run)[1])
    assert len(nodes) == 2 and features["total"] == 5 and all_lines == lines


def test_a_rare_outage_is_told_by_its_chance_and_its_own_length(town, shown):
    text, _, _ = shown(water(town).run({"shaking.pgv_cms": 60}))
    chance, days = value(
        town.database,
        "SELECT ARRAY[count(*) / 200.0::float8, avg(days_to_90)] FROM latest.iteration_service WHERE served < 0.9",
    )
    assert f"in {labels.share(chance)} of the earthquakes. Getting back then takes {labels.span(days)} on" in text
    assert "Take the days without water as low" in text


def test_unknown_people_are_not_shown_as_none(town, shown):
    text, data, terminal = shown(water(town, people=[None] * 3).run({"shaking.pgv_cms": 80}))
    assert "unknown people without water" in text and "how many people it serves is unknown" in text
    assert terminal.count("unknown") == 2
    assert not outage_map(data)[0]["marks"]["by_people"]


def test_a_study_with_no_network_says_nothing_of_service(town, shown):
    text, data, terminal = shown(town.pipe(product="water").run())
    assert "Loss of service" not in text and "Service" not in terminal
    assert "Service" not in {theme["group"] for theme in data["themes"]}


def test_a_year_has_a_table_of_its_own(town, shown):
    water(town).add("fault", line((-20_000, 2000), (20_000, 2000)), slip_mm_per_year=10, dip_deg=90, rake_deg=0)
    run = town.run(
        {"iterations": 100, "yearly.everyday": False}, {"analysis": "yearly", "shaking": {"models": ["bssa2014"]}}
    )
    text, data, terminal = shown(run)

    people = run.statistic("people_without_water_per_year").mean
    assert f"cut off about {rounding.mean(run.statistic('people_without_water_per_year'))} people a year" in text
    assert f"water best case {people:.3g} ±" in terminal and "people_without_water_per_year" not in terminal
    assert "Days until 90 % of water is back" in text and "Restoration" not in text
    assert outage_map(data)[1]["island"] == "never served"


def test_in_a_comparison_more_served_is_better(town, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(Picture, "svg", lambda _: "")
    runs = [water(town).run({"shaking.pgv_cms": 80}), town.run({"shaking.pgv_cms": 30})]
    (found,) = pyrisk.write_comparison(town.database, [run.run_id for run in runs], tmp_path / "c.html")
    page, gain = (tmp_path / "c.html").read_text("utf-8"), 100 * found.difference("water_served").difference
    print_comparison(found)

    assert f"by {gain:.2g} points, which is better" in page and "People without water: down from" in page
    assert "Change in chance of no water, by node" in page and "best case in both runs" in page
    terminal = capsys.readouterr().out
    assert f"{gain:.3g} points" in terminal and labels.MORE_IS_BETTER in terminal


def test_exports_hold_the_tables_with_their_styles_and_the_pictures(town, tmp_path):
    run = water(town).run({"shaking.pgv_cms": 80, "iterations": 50})
    rows = pyrisk.export_run(town.database, run.run_id, tmp_path / "r.gpkg").rows
    tables = ("service_network", "node_service", "network_edge", "iteration_service")
    assert [rows[table] for table in tables] == [1, 5, 3, 50] and rows["restoration"] > 1

    # The filters are SQL, and must give each row one colour.
    with closing(sqlite3.connect(tmp_path / "r.gpkg")) as package:
        styles = package.execute("SELECT f_table_name, styleQML FROM layer_styles").fetchall()
        for table, style in (style for style in styles if style[0] in tables):
            counts = {
                rule.get("label"): package.execute(
                    f"SELECT count(*) FROM {table} WHERE {rule.get('filter')}"
                ).fetchone()[0]
                for rule in fromstring(style).iter("rule")
            }
            assert sum(counts.values()) == rows[table]
            assert counts["never served"] == {"node_service": 2, "network_edge": 1}[table]
    assert {"node_service", "network_edge"} <= {table for table, _ in styles}

    figures = {
        "map-outage-water": "never served",
        "restoration-water": "Hazus index",
        "exceedance-water_served": "Chance of at most this",
    }
    pyrisk.export_run(town.database, run.run_id, tmp_path, format="svg", only=list(figures))
    assert all(words in (tmp_path / f"{name}.svg").read_text("utf-8") for name, words in figures.items())


def test_the_demos_networks_are_whole_and_its_water_dips(town, shown, tmp_path):
    layers, path = neyshabur.layers(), tmp_path / "n.gpkg"
    geopackage.write(path, layers, neyshabur.CRS)
    for layer in ("facility", "pipeline", "power_line", "population"):
        pyrisk.load(town.database, "neyshabur", layer, path)
    study = pyrisk.read_study(resources.EXAMPLES / "neyshabur.toml", {"iterations": 100, "pipes.segment_m": 1000})
    run = pyrisk.run(town.database, study)

    described = {row["network"]: (row["pieces"], row["people"]) for row in town.rows(run, "service_network")}
    assert described == dict.fromkeys(("water", "power"), (1, pytest.approx(sum(layers["population"][1]["people"]))))
    lowest = min(row["mean"] for row in town.rows(run, "restoration") if row["network"] == "water")
    text, _, terminal = shown(run)
    assert all(f"of water served falls to {100 * lowest:.2g} % after 1 day" in words for words in (text, terminal))


def test_the_demos_water_model_is_solved_for_a_sample(town, shown):
    pytest.importorskip("epanet_plus")
    pyrisk.load(town.database, town.name, "network", resources.EXAMPLES / demo.WATER_MODEL, crs=neyshabur.CRS)
    calm = {"shaking.pga_g": 0, "shaking.pgv_cms": 0, "iterations": 20, "service.hydraulic_iterations": 3}
    run = town.run(calm)
    text, _, terminal = shown(run)

    assert town.rows(run, "service_network")[0]["people_never_served"] == 0
    assert "Water: none is lost in any of the 3 earthquakes" in text and "a sample of 3" in text
    assert "water hydraulics 100 % 100 %" in terminal and "the first 3 of 20 iterations" in terminal
    assert "best case" not in text + terminal
