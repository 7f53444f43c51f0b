"""What a user can say about watching."""

from dataclasses import dataclass
from pathlib import Path

from pyrisk.errors import InputError

USGS_HOST = "earthquake.usgs.gov"
USGS_FEED = f"https://{USGS_HOST}/earthquakes/feed/v1.0/summary/2.5_week.geojson"
USGS_CACHE_S = 60

# Intensity IV by Worden and others (2012), as on a ShakeMap's legend. Damage begins at V. That one degree is margin
# enough for the error of a first map is our assumption.
_LEAST_PGA_G, _LEAST_PGV_CMS = 0.028, 1.4


@dataclass(frozen=True)
class WatchOptions:
    """`pyrisk.watch` documents the fields."""

    event: str | None
    force: bool
    min_magnitude: float | None
    min_pga_g: float | None
    min_pgv_cms: float | None
    out: Path | None
    on_result: str | None
    interval_s: float | None
    """None for a single round."""
    timeout_s: float

    def __post_init__(self) -> None:
        ranges = (
            ("--min-magnitude", self.min_magnitude, 0, 10),
            ("--min-pga", self.min_pga_g, 0, 5),
            ("--min-pgv", self.min_pgv_cms, 0, 1000),
            ("--interval", self.interval_s, 0.01, 86_400),
            ("--timeout", self.timeout_s, 0.01, 3600),
        )
        for option, value, low, high in ranges:
            if value is not None and not low <= value <= high:
                raise InputError(f"{option} takes a number from {low:g} to {high:,}, not {value:g}.")
        for option, text in (("--event", self.event), ("--on-result", self.on_result)):
            if text is not None and not text.strip():
                raise InputError(f"{option} is empty. Give it a value, or leave it out.")
        if self.force and not self.event:
            raise InputError("--force reruns one earthquake. Name it with --event.")

    @property
    def is_request(self) -> bool:
        return self.event is not None

    @property
    def means_of_telling(self) -> dict[str, bool]:
        """Which announcements are this watcher's to make, as the queries ask."""
        return {
            "requested": self.is_request,
            "writes_files": self.out is not None,
            "runs_command": self.on_result is not None,
        }

    def is_large_enough(self, magnitude: float | None) -> bool:
        """An earthquake of unknown size may be."""
        return magnitude is None or self.min_magnitude is None or magnitude >= self.min_magnitude

    def is_strong_enough(self, pga_g: float, pgv_cms: float) -> bool:
        """Whether the shaking reaches either limit. One that is given alone is the only one."""
        if self.min_pga_g is None and self.min_pgv_cms is None:
            return pga_g >= _LEAST_PGA_G or pgv_cms >= _LEAST_PGV_CMS
        limits = ((pga_g, self.min_pga_g), (pgv_cms, self.min_pgv_cms))
        return any(peak >= least for peak, least in limits if least is not None)
