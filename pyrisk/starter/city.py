"""Reads what a first study needs to know of a city."""

from collections.abc import Iterable
from dataclasses import dataclass

from pyrisk import names
from pyrisk.db.session import Row, Session
from pyrisk.errors import InputError
from pyrisk.inventory.cities import layer_counts
from pyrisk.inventory.facility_classes import known_classes
from pyrisk.study.keys import Pipes


@dataclass(frozen=True)
class City:
    name: str
    layers: dict[str, int]
    lon: float
    """Of its centre: the place on its pipes and facilities that is nearest to the middle of its buildings."""
    lat: float
    pipes: list[Row]
    """The km of each kind, by what is known of it."""
    unclassed_facilities: int
    """Those with no class, or with one that has no curves. A run refuses them."""
    unknown_anchorage: int
    """The facilities that do not say whether they are anchored, and for whose class it matters."""

    @property
    def has_gas(self) -> bool:
        return any(kind["flammable"] and kind["phase"] == "gas" for kind in self.pipes)


def read_city(session: Session, name: str) -> City:
    """A city with nothing that can be damaged is an input error."""
    layers = layer_counts(session, name)
    centres = session.rows("starter/city.centre", city=name)
    if not centres:
        raise InputError(
            f"City '{name}' has no pipelines and no facilities to study. Add them: pyrisk load CITY pipeline FILE."
        )
    classes, unclassed, unknown_anchorage = known_classes(session), 0, 0
    for row in session.rows("starter/city.facilities", city=name):
        match = classes.find(row["class"]) if row["class"] else None
        if not match:
            unclassed += row["facilities"]
        elif match.anchored != match.unanchored:
            unknown_anchorage += row["lack_anchorage"]
    pipes = session.rows("starter/city.pipes", city=name, default_product=Pipes().default_product)
    return City(name, layers, centres[0]["lon"], centres[0]["lat"], pipes, unclassed, unknown_anchorage)


def as_in_a_study(name: str | None, stored: Iterable[str]) -> str | None:
    """How a study writes this name, so that a run finds it among those stored. None if it cannot be written."""
    try:
        written = names.checked(name or "")
    except ValueError:
        return None
    return written if names.stored_as(written, stored) == name else None
