"""What a run has to say beside its numbers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Literal, Self

AMOUNT = "\0"
"""Marks where a `NoteTally` puts its amount in a note. No text from the database can hold this character."""


class Topic(StrEnum):
    """Names the warnings that code looks for, so that their wording is free to change. Stored runs hold these."""

    NO_PEOPLE = "no_people"
    NO_BUILDINGS = "no_buildings"
    OUTSIDE_CENSUS = "outside_census"
    OUTSIDE_SHAKEMAP = "outside_shakemap"
    LONG_SEGMENTS = "long_segments"
    PRECISION_MISSED = "precision_missed"
    CLOUD_ON_THE_GROUND = "cloud_on_the_ground"
    FAULT_CROSSING = "fault_crossing"
    NO_ESCAPE = "no_escape"
    DOUBTFUL_INPUT = "doubtful_input"
    COUNTED_TWICE = "counted_twice"
    NO_RATE = "no_rate"
    SOURCES_LEFT_OUT = "sources_left_out"
    SOURCES_OVERLAP = "sources_overlap"
    BEST_CASE = "best_case"
    TANKS_DRAIN = "tanks_drain"
    QUICK_REPAIRS = "quick_repairs"
    HARM_LEFT_OUT = "harm_left_out"
    PEOPLE_MISCOUNTED = "people_miscounted"
    SERVICE_LEFT_OUT = "service_left_out"
    MODEL_MISFIT = "model_misfit"
    NO_EFFECT = "no_effect"
    PLAN_PRICES = "plan_prices"
    PLAN_IN_DOUBT = "plan_in_doubt"
    WITHDRAWN = "withdrawn"


class Subject(StrEnum):
    """What a note is about, in the order of cause and effect. Stored runs hold these."""

    SHAKING = "shaking"
    PIPES = "pipes"
    FACILITIES = "facilities"
    FIRES = "fires"
    PEOPLE = "people"
    SERVICE = "service"
    PLAN = "plan"
    OTHER = "other"


OF_INPUTS = (Topic.DOUBTFUL_INPUT, Topic.COUNTED_TWICE)
"""The topics that put the inputs in doubt, and so every figure."""


@dataclass(frozen=True)
class Note:
    kind: Literal["warning", "assumption", "information"]
    text: str
    key: str | None = None
    """The study key that settles it. None where only other data can, or nothing needs to."""
    topic: str | None = None
    """A `Topic`, for the few notes that have one."""
    subject: str | None = field(default=None, compare=False)
    """A `Subject`, as a rule that of the stage that made the note. Runs of earlier releases have none."""

    @classmethod
    def warning(cls, text: str, key: str | None = None, topic: Topic | None = None) -> Self:
        """The result may be wrong, incomplete, or not what the study meant to ask."""
        return cls("warning", text, key, topic)

    @classmethod
    def assumption(cls, text: str, key: str | None = None) -> Self:
        """The run took a value that neither the study nor the data gives."""
        return cls("assumption", text, key)

    @classmethod
    def information(cls, text: str, key: str | None = None) -> Self:
        """What the run did, or how to read a result."""
        return cls("information", text, key)


def with_subject(subject: Subject, notes: Iterable[Note]) -> list[Note]:
    """The notes, with this subject on those that have none yet."""
    return [note if note.subject else replace(note, subject=subject) for note in notes]


def no_effect(reason: str, keys: list[str]) -> list[Note]:
    """One warning that these study keys are ignored, or nothing if there are none."""
    if not keys:
        return []
    return [Note.warning(f"{reason}, so this has no effect: {', '.join(keys)}.", keys[0], Topic.NO_EFFECT)]


class NoteTally:
    """Gathers notes that hold for many assets, so that each is said once, with the amount that it concerns."""

    def __init__(self, in_words: Callable[[float], str]) -> None:
        self._in_words = in_words
        self._amounts: dict[Note, float] = {}

    def add(self, note: Note, amount: float = 1) -> None:
        self._amounts[note] = self._amounts.get(note, 0) + amount

    def add_each(self, notes: Iterable[Note], amount: float) -> None:
        """Add the amount once to each distinct note."""
        for note in sorted(set(notes), key=lambda note: note.text):
            self.add(note, amount)

    def notes(self) -> list[Note]:
        """The notes in the order of their first mention, with their amounts filled in."""
        return [
            replace(note, text=note.text.replace(AMOUNT, self._in_words(amount)))
            for note, amount in self._amounts.items()
        ]


def km_of_pipe(km: float) -> str:
    """'1.2 km of pipe', '40 m of pipe'."""
    length = f"{km:,.1f} km" if km >= 0.1 else f"{km * 1000:.0f} m"
    return f"{length} of pipe"
