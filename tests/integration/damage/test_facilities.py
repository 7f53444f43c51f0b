import math
from statistics import NormalDist

import numpy as np
import pytest

import pyrisk
from tests.support import column, line, model_rows, noted, square, value

STATES = ("none", "slight", "moderate", "extensive", "complete")


def add(town, classes, **columns):
    keys = [f"{n:03}" for n in range(len(classes))]
    return town.add("facility", [square(0, 0)] * len(classes), key=keys, **{"class": classes}, **columns)


def chances(facility):
    return np.array([facility[f"p_{state}"] for state in STATES])


def by_hand(intensity, medians, betas):
    reached = [NormalDist().cdf(math.log(intensity / m) / b) for m, b in zip(medians, betas, strict=True)]
    return -np.diff([1, *reached, 0])


@pytest.mark.parametrize(
    ("given", "anchored", "expected"),
    [
        ("PPP2", None, "water_pumping_plant_small_unanchored"),
        ("PST4", None, "water_on_ground_steel_tank_unanchored"),
        ("ESS3", False, "power_substation_medium_voltage_anchored"),
        (" essl ", True, "power_substation_low_voltage_anchored"),
        ("PPPL", False, "water_pumping_plant_medium_large_unanchored"),
        ("PSTAS", True, "water_above_ground_steel_tank"),
        ("EPPL", None, "power_generation_plant_medium_large_unanchored"),
        ("oil_tank_farm", True, "oil_tank_farm_anchored"),
        ("Water Well", False, "water_well_anchored"),
    ],
)
def test_classes_by_code_and_id(town, given, anchored, expected):
    assert town.rows(add(town, [given], anchored=anchored).run(), "facility")[0]["class"] == expected


@pytest.mark.parametrize("pga", [0, 0.02, 0.3, 3])
def test_all_49_hazus_classes_are_reachable_by_code_and_sum_to_one(town, pga):
    run = add(town, column(town.database, "SELECT code FROM model.facility_code")).run({"shaking.pga_g": pga})
    found = town.rows(run, "facility")
    shaken = set(column(town.database, "SELECT id FROM model.fragility WHERE measure = 'pga_g'"))
    assert len(shaken) == 49 and {row["class"] for row in found} > shaken
    assert [chances(row).sum() for row in found] == pytest.approx([1] * len(found))
    assert {row["network"] for row in found} == {"water", "power", "fuel"}


def test_defaults_for_class_and_anchorage_are_asked_for_and_noted(town):
    add(town.pipe(), [None])
    with pytest.raises(pyrisk.InputError, match=r"class is unknown for 1 facility \(000\).*default_class"):
        town.run()
    assert town.rows(town.run({"facilities.include": False}), "facility") == []
    weak, strong = (town.run({"facilities": {"default_class": "ESSL", "default_anchored": a}}) for a in (False, True))
    assert town.rows(weak, "facility")[0]["p_complete"] > town.rows(strong, "facility")[0]["p_complete"]
    assert noted(weak, "taken as ESSL") and noted(weak, "taken as unanchored")


def test_an_unknown_class_is_an_error_with_suggestions(town, write):
    report = pyrisk.load(town.database, "town", "facility", write("a.csv", "id,class,lon,lat\nS1,substation,47,34"))
    assert noted(report, "no known class") and pyrisk.check_city(town.database, "town").errors
    with pytest.raises(
        pyrisk.InputError, match=r"keys S1: 'substation' is no known class\. Did you mean 'power_substation"
    ):
        town.run()


def test_draws_costs_and_days_match_the_closed_form(town):
    add(town, ["ESS3"] * 5 + ["ESS3", "PWE1", "WWT1"], value=[100] * 5 + [None, 7, 7])
    run = town.pipe(line((0, 0), (900, 0)), product="water").pipe().run({"shaking.pga_g": 0.3, "iterations": 4000})
    expected = by_hand(0.3, (0.15, 0.25, 0.35, 0.7), (0.6, 0.5, 0.4, 0.4))
    cost = 100 * expected @ (0, 0.05, 0.11, 0.55, 1)
    found = town.rows(run, "facility")
    assert chances(found[0]) == pytest.approx(expected)
    assert (found[0]["repair_cost"], found[0]["days_out"]) == pytest.approx((cost, expected @ (0, 1, 3, 7, 30)))
    assert [(row["repair_cost"] is None, row["days_out"] is None) for row in found[5:]] == [
        (True, False),
        (True, False),
        (True, True),
    ]

    power = [row for row in town.rows(run, "iteration_network") if row["network"] == "power"]
    counts = np.array([[row[f"facilities_{state}"] for state in STATES] for row in power])
    assert (counts.sum(axis=1) == 6).all() and counts.mean(axis=0) == pytest.approx(6 * expected, abs=0.07)
    total = run.statistic("power_repair_cost")
    assert total.mean == pytest.approx(5 * cost, abs=4 * total.standard_error)
    assert value(town.database, "SELECT count(repair_cost) FROM latest.iteration_network WHERE network <> 'power'") == 0
    repairs = (
        "SELECT sum(repairs) FROM latest.iteration_network WHERE network <> 'power' GROUP BY network ORDER BY network"
    )
    failures = (
        "SELECT count(*) FROM latest.failure JOIN latest.segment USING (segment_id) GROUP BY product ORDER BY product"
    )
    assert column(town.database, repairs) == column(town.database, failures)


def test_curves_of_one_s_own_in_each_measure(town, write):
    header = "id,measure," + ",".join(f"{s}_median,{s}_beta" for s in STATES[1:]) + ",source\n"
    rows = """fast,pgv_cms,20,.5,50,.5,90,.5,200,.5,ours
              sunk,pgd_m,.1,.4,.2,.4,.3,.4,.5,.4,ours
              odd,pga_g,.6,.1,.7,2,.8,.1,.9,3,ours"""
    pyrisk.load_model(town.database, "fragility", write("curves.csv", header + rows))
    town.add("liquefaction", square(0, 0, 99), probability=0.5, lateral_spread_m=0.1, settlement_m=0.25)
    fast, sunk, crossing = town.rows(
        add(town, ["fast", "sunk", "odd"]).run({"ground_failure.liquefaction": False}), "facility"
    )
    assert chances(fast) == pytest.approx(by_hand(80, (20, 50, 90, 200), [0.5] * 4))
    assert (sunk["p_none"], sunk["network"], sunk["days_out"]) == (1, "other", None)
    assert chances(crossing).min() >= 0 and chances(crossing).sum() == pytest.approx(1)
    assert chances(town.rows(town.run(), "facility")[1])[1:] == pytest.approx(
        by_hand(0.25, (0.1, 0.2, 0.3, 0.5), [0.4] * 4)[1:] / 2
    )


def test_every_class_has_a_network(database):
    assert model_rows(database, "facility_class", "id").keys() == model_rows(database, "fragility", "id").keys()
