"""One iteration's damage to a water model, and the state of its links on any day."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records
from pyrisk.service.compute.flow import LinkStates
from pyrisk.service.compute.network import Network, Outages
from pyrisk.service.compute.repairs import Repairs


@dataclass(frozen=True)
class Holes:
    """Effective areas, by edge."""

    leak_m2: Floats
    break_m2: Floats  # of a break that is taken as a hole
    bore_m2: Floats


@dataclass(frozen=True)
class Closures:
    """Edges that are shut for a time, as their facility is out or their tank is dry."""

    edge: Integers
    from_day: Floats
    until_day: Floats


@dataclass(frozen=True)
class WaterDamage:
    weight: float
    repairs: Repairs
    closures: Closures

    @property
    def days(self) -> Floats:
        """Day 0, and each day on which the state changes. On the last, all is whole."""
        return np.unique(np.concatenate([[0], self.repairs.day, self.closures.from_day, self.closures.until_day]))

    def on_day(self, day: float, holes: Holes, breaks_as: str) -> LinkStates:
        """By edge."""
        edges, closures = len(holes.bore_m2), self.closures
        shut, leak_m2, open_end_m2 = np.zeros(edges, bool), np.zeros(edges), np.zeros(edges)
        shut[closures.edge[(closures.from_day <= day) & (day < closures.until_day)]] = True

        waiting = records.select(self.repairs, self.repairs.day > day)
        leak_m2[waiting.edge] = waiting.leaks * holes.leak_m2[waiting.edge]
        broken = waiting.edge[waiting.breaks > 0]
        if breaks_as == "holes":
            leak_m2[waiting.edge] += waiting.breaks * holes.break_m2[waiting.edge]
        elif breaks_as == "open":
            leak_m2[broken], open_end_m2[broken] = 0, holes.bore_m2[broken]
        else:
            shut[broken] = True
        return LinkStates(shut, np.where(shut, 0, leak_m2), np.where(shut, 0, open_end_m2))


def water_damage(network: Network, outages: Outages, refilled_days: Floats, weight: Floats) -> list[WaterDamage]:
    """That of each iteration. `refilled_days` is by iteration and node, and 0 but at tanks."""
    assert outages.repairs
    edges = network.graph.edges
    firsts = np.searchsorted(outages.repairs.row, np.arange(len(weight) + 1))
    damage = []
    for row, (blocked_days, refilled) in enumerate(zip(outages.blocked_days, refilled_days, strict=True)):
        dry_until = np.maximum(refilled[edges.start], refilled[edges.end])
        blocked, dry = np.flatnonzero(blocked_days), np.flatnonzero(dry_until > network.tank_days)
        closures = Closures(
            edge=np.append(blocked, dry),
            from_day=np.append(np.zeros(len(blocked)), np.full(len(dry), network.tank_days)),
            until_day=np.append(blocked_days[blocked], dry_until[dry]),
        )
        repairs = records.select(outages.repairs, slice(firsts[row], firsts[row + 1]))
        damage.append(WaterDamage(float(weight[row]), repairs, closures))
    return damage
