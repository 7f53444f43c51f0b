"""What a sensitivity study has to say of its own method."""

from pyrisk.analysis.sensitivity.baseline import Answers
from pyrisk.analysis.sensitivity.findings import Moved
from pyrisk.analysis.sensitivity.paired import Pairing
from pyrisk.runs.notes import Note
from pyrisk.study.defaults import OBSERVED
from pyrisk.study.keys import Study

_NOISY = 0.1  # it only prompts a warning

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
    if study.analysis == "yearly":
        notes.append(_OF_A_YEAR)
    has_fuel_rate = any(one.range.used.assumption.name == "fuel_repair_rate" for one in moved)
    if has_fuel_rate and study.pipes.repair_rate != OBSERVED["pipes"]["repair_rate"]:
        notes.append(_OTHER_RATE)
    if study.pipes.fragility:
        notes.append(_OWN_CURVES)
    return notes


def _note_on_noise(pairing: Pairing, moved: list[Moved], measure: str) -> Note:
    outcomes = [outcome for one in moved for outcome in (one.at_low, one.at_high)]
    error = max((pairing.relative_error(measure, outcome) for outcome in outcomes), default=0)
    text = f"Service is drawn, so its ratios have standard errors, of up to {100 * error:.2g} %."
    if error < _NOISY:
        return Note.information(text)
    return Note.warning(f"{text} Assumptions of like effect may change places. Raise --sample.")
