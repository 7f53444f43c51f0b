"""A run's answer in plain words."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyrisk.db.session import Row
from pyrisk.report import labels, rounding
from pyrisk.report.event import EventHeading
from pyrisk.report.labels import one_in
from pyrisk.report.record import Record
from pyrisk.report.rounding import estimate, things
from pyrisk.report.scope import Scope, has_output, why_more_deaths
from pyrisk.runs.note_groups import sort_notes
from pyrisk.runs.notes import OF_INPUTS, Note, Topic
from pyrisk.runs.results import Run, Statistic
from pyrisk.wording import count

_ROUGH_ERROR = 0.15  # a standard error, over its mean
_MOST_FIGURES = 6
_MUCH = 0.1  # a share of the pipe
_FEW_FACILITIES = 3  # so few are told by their chances, since a whole number would be too coarse
_NEARLY_SURE = 0.9


class Figure(NamedTuple):
    """A large figure of the first screen."""

    value: str
    name: str
    aside: str = ""
    """A few words in small print."""


@dataclass
class Answer:
    """What opens a report. Any kind of report can fill one, and hand it to the macros of opening.html."""

    lead: list[str] = field(default_factory=list)
    """The few short sentences of the first screen."""
    figures: list[Figure] = field(default_factory=list)
    """The weightiest first: the page shows the first six."""
    details: list[list[str]] = field(default_factory=list)
    """Paragraphs of sentences, for below the first screen."""
    warnings: list[Note] = field(default_factory=list)
    """Those that change the answer."""
    doubts: list[Note] = field(default_factory=list)
    """About the inputs. They come before any figure."""
    event: EventHeading | None = None
    record: Record | None = None
    span: str | None = None
    """A sentence on the span of the answer that a study of sensitivity found. It stands above the record."""

    def start_paragraph(self) -> None:
        self.details.append([])

    def add(self, sentence: str) -> None:
        """Add it to the last paragraph of the details."""
        if not self.details:
            self.start_paragraph()
        self.details[-1].append(sentence)

    def warn(self, text: str, key: str | None = None) -> None:
        if Note.warning(text, key) not in self.warnings:
            self.warnings.append(Note.warning(text, key))

    @property
    def shown_figures(self) -> list[Figure]:
        return self.figures[:_MOST_FIGURES]

    @property
    def paragraphs(self) -> list[str]:
        return [" ".join(sentences) for sentences in self.details if sentences]


def opened(notes: list[Note]) -> Answer:
    """An answer that so far has only the leading warnings among these notes."""
    leading = sort_notes(notes).leading
    return Answer(
        warnings=[note for note in leading if note.topic not in OF_INPUTS],
        doubts=[note for note in leading if note.topic in OF_INPUTS],
    )


def _over_many(mean: float, error: float | None, many: str) -> str:
    """'2.3 in 100 years'."""
    times = rounding.times_for_one(mean)
    return f"{estimate(mean * times, error and error * times)} in {estimate(times)} {many}"


def figure_of(mean: float, error: float | None, name: str, many: str, aside: str = "") -> Figure:
    """A mean, with its standard error. A small one is also told over `many`: 'years', or 'such earthquakes'."""
    if 0 < mean < rounding.SELDOM:
        aside = _over_many(mean, error, many)
    return Figure(rounding.large(mean, error), name, aside)


def scenario_figure(statistic: Statistic, name: str) -> Figure:
    """An output's mean in one earthquake, above what the worst of them reach."""
    worst = statistic.p95 or 0
    aside = f"worst 5 %: {estimate(worst)}+" if rounding.rounded(worst) > max(statistic.mean, 1) else ""
    return figure_of(statistic.mean, statistic.standard_error, name, "such earthquakes", aside)


def _each(mean: float, noun: str, plural: str | None = None, error: float | None = None) -> str:
    """'61 failures', or for a rare thing '7 failures in 100 such earthquakes'."""
    return rounding.rate(mean, noun, "", "such earthquakes", plural, error)


def _has_no_people(notes: list[Note]) -> bool:
    return any(note.topic == Topic.NO_PEOPLE for note in notes)


