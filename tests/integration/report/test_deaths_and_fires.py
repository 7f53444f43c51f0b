"""What the report and the terminal say of deaths, of fires in buildings, and of what is unknown."""

import pytest
from matplotlib.figure import Figure

import pyrisk
from pyrisk.report import curves, outcomes, rounding
from tests.support import line, noted, square

OBSERVED = {"defaults": "observed", "ignition.probability": 0.5}


def drawn(picture):
    axes = Figure().add_subplot()
    picture.draw(axes)
    return axes


def test_deaths_and_fires_in_buildings_are_labelled_and_pipe_without_data_is_told_apart(town, shown):
    town.pipe(line((0, 0), (300, 0))).pipe(line((0, 3000), (200, 3000)))
    run = town.add("building", square(150, 10), people=40).run(OBSERVED)
    text, data, terminal = shown(run)
    assert f"{rounding.mean(run.statistic('deaths'))} deaths from pipe fires" in text
    in_buildings = rounding.rate(run.statistic("building_fires").mean, "fire", "", "such earthquakes")
    assert f"Separately, the loaded buildings have about {in_buildings}" in text
    assert "account for 100 % of the people exposed and 100 % of the deaths" in text
    assert text.count("no data no data") == 1 and "near 0.2 km of fuel pipe" in text
    first_screen = text.partition("Read with care")[0]
    assert "The deaths leave out 0.2 km of pipe" in first_screen and "0.4 to 6 times the count" in first_screen
    (theme,) = [theme for theme in data["themes"] if theme["key"] == "deaths"]
    classes = [theme["labels"][ord(letter) - ord("a")] for letter in theme["classes"]]
    assert [label == "no data" for label in classes] == [False, False, False, True, True]
    assert "observed defaults" in text and "observed defaults" in terminal
    assert "deaths: the number to expect from the pipes' fires alone" in terminal

    with town.database.session() as session:
        (deaths,) = [outcome for outcome in outcomes.of(session, run) if outcome.key == "deaths"]
    edges = drawn(deaths.picture("histogram")).patches[0].get_xy()[:, 0]
    assert edges[0] == deaths.values[deaths.values > 0].min()  # a count's bins start half a unit lower


def test_a_city_of_water_pipes_has_no_figure_for_deaths(town, shown):
    text, _, terminal = shown(town.pipe(product="water").run())
    assert "death" not in text.lower() + terminal and "ranked by their expected failures" in text
    assert "published defaults" in text and "published defaults" in terminal


@pytest.mark.parametrize("people_far_off", [0, 40])
def test_deaths_are_unknown_where_no_people_are_loaded(town, shown, people_far_off):
    text, _, terminal = shown(town.pipe().add("building", square(0, 5000), people=people_far_off or None).run())
    assert "expose or kill is unknown" in text and "Deaths from pipe fires" not in text and "deaths unknown" in terminal


def test_a_run_that_draws_no_fire_still_gives_what_to_expect(town, shown):
    run = town.pipe().add("building", square(150, 10), people=40).run({"ignition.probability": 1e-4, "iterations": 5})
    text, _, _ = shown(run)
    deaths = sum(segment["deaths"] for segment in town.segments(run))
    assert "No fire broke out" in text and f"and {rounding.rate(deaths, 'death', '', 'such earthquakes')}." in text


def test_an_empty_blast_zone_is_explained(town, shown):
    town.pipe(line((0, 0), (100, 0)), product="natural_gas", diameter_mm=100)
    text, data, terminal = shown(town.run(OBSERVED | {"consequence.zones": "physics"}))
    assert "Blast" not in str(data) and "Heat of 4" in str(data["fires"]["zones"])
    assert "Blast of 3 psi" not in text and "Heat of 4 kW/m²: area" in text and "m²: buildings" not in text
    assert text.count("No fire had a blast") == 1 and "taken to rise (consequence.gas_cloud)" in terminal


def test_deaths_beyond_the_heat_are_explained(town, shown):
    town.pipe(line((0, 0), (100, 0)), diameter_mm=400).add("building", square(350, 0), people=40)
    town.database.query("UPDATE model.parameter SET value = 0.3 WHERE name = 'liquid_cloud_share'")
    text, _, terminal = shown(town.run(OBSERVED | {"consequence.zones": "physics", "wind.from_deg": 270}))
    assert "clouds of vapour" in text and "clouds of vapour" in terminal


def test_each_repair_rate_is_drawn_with_its_own_factors(town):
    run = town.pipe(material=None).pipe(product="water").run(OBSERVED | {"iterations": 1})
    with town.database.session() as session:
        (size,) = session.rows("report/facts.size", run_id=run.run_id)
        fuel, water = curves.of_fragility(session, run, size)
    assert (fuel.key, water.key) == ("repair-rate", "repair-rate-water") and "hazus" in water.title
    lines = {curve.get_label(): curve.get_xydata() for curve in drawn(fuel).lines}
    assert list(lines) == [
        "× 1: steel, gas welded",
        "× 0.2: steel, unshielded arc welded",
        "× 0.05: steel, shielded arc welded",
    ]
    pgv_cms, rate = lines["× 0.2: steel, unshielded arc welded"][-1]
    (stored,) = {row["repair_rate_per_km"] for row in town.segments(run) if row["product"] == "gasoline"}
    assert rate == pytest.approx(stored * (pgv_cms / 80) ** 2.5)


def test_a_comparison_points_out_other_defaults_and_unknown_people(town):
    runs = [town.pipe().run({"iterations": 5}).run_id]
    runs += [town.run({"iterations": 5, "defaults": defaults}).run_id for defaults in ("published", "observed")]
    alike, unlike = pyrisk.compare(town.database, runs)
    assert noted(unlike, "different defaults, published and then observed") and not noted(alike, "defaults")
    assert noted(alike, "deaths are unknown") and "deaths" not in [row.measure for row in alike.shown]
