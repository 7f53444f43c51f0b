"""The chance that each facility is out of service, and what that would do."""

import numpy as np

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.inspection.customers import Customers, behind_facilities
from pyrisk.analysis.inspection.places import Place, taken
from pyrisk.analysis.inspection.values import Values
from pyrisk.models.arrays import Floats
from pyrisk.models.damage import fragility
from pyrisk.models.terms import DAMAGED_STATES, NETWORKS

_OUT_WITHOUT_A_ROLE = np.array([state != "slight" for state in DAMAGED_STATES], float)  # as most shipped roles have it


def _chances_out(scenario: Scenario, reached: Floats) -> Floats:
    """By facility and damaged state: the chance that it is in that state, and out of service."""
    p_out = np.tile(_OUT_WITHOUT_A_ROLE, (len(reached), 1))
    if service := scenario.service:
        for network in service.networks.values():
            attached = network.facility[network.facility >= 0]
            p_out[attached] = service.facilities.p_out[attached]
    return np.asarray(fragility.state_probabilities(reached)[:, 1:] * p_out)


def _network_of_class(name: str, network: str) -> str:
    """The service of a facility that stands on no graph. `network` is one of NETWORKS."""
    if network == "fuel":
        return "gas" if name.startswith("gas_") else "other"
    return "other" if name.startswith("wastewater") else network


def facility_places(
    scenario: Scenario, reached: Floats, customers: dict[str, Customers], values: Values
) -> list[Place]:
    """`reached` is by facility and damaged state: the chance of that state or worse."""
    facilities, out_by_state = scenario.facility_damage.facilities, _chances_out(scenario, reached)
    p_out = np.minimum(out_by_state.sum(axis=1), 1)
    days = np.nan_to_num(facilities.days_out, nan=values.repair_days)
    counted_days = (out_by_state * np.minimum(days, values.counted_days)).sum(axis=1)
    behind = behind_facilities(customers, np.flatnonzero(p_out >= values.least_chance), len(facilities))
    sharing = {name: own.sharing_facilities(len(facilities)) for name, own in customers.items()}
    on_no_line = set().union(*(own.on_no_line() for own in customers.values() if own.are_known))

    places = []
    for number in np.flatnonzero(p_out > 0).tolist():
        network = _network_of_class(facilities.classes[number], NETWORKS[facilities.network[number]])
        people, people_cut_off = values.unknown_facility_people, np.nan
        for name, own in customers.items():
            if not np.isnan(sharing[name][number]):
                # Its stand-bys were shaken too, and a path to them does not show that they can carry its load.
                network, people = name, max(behind[name][number], values.backed_up_share * sharing[name][number])
                if own.are_known:
                    people_cut_off = behind[name][number]
                else:
                    people = max(people, values.unknown_facility_people)
        others = {name: cut_off[number] for name, cut_off in behind.items() if name != network and cut_off[number]}
        day_loss = sum(values.day_cost(name) * count for name, count in (others | {network: people}).items())
        days_out = float(out_by_state[number] @ facilities.days_out[number] / p_out[number])
        place = Place(
            kind="facility",
            number=number + 1,
            network=network,
            chance=float(p_out[number]),
            death_loss=0,
            service_loss=float(day_loss * counted_days[number]),
            assumed=taken(
                {
                    "customers": bool(np.isnan(people_cut_off)),
                    "service area": number in on_no_line and people_cut_off > 0,
                    "days": bool(np.isnan(days_out)),
                }
            ),
            people_cut_off=float(people_cut_off),
            p_failure=float(p_out[number]),
            days_out=days_out,
            facility_class=facilities.classes[number],
            others_cut_off={name: count for name, count in others.items() if customers[name].are_known},
        )
        places.append(place)
    return places
