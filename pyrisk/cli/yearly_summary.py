"""A yearly run's summary, for the terminal."""

from pyrisk.cli import output
from pyrisk.cli.output import figure
from pyrisk.cli.service_summary import print_service
from pyrisk.cli.statistics import print_caveats, with_error
from pyrisk.report import labels, year
from pyrisk.report.scope import Scope
from pyrisk.report.service import NetworkService
from pyrisk.runs.results import Run, Statistic

_MOST_SOURCES = 5


def _mean(statistic: Statistic, *, unknown: bool) -> str:
    """What is summed and not drawn has no sampling error."""
    if unknown and not statistic.mean:
        return "unknown"
    return figure(statistic.mean) if statistic.standard_error is None else with_error(statistic)


def _name(measure: str, zone: str | None) -> str:
    return f"{measure} in {zone}" if zone else measure


def _total_row(total: year.Total) -> list[str]:
    if total.everyday is None:
        return [total.measure, _mean(total.earthquake, unknown=total.unknown)]
    everyday, earthquake = (_mean(part, unknown=total.unknown) for part in (total.everyday, total.earthquake))
    whole = "unknown" if total.unknown else _mean(total.total, unknown=False)
    return [total.measure, whole, everyday, earthquake, "" if total.share is None else labels.share(total.share)]


def _print_totals(totals: list[year.Total]) -> None:
    if not totals:
        return
    with_everyday = totals[0].everyday is not None
    parts = (">Total", ">Everyday", ">Earthquakes", ">Earthquakes' share") if with_everyday else (">Earthquakes",)
    output.table(("A year", *parts), (_total_row(total) for total in totals))
    if totals[0].measure == "deaths":
        output.say(f"deaths: {labels.YEARLY_DEATHS}.")
    output.say("failures: leaks and breaks, each a repair." + " Everyday ones are of gas lines alone." * with_everyday)
    output.say()


def _print_other_means(run: Run, scope: Scope) -> None:
    rows = year.other_means(run, scope)
    output.table(
        ("Measure", ">Mean"),
        ((_name(row.measure, row.zone), _mean(row, unknown=year.is_unknown(row.measure, scope))) for row in rows),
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
    output.say("The shaking is at the city's centre. The rows need not be of the same earthquake.")
    if any(one.has_hints for one in outputs):
        output.say(f"* {labels.FEW_EVENTS}")
    output.say()


def _print_sources(run: Run) -> None:
    measures = year.shared_measures(run)
    if not measures:
        return
    output.table(
        ("Leading sources' shares", *(f">{measure}" for measure in measures)),
        (
            (source.name, *(labels.share(source.shares[measure]) for measure in measures))
            for source in year.leading_sources(run, _MOST_SOURCES)
        ),
    )
    output.say()


def print_year(run: Run, scope: Scope, networks: list[NetworkService]) -> None:
    output.say("Means for a year, ± their standard error.\n")
    _print_totals(year.totals(run, scope))
    print_service(run, networks)
    _print_return_periods(run, scope)
    _print_sources(run)
    _print_other_means(run, scope)
