"""A run's answer in plain words."""

from dataclasses import dataclass
from typing import Any

from pyrisk.db.session import Row
from pyrisk.report import labels
from pyrisk.report.labels import about, one_in, things
from pyrisk.runs.notes import Note, Topic
from pyrisk.runs.results import Run


@dataclass(frozen=True)
class Answer:
    sentences: list[str]
    figures: list[tuple[str, str]]  # a number, and what it is
    warnings: list[str]


def _warnings(notes: list[Note]) -> list[str]:
    """The notes that say that a headline figure is too low, too high or unsettled."""
    return [note.text for note in notes if note.topic]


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


def _fires(run: Run, notes: list[Note], answer: Answer) -> None:
    zone = run.config["people"]["ranking_zone"]
    fires, people = run.statistic("ignitions"), run.statistic("people", zone)
    answer.figures.append((about(fires.mean), "fires expected"))
    if not fires.max:
        answer.sentences.append("No fire broke out in any of the earthquakes drawn.")
        return
    answer.sentences.append(f"Expect about {things(fires.mean, 'fire')}.")
    if _has_no_people(notes):
        answer.sentences.append("How many people they expose is unknown, as no people are loaded.")
        return
    tail = f"In the worst 5 % of such earthquakes, it is {about(people.p95 or 0)} or more."
    if not people.p95:
        tail = f"In over 95 % of such earthquakes no one is there; the worst one drawn had {about(people.max or 0)}."
    average = f"On average, {things(people.mean, 'person is', 'people are')} {labels.PLACES[zone]}."
    answer.sentences.append(f"{average} {tail} These are people exposed, not deaths.")
    answer.figures.append((about(people.mean), "people exposed, on average"))
    answer.figures.append((about(people.p95 or 0) + "+" * bool(people.p95), "people exposed, in the worst 5 %"))


def of_earthquake(run: Run, notes: list[Note], size: Row) -> Answer:
    answer, opening = Answer([], [], _warnings(notes)), scenario(run.config)
    if size["km"]:
        leaks, breaks = run.statistic("leaks").mean, run.statistic("breaks").mean
        pipe = f"the {labels.number(size['km'])} km of pipe"
        answer.sentences.append(
            f"{opening}, expect about {things(leaks + breaks, 'failure')} in {pipe}: "
            f"{things(leaks, 'leak')} and {things(breaks, 'break')}."
            if leaks + breaks
            else f"{opening}, none of {pipe} failed in any of {run.iterations:,} trials."
        )
        answer.figures.append((about(leaks + breaks), "pipe failures expected"))
        if size["has_fuel"]:
            _fires(run, notes, answer)
    for network, number in sorted(size["facilities"].items(), key=lambda item: -item[1]):
        damaged, badly = (run.statistic(f"{network}_facilities_{e}").mean for e in ("damaged", "extensive_or_worse"))
        start = "Expect" if answer.sentences else f"{opening}, expect"
        kind = f"{network} {'facility' if number == 1 else 'facilities'}"
        answer.sentences.append(
            f"{start} damage to about {about(damaged)} of the {number:,} {kind}, "
            f"extensive or complete at {about(badly)}."
        )
        answer.figures.append((f"{about(damaged)} of {number:,}", f"{kind} damaged"))
    return answer


def of_gas_risk(run: Run, notes: list[Note], contours: list[Row]) -> Answer:
    mean, limits = {row.measure: row.mean for row in run.summary}, run.config["gas_risk"]
    peak, deaths = mean["peak_individual_risk_per_year"], mean["deaths_per_year"]
    lines = f"The {labels.number(mean['length_km'])} km of gas line"
    sentences = [f"{lines} are taken never to fail."]
    if (failures := mean["failures_per_year"]) and mean["ruptures_per_year"]:
        often = f"once in {about(1 / failures)} years" if failures < 0.7 else f"{things(failures, 'time')} a year"
        sentences = [
            f"{lines} fail about {often}, and rupture once in {things(1 / mean['ruptures_per_year'], 'year')}."
        ]
    elif failures:
        sentences = [f"{lines} fail about {things(failures, 'time')} a year."]
    verdict = "within the acceptable limit"
    if peak > limits["acceptable_per_year"]:
        verdict = "above the acceptable limit, so it should be reduced as far as is reasonable"
    if peak > limits["intolerable_per_year"]:
        verdict = "above the tolerable limit"
    sentences.append(
        f"For someone who stays at the worst place, the yearly risk of death is {one_in(peak)}. That is {verdict}."
    )
    figures = [(one_in(peak), "yearly risk at the worst place")]
    if _has_no_people(notes):
        sentences.append("The deaths to expect are unknown, as no people are loaded.")
        return Answer(sentences, figures, _warnings(notes))
    acceptable, tolerable = limits["acceptable_per_year"], limits["intolerable_per_year"]
    # Contours also hold the people who are spread over land, but a study need not draw them at its limits.
    if {acceptable, tolerable} <= set(limits["levels"]):
        inside = {row["level_per_year"]: row["people"] for row in contours}
        over, far_over = inside.get(acceptable, 0), inside.get(tolerable, 0)
        sentences.append(
            f"About {things(over, 'person lives', 'people live')} above the acceptable risk of {one_in(acceptable)}, "
            f"and {about(far_over)} above the tolerable {one_in(tolerable)}."
        )
        figures.append((about(over), "people above the acceptable risk"))
    sentences.append(f"Averaged over the long run, expect {things(deaths, 'death')} a year.")
    return Answer(sentences, [*figures, (about(deaths), "deaths expected a year")], _warnings(notes))
