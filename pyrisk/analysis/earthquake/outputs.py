"""The numbers that each iteration gives, which result.summary describes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.earthquake.blocks import Columns, Drawn, Scenario
from pyrisk.analysis.earthquake.facility_damage import ALL_STATES
from pyrisk.models.terms import NETWORKS, ZONES

ZONE_MEASURES = ("area_m2", "people", "buildings")

Outputs = dict[tuple[str, str | None], NDArray[Any]]
"""Each iteration's value, by measure and zone."""


def counts(drawn: Drawn) -> Columns:
    failures = drawn.failures
    chosen = {"leaks": failures.mode == 0, "breaks": failures.mode == 1, "ignitions": failures.ignited}
    return {name: np.bincount(failures.row[mask], minlength=len(drawn)) for name, mask in chosen.items()}


class Networks:
    """Those of water, power and fuel that the city has."""

    def __init__(self, scenario: Scenario) -> None:
        self._of_segment, facilities = scenario.pipes.segments.network, scenario.facilities.facilities
        self._piped, self._built = set(np.unique(self._of_segment).tolist()), set(facilities.network.tolist())
        self._costed = set(facilities.network[~np.isnan(facilities.cost[:, 0])].tolist())
        self.present = sorted(self._piped | self._built)

    def columns(self, drawn: Drawn, index: int) -> Columns:
        """Of result.iteration_network."""
        failures, states = drawn.failures, drawn.outcomes["facility_counts"][:, index]
        own = self._of_segment[failures.segment] == index
        leaks, breaks = (np.bincount(failures.row[own & (failures.mode == m)], minlength=len(drawn)) for m in (0, 1))
        return {
            "network": np.full(len(drawn), NETWORKS[index]),
            **{f"facilities_{state}": states[:, place] for place, state in enumerate(ALL_STATES)},
            "leaks": leaks,
            "breaks": breaks,
            "repairs": leaks + breaks,
            "repair_cost": drawn.outcomes["facility_costs"][:, index] * (1 if index in self._costed else np.nan),
        }

    def outputs(self, drawn: Drawn) -> Columns:
        """None for one network of pipes alone, as they would repeat the leaks and breaks."""
        outputs = {}
        for index in self.present if len(self.present) > 1 or self._built else ():
            columns, name, states = self.columns(drawn, index), NETWORKS[index], drawn.outcomes["facility_counts"]
            if index in self._piped:
                outputs[f"{name}_repairs"] = columns["repairs"]
            if index in self._built:
                outputs[f"{name}_facilities_damaged"] = states[:, index, 1:].sum(axis=1)
                outputs[f"{name}_facilities_extensive_or_worse"] = states[:, index, 3:].sum(axis=1)
            if index in self._costed:
                outputs[f"{name}_repair_cost"] = columns["repair_cost"]
        return outputs


def of(drawn: Drawn, networks: Networks) -> Outputs:
    outputs: Outputs = {(name, None): values for name, values in counts(drawn).items()}
    outputs |= {(name, zone): drawn.outcomes[name][:, n] for n, zone in enumerate(ZONES) for name in ZONE_MEASURES}
    return outputs | {(name, None): values for name, values in networks.outputs(drawn).items()}
