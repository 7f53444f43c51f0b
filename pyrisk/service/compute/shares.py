"""What each node of a network counts for."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pyrisk.models.arrays import Booleans, Floats
from pyrisk.service.compute.graph import Nodes


@dataclass(frozen=True)
class Shares:
    """Only the nodes that are served before the earthquake count at all."""

    is_served: Booleans
    share: Floats  # they add up to 1
    basis: str  # demand, people, length or nodes
    people: Floats | None  # None if none are known

    @classmethod
    def of(cls, nodes: Nodes, people: Floats | None, served_before: Floats) -> Self:
        """By the first that is known of demand, people and length. `served_before` is a share, by node.

        Demand is not known while a node that has people states none.
        """
        is_served = served_before > 0
        people = None if people is None else people * is_served
        lacks_demand = people is not None and people[np.isnan(nodes.demand_lps)].any()
        amounts = {
            "demand": np.zeros(len(nodes)) if lacks_demand else np.fmax(nodes.demand_lps, 0) * served_before,
            "people": np.zeros(len(nodes)) if people is None else people,
            "length": nodes.line_m * is_served,
            "nodes": is_served.astype(float),
        }
        basis = next(name for name, amount in amounts.items() if amount.any())
        return cls(is_served, amounts[basis] / amounts[basis].sum(), basis, people)
