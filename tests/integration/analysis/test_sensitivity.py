"""Sensitivity studies, against closed forms and against plain runs with the same changes."""

import math
from dataclasses import replace

import pytest
import shapely

import pyrisk
from pyrisk.report.sensitivity_answer import read_span
from pyrisk.service.compute import solver
from tests.integration.service.test_hydraulic_service import model
from tests.support import InProcess, column, line, square, value

OBSERVED = {"defaults": "observed", "shaking": {"pga_g": 0.5, "pgv_cms": 120}}
MODELS = {"defaults": "observed", "shaking": {"models": ["bssa2014"], "correlation": "none"}}
STATED = {"material": "steel", "year_built": 1940, "diameter_mm": 400, "pressure_kpa": 3000}


def find(town, overrides=None, base=OBSERVED, **options):
    return pyrisk.sensitivity(town.database, town.study(overrides, base), **options)


def by_name(found):
    return {one.assumption: one for one in found.assumptions}


def ends(found, name, measure=None):
    (effect,) = (one for one in found.effects if (one.assumption, one.measure) == (name, measure or found.measure))
    return effect.at_low, effect.at_high


def ratios(found, name, measure=None):
    (answer,) = {one.answer for one in found.effects if one.measure == (measure or found.measure)}
    return [end / answer for end in ends(found, name, measure)]


def set_range(town, name, low, high, relative=True):
    update = "UPDATE model.assumption_range SET low = %s, high = %s, relative = %s WHERE assumption = %s"
    town.database.query(update, [str(low), str(high), relative, name])


def keep_ranges(town, *names):
    town.database.query("DELETE FROM model.assumption_range WHERE assumption <> ALL (%s)", [list(names)])


def plain(town, overrides, base=OBSERVED, measure="deaths"):
    return town.run({"name": "plain", "keep_iterations": 0} | overrides, base).statistic(measure).mean


@pytest.fixture
def street(town):
    """Two alike gas lines among homes. Only the age of one is unknown."""
    town.pipe(key="dated", product="natural_gas", **STATED)
    town.pipe(line((0, 3000), (1000, 3000)), key="undated", product="natural_gas", **STATED | {"year_built": None})
    town.add("building", [square(x, y + 15) for x in range(50, 1000, 100) for y in (0, 3000)], people=5)
    return town.zone_sizes(30, 30).add(
        "facility", shapely.Point(0, 200), key="plant", **{"class": "power_substation_low_voltage"}
    )


def test_anchorage_is_lacking_only_where_the_class_does_not_state_it(town):
    classes = ["water_pumping_plant_small_unanchored", "ESS4", "ESSM"]
    town.add("facility", [shapely.Point(0, 0)] * 3, key=list("abc"), **{"class": classes})
    found = pyrisk.sensitivity(town.database, town.study(), measure="power_facilities_damaged")
    assert [advice.lacking for advice in found.advice] == ["1 facility"]


def test_a_missing_age_moves_only_the_pipe_that_lacks_it(street):
    found = find(street)
    # The factors are 0.2 as the run takes both, 1 before 1935, and 0.05 from 1950.
    assert ratios(found, "age", "repairs") == pytest.approx([(0.2 + 1) / 0.4, (0.2 + 0.05) / 0.4])
    assert ratios(found, "fuel_repair_rate", "repairs") == pytest.approx([0.16, 2.4])
    assert ratios(found, "ignition", "fires") == pytest.approx([0.48, 1.8])
    assert ratios(found, "break_share", "breaks") == pytest.approx([0.5, 2])
    first = found.advice[0]
    assert (first.columns, first.lacking_km) == (["pipeline.year_built"], pytest.approx(1))

    # All the pipe ties as the worst, until one line proves weaker or stronger than the other.
    moved = by_name(found)
    assert (moved["age"].worst_kept, moved["age"].ranking_place, moved["ignition"].worst_kept) == (0.5, 1, 1)
    # Used, but of no effect on deaths; and not used at all.
    assert moved["anchorage"].swing == moved["facility_strength"].swing == 0
    assert ratios(found, "anchorage", "power_facilities_damaged")[1] < 1
    assert ends(found, "ignition", "repairs")[0] == ends(found, "ignition", "repairs")[1]
    assert set(moved) == {"age", "fuel_repair_rate", "ignition", "break_share", "anchorage", "facility_strength"}


def test_a_planted_range_comes_first_and_the_span_follows_its_rule(street):
    keep_ranges(street, "age", "ignition")
    usual = find(street, measure="fires")
    assert [one.assumption for one in usual.assumptions] == ["age", "ignition"]
    assert any("no row for break_share" in note.text for note in usual.notes)
    assert "iterations" in {note.key for note in usual.notes}  # so few fires give a rough answer
    set_range(street, "ignition", 0.1, 8)
    found = find(street, measure="fires")
    assert [one.assumption for one in found.assumptions] == ["ignition", "age"]
    down, up = math.hypot(math.log(0.1), math.log(0.625)), math.hypot(math.log(8), math.log(3))
    assert [found.low, found.high] == pytest.approx([found.answer / math.exp(down), found.answer * math.exp(up)])
    (advice,) = found.advice  # no survey settles ignition
    left = pytest.approx([0.1 * found.answer, 8 * found.answer])
    assert [advice.left_low, advice.left_high] == left == [found.model_low, found.model_high]

    set_range(street, "ignition", 1, 1)
    assert by_name(find(street, measure="fires"))["ignition"].swing == 0


