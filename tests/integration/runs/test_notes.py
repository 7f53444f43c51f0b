import pytest

import pyrisk
from pyrisk.study.toml_reader import known_keys
from tests.support import UNIFORM, column, line, noted, square

_QUAKE = {
    "earthquake": {"magnitude": 7, "depth_km": 10, "lon": 47.1, "lat": 34.33},
    "shaking": {"models": ["bssa2014"]},
    "consequence": {"zones": "physics"},
}
_GAS = {"name": "gas", "city": "town", "analysis": "gas_risk"}


def kinds_by_key(town, run):
    return {row["key"]: row["kind"] for row in town.rows(run, "note")}


def topics(town, run):
    return {row["topic"] for row in town.rows(run, "note")} - {None}


def test_each_note_is_a_row_with_a_kind_and_a_real_key(town):
    town.pipe(line((0, 0), (200, 0)), product=None, material=None)
    for run in (town.run(base=_QUAKE), pyrisk.run(town.database, pyrisk.make_study(_GAS))):
        rows = town.rows(run, "note")
        assert [row["text"] for row in rows] == run.notes
        assert {"warning", "assumption"} <= {row["kind"] for row in rows}
        assert {row["key"] for row in rows} - {None} <= set(known_keys(pyrisk.Study))
        assert {row["subject"] for row in rows} - {"shaking"} == {"pipes", "fires", "people"}
        latest = "SELECT text FROM latest.note WHERE study = %s ORDER BY row_no"
        assert column(town.database, latest, [run.study]) == run.notes


@pytest.mark.parametrize(
    ("key", "kind", "value"),
    [
        ("earthquake.rake_deg", "assumption", 0),
        ("ground_failure.landslide", "assumption", False),
        ("consequence.leak_mm", "assumption", 20),
        ("wind.from_deg", "assumption", 90),
        ("pipes.segment_m", "warning", 5),
        ("keep_iterations", "information", 200),
    ],
)
def test_the_key_settles_its_note(town, key, kind, value):
    town.pipe(line((0, 0), (200, 0)))
    settings = {"keep_iterations": 5, "shaking.vs30_ms": 250}
    assert kinds_by_key(town, town.run(settings, _QUAKE))[key] == kind
    assert key not in kinds_by_key(town, town.run(settings | {key: value}, _QUAKE))


def test_a_setting_with_no_effect_is_a_warning(town):
    run = town.pipe().run({"ignition.probability": 0.5, "ignition.power_spark": 0.1})
    assert kinds_by_key(town, run)["ignition.power_spark"] == "warning"


def test_braces_in_a_user_s_text_stay_as_they_are(town):
    town.database.query("UPDATE model.pipe_fragility SET name = 'a {} b', source = '{}' WHERE name = 'M1'")
    run = town.pipe().run({"pipes.fragility": "a {} b"})
    assert noted(run, "The curve 'a {} b' is for welded steel, and 1.0 km of pipe that takes it")


@pytest.mark.parametrize(
    ("topic", "settings", "cure"),
    [
        ("long_segments", {"pipes.segment_m": 1000}, {"pipes.segment_m": 10}),
        ("precision_missed", {"precision.relative_error": 0.001}, {"precision.relative_error": 0.5}),
        ("cloud_on_the_ground", {"consequence.zones": "physics"}, {"consequence.zones": "fitted"}),
    ],
)
def test_a_warning_has_its_topic_until_it_is_cured(town, topic, settings, cure):
    town.pipe(product="natural_gas")
    on_leaks = {"precision.measure": "leaks"} if topic == "precision_missed" else {}
    assert topic in topics(town, town.run(settings | on_leaks))
    assert topic not in topics(town, town.run(cure | on_leaks))


def test_gaps_in_the_data_have_their_topics_in_both_analyses(town):
    def of_both():
        runs = (town.run({"pipes.segment_m": 10}), pyrisk.run(town.database, pyrisk.make_study(_GAS)))
        return [topics(town, run) - {"cloud_on_the_ground", "no_escape"} for run in runs]

    town.pipe(line((0, 0), (200, 0)), product="natural_gas", material="steel")
    assert of_both() == [{"no_people", "no_buildings"}, {"no_people"}]
    town.add("building", square(0, 20)).add("population", square(0, 0, 100), people=10)
    assert of_both() == [{"outside_census"}, {"outside_census"}]


@pytest.mark.parametrize("study", [{"ignition": {"probability": 1}, **UNIFORM}, _GAS], ids=["earthquake", "gas"])
def test_a_report_does_not_depend_on_the_wording_of_notes(town, study, tmp_path):
    run = town.pipe(line((0, 0), (200, 0)), product="natural_gas").run(base=study | {"consequence": {}})
    town.database.query("UPDATE result.note SET text = 'Reworded ' || coalesce(topic, 'aside')")
    town.database.query("UPDATE result.run SET notes = '{}'")
    report = pyrisk.write_report(town.database, run.run_id, tmp_path / "report.html").read_text("utf-8")
    assert "unknown, as no people are loaded" in report
    leading, _, folded = report.partition('id="assumptions"')
    assert "<li>Reworded no_people</li>" in leading and "Reworded no_people" not in folded
    assert "Reworded aside" in folded and "Reworded aside" not in leading
