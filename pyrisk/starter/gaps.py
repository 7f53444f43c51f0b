"""Offers the keys that stand in for what a city's inventory lacks, each with its default."""

from collections.abc import Callable

from pyrisk.db.session import Row
from pyrisk.runs.notes import km_of_pipe
from pyrisk.starter.city import City
from pyrisk.starter.draft import Draft
from pyrisk.study.keys import Study
from pyrisk.wording import count

# By key of [pipes]: what is unknown, and the kinds of pipe for which a run needs it.
_OF_PIPES: dict[str, tuple[str, Callable[[Row], bool]]] = {
    "default_product": ("The product", lambda kind: kind["lacks_product"]),
    "default_material": ("The material", lambda kind: kind["lacks_material"] and kind["flammable"]),
    "default_water_material": ("The material", lambda kind: kind["lacks_material"] and not kind["flammable"]),
    "default_diameter_mm": ("The diameter", lambda kind: kind["lacks_diameter"] and kind["flammable"]),
    "default_pressure_kpa": ("The gauge pressure", lambda kind: kind["lacks_pressure"] and kind["flammable"]),
    "default_velocity_ms": ("The flow of liquid", lambda kind: kind["lacks_flow"] and kind["phase"] == "liquid"),
    "default_h2s_ppm": ("The hydrogen sulphide", lambda kind: kind["lacks_h2s"] and kind["product"] == "sour_gas"),
}
_ONLY_OF_EARTHQUAKES = ("default_material", "default_water_material")


def offer_defaults(city: City, study: Study, draft: Draft) -> None:
    """`study` is the draft so far, with its defaults filled in."""

    def offer(key: str, why: str = "") -> None:
        section, name = key.split(".")
        default = getattr(getattr(study, section), name)
        draft.offer(key, default, why)

    is_gas_risk = study.analysis == "gas_risk"
    pipes = [kind for kind in city.pipes if kind["phase"] == "gas" or not is_gas_risk]
    unknown_km = {key: sum(kind["km"] for kind in pipes if lacks(kind)) for key, (_, lacks) in _OF_PIPES.items()}
    for key, km in unknown_km.items():
        if km and not (is_gas_risk and key in _ONLY_OF_EARTHQUAKES):
            why = f"{_OF_PIPES[key][0]} is unknown for {km_of_pipe(km)}."
            if key == "default_material" and unknown_km["default_water_material"]:
                why += " Once set, this serves water pipe too, unless you also set the next key."
            offer(f"pipes.{key}", why)

    if any(kind["flammable"] for kind in pipes):
        if "valve" not in city.layers:
            offer("pipes.default_valve_m", "No valves are loaded. This is the distance to one, on each side.")
        offer("wind.from_deg", "The usual wind: clockwise from north, its speed, and its Pasquill class, A to F.")
        offer("wind.speed_ms")
        offer("wind.stability")
    if is_gas_risk:
        return
    if study.shaking.models and "soil" not in city.layers:
        offer("shaking.vs30_ms", "No soil is loaded. This is rock; on soft soil, at 200 to 300, pipes fail far more.")
    if "liquefaction" in city.layers:
        offer("ground_failure.groundwater_m", "The depth of the water table, which bears on liquefaction.")
    if city.unknown_anchorage and study.facilities.include:
        facilities = count(city.unknown_anchorage, "facility", "facilities")
        offer("facilities.default_anchored", f"The anchorage is unknown for {facilities}.")
