"""A stored study as the pattern for real earthquakes: where its city lies, and the study that a map makes of it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pyrisk.db.session import Session
from pyrisk.errors import InputError, suggest
from pyrisk.hazard.compute.sites import Sites, interpolated
from pyrisk.inventory.readers.shakemap import ShakeMap
from pyrisk.runs.notes import Note, Topic
from pyrisk.study.keys import Study
from pyrisk.study.study_file import make_study
from pyrisk.watching.feed import Bounds

_KEPT_OF_SHAKING = ("component", "variability", "correlation")
_LEFT_BEHIND = ("earthquake", "retrofit", "plan")
_MARGIN_DEG = 0.01  # a product's bounds are rounded


class Peaks(NamedTuple):
    pga_g: float
    pgv_cms: float


@dataclass(frozen=True)
class Pattern:
    name: str
    settings: dict[str, Any]
    """As they were given."""
    study: Study

    @property
    def city(self) -> str:
        return self.study.city

    def study_on(self, grid_name: str, study_name: str) -> Study:
        """The same study of the city as it is loaded, under that map, as far as the map goes."""
        settings = {key: value for key, value in self.settings.items() if key not in _LEFT_BEHIND}
        shaking = {key: value for key, value in self.settings["shaking"].items() if key in _KEPT_OF_SHAKING}
        shaking |= {"shakemap": grid_name, "outside": "skip"}
        return make_study(settings | {"name": study_name, "shaking": shaking})

    def notes(self, *, can_burn: bool) -> list[Note]:
        """On what a real earthquake's run takes from it, or does not."""
        notes = []
        if can_burn:
            text = f"The wind is that of the study '{self.name}', and not that of the day."
            notes.append(Note.assumption(text, "wind.from_deg"))
        retrofit = self.study.retrofit
        if retrofit.lays_pipe or retrofit.anchor:
            text = (
                f"The [retrofit] of the study '{self.name}' is left out, so the city is assessed as it is loaded. "
                "If those works are done, enter them in the inventory."
            )
            notes.append(Note.warning(text, topic=Topic.NO_EFFECT))
        return notes

    def lies_within(self, session: Session, bounds: Bounds | None) -> bool:
        """Whether any pipe or facility may be inside. Without bounds, only the map itself can tell."""
        if bounds is None:
            return True
        return bool(session.value("watching/city.touches", **self._assets, **vars(bounds), margin=_MARGIN_DEG))

    def peaks(self, session: Session, shakemap: ShakeMap) -> Peaks | None:
        """The map's greatest values at the city's pipes and facilities; None if none of them is on it."""
        sites = Sites(**session.arrays("watching/city.sites", **self._assets, outline=shakemap.outline))
        if not len(sites):
            return None
        pga_g = interpolated(shakemap.lon_nodes, shakemap.lat_nodes, shakemap.pga_g, sites)
        pgv_cms = interpolated(shakemap.lon_nodes, shakemap.lat_nodes, shakemap.pgv_cms, sites)
        return Peaks(float(pga_g.max()), float(pgv_cms.max()))

    @property
    def _assets(self) -> dict[str, Any]:
        return {"city": self.city, "with_facilities": self.study.facilities.include}


def read_pattern(session: Session, name: str) -> Pattern:
    """Raises an InputError if the study cannot serve, so that its silence is never taken for calm."""
    settings = session.value("runs/runs.stored_settings", study=name)
    if settings is None:
        stored = session.value("runs/runs.stored_studies")
        raise InputError(f"There is no stored study '{name}' to watch. {suggest(name, stored)}")
    pattern = Pattern(name, settings, make_study(settings))
    if pattern.study.analysis != "earthquake":
        raise InputError(
            f"The study '{name}' is a {pattern.study.analysis} analysis. Watch one of a single earthquake: "
            "'pyrisk study new' writes one, and 'pyrisk run' stores it."
        )
    if not pattern.lies_within(session, Bounds(-180, -90, 180, 90)):
        raise InputError(f"The city '{pattern.city}' has no pipelines or facilities to watch. Load them again.")
    return pattern
