"""pyrisk sensitivity."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.notes import print_notes
from pyrisk.cli.shared import AllNotes, Db, Json, Settings, StudyName, Workers, overrides, require_page_possible


def print_sensitivity(found: "pyrisk.Sensitivity") -> None:
    from pyrisk.report import labels
    from pyrisk.report import sensitivity_answer as words

    output.paragraph(f"Sensitivity study {found.sensitivity_id} of '{found.study}' in '{found.city}'.")
    output.paragraph(words.answer_sentence(found))
    output.paragraph(" ".join(words.advice_sentences(found)))
    output.say()
    output.table(
        ("Assumption", "Kind", "Range", ">Answer at its ends", ">Worst pipe kept"),
        (
            (
                one.assumption,
                one.kind,
                f"{one.low} to {one.high}",
                words.at_ends(found.answer, one.at_low, one.at_high),
                "-" if one.worst_kept is None else labels.share(one.worst_kept),
            )
            for one in found.assumptions
        ),
    )
    output.say()
    if found.advice:
        output.table(
            ("Collect, in this order", "Unknown for", ">Span left"),
            ((", ".join(one.columns), one.lacking, words.between(one.left_low, one.left_high)) for one in found.advice),
        )
        output.say()
    output.paragraph(f"{words.RULE} The ranges are the rows of model.assumption_range.")


def sensitivity(
    study: StudyName,
    measure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The answer to move. Default: deaths; else service, repairs or facilities."),
    ] = None,
    settings: Settings = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Iterations for each end of each range. More take longer.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write its report.")] = None,
    workers: Workers = None,
    notes: AllNotes = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Find which assumptions move a study's answer, and which data is worth collecting first."""
    from pyrisk.runs.trial import file_or_stored_study

    require_page_possible(out)
    database = pyrisk.connect(db)
    checked = file_or_stored_study(database, study, overrides(settings))
    with output.progress() as progress:
        found = pyrisk.sensitivity(
            database, checked, measure=measure, sample=sample, workers=workers, progress=progress
        )
    files = [pyrisk.write_sensitivity(found, out)] if out else []
    if json:
        output.print_json(asdict(found) | {"files": files})
    else:
        print_sensitivity(found)
        for file in files:
            output.say(f"Wrote {file}.")
    print_notes(found.notes, "add --notes, or see latest.sensitivity_note", json=json, in_full=notes)
