"""A yearly run's answer in plain words."""

import math

from pyrisk.db.session import Row
from pyrisk.report import labels, rounding, year
from pyrisk.report.answer import (
    Answer,
    Figure,
    add_people_at_risk,
    add_pipe_without_people,
    figure_of,
    individual_risk,
    is_rough,
    opened,
)
from pyrisk.report.rounding import estimate, things
from pyrisk.report.scope import Scope, has_output
from pyrisk.report.service import NetworkService
from pyrisk.report.service_answer import add_service
from pyrisk.runs.notes import Note
from pyrisk.runs.results import ReturnPeriod, Run, Statistic
from pyrisk.wording import count, listed

_NOUNS = {"deaths": "death", "fires": "fire", "failures": "repair"}
_FIGURES = {"deaths": "deaths a year, from the pipes", "fires": "pipe fires a year", "failures": "repairs a year"}
_LIFETIME_YEARS = 50
_WORTH_NAMING = 0.1  # a source's share; among smaller ones, chance may pick the first


def _a_year(statistic: Statistic, noun: str) -> str:
    return rounding.rate(statistic.mean, noun, "a year", "years", error=statistic.standard_error)


def _amounts(totals: list[year.Total]) -> str:
    """'3.6 deaths and 1.4 repairs a year'. What is seldom comes last, over a longer time."""
    seldom = [one for one in totals if 0 < one.total.mean < rounding.SELDOM]
    often = [
        things(one.total.mean, _NOUNS[one.measure], standard_error=one.total.standard_error)
        for one in totals
        if one not in seldom
    ]
    parts = [f"{listed(often)} a year"] if often else []
    return listed(parts + [_a_year(one.total, _NOUNS[one.measure]) for one in seldom])


def _figure(total: year.Total) -> Figure:
    name = _FIGURES[total.measure]
    if total.unknown:
        return Figure("unknown", name)
    aside = "" if total.share is None else f"{labels.share(total.share)} from earthquakes"
    return figure_of(total.total.mean, total.total.standard_error, name, "years", aside)


def _totals(totals: list[year.Total], size: Row, answer: Answer) -> None:
    known = [total for total in totals if not total.unknown]
    answer.lead.append(f"Over the long run, expect about {_amounts(known)} from the {estimate(size['km'])} km of pipe.")
    answer.figures.extend(map(_figure, totals))
    shares = [f"{labels.share(one.share)} of the {_NOUNS[one.measure]}s" for one in known if one.share is not None]
    if shares:
        answer.lead.append(f"Earthquakes cause {shares[0]}.")
        answer.add(f"Earthquakes cause {listed(shares)}; the rest come from everyday failures of the gas lines.")
    elif totals[0].everyday is None:
        answer.lead.append("These are from earthquakes alone: everyday failures are not counted.")
    if len(known) < len(totals):
        answer.lead.append("The deaths are unknown, as no people are loaded near the pipes.")
    unsteady = [total for total in known if total.total.standard_error is None or is_rough(total.total)]
    if rough := [f"{_NOUNS[total.measure]}s" for total in unsteady if total.total.mean]:
        answer.warn(
            f"Too few events were drawn for a steady figure of {listed(rough)}. Raise iterations.", "iterations"
        )


def _facilities(run: Run, size: Row, answer: Answer) -> None:
    if not size["facilities"]:
        return
    damaged, badly = (
        sum(run.statistic(f"{network}_facilities_{degree}_per_year").mean for network in size["facilities"])
        for degree in ("damaged", "extensive_or_worse")
    )
    facilities = sum(size["facilities"].values())
    cases = rounding.rate(damaged, "facility", "a year", "years", "facilities")
    of_bad = f", {labels.share(badly / damaged)} of them badly" if damaged else ""
    sentence = f"Earthquakes damage about {cases}{of_bad}. The city has {facilities:,}."
    if size["km"]:
        answer.add(sentence)
        return
    answer.lead.append(sentence)
    answer.figures.append(figure_of(damaged, None, "facilities damaged a year", "years"))
    answer.figures.append(figure_of(badly, None, "badly damaged a year", "years"))


