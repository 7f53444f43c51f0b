"""Notes are sorted by their kind, key, topic and subject, and never by their text."""

import random
from dataclasses import replace

from pyrisk.runs.note_groups import sort_notes, subject_of
from pyrisk.runs.notes import Note, Subject, Topic


def test_only_warnings_that_change_the_answer_lead_and_the_gravest_first():
    high = Note.warning("Deaths are high.", topic=Topic.NO_ESCAPE)
    census = Note.warning("Pipe lies outside the census.", topic=Topic.OUTSIDE_CENSUS)
    doubt = Note.warning("These look like inches.", topic=Topic.DOUBTFUL_INPUT)
    cost = Note("warning", "A repair cost is unknown.", subject=Subject.FACILITIES)
    anchored = Note.assumption("Taken as unanchored.", "facilities.anchored")
    buildings = Note.warning("No buildings.", topic=Topic.NO_BUILDINGS)
    found = sort_notes([anchored, high, cost, buildings, census, doubt])
    assert found.leading == [doubt, census, high]
    assert [(group.title, group.notes) for group in found.groups] == [
        ("Facilities", [cost, anchored]),
        ("People and buildings", [buildings]),
    ]


def test_a_topic_leads_unless_no_headline_depends_on_it():
    assert [topic for topic in Topic if not sort_notes([Note.warning("", topic=topic)]).leading] == [Topic.NO_BUILDINGS]


def test_a_note_of_an_earlier_release_is_grouped_by_its_key_or_its_topic():
    assert subject_of(Note.assumption("", "wind.speed_ms")) == Subject.FIRES
    assert subject_of(Note.warning("", topic=Topic.FAULT_CROSSING)) == Subject.PIPES
    assert subject_of(Note.information("Of pipes, people and fires.", "keep_iterations")) == Subject.OTHER


def test_every_note_is_shown_once_and_rewording_moves_none():
    draw = random.Random(1)
    notes = [
        Note(
            draw.choice(["warning", "assumption", "information"]),
            f"note {number}",
            draw.choice([None, "iterations", "pipes.segment_m", "shaking.models"]),
            draw.choice([None] * 30 + [*Topic, "of_a_later_release"]),
            draw.choice([None, *Subject, "of_a_later_release"]),
        )
        for number in range(200)
    ]
    found = sort_notes(notes + notes[:20])
    shown = found.leading + found.others
    assert sorted(note.text for note in shown) == sorted(note.text for note in notes)
    reworded = sort_notes(replace(note, text=note.text[::-1]) for note in notes)
    assert [note.text[::-1] for note in reworded.leading + reworded.others] == [note.text for note in shown]
