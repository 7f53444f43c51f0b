"""One hazard for each distinct pipe and size of opening: where it can happen, how often, and what follows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pyrisk.analysis import releases
from pyrisk.analysis.gas_risk.kernel import Kernel, Winds
from pyrisk.analysis.gas_risk.lines import Lines, Sources
from pyrisk.analysis.gas_risk.outcomes import EventTree, Footprint, step_for
from pyrisk.analysis.pipes import Lengths
from pyrisk.models.arrays import Floats
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.gaussian_plume import RANGE_M
from pyrisk.models.terms import OPENINGS
from pyrisk.runs.context import RunContext

_PIECE_M = 25


@dataclass(frozen=True)
class Hazard:
    sources: Sources
    per_year: Floats  # by source
    weathers: list[tuple[Winds, list[Footprint]]]
    kernel: Kernel


def winds_by_weather(context: RunContext, true_north_deg: float) -> list[Winds]:
    wind = context.study.wind
    towards = np.radians([270 - one.from_deg - true_north_deg for one in wind.winds])
    shares, numbers = np.array(wind.shares), np.array(wind.weather_numbers)
    return [Winds(towards[numbers == n], shares[numbers == n], np.radians(wind.sector)) for n in np.unique(numbers)]


class Hazards:
    def __init__(self, context: RunContext, lines: Lines, per_year: Floats) -> None:
        self._context, self._lines, self._per_year, self._tree = context, lines, per_year, EventTree(context)
        self.releases = found = releases.describe(context, [row["segment_id"] for row in lines.rows])
        physics = found.physics
        self.accidents = [
            {
                opening: [
                    GasAccident(pipe, physics.opening_m(pipe, opening), w, physics.choices)
                    for w in found.weathers(context)
                ]
                for opening in OPENINGS
            }
            for pipe in found.pipes
        ]
        if physics.settings.leak_mm:
            context.notes.append("Only an earthquake study reads consequence.leak_mm, so it has no effect.")
        hole = "midway, in ratio, between that and the bore" if physics.settings.hole_mm is None else "as given"
        context.notes.append(
            f"A pinhole is taken as {physics.settings.pinhole_mm:g} mm, and a hole {hole} (consequence.hole_mm)."
        )

    def _of_one_opening(self, case_no: int, opening_no: int) -> Iterator[Hazard]:
        settings, lines = self._context.study.gas_risk, self._lines
        by_weather = [self._tree.outcomes(accident) for accident in self.accidents[case_no][OPENINGS[opening_no]]]
        if not (outcomes := [outcome for found in by_weather for outcome in found]):
            return
        step_m, reach_m = step_for(outcomes) / settings.refinement, max(outcome.reach_m for outcome in outcomes)
        widest_m = max(outcome.extent[2] for outcome in outcomes)
        lines.grid.require_room(max(reach_m**2, 1000 * self.releases.km[case_no] * widest_m) / settings.cell_m**2)
        footprints = [[Footprint(outcome, step_m) for outcome in found] for found in by_weather]
        own = (self.releases.case == case_no) & (self._per_year[:, opening_no] > 0)
        for north_deg in np.unique(lines.true_north_deg[own]):
            chosen = np.flatnonzero(own & (lines.true_north_deg == north_deg))
            if settings.method == "worst_case":
                sources = lines.midpoints(chosen)
            else:
                sources = lines.sources(chosen, _PIECE_M / settings.refinement, step_m)
            weathers = list(zip(winds_by_weather(self._context, north_deg), footprints, strict=True))
            per_year = self._per_year[sources.segment, opening_no] * sources.share
            yield Hazard(sources, per_year, weathers, Kernel(weathers, step_m, reach_m))

    def __iter__(self) -> Iterator[Hazard]:
        warned_km = Lengths()
        for case_no, by_opening in enumerate(self.accidents):
            # Ruptures first: they reach farthest, so a grid that is too fine is refused at once.
            for done, opening_no in enumerate(reversed(range(len(OPENINGS)))):
                self._context.progress(
                    "Summing risk", case_no * len(OPENINGS) + done, len(self.accidents) * len(OPENINGS)
                )
                yield from self._of_one_opening(case_no, opening_no)
            notes = releases.warning_notes(accident for found in by_opening.values() for accident in found)
            if any(e.outline.cut_off for a in by_opening["rupture"] for o in self._tree.outcomes(a) for e in o.effects):
                notes.add(
                    f"For {{}}, a deadly cloud passes the plume model's range: "
                    f"risk beyond {RANGE_M / 1000:g} km is left out."
                )
            warned_km.add_each(notes, self.releases.km[case_no])
        self._context.notes += warned_km.notes()
