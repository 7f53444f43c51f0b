"""Finds what lies inside the fires' zones: PostGIS fills the atlas, and NumPy counts from it."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial
from typing import TypeVar

import numpy as np
from scipy import sparse

from pyrisk.analysis import people
from pyrisk.analysis.earthquake import atlas_store, groups, lanes, receptors, unions, zones
from pyrisk.analysis.earthquake.atlas import BUILDING, Atlas
from pyrisk.analysis.earthquake.blocks import Columns, Drawn
from pyrisk.analysis.earthquake.sites import Sites
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs.context import RunContext

EVERY_FIRE_UP_TO = 20_000  # under one wind; beyond that, and under a rose, only fires that burn get their ellipses

_Answer = TypeVar("_Answer")


class Exposure:
    """Sums over the rounds. Each array's first axis is the zone."""

    def __init__(self, segments: int) -> None:
        self.segment_people = np.zeros((len(ZONES), segments))
        self.times = np.zeros((len(ZONES), 0))  # by receptor of the atlas
        self.lone_people = np.full((len(ZONES), segments, len(MODES)), np.nan)  # known only under one wind
        self.surveyed, self.reaches_buildings = np.zeros((2, segments), bool)


class Surveyor:
    def __init__(self, context: RunContext, stack: ExitStack, sites: Sites, flammable: Booleans) -> None:
        self._context, self._stack, self.atlas = context, stack, Atlas()
        self._ellipses = zones.size(context, sites) if flammable.any() else None
        if self._ellipses:
            self._digest = atlas_store.digest_of(context, self._ellipses)
            self.atlas = atlas_store.fetch(context, self._digest)
        self._size_at_first = self.atlas.size
        possible = np.flatnonzero(np.repeat(flammable, len(MODES)))
        self._every_fire = len(context.study.wind.winds) == 1 and len(possible) <= EVERY_FIRE_UP_TO
        self._always = possible if self._every_fire else possible[:1]

    @cached_property
    def _lanes(self) -> dict[int, lanes.Lane]:
        """By zone, the largest first. A zone stays with its lane, which keeps its ellipses."""
        assert self._ellipses
        opened = self._stack.enter_context(lanes.opened(self._context, self._ellipses))
        cost = np.sqrt(self._ellipses.sizes[..., :2].prod(axis=-1).mean(axis=(0, 1, 2))) ** 1.5
        loads, assigned = np.zeros(len(opened)), {}
        for zone_no in np.argsort(-cost).tolist():
            assigned[zone_no] = opened[lightest := int(loads.argmin())]
            loads[lightest] += cost[zone_no]
        return assigned

    def _each_zone(self, step: str, work: Callable[[int], _Answer], meanwhile: Callable[[], object]) -> list[_Answer]:
        """The lanes do the zones, while this thread uses the run's own connection."""
        self._context.progress(step, 0, len(ZONES))
        futures: dict[int, Future[_Answer]] = {n: lane.thread.submit(work, n) for n, lane in self._lanes.items()}
        meanwhile()
        while (state := wait(futures.values(), timeout=0.2)).not_done:
            for future in state.done:
                future.result()
            self._context.progress(step, len(state.done), len(ZONES))
        return [futures[zone_no].result() for zone_no in range(len(ZONES))]

    @cached_property
    def _default_floor_m2(self) -> float:
        """Places the people. Their notes go into the atlas, for the runs that need not do this again."""
        notes, first = self._context.notes, len(self._context.notes)
        default_floor_m2 = people.place(self._context)
        self.atlas.notes, notes[first:] = notes[first:], []
        self.atlas.land = dict(self._context.session.execute("earthquake/atlas.densities").fetchall())
        return default_floor_m2

    def _add_to_atlas(self, new: Integers) -> None:
        assert self._ellipses
        session = self._context.session
        found = self._each_zone(
            "Finding what each zone covers", lambda n: self._lanes[n].touches(n, new), lambda: self._default_floor_m2
        )
        beyond = np.any([(np.abs(boxes) > (180, 85, 180, 85)).any(axis=1) for boxes, _, _ in found], axis=0)
        if beyond.any():
            segment_ids = (np.unravel_index(new[beyond], self._ellipses.shape)[1] + 1).tolist()
            raise zones.off_the_map(session.value("segments.pipelines_of", ids=segment_ids))
        codes = np.unique(np.concatenate([np.unique(listed) for _, _, listed in found]))
        described = session.execute(
            "earthquake/atlas.describe", codes=lanes.literal(codes), default_floor_m2=self._default_floor_m2
        )
        numbers = self.atlas.numbers_of(described.fetchall())
        for sheet, (boxes, counts, listed) in zip(self.atlas.sheets, found, strict=True):
            entries = (
                np.ones(len(listed), bool),
                numbers[np.searchsorted(codes, listed)],
                np.append(0, counts.cumsum()),
            )
            sheet.extend(boxes, sparse.csr_array(entries, shape=(len(new), len(self.atlas.keys))))
        self.atlas.fires = np.append(self.atlas.fires, new)

    def _count(
        self, wanted: Integers, fires: groups.Fires, ranks: Integers, zone_no: int
    ) -> tuple[receptors.Covered, Integers, Booleans]:
        """Also gives the atlas's number of each receptor counted, and whether each ellipse touches a building."""
        assert self._ellipses
        atlas, lane = self.atlas, self._lanes[zone_no]
        sheet, rows, wind = (
            atlas.sheets[zone_no],
            atlas.rows_of(wanted),
            np.unravel_index(wanted, self._ellipses.shape)[0],
        )
        # Cut down to these fires, in a fixed order, so that no sum depends on what else the atlas holds.
        touches = sheet.touches[rows]
        used = np.flatnonzero(np.bincount(touches.indices))
        used = used[np.argsort(ranks[used])]
        own = receptors.Receptors(
            touches[:, used].astype(float), np.array(atlas.people)[used], np.array(atlas.kinds, np.int64)[used]
        )
        united = unions.Unions(sheet.unions, wanted, partial(lane.unite, zone_no, land=atlas.land))
        covered = receptors.count(own, fires, wind, unions.overlaps(sheet.boxes[rows], wind), united, lane.carry_on)
        return covered, used, own.touches @ (own.kind == BUILDING) > 0

    def measure(self, drawn: Drawn, sums: Exposure, meanwhile: Callable[[], None] | None) -> Columns:
        """Area, people and buildings, by iteration and zone. `meanwhile` is work for the run's connection."""
        meanwhile = meanwhile or (lambda: None)
        inside: Columns = {name: np.zeros((len(drawn), len(ZONES))) for name in ("area_m2", "people")}
        inside["buildings"] = np.zeros((len(drawn), len(ZONES)), np.int64)
        if not self._ellipses:
            meanwhile()
            return inside
        failures, shape = drawn.failures, self._ellipses.shape
        row, segment, mode = (values[failures.ignited] for values in (failures.row, failures.segment, failures.mode))
        burning = np.ravel_multi_index((drawn.events["wind"][row], segment, mode), shape)
        wanted = np.union1d(burning, self._always)
        if len(new := np.setdiff1d(wanted, self.atlas.fires)):
            self._add_to_atlas(new)
        fires = groups.Fires(row.astype(np.int64), np.searchsorted(wanted, burning), len(drawn))
        count = partial(self._count, wanted, fires, self.atlas.ranks())
        segment, mode = np.divmod(wanted % (shape[1] * shape[2]), shape[2])
        sums.times = np.pad(sums.times, ((0, 0), (0, len(self.atlas.keys) - sums.times.shape[1])))
        sums.surveyed[segment] = True
        for zone_no, (covered, used, built) in enumerate(
            self._each_zone("Counting people and buildings", count, meanwhile)
        ):
            for name, values in inside.items():
                values[:, zone_no] = getattr(covered, name)
            sums.times[zone_no, used] += covered.times
            sums.segment_people[zone_no] += np.bincount(segment, covered.shared_people, shape[1])
            sums.reaches_buildings[segment[built]] = True
            if self._every_fire:
                sums.lone_people[zone_no, segment, mode] = covered.lone_people
        return inside

    def notes(self, sums: Exposure, length_m: Floats) -> list[str]:
        """A pipeline that runs on beyond the data would otherwise look harmless there."""
        if not self._ellipses:
            return []
        notes = list(self.atlas.notes or ())
        whole = f"{length_m[self._ellipses.size_class >= 0].sum() / 1000:,.1f} km of fuel pipe"
        if not self._context.uses("building"):
            notes.append("No building layer: every count of buildings is 0 for want of data.")
        elif km := length_m[sums.surveyed & ~sums.reaches_buildings].sum() / 1000:
            notes.append(
                f"On {km:,.1f} of {whole} no zone reaches a loaded building, so no buildings are counted there."
            )
        if km := self._context.session.value("earthquake/atlas.beyond_census_km", city=self._context.city):
            notes.append(f"{km:,.1f} of {whole} lie outside every census area.")
        return notes

    def keep_atlas(self) -> Future[None] | None:
        if self.atlas.size == self._size_at_first:
            return None
        return self._lanes[0].thread.submit(atlas_store.keep, self._context, self._digest, self.atlas)


@contextmanager
def surveying(context: RunContext, sites: Sites, flammable: Booleans) -> Iterator[Surveyor]:
    with ExitStack() as stack:
        yield Surveyor(context, stack, sites, flammable)
