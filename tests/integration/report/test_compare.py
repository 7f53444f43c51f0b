import numpy as np
import pytest
from scipy import stats

import pyrisk
from tests.support import Town, noted, square


@pytest.fixture
def city(town):
    return town.pipe().add("building", square(250, 20), people=40).add("facility", square(0, 0), **{"class": "ESS4"})


def people(town, run):
    return np.array([row["people"] for row in town.rows(run, "iteration_zone") if row["zone"] == "heat_4kw"])


@pytest.mark.parametrize("iterations", [4, 7, 300])
def test_a_paired_interval_is_that_of_a_paired_t_test(city, iterations):
    base = {"iterations": iterations, "shaking.pgv_cms": 130}
    before, after = city.run(base), city.run(base | {"name": "b", "retrofit.material": "pvc"})
    (found,) = pyrisk.compare(city.database, [before.run_id, "b"])
    leaks = [[row["leaks"] for row in city.rows(run, "iteration", "iteration")] for run in (after, before)]
    row = found.difference("leaks")
    assert row.paired and (row.low, row.high) == pytest.approx(stats.ttest_rel(*leaks).confidence_interval(), rel=1e-3)
    assert found.settings == {"retrofit.material": (None, "pvc")} and len(found.differences) == len(before.summary)
    by_name = city.database.query("SELECT * FROM result.compare('study', 'b')")
    assert by_name == [vars(row) for row in found.differences]
    assert found.difference("power_facilities_damaged").standard_error == 0


def test_other_seeds_are_not_paired_and_give_wider_intervals(city):
    runs = [
        city.run({"iterations": 1000} | own)
        for own in ({}, {"ignition.power_spark": 0.5}, {"ignition.power_spark": 0.5, "seed": 2})
    ]
    paired, apart = pyrisk.compare(city.database, [run.run_id for run in runs])
    row = apart.difference("people", "heat_4kw")
    welch = stats.ttest_ind(people(city, runs[2]), people(city, runs[0]), equal_var=False).confidence_interval()
    assert not row.paired and noted(apart, "seeds differ") and (row.low, row.high) == pytest.approx(welch, abs=0.005)
    assert paired.difference("people", "heat_4kw").standard_error < row.standard_error / 2
    assert (paired.difference("leaks").low, paired.difference("leaks").high) == (0, 0)


def test_unpaired_runs_are_told_the_true_reason(city):
    settings = (
        {"iterations": 150},
        {"iterations": 50},
        {"iterations": 120, "keep_iterations": 10},
        {"iterations": 100},
    )
    short, few_kept, long_enough = pyrisk.compare(city.database, [city.run(own).run_id for own in settings])
    assert noted(short, "differ in length (50 and 150 iterations)") and not noted(short, "kept")
    assert noted(few_kept, "too few of their iterations are kept") and not noted(few_kept, "length")
    assert long_enough.differences[0].paired and not noted(long_enough, "not paired")


def test_runs_that_keep_some_iterations_are_paired_through_those(city):
    def error(keep):
        settings = {"iterations": 3000, "keep_iterations": keep}
        runs = [city.run(settings).run_id, city.run(settings | {"retrofit.material": "pvc"}).run_id]
        return pyrisk.compare(city.database, runs)[0].difference("leaks")

    whole, some, few = error(3000), error(1000), error(10)
    assert whole.difference == some.difference == few.difference and (some.paired, few.paired) == (True, False)
    assert (
        some.standard_error == pytest.approx(whole.standard_error, rel=0.1)
        and few.standard_error > whole.standard_error
    )


def test_changed_data_and_other_cities_are_pointed_out(city, tmp_path):
    first = city.run()
    city.database.query("UPDATE inventory.building SET people = 80")
    other = Town(city.database, "other").pipe().run({"name": "other"})
    edited, elsewhere = pyrisk.write_comparison(
        city.database, [first.run_id, city.run().run_id, other.run_id], tmp_path / "c.html"
    )
    assert noted(edited, "different data in inventory.building") and noted(elsewhere, "different cities")
    assert noted(elsewhere, "Power facilities damaged")


def test_gas_risk_has_differences_and_no_intervals(town, tmp_path):
    town.pipe(product="natural_gas", diameter_mm=100).add("building", square(250, 10), people=40)
    study = {"name": "gas", "city": "town", "analysis": "gas_risk"}
    before = pyrisk.run(town.database, pyrisk.make_study(study))
    town.database.query("UPDATE inventory.building SET people = 80")
    pyrisk.refresh(town.database)
    row = pyrisk.write_comparison(town.database, [before.run_id, "gas"], tmp_path / "c.html")[0].difference(
        "deaths_per_year"
    )
    assert row.difference == pytest.approx(row.mean_a) and row.mean_a > 0 and (row.low, row.paired) == (None, False)
    with pytest.raises(pyrisk.InputError, match="one analysis"):
        pyrisk.compare(town.database, ["gas", town.run().run_id])


def test_the_commands(city, cli):
    city.run(), city.run({"name": "b", "ignition.power_spark": 0})
    assert "ignition.power_spark: 0.6 -> 0" in cli("compare", "study", "b").stdout
    assert cli.json("compare", "1", "2")["comparisons"][0]["differences"][2]["high"] < 0
    for arguments, words in (
        (("compare", "study"), "two or more"),
        (("compare", "study", "stdy"), "Did you mean 'study'"),
        (("report", "study", "--out", "r.pdf"), "end its name in .html"),
        (("report", "study", "--out", "r.html", "--iteration", "201"), "did not keep iteration 201"),
        (("report", "study", "--out", "r.html", "--tiles", "ftp://x"), "--tiles takes"),
    ):
        assert words in cli(*arguments, status=2).stderr
    assert not list(cli.folder.glob("*.html"))
    with pytest.raises(pyrisk.DatabaseError, match="no finished run of the study 'x'"):
        city.database.query("SELECT * FROM result.compare('study', 'x')")


def test_tiles_and_criteria_reach_the_page(town, tmp_path):
    town.pipe(product="natural_gas", diameter_mm=100).add("building", square(250, 10), people=4000)
    pyrisk.run(town.database, pyrisk.make_study({"name": "gas", "city": "town", "analysis": "gas_risk"}))

    def text(**options):
        return pyrisk.write_report(town.database, "gas", tmp_path / "r.html", **options).read_text("utf-8")

    assert "tile.openstreetmap.org" in text(tiles="osm") and "tile.openstreetmap.org" not in text()
    page = text()
    assert "<b>below</b> the criterion point" in page
    assert "There is no map of blast" in page and "A rupture catches fire once in" in page
    town.database.query("UPDATE model.parameter SET value = 1e-12 WHERE name = 'fn_point_per_year'")
    town.database.query("DELETE FROM inventory.building")
    assert "<b>above</b> the criterion point" in text() and "It has changed since this run" in text()
