"""Chooses the earthquake of a first study: a ShakeMap, else a fault, else a placeholder."""

from pyproj import Geod

from pyrisk.db.session import Session
from pyrisk.models.shaking.motion import IRAN, Region
from pyrisk.starter.city import City, as_in_a_study
from pyrisk.starter.draft import Draft
from pyrisk.starter.faults import REACH_KM, Threat, read_threats
from pyrisk.wording import count, some

# All assumed, and said to be so in the file.
_PLACEHOLDER_MAGNITUDE = 6.5
_PLACEHOLDER_DISTANCE_KM = 10
_DEPTH_KM = 10

_LEAST_SHARE_ON_A_MAP = 0.5
_MOST_ALTERNATIVES = 3
_EUROPE = Region("Europe and the Middle East", "European", -11, 29, 50, 60)


def add_shaking_model(city: City, draft: Draft) -> None:
    """That of the records nearest to the city."""
    if IRAN.holds(city.lon, city.lat):
        model, records = "kale2015_iran", "in Iran"
    elif _EUROPE.holds(city.lon, city.lat):
        model, records = "asb2014_rjb", f"in {_EUROPE.name}"
    else:
        model, records = "bssa2014", "in active regions worldwide"
    why = f"Fitted to shallow earthquakes {records}. It is not for subduction zones or stable continents."
    draft.set("shaking.models", [model], why)


def add_earthquake(session: Session, city: City, draft: Draft) -> tuple[str, str]:
    """Returns its basis (shakemap, fault or placeholder), and the earthquake in words."""
    if name := _add_shakemap(session, city, draft):
        return "shakemap", f"the earthquake of the ShakeMap '{name}'"
    add_shaking_model(city, draft)
    if threats := read_threats(session, city):
        worst = threats[0]
        _add_fault(threats, draft)
        return "fault", f"magnitude {worst.magnitude:g} on the fault '{worst.name}', {_how_far(worst)}"
    _add_placeholder(city, draft)
    place = f"{_PLACEHOLDER_DISTANCE_KM} km north of the centre"
    return "placeholder", f"a placeholder earthquake of magnitude {_PLACEHOLDER_MAGNITUDE:g}, {place}"


def _add_shakemap(session: Session, city: City, draft: Draft) -> str | None:
    """Returns its name, or None if no map will do."""
    maps = session.rows("starter/city.shakemaps", city=city.name, with_facilities=not city.unclassed_facilities)
    stored = [row["name"] for row in maps]
    covering = [row for row in maps if row["share"] >= _LEAST_SHARE_ON_A_MAP]
    usable = [row for row in covering if stored.count(row["name"]) == 1 and as_in_a_study(row["name"], stored)]
    if not usable:
        if maps:
            lack = "has a name of its own" if covering else "covers half of the pipelines and facilities"
            draft.warnings.append(f"No ShakeMap of the city {lack}, so none is used: {some(stored)}.")
        return None
    chosen, *others = usable
    why = f"Of the greatest earthquake among those that cover most. Others: {some(row['name'] for row in others)}."
    name = as_in_a_study(chosen["name"], stored)
    draft.set("shaking.shakemap", name, why if others else "The shaking is that of this loaded map.")
    if not chosen["covers_all"]:
        why = "The ShakeMap does not cover all the city. What lies beyond it is left out of every result."
        draft.set("shaking.outside", "skip", why)
        draft.warnings.append(why)
    has_magnitude = chosen["magnitude"] is not None
    if not has_magnitude and city.layers.keys() & {"liquefaction", "landslide"}:
        why = "The ShakeMap gives no magnitude, and ground failure needs one."
        draft.set("earthquake.magnitude", _PLACEHOLDER_MAGNITUDE, f"PLACEHOLDER. {why}")
        draft.warnings.append(f"{why} Replace the placeholder in earthquake.magnitude.")
    return name


def _how_far(threat: Threat) -> str:
    return "within 1 km of the centre" if threat.distance_km < 1 else f"{threat.distance_km:,.0f} km from the centre"


def _add_fault(threats: list[Threat], draft: Draft) -> None:
    worst, *others = threats
    why = f"'{worst.name}' is {_how_far(worst)}."
    if others:
        following = "; ".join(
            f"'{other.label}', magnitude {other.magnitude:g} at {other.distance_km:,.0f} km"
            for other in others[:_MOST_ALTERNATIVES]
        )
        why += (
            f" Of {count(len(threats), 'fault')} within {REACH_KM:g} km it would shake that hardest, "
            f"however seldom it breaks. Next come {following}."
        )
    draft.set("earthquake.fault", worst.label, why)
    draft.set("earthquake.magnitude", worst.magnitude, worst.why_magnitude)
    why_depth = "Halfway down the fault." if worst.depth_km else "Assumed: the fault gives no depths."
    draft.set("earthquake.depth_km", worst.depth_km or _DEPTH_KM, why_depth)
    if worst.lacks_dip:
        draft.offer("earthquake.dip_deg", 90, "The fault gives no dip.")


def _add_placeholder(city: City, draft: Draft) -> None:
    lon, lat, _ = Geod(ellps="WGS84").fwd(city.lon, city.lat, 0, 1000 * _PLACEHOLDER_DISTANCE_KM)
    lack = f"no active fault within {REACH_KM:g} km that a study can use" if "fault" in city.layers else "no faults"
    why = f"The city has {lack}, so this earthquake is invented, and says nothing of its real hazard."
    draft.set("earthquake.magnitude", _PLACEHOLDER_MAGNITUDE, f"PLACEHOLDER. {why} Replace these four values.")
    draft.set("earthquake.depth_km", _DEPTH_KM)
    draft.set("earthquake.lon", round(lon, 3))
    draft.set("earthquake.lat", round(lat, 3))
    draft.warnings.append(f"{why} Edit [earthquake], or load faults or a ShakeMap.")
