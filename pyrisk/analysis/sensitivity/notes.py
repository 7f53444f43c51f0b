"""What a sensitivity study has to say of its own method."""

from pyrisk.analysis.sensitivity.baseline import Answers
from pyrisk.analysis.sensitivity.findings import Moved
from pyrisk.analysis.sensitivity.paired import Pairing
from pyrisk.analysis.sensitivity.worst_pipe import WorstPipe
from pyrisk.runs.notes import Note, Topic
from pyrisk.study.defaults import OBSERVED
from pyrisk.study.keys import Study

_NOISY, _ROUGH = 0.1, 0.15  # standard errors of a ratio and of the answer; they only prompt warnings
_MUCH_AT_CROSSINGS = 0.2  # likewise

_NOT_MOVED = Note.information(
    "The span leaves out what has no range: pipe, people and ground that are not loaded, an unknown product or joint, "
    "the earthquake itself, fault offsets, the wind, the physics of fires, the times to mend facilities, "
    "and whether people escape."
)
_OF_A_YEAR = Note.information(
    "The answer is that of a year's earthquakes. Everyday risk is not in it, and is not moved.", "yearly.everyday"
)
_OTHER_RATE = Note.warning(
    "The range of fuel_repair_rate was found for the default rate. This study has another, which may be out by far "
    "more: under the published defaults, three earthquakes got 8 to 110 times the failures on record.",
    "pipes.repair_rate",
    Topic.MODEL_MISFIT,
)
_OWN_CURVES = Note.warning(
    "Pipe with a fragility curve keeps that curve, whose doubt the span leaves out.", "pipes.fragility"
)


def notes_on_method(study: Study, answers: Answers, pairing: Pairing, moved: list[Moved], measure: str) -> list[Note]:
    sample = pairing.sample
    solved = f" Hydraulics solves {sample.solved:,} of them." if sample.solved else ""
    text = (
        f"The answer is that of a run, from {answers.iterations:,} iterations. Each end of a range scales it by a "
        f"ratio from the first {sample.iterations:,}, on the same random numbers (--sample).{solved}"
    )
    notes = [Note.information(text), _NOT_MOVED]
    if measure in pairing.figures.service:
        notes.append(_note_on_noise(pairing, moved, measure))
    if (error := answers.standard_errors[measure] / answers.by_measure[measure]) >= _ROUGH:
        key = "service.hydraulic_iterations" if sample.solved and "water" in measure else "iterations"
        text = f"The answer itself has a standard error of {100 * error:.0f} %, which the span leaves out. Raise {key}."
        notes.append(Note.warning(text, key, Topic.PRECISION_MISSED))
    if study.analysis == "yearly":
        notes.append(_OF_A_YEAR)
    has_fuel_rate = any(one.range.used.assumption.name == "fuel_repair_rate" for one in moved)
    if has_fuel_rate and study.pipes.repair_rate != OBSERVED["pipes"]["repair_rate"]:
        notes.append(_OTHER_RATE)
    if study.pipes.fragility:
        notes.append(_OWN_CURVES)
    return notes


def notes_on_crossings(worst: WorstPipe | None) -> list[Note]:
    """A warning where much of the harm is of a kind that has no range."""
    share = worst.harm[worst.crossings.rows].sum() / worst.harm.sum() if worst else 0
    if share < _MUCH_AT_CROSSINGS:
        return []
    text = (
        f"Fault crossings cause {100 * share:.0f} % of the pipes' harm. The offset, and how much of it the pipe bears, "
        "have no range here, so the span is too narrow."
    )
    return [Note.warning(text, topic=Topic.FAULT_CROSSING)]


def _note_on_noise(pairing: Pairing, moved: list[Moved], measure: str) -> Note:
    outcomes = [outcome for one in moved for outcome in (one.at_low, one.at_high)]
    error = max((pairing.relative_error(measure, outcome) for outcome in outcomes), default=0)
    text = f"Service is drawn, so its ratios have standard errors, of up to {100 * error:.2g} %."
    if error < _NOISY:
        return Note.information(text)
    return Note.warning(f"{text} The span is rough, and so is the order. Raise --sample.", topic=Topic.PRECISION_MISSED)
