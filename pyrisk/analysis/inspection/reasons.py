"""Why a place is listed, in one sentence for a crew. It quotes no figure that is only assumed."""

import math

from pyrisk.analysis.inspection.places import Place

_SERVICE = {"water": "water", "gas": "gas", "power": "power", "other": "service"}
# Those that the ids of the shipped classes hold.
_NOUNS = (
    *("substation", "circuit", "generation plant", "treatment plant", "pumping plant", "lift station"),
    *("compressor station", "refinery", "tank farm", "tank", "well"),
)


def reason(place: Place) -> str:
    return f"{_how_likely(place)}; {_what_it_would_do(place)}."


def _about(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.0f}"


def _people(number: float) -> str:
    return "1 person" if _about(number) == "1" else f"{_about(number)} people"


def _chance(chance: float) -> str:
    if chance > 0.99:
        return "over 99 %"
    return f"{100 * chance:.0f} %" if chance >= 0.095 else f"1 in {_about(1 / max(chance, 1e-12))}"


def _how_likely(place: Place) -> str:
    if place.kind == "crossing":
        near = "" if math.isnan(place.epicentre_km) else f", {place.epicentre_km:,.0f} km from the epicentre"
        if math.isnan(place.p_failure_if_slipped):
            return f"Crosses the fault {place.fault}{near}"
        chance = _chance(place.p_failure_if_slipped)
        return f"Crosses the fault {place.fault}{near}: {chance} chance of failure if it slipped"
    chance = _chance(place.p_failure).capitalize()
    if place.kind == "stretch":
        return f"{chance} chance of a leak or break"
    noun = next((noun for noun in _NOUNS if noun in place.facility_class.replace("_", " ")), "facility")
    return f"{chance} chance that this {noun} is out"


def _what_it_would_do(place: Place) -> str:
    """The greater of its two losses."""
    if place.death_loss > place.service_loss:
        if "deaths" in place.assumed:
            return "it can burn, and who lives near is unknown"
        if place.deaths_if_fire < 1:
            return "a fire could reach people"
        return f"a fire could kill about {_people(place.deaths_if_fire)}"

    cut_off = {place.network: place.people_cut_off} | place.others_cut_off
    losses = [f"{_people(people)} would lose {_SERVICE[name]}" for name, people in cut_off.items() if people >= 1]
    if losses and "service area" in place.assumed:
        return "if it feeds those nearest to it, " + ", and ".join(losses)
    if losses:
        return ("" if place.kind == "facility" else "if it breaks, ") + ", and ".join(losses)
    if place.kind == "facility":
        return "its customers are unknown" if "customers" in place.assumed else "others would have to take its load"
    pipe = "pipe" if math.isnan(place.diameter_mm) else f"{place.diameter_mm:,.0f} mm pipe"
    if "customers" in place.assumed:
        return f"the customers of this {pipe} are unknown"
    return f"a break in this {pipe} would cut no one off, but weaken the supply until it is shut"
