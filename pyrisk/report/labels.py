"""Names and numbers as a reader who is no engineer would want them."""

import math
from collections.abc import Callable

from pyrisk.analysis.compute.service_outputs import MEASURES, SHARES
from pyrisk.models.terms import SERVICES
from pyrisk.runs.results import ReturnPeriod

ZONES = {
    "heat_4kw": "Heat of 4 kW/m²",
    "heat_12kw": "Heat of 12.5 kW/m²",
    "heat_37kw": "Heat of 37.5 kW/m²",
    "lethal_1": "1 % lethal heat",
    "lethal_10": "10 % lethal heat",
    "lethal_100": "100 % lethal heat",
    "blast_3psi": "Blast of 3 psi",
}
PLACES = {
    "heat_4kw": "where the heat reaches 4 kW/m²",
    "heat_12kw": "where the heat reaches 12.5 kW/m²",
    "heat_37kw": "where the heat reaches 37.5 kW/m²",
    "lethal_1": "where the heat would kill at least 1 in 100 of those unsheltered",
    "lethal_10": "where the heat would kill at least 1 in 10 of those unsheltered",
    "lethal_100": "where the heat would kill everyone",
    "blast_3psi": "where the blast reaches 3 psi",
}
RISK_CLASSES = {"acceptable": "acceptable", "alarp": "to be reduced where reasonable", "intolerable": "intolerable"}
CAUSES = {"earthquake": "from earthquakes", "everyday": "from everyday failures"}
DEFAULTS = {
    "observed": "the models that follow the record of real earthquakes and ruptures",
    "published": "the method of the published studies, and not the models that follow the record",
}
CAVEATS = {
    "deaths": "the number to expect from the pipes' fires alone, and not from collapse or from any other fire",
    "building_fires": "the number to expect in loaded buildings, apart from the pipes' fires, with no zones or deaths",
}
"""For the measures whose names could mislead."""
YEARLY_DEATHS = "those that failures of the pipes cause, and not those from collapse or from any other fire"
FEW_EVENTS = "Fewer than ten drawn events carry this figure, so it is only a hint. More iterations would steady it."
SAMPLING_ONLY = (
    "The ± is the sampling error alone, which shrinks with more iterations. The doubt about the models and the data is "
    "far greater."
)
BEST_CASE = "In the best case, any path to a source gives full service. A real network loses more."
HAZUS_INDEX = "The Hazus index counts pipe breaks alone, and no plant, pump or power."
OUTAGES_UNTESTED = "No computed outage has been compared with an observed one."
MORE_IS_BETTER = "For shares served more is better, unlike every other output."
_SERVICE_NAMES = {
    "served": "Share of {} served in the first hours",
    "served_isolated": "Share of {} served once breaks are shut",
    "served_hazus": "Share of {} served by the Hazus index",
    "people_without": "People without {}",
    "days_to_90": "Days until 90 % of {} is back",
    "days_lost": "Days of full {} service lost",
    "person_days": "Person-days without {}",
}
_OF_SERVICE = {
    MEASURES[field].format(network) + ending: name.format(network) + in_words
    for field, name in _SERVICE_NAMES.items()
    for network in SERVICES
    for ending, in_words in (("", ""), ("_per_year", ", a year"))
}
_MEASURES = _OF_SERVICE | {
    "ignitions": "Pipe fires",
    "deaths": "Deaths from pipe fires",
    "building_fires": "Fires in buildings",
    "ignited_ruptures_per_year": "Ruptures that ignite, a year",
    "area_m2": "Area, m²",
    "pga_g": "Ground acceleration, g",
    "pgv_cms": "Ground velocity, cm/s",
    "building_fires_per_year": "Fires in buildings a year",
    "area_m2_per_year": "Area a year, m²",
    "fuel_length_km": "Length of fuel pipe, km",
    "everyday_length_km": "Length of gas line with everyday failures, km",
    "earthquakes_per_year": "Earthquakes a year, of all the sources",
    "length_km": "Length of line, km",
    "peak_individual_risk_per_year": "Greatest risk to one person a year",
    "worst_km_deaths_per_year": "Deaths a year from the worst kilometre",
}
_OF_ONE_EARTHQUAKE = {"fires": "Pipe fires", "failures": "Repairs of pipe"}


def is_of_service(measure: str) -> bool:
    return measure in _OF_SERVICE


def is_share_served(measure: str) -> bool:
    """These alone are better when they are greater."""
    return measure in SHARES


