"""How far the method has been from the record, for the models and the kinds of result of one run.

The figures are those of the manual's page on validation, and a test holds them to it.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pyrisk.db.session import Session
from pyrisk.report import labels
from pyrisk.runs.results import Run


class Ratios(NamedTuple):
    """Predicted over observed: the least and the greatest among the cases."""

    least: float
    greatest: float

    def __str__(self) -> str:
        least, greatest = (f"{ratio:.1f}" if ratio < 2 else f"{ratio:g}" for ratio in self)
        return f"{least} to {greatest} times"


# Each by the name of the defaults whose model it is.
FAILURES = {"observed": Ratios(0.4, 6), "published": Ratios(8, 110)}
FIRES_AT_NORTHRIDGE = {"observed": 1.3, "published": 47}
"""Predicted, where one fire is confirmed."""
GAS_FIRES_REACH = {"observed": Ratios(0.8, 1), "published": Ratios(0.4, 1)}
IGNITED_RUPTURES = {"observed": 1.3, "published": 1.3}
IGNITED_RUPTURES_OF_SMALL_LINES = {"observed": 3.7, "published": 1.9}
GASOLINE_FIRE_OVER_OURS = 17
YEARLY_LOSSES = "several times too high"


@dataclass(frozen=True)
class Record:
    compared: list[tuple[str, str]]
    """A kind of result, and a sentence on how near it came."""
    unchecked: list[str]
    """The kinds of result that have no record to compare with."""

    @property
    def lines(self) -> list[tuple[str, str]]:
        """`compared`, and a last line for the rest."""
        rest = [("No record to compare with", "; ".join(self.unchecked) + ".")] if self.unchecked else []
        return self.compared + rest


def _defaults_of_failures(pipes: dict[str, Any]) -> str | None:
    """The defaults whose repair rate this is; None for one that no hindcast has tried."""
    if pipes.get("fragility"):
        return None
    rate, material = pipes.get("repair_rate", "hazus"), pipes["default_material"]
    return "observed" if rate == "orourke2020" else "published" if (rate, material) == ("hazus", "brittle") else None


def _defaults_of_ignition(config: dict[str, Any]) -> str:
    """Gas risk of 0.1.0 had no such section."""
    return "observed" if config.get("ignition", {}).get("model") == "observed" else "published"


def _add_failures(config: dict[str, Any], record: Record) -> None:
    defaults = _defaults_of_failures(config["pipes"])
    if defaults is None:
        record.unchecked.append("failures and fires by this study's model")
        return
    of_what = "gas lines" if defaults == "observed" else "gas lines of unknown material"
    record.compared.append(("Failures", f"{FAILURES[defaults]} the count on {of_what} in three earthquakes."))
    if defaults == _defaults_of_ignition(config) and config["ignition"].get("probability") is None:
        record.compared.append(("Fires", f"{FIRES_AT_NORTHRIDGE[defaults]:g} for Northridge, where one is confirmed."))
    else:
        record.unchecked.append("this study's chance of fire")


def _add_reach(config: dict[str, Any], contents: set[str], sizes_are_given: bool, record: Record) -> None:
    consequence = config["consequence"]
    if sizes_are_given or consequence.get("zones", "physics") != "physics" or consequence.get("radiant_fraction"):
        record.unchecked.append("this study's sizes of fire")
        return
    if "gas" in contents:
        ratios = GAS_FIRES_REACH["observed" if consequence.get("heat_floor") else "published"]
        record.compared.append(("Reach of gas fires", f"{ratios} that of six real ones."))
    if "liquid" in contents:
        text = f"a real one ran down a creek, {GASOLINE_FIRE_OVER_OURS} times as far."
        record.compared.append(("Reach of liquid fires", text))


def _add_everyday(config: dict[str, Any], record: Record) -> None:
    defaults = _defaults_of_ignition(config)
    overall, small = IGNITED_RUPTURES[defaults], IGNITED_RUPTURES_OF_SMALL_LINES[defaults]
    text = f"{overall:g} times the US record, and {small:g} times on small lines."
    record.compared.append(("Everyday ruptures that burn", text))


def _of_gas_risk(config: dict[str, Any]) -> Record:
    if config["gas_risk"]["method"] != "event_tree":
        return Record([], ["any result of the worst-case method"])
    record = Record([], ["the risk to one person", "toxic clouds"])
    _add_everyday(config, record)
    _add_reach(config, {"gas"}, False, record)
    record.compared.append(("Deaths", "the record checks only their order of magnitude."))
    return record


def record_of(config: dict[str, Any], contents: set[str], measures: set[str], sizes_are_given: bool = False) -> Record:
    """What is known of a study's results.

    Args:
        config: its settings, with all defaults.
        contents: of its pipes: 'gas' and 'liquid' for fuels, and 'other'.
        measures: the names of its outputs.
        sizes_are_given: whether it read a zone_size layer.
    """
    if config["analysis"] == "gas_risk":
        return _of_gas_risk(config)
    record, has_fuel = Record([], []), bool(contents - {"other"})
    if has_fuel:
        if config["analysis"] == "yearly" and _defaults_of_failures(config["pipes"]) == "observed":
            record.compared.append(("Yearly losses", f"{YEARLY_LOSSES} for the one city tried, on bare open data."))
        _add_failures(config, record)
        _add_reach(config, contents, sizes_are_given, record)
        record.unchecked.append("an earthquake's deaths")
    if "everyday_failures_per_year" in measures and config["gas_risk"]["method"] == "event_tree":
        _add_everyday(config, record)
    if "other" in contents:
        record.unchecked.append("damage to water mains")
    if any("_facilities_damaged" in measure for measure in measures):
        record.unchecked.append("damage to facilities")
    if any(map(labels.is_of_service, measures)):
        record.unchecked.append("outages")
    return record


def read_record(session: Session, run: Run) -> Record:
    (found,) = session.rows("report/facts.contents", run_id=run.run_id)
    measures = {row.measure for row in run.summary}
    config = run.config | {"analysis": run.analysis}
    return record_of(config, set(found["contents"]), measures, found["sizes_are_given"])
