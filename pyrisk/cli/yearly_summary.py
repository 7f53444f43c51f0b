"""A yearly run's summary, for the terminal."""

from pyrisk.cli import output
from pyrisk.cli.service_summary import print_service
from pyrisk.cli.statistics import figure, name_of, print_caveats, with_error
from pyrisk.report import labels, year
from pyrisk.report.scope import Scope
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run, Statistic

_MOST_SOURCES = 5
_TOTALS = {"deaths": "Deaths", "fires": "Fires", "failures": "Repairs"}


def _mean(statistic: Statistic, *, unknown: bool) -> str:
    """What is summed and not drawn has no sampling error."""
    if unknown and not statistic.mean:
        return "unknown"
    return figure(statistic.mean) if statistic.standard_error is None else with_error(statistic)


def _name(measure: str, zone: str | None) -> str:
    """Of an amount that is not yet by the year."""
    return labels.of_one_earthquake(measure, zone) if output.on_screen() else name_of(measure, zone)


def _total_name(measure: str) -> str:
    return _TOTALS[measure] if output.on_screen() else measure


def _shared_name(measure: str) -> str:
    return labels.shared(measure).removeprefix("the ").removeprefix("earthquakes' ").capitalize()


def _total_row(total: year.Total) -> list[str]:
    if total.everyday is None:
        return [_total_name(total.measure), _mean(total.earthquake, unknown=total.unknown)]
    everyday, earthquake = (_mean(part, unknown=total.unknown) for part in (total.everyday, total.earthquake))
    whole = "unknown" if total.unknown else _mean(total.total, unknown=False)
    share = "" if total.share is None else labels.share(total.share)
    return [_total_name(total.measure), whole, everyday, earthquake, share]


def _print_totals(totals: list[year.Total]) -> None:
    if not totals:
        return
    with_everyday = totals[0].everyday is not None
    parts = (">Total", ">Everyday", ">Earthquakes", ">Earthquakes' share") if with_everyday else (">Earthquakes",)
    output.table(("A year", *parts), (_total_row(total) for total in totals))
    if totals[0].measure == "deaths":
        output.paragraph(f"{_total_name('deaths')}: {labels.YEARLY_DEATHS}.")
    failures = "Repairs: of leaks and breaks." if output.on_screen() else "failures: leaks and breaks, each a repair."
    output.paragraph(failures + " Everyday ones are of gas lines alone." * with_everyday)
    output.say()


def _print_other_means(run: Run, scope: Scope) -> None:
    rows = year.other_means(run, scope)
    output.table(
        ("Measure", ">Mean"),
        ((name_of(row.measure, row.zone), _mean(row, unknown=year.is_unknown(row.measure, scope))) for row in rows),
    )
    print_caveats(year.base_measure(row.measure) for row in rows)
    output.say()


def _print_return_periods(run: Run, scope: Scope) -> None:
    outputs = year.reached(run, scope)
    rows = [
        [
            _name(one.measure, one.zone),
            *(labels.reached(period, unknown=one.unknown, text=figure) for period in one.periods),
        ]
        for one in outputs
    ]
    output.table(("One earthquake, once in", *(f">{labels.years(row.years)}" for row in outputs[0].periods)), rows)
    output.paragraph("The shaking is at the city's centre. The rows need not be of the same earthquake.")
    if any(one.has_hints for one in outputs):
        output.paragraph(f"* {labels.FEW_EVENTS}")
    output.say()


def _print_sources(run: Run) -> None:
    measures = year.shared_measures(run)
    if not measures:
        return
    output.table(
        ("Leading sources' shares", *(f">{_shared_name(m) if output.on_screen() else m}" for m in measures)),
        (
            (source.name, *(labels.share(source.shares[measure]) for measure in measures))
            for source in year.leading_sources(run, _MOST_SOURCES)
        ),
    )
    output.say()


def print_year(run: Run, scope: Scope, networks: list[NetworkService]) -> None:
    output.paragraph("Means for a year, ± their standard error.\n")
    _print_totals(year.totals(run, scope))
    print_service(run, networks)
    _print_return_periods(run, scope)
    _print_sources(run)
    _print_other_means(run, scope)
