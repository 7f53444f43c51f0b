"""The differences between runs."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.report import labels
from pyrisk.report.scope import defaults_of, read_scope
from pyrisk.report.service import read_networks
from pyrisk.report.year import has_everyday
from pyrisk.runs.notes import OF_INPUTS
from pyrisk.runs.results import Run, finished_run, read_notes
from pyrisk.wording import some

_FEWEST_PAIRS = 100  # that result.compare takes to stand for iterations which have no pair


@dataclass(frozen=True)
class Difference:
    """A row of result.compare. `low` and `high` bound its 95 % confidence interval.

    What is summed and not drawn, as gas risk is, has none.
    """

    measure: str
    zone: str | None
    mean_a: float
    mean_b: float
    difference: float
    standard_error: float | None
    low: float | None
    high: float | None
    paired: bool

    @property
    def is_clear(self) -> bool:
        """Whether sampling alone cannot explain it."""
        return self.low is not None and self.high is not None and not self.low <= 0 <= self.high


@dataclass(frozen=True)
class Comparison:
    """One run against the baseline."""

    baseline: Run
    run: Run
    differences: list[Difference]
    settings: dict[str, tuple[str | None, str | None]]
    """Each key that differs: the baseline's value, and the run's."""
    notes: list[str]

    @property
    def shown(self) -> list[Difference]:
        """The differences for a table. Zones and deaths that are 0 in both runs may be so for want of data."""
        of_deaths = {"deaths"}
        if self.run.analysis == "yearly":
            of_deaths = {f"{part}deaths_per_year" for part in ("", "earthquake_", "everyday_")}
        return [
            row for row in self.differences if row.mean_a or row.mean_b or not (row.zone or row.measure in of_deaths)
        ]

    @property
    def has_shares(self) -> bool:
        """Whether any output is a share served, of which more is better."""
        return any(labels.is_share_served(row.measure) for row in self.differences)

    def difference(self, measure: str, zone: str | None = None) -> Difference:
        """One output, as in `difference("people", "lethal_1")`."""
        return {(row.measure, row.zone): row for row in self.differences}[measure, zone]


def _differs(before: object, after: object) -> bool:
    """Whether two runs' contents of one input differ. A column that an upgrade added between them does not count."""
    if not (isinstance(before, list) and isinstance(after, list)):
        return before != after
    columns = sorted(before[0].keys() & after[0].keys())
    in_first, in_second = ({tuple(row[name] for name in columns) for row in rows} for rows in (before, after))
    return in_first != in_second


def _notes_on_service(session: Session, baseline: Run, run: Run) -> list[str]:
    """What makes the service of two runs unlike in kind, or a best case in both."""
    earlier = {service.network: service for service in read_networks(session, baseline)}
    notes, best_cases = [], []
    for after in read_networks(session, run):
        before, network = earlier.get(after.network), after.network
        if before is None:
            continue
        if before.method != after.method:
            notes.append(
                f"The runs compute {network} differently, by {before.method} and then by {after.method}. "
                "Connectivity is the best case, so the method is part of the difference."
            )
        elif after.is_best_case:
            best_cases.append(network)
        if before.shares_of != after.shares_of:
            notes.append(f"The shares of {network} are of {before.shares_of} and then of {after.shares_of}.")
        if not (before.people and after.people):
            notes.append(f"The people without {network} are unknown, as a run knows of none whom it serves.")
        elif round(before.people) != round(after.people):
            notes.append(
                f"Before any earthquake, {network} serves {before.people:,.0f} people and then {after.people:,.0f}. "
                "Only those can be counted as losing it."
            )
        if before.is_sample or after.is_sample:
            sizes = " and ".join(dict.fromkeys(f"{service.iterations:,}" for service in (before, after)))
            notes.append(f"The service of {network} rests on {sizes} of the earthquakes, which is a sample.")
    if best_cases:
        notes.append(f"Service is the best case in both runs, for: {', '.join(best_cases)}.")
    return notes


