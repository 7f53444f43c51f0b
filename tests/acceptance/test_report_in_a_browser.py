"""Each kind of report, in headless Chromium with no network."""

import re
import shutil

import pytest
import shapely
from scipy.spatial.distance import pdist

import pyrisk
from pyrisk.report import rounding
from tests.support import ZONES, line, square, value

playwright = pytest.importorskip("playwright.sync_api")

HOSTILE = "</script><img src=x onerror=alert(1)>"
PERSIAN = "ایستگاه پمپاژ ۲ (شمال)"


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=["--disable-background-networking"])


@pytest.fixture
def opened(browser):
    """Opens a file. Any message on the console, dialog or request for another file fails the test."""
    context, trouble = browser.new_context(offline=True), []

    def open_file(path):
        page = context.new_page()
        for event in ("console", "pageerror", "dialog"):
            page.on(event, trouble.append)
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request))
        page.goto(path.as_uri())
        return page

    yield open_file
    context.close()
    assert trouble == []


@pytest.fixture
def city(town):
    town.pipe(key=HOSTILE, product="natural_gas", diameter_mm=200).add("street", line((0, 60), (1000, 60)))
    town.add(
        "building", [square(250, 30, 30), square(650, -20, 16), shapely.Point(800, 9)], people=[90, 7, 2], use=HOSTILE
    )
    town.add("facility", [square(300, 300), square(600, 300)], name=[PERSIAN, HOSTILE], **{"class": ["PPP2", "ESS4"]})
    return town.add("land_use", square(500, 0, 300), use="park")


def click(page, town, x, y):
    """At a place in the town. Gives the pop-up's rows."""
    lon, lat = town.degrees(x, y)
    page.evaluate("place => { map.closePopup(); map.setView(place, 17, { animate: false }) }", [lat, lon])
    playwright.expect(page.locator(".leaflet-popup")).to_have_count(0)
    page.locator("#map").click()
    page.wait_for_selector(".leaflet-popup")
    rows = page.locator(".leaflet-popup tr").all()
    return {row.locator("th").inner_text(): row.locator("td").inner_text() for row in rows}


def number(text):
    return float(text.replace(",", "").rstrip(" %")) / (100 if "%" in text else 1)


def assert_answer_and_map_come_first(page):
    """Side by side on a desktop's first screen. On a phone the map follows the answer, and nothing is too wide."""
    page.set_viewport_size({"width": 390, "height": 800})
    answer, chart, details = (page.locator(part).bounding_box() for part in ("#answer", "#map", "#details"))
    assert answer["y"] + answer["height"] < chart["y"] < details["y"]
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.set_viewport_size({"width": 1280, "height": 800})
    answer, chart = (page.locator(part).bounding_box() for part in ("#answer", "#map"))
    assert answer["x"] + answer["width"] < chart["x"]
    # Inputs in doubt come before the answer, and may push its small print off the screen, but not its figures.
    last = page.locator(".figures" if page.locator("#doubts").count() else "#answer").last.bounding_box()
    assert max(part["y"] + part["height"] for part in (last, chart)) <= 800


def show_every_theme(page):
    keys = page.locator("#theme option").evaluate_all("options => options.map(option => option.value)")
    for key in keys:
        page.select_option("#theme", key)
        page.click("#fit")
        assert page.locator("#legend i").count() and page.evaluate("shown.getLayers().length"), key
    return keys


