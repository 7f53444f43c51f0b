"""Every accident that a run's gas lines can have: one for each case of release, opening and weather."""

from dataclasses import dataclass
from functools import cached_property

from pyrisk.effects.compute.event_tree import Outcome, OutcomeModel
from pyrisk.effects.compute.releases import Releases, range_warnings
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.gaussian_plume import RANGE_M
from pyrisk.models.terms import OPENINGS
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, km_of_pipe

_CLOUD_CUT_OFF = Note.warning(
    f"For {AMOUNT}, a deadly cloud passes the plume model's range: risk beyond {RANGE_M / 1000:g} km is left out."
)


@dataclass(frozen=True)
class GasAccidents:
    releases: Releases
    model: OutcomeModel

    @cached_property
    def _accidents(self) -> dict[tuple[int, str], list[GasAccident]]:
        """Kept, since each accident remembers the flame and the cloud that it has worked out."""
        accidents = {}
        for case_no, case in enumerate(self.releases.cases):
            for opening in OPENINGS:
                by_weather = self.releases.accidents(case, opening)
                accidents[case_no, opening] = [one for one in by_weather if isinstance(one, GasAccident)]
        return accidents

    def by_weather(self, case_no: int, opening: str) -> list[GasAccident]:
        return self._accidents[case_no, opening]

    def outcomes_by_weather(self, case_no: int, opening: str) -> list[list[Outcome]]:
        return [self.model.outcomes(accident) for accident in self.by_weather(case_no, opening)]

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
