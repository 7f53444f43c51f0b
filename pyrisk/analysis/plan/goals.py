"""Settles a plan's goal, and makes the choice for it."""

from collections.abc import Callable

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.plan.choosing import Decision, decide
from pyrisk.analysis.plan.city import City
from pyrisk.analysis.plan.expected import Expected, Scores
from pyrisk.analysis.plan.measuring import service_measure
from pyrisk.analysis.plan.prices import Prices, RepairPrices, notes_on_prices
from pyrisk.analysis.plan.service import decide_service, facility_scores
from pyrisk.errors import InputError
from pyrisk.runs.notes import Note


def _why_not(city: City, goal: str) -> str | None:
    """Why the city cannot have this goal, with the cure."""
    if goal in ("deaths", "people"):
        if not (city.harm and city.lone_fires):
            return "no pipe can burn"
        if not (city.lone_fires.deaths.any() or (goal == "people" and city.harm.people_a_fire().any())):
            return (
                "no fire can reach anyone who is loaded. Load people near the pipes, as a population or building layer"
            )
    if goal == "service" and not city.scenario.service:
        return "the study has no network with a source, or leaves service out"
    if goal == "repairs" and not city.segments.stop:
        return "the city has no pipelines"
    if goal == "cost" and not (city.segments.stop or city.scenario.facility_damage.facilities.has_cost.any()):
        return "the city has no pipelines, and no facility has a repair cost. Fill in inventory.facility.value"
    return None


def settle_goal(city: City, asked: str | None) -> str:
    """The one asked for, or else the first that the city can have."""
    if asked:
        if reason := _why_not(city, asked):
            raise InputError(f"--goal {asked}: {reason}. Or choose another goal.")
        return asked
    service = city.scenario.service
    serves_by_pipe = service and any(network.pipes for network in service.networks.values())
    in_order = ("deaths", "service", "repairs") if serves_by_pipe else ("deaths", "repairs", "service")
    goal = next((goal for goal in in_order if not _why_not(city, goal)), None) or settle_goal(city, "cost")
    city.context.notes.append(Note.information(f"No goal was given, so it is {goal}. --goal sets another."))
    return goal


def measure_of(city: City, goal: str) -> str:
    """The goal's row of result.plan_saving."""
    if goal == "service":
        assert city.scenario.service
        return service_measure(city.scenario.service)
    return "repair_cost" if goal == "cost" else goal


def _scoring(city: City, goal: str, repairs: RepairPrices) -> Callable[[Expected], Scores]:
    """For a goal whose savings add up."""
    if goal == "repairs":
        return Expected.of_repairs
    if goal == "cost":
        return lambda expected: expected.of_cost(repairs.by_mode)
    assert city.harm and city.lone_fires
    if goal == "people":
        a_fire, shared = city.harm.people_a_fire(), city.harm.expected_people
    else:
        a_fire = city.scenario.pipe_damage.on_all_segments(city.lone_fires.mean_deaths)
        shared = city.harm.expected_deaths
    return lambda expected: expected.of_harm(a_fire, shared)


def decide_for(
    city: City, goal: str, renewed: Scenario, prices: Prices, repairs: RepairPrices, budget: float
) -> Decision:
    """`renewed` has every option taken. The choice is made under shaking that no study draws."""
    context, scenario = city.context, city.scenario
    expected = Expected.of(city, renewed, scenario.independent(0).seed)
    if goal == "service":
        of_facilities = facility_scores(expected)
        context.notes += notes_on_prices(city, prices, of_facilities > 0)
        return decide_service(expected, prices.options, of_facilities, budget)
    score = _scoring(city, goal, repairs)
    to_choose = score(expected)
    to_value = to_choose if scenario.shaking.is_fixed else score(Expected.of(city, renewed, scenario.seed))
    context.notes += notes_on_prices(city, prices, to_choose.by_option > 0)
    return decide(prices.options, to_choose, to_value, budget, context.study.plan.time_limit_s, context.progress)
