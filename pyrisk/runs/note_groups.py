"""Sorts a run's notes into the warnings that change its answer, and groups of the others. It never reads their text."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from pyrisk.runs.notes import OF_INPUTS, Note, Subject, Topic

_LEADING = (
    Topic.WITHDRAWN,
    *OF_INPUTS,
    Topic.PLAN_IN_DOUBT,
    Topic.PLAN_PRICES,
    # The study is not the one that was meant, or a part of the answer is missing.
    Topic.NO_EFFECT,
    Topic.NO_PEOPLE,
    Topic.OUTSIDE_CENSUS,
    Topic.OUTSIDE_SHAKEMAP,
    Topic.NO_RATE,
    Topic.SOURCES_LEFT_OUT,
    Topic.FAULT_CROSSING,
    Topic.HARM_LEFT_OUT,
    Topic.SERVICE_LEFT_OUT,
    # A figure is too high, too low or unsettled, in this run.
    Topic.PEOPLE_MISCOUNTED,
    Topic.SOURCES_OVERLAP,
    Topic.LONG_SEGMENTS,
    Topic.PRECISION_MISSED,
    Topic.MODEL_MISFIT,
    Topic.TANKS_DRAIN,
    # It leans one way in every run of its kind.
    Topic.NO_ESCAPE,
    Topic.CLOUD_ON_THE_GROUND,
    Topic.BEST_CASE,
    Topic.QUICK_REPAIRS,
)
"""The topics that change a headline, the gravest first. No headline counts buildings, so NO_BUILDINGS is not one."""

_OF_PEOPLE_IN_FIRES = (Topic.NO_PEOPLE, Topic.OUTSIDE_CENSUS, Topic.NO_ESCAPE, Topic.CLOUD_ON_THE_GROUND)
_OF_SERVICE = (Topic.SERVICE_LEFT_OUT, Topic.TANKS_DRAIN, Topic.BEST_CASE, Topic.QUICK_REPAIRS)

_TITLES = {
    Subject.SHAKING: "Shaking and ground",
    Subject.PIPES: "Pipes",
    Subject.FACILITIES: "Facilities",
    Subject.FIRES: "Fires",
    Subject.PEOPLE: "People and buildings",
    Subject.SERVICE: "Service",
    Subject.PLAN: "The plan",
    Subject.OTHER: "Other",
}
_OF_SECTION = {
    **dict.fromkeys(("earthquake", "shaking", "ground_failure"), Subject.SHAKING),
    **dict.fromkeys(("pipes", "crossing", "retrofit"), Subject.PIPES),
    **dict.fromkeys(("ignition", "wind", "consequence"), Subject.FIRES),
    "facilities": Subject.FACILITIES,
    "people": Subject.PEOPLE,
    "service": Subject.SERVICE,
    "plan": Subject.PLAN,
}
_OF_TOPIC: dict[str | None, Subject] = {
    **dict.fromkeys((Topic.NO_RATE, Topic.SOURCES_LEFT_OUT, Topic.SOURCES_OVERLAP), Subject.SHAKING),
    **dict.fromkeys((Topic.NO_PEOPLE, Topic.NO_BUILDINGS, Topic.OUTSIDE_CENSUS, Topic.NO_ESCAPE), Subject.PEOPLE),
    **dict.fromkeys((Topic.BEST_CASE, Topic.TANKS_DRAIN), Subject.SERVICE),
    Topic.FAULT_CROSSING: Subject.PIPES,
    Topic.CLOUD_ON_THE_GROUND: Subject.FIRES,
}
_KINDS = ("warning", "assumption", "information")


@dataclass(frozen=True)
class NoteGroup:
    subject: Subject
    notes: list[Note]
    """Warnings, then assumptions, then information."""

    @property
    def title(self) -> str:
        return _TITLES[self.subject]


@dataclass(frozen=True)
class SortedNotes:
    leading: list[Note]
    """The warnings that change the answer, the gravest first."""
    groups: list[NoteGroup]
    """All the other notes. No group is empty."""

    @property
    def others(self) -> list[Note]:
        return [note for group in self.groups for note in group.notes]


def subject_of(note: Note) -> Subject:
    """That of the study's section that settles the note; failing that its own, its topic's, or OTHER.

    So the notes of earlier releases, which have no subject, find a group if they have a key or a topic.
    """
    section = (note.key or "").partition(".")[0]
    if section in _OF_SECTION:
        return _OF_SECTION[section]
    if note.subject in _TITLES:
        return Subject(note.subject)
    return _OF_TOPIC.get(note.topic, Subject.OTHER)


def bearing_on(notes: Iterable[Note], *, people: bool, service: bool) -> list[Note]:
    """The same notes, for an answer that may count neither people in fires nor service. Others no longer lead."""
    beside_the_point = (() if people else _OF_PEOPLE_IN_FIRES) + (() if service else _OF_SERVICE)
    return [
        replace(note, topic=None, subject=subject_of(note)) if note.topic in beside_the_point else note
        for note in notes
    ]


def sort_notes(notes: Iterable[Note]) -> SortedNotes:
    """Each distinct note once: among the leading warnings, or in the group of its subject."""
    distinct = list(dict.fromkeys(notes))
    leading = [note for topic in _LEADING for note in distinct if note.topic == topic]
    others = [note for note in distinct if note not in leading]
    others.sort(key=lambda note: _KINDS.index(note.kind))
    groups = [NoteGroup(subject, [note for note in others if subject_of(note) == subject]) for subject in Subject]
    return SortedNotes(leading, [group for group in groups if group.notes])