def test_deaths_agree_with_plain_runs_where_fires_overlap(town):
    town.pipe(line((0, 0), (400, 0)), **STATED | {"material": "cast_iron"}).zone_sizes(150, 150)
    town.add("building", [square(x, 20) for x in range(0, 400, 50)], people=5)
    keep_ranges(town, "ignition")
    set_range(town, "ignition", 0.25, 4)
    study = {"iterations": 20_000, "ignition.probability": 0.25, "pipes.segment_m": 25, "shaking.pgv_cms": 200}
    found = find(town, study, sample=3000)
    assert found.answer == pytest.approx(plain(town, study), rel=1e-12)
    at_low, at_high = (plain(town, study | {"ignition.probability": chance}) for chance in (0.0625, 1))
    assert ends(found, "ignition") == pytest.approx((at_low, at_high), rel=0.04)
    assert at_high < 0.6 * 4 * found.answer


def test_pressure_moves_both_the_size_of_fires_and_their_ignition(town):
    town.pipe(line((0, 0), (300, 0)), product="natural_gas", material="cast_iron", diameter_mm=600)
    town.add("population", square(0, 0, 4000), people=20_000)
    keep_ranges(town, "pressure", "fuel_leak_size")
    study = {"iterations": 20_000, "consequence.zones": "physics", "pipes.default_pressure_kpa": 2500}
    found = find(town, study)
    assert (by_name(found)["pressure"].taken, by_name(found)["pressure"].high) == ("2,500 kPa", "4,000 kPa")
    assert ratios(found, "pressure")[1] > ratios(found, "pressure", "fires")[1] > 1.1
    at_high = plain(town, study | {"pipes.default_pressure_kpa": 4000})
    assert ends(found, "pressure")[1] == pytest.approx(at_high, rel=0.05)
    assert ratios(found, "fuel_leak_size")[1] > 1 == ratios(found, "fuel_leak_size", "fires")[1]


def test_an_unknown_age_also_decides_how_a_fault_crossing_fails(town):
    town.add("fault", line((0, -10_000), (0, 10_000)), key="f", dip_deg=90, rake_deg=0)
    town.pipe(line((-20, 0), (30, 0)), product="natural_gas", **STATED | {"year_built": None, "wall_mm": 12})
    keep_ranges(town, "age", "shaking_model")
    base = MODELS | {"earthquake": {"magnitude": 7, "depth_km": 8, "fault": "f"}, "iterations": 6000}
    found = find(town, base=base)
    town.database.query("UPDATE inventory.pipeline SET year_built = 1930")
    run = town.run({"keep_iterations": 0}, base)
    assert found.measure == "repairs"
    assert ends(found, "age")[0] == pytest.approx(run.statistic("leaks").mean + run.statistic("breaks").mean, rel=0.06)
    assert ratios(found, "age")[0] > 1.3
    assert any("the span is too narrow" in note.text for note in found.notes)


def test_material_and_age_are_one_doubt_and_new_pipe_has_neither(town):
    unknown = {"product": "natural_gas", "material": None}
    for y, columns in enumerate([unknown, STATED | {"year_built": None}, unknown, unknown | {"pressure_kpa": 5000}]):
        town.pipe(line((0, 100 * y), (1000, 100 * y)), key=str(y), **columns)
    found = find(town, {"retrofit.material": "polyethylene", "retrofit.pipelines": ["2"]}, measure="repairs")
    moved, (advice,) = by_name(found), found.advice
    assert [moved[name].lacking_km for name in ("fuel_material", "age")] == pytest.approx([1, 3])
    assert moved["transmission_material"].swing == 0
    assert [advice.low, advice.high] == pytest.approx([found.answer * total / 0.65 for total in (0.2, 3.05)])


def test_a_year_agrees_with_plain_runs_on_any_number_of_workers(street):
    rates = {"magnitudes": "single", "max_magnitude": 6.5, "characteristic_rate_per_year": 0.01}
    street.add("source_area", shapely.Point(4000, 0), depth_km=10, rake_deg=0, **rates)
    street.add("liquefaction", square(0, 0, 700), susceptibility="high")
    keep_ranges(street, "soil", "groundwater", "earthquake_rate", "shaking_model")
    year = MODELS | {"analysis": "yearly", "iterations": 1000, "yearly": {"everyday": False}}
    found = find(street, base=year, workers=1, sample=1000)
    assert replace(find(street, base=year, workers=2, sample=1000), sensitivity_id=found.sensitivity_id) == found
    assert found.answer == pytest.approx(plain(street, {}, year, "earthquake_deaths_per_year"), rel=1e-12)
    assert ratios(found, "earthquake_rate") == pytest.approx([0.5, 2])
    on_soil = plain(street, {"shaking.vs30_ms": 260}, year, "failures_per_year")
    dry = plain(street, {"ground_failure.groundwater_m": 10}, year, "failures_per_year")
    assert (ends(found, "soil", "repairs")[0], ends(found, "groundwater", "repairs")[1]) == pytest.approx(
        (on_soil, dry)
    )


