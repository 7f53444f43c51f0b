"""What a run has to say of its networks, once their service is known."""

import numpy as np

from pyrisk.runs.notes import Note, Topic
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.shares import Shares
from pyrisk.service.compute.totals import NetworkTotals
from pyrisk.wording import count, some

# These only prompt warnings.
_HOURS_A_DAY = 24
_OFTEN = 0.1  # a share of the iterations
_FEW_CARRIERS = 25  # iterations of equal loss; a mean of fewer has an error of a fifth or more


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


def notes_on_quick_repairs(network: Network, shares: Shares, totals: NetworkTotals) -> list[Note]:
    """For a study that takes the default crews."""
    outages, days_out = totals.sums.outages @ shares.share, totals.sums.days_out @ shares.share
    if network.pipes is None or not 0 < days_out < outages:
        return []
    text = (
        f"Take the days without {network.graph.network} as low. {network.pipes.crews.workers:g} workers all mend one "
        "pipe at a time, and lose none in finding it or in restoring each customer. Set service.workers and "
        "service.delay_days."
    )
    return [Note.warning(text, "service.workers", Topic.QUICK_REPAIRS)]


def notes_on_hydraulics(totals: NetworkTotals, iterations: int, drawn: str) -> list[Note]:
    """`drawn` is the run's word for its iterations."""
    return [*_notes_on_sample(totals, iterations, drawn), *_notes_on_solves(totals), *_notes_on_tanks(totals, drawn)]


def _notes_on_sample(totals: NetworkTotals, iterations: int, drawn: str) -> list[Note]:
    if totals.iterations == iterations:
        return []
    key = "service.hydraulic_iterations"
    text = f"Hydraulics is solved for the first {totals.iterations:,} of {iterations:,} {drawn}."
    total, squares = totals.sums.days_lost, totals.sums.days_lost_squares
    if squares and total**2 / squares >= _FEW_CARRIERS:
        return [Note.information(f"{text} The service of water, and its standard errors, rest on those ({key}).", key)]
    text += (
        f" Few of them carry the days without water, which may be low by more than their standard error. Raise {key}."
    )
    return [Note.warning(text, key)]


def _notes_on_solves(totals: NetworkTotals) -> list[Note]:
    made, retried, unbalanced = totals.sums.solves, totals.sums.solves_retried, totals.sums.solves_unbalanced
    if not retried:
        return []
    text = f"{retried:,.0f} of {count(made, 'hydraulic solve')} had to be made again, with looser settings."
    kept = f"{text} EPANET still warned of {unbalanced:,.0f}. They are kept, as dropping them would bias the means."
    return [Note.warning(kept) if unbalanced else Note.information(text)]


def _notes_on_tanks(totals: NetworkTotals, drawn: str) -> list[Note]:
    soon = totals.tank_hours[totals.tank_hours < _HOURS_A_DAY]
    if len(soon) < _OFTEN * len(totals.tank_hours):
        return []
    text = (
        f"Take the service of water as high. In {len(soon) / len(totals.tank_hours):.0%} of the {drawn} solved, tanks "
        f"would empty within a day at the flow of the first hours (median {np.median(soon):.1f} hours). A solve "
        "holds a tank at its level while any source is joined to it."
    )
    return [Note.warning(text, topic=Topic.TANKS_DRAIN)]