def _amount(period: ReturnPeriod) -> str:
    assert period.value is not None
    if period.measure == "pga_g":
        return f"{estimate(period.value)} g at the city's centre"
    if period.measure in _NOUNS and period.value < rounding.SELDOM:
        return f"far less than one {_NOUNS[period.measure]}"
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
        answer.add(f"Earthquakes with {listed(rarer, 'or')} are rarer than {once}.")
    if reached:
        amounts = listed([_amount(period) + "*" * period.few_events for period in reached])
        ending = f"; earthquakes with {listed(rarer, 'or')} are rarer" if rarer else ""
        opening = f"{once.capitalize()} (a chance of {chance} in {_LIFETIME_YEARS} years)"
        answer.add(f"{opening}, one earthquake reaches {amounts}{ending}.")
    if large := [one for one in reached if one.measure not in _NOUNS or (one.value or 0) >= rounding.SELDOM]:
        number = estimate(large[0].value)
        name = _amount(large[0]).removeprefix(number).strip()
        answer.figures.append(Figure(number + "*" * large[0].few_events, f"{name} in one earthquake", once))
    return any(period.few_events for period in periods if period.value or period.measure in _NOUNS)


def _return_periods(run: Run, scope: Scope, answer: Answer) -> None:
    known = [one for one in year.reached(run, scope) if not one.unknown]
    outputs = [one for one in known if one.measure in _NOUNS]
    outputs = outputs or [one for one in known if one.measure.endswith("_facilities_damaged")]
    outputs += [one for one in known if one.measure == "pga_g"]
    are_hints = [_return_period(years, outputs, answer) for years in year.main_periods(run)]
    if len(outputs) > 1:
        answer.add("The figures of one period need not be of the same earthquake.")
    if any(are_hints):
        answer.warn(f"* {labels.FEW_EVENTS}", "iterations")


def _sources(run: Run, size: Row, answer: Answer) -> None:
    measures, sources = year.shared_measures(run), size["sources"]
    kinds = listed([count(number, layer.replace("_", " ")) for layer, number in sorted(sources.items())])
    sentence = f"The earthquakes are those of {kinds}"
    if measures and sum(sources.values()) > 1:
        first = year.leading_sources(run)[0]
        share = first.shares[measures[0]]
        if share >= _WORTH_NAMING:
            sentence += (
                f"; ‘{first.name}’ has the greatest share of {labels.shared(measures[0])}, {labels.share(share)}"
            )
    answer.add(f"{sentence}.")
    if "source_area" not in sources:
        answer.warn("No source area counts, so earthquakes off the known faults are in none of the figures.")


def _crossings(run: Run, size: Row, answer: Answer) -> None:
    parts = [
        f"{labels.share(at_crossings / run.statistic(f'earthquake_{measure}_per_year').mean)} of the {_NOUNS[measure]}s"
        for measure in ("deaths", "failures")
        if (at_crossings := size[f"crossing_{measure}_per_year"])
    ]
    if parts:
        answer.add(f"Where pipes cross faults, the offset causes {listed(parts)} from earthquakes.")


def of_a_year(
    run: Run, notes: list[Note], size: Row, scope: Scope, contours: list[Row], networks: list[NetworkService]
) -> Answer:
    answer = opened(notes)
    if totals := year.totals(run, scope):
        _totals(totals, size, answer)
        if scope.counts_people:
            add_pipe_without_people(size, answer)
    else:
        _facilities(run, size, answer)

    answer.start_paragraph()
    _return_periods(run, scope, answer)
    add_service(run, networks, scope, answer)

    answer.start_paragraph()
    _sources(run, size, answer)
    _crossings(run, size, answer)
    answer.start_paragraph()
    if has_output(run, "peak_individual_risk_per_year"):
        sentence, figure = individual_risk(run)
        answer.add(sentence)
        answer.figures.append(figure)
        if scope.counts_people:
            add_people_at_risk(run, contours, answer)
    answer.start_paragraph()
    if totals:
        _facilities(run, size, answer)
    if has_output(run, "building_fires_per_year"):
        fires = _a_year(run.statistic("building_fires_per_year"), "fire")
        answer.add(
            f"Separately, earthquakes start about {fires} in the loaded buildings. "
            "Their harm is in none of these figures, and nor is that of collapse."
        )
    return answer
