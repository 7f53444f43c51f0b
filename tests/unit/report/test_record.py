"""What a report says of the record is what the manual's hindcasts found, and is said only of the models they tried."""

import re

import pytest

import pyrisk
from pyrisk.report import record
from tests.support import page

_COLUMN = {"observed": 2, "published": 4}


def rows_of(*names):
    """The cells of the first row of the page on validation that starts with each name."""
    lines = page("validation").splitlines()
    return [next(line for line in lines if line.startswith(f"| {name}")).split("|")[1:] for name in names]


def first_number(cell):
    return float(re.search(r"\d[\d,.]*", cell)[0].replace(",", ""))


def ratios(rows, column):
    return [first_number(row[column]) / first_number(row[1]) for row in rows]


@pytest.mark.parametrize("defaults", _COLUMN)
def test_the_figures_are_the_manuals(defaults):
    column = _COLUMN[defaults]
    failures = ratios(rows_of("Northridge: failures", "Napa: failures", "Loma Prieta: failures"), column)
    assert record.FAILURES[defaults] == pytest.approx((min(failures), max(failures)), rel=0.05)
    fires = rows_of("Sissonville", "Salem Township", "Appomattox", "Ghislenghien", "Coolidge", "Glouster")
    reach = ratios(fires, column)
    assert record.GAS_FIRES_REACH[defaults] == (round(min(reach), 1), round(max(reach), 1))
    assert [record.FIRES_AT_NORTHRIDGE[defaults]] == ratios(rows_of("Northridge: fires"), column)
    everyday = [record.IGNITED_RUPTURES[defaults], record.IGNITED_RUPTURES_OF_SMALL_LINES[defaults]]
    assert everyday == pytest.approx(ratios(rows_of("All |", "Under 275"), column), rel=0.04)
    (gasoline,) = ratios(rows_of("Bellingham: farthest"), column)
    assert round(1 / gasoline) == record.GASOLINE_FIRE_OVER_OURS
    assert f"Take these figures as {record.YEARLY_LOSSES}" in page("validation")


def said(contents=("gas",), measures=(), sizes_are_given=False, **settings):
    study = {"name": "a", "city": "b", "shaking": {"pga_g": 0.3, "pgv_cms": 30}} | settings
    config = pyrisk.make_study(study).model_dump()
    return dict(record.record_of(config, set(contents), set(measures), sizes_are_given).lines)


def test_each_defaults_get_their_own_record():
    assert said()["Failures"].startswith("0.4 to 6 times")
    assert said(defaults="published")["Failures"].startswith("8 to 110 times")
    assert said()["Reach of gas fires"].startswith("0.8 to 1.0 times")
    assert said(consequence={"heat_floor": False})["Reach of gas fires"].startswith("0.4 to 1.0 times")


@pytest.mark.parametrize(
    ("settings", "line", "unchecked"),
    [
        ({"pipes": {"repair_rate": "ala2001"}}, "Failures", "by this study's model"),
        ({"pipes": {"fragility": "mine"}}, "Failures", "by this study's model"),
        ({"ignition": {"probability": 0.5}}, "Fires", "chance of fire"),
        ({"ignition": {"model": "tree"}}, "Fires", "chance of fire"),
        ({"consequence": {"zones": "fitted"}}, "Reach of gas fires", "sizes of fire"),
        ({"consequence": {"radiant_fraction": 0.3}}, "Reach of gas fires", "sizes of fire"),
        ({"sizes_are_given": True}, "Reach of gas fires", "sizes of fire"),
    ],
)
def test_a_model_that_no_hindcast_tried_borrows_no_record(settings, line, unchecked):
    assert line in said() and line not in said(**settings)
    assert unchecked in said(**settings)["No record to compare with"]


def test_only_the_results_at_hand_are_spoken_of():
    assert said(["other"], ["water_served", "water_facilities_damaged"]) == {
        "No record to compare with": "damage to water mains; damage to facilities; outages."
    }
    assert "Reach of liquid fires" in said(["liquid"]) and "Reach of gas fires" not in said(["liquid"])
    year = said(measures=["everyday_failures_per_year"], analysis="yearly", shaking={"models": ["bssa2014"]})
    assert year.keys() - said().keys() == {"Yearly losses", "Everyday ruptures that burn"}
    assert list(said(analysis="gas_risk", gas_risk={"method": "worst_case"})) == ["No record to compare with"]
