"""A yearly run's answer in plain words."""

import math
from dataclasses import replace

from pyrisk.db.session import Row
from pyrisk.report import labels, year
from pyrisk.report.answer import Answer, add_individual_risk, add_people_at_risk, is_rough, opened
from pyrisk.report.labels import about, things
from pyrisk.report.scope import Scope, has_output
from pyrisk.report.service import NetworkService
from pyrisk.report.service_answer import add_service
from pyrisk.runs.notes import Note
from pyrisk.runs.results import ReturnPeriod, Run
from pyrisk.wording import count

_NOUNS = {"deaths": "death", "fires": "fire", "failures": "repair"}
_FIGURES = {"deaths": "deaths a year, from the pipes only", "fires": "pipe fires a year", "failures": "repairs a year"}
_LIFETIME_YEARS = 50
_WORTH_NAMING = 0.1  # a source's share; among smaller ones, chance may pick the first
_SELDOM_PER_YEAR = 0.1  # a smaller rate is easier to grasp as a span of years


def _listed(parts: list[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _totals(totals: list[year.Total], size: Row, answer: Answer) -> None:
    known = [total for total in totals if not total.unknown]
    amounts = _listed([things(total.total.mean, _NOUNS[total.measure]) for total in known])
    pipe = f"the {labels.number(size['km'])} km of pipe"
    answer.sentences.append(f"Averaged over the long run, expect about {amounts} a year from {pipe}.")
    # Deaths come many at a time, so a span of years between them would mislead.
    seldom = [total for total in known if total.measure != "deaths" and 0 < total.total.mean < _SELDOM_PER_YEAR]
    if seldom:
        spans = [f"one {_NOUNS[total.measure]} in {about(1 / total.total.mean)} years" for total in seldom]
        answer.sentences.append(f"That is {_listed(spans)}.")
    answer.figures.extend(
        ("unknown" if total.unknown else about(total.total.mean), _FIGURES[total.measure]) for total in totals
    )
    shares = {f"{_NOUNS[total.measure]}s": labels.share(total.share) for total in known if total.share is not None}
    if shares:
        parts = _listed([f"{share} of the {name}" for name, share in shares.items()])
        answer.sentences.append(f"Earthquakes cause {parts}; the rest come from everyday failures of the gas lines.")
        name, share = next(iter(shares.items()))
        answer.figures.append((share, f"of the {name} are from earthquakes"))
    elif totals[0].everyday is None:
        answer.sentences.append("These are from earthquakes alone: everyday failures are not counted.")
    if len(known) < len(totals):
        answer.sentences.append("The deaths are unknown, as no people are loaded near the pipes.")
    unsteady = [total for total in known if total.total.standard_error is None or is_rough(total.total)]
    if rough := [f"{_NOUNS[total.measure]}s" for total in unsteady if total.total.mean]:
        answer.warnings.append(f"Too few events were drawn for a steady figure of {_listed(rough)}. Raise iterations.")


def _facilities(run: Run, size: Row, answer: Answer) -> None:
    if not size["facilities"]:
        return
    damaged, badly = (
        sum(run.statistic(f"{network}_facilities_{degree}_per_year").mean for network in size["facilities"])
        for degree in ("damaged", "extensive_or_worse")
    )
    facilities = count(sum(size["facilities"].values()), "facility", "facilities")
    answer.sentences.append(
        f"Earthquakes bring about {things(damaged, 'case')} of damage a year to the {facilities}, "
        f"with extensive damage or worse in {about(badly)}."
    )
    if not size["km"]:
        answer.figures.append((about(damaged), "facilities damaged a year"))
        answer.figures.append((about(badly), "damaged extensively or worse, a year"))


def _amount(period: ReturnPeriod) -> str:
    assert period.value is not None
    if period.measure == "pga_g":
        return f"{about(period.value)} g at the city's centre"
    if period.measure in _NOUNS:
        return things(period.value, _NOUNS[period.measure])
    network = period.measure.removesuffix("_facilities_damaged")
    return things(period.value, f"damaged {network} facility", f"damaged {network} facilities")


def _return_period(years: float, outputs: list[year.Reached], answer: Answer) -> bool:
    """Returns whether few events carry any of its figures."""
    periods = [row for one in outputs for row in one.periods if row.years == years and row.value is not None]
    reached = [period for period in periods if period.value]
    once = f"once in {labels.years(years)}"
    chance = labels.share(-math.expm1(-_LIFETIME_YEARS / years))
    at_nil = [period for period in periods if period.measure in _NOUNS and not period.value]
    rarer = [f"{_NOUNS[period.measure]}s" + "*" * period.few_events for period in at_nil]
    if rarer and not reached:
        answer.sentences.append(f"Earthquakes with {_listed(rarer, 'or')} are rarer than {once}.")
    if reached:
        amounts = _listed([_amount(period) + "*" * period.few_events for period in reached])
        ending = f"; earthquakes with {_listed(rarer, 'or')} are rarer" if rarer else ""
        opening = f"{once.capitalize()} (a chance of {chance} in {_LIFETIME_YEARS} years)"
        answer.sentences.append(f"{opening}, one earthquake reaches {amounts}{ending}.")
        number, _, name = _amount(reached[0]).partition(" ")
        answer.figures.append((number + "*" * reached[0].few_events, f"{name} in one earthquake, {once}"))
    return any(period.few_events for period in periods if period.value or period.measure in _NOUNS)


def _return_periods(run: Run, scope: Scope, answer: Answer) -> None:
    known = [one for one in year.reached(run, scope) if not one.unknown]
    outputs = [one for one in known if one.measure in _NOUNS]
    outputs = outputs or [one for one in known if one.measure.endswith("_facilities_damaged")]
    outputs += [one for one in known if one.measure == "pga_g"]
    are_hints = [_return_period(years, outputs, answer) for years in year.main_periods(run)]
    if len(outputs) > 1:
        answer.sentences.append("The figures of one period need not be of the same earthquake.")
    if any(are_hints):
        answer.warnings.append(f"* {labels.FEW_EVENTS}")


def _sources(run: Run, size: Row, answer: Answer) -> None:
    measures, sources = year.shared_measures(run), size["sources"]
    kinds = _listed([count(number, layer.replace("_", " ")) for layer, number in sorted(sources.items())])
    sentence = f"The earthquakes are those of {kinds}"
    if measures and sum(sources.values()) > 1:
        first = year.leading_sources(run)[0]
        share = first.shares[measures[0]]
        if share >= _WORTH_NAMING:
            sentence += (
                f"; ‘{first.name}’ has the greatest share of {labels.shared(measures[0])}, {labels.share(share)}"
            )
    answer.sentences.append(f"{sentence}.")
    if "source_area" not in sources:
        answer.warnings.append("No source area counts, so earthquakes off the known faults are in none of the figures.")


def _crossings(run: Run, size: Row, answer: Answer) -> None:
    parts = [
        f"{labels.share(at_crossings / run.statistic(f'earthquake_{measure}_per_year').mean)} of the {_NOUNS[measure]}s"
        for measure in ("deaths", "failures")
        if (at_crossings := size[f"crossing_{measure}_per_year"])
    ]
    if parts:
        answer.sentences.append(f"Where pipes cross faults, the offset causes {_listed(parts)} from earthquakes.")


def of_a_year(
    run: Run, notes: list[Note], size: Row, scope: Scope, contours: list[Row], networks: list[NetworkService]
) -> Answer:
    answer = replace(opened(notes), leading=2 + len(networks))
    if totals := year.totals(run, scope):
        _totals(totals, size, answer)
    else:
        _facilities(run, size, answer)

    answer.start_paragraph()
    _return_periods(run, scope, answer)
    add_service(run, networks, answer)

    answer.start_paragraph()
    _sources(run, size, answer)
    _crossings(run, size, answer)
    if has_output(run, "peak_individual_risk_per_year"):
        add_individual_risk(run, answer)
        if scope.counts_people:
            add_people_at_risk(run, contours, answer)
    if totals:
        _facilities(run, size, answer)
    if has_output(run, "building_fires_per_year"):
        fires = things(run.statistic("building_fires_per_year").mean, "fire")
        answer.sentences.append(
            f"Separately, earthquakes start about {fires} a year in the loaded buildings. "
            "Their harm is in none of these figures, and nor is that of collapse."
        )
    return answer
