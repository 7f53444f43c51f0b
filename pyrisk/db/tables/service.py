"""The tables of the loss of water, gas and power: its models, and its results."""

from typing import Any

import sqlalchemy as sa

from pyrisk.db.tables.base import (
    between,
    column,
    geometry,
    integer,
    model_table,
    number,
    one_of,
    positive,
    probabilities,
    text,
)
from pyrisk.db.tables.result import result_table, row_no
from pyrisk.models.terms import DAMAGED_STATES, SERVICES


def _network(**options: Any) -> tuple[Any, ...]:
    return text("network", "water, gas or power.", **options), one_of("network", SERVICES)


facility_role = model_table(
    "facility_role",
    "What a class of facility does in its network. A class with no row plays no part in service.",
    text("id", "The class in model.fragility.", primary_key=True),
    *_network(),
    text(
        "role",
        "A source feeds the network, and a tank does for a while. Nothing passes a station that is out. "
        "A circuit that is out cuts off its own node's people alone.",
    ),
    integer("rank", "In a piece of network with no source, the stations of the highest rank feed it."),
    column("needs_power", sa.Boolean, "Whether it stops while its substation is out, unless it has a generator."),
    *(number(f"{state}_p_out", f"Chance that {state} damage puts it out of service.") for state in DAMAGED_STATES),
    *(
        number(f"{state}_sd_days", f"Standard deviation about model.facility_class.{state}_days.")
        for state in DAMAGED_STATES
    ),
    one_of("role", ("source", "tank", "station", "circuit")),
    *probabilities(*(f"{state}_p_out" for state in DAMAGED_STATES)),
    *(between(f"{state}_sd_days", 0, 10_000) for state in DAMAGED_STATES),
)

repair_time = model_table(
    "repair_time",
    "The work of mending one failure of a pipe.",
    *_network(primary_key=True),
    number("min_diameter_mm", "The row serves pipe from this diameter up to the next row's.", primary_key=True),
    number("leak_worker_days", "Days that one worker would take over a leak."),
    number("break_worker_days", "Days that one worker would take over a break."),
    between("min_diameter_mm", 0, 8000),
    *positive("leak_worker_days", "break_worker_days"),
)

leak_size = model_table(
    "leak_size",
    "The diameter of a leak's hole, in m: factor x (square x D^2 + linear x D + constant), for a bore of D m.",
    text("name", "The value of a study's service.leak_size.", primary_key=True),
    text("material", "The pipe's material; 'any' for all that have no row.", primary_key=True),
    number("square_per_m", "Multiplies the square of the bore."),
    number("linear", "Multiplies the bore."),
    number("constant_m", "Is added."),
    number("factor", "Multiplies the sum."),
    number("discharge_coefficient", "The flow through that hole, over the ideal one."),
    *(between(name, -10, 10) for name in ("square_per_m", "linear", "constant_m")),
    *positive("factor"),
    *probabilities("discharge_coefficient"),
)

service_network = result_table(
    "service_network",
    "How the service of each network was computed, and for whom.",
    *_network(primary_key=True),
    text("method", "hydraulics; or connectivity, which is the best case."),
    integer("iterations", "The first so many of the run's iterations stand behind its figures."),
    integer("pieces", "Parts of it that nothing joins to each other."),
    integer("pieces_without_source", "Those that nothing feeds, even before the earthquake."),
    text("shares_of", "What its shares are shares of: demand, people, length or nodes."),
    text("people_from", "nodes, census or demand; null if no people are known.", nullable=True),
    number("people", "Those whom it serves before the earthquake.", nullable=True),
    number("people_never_served", "Those at nodes that get nothing even then. No figure counts them.", nullable=True),
    number("people_beyond_reach", "The city's people who live too far from it to be counted.", nullable=True),
    integer("solves", "Hydraulic solves made.", nullable=True),
    integer("solves_retried", "Those that were made again, with looser settings.", nullable=True),
    integer("solves_unbalanced", "Those that EPANET still warned of. Their results are kept.", nullable=True),
    row_no(),
    one_of("method", ("hydraulics", "connectivity")),
)

network_edge = result_table(
    "network_edge",
    "The graph of each network: its lines, cut where they are joined, and its pumps and valves.",
    *_network(),
    text("layer", "pipeline, power_line or link."),
    text("key", "Its key in that layer."),
    text("from_node_key", "The row of result.node_service at its start."),
    text("to_node_key", "The row at its end."),
    integer("piece_no", "The piece of its network, numbered from 1 by falling length."),
    column("has_source", sa.Boolean, "Whether anything feeds that piece."),
    row_no(primary_key=True),
    *geometry("GEOMETRY", "Its course; a point for a link."),
)

node_service = result_table(
    "node_service",
    "What each node loses. The figures are null for one that gets nothing even before the earthquake.",
    *_network(primary_key=True),
    text("node_key", "Its key in the inventory, its stated id, its facility's key, or a number.", primary_key=True),
    column("is_source", sa.Boolean, "Whether the network is fed here."),
    integer("piece_no", "The piece of its network, as in result.network_edge."),
    number("people", "Those who are given to it; null if no people are known.", nullable=True),
    number("demand_lps", "Its demand in the inventory.", nullable=True),
    number(
        "p_outage",
        "Chance that a customer here has nothing in the first hours. Half the normal flow counts as half an outage. "
        "In a yearly run, the chance within a year.",
        nullable=True,
    ),
    number("days_out", "Expected days without service; in a yearly run, in a year.", nullable=True),
    number("outages_per_year", "In a yearly run: how often that happens.", nullable=True),
    row_no(),
    *probabilities("p_outage"),
    *geometry("POINT", "The node."),
)

restoration = result_table(
    "restoration",
    "The share served on each day after a scenario's earthquake, with broken pipes shut.",
    *_network(primary_key=True),
    number("day", "Days since the earthquake.", primary_key=True),
    number("mean", "Mean share served."),
    number("p05", "5th percentile, over the first 10,000 iterations."),
    number("p95", "95th percentile."),
    row_no(),
)

iteration_service = result_table(
    "iteration_service",
    "The service of each network in each iteration. Hydraulics may be solved for only the first ones.",
    integer("iteration", "The iteration, from 1.", primary_key=True),
    *_network(primary_key=True),
    number("served", "Share served in the first hours."),
    number("served_isolated", "Share served once broken pipes are shut."),
    number("served_hazus", "For water: the Hazus index, from the breaks per km alone.", nullable=True),
    number("people_without", "People without service in the first hours.", nullable=True),
    number("days_to_90", "Days until 90 % is served, and stays so."),
    number("days_lost", "The area above the curve of restoration: days of the whole network's service."),
    number("person_days", "Days without service, summed over the people.", nullable=True),
    number("lost_lps", "Under hydraulics: water that runs from leaks and breaks in the first hours.", nullable=True),
    number("tank_hours", "The tanks' water over their outflow then; null if they do not fall.", nullable=True),
    row_no(),
)