def scenario(config: dict[str, Any]) -> str:
    shaking, magnitude = config["shaking"], config.get("earthquake", {}).get("magnitude")
    if "shakemap" in shaking:
        return f"In the earthquake of the ShakeMap ‘{shaking['shakemap']}’"
    if "models" not in shaking:
        return f"Under shaking of {shaking['pga_g']:g} g and {shaking['pgv_cms']:g} cm/s everywhere"
    size = " to ".join(f"{end:g}" for end in (magnitude if isinstance(magnitude, list) else [magnitude]))
    fault = config["earthquake"].get("fault")
    return f"In an earthquake of magnitude {size}" + (f" on the fault ‘{fault}’" if fault else "")


def _occasion(run: Run, answer: Answer) -> str:
    return "In this earthquake" if answer.event else scenario(run.config)


def _fires(run: Run, size: Row, share_with_fire: float | None, answer: Answer) -> None:
    fires = run.statistic("ignitions")
    if not fires.max:
        expected = size["expected_fires"] or 0
        answer.figures.append(figure_of(expected, None, "pipe fires", "such earthquakes"))
        answer.lead.append("No fire broke out on the pipes in any of the earthquakes drawn.")
        if expected:
            answer.add(f"The pipes' own chances add up to {_each(expected, 'fire')}.")
        return
    answer.figures.append(scenario_figure(fires, "pipe fires"))
    if share_with_fire is not None and share_with_fire < _NEARLY_SURE:
        answer.lead.append(f"The chance of a fire on the pipes is {rounding.chance(share_with_fire)}.")
    else:
        answer.lead.append(f"On average, they start {_each(fires.mean, 'fire', error=fires.standard_error)}.")


def _people(run: Run, answer: Answer) -> None:
    zone = run.config["people"]["ranking_zone"]
    people = run.statistic("people", zone)
    exposed = _each(people.mean, "person", "people", people.standard_error)
    answer.add(f"On average the fires expose {exposed}, counting those {labels.PLACES[zone]}.")
    answer.figures.append(scenario_figure(people, "people exposed"))
    if (people.p95 or 0) >= 1:
        answer.add(f"In the worst 5 % of such earthquakes, it is {estimate(people.p95)} or more.")
    elif (people.max or 0) >= 1:
        answer.add(f"In over 95 % of such earthquakes no one is there; the worst one drawn had {estimate(people.max)}.")


def _deaths(run: Run, answer: Answer) -> None:
    if not has_output(run, "deaths"):
        answer.add("These are people exposed, not deaths.")
        return
    deaths = run.statistic("deaths")
    killed = _each(deaths.mean, "person", "people", deaths.standard_error)
    over_all = "Over all such earthquakes, fires" if deaths.mean >= rounding.SELDOM else "Fires"
    answer.lead.append(f"{over_all} kill {killed} on average." if deaths.mean else "The fires killed no one.")
    answer.add("Deaths from collapse, and from any other fire, are not counted.")
    answer.figures.insert(0, scenario_figure(deaths, "deaths from pipe fires"))
    if reason := why_more_deaths(run):
        answer.warn(reason)


def is_rough(statistic: Statistic) -> bool:
    return not statistic.mean or (statistic.standard_error or 0) > _ROUGH_ERROR * statistic.mean


def add_pipe_without_people(size: Row, answer: Answer) -> None:
    """Say beside the deaths that they are of a part of the pipe, where much of it has no data on people."""
    if size["km_without_people_data"] >= _MUCH * size["km"]:
        km = estimate(size["km_without_people_data"])
        answer.lead.append(f"The deaths leave out {km} km of pipe with no data on people.")


def _harm(run: Run, size: Row, scope: Scope, answer: Answer) -> None:
    if scope.people_unknown:
        answer.lead.append("How many people the fires expose or kill is unknown, as no people are loaded near them.")
        if any(row.mean for row in run.summary if row.measure.startswith("people_without")):
            answer.add("People who are given at a network's nodes count for its service, but not for fires.")
        return
    if run.statistic("ignitions").max:
        _people(run, answer)
        _deaths(run, answer)
        add_pipe_without_people(size, answer)
    if size["deaths"] and is_rough(run.statistic("deaths")):
        people, deaths = (
            _each(size["people_exposed"], "person exposed", "people exposed"),
            _each(size["deaths"], "death"),
        )
        answer.warn(
            "Few of the earthquakes drawn had a fire that reached anyone, so the averages of people and deaths are "
            f"rough. The segments' expected values are steadier: they add up to {people}, and {deaths}.",
            "iterations",
        )


