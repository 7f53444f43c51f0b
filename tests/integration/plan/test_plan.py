"""Plans whose savings add up, against closed forms and against plain runs of the plan as a retrofit."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.stats import norm

import pyrisk
from tests.support import Town, column, line, model_rows, noted, square, value

REPAIRS_A_SEGMENT = 0.1 * 0.0001 * 80**2.25  # Hazus, on 100 m of brittle pipe
P_OLD, P_NEW = 1 - np.exp(-REPAIRS_A_SEGMENT), 1 - np.exp(-0.3 * REPAIRS_A_SEGMENT)
PRICES = {"plan.cost_per_m": 10, "plan.setup_cost": 500, "keep_iterations": 0}
MANY = {"iterations": 4000}
PLANT = "water_pumping_plant_small_unanchored"


def plan_of(town, budget, goal, overrides=None, **keywords):
    return pyrisk.plan(town.database, town.study(PRICES | (overrides or {})), budget, goal=goal, **keywords)


def stretches(plan):
    return sorted((item.pipeline_key, round(item.start_m), round(item.end_m)) for item in plan.items if item.end_m)


def holds(plan, saving):
    """Within 3.5 standard errors."""
    return abs(plan.saving - saving) <= 3.5 / 1.96 * (plan.high - plan.saving)


def two_mains(town):
    town.pipe(key="iron", product="water", name="Old main")
    return town.pipe(line((0, 500), (1000, 500)), key="plastic", product="water", material="pvc")


def homes_beside_a_line(town):
    """Each home lies in the zones of one segment alone."""
    town.pipe(key="fuel").zone_sizes(40, 40)
    return town.add("building", [square(250, 20), square(450, 20), square(950, 20)], people=[100, 60, 10])


def test_repairs_against_their_closed_form(town):
    plan = plan_of(two_mains(town), 5600, "repairs", MANY)

    (item,) = plan.items
    assert (item.pipeline_key, item.name, round(item.length_m)) == ("iron", "Old main", 500)
    assert plan.cost == item.cost == pytest.approx(5500)
    assert plan.full_cost == pytest.approx(2 * 10_500)
    assert plan.expected == item.expected == pytest.approx(5 * (P_OLD - P_NEW))
    assert (plan.bound, plan.gap) == pytest.approx((plan.expected, 0), abs=1e-4)
    assert plan.before == pytest.approx(10 * (P_OLD + P_NEW), rel=0.03)
    assert holds(plan, plan.expected)
    assert item.saving == pytest.approx(plan.saving)
    # Paired, a segment's failure is spared or not. Unpaired runs would give over twice this.
    spared = P_OLD - P_NEW
    assert plan.high - plan.saving == pytest.approx(1.96 * np.sqrt(5 * spared * (1 - spared) / 4000), rel=0.05)
    assert not plan.indicative
    assert plan.cost_per_life is None

    drawn = town.metres(bytes(value(town.database, "SELECT ST_AsBinary(geom) FROM latest.plan_item")))
    assert drawn.hausdorff_distance(line((item.start_m, 0), (item.end_m, 0))) < 0.01
    for point in plan.curve:
        segments = min((point.budget - 500 + 1e-6) // 1000, 10) if point.budget > 1500 else 0
        assert point.saving == pytest.approx(segments * spared)
        assert point.share == pytest.approx(point.saving / (10 * (P_OLD + P_NEW)))
    assert plan.curve[-1].cost == pytest.approx(10_500)


@pytest.mark.parametrize(
    ("setup_cost", "expected"),
    [(500, [("fuel", 200, 300), ("fuel", 400, 500)]), (1200, [("fuel", 200, 500)])],
)
def test_a_dear_set_up_joins_stretches(town, setup_cost, expected):
    overrides = {"plan.setup_cost": setup_cost, "ignition.probability": 0.5} | MANY
    plan = plan_of(homes_beside_a_line(town), 4300, "people", overrides)
    assert stretches(plan) == expected
    assert plan.expected == pytest.approx(160 * 0.5 * (P_OLD - P_NEW), rel=1e-3)
    assert holds(plan, plan.expected)


@pytest.mark.parametrize("goal", ["deaths", "people"])
def test_a_run_of_the_plan_gives_what_was_measured(observed_town, goal):
    town = observed_town.pipe(key="gas", product="natural_gas", diameter_mm=300, pressure_kpa=4000)
    town.add("building", [square(x, 25) for x in range(50, 1000, 100)], people=list(range(10, 110, 10)))
    town.add("fault", line((220, -20_000), (220, 20_000)), key="near", rake_deg=0)
    base = {"earthquake": {"magnitude": 7, "depth_km": 8, "fault": "near"}, "shaking": {"models": ["bssa2014"]}}
    settings = PRICES | {"iterations": 600, "consequence.zones": "physics"}
    plan = pyrisk.plan(town.database, town.study(settings, base), 4100, goal=goal)
    before, after = (town.run(settings | more, base) for more in ({}, {"retrofit.plan": plan.plan_id}))

    def loss(run):
        return run.statistic(goal, "lethal_1" if goal == "people" else None).mean

    assert (plan.before, plan.saving) == pytest.approx((loss(before), loss(before) - loss(after)))
    (compared,) = pyrisk.compare(town.database, [before.run_id, after.run_id])
    assert compared.difference(goal, "lethal_1" if goal == "people" else None).difference < 0
    assert plan.low < plan.saving < plan.high
    assert holds(plan, plan.expected)
    relaid = [round(row["start_m"]) for row in town.segments(after) if row["retrofitted"]]
    assert relaid == [start for _, first, last in stretches(plan) for start in range(first, last, 100)]
    assert 200 in relaid  # where the fault is


def test_the_promised_saving_holds_on_fresh_seeds(town):
    """Many segments alike and few draws, on which a choice by the draws would promise far too much."""
    town.pipe(line((0, 0), (4000, 0)), key="iron", product="water")
    overrides = {"plan.setup_cost": 0, "iterations": 300}
    plans = [plan_of(town, 4001, "repairs", overrides | {"seed": seed}) for seed in range(12)]
    truth = 4 * (P_OLD - P_NEW)
    assert sum(plan.low <= truth <= plan.high for plan in plans) >= 10
    assert np.mean([plan.saving for plan in plans]) == pytest.approx(truth, rel=0.06)

    fresh = [town.run({"seed": 99} | MANY | more) for more in ({}, {"retrofit.plan": plans[0].plan_id})]
    before, after = (run.statistic("leaks").mean + run.statistic("breaks").mean for run in fresh)
    assert plans[0].low < before - after < plans[0].high


def test_never_over_budget_and_more_never_saves_less(town):
    rng = np.random.default_rng(5)
    for number in range(5):
        course = line((0, 400 * number), (rng.uniform(200, 900), 400 * number))
        material, diameter_mm = rng.choice(["cast_iron", "steel", "pvc"]), rng.choice([150, 400, 900])
        town.pipe(course, key=f"p{number}", material=str(material), diameter_mm=int(diameter_mm))
    homes = [square(rng.uniform(0, 900), 400 * rng.integers(5) + 20) for _ in range(25)]
    town.zone_sizes(40, 40).add("building", homes, people=rng.integers(1, 99, 25).tolist())
    study = town.study({"ignition.probability": 0.5, "iterations": 500})
    plans = [pyrisk.plan(town.database, study, f"{share}%", goal="people") for share in (0, 7, 15, 30, 60, 100)]

    for plan in plans:
        assert sum(item.cost for item in plan.items) == pytest.approx(plan.cost)
        assert plan.cost <= plan.budget
        assert all(point.cost <= point.budget for point in plan.curve)
        assert [point.saving for point in plan.curve] == sorted(point.saving for point in plan.curve)
    for figure in ("expected", "saving"):
        assert [getattr(plan, figure) for plan in plans] == sorted(getattr(plan, figure) for plan in plans)
    assert (plans[0].items, plans[0].saving) == ([], 0)
    assert noted(plans[0], "The budget buys nothing")
    assert noted(plans[-1], "nothing more would help")
    assert plans[-1].expected == pytest.approx(plans[1].curve[-1].saving, rel=1e-3)


def test_no_one_is_saved_whom_another_fire_still_reaches(town):
    town.pipe(line((0, 0), (100, 0)), key="a").pipe(line((0, 10), (100, 10)), key="b")
    town.zone_sizes(60, 60).add("building", square(50, 30), people=100)
    plan = plan_of(town, 1600, "people", {"ignition.probability": 1, "shaking.pgv_cms": 200} | MANY)
    repairs = 0.1 * 0.0001 * 200**2.25
    alone = 100 * (np.exp(-0.3 * repairs) - np.exp(-repairs))
    assert plan.bound == pytest.approx(alone, rel=1e-3)
    assert plan.expected == pytest.approx(alone * np.exp(-repairs), rel=1e-3)
    assert holds(plan, plan.expected)
    assert noted(plan, "Fires overlap")


def _repair_share(database, name, pga_g):
    curve, costs = (
        model_rows(database, "fragility", "id", "measure")[name, "pga_g"],
        model_rows(database, "facility_class", "id")[name],
    )
    states = ("slight", "moderate", "extensive", "complete")
    reached = [norm.cdf(np.log(pga_g / curve[f"{state}_median"]) / curve[f"{state}_beta"]) for state in states]
    return -np.diff(reached, append=0) @ [costs[f"{state}_cost_share"] for state in states]


def test_cost_weighs_anchors_against_pipe(town):
    two_mains(town).add(
        "facility", [shapely.Point(0, 99)] * 2, key=["dear", "cheap"], value=[1e6, 1e3], **{"class": PLANT}
    )
    old, new = (_repair_share(town.database, name, 0.5) for name in (PLANT, PLANT.replace("_un", "_")))
    repairs = {"plan.leak_cost": 100, "plan.break_cost": 1000} | MANY
    a_segment = (0.8 * 100 + 0.2 * 1000) * (P_OLD - P_NEW)

    unpriced = plan_of(town, 4600, "cost", repairs)
    assert unpriced.expected == pytest.approx(4 * a_segment)
    assert noted(unpriced, "To anchor 2 facilities would help, but has no price")

    plan = plan_of(town, 4600, "cost", repairs | {"plan.anchor_cost": 2000})
    assert [item.facility_key for item in plan.items] == ["dear", None]
    assert plan.expected == pytest.approx(1e6 * (old - new) + 2 * a_segment)
    assert holds(plan, plan.expected)
    run = town.run({"retrofit.plan": plan.plan_id})
    assert [row["class"] for row in town.rows(run, "facility")] == [PLANT, PLANT.replace("_un", "_")]

    assert noted(town.run({"retrofit.plan": plan.plan_id, "facilities.include": False}), "this study leaves out: dear")

    town.database.query("INSERT INTO model.anchor_price VALUES (%s, 2000, false, 'a quote')", [PLANT])
    assert plan_of(town, 4600, "cost", repairs).items == plan.items


def test_prices_are_rows_by_size(town):
    town.pipe(key="small", product="water", diameter_mm=200)
    town.pipe(line((0, 500), (1000, 500)), key="large", product="water", diameter_mm=300)

    def costs(overrides=None):
        plan = pyrisk.plan(town.database, town.study(overrides), "100%")
        assert plan.goal == "repairs"
        assert noted(plan, "The prices are indicative") == plan.indicative
        return {item.pipeline_key: round(item.cost) for item in plan.items}, plan.indicative

    assert costs() == ({"small": 1200 * 492, "large": 1200 * 558}, True)
    assert costs({"plan.cost_per_m": 3}) == ({"small": 3600, "large": 3600}, False)
    town.database.query("UPDATE model.pipe_price SET cost_per_m = 2, setup_m = 50, indicative = false")
    assert costs() == ({"small": 2100, "large": 2100}, False)
    town.database.query("DELETE FROM model.pipe_price")
    with pytest.raises(pyrisk.InputError, match="no row for the network 'water' at 200 mm"):
        costs()


def test_the_material_and_the_joint(observed_town):
    town = two_mains(observed_town)
    rate = {"pipes.repair_rate": "orourke2020", "pipes.repeat_failures": True}
    town.database.query("DELETE FROM inventory.pipeline WHERE key = 'plastic'")

    def share_saved(**plan):
        made = plan_of(town, "100%", "repairs", rate | {f"plan.{key}": text for key, text in plan.items()})
        return made.expected / sum(
            row["expected_leaks"] + row["expected_breaks"] for row in town.segments(town.run(rate))
        ), made

    assert share_saved()[0] == pytest.approx(0.9)
    assert share_saved(material="ductile_iron")[0] == pytest.approx(0.5)
    nothing, made = share_saved(material="ductile_iron", joint="rubber_gasket")
    assert nothing == 0
    assert noted(made, "Nothing that has a price would cut this loss")


def test_a_year_and_the_cost_of_a_life(town):
    rates = {"magnitudes": "single", "max_magnitude": 7, "characteristic_rate_per_year": 0.01}
    homes_beside_a_line(town).add("source_area", shapely.Point(3000, 0), depth_km=10, rake_deg=0, **rates)
    year = {"analysis": "yearly", "yearly": {"everyday": False}, "shaking": {"models": ["bssa2014"]}}
    settings = PRICES | {"iterations": 1000, "ignition.probability": 0.5}
    plan = pyrisk.plan(town.database, town.study(settings, year), 1600)
    before, after = (town.run(settings | more, year) for more in ({}, {"retrofit.plan": plan.plan_id}))

    was, now = (run.statistic("earthquake_deaths_per_year").mean for run in (before, after))
    assert (plan.goal, stretches(plan)) == ("deaths", [("fuel", 200, 300)])
    assert (plan.before, plan.saving) == pytest.approx((was, was - now))
    assert plan.expected == pytest.approx(plan.saving, rel=0.1)
    assert plan.cost_per_life == pytest.approx(1500 / (50 * plan.saving))
    lives = [point.cost_per_life for point in plan.curve if point.cost]
    assert lives == sorted(lives)
    shorter = pyrisk.plan(town.database, town.study(settings | {"plan.life_years": 10}, year), 1600)
    assert shorter.cost_per_life == pytest.approx(5 * plan.cost_per_life)


def test_a_rare_saving_says_so_and_its_interval_reaches_the_expected(town):
    plan = plan_of(homes_beside_a_line(town), 1600, "people", {"ignition.probability": 1e-4})
    assert plan.low == plan.saving == 0 < plan.expected < plan.high
    assert plan.few_draws and noted(plan, "Too few of the 200")


def test_a_large_loss_that_no_draw_had_is_still_in_the_interval(town):
    """A school beside a main, among many homes whose small losses alone would make the saving look sure."""
    town.pipe(line((0, 0), (6000, 0))).zone_sizes(40, 40)
    town.add("building", [square(x, 20) for x in range(50, 6000, 100)], people=[2000] + [2] * 59)
    settings = {"shaking.pgv_cms": 60, "ignition.probability": 0.015, "iterations": 1000}
    plan = plan_of(town, "100%", "people", settings)
    assert plan.saving < 0.2 * plan.expected < plan.expected < plan.high
    assert plan.few_draws


def test_the_curve_is_not_flattered_by_the_shaking_that_chose(town):
    """Every segment is alike, so any three save 3 % of what all do, whichever a sample of shaking favours."""
    town.pipe(line((0, 0), (10_000, 0)), product="water")
    lon, lat = town.degrees(5000, 100_000)
    shaking = {"models": ["bssa2014"], "correlation": "none"}
    base = {"earthquake": {"magnitude": 7, "depth_km": 10, "lon": lon, "lat": lat}, "shaking": shaking}
    plan = pyrisk.plan(town.database, town.study(PRICES | {"plan.setup_cost": 0, "iterations": 1000}, base), 3001)
    (own,) = (point for point in plan.curve if point.budget == plan.budget)
    assert own.saving == pytest.approx(0.03 * plan.curve[-1].saving, rel=0.15)
    assert plan.expected > own.saving


def test_a_precision_settles_the_iterations_of_both_runs(town):
    precision = {"precision.relative_error": 0.05, "precision.measure": "leaks", "iterations": 50_000}
    plan = plan_of(two_mains(town), 5600, "repairs", precision)
    assert plan.iterations == town.run(precision).iterations == 1000
    assert holds(plan, plan.expected)


def test_the_time_limit(town):
    town.pipe(line((0, 0), (9000, 0)), product="water").pipe(line((0, 99), (7030, 99)), product="water")
    hurried = plan_of(town, 30_000, "repairs", {"plan.time_limit_s": 1e-6})
    assert noted(hurried, "stopped at its time limit")
    assert plan_of(town, 30_000, "repairs").gap < 1e-4 < hurried.gap


def test_a_plan_leaves_the_study_alone_and_is_the_same_on_any_workers(town):
    run = homes_beside_a_line(town).run({"iterations": 1200})
    plans = [pyrisk.plan(town.database, "study", "40%", workers=workers) for workers in (1, 3)]
    assert replace(plans[1], plan_id=plans[0].plan_id, made_at=plans[0].made_at) == plans[0]
    assert column(town.database, "SELECT run_id FROM result.run") == [run.run_id]
    assert [outcome.status for outcome in pyrisk.refresh(town.database)] == ["fresh"]

    other = pyrisk.plan(town.database, "study", "40%", goal="repairs")
    assert set(column(town.database, "SELECT plan_id FROM latest.plan_item")) == {plans[1].plan_id, other.plan_id}
    assert pyrisk.get_plan(town.database, other.plan_id) == other
    assert [plan.plan_id for plan in pyrisk.list_plans(town.database, "study")] == [3, 2, 1]


def test_a_second_phase_builds_on_the_first(town):
    first = plan_of(homes_beside_a_line(town), 1600, "people")
    second = plan_of(town, 1600, "people", {"retrofit.plan": first.plan_id})
    assert stretches(first) + stretches(second) == [("fuel", 200, 300), ("fuel", 400, 500)]
    assert second.before == pytest.approx(first.before - first.saving)
    both = town.run({"retrofit.plan": [first.plan_id, second.plan_id]})
    assert both.statistic("people", "lethal_1").mean == pytest.approx(second.before - second.saving)


def test_a_plan_is_applied_only_where_it_still_fits(town):
    applied = {"retrofit.plan": plan_of(homes_beside_a_line(town), 1600, "people").plan_id}
    assert not noted(town.run(applied | {"pipes.segment_m": 25}), "Cut them as the plan's study did")
    assert noted(town.run(applied | {"pipes.segment_m": 500}), "Cut them as the plan's study did")
    with pytest.raises(pyrisk.InputError, match="there is no plan 9"):
        town.run({"retrofit.plan": 9})
    with pytest.raises(pyrisk.InputError, match="is of the city 'town'"):
        Town(town.database, "other").pipe().run(applied | {"name": "other"})
    for change in ("UPDATE inventory.pipeline SET geom = ST_Reverse(geom)", "UPDATE inventory.pipeline SET key = 'x'"):
        town.database.query(change)
        with pytest.raises(pyrisk.InputError, match="the pipeline fuel has been removed or redrawn"):
            town.run(applied)


@pytest.mark.parametrize(
    ("budget", "goal", "overrides", "message"),
    [
        *((budget, None, {}, "--budget takes an amount") for budget in (-1, "1,5", "", float("nan"), "1e99", "$5")),
        (1, "death", {}, "There is no goal 'death'. Did you mean 'deaths'"),
        (1, "deaths", {}, "no pipe can burn"),
        (1, "service", {}, "no network with a source"),
        (1, None, {"plan.material": "gold"}, "no row with material 'gold'"),
        (1, None, {"iterations": 1}, "one iteration"),
        (1, None, {"analysis": "gas_risk", "consequence.zones": "physics"}, "Plan on a scenario or a yearly study"),
    ],
)
def test_what_cannot_be_planned(town, budget, goal, overrides, message):
    with pytest.raises(pyrisk.InputError, match=message):
        plan_of(two_mains(town), budget, goal, overrides)
    assert not pyrisk.list_plans(town.database)
