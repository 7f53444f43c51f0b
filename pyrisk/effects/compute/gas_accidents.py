"""Every accident that a run's gas lines can have: one for each case of release, opening and weather."""

from dataclasses import dataclass, field

import numpy as np

from pyrisk.effects.compute.event_tree import Outcome, OutcomeModel
from pyrisk.effects.compute.releases import Releases, range_warnings
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.gaussian_plume import RANGE_M
from pyrisk.models.terms import OPENINGS
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, Topic, km_of_pipe

_CLOUD_CUT_OFF = Note.warning(
    f"For {AMOUNT}, a deadly cloud passes the plume model's range: risk beyond {RANGE_M / 1000:g} km is left out.",
    topic=Topic.HARM_LEFT_OUT,
)


@dataclass(frozen=True)
class GasAccidents:
    releases: Releases
    model: OutcomeModel
    _outcomes: dict[tuple[int, str], list[list[Outcome]]] = field(default_factory=dict, init=False, compare=False)

    sizes = OPENINGS

    @property
    def case_no(self) -> Integers:
        return self.releases.case_no

    def by_weather(self, case_no: int, opening: str) -> list[GasAccident]:
        accidents = self.releases.accidents(self.releases.cases[case_no], opening)
        return [accident for accident in accidents if isinstance(accident, GasAccident)]

    def outcomes_by_weather(self, case_no: int, opening: str) -> list[list[Outcome]]:
        """Kept, since they size the grid before they are summed."""
        if (case_no, opening) not in self._outcomes:
            accidents = self.by_weather(case_no, opening)
            self._outcomes[case_no, opening] = [self.model.outcomes(accident, opening) for accident in accidents]
        return self._outcomes[case_no, opening]

    def ruptures(self) -> list[GasAccident]:
        """One for each case, in the first weather: for what the weather does not decide."""
        return [self.by_weather(case_no, "rupture")[0] for case_no in range(len(self.releases.cases))]

    def p_ignition(self, opening: str) -> Floats | None:
        """By segment; None where the method has no such chance."""
        cases = range(len(self.releases.cases))
        by_case = [self.model.p_ignition(self.by_weather(case_no, opening)[0], opening) for case_no in cases]
        return None if None in by_case else np.asarray(np.array(by_case, float)[self.case_no])

    def notes(self) -> list[Note]:
        """Where the models are used beyond their range."""
        tally = NoteTally(km_of_pipe)
        for case_no, case in enumerate(self.releases.cases):
            warnings = []
            for opening in OPENINGS:
                warnings += range_warnings(self.by_weather(case_no, opening), of_flame=self.model.has_flame)
            for outcomes in self.outcomes_by_weather(case_no, "rupture"):
                if any(effect.outline.cut_off for outcome in outcomes for effect in outcome.effects):
                    warnings.append(_CLOUD_CUT_OFF)
            tally.add_each(warnings, case.km)
        return tally.notes()
