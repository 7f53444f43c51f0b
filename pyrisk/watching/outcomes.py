"""What watching tells its caller."""

from dataclasses import dataclass, field
from typing import Literal

Status = Literal[
    "finished", "withdrawn", "unchanged", "weak", "outside", "no_map", "not_actual", "deleted", "announced"
]


@dataclass(frozen=True)
class WatchedEvent:
    """What became of one earthquake, for one watched study."""

    event_id: str
    pattern: str
    status: Status
    """finished or withdrawn for news. announced: news of an earlier round has now been told. The others ran nothing."""
    text: str
    """The same in words."""
    study: str | None = None
    run_id: int | None = None
    product_id: str | None = None
    changes: list[str] = field(default_factory=list)
    """What differs from the revision before."""
    files: dict[str, str] = field(default_factory=dict)
    """The paths of report, geopackage, csv and json, where they were written."""


@dataclass(frozen=True)
class WatchRound:
    """One look at the feed."""

    events: list[WatchedEvent] = field(default_factory=list)
    """Those that were looked into, unless their maps lie elsewhere."""
    problems: list[str] = field(default_factory=list)
    """What is left undone, and will be tried again."""
    listed: int | None = None
    """The earthquakes in the feed; None if it was not read."""
    busy: list[str] = field(default_factory=list)
    """The studies that another watcher was seeing to."""
