"""The maps of one earthquake."""

from collections.abc import Iterator
from dataclasses import replace

from psycopg2 import sql

from pyrisk.db.session import Session
from pyrisk.models.terms import DAMAGE_STATES
from pyrisk.report import crossings, labels, scales, service_themes
from pyrisk.report.features import FACILITY, HOLDS, PIPE, Features, Popup, Theme, fetch, graded_theme
from pyrisk.report.scope import empty_zones
from pyrisk.runs.results import Run

_SHAKING: Popup = {"pga_g": ("Ground acceleration, g", "number"), "pgv_cms": ("Ground velocity, cm/s", "number")}
_SEGMENT: Popup = PIPE | {
    "p_leak": ("Chance of a leak only", "chance"),
    "p_break": ("Chance of a break", "chance"),
    "p_ignition": ("Chance of a fire", "chance"),
    "expected_failures": ("Expected failures", "number"),
    "expected_breaks": ("Expected breaks", "number"),
    "expected_fires": ("Expected fires", "number"),
    "people_nearby": ("People nearby", "text"),
    "people_exposed": ("People exposed", "number"),
    "deaths": ("Deaths from its fires", "number"),
    **_SHAKING,
    "strain": ("Strain", "chance"),
}
_FACILITY: Popup = FACILITY | {
    "damage_class": ("Overall damage", "text"),
    **{f"p_{state}": (f"Chance of {state.replace('none', 'no')} damage", "chance") for state in DAMAGE_STATES},
    "repair_cost": ("Expected repair cost", "number"),
    "days_out": ("Expected days out", "number"),
    **_SHAKING,
}


def _exposure(session: Session, run: Run, layer: str, noun: str) -> Iterator[Theme]:
    parts = {"table": sql.Identifier("result", f"{layer}_exposure"), "key": sql.Identifier(f"{layer}_key")}
    people = sql.SQL("min(people)" if layer == "building" else "NULL")
    rows = [row | row["zones"] for row in fetch(session, "exposure", run_id=run.run_id, people=people, **parts)]
    names = {zone: name for zone, name in labels.ZONES.items() if zone not in empty_zones(run)}
    zones: Popup = {zone: (name, "chance") for zone, name in names.items()}
    features = Features.of(f"{noun}s", rows, {"key": (noun.capitalize(), "text"), **HOLDS, **zones})
    # One scale for all the zones, so that they can be compared.
    scale = scales.graded((chance for row in rows for chance in row["zones"].values()), labels.percent)
    for zone, name in names.items():
        title, group = f"{name}: chance for each {noun}", "Buildings" if layer == "building" else "Land use"
        yield Theme(f"{layer}-{zone}", group, title, features, features.columns[zone], scale, layer != "building")


def _of_segments(segments: Features) -> Iterator[Theme]:
    without_data = segments.without_people_data
    for key, title, column in (
        ("people", "People exposed by each segment's fires", "people_exposed"),
        ("deaths", "Deaths expected from each segment's fires", "deaths"),
    ):
        if any(segments.columns[column]):
            yield replace(graded_theme(key, "Pipes", title, segments, column), without_data=without_data)
    yield graded_theme("failures", "Pipes", "Failures expected on each segment", segments, "expected_failures")
    for column in ("p_leak", "p_break", "p_ignition")[: 2 + any(segments.columns["p_ignition"])]:
        yield graded_theme(column.removeprefix("p_"), "Pipes", _SEGMENT[column][0], segments, column)


def of_earthquake(session: Session, run: Run) -> Iterator[Theme]:
    segments = Features.of("segments", fetch(session, "segments", run_id=run.run_id), _SEGMENT)
    yield from _of_segments(segments)
    facilities = Features.of("facilities", fetch(session, "facilities", run_id=run.run_id), _FACILITY)
    networks, damage = facilities.columns["network"], facilities.columns["damage_class"]
    for chosen in [None, *sorted(set(networks))] if len(set(networks)) > 1 else [None]:
        values = [state if chosen in (None, network) else None for state, network in zip(damage, networks, strict=True)]
        key, title = "-".join(filter(None, ("facilities", chosen))), f"Damage to {chosen or 'all'} facilities"
        yield Theme(key, "Facilities", title, facilities, values, scales.named(DAMAGE_STATES))
    yield from service_themes.of(session, run)
    yield from crossings.themes(session, run)
    yield from _exposure(session, run, "building", "building")
    yield from _exposure(session, run, "land_use", "parcel")
    for features in (segments, facilities):
        for column, (name, _) in _SHAKING.items():
            title = name.replace(",", f" at {features.noun},")
            yield graded_theme(f"{column[:3]}-{features.noun}", "Shaking", title, features, column)
