"""What a run of earthquakes has looked at, so that a 0 for want of fuel or of data is not shown as a finding."""

from dataclasses import dataclass

from pyrisk.db.session import Session
from pyrisk.report import labels
from pyrisk.runs.notes import Topic
from pyrisk.runs.results import Run, read_notes
from pyrisk.wording import listed


@dataclass(frozen=True)
class Scope:
    has_pipes: bool
    has_fuel: bool
    people_unknown: bool
    """Whether there is fuel, and no people are loaded near any of it."""
    networks_without_people: tuple[str, ...] = ()
    """Those whose service is computed, but on which no one is known to depend."""

    @property
    def counts_people(self) -> bool:
        return self.has_fuel and not self.people_unknown


def read_scope(session: Session, run: Run) -> Scope:
    (found,) = session.rows("report/facts.scope", run_id=run.run_id)
    city_is_empty = any(note.topic == Topic.NO_PEOPLE for note in read_notes(session, run.run_id))
    none_near = found["has_people_data"] is False  # null in a run of 0.1.0
    unpeopled = tuple(
        row["network"] for row in session.rows("report/service.networks", run_id=run.run_id) if not row["people"]
    )
    return Scope(found["has_pipes"], found["has_fuel"], found["has_fuel"] and (city_is_empty or none_near), unpeopled)


def defaults_of(run: Run) -> str:
    """A run of 0.1.0 names none, and had the published ones."""
    return str(run.config.get("defaults", "published"))


def has_output(run: Run, measure: str) -> bool:
    return any(row.measure == measure for row in run.summary)


def why_more_deaths(run: Run) -> str | None:
    """None unless the deaths outnumber the people in the widest zone of lethal heat."""
    if not has_output(run, "deaths") or not run.statistic("area_m2", "blast_3psi").max:
        return None
    if run.statistic("deaths").mean <= run.statistic("people", "lethal_1").mean:
        return None
    return (
        "Deaths outnumber the people in lethal heat, as they include clouds of vapour that drift beyond it before they "
        "ignite. That part of the model is untested, and may be far too high."
    )


def why_no_blast(run: Run) -> str | None:
    """None unless the run has fires, and none of them has a blast."""
    if not run.statistic("ignitions").max or run.statistic("area_m2", "blast_3psi").max:
        return None
    text = "No fire had a blast. That takes a cloud of vapour on the ground, which fuels such as gas oil do not form."
    if run.config["consequence"].get("gas_cloud", True):
        return text
    return f"{text} Gas that is lighter than air is taken to rise (consequence.gas_cloud)."


def empty_zones(run: Run) -> list[str]:
    """The zones that no fire of a scenario had. Their rows would all be 0, and so say nothing."""
    return [row.zone for row in run.summary if row.zone and row.measure == "area_m2" and not row.max]


def why_zones_are_empty(run: Run) -> str | None:
    """What to say once, in place of the rows of `empty_zones`. None if there are none."""
    if not run.statistic("ignitions").max:
        return "Nothing burned on the pipes in any iteration, so every zone is empty."
    of_heat = [labels.ZONES[zone].replace("Heat", "heat") for zone in empty_zones(run) if zone != "blast_3psi"]
    on_heat = f"No fire had a zone of {listed(of_heat, 'or')}." if of_heat else None
    return " ".join(filter(None, (on_heat, why_no_blast(run)))) or None
