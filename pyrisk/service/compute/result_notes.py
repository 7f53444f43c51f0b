"""What a run has to say of its networks, once their service is known."""

import numpy as np

from pyrisk.runs.notes import Note
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.shares import Shares
from pyrisk.service.compute.totals import NetworkTotals
from pyrisk.wording import count, some

_HOURS_A_DAY = 24


def notes_on_those_never_served(network: Network, shares: Shares) -> list[Note]:
    people, nodes = network.customers.people, network.graph.nodes
    if people is None or round(never_served := people[~shares.is_served].sum()) == 0:
        return []
    keys = [nodes.keys[node] for node in np.flatnonzero(~shares.is_served & (people > 0))]
    text = (
        f"Left out of the figures of {network.graph.network}: {count(never_served, 'person', 'people')} of "
        f"{people.sum():,.0f}, at {count(len(keys), 'node')} ({some(keys, 3)}) with none even before the earthquake. "
        "In result.node_service, their p_outage is null."
    )
    return [Note.warning(text)]


def notes_on_solves(sums: NetworkTotals, iterations: int, *, is_yearly: bool) -> list[Note]:
    notes = []
    if sums.iterations < iterations:
        text = (
            f"Hydraulics is solved for the first {sums.iterations:,} of {iterations:,} "
            f"{'events' if is_yearly else 'iterations'} (service.hydraulic_iterations). The service of water, "
            "and its standard errors, rest on those."
        )
        notes.append(Note.information(text, "service.hydraulic_iterations"))
    made, retried, unbalanced = sums.sums.solves
    if retried:
        text = f"{retried:,.0f} of {count(made, 'hydraulic solve')} had to be made again, with looser settings."
        kept = f"{text} EPANET still warned of {unbalanced:,.0f}. They are kept, as dropping them would bias the means."
        notes.append(Note.warning(kept) if unbalanced else Note.information(text))
    hours = float(np.median(np.nan_to_num(sums.tank_hours, nan=np.inf, posinf=np.inf)))
    if np.isfinite(hours) and not is_yearly:
        text = (
            f"At the flow of the first hours, the falling tanks would empty in {hours:,.1f} hours (the median "
            "iteration). A solve holds a tank at its level while any source is joined to it."
        )
        notes.append(
            Note.warning(f"{text} So take the service of water as high.")
            if hours < _HOURS_A_DAY
            else Note.information(text)
        )
    return notes
