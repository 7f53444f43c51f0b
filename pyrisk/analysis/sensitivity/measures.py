"""The measures whose sensitivity is found, and the choice of the one that is the answer."""

import numpy as np

from pyrisk.analysis.compute.outputs import Outputs
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.service_outputs import MEASURES
from pyrisk.errors import InputError, suggest
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import NETWORKS, SERVICES

SERVICE_FIELDS = ("people_without", "person_days", "days_lost")
"""Those of Losses. The first is the steadiest, as a few iterations can carry most of the days."""

_OF_FACILITIES = ("facilities_extensive_or_worse", "facilities_damaged", "repair_cost")
_IN_ORDER = (
    "deaths",
    *(MEASURES[field].format(network) for network in SERVICES for field in SERVICE_FIELDS),
    *("repairs", "breaks", "fires"),
    *(f"{network}_{measure}" for measure in ("repairs", *_OF_FACILITIES) for network in NETWORKS),
)


def main_measures(outputs: Outputs) -> dict[str, Floats]:
    """Those outputs that can be an answer, in the order of preference. Failures are called repairs."""
    by_name = {output.measure: values for output, values in outputs.items() if output.zone is None}
    by_name["repairs"] = by_name["failures"]
    return {name: by_name[name] for name in _IN_ORDER if name in by_name}


def require_known(measure: str | None) -> None:
    """Refuse a slip before anything is drawn."""
    if measure is not None and measure not in _IN_ORDER:
        raise InputError(f"--measure: there is no measure '{measure}'. {suggest(measure, _IN_ORDER)}")


def choose_measure(answers: dict[str, float], asked: str | None) -> str:
    """The one asked for, or else the first that is above 0."""
    usable = [name for name, answer in answers.items() if answer > 0]
    if not usable:
        raise InputError("This study does no harm in any of its iterations, so there is no answer to move.")
    if asked is not None and asked not in usable:
        raise InputError(f"--measure: this study gives no {asked}. Choose one of: {', '.join(usable)}.")
    return asked or usable[0]


def ceiling(scenario: Scenario, measure: str) -> float:
    """The most that one earthquake's measure can be: all the customers, or all the facilities. Else infinity."""
    if scenario.integration:
        return np.inf
    for name, network in scenario.service.networks.items() if scenario.service else ():
        if measure == MEASURES["people_without"].format(name) and network.shares.people is not None:
            return float(network.shares.people.sum())
    name, is_of_facilities, _ = measure.partition("_facilities_")
    if is_of_facilities:
        return float((scenario.facility_damage.facilities.network == NETWORKS.index(name)).sum())
    return np.inf
