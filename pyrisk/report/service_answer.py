"""Who loses water, gas and power, and for how long, in plain words."""

from pyrisk.report import labels, year
from pyrisk.report.answer import Answer, is_rough
from pyrisk.report.labels import about, things
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run

_MOSTLY = 0.9  # where a loss is rarer, the mean of all the earthquakes' days is mostly one of zeros


def _opening(service: NetworkService) -> str:
    return f"{service.network.capitalize()}{_best_case(service)}"


def _best_case(service: NetworkService) -> str:
    return ", in the best case" * service.is_best_case


def _as_figure(people: float) -> str:
    """Short enough for its box: '27,000', '150k'."""
    rounded = float(f"{people:.2g}")
    return labels.short(rounded) if rounded >= 100_000 else about(rounded)


def _time_to_90(service: NetworkService) -> str:
    days = service.outputs["days_to_90"]
    if not days.max:
        return "The share served never falls below 90 % once breaks are shut."
    if service.p_below_90 and service.p_below_90 < _MOSTLY:
        return (
            f"With breaks shut, it falls below 90 % in {labels.share(service.p_below_90)} of the earthquakes. "
            f"Getting back then takes {labels.span(days.mean / service.p_below_90)} on average."
        )
    tail = f", and {labels.span(days.p95)} or more in the worst 5 %" if days.p95 and days.p95 > days.mean else ""
    return f"Getting back to 90 % takes {labels.span(days.mean)} on average{tail}."


def _of_one_earthquake(service: NetworkService, answer: Answer) -> None:
    served, people = service.outputs["served"].mean, service.outputs.get("people_without")
    if served == 1 and not service.outputs["days_lost"].mean:
        sentence = f"none is lost in any of the {service.iterations:,} earthquakes drawn"
    elif people and service.people:
        without = f"{about(people.mean)} of {things(service.people, 'person', 'people')}"
        sentence = f"about {without} are without it in the first hours, when {labels.served(served)} is served"
    else:
        sentence = f"the share served in the first hours is {labels.served(served)}, by {service.shares_of}"
    if service.hazus and service.hazus.mean < 1:
        sentence += f" (the Hazus index, from pipe breaks alone, is {labels.served(service.hazus.mean)})"
    unknown = "" if people else "; how many people it serves is unknown"
    answer.sentences.append(f"{_opening(service)}: {sentence}{unknown}.")
    if service.dip:
        answer.sentences.append(service.dip)
    if service.outputs["days_lost"].mean:
        answer.sentences.append(_time_to_90(service))
    figure = _as_figure(people.mean) if people else "unknown"
    answer.figures.append((figure, f"people without {service.network}{_best_case(service)}"))


def _of_a_year(run: Run, service: NetworkService, answer: Answer) -> None:
    people, days_lost = service.outputs.get("people_without"), service.outputs["days_lost"]
    if people:
        person_days = service.outputs["person_days"].mean
        sentence = (
            f"earthquakes cut off about {things(people.mean, 'person', 'people')} a year, "
            f"for {things(person_days, 'person-day')} in all"
        )
        answer.figures.append(
            (_as_figure(people.mean), f"people cut off from {service.network} a year{_best_case(service)}")
        )
    else:
        lost = f"{labels.span(days_lost.mean)} of the whole network's service a year"
        sentence = f"earthquakes take about {lost}; how many people it serves is unknown"
    answer.sentences.append(f"{_opening(service)}: {sentence}.")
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
        parts.append(f"getting back to 90 % takes {labels.span(days.value or 0)}{'*' * days.few_events}")
    if parts:
        answer.sentences.append(f"Once in {labels.years(years)}, {' and '.join(parts)}.")
    if any("*" in part for part in parts) and f"* {labels.FEW_EVENTS}" not in answer.warnings:
        answer.warnings.append(f"* {labels.FEW_EVENTS}")


def add_service(run: Run, networks: list[NetworkService], answer: Answer) -> None:
    """Adds a paragraph for each network."""
    for service in networks:
        answer.start_paragraph()
        if run.analysis == "yearly":
            _of_a_year(run, service, answer)
        else:
            _of_one_earthquake(service, answer)
        if service.is_sample:
            answer.sentences.append(f"That rests on a sample of {service.iterations:,} of the earthquakes.")
        losses = [service.outputs[field] for field in ("people_without", "days_lost") if field in service.outputs]
        if any(loss.mean and (loss.standard_error is None or is_rough(loss)) for loss in losses):
            key = "service.hydraulic_iterations" if service.is_sample else "iterations"
            answer.warnings.append(
                f"Too few earthquakes were computed for steady figures of {service.network}. Raise {key}."
            )
        if round(service.people_never_served or 0):
            people = things(service.people_never_served or 0, "person", "people")
            answer.warnings.append(
                f"The figures leave out {people} with no {service.network} even before an earthquake."
            )