def of_crossings(size: Row) -> str | None:
    """A scenario's sentence on what its fault crossings cause; None if they cause nothing."""
    if not size["crossing_failures"]:
        return None
    parts = [f"{labels.share(size['crossing_failures'] / size['expected_failures'])} of the failures"]
    if size["crossing_deaths"]:
        parts.append(f"{labels.share(size['crossing_deaths'] / size['deaths'])} of the deaths")
    return f"Where pipes cross the fault, the offset causes {' and '.join(parts)}."


def _building_fires(run: Run, answer: Answer) -> None:
    fires = run.statistic("building_fires")
    answer.add(
        f"Separately, the loaded buildings have about {_each(fires.mean, 'fire', error=fires.standard_error)}, from "
        "any cause. Their harm is in none of these figures."
    )


def _failures(run: Run, size: Row, answer: Answer) -> None:
    leaks, breaks = run.statistic("leaks"), run.statistic("breaks")
    failures, pipe = leaks.mean + breaks.mean, f"{estimate(size['km'])} km of pipe"
    # Leaks and breaks rise together, so the sum of their errors is near that of their sum, and never below it.
    error = (leaks.standard_error or 0) + (breaks.standard_error or 0)
    answer.figures.append(figure_of(failures, error, "pipe failures", "such earthquakes", f"in {pipe}"))
    if not failures:
        answer.lead.append(
            f"{_occasion(run, answer)}, none of the {pipe} failed in {count(run.iterations or 0, 'trial')}."
        )
        return
    expected = f"about {_each(failures, 'pipe failure', error=error)}"
    if rounding.rounded(failures, error) < 1:
        expected = f"less than one pipe failure: about {_over_many(failures, error, 'such earthquakes')}"
    answer.lead.append(f"{_occasion(run, answer)}, expect {expected}.")
    answer.add(f"Of the failures, {labels.share(breaks.mean / failures)} are full breaks, and the others are leaks.")
    if at_crossings := of_crossings(size):
        answer.add(at_crossings)


def damage_to(number: int, kind: str, damaged: float, badly: float) -> str:
    """A clause on so many facilities of a kind, from the mean numbers damaged, and damaged extensively or worse."""
    if not damaged:
        return f"no {kind} facility is damaged"
    if number <= _FEW_FACILITIES or damaged < 1:
        which = (
            f"the one {kind} facility has"
            if number == 1
            else f"each of the {number:,} {kind} facilities has on average"
        )
        of_bad = f", and {rounding.chance(badly / number)} of being badly damaged" if badly else ""
        return f"{which} a chance of {rounding.chance(damaged / number)} of being damaged{of_bad}"
    some = f"about {_facilities_hit(damaged, number)} of the {number:,} {kind} facilities"
    of_bad = f"{_facilities_hit(badly, number)} of them badly"
    if badly < 1:
        of_bad = "on average less than one of them badly" if badly else "none of them badly"
    return f"{some} {'is' if round(damaged) == 1 else 'are'} damaged, {of_bad}"


def _facilities_hit(mean: float, number: int) -> str:
    """Whole facilities, and never more than there are."""
    return f"{min(round(rounding.rounded(mean) if mean >= 100 else mean), number):,}"


def add_facilities(run: Run, size: Row, answer: Answer) -> None:
    """A scenario's. They lead the answer of a city with no pipe."""
    answer.start_paragraph()
    for network, number in sorted(size["facilities"].items(), key=lambda item: -item[1]):
        damaged, badly = (run.statistic(f"{network}_facilities_{e}").mean for e in ("damaged", "extensive_or_worse"))
        clause = damage_to(number, network, damaged, badly)
        if answer.lead:
            answer.add(f"{clause[0].upper()}{clause[1:]}.")
        else:
            answer.lead.append(f"{_occasion(run, answer)}, {clause}.")
        if number <= _FEW_FACILITIES:
            which = f"the {network} facility" if number == 1 else f"each of {number} {network} facilities, on average"
            answer.figures.append(Figure(rounding.chance(damaged / number), f"chance of damage to {which}"))
        else:
            hit = _facilities_hit(damaged, number) if damaged >= 1 else rounding.large(damaged)
            answer.figures.append(Figure(hit, f"of {number:,} {network} facilities damaged"))
    if has_output(run, "building_fires"):
        _building_fires(run, answer)


