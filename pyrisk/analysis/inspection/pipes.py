"""What a failure of each segment would do, and the stretches that the segments make up."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.inspection.customers import Customers
from pyrisk.analysis.inspection.places import Place, taken
from pyrisk.analysis.inspection.values import Values
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.runs.context import RunContext

_NETWORK_OF_PRODUCT = {"water": "water", "natural_gas": "gas", "sour_gas": "gas"}


@dataclass(frozen=True)
class StoredSegments:
    """Columns of result.segment."""

    length_m: Floats
    pga_g: Floats
    p_leak: Floats
    p_break: Floats
    p_ignition: Floats
    expected_fires: Floats
    deaths: Floats
    lacks_people_data: Booleans
    continues: Booleans  # whether it follows on from the one before


@dataclass(frozen=True)
class PipeLosses:
    """By segment."""

    stored: StoredSegments
    network: list[str]
    can_burn: Booleans
    diameter_mm: Floats  # NaN is unknown
    people_cut_off: Floats  # likewise
    break_loss: Floats  # of service, if it breaks
    leak_loss: Floats
    unknown_fire_deaths: float  # of one fire, where nothing is loaded of the people near


def read_pipe_losses(
    context: RunContext, scenario: Scenario, customers: dict[str, Customers], values: Values
) -> PipeLosses:
    columns = context.session.arrays("analysis/inspection.segments", run_id=context.run_id)
    flags = {name: columns[name] == 1 for name in ("lacks_people_data", "continues")}
    pipes, default_product = scenario.pipe_damage.pipes, context.study.pipes.default_product
    kinds, kind_no = pipes.segments.kinds, pipes.segments.kind_no
    of_kinds = [_NETWORK_OF_PRODUCT.get(kind.product or default_product, "other") for kind in kinds]
    network = np.array(of_kinds, object)[kind_no]
    diameter_mm = np.array([kind.diameter_mm for kind in kinds], float)[kind_no]

    # Even on a loop, a break drains the network until it is found and shut off.
    default_mm = np.where(pipes.flammable, context.study.pipes.default_diameter_mm, values.unknown_diameter_mm)
    people = values.pipe_100mm_people * (np.where(np.isnan(diameter_mm), default_mm, diameter_mm) / 100) ** 2
    people_cut_off, leak_share = np.full(len(pipes), np.nan), np.full(len(pipes), values.leak_share)
    for name, own in customers.items():
        if not own.network.pipes:
            continue
        behind = own.behind_segments()
        serves = ~np.isnan(behind)
        network[serves] = name
        people[serves] = np.clip(people[serves], behind[serves], own.people.sum())
        if own.are_known:
            people_cut_off[serves] = behind[serves]
        if own.network.leaks_cut:
            leak_share[serves] = 1

    day_cost = np.array([values.day_cost(name) for name in network])
    break_loss = people * min(values.repair_days, values.counted_days) * day_cost
    stored = StoredSegments(**(columns | flags))
    return PipeLosses(
        stored=stored,
        network=network.tolist(),
        can_burn=pipes.flammable,
        diameter_mm=diameter_mm,
        people_cut_off=people_cut_off,
        break_loss=break_loss,
        leak_loss=leak_share * break_loss,
        unknown_fire_deaths=max(_mean_deaths_a_fire(stored), values.unknown_fire_deaths),
    )


def _mean_deaths_a_fire(stored: StoredSegments) -> float:
    """Where the people are known; 0 if they are nowhere."""
    fires = stored.expected_fires[~stored.lacks_people_data].sum()
    return float(stored.deaths.sum() / fires) if fires else 0


def read_stretches(context: RunContext, pipes: PipeLosses, values: Values) -> list[Place]:
    """They grow as those of result.stretches do, but by each segment's loss."""
    stored = pipes.stored
    deaths = np.where(stored.lacks_people_data, pipes.unknown_fire_deaths * stored.expected_fires, stored.deaths)
    death_loss = values.death_cost * deaths
    service_loss = stored.p_break * pipes.break_loss + stored.p_leak * pipes.leak_loss
    grown = context.session.rows(
        "analysis/inspection.stretches",
        amounts=(death_loss + service_loss).tolist(),
        lengths_m=stored.length_m.tolist(),
        continues=stored.continues.tolist(),
    )
    spans = [slice(row["first_place"] - 1, row["last_place"]) for row in grown]
    return [_stretch(pipes, span, death_loss[span], service_loss[span]) for span in spans]


def _chance_of_any(chances: Floats) -> float:
    """As if they were independent. Neighbours share their shaking, so it errs high."""
    return float(1 - (1 - np.minimum(chances, 1)).prod())


def _stretch(pipes: PipeLosses, span: slice, death_loss: Floats, service_loss: Floats) -> Place:
    """The last two are by segment of the stretch."""
    stored = pipes.stored
    worst = span.start + int(((death_loss + service_loss) / stored.length_m[span]).argmax())
    p_failures = stored.p_leak[span] + stored.p_break[span]
    p_failure = _chance_of_any(p_failures)
    p_fire = _chance_of_any(stored.p_ignition[span]) if pipes.can_burn[worst] else np.nan
    lacks_people, people_cut_off = bool(stored.lacks_people_data[worst]), float(pipes.people_cut_off[span].max())
    return Place(
        kind="stretch",
        number=worst + 1,
        network=pipes.network[worst],
        chance=p_failure,
        death_loss=float(death_loss.sum()),
        # A second failure in one stretch cuts off the same people.
        service_loss=float(service_loss.sum() * p_failure / p_failures.sum()) if p_failure else 0,
        assumed=taken({"deaths": lacks_people, "customers": bool(np.isnan(people_cut_off))}),
        people_cut_off=people_cut_off,
        p_failure=p_failure,
        p_fire=p_fire,
        deaths_if_fire=float(stored.deaths[span].sum() / p_fire) if p_fire > 0 and not lacks_people else np.nan,
        first_segment_id=span.start + 1,
        last_segment_id=span.stop,
        diameter_mm=float(pipes.diameter_mm[worst]),
    )
