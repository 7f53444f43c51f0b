"""The maps of a yearly run."""

from collections.abc import Iterator
from dataclasses import replace

from psycopg2 import sql

from pyrisk.db.session import Session
from pyrisk.models.terms import DAMAGED_STATES
from pyrisk.report import crossings, labels, risk_themes, scales, service_themes, year
from pyrisk.report.features import FACILITY, PIPE, Features, Popup, Theme, fetch, graded_theme, is_as_run
from pyrisk.runs.results import Run

_SEGMENT: Popup = PIPE | {
    "people_nearby": ("People nearby", "text"),
    "deaths_per_year": ("Deaths a year", "number"),
    "earthquake_deaths_per_year": ("Deaths a year, earthquakes", "number"),
    "everyday_deaths_per_year": ("Deaths a year, everyday", "number"),
    "failures_per_year": ("Failures a year, earthquakes", "number"),
    "ground_failures_per_year": ("… of which by ground failure", "number"),
    "crossing_failures_per_year": ("… of which by fault offset", "number"),
    "everyday_failures_per_year": ("Failures a year, everyday", "number"),
    "fires_per_year": ("Fires a year, earthquakes", "number"),
}
_FACILITY: Popup = FACILITY | {
    **{f"{state}_per_year": (f"Times a year {labels.or_worse(state)}", "number") for state in DAMAGED_STATES},
    "cost_per_year": ("Repair cost a year", "number"),
    "days_out_per_year": ("Days out a year", "number"),
}


def _of_deaths(segments: Features, causes: tuple[str, ...], ending: str) -> Iterator[Theme]:
    title = "Deaths a year from each segment"
    without_data = segments.without_people_data
    summed = graded_theme("deaths", "Pipes", title + ending, segments, "deaths_per_year")
    yield replace(summed, without_data=without_data)
    # One scale for the parts, so that they can be compared.
    parts = {cause: segments.columns[f"{cause}_deaths_per_year"] for cause in causes}
    scale = scales.graded(deaths for part in parts.values() for deaths in part)
    for cause, deaths in parts.items():
        lacking = [place for place in without_data if cause == "earthquake" or deaths[place] == 0]
        name = f"{title}, {labels.CAUSES[cause]}"
        yield Theme(f"deaths-{cause}", "Pipes", name, segments, deaths, scale, without_data=lacking)


def _of_segments(session: Session, run: Run, causes: tuple[str, ...], ending: str) -> Iterator[Theme]:
    segments = Features.of("segments", fetch(session, "yearly_segments", run_id=run.run_id), _SEGMENT)
    if any(segments.columns["deaths_per_year"]):
        yield from _of_deaths(segments, causes, ending)
    title = "Failures a year on each segment"
    yield graded_theme("failures", "Pipes", f"{title}, from earthquakes", segments, "failures_per_year")
    yield graded_theme(
        "failures-everyday", "Pipes", f"Everyday {title.lower()}", segments, "everyday_failures_per_year"
    )
    if any(segments.columns["fires_per_year"]):
        yield graded_theme(
            "fires", "Pipes", "Fires a year on each segment, from earthquakes", segments, "fires_per_year"
        )


def _of_facilities(session: Session, run: Run) -> Iterator[Theme]:
    facilities = Features.of("facilities", fetch(session, "yearly_facilities", run_id=run.run_id), _FACILITY)
    for key, title, column in (
        ("facilities", "Times a year that a facility's damage is extensive or worse", "extensive_per_year"),
        ("facilities-cost", "Repair cost a year of each facility", "cost_per_year"),
    ):
        yield graded_theme(key, "Facilities", title, facilities, column)


def _of_sources(session: Session, run: Run, layer: str, noun: str) -> Iterator[Theme]:
    """Their shapes are not stored with the run, so they are drawn only while the inventory still has the same."""
    measures = year.shared_measures(run)
    if not measures or not is_as_run(session, run, layer):
        return
    rows = fetch(
        session, "sources", run_id=run.run_id, city=run.city, layer=layer, table=sql.Identifier("inventory", layer)
    )
    popup: Popup = {"name": (noun.capitalize(), "text"), "key": ("Key", "text")}
    popup |= {measure: (f"Share of {labels.shared(measure)}", "chance") for measure in measures}
    sources = Features.of(f"{noun}s", [row | row["shares"] for row in rows], popup)
    for measure in [measure for measure in measures if measure != "fires"][:3]:
        key, title = f"{layer}s-{measure}", f"Each {noun}'s share of {labels.shared(measure)}"
        theme = graded_theme(key, "Sources", title, sources, measure)
        # A source may have no share only because none of its earthquakes was drawn.
        names = ["none drawn" if name == "none" else name for name in theme.scale.labels]
        yield replace(theme, scale=replace(theme.scale, labels=names), see_through=layer == "source_area")


def of_a_year(session: Session, run: Run) -> Iterator[Theme]:
    causes = tuple(labels.CAUSES) if year.has_everyday(run) else ()
    ending = ", from both causes" if causes else ", from earthquakes"
    yield from risk_themes.of_individual_risk(session, run, causes, ending)
    yield from _of_segments(session, run, causes, ending)
    yield from _of_facilities(session, run)
    yield from service_themes.of(session, run)
    yield from crossings.themes(session, run)
    yield from _of_sources(session, run, "fault", "fault")
    yield from _of_sources(session, run, "source_area", "source area")
    yield from risk_themes.of_threats(session, run)