def of_pipes(
    run: Run, notes: list[Note], size: Row, scope: Scope, share_with_fire: float | None, event: EventHeading | None
) -> Answer:
    """The start of a scenario's answer. `share_with_fire` is of the iterations, and None unless the run kept all."""
    answer = opened(notes)
    answer.event = event
    if size["km"]:
        _failures(run, size, answer)
    if size["km"] and scope.has_fuel:
        _fires(run, size, share_with_fire, answer)
        _harm(run, size, scope, answer)
    return answer


def individual_risk(run: Run) -> tuple[str, Figure]:
    """A sentence and a figure on the greatest risk to one person."""
    peak, limits = run.statistic("peak_individual_risk_per_year").mean, run.config["gas_risk"]
    verdict, advice = "within the acceptable limit", ""
    if peak > limits["acceptable_per_year"]:
        verdict, advice = "above the acceptable limit", ", so it should be reduced as far as is reasonable"
    if peak > limits["intolerable_per_year"]:
        verdict, advice = "above the tolerable limit", ""
    risk = f"For someone who stays at the worst place, the yearly risk of death is {one_in(peak)}."
    return f"{risk} That is {verdict}{advice}.", Figure(one_in(peak), "yearly risk at the worst place", verdict)


def _whole_people(people: float) -> str:
    return "under 1" if 0 < people < 0.5 else estimate(round(people))


def add_people_at_risk(run: Run, contours: list[Row], answer: Answer) -> None:
    limits = run.config["gas_risk"]
    acceptable, tolerable = limits["acceptable_per_year"], limits["intolerable_per_year"]
    # Contours also hold the people who are spread over land, but a study need not draw them at its limits.
    if not {acceptable, tolerable} <= set(limits["levels"]):
        return
    inside = {row["level_per_year"]: row["people"] for row in contours}
    over, far_over = inside.get(acceptable, 0), inside.get(tolerable, 0)
    limit = f"the acceptable risk of {one_in(acceptable)}"
    if round(over):
        people = things(round(over), "person lives", "people live")
        worst = _whole_people(far_over) if far_over else "none"
        answer.add(f"About {people} above {limit}, and {worst} above the tolerable {one_in(tolerable)}.")
    else:
        answer.add(f"{'Hardly anyone' if over else 'No one'} who is loaded lives above {limit}.")
    answer.figures.append(
        Figure(_whole_people(over), "people above the acceptable risk", f"of {one_in(acceptable)} a year")
    )


def _how_often(per_year: float) -> str:
    return f"once in {things(1 / per_year, 'year')}" if per_year < 0.7 else f"{things(per_year, 'time')} a year"


def _gas_failures(mean: dict[str, float]) -> str:
    lines, failures = f"The {estimate(mean['length_km'])} km of gas line", mean["failures_per_year"]
    if not failures:
        return f"{lines} are taken never to fail."
    ruptures = f", and rupture {_how_often(mean['ruptures_per_year'])}" if mean["ruptures_per_year"] else ""
    return f"{lines} fail about {_how_often(failures)}{ruptures}."


def of_gas_risk(run: Run, notes: list[Note], contours: list[Row]) -> Answer:
    mean, answer = {row.measure: row.mean for row in run.summary}, opened(notes)
    sentence, figure = individual_risk(run)
    answer.lead += [_gas_failures(mean), sentence]
    answer.figures.append(figure)
    if ignited := mean.get("ignited_ruptures_per_year"):
        answer.add(f"A rupture catches fire {_how_often(ignited)}.")
    if _has_no_people(notes):
        answer.lead.append("The deaths to expect are unknown, as no people are loaded.")
        return answer
    add_people_at_risk(run, contours, answer)
    deaths = mean["deaths_per_year"]
    answer.add(f"Averaged over the long run, expect {rounding.rate(deaths, 'death', 'a year', 'years')}.")
    answer.figures.append(figure_of(deaths, None, "deaths a year", "years"))
    return answer
