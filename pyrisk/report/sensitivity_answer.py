"""What a sensitivity study found, in words: for its own report, for a terminal, and for the report of a run."""

import math

from pyrisk.analysis.sensitivity.results import DataAdvice, Sensitivity
from pyrisk.db.session import Row, Session
from pyrisk.report import labels
from pyrisk.report.answer import scenario
from pyrisk.report.rounding import estimate
from pyrisk.runs.notes import Topic
from pyrisk.runs.results import Run
from pyrisk.wording import listed

RULE = (
    "Each assumption moves the answer by a factor. The span combines those factors as if they were independent errors: "
    "on each side, by the root of the sum of their squared logarithms. Material and age count as one. "
    "It is no confidence interval, and the truth can lie outside it."
)
WORST_PIPE = (
    "The worst pipe is the tenth with the most {harm} a km, of the pipe that has any. Missing data is also tried "
    "with each pipeline at an end of its own."
)
_LOAD_PEOPLE = "Load a wider census too: the span cannot count the people who are missing."
_NAMES = {"fires": "Pipe fires", "repairs": "Repairs of pipe"}
_SLIGHT = 0.05  # of the answer: data that moves it by less is hardly worth a survey


def measure_name(measure: str) -> str:
    return _NAMES.get(measure) or labels.output(measure)


def _counted(measure: str, analysis: str) -> str:
    """'deaths from pipe fires', to follow a number."""
    return measure_name(measure).lower() + (" a year from earthquakes" if analysis == "yearly" else "")


def between(low: float, high: float) -> str:
    return f"{estimate(low)} to {estimate(high)}"


def at_ends(answer: float, at_low: float, at_high: float) -> str:
    """The answer at an assumption's two ends; or how little it moves, where rounding would hide that."""
    if at_low == at_high == answer:
        return "no effect"
    if estimate(at_low) == estimate(at_high) == estimate(answer):
        return f"within {math.ceil(100 * max(abs(at_low - answer), abs(at_high - answer)) / answer)}\xa0%"
    return between(at_low, at_high)


def worst_pipe_rule(found: Sensitivity) -> str:
    return WORST_PIPE.format(harm="deaths" if found.measure == "deaths" else "repairs")


def answer_sentence(found: Sensitivity) -> str:
    when = "Over all earthquakes" if found.analysis == "yearly" else scenario(found.config)
    answer = f"{when}, the study gives {estimate(found.answer)} {_counted(found.measure, found.analysis)}."
    if found.low == found.high:
        return f"{answer} None of the assumptions that have a range moves that."
    return f"{answer} Across the ranges of its assumptions, that could be {between(found.low, found.high)}."


def is_slight(found: Sensitivity, advice: DataAdvice) -> bool:
    return advice.high - advice.low < _SLIGHT * found.answer


def advice_sentences(found: Sensitivity) -> list[str]:
    """Which data to collect first, and what doubt would be left."""
    lacks_people = found.measure == "deaths" and any(note.topic == Topic.OUTSIDE_CENSUS for note in found.notes)
    return _of_first_data(found) + [_LOAD_PEOPLE] * lacks_people


def _of_first_data(found: Sensitivity) -> list[str]:
    if not found.advice or is_slight(found, found.advice[0]):
        rest = " The doubt lies in the models, and no survey narrows it." if found.model_low < found.model_high else ""
        return [f"No missing data that has a range moves this answer by {labels.share(_SLIGHT)}.{rest}"]
    first = found.advice[0]
    return [
        f"Collect first: {in_a_sentence(first.data)} ({listed(first.columns)}), unknown for {first.lacking}.",
        f"That alone could make the answer {between(first.low, first.high)}.",
        f"If it bears out what was assumed, the span narrows to {between(first.left_low, first.left_high)}.",
    ]


def in_a_sentence(label: str) -> str:
    return label[0].lower() + label[1:]


def read_span(session: Session, run: Run) -> str | None:
    """For a run's report. None unless a sensitivity study of its settings and inputs is stored, and is up to date."""
    return _in_words(session.rows("report/sensitivity.spans_of_run", run_id=run.run_id))


def read_span_of_plan(session: Session, plan_id: int) -> str | None:
    """The same for a plan's report."""
    span = _in_words(session.rows("report/sensitivity.span_of_plan", plan_id=plan_id))
    return span and f"{span} Take the saving to be in as much doubt."


def _in_words(spans: list[Row]) -> str | None:
    sentences = []
    for row in spans:
        answer = f"{estimate(row['answer'])} {_counted(row['measure'], row['analysis'])}"
        if row["low"] < row["high"]:
            sentences.append(f"The {answer} could be {between(row['low'], row['high'])}.")
    if not sentences:
        return None
    return " ".join([*sentences, "That spans the ranges of the assumptions, and is no confidence interval."])
