"""Notes on standard error: in brief for a person at a terminal, and whole for a script or a log."""

import sys
from collections.abc import Sequence

from pyrisk.cli import output
from pyrisk.runs.note_groups import sort_notes
from pyrisk.runs.notes import Note
from pyrisk.wording import count


def is_read_live(*, json: bool) -> bool:
    """Whether both streams go to a screen. Whoever keeps either of them gets every note."""
    return not json and output.on_screen() and sys.stderr.isatty()


def with_key(note: Note) -> str:
    """Its text, and the key that settles it unless the text names that."""
    return f"{note.text} ({note.key})" if note.key and note.key not in note.text else note.text


def print_notes(notes: Sequence[Note], command: str, *, json: bool = False, in_full: bool = False) -> None:
    """At a terminal, the warnings and a count of the other notes. Piped, or beside JSON, all of them.

    Args:
        command: the one that shows the others at a terminal, such as 'pyrisk show run:3 --notes'.
        in_full: true in that command. A terminal then gets every note, with the key that settles it.
    """
    if is_read_live(json=json):
        _print_sorted(notes, command, in_full=in_full)
        return
    text_of = with_key if in_full else lambda note: note.text
    output.notes(text_of(note) for note in notes if note.kind != "warning")
    output.warnings(text_of(note) for note in notes if note.kind == "warning")


def _print_each(notes: Sequence[Note]) -> None:
    for note in notes:
        tell = output.warnings if note.kind == "warning" else output.notes
        tell([with_key(note)])


def _print_sorted(notes: Sequence[Note], command: str, *, in_full: bool) -> None:
    """The warnings that change the answer come first."""
    found = sort_notes(notes)
    if in_full:
        groups = [("What changes the answer", found.leading), *((group.title, group.notes) for group in found.groups)]
        for title, members in groups:
            if members:
                output.aside(title, "bold")
                _print_each(members)
                output.aside("")
        return
    warnings = found.leading + [note for note in found.others if note.kind == "warning"]
    _print_each(warnings)
    if others := sum(note.kind != "warning" for note in found.others):
        output.aside(f"To read {count(others, 'other note' if warnings else 'note')}: {command}")