def output(measure: str, zone: str | None = None) -> str:
    cause, _, whole = measure.partition("_")
    if cause in CAUSES and measure not in _MEASURES:
        return f"{output(whole, zone)}, {CAUSES[cause]}"
    name = _MEASURES.get(measure) or measure.replace("_per_year", " a year").replace("_", " ").capitalize()
    name = name.replace("extensive or worse", "badly damaged")
    return f"{ZONES[zone]}: {name.lower()}" if zone else name


def of_one_earthquake(measure: str, zone: str | None = None) -> str:
    """As `output`, for the measures of a yearly run's curves."""
    return _OF_ONE_EARTHQUAKE.get(measure) or output(measure, zone)


def shared(measure: str) -> str:
    """What the sources have shares of, for a measure of result.source_share."""
    if measure.startswith("pga_g_"):
        return f"the {float(measure.removeprefix('pga_g_')):,.10g}-year shaking"
    return "earthquakes' " + {"failures": "repairs"}.get(measure, measure.replace("_", " "))


def reached(period: ReturnPeriod, *, unknown: bool = False, text: Callable[[float], str] | None = None) -> str:
    """A return period's value, starred where few events carry it."""
    if unknown:
        return "unknown"
    if period.value is None:
        return "off the curve"
    return "* " * period.few_events + (text or number)(period.value)


def or_worse(state: str) -> str:
    return state if state == "complete" else f"{state} or worse"


def number(value: float | None, digits: int = 3) -> str:
    """To some significant digits; a dash for what is unknown."""
    if value is None:
        return "–"
    rounded = float(f"{value:.{digits}g}")
    if 0 < abs(rounded) < 1e-3:
        mantissa, _, power = f"{rounded:.{digits - 1}e}".partition("e")
        text = f"{float(mantissa):g}×10{str(int(power)).translate(str.maketrans('-0123456789', '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'))}"
    else:
        text = f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded + 0:g}"
    return text.replace("-", "−")


def short(value: float) -> str:
    """For an axis: '20k', '1.5M'."""
    size, unit = (1e6, "M") if abs(value) >= 999_999 else (1e3, "k") if abs(value) >= 9_999.9 else (1, "")
    return number(value / size, 5) + unit


def about(value: float) -> str:
    return number(value, 2)


def signed(value: float | None) -> str:
    return "+" * bool(value and value > 0) + number(value)


def percent(chance: float | None, digits: int = 3) -> str:
    if chance is None:
        return "–"
    return "<0.001 %" if 0 < chance < 1e-5 else f"{number(100 * chance, digits)} %"


def share(part: float) -> str:
    """In whole per cent, without rounding a little to none or nearly all to all."""
    if 0 < part < 0.005:
        return "<1 %"
    return ">99 %" if 0.995 <= part < 1 - 1e-9 else f"{100 * part:.0f} %"


def served(part: float, digits: int = 3) -> str:
    """A share served, with the digits that it takes to tell it from all: '99.96 %'."""
    if not 0.99 < part < 1:
        return percent(part, digits)
    decimals = math.ceil(-math.log10(100 * (1 - part)) - 1e-6)
    return ">99.999 %" if decimals > 3 else f"{100 * part:.{max(decimals, 1)}f} %"


def points(change: float, digits: int = 3) -> str:
    """A difference of two shares or chances."""
    return f"{number(100 * change, digits)} points"


def amount(measure: str, value: float, text: Callable[[float], str] = number) -> str:
    """A value of any output."""
    return served(value) if is_share_served(measure) else text(value)


def change(measure: str, value: float, text: Callable[[float], str] = signed) -> str:
    """A difference in any output."""
    return f"{text(100 * value)} points" if is_share_served(measure) else text(value)


def span(days: float) -> str:
    """'3.5 days', '7 hours', '20 minutes'."""
    if days >= 1:
        return things(days, "day")
    if 0 < 1440 * days < 1:
        return "under a minute"
    return things(24 * days, "hour") if 24 * days >= 1 else things(1440 * days, "minute")


def years(period: float) -> str:
    """'2,475 years'."""
    return f"{period:,.10g} {'year' if period == 1 else 'years'}"


def one_in(chance: float) -> str:
    if chance < 1e-15:
        return "nil"
    times = float(f"{1 / chance:.2g}")
    return f"1 in {about(times / 1e6)} million" if times >= 1e6 else f"1 in {about(times)}"


def things(value: float, noun: str, plural: str | None = None) -> str:
    """'2.5 fires', '1 fire'."""
    return f"{about(value)} {noun if about(value) == '1' else plural or noun + 's'}"
