"""pyrisk demo."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Json

_WIDTH = 80  # even in a log
_HEADINGS = {
    "observed": "By the default models, which follow the record of real earthquakes:",
    "published": "By the published studies' method, which breaks far more pipe in an earthquake:",
}


def print_demo(done: "pyrisk.Demo") -> None:
    from pyrisk.demo import DEFAULT_STUDY, queries

    output.say("Four synthetic cities. Deaths are from the pipes alone, and assume no escape.")
    name_width = max(len(report.path.stem) for report in done.reports) + 2
    for defaults, heading in _HEADINGS.items():
        output.say(f"\n{heading}")
        for report in done.reports:
            if report.defaults == defaults:
                line = f"  {report.path.stem:<{name_width}}{report.answer}"
                output.say(output.wrapped(line, _WIDTH, indent=" " * (name_width + 2)))
    study_file = shlex.quote(str(done.index.with_name(f"{DEFAULT_STUDY}.toml")))
    output.say("\nFor a study's figures and warnings, and to run it your own way:")
    output.say(f"  pyrisk show {DEFAULT_STUDY}")
    output.say(f"  pyrisk run {study_file} --set name=mine --set wind.from_deg=90")
    first_query = queries().partition("\n\n")[0]
    output.say(f"\nOpen 'pyrisk db psql', and try:\n{first_query}")
    output.say("\nThe reports, the published figures and more SQL are on one page:")
    output.say(f"  {done.index.absolute()}")


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the cities' files and the reports.")] = Path(
        "pyrisk-demo"
    ),
    json: Json = False,
    db: Db = None,
) -> None:
    """Load synthetic cities, run their studies, and write the reports and a page that links them."""
    with output.progress() as progress:
        done = pyrisk.run_demo(pyrisk.connect(db), out, progress=progress)
    if json:
        output.print_json(done)
    else:
        print_demo(done)
