"""Finds the fault that would shake a city hardest, and the earthquake to give it."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from pyrisk.db.session import Row, Session
from pyrisk.models.shaking.bssa2014 import Bssa2014
from pyrisk.models.shaking.rupture import mechanism
from pyrisk.starter.city import City, as_in_a_study
from pyrisk.study.keys import Yearly

REACH_KM = Yearly().max_distance_km
_ROCK_MS = 760.0
_LEAST_MAGNITUDE, _GREATEST_MAGNITUDE = 3, 9.5  # that a study takes
_GREATEST_BY_LENGTH = 8.0  # assumed: a very long trace seldom breaks whole


@dataclass(frozen=True)
class Threat:
    """A fault, and its greatest earthquake."""

    label: str
    """The name or the key by which a study finds it."""
    name: str
    distance_km: float
    magnitude: float
    why_magnitude: str
    depth_km: float | None
    """Halfway down it, where its depths are known."""
    lacks_dip: bool
    pgv_cms: float
    """The median on rock at the city's centre. It serves only to rank the faults."""


def read_threats(session: Session, city: City) -> list[Threat]:
    """The faults within reach on which a study can put an earthquake, the worst first."""
    faults = session.rows("starter/city.faults", city=city.name, lon=city.lon, lat=city.lat)
    labels = Counter(label for fault in faults for label in {fault["key"], fault["name"]} if label)
    lengths = {row["mechanism"]: row for row in session.rows("starter/city.rupture_lengths")}
    coefficients = {row["measure"]: row for row in session.rows("starter/city.bssa2014")}
    model = Bssa2014(coefficients["pga"], coefficients["pgv"], "global")

    threats = []
    for fault in filter(_can_rupture_nearby, faults):
        own_name = fault["name"] if labels[fault["name"]] == 1 else None
        label = as_in_a_study(own_name, labels) or as_in_a_study(fault["key"], labels)
        magnitude, why = _magnitude(fault, lengths[mechanism(fault["rake_deg"])])
        if label is None or magnitude < _LEAST_MAGNITUDE:
            continue
        _, pgv = model.motions(
            np.array(magnitude), np.array(fault["distance_km"]), np.array(_ROCK_MS), fault["rake_deg"]
        )
        threat = Threat(
            label=label,
            name=fault["name"] or fault["key"],
            distance_km=fault["distance_km"],
            magnitude=magnitude,
            why_magnitude=why,
            depth_km=_depth_km(fault),
            lacks_dip=fault["dip_deg"] is None,
            pgv_cms=float(np.exp(pgv.ln_median)),
        )
        threats.append(threat)
    return sorted(threats, key=lambda threat: -threat.pgv_cms)


def _can_rupture_nearby(fault: Row) -> bool:
    has_plane = (
        fault["length_km"] > 0 and not fault["is_closed"] and (fault["dip_deg"] is None or fault["dip_deg"] >= 1)
    )
    return has_plane and not fault["is_still"] and fault["distance_km"] <= REACH_KM


def _magnitude(fault: Row, length_law: Row) -> tuple[float, str]:
    """The magnitude, and where it comes from."""
    if own := fault["listed_magnitude"] or fault["max_magnitude"]:
        return min(round(own, 2), _GREATEST_MAGNITUDE), "The greatest that the fault's own data give."
    # The law by which a run sizes the rupture, turned round and rounded down, so that the rupture fits the fault.
    filling = math.floor(10 * (math.log10(fault["length_km"]) - length_law["a"]) / length_law["b"]) / 10
    length = f"{fault['length_km']:,.0f} km"
    if filling > _GREATEST_BY_LENGTH:
        return _GREATEST_BY_LENGTH, f"Assumed: the fault gives none, and is taken not to break along all its {length}."
    return filling, (
        f"That of a rupture along all the fault's {length} (Wells and Coppersmith 1994). "
        "It is greater if neighbouring faults break too."
    )


def _depth_km(fault: Row) -> float | None:
    if not fault["bottom_km"]:
        return None
    return max(round(float((fault["top_km"] or 0) + fault["bottom_km"]) / 2, 1), 0.1)
