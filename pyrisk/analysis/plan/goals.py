"""Settles a plan's goal, and makes the choice for it."""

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


def _scores(goal: str, expected: Expected, repairs: RepairPrices) -> Scores:
    """For a goal whose savings add up."""
    city = expected.city
    if goal == "repairs":
        return expected.of_repairs()
    if goal == "cost":
        return expected.of_cost(repairs.by_mode)
    assert city.harm and city.lone_fires
    if goal == "people":
        return expected.of_harm(city.harm.people_a_fire(), city.harm.expected_people)
    deaths_a_fire = city.scenario.pipe_damage.on_all_segments(city.lone_fires.mean_deaths)
    return expected.of_harm(deaths_a_fire, city.harm.expected_deaths)


def decide_for(goal: str, expected: Expected, prices: Prices, repairs: RepairPrices, budget: float) -> Decision:
    city, context = expected.city, expected.city.context
    if goal == "service":
        of_facilities = facility_scores(expected)
        context.notes += notes_on_prices(city, prices, of_facilities > 0)
        return decide_service(expected, prices.options, of_facilities, budget)
    scores = _scores(goal, expected, repairs)
    context.notes += notes_on_prices(city, prices, scores.by_option > 0)
    return decide(prices.options, scores, budget, context.study.plan.time_limit_s, context.progress)