def test_the_shaking_model_moves_repairs_by_the_power_of_the_rate(town):
    town.pipe(product="water", material=None).add("soil", square(0, 0, 5000), vs30_ms=400)
    lon, lat = town.degrees(4000, 0)
    found = find(town, base=MODELS | {"earthquake": {"magnitude": 7, "depth_km": 8, "lon": lon, "lat": lat}})
    assert ratios(found, "shaking_model") == pytest.approx([0.74**2.25, 1.35**2.25])
    assert ratios(found, "water_material") == pytest.approx([0.3, 1])
    assert not {"soil", "age", "ignition"} & set(by_name(found))


@pytest.mark.skipif(not solver.is_available(), reason="epanet-plus has no wheel for this machine")
def test_service_is_that_of_plain_runs_when_all_is_sampled(database):
    town = model(database)
    keep_ranges(town, "water_leak_size", "crews")
    study = {"iterations": 15, "facilities.include": False}
    found = find(town, study, workers=1)
    assert found.measure == "people_without_water" and by_name(found)["crews"].swing == 0
    assert ratios(found, "crews", "person_days_without_water") == pytest.approx([1 / 0.33, 1 / 3])
    wider = plain(town, study | {"service.leak_size": "rewet"}, measure="person_days_without_water")
    at_low, at_high = ends(found, "water_leak_size", "person_days_without_water")
    assert at_low < at_high == pytest.approx(wider)
    assert found.high <= value(database, "SELECT people FROM latest.service_network WHERE network = 'water'") + 1e-6
    assert "crews" not in by_name(find(town, study | {"service.workers": 5}, workers=1))


def test_a_report_shows_the_span_only_while_it_is_up_to_date(street, tmp_path):
    database, run = street.database, street.run(base=OBSERVED)
    before = street.everything(run), database.query("SELECT * FROM result.study_status")
    answer = InProcess(tmp_path, database).json("sensitivity", "study", "--out", "s.html")
    assert (street.everything(run), database.query("SELECT * FROM result.study_status")) == before
    assert value(database, "SELECT count(*) FROM result.run") == 1
    assert answer["answer"] == run.statistic("deaths").mean == value(database, "SELECT answer FROM latest.sensitivity")
    stored = column(database, "SELECT assumption FROM latest.sensitivity_assumption ORDER BY row_no")
    assert stored == [one["assumption"] for one in answer["assumptions"]]
    assert "Collect first: age of pipe (pipeline.year_built), unknown for 1.0 km" in (tmp_path / "s.html").read_text()

    def has_span(of_run):
        with database.session() as session:
            return read_span(session, of_run) is not None

    assert 'id="span"' in pyrisk.write_report(database, run.run_id, tmp_path / "r.html").read_text()
    assert not has_span(street.run({"seed": 2}, OBSERVED))
    set_range(street, "ignition", 0.5, 2)
    assert not has_span(run) and value(database, "SELECT stale FROM latest.sensitivity")
    assert not value(database, "SELECT stale FROM result.study_status")
    database.query("UPDATE inventory.building SET people = 6")
    assert "Collect first" in InProcess(tmp_path, database)("sensitivity", "study", "--set", "seed=1").stdout
    assert not has_span(run) and has_span(street.run(base=OBSERVED))


def test_bad_ranges_and_options_are_refused(street):
    def refused(words, overrides=None, **options):
        with pytest.raises(pyrisk.InputError, match=words):
            find(street, overrides, **options)

    refused("no measure 'death'.*deaths", measure="death")
    refused("gives no water_repairs.*Choose one of: deaths", measure="water_repairs")
    refused("--sample takes", sample=0)
    refused("no harm", {"shaking.pga_g": 0, "shaking.pgv_cms": 0})
    with pytest.raises(pyrisk.InputError, match="gas risk"):
        find(street, {"consequence.zones": "physics"}, {"analysis": "gas_risk"})
    set_range(street, "ignition", "nan", 2)
    refused("row ignition, column low: 'nan' is no number")
    set_range(street, "anchorage", "false", "maybe", relative=False)
    refused("row anchorage, column high")
    street.database.query("INSERT INTO model.assumption_range VALUES ('ages', '1', '2', false, 'ours')")
    refused("no assumption 'ages'.*age")
    assert value(street.database, "SELECT count(*) FROM result.sensitivity") == 0
