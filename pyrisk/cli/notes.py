"""Notes on standard error: in brief for a person at a terminal, and whole for a script or a log."""

import sys
from collections.abc import Sequence

from pyrisk.cli import output
from pyrisk.runs.notes import Note
from pyrisk.wording import count


def is_read_live(*, json: bool) -> bool:
    """Whether both streams go to a screen. Whoever keeps either of them gets every note."""
    return not json and sys.stdout.isatty() and sys.stderr.isatty()


def with_key(note: Note) -> str:
    """Its text, and the key that settles it unless the text names that."""
    return f"{note.text} ({note.key})" if note.key and note.key not in note.text else note.text


def print_notes(notes: Sequence[Note], command: str, *, json: bool = False, in_full: bool = False) -> None:
    """At a terminal, the warnings and a count of the other notes. Piped, or beside JSON, all of them.

    Args:
        command: the one that shows the others at a terminal, such as 'pyrisk show run:3 --notes'.
        in_full: true in that command. A terminal then gets every note, with the key that settles it.
    """
    warnings = [note for note in notes if note.kind == "warning"]
    others = [note for note in notes if note.kind != "warning"]
    if not is_read_live(json=json):
        text_of = with_key if in_full else lambda note: note.text
        output.notes(map(text_of, others))
        output.warnings(map(text_of, warnings))
        return
    if in_full:
        output.notes(map(with_key, others))
    output.warnings(map(with_key, warnings))
    if others and not in_full:
        output.aside(f"{count(len(others), 'other note' if warnings else 'note')}: {command}")
