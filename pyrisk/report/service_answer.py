"""Who loses water, gas and power, and for how long, in plain words."""

from pyrisk.report import labels, rounding, year
from pyrisk.report.answer import Answer, Figure, is_rough
from pyrisk.report.rounding import things
from pyrisk.report.scope import Scope
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run, Statistic

_MOSTLY = 0.9  # where a loss is rarer, the mean of all the earthquakes' days is mostly one of zeros


def _opening(service: NetworkService) -> str:
    return f"{service.network.capitalize()}{_best_case(service)}"


def _best_case(service: NetworkService) -> str:
    return ", in the best case" * service.is_best_case


def _figure(service: NetworkService, name: str) -> Figure:
    people = service.outputs.get("people_without")
    value = rounding.large(people.mean, people.standard_error) if people else "unknown"
    return Figure(
        value, name.replace("people", "person") if value == "1" else name, "in the best case" * service.is_best_case
    )


def _people(people: Statistic) -> str:
    return "on average fewer than 1" if people.mean < 1 else f"about {rounding.mean(people)}"


def _say(sentence: str, leads: bool, answer: Answer) -> None:
    if leads:
        answer.lead.append(sentence)
    else:
        answer.add(sentence)


def _time_to_90(service: NetworkService) -> str:
    days = service.outputs["days_to_90"]
    if not days.max:
        return f"The share of {service.network} served never falls below 90 % once breaks are shut."
    if service.p_below_90 and service.p_below_90 < _MOSTLY:
        shut = " once breaks are shut" * ("served_isolated" in service.outputs)
        return (
            f"The share of {service.network} served is below 90 %{shut} in {labels.share(service.p_below_90)} of the "
            f"earthquakes. Getting back then takes {labels.span(days.mean / service.p_below_90)} on average."
        )
    tail = f", and {labels.span(days.p95)} or more in the worst 5 %" if days.p95 and days.p95 > days.mean else ""
    return f"Getting {service.network} back to 90 % takes {labels.span(days.mean)} on average{tail}."


def _of_one_earthquake(service: NetworkService, leads: bool, answer: Answer) -> None:
    served, people = service.outputs["served"].mean, service.outputs.get("people_without")
    if served == 1 and not service.outputs["days_lost"].mean:
        sentence = f"none is lost in any of the {service.iterations:,} earthquakes drawn"
    elif people and service.people:
        without = f"{_people(people)} of {things(service.people, 'person', 'people')}"
        sentence = f"{without} are without it in the first hours, when {labels.served(served, 2)} is served"
    else:
        sentence = f"the share served in the first hours is {labels.served(served, 2)}, by {service.shares_of}"
    unknown = "" if people else "; how many people it serves is unknown"
    _say(f"{_opening(service)}: {sentence}{unknown}.", leads, answer)
    if service.dip:
        answer.add(service.dip)
    if service.outputs["days_lost"].mean:
        answer.add(_time_to_90(service))
    if service.hazus and service.hazus.mean < 1:
        answer.add(f"The Hazus index of {service.network}, from pipe breaks alone, is {rounding.mean(service.hazus)}.")
    answer.figures.append(_figure(service, f"people without {service.network}"))


def _of_a_year(run: Run, service: NetworkService, leads: bool, answer: Answer) -> None:
    people, days_lost = service.outputs.get("people_without"), service.outputs["days_lost"]
    if people:
        cut_off = rounding.rate(people.mean, "person", "a year", "years", "people", people.standard_error)
        sentence = f"earthquakes cut off about {cut_off}"
        sentence += f". They lose {rounding.rate(service.outputs['person_days'].mean, 'person-day', 'a year', 'years')}"
        answer.figures.append(_figure(service, f"people cut off from {service.network} a year"))
    else:
        lost = f"{labels.span(days_lost.mean)} of the whole network's service a year"
        sentence = f"earthquakes take {lost}; how many people it serves is unknown"
    _say(f"{_opening(service)}: {sentence}.", leads, answer)
    _add_rare_loss(run, service, answer)


def _add_rare_loss(run: Run, service: NetworkService, answer: Answer) -> None:
    """Of the first of the main return periods that has a loss."""
    measures = (service.measure("people_without"), service.measure("days_to_90"))
    losses = [row for row in run.return_periods if row.measure in measures and row.value]
    years = min({row.years for row in losses} & set(year.main_periods(run)), default=0)
    periods = {row.measure: row for row in losses if row.years == years}
    parts = []
    if cut_off := periods.get(service.measure("people_without")):
        parts.append(f"{things(cut_off.value or 0, 'person is', 'people are')} cut off{'*' * cut_off.few_events}")
    if days := periods.get(service.measure("days_to_90")):
        parts.append(
            f"getting {service.network} back to 90 % takes {labels.span(days.value or 0)}{'*' * days.few_events}"
        )
    if parts:
        answer.add(f"Once in {labels.years(years)}, {' and '.join(parts)}.")
    if any("*" in part for part in parts):
        answer.warn(f"* {labels.FEW_EVENTS}", "iterations")


def add_service(run: Run, networks: list[NetworkService], scope: Scope, answer: Answer) -> None:
    """Adds a paragraph for each network. Where nothing can burn, the first one's loss is on the first screen."""
    for service in networks:
        leads = not scope.has_fuel and service is networks[0]
        answer.start_paragraph()
        if run.analysis == "yearly":
            _of_a_year(run, service, leads, answer)
        else:
            _of_one_earthquake(service, leads, answer)
        if service.is_sample:
            answer.add(
                f"The service of {service.network} rests on a sample of {service.iterations:,} of the earthquakes."
            )
        losses = [service.outputs[field] for field in ("people_without", "days_lost") if field in service.outputs]
        if any(loss.mean and (loss.standard_error is None or is_rough(loss)) for loss in losses):
            key = "service.hydraulic_iterations" if service.is_sample else "iterations"
            answer.warn(f"Too few earthquakes were computed for steady figures of {service.network}. Raise {key}.", key)
        if never_served := round(service.people_never_served or 0):
            people = things(never_served, "person", "people")
            answer.warn(f"The figures leave out {people} with no {service.network} even before an earthquake.")
