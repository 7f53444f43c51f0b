"""What the studies published, and tables that set the demo's runs beside it."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyrisk.db.database import Database
from pyrisk.models.terms import DAMAGE_STATES
from pyrisk.report import labels
from pyrisk.report.plain_figures import rounded_with_error
from pyrisk.report.run_report import table_rows
from pyrisk.runs.results import Run

# By power_spark, the Sparks study's means: leaks, breaks, ignitions, and people in the 100 % lethal zone.
SPARKS = {0.6: (14.4, 3.62, 14.2, 871), 0.3: (14.2, 3.62, 10, 598), 0: (14.2, 3.55, 3.33, 269)}
_SPARKS_COMPARED = (("leaks", None), ("breaks", None), ("ignitions", None), ("people", "lethal_100"))

_COMPARED = (
    ("leaks", None),
    ("breaks", None),
    ("ignitions", None),
    ("area_m2", "heat_37kw"),
    ("people", "lethal_100"),
    ("buildings", "blast_3psi"),
)
# Eskandari and Omidvar; Eskandari, Tavakoli Sani, Fallah Aliabadi and Godarzi (2012), at a spark setting of 0.6.
_SCENARIOS: dict[str, dict[str, tuple[float, ...]]] = {
    "kermanshah-fault": {
        "Kermanshah": (16.91, 4.2, 20.6, 110_117, 366, 1_363),
        "Sparks": (14.4, 3.62, 14.2, 78_984, 871, 954),
    },
    "kermanshah-sahneh": {
        "Kermanshah": (4.02, 1.0, 1, 4_178, 27, 90),
        "Sparks": (0.35, 0.12, 0.09, 408, 0.86, 4.88),
    },
}
# Eskandari et al. (2016): chances in % of no, slight, moderate, extensive and complete damage, and the class.
_FACILITIES = {
    "Power plant": "8, 28, 37, 15, 12: moderate",
    "Power plant fuel tanks": "40, 30, 22, 2, 6: moderate",
    "Oil depot": "10, 31, 35, 18, 6: moderate",
    "Filling station 1": "25 for both, 40, 20, 15: extensive",
}
_PEAK_RISK = 2e-4  # Rezaei Nodeh, Karimi and Jabbari Gharabagh (2017), read from their maps


@dataclass(frozen=True)
class Table:
    title: str
    headers: list[str]
    rows: list[list[str]]


def _mean(run: Run, measure: str, zone: str | None) -> str:
    statistic = run.statistic(measure, zone)
    return rounded_with_error(statistic.mean, statistic.standard_error or 0)


def _of_scenario(run: Run) -> Table:
    papers = _SCENARIOS[run.study]
    rows = [
        [labels.output(*output), _mean(run, *output), *(f"{means[place]:,}" for means in papers.values())]
        for place, output in enumerate(_COMPARED)
    ]
    return Table(run.study, ["Mean", "pyrisk", *(f"{paper} study" for paper in papers)], rows)


def _of_sparks(runs: list[Run]) -> Table:
    rows = []
    for run, (spark, means) in zip(runs, SPARKS.items(), strict=True):
        pairs = zip(_SPARKS_COMPARED, means, strict=True)
        rows.append([f"{spark:g}", *(f"{_mean(run, *output)} ({theirs})" for output, theirs in pairs)])
    headers = ["power_spark", *(labels.output(*output) for output in _SPARKS_COMPARED)]
    return Table("kermanshah-sparks, with the Sparks study in brackets", headers, rows)


def _of_facilities(database: Database, run: Run) -> Table:
    with database.session() as session:
        facilities = {row["name"]: row for row in table_rows(session, run, "facility")}
    rows = []
    for name, theirs in _FACILITIES.items():
        chances = ", ".join(f"{100 * facilities[name][f'p_{state}']:.0f}" for state in DAMAGE_STATES)
        rows.append([name, f"{chances}: {facilities[name]['damage_class']}", theirs])
    return Table(run.study, [f"% {', '.join(DAMAGE_STATES)}", "pyrisk", "Neyshabur study"], rows)


def _of_peak_risk(worst_case: Run, event_tree: Run) -> Table:
    rows = [
        [run.study, labels.number(run.statistic("peak_individual_risk_per_year").mean), theirs]
        for run, theirs in ((worst_case, f"about {labels.number(_PEAK_RISK)}"), (event_tree, ""))
    ]
    return Table("bushehr", ["Greatest risk to one person a year", "pyrisk", "Bushehr study"], rows)


def tables(database: Database, runs: Mapping[str, Run], sparks: list[Run]) -> list[Table]:
    """`runs` are by study, and `sparks` in the order of SPARKS."""
    return [
        *(_of_scenario(runs[study]) for study in _SCENARIOS),
        _of_sparks(sparks),
        _of_facilities(database, runs["neyshabur"]),
        _of_peak_risk(runs["bushehr-worst-case"], runs["bushehr"]),
    ]