def _why_unpaired(baseline: Run, run: Run) -> str:
    if baseline.seed != run.seed:
        return "their seeds differ"
    shorter, longer = sorted((baseline.iterations or 0, run.iterations or 0))
    if shorter < min(longer, _FEWEST_PAIRS):
        return f"they differ in length ({shorter:,} and {longer:,} iterations), and one has under {_FEWEST_PAIRS}"
    return "too few of their iterations are kept (keep_iterations)"


def _notes(session: Session, baseline: Run, run: Run, differences: list[Difference]) -> list[str]:
    notes = []
    if defaults_of(baseline) != defaults_of(run):
        notes.append(
            f"The runs have different defaults, {defaults_of(baseline)} and then {defaults_of(run)}, so their models "
            "differ. To judge a change to the city, give both the same."
        )
    for one in (baseline, run):
        if one.analysis != "gas_risk" and read_scope(session, one).people_unknown:
            notes.append(f"Run {one.run_id} has no people loaded near its pipes: its people and deaths are unknown.")
        if any(note.topic in OF_INPUTS for note in read_notes(session, one.run_id)):
            notes.append(f"Run {one.run_id} has inputs that look wrong, or count twice. Its first notes name them.")
    if has_everyday(baseline) != has_everyday(run):
        notes.append(
            "Only one of the runs adds everyday failures, so their totals count different things. "
            "Compare the earthquakes' parts."
        )
    if baseline.city != run.city:
        notes.append("The runs are of different cities, so there is no map of the changes.")
    else:
        before, after = (
            {
                (row["source"], row["selector"]): row["content"]
                for row in session.rows("report/facts.inputs", run_id=r.run_id)
            }
            for r in (baseline, run)
        )
        if edited := sorted({key[0] for key in before.keys() & after.keys() if _differs(before[key], after[key])}):
            notes.append(f"The runs read different data in {some(edited, 10)}, which is part of the difference.")
        if baseline.config["pipes"]["segment_m"] != run.config["pipes"]["segment_m"]:
            notes.append("The runs cut their pipes differently, so the map compares only segments that are alike.")
    notes += _notes_on_service(session, baseline, run)
    if baseline.version != run.version:
        notes.append(f"The runs were made by different versions of pyrisk: {baseline.version} and {run.version}.")
    if lone := {row.measure for row in baseline.summary} ^ {row.measure for row in run.summary}:
        outputs = some((f"'{labels.output(measure)}'" for measure in sorted(lone)), 10)
        notes.append(f"Only one of the runs has these outputs, so they are left out: {outputs}.")
    if run.analysis != "gas_risk" and not differences[0].paired:
        why = _why_unpaired(baseline, run)
        notes.append(f"The runs are not paired, as {why}. Paired runs give narrower intervals.")
    return notes


def in_session(session: Session, runs: Sequence[int | str]) -> list[Comparison]:
    if isinstance(runs, str) or len(runs) < 2:
        raise InputError("A comparison takes two or more runs, the baseline first.")
    baseline, *others = (finished_run(session, run) for run in runs)
    comparisons = []
    for run in others:
        if run.analysis != baseline.analysis:
            raise InputError(
                f"Run {baseline.run_id} is of {baseline.analysis} and run {run.run_id} of {run.analysis}, whose "
                "figures do not mean the same. Compare runs of one analysis."
            )
        differences = [
            Difference(**row) for row in session.rows("report/facts.compare", a=baseline.run_id, b=run.run_id)
        ]
        before, after = baseline.settings, run.settings
        keys = [key for key in before | after if before.get(key) != after.get(key) and key != "name"]
        settings = {key: (before.get(key), after.get(key)) for key in keys}
        comparisons.append(
            Comparison(baseline, run, differences, settings, _notes(session, baseline, run, differences))
        )
    return comparisons


def compare(database: Database, runs: Sequence[int | str]) -> list[Comparison]:
    """Each later run against the first. A run is an id, or a study's name for its latest run."""
    with database.session() as session, session.transaction(snapshot=True):
        return in_session(session, runs)