def test_an_earthquake_report(city, opened, tmp_path):
    run = city.run({"name": HOSTILE, "wind.from_deg": 200})
    page = opened(pyrisk.write_report(city.database, run.run_id, tmp_path / "r.html"))
    assert page.inner_text("h1") == HOSTILE and page.locator(".leaflet-control-scale").is_visible()
    people = run.statistic("people", "lethal_1")
    assert f"{rounding.mean(people)} people exposed" in " ".join(page.inner_text("#answer").split())
    notes = page.locator(".notes li").all_text_contents()
    assert all(sum(note in item for item in notes) == 1 for note in run.notes)
    assert_answer_and_map_come_first(page)
    wanted = {"people", "deaths", "failures", "leak", "break", "ignition", "facilities-water", "pga-segments", "fires"}
    assert wanted | {f"{layer}-{zone}" for layer in ("building", "land_use") for zone in ZONES} <= set(
        show_every_theme(page)
    )

    page.select_option("#theme", "break")
    segment, found = city.segments(run)[4], click(page, city, 450, 0)
    assert found["Pipeline"] == HOSTILE and found["Segment"] == "5"
    for label, name in (("leak only", "p_leak"), ("break", "p_break"), ("fire", "p_ignition")):
        assert number(found[f"Chance of a {label}"]) == pytest.approx(segment[name], rel=0.005)
    for label, name in (("Expected fires", "expected_fires"), ("Deaths from its fires", "deaths")):
        assert number(found[label]) == pytest.approx(segment[name], rel=0.005)

    page.select_option("#theme", "building-heat_4kw")
    stored = value(
        city.database, "SELECT probability FROM latest.building_exposure WHERE people = 90 AND zone = 'heat_4kw'"
    )
    assert number(click(page, city, 250, 30)["Heat of 4 kW/m²"]) == pytest.approx(stored, rel=0.005)

    page.select_option("#theme", "facilities")
    found = click(page, city, 300, 300)
    assert found["Facility"] == PERSIAN
    assert page.locator(".leaflet-popup bdi").first.evaluate("name => getComputedStyle(name).direction") == "rtl"
    assert number(found["Chance of complete damage"]) == pytest.approx(
        city.rows(run, "facility")[0]["p_complete"], rel=0.005
    )

    page.click("#stretches .rank")
    (worst,) = city.database.query("SELECT length_m FROM result.stretches(%s, 1)", [run.run_id])
    playwright.expect(page.locator(".leaflet-popup").last).to_contain_text(f"Length{worst['length_m']:,.0f} m")
    lit_m = page.evaluate("map.distance(chosen.getBounds().getNorthWest(), chosen.getBounds().getSouthEast())")
    assert lit_m == pytest.approx(worst["length_m"], rel=0.01)
    assert page.evaluate("map.getBounds().contains(chosen.getBounds())")

    assert page.locator("#outcomes article img").count() >= 2 * 24
    assert page.locator("img").evaluate_all("images => images.every(image => image.naturalWidth > 0)")
    assert page.pdf().startswith(b"%PDF") and page.locator("details:not([open])").count() == 0
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_map_s_fires_are_the_database_s_footprints(town, opened, tmp_path):
    town.pipe(diameter_mm=150).add("population", square(500, 0, 700), people=900)
    rose = [{"from_deg": 20, "speed_ms": 2, "share": 0.5}, {"from_deg": 250, "speed_ms": 9, "share": 0.5}]
    run = town.run({"wind.rose": rose, "consequence.zones": "physics", "ignition.probability": 1, "iterations": 6})
    page = opened(pyrisk.write_report(town.database, "study", tmp_path / "r.html", iterations=[4]))
    assert page.input_value("#iteration") == "4" and page.locator("#fire-zone").is_visible()
    page.select_option("#fire-zone", "Blast of 3 psi")
    assert len({row["weather_no"] for row in town.rows(run, "iteration", "iteration")}) == 2
    for iteration in range(1, 7):
        page.fill("#iteration", str(iteration))
        rings = page.evaluate("shown.getLayers()[0].getLatLngs().map(ring => ring.map(p => [p.lng, p.lat]))")
        drawn = shapely.union_all([shapely.Polygon(ring) for ring in rings])
        stored = shapely.from_wkb(
            value(town.database, "SELECT result.footprint(%s, %s, 'blast_3psi')", [run.run_id, iteration])
        )
        assert (drawn ^ stored).area < 0.01 * stored.area
    page.fill("#iteration", "7")
    assert "holds iterations 1 to 6" in page.inner_text("#legend")
    page.get_by_role("button", name="Worst").click()
    assert page.input_value("#iteration") == str(run.statistic("people", "lethal_1").max_iteration)


def test_a_gas_risk_report(city, opened, tmp_path):
    study = {"name": "gas", "city": "town", "analysis": "gas_risk", "consequence": {"gas_cloud": True}}
    run = pyrisk.run(city.database, pyrisk.make_study(study))
    page = opened(pyrisk.write_report(city.database, "gas", tmp_path / "r.html"))
    assert_answer_and_map_come_first(page)
    assert {"contours", "building-risk", "deaths", "threat-blast"} <= set(show_every_theme(page))
    page.select_option("#theme", "deaths")
    stored = city.rows(run, "gas_segment", "segment_id")[2]["deaths_per_year"]
    assert number(click(page, city, 230, 0)["Deaths a year"]) == pytest.approx(stored, rel=0.005)
    assert page.locator("#societal img").count() == 1 and "guide line" in page.inner_text("#societal")


def test_a_comparison_report(city, opened, tmp_path):
    before, after = city.run(), city.run({"name": "pvc", "retrofit.material": "pvc", "retrofit.anchor": True})
    pyrisk.write_comparison(city.database, ["study", "pvc"], tmp_path / "c.html")
    page = opened(tmp_path / "c.html")
    assert re.search(r"Leaks: down from [\d.]+ to [\d.]+, by", page.inner_text("#details"))
    assert_answer_and_map_come_first(page)
    assert len(show_every_theme(page)) == 8  # the last is of the substation's outages
    page.select_option("#theme", f"{after.run_id}-segments-fire")
    found = click(page, city, 450, 0)
    for when, run in (("before", before), ("after", after)):
        assert number(found[f"Chance of a fire, {when}"]) == pytest.approx(
            city.segments(run)[4]["p_ignition"], rel=0.005
        )


