"""A yearly run's figures, arranged as the terminal and the report both show them."""

from dataclasses import dataclass

from pyrisk.analysis.compute.service_outputs import measures as service_measures
from pyrisk.db.session import Row
from pyrisk.report import labels
from pyrisk.report.scope import Scope, has_output
from pyrisk.runs.results import ReturnPeriod, Run, Statistic

SHAKING = ("pga_g", "pgv_cms")
_EVENTS_A_SOURCE = 10
_USUAL_YEARS = (475.0, 2475.0)
_WITH_PARTS = ("deaths", "fires", "failures")
_OF_PEOPLE = ("deaths", "people")
_OF_CUSTOMERS = service_measures("people_without", "person_days")
_DAYS_LOST = service_measures("days_lost")
_OF_PIPES = ("failures", "leaks", "breaks")


@dataclass(frozen=True)
class Total:
    """Deaths, fires or failures a year, and their parts."""

    measure: str
    total: Statistic
    earthquake: Statistic
    everyday: Statistic | None  # None where no everyday risk was added
    unknown: bool  # for want of people

    @property
    def share(self) -> float | None:
        """The earthquakes'. None unless there are two parts to compare."""
        if self.everyday is None or self.unknown or not self.total.mean:
            return None
        return self.earthquake.mean / self.total.mean


@dataclass(frozen=True)
class Reached:
    """What one earthquake reaches of one output, in each return period."""

    measure: str
    zone: str | None
    periods: list[ReturnPeriod]
    unknown: bool  # for want of people

    @property
    def has_hints(self) -> bool:
        """Whether few events carry a value that is shown."""
        return not self.unknown and any(period.few_events and period.value is not None for period in self.periods)


@dataclass(frozen=True)
class Source:
    name: str
    layer: str
    shares: dict[str, float]  # by measure


def base_measure(measure: str) -> str:
    """'fires' for 'fires_per_year' and for 'earthquake_fires_per_year'."""
    return measure.removeprefix("earthquake_").removeprefix("everyday_").removesuffix("_per_year")


def has_everyday(run: Run) -> bool:
    return has_output(run, "everyday_failures_per_year")


def main_periods(run: Run) -> list[float]:
    """Two at most: the usual ones where the study has both, or else its shortest and its longest."""
    periods = run.config["yearly"]["return_periods"]
    return list(_USUAL_YEARS) if set(_USUAL_YEARS) <= set(periods) else sorted({periods[0], periods[-1]})


def applies(measure: str, zone: str | None, scope: Scope) -> bool:
    """False for what is 0 only because the city has no pipe, or none that can burn."""
    name = base_measure(measure)
    if zone or name in ("deaths", "fires"):
        return scope.has_fuel
    return scope.has_pipes or name not in _OF_PIPES


def is_unknown(measure: str, scope: Scope) -> bool:
    name = base_measure(measure)
    if name in _OF_CUSTOMERS:
        return name.endswith(scope.networks_without_people)
    return scope.people_unknown and name in _OF_PEOPLE


def totals(run: Run, scope: Scope) -> list[Total]:
    """Of deaths, fires and failures, those that the city can have."""
    rows = {row.measure: row for row in run.summary if row.zone is None}
    return [
        Total(
            measure=name,
            total=rows[f"{name}_per_year"],
            earthquake=rows[f"earthquake_{name}_per_year"],
            everyday=rows.get(f"everyday_{name}_per_year"),
            unknown=is_unknown(name, scope),
        )
        for name in _WITH_PARTS
        if applies(name, None, scope)
    ]


def other_means(run: Run, scope: Scope) -> list[Statistic]:
    """The rows of the summary that `totals` and service leave. Of the zones, only the people in the one that ranks."""
    return [
        row
        for row in run.summary
        if not labels.is_of_service(row.measure)
        and base_measure(row.measure) not in _WITH_PARTS
        and is_main(run, row.measure, row.zone, scope)
    ]


def is_main(run: Run, measure: str, zone: str | None, scope: Scope) -> bool:
    """Whether an output applies, and is not one of the many that tell what lies in each zone."""
    if zone and (base_measure(measure), zone) != ("people", run.config["people"]["ranking_zone"]):
        return False
    return applies(measure, zone, scope)


def reached(run: Run, scope: Scope) -> list[Reached]:
    """The main outputs' return periods, with the shaking first."""
    by_output: dict[tuple[str, str | None], list[ReturnPeriod]] = {}
    for row in sorted(run.return_periods, key=lambda row: row.measure not in SHAKING):
        if is_main(run, row.measure, row.zone, scope) and row.measure not in _DAYS_LOST:
            by_output.setdefault((row.measure, row.zone), []).append(row)
    return [Reached(measure, zone, rows, is_unknown(measure, scope)) for (measure, zone), rows in by_output.items()]


def leading_sources(run: Run, most: int | None = None) -> list[Source]:
    """The sources with the greatest share in any measure, in the order of the first of `shared_measures`."""
    sources: dict[tuple[str, str], Source] = {}
    names = {(row.source_layer, row.source_key): row.source_name for row in run.leading_sources}
    for row in run.leading_sources:
        name = row.source_name or row.source_key
        if row.source_name and list(names.values()).count(name) > 1:
            name = f"{name} ({row.source_key})"
        source = sources.setdefault((row.source_layer, row.source_key), Source(name, row.source_layer, {}))
        source.shares[row.measure] = row.share
    leading = sorted(sources.values(), key=lambda source: -max(source.shares.values()))[:most]
    return sorted(leading, key=lambda source: -source.shares[shared_measures(run)[0]])


def shares_are_rough(run: Run, size: Row) -> bool:
    """Whether the sources are so many that each has few of the events. `size` counts them by layer."""
    return bool((run.iterations or 0) < _EVENTS_A_SOURCE * sum(size["sources"].values()))


def shared_measures(run: Run) -> list[str]:
    """The measures of which the sources have shares, with deaths, fires and failures first."""
    measures = list(dict.fromkeys(row.measure for row in run.leading_sources))
    return [name for name in _WITH_PARTS if name in measures] + [name for name in measures if name not in _WITH_PARTS]
