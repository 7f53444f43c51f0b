"""A plan in plain words, for its report and for the terminal."""

from pyrisk.report import labels
from pyrisk.report.answer import scenario
from pyrisk.report.rounding import estimate
from pyrisk.runs.plans import CurvePoint, Plan, PlanItem, Saving
from pyrisk.wording import count

_LOSSES = {
    "deaths": "deaths from pipe fires",
    "people": "people exposed to fire",
    "repairs": "pipe repairs",
    "repair_cost": "repair cost",
    "person_days_without_service": "person-days without service",
    "service_days_lost": "days of full service lost",
}
_NEARLY_ALL, _MUCH_LESS = 0.95, 0.8  # of the saving, and of the cost
_MOST_OF_ALL = 0.8  # of all that can be saved


def loss_name(plan: Plan, measure: str | None = None) -> str:
    """That of a row of result.plan_saving, by default the goal's."""
    measure = measure or plan.measure
    return (_LOSSES.get(measure) or labels.output(measure).lower()) + " a year" * (plan.analysis == "yearly")


def money(amount: float) -> str:
    """To three digits, so that a cost can be told from its budget: '29.1 million', '5,500'."""
    for size, name in ((1e9, "billion"), (1e6, "million")):
        if amount >= 0.9995 * size:
            return f"{labels.number(amount / size)} {name}"
    return labels.number(amount)


def length(metres: float) -> str:
    return f"{labels.about(metres / 1000)} km" if metres >= 995 else f"{labels.about(metres)} m"


def interval(saving: Plan | Saving) -> str:
    """With a third digit where two would not tell its ends apart."""
    low, high = estimate(saving.low), estimate(saving.high)
    ends = f"{low} to {high}" if low != high else f"{labels.number(saving.low)} to {labels.number(saving.high)}"
    return ends + " (rough)" * saving.few_draws


def share_saved(saving: Plan | Saving) -> str:
    return labels.percent(saving.saving / saving.before, 2) if saving.before else "–"


def place(item: PlanItem) -> str:
    """Its facility, or its pipeline and the metres along it."""
    if item.facility_key is not None:
        return f"Anchor {item.name or 'facility ' + item.facility_key}"
    return f"{item.name or f'Pipeline {item.pipeline_key}'}, {item.start_m:,.0f}–{item.end_m:,.0f} m"


def saved_by(item: PlanItem, plan: Plan) -> str:
    """Its part of the measured saving; or, where that is rough, what it is expected to save."""
    return estimate(item.expected if plan.few_draws and item.expected is not None else item.saving)


def works(plan: Plan) -> str:
    """'relay 4.9 km of pipe in 7 stretches, and anchor 2 facilities'."""
    stretches = [item for item in plan.items if item.facility_key is None]
    parts = []
    if stretches:
        in_all = length(sum(item.length_m for item in stretches))
        parts.append(f"relay {in_all} of pipe in {count(len(stretches), 'stretch', 'stretches')}")
    if anchors := len(plan.items) - len(stretches):
        parts.append(f"anchor {count(anchors, 'facility', 'facilities')}")
    first = plan.items[0]
    return ", and ".join(parts if first.facility_key is None else parts[::-1])


def lead(plan: Plan) -> list[str]:
    """What to do, and what it saves."""
    if not plan.items:
        why = f"A budget of {money(plan.budget)} buys nothing that" if plan.curve[-1].saving > 0 else "No work on offer"
        return [f"{why} cuts the {loss_name(plan)}."]
    sentences = [f"For {money(plan.cost)}{', at indicative prices' * plan.indicative}, {works(plan)}."]
    when = "Counting earthquakes alone" if plan.analysis == "yearly" else scenario(plan.config)
    if plan.few_draws and plan.bound is not None:
        share = labels.percent(next(point.share for point in plan.curve if point.budget == plan.budget), 2)
        return [*sentences, f"{when}, that should cut the {loss_name(plan)} by {share}. Too few draws confirm it."]
    if plan.low <= 0:
        return [*sentences, f"{when}, the draws are too few to show how far that cuts the {loss_name(plan)}."]
    by = "very roughly " * plan.few_draws + share_saved(plan)
    return [*sentences, f"{when}, that cuts the {loss_name(plan)} by {by}.", *_nearly_all_for_less(plan)]


def is_clear(plan: Plan) -> bool:
    """Whether the measured saving can stand as the answer."""
    return plan.low > 0 and not plan.few_draws


def _nearly_all_for_less(plan: Plan) -> list[str]:
    """A sentence, where much of the money goes on works that add next to nothing."""
    cost = saved = 0.0
    for number, item in enumerate(plan.items, start=1):
        cost, saved = cost + item.cost, saved + item.saving
        if saved >= _NEARLY_ALL * plan.saving and cost <= _MUCH_LESS * plan.cost:
            first = "The first work alone gives" if number == 1 else f"The first {number:,} works give"
            return [f"{first} nearly all of that, for {money(cost)}."]
    return []


def how_good(plan: Plan) -> str:
    """The gap to the bound."""
    if plan.bound is None or plan.gap is None:
        return "Lost service does not add up, so there is no bound, and a better plan may exist."
    gap = "under 0.01 %" if plan.gap <= 1e-4 else labels.percent(plan.gap, 2)
    return (
        f"By the expected values that chose it, it saves {labels.number(plan.expected)}, and no plan within the budget "
        f"saves more than {labels.number(plan.bound)}: a gap of {gap}."
    )


def most_for_less(plan: Plan) -> CurvePoint | None:
    """The first point of the curve that has most of all that can be saved. None if only the last has."""
    everything = plan.curve[-1]
    enough = next(point for point in plan.curve if point.saving >= _MOST_OF_ALL * everything.saving)
    return enough if everything.saving > 0 and enough.cost < everything.cost else None


def more_money(plan: Plan) -> str | None:
    """Where more money stops helping."""
    everything, enough = plan.curve[-1], most_for_less(plan)
    if everything.saving <= 0:
        return None
    text = f"All the works that help would cost {money(everything.cost)}, and save {estimate(everything.saving)}."
    if enough:
        text += f" For {money(enough.cost)}, you get {labels.share(enough.saving / everything.saving)} of that."
    return text


def cost_of_a_life(plan: Plan) -> str | None:
    if plan.cost_per_life is None:
        return None
    years = labels.years(plan.config["plan"]["life_years"])
    return f"Over {years}, each life saved costs {estimate(plan.cost_per_life)}."
