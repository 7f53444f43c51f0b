"""What each network loses, arranged as the terminal and the report both show it."""

from dataclasses import dataclass

from pyrisk.analysis.compute.service_outputs import MEASURES
from pyrisk.db.session import Session
from pyrisk.report import labels
from pyrisk.runs.results import Run, Statistic

_CLEARLY_WORSE = 1.1  # a ratio of losses


@dataclass(frozen=True)
class NetworkService:
    """A row of result.service_network, with its outputs."""

    network: str
    method: str
    iterations: int
    pieces: int
    pieces_without_source: int
    shares_of: str
    people_from: str | None
    people: float | None
    people_never_served: float | None
    people_beyond_reach: float | None
    solves: int | None
    solves_unbalanced: int | None
    lowest_share: float | None
    """The bottom of a scenario's mean curve of restoration."""
    lowest_day: float | None
    p_below_90: float | None
    """The share of the iterations in which it falls below 90 %; None if too few are kept to tell."""
    is_sample: bool
    outputs: dict[str, Statistic]
    """By key of MEASURES. A yearly run has no shares, and where no people are known there are no outputs of them."""

    @property
    def is_best_case(self) -> bool:
        return self.method == "connectivity"

    @property
    def method_name(self) -> str:
        return "best case" if self.is_best_case else self.method

    @property
    def hazus(self) -> Statistic | None:
        """The Hazus index, where it stands beside a best case."""
        return self.outputs.get("served_hazus") if self.is_best_case else None

    @property
    def dip(self) -> str | None:
        """A sentence on a later loss that is clearly worse than that of day 0; None if there is none."""
        if not self.lowest_day or self.lowest_share is None:
            return None
        if 1 - self.lowest_share <= _CLEARLY_WORSE * (
            1 - self.outputs.get("served_isolated", self.outputs["served"]).mean
        ):
            return None
        share, when = labels.served(self.lowest_share, 2), labels.span(self.lowest_day)
        return f"As tanks run dry, the mean share of {self.network} served falls to {share} after {when}."

    def measure(self, field: str) -> str:
        return MEASURES[field].format(self.network)


def read_networks(session: Session, run: Run) -> list[NetworkService]:
    """Empty where the run has no network with a source."""
    summary = {row.measure.removesuffix("_per_year"): row for row in run.summary if row.zone is None}
    networks = []
    for row in session.rows("report/service.networks", run_id=run.run_id):
        measures = {field: pattern.format(row["network"]) for field, pattern in MEASURES.items()}
        outputs = {field: summary[measure] for field, measure in measures.items() if measure in summary}
        if not row["people"]:
            # With no one known to be on the network, a count of 0 would pass for a finding.
            outputs.pop("people_without", None)
            outputs.pop("person_days", None)
        networks.append(NetworkService(**row, is_sample=row["iterations"] < run.iterations, outputs=outputs))
    return networks
