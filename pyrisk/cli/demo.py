"""pyrisk demo."""

from pathlib import Path
from typing import Annotated, Any

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db
from pyrisk.cli.statistics import print_caveats, with_error
from pyrisk.cli.summary import print_notes_of, print_run
from pyrisk.models.terms import DAMAGE_STATES

_UNDER_BOTH = ("leaks", "breaks", "ignitions", "deaths")


def _chances(facility: dict[str, Any]) -> str:
    return ", ".join(f"{100 * facility[f'p_{state}']:.0f}" for state in DAMAGE_STATES) + f": {facility['damage_class']}"


def _print_both_defaults(observed: "pyrisk.Run", published: "pyrisk.Run") -> None:
    output.say(
        f"\nStart from '{observed.study}'. It has the earthquake of '{published.study}', but the default models: its "
        "pipes fail and ignite at the rates on record, and not by the studies' method.\n"
    )
    output.table(
        ("Mean", f">{observed.study}: observed", f">{published.study}: published"),
        (
            (measure, with_error(observed.statistic(measure)), with_error(published.statistic(measure)))
            for measure in _UNDER_BOTH
        ),
    )
    print_caveats(_UNDER_BOTH)


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the cities' files and the reports.")] = Path(
        "pyrisk-demo"
    ),
    db: Db = None,
) -> None:
    """Generate synthetic cities, load them, run the published scenarios and a yearly study, and write their reports."""
    from pyrisk import demo as example

    database = pyrisk.connect(db)
    with output.progress() as progress:
        example.set_up(database, out, progress)
        studies = [example.study_in(out, name) for name in example.PUBLISHED_STUDIES]
        finished = [pyrisk.run(database, study, progress=progress) for study in studies]
        sparks = [
            finished[0],
            *(pyrisk.run(database, study, progress=progress) for study in example.spark_studies(out)),
        ]
        by_default = pyrisk.run(database, example.study_in(out, example.DEFAULT_STUDY), progress=progress)
        yearly = pyrisk.run(database, example.study_in(out, example.YEARLY_STUDY), progress=progress)
        reported = [by_default, *finished, yearly]
        pages = [out / f"{run.study}.html" for run in reported] + [out / "kermanshah-sparks.html"]
        for done, (run, path) in enumerate(zip(reported, pages, strict=False)):
            progress("Writing reports", done, len(pages))
            pyrisk.write_report(database, run.run_id, path)
        pyrisk.write_comparison(database, [run.run_id for run in sparks], pages[-1])
    for run in reported:
        print_run(database, run)
        print_notes_of(database, run.run_id)
        output.say()

    output.say(
        "Beside the published results, by the studies' method. Our cities are synthetic and nothing is tuned, so they "
        "differ.\n"
    )
    for run in (run for run in finished if run.study in example.PUBLISHED):
        published = example.PUBLISHED[run.study]
        output.table(
            (run.study, ">pyrisk", *(f">{paper} study" for paper in published)),
            (
                (
                    " in ".join(filter(None, key)),
                    with_error(run.statistic(*key)),
                    *(f"{means[row]:,}" for means in published.values()),
                )
                for row, key in enumerate(example.COMPARED)
            ),
        )
        output.say()
    output.table(
        (
            "power_spark: pyrisk (Sparks study)",
            *(">" + " in ".join(filter(None, key)) for key in example.SPARKS_COMPARED),
        ),
        (
            (
                spark,
                *(
                    f"{with_error(run.statistic(*key))} ({mean})"
                    for key, mean in zip(example.SPARKS_COMPARED, means, strict=True)
                ),
            )
            for run, (spark, means) in zip(sparks, example.PUBLISHED_SPARKS.items(), strict=True)
        ),
    )
    output.say()
    facilities = {row["name"]: row for row in database.query("SELECT * FROM latest.facility WHERE study = 'neyshabur'")}
    output.table(
        ("neyshabur: % none to complete", "pyrisk", "Neyshabur study"),
        ((name, _chances(facilities[name]), theirs) for name, theirs in example.PUBLISHED_FACILITIES.items()),
    )
    output.say()
    output.table(
        ("Peak individual risk a year", ">pyrisk", ">Bushehr study"),
        (
            (
                run.study,
                output.figure(run.statistic("peak_individual_risk_per_year").mean),
                f"about {example.PUBLISHED_PEAK_RISK:.0e}" * ("worst" in run.study),
            )
            for run in finished
            if run.analysis == "gas_risk"
        ),
    )
    _print_both_defaults(by_default, finished[0])
    output.say(f"\n'{yearly.study}' sums a year: all the earthquakes of an invented town, and its everyday gas risk.")
    output.say(f"\nThe cities and their study files are in {out}. Open 'pyrisk db psql', and try:\n")
    output.say(example.queries())
    output.say("Open the reports in a browser:")
    for path in pages:
        output.say(f"  {path.absolute()}")
