"""A study's city as it stands, and as it would be after any works."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.open_study import OpenStudy, open_study
from pyrisk.damage.compute.segments import NewPipe
from pyrisk.damage.read.facilities import read_facilities
from pyrisk.damage.read.retrofit import read_keys_to_anchor, read_relaid
from pyrisk.models.arrays import Booleans
from pyrisk.runs.trial import TrialContext
from pyrisk.service.read.service import reread_service


@dataclass(frozen=True)
class City(OpenStudy):
    """Its options are its real segments, and then its facilities."""

    facility_keys: list[str]

    @property
    def segments(self) -> slice:
        return self.scenario.pipe_damage.pipes.crossings.real

    @property
    def facilities(self) -> slice:
        return slice(self.segments.stop, None)

    @property
    def options(self) -> int:
        return self.scenario.pipe_damage.pipes.crossings.real_segments + len(self.facility_keys)

    @property
    def is_yearly(self) -> bool:
        return self.scenario.integration is not None

    def new_pipe(self, chosen: Booleans) -> NewPipe:
        settings = self.context.study.plan
        return NewPipe(np.flatnonzero(chosen[self.segments]), settings.material, settings.joint)

    def after(self, chosen: Booleans) -> Scenario:
        """The scenario once these options are taken. It draws the same earthquakes."""
        context, before = self.context.aside(), self.scenario
        keys = {self.facility_keys[number] for number in np.flatnonzero(chosen[self.facilities])}
        facilities = read_facilities(context, read_keys_to_anchor(context) | keys)
        return replace(
            before,
            pipe_damage=read_relaid(context, before.pipe_damage, before.shaking, self.new_pipe(chosen)),
            facility_damage=replace(before.facility_damage, facilities=facilities),
            service=before.service and reread_service(context, before.service, facilities),
        )


@contextmanager
def open_city(context: TrialContext) -> Iterator[City]:
    with open_study(context) as study:
        facility_keys = [row["key"] for row in context.session.rows("damage/assets.facilities")]
        yield City(**vars(study), facility_keys=facility_keys)