@pytest.mark.parametrize(
    ("layer", "settings", "words"),
    [
        ("pipeline", {"shaking.pga_g": 0, "shaking.pgv_cms": 0}, "none of the 1 km of pipe failed"),
        ("pipeline", {"iterations": 1, "ignition.probability": 1}, "no people are loaded"),
        ("pipeline", {"keep_iterations": 0, "iterations": 20}, "No buildings are loaded"),
        ("facility", {"iterations": 20}, "the one power facility has a chance"),
    ],
)
def test_reports_with_little_to_show(town, opened, tmp_path, layer, settings, words):
    (town.pipe() if layer == "pipeline" else town.add("facility", square(0, 0), **{"class": "ESS4"})).run(settings)
    page = opened(pyrisk.write_report(town.database, "study", tmp_path / "r.html"))
    text = page.inner_text("#answer") + page.inner_text("#outcomes")
    assert words in text and show_every_theme(page)
    assert not re.search(r"\b(nan|None|undefined|null|inf)\b", text)


def test_a_yearly_report(city, opened, tmp_path):
    city.add("fault", line((450, -20_000), (450, 20_000)), name=HOSTILE, slip_mm_per_year=8)
    base = {"analysis": "yearly", "shaking": {"models": ["bssa2014"]}}
    run = city.run({"defaults": "observed", "consequence.zones": "physics", "ignition.probability": 0.5}, base)
    page = opened(pyrisk.write_report(city.database, run.run_id, tmp_path / "r.html"))
    assert_answer_and_map_come_first(page)
    assert {"contours", "contours-everyday", "deaths", "crossings", "faults-deaths"} <= set(show_every_theme(page))

    page.select_option("#theme", "crossings")
    (crossing,), found = city.rows(run, "crossing", "crossing_no"), click(page, city, 450, 0)
    assert found["Fault"] == HOSTILE
    assert number(found["Failures a year"]) == pytest.approx(crossing["failures_per_year"], rel=0.005)
    page.select_option("#theme", "faults-deaths")
    assert page.evaluate("map.getBounds().contains(shown.getBounds())")

    assert page.locator("img").evaluate_all("images => images.every(image => image.naturalWidth > 0)")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_networks_map_opens_from_its_section(town, opened, tmp_path):
    town.add("pipeline", [line((0, 0), (900, 0)), line((0, 500), (300, 500))], product="water", material="cast_iron")
    places, kinds = [shapely.Point(x, y) for x, y in ((0, 0), (900, 0), (300, 500))], ["source", None, None]
    town.add("node", places, key=["spring", HOSTILE, "island"], network="water", kind=kinds, people=[0, 300, 50])
    run = town.run({"iterations": 25, "shaking.pgv_cms": 80})
    page = opened(pyrisk.write_report(town.database, run.run_id, tmp_path / "r.html"))

    page.click("text=Map of water")
    assert "never served" in page.inner_text("#legend")
    far = click(page, town, 900, 0)
    assert far["Node"] == HOSTILE
    assert number(far["Chance of an outage"]) == pytest.approx(1 - run.statistic("water_served").mean)
    assert click(page, town, 0, 0)["Source"] == "yes"
    assert list(click(page, town, 150, 500).values()) == ["never served"]


def test_markers_keep_apart_at_every_zoom_and_a_sign_points_to_the_epicentre(town, opened, tmp_path):
    town.pipe(line((0, 0), (12_000, 0)), product="water")
    lon, lat = town.degrees(6000, 40_000)
    earthquake = {"magnitude": 7, "depth_km": 8, "lon": lon, "lat": lat}
    town.run({"iterations": 1}, {"earthquake": earthquake, "shaking": {"models": ["bssa2014"]}})
    page = opened(pyrisk.write_report(town.database, "study", tmp_path / "r.html"))
    assert page.inner_text(".off-map") == "↑ Epicentre, 40 km N"
    page.click(".off-map")
    assert page.locator(".off-map").count() == 0 and "epicentre" in page.inner_text("#legend")

    page.set_viewport_size({"width": 360, "height": 700})
    for zoom in (3, 8, 10.5):
        page.evaluate("zoom => { refit(); fit(); map.setZoom(zoom, { animate: false }) }", zoom)
        boxes = page.locator("#map .rank").evaluate_all("all => all.map(one => one.getBoundingClientRect().toJSON())")
        assert len(boxes) == 10 and pdist([(box["x"], box["y"]) for box in boxes]).min() >= boxes[0]["width"]
