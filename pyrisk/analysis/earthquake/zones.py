"""Sizes each segment's ellipses."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyrisk.analysis import releases
from pyrisk.analysis.earthquake.sites import Sites
from pyrisk.analysis.pipes import Lengths
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs.context import RunContext
from pyrisk.wording import count, some

_FOR_GAS_RISK = ("pinhole_mm", "hole_mm", "toxic_probit", "blast_probit")
_AXES = ("downwind_m", "crosswind_m", "offset_m")
_SIZE_COLUMNS = ("case_no", "weather_no", "mode", "zone", *_AXES)


@dataclass(frozen=True)
class Ellipses:
    """All that can burn. A fire is a wind, a segment and a mode, numbered in that order."""

    lon: Floats  # by segment
    lat: Floats
    size_class: Integers  # by segment; -1 where it cannot burn
    sizes: Floats  # by class, weather, mode and zone: the three axes
    from_deg: Floats  # by wind
    weather: Integers

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.from_deg), len(self.lon), len(MODES)

    @property
    def digest(self) -> str:
        return hashlib.sha256(b"".join(str(v.shape).encode() + v.tobytes() for v in vars(self).values())).hexdigest()

    def of(self, zone_no: int, fires: Integers) -> dict[str, Floats]:
        """The arguments of result.ellipse."""
        wind, segment, mode = np.unravel_index(fires, self.shape)
        axes = self.sizes[self.size_class[segment], self.weather[wind], mode, zone_no]
        place = {"lon": self.lon[segment], "lat": self.lat[segment], "from_deg": self.from_deg[wind]}
        return place | dict(zip(_AXES, axes.T, strict=True))


def _by_physics(context: RunContext, segment_ids: list[int]) -> None:
    found = releases.describe(context, segment_ids)
    physics, weathers = found.physics, found.weathers(context)
    if physics.settings.leak_mm is None:
        context.notes.append("A leak is assumed to be a hole of a tenth of the bore (consequence.leak_mm).")
    if idle := [f"consequence.{key}" for key in _FOR_GAS_RISK if physics.settings.gives(key)]:
        context.notes.append(f"Only a study of gas risk reads this, so it has no effect: {', '.join(idle)}.")
    rows, warned_km = list[tuple[Any, ...]](), Lengths()
    for case_no, (pipe, km) in enumerate(zip(found.pipes, found.km, strict=True)):
        context.progress("Sizing fires and blasts", case_no, len(found.pipes))
        accidents = {
            (weather_no, mode): physics.accident(pipe, physics.opening_m(pipe, mode), weather)
            for weather_no, weather in enumerate(weathers, start=1)
            for mode in MODES
        }
        first = len(rows)
        rows += [
            (case_no, *key, zone, *edge.ellipse) for key, a in accidents.items() for zone, edge in a.zones().items()
        ]
        never = [zone for zone in ZONES if not any(row[4] for row in rows[first:] if row[3] == zone)]
        warned_km.add_each(
            {f"No fire on {{}} reaches the level of {zone}, so it has no such zone." for zone in never}, km
        )
        warned_km.add_each(releases.warning_notes(accidents.values()), km)
    context.notes += warned_km.notes()
    context.session.copy("pg_temp.segment_case", {"segment_id": found.segment_ids, "case_no": found.case})
    context.session.copy("pg_temp.case_size", dict(zip(_SIZE_COLUMNS, zip(*rows, strict=True), strict=True)))


def _by_fit(context: RunContext, segment_ids: list[int]) -> None:
    for mode in MODES:
        for zone in ZONES:
            context.model_row("fitted_zone", mode=mode, zone=zone)
    context.session.execute("earthquake/zones.use_fitted", ids=segment_ids, weathers=len(context.study.wind.weathers))
    context.notes.append(
        f"The zones of {count(len(segment_ids), 'segment')} take the sizes fitted to the Kermanshah study's gasoline "
        "fires, whatever the product, pipe or weather, with an assumed shape (model.fitted_zone)."
    )


def _note_own_sizes(context: RunContext, with_gaps: int) -> None:
    if with_gaps:
        context.notes.append(
            f"The zone_size layer lacks one or more of the 14 sizes for {count(with_gaps, 'segment')}."
        )
    if orphans := context.session.value("inventory/city.orphan_zone_sizes", city=context.city):
        context.notes.append(
            f"zone_size names pipelines that the city lacks, so those rows go unused: {some(orphans)}."
        )
    if centred := context.session.value("earthquake/zones.count_without_offset", city=context.city):
        context.notes.append(f"offset_m is unknown in {count(centred, 'zone_size row')}: taken as 0.")


def size(context: RunContext, sites: Sites) -> Ellipses:
    """Also fills pg_temp.segment_class and pg_temp.class_size."""
    session, study = context.session, context.study
    shared = {"city": context.city, "zones": list(ZONES), "modes": list(MODES)}
    lacking = session.value("earthquake/zones.find_gaps", **shared)
    if context.uses("zone_size"):
        _note_own_sizes(context, len(lacking))
    by_physics = bool(lacking) and study.consequence.zones == "physics"
    if lacking:
        (_by_physics if by_physics else _by_fit)(context, lacking)
    context.notes += study.wind.notes(sized_by_it=by_physics)
    if not by_physics and (idle := sorted(study.consequence.model_fields_set - {"zones"})):
        context.notes.append(
            f"Zone sizes are given, not computed, so this has no effect: consequence.{', '.join(idle)}."
        )
    session.execute(
        "earthquake/zones.settle", weathers=len(study.wind.weathers), origin=study.consequence.zones, **shared
    )
    if keys := session.value("earthquake/zones.across_the_date_line"):
        raise off_the_map(keys)
    size_class = session.arrays("earthquake/zones.classes")["class_no"]
    found = session.arrays("earthquake/zones.sizes", zones=list(ZONES))
    sizes = np.column_stack([found[axis] for axis in _AXES])
    return Ellipses(
        sites.lon[: len(size_class)],
        sites.lat[: len(size_class)],
        size_class,
        sizes.reshape(-1, len(study.wind.weathers), len(MODES), len(ZONES), len(_AXES)),
        np.array([wind.from_deg for wind in study.wind.winds], float),
        np.array(study.wind.weather_numbers) - 1,
    )


def off_the_map(pipeline_keys: list[str]) -> InputError:
    return InputError(
        f"The zones of pipelines {some(pipeline_keys)} reach the 180th meridian or come near a pole, where they "
        "cannot be drawn. Check their coordinates, or cut them short of it."
    )
