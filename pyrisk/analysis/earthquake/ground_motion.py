"""Median shaking and its scatter, from the study's ground-motion models."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.earthquake.source import Events, Source
from pyrisk.errors import InputError, suggest
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.shaking import akkar2014, bssa2014
from pyrisk.models.shaking.ghodrati2007 import Ghodrati2007
from pyrisk.models.shaking.motion import GroundMotionModel, Motion
from pyrisk.models.shaking.zare1999 import Equation, Zare1999
from pyrisk.runs.context import RunContext
from pyrisk.runs.streams import Purpose, Streams
from pyrisk.study.keys import ends
from pyrisk.wording import count

_MEASURES = ("pga", "pgv")
_BSSA_REGIONS = {f"bssa2014_{region}".removesuffix("_global"): region for region in bssa2014.REGIONS}
# These prompt notes only; no result depends on them.
_IRAN = (43, 24, 64.5, 40.5)  # a box around the country and its border faults
_NEAR_KM, _FAR_KM, _LONG_RUPTURE_MAGNITUDE = 10, 300, 6


@dataclass(frozen=True)
class Distances:
    """At which each model has been used, by model and site."""

    nearest_km: Floats
    farthest_km: Floats

    def __or__(self, other: "Distances") -> "Distances":
        return Distances(np.minimum(self.nearest_km, other.nearest_km), np.maximum(self.farthest_km, other.farthest_km))


@dataclass(frozen=True)
class Expected:
    """Some iterations before their scatter is drawn. The motions have a row for each, or one row for all."""

    events: dict[str, NDArray[Any]]  # columns of result.iteration
    pga: Motion
    pgv: Motion
    distances: Distances | None = None


class Medians(Protocol):
    @property
    def is_fixed(self) -> bool: ...

    def draw(self, streams: Streams, iterations: int) -> Expected: ...

    def notes(self, distances: Distances | None) -> list[str]:
        """Once all is drawn."""


def _ghodrati(context: RunContext, name: str) -> Ghodrati2007:
    region = name.removeprefix("ghodrati2007").removeprefix("_")
    rows = context.model_rows("ghodrati2007", region=region)
    by_measure = [[row for row in rows if row["measure"] == measure] for measure in _MEASURES]
    if not all(any(row["min_vs30_ms"] == 0 for row in found) for found in by_measure):
        raise InputError(
            f"shaking.models: '{name}' has no coefficients. None for Ghodrati Amiri et al. (2007) are known to us, so "
            "pyrisk ships only the form. Put yours in model.ghodrati2007, "
            "with a pga and a pgv row from min_vs30_ms = 0, "
            "and name the model ghodrati2007_<region>. Or use kale2015_iran."
        )
    return Ghodrati2007(by_measure[0], by_measure[1], context.parameter("between_event_share", high=1))


def _model(context: RunContext, name: str) -> GroundMotionModel:
    region = name.removeprefix("zare1999_")
    if name.startswith("ghodrati"):
        return _ghodrati(context, name)
    if name in _BSSA_REGIONS:
        pga, pgv = (context.model_row("bssa2014", measure=measure) for measure in _MEASURES)
        return bssa2014.Bssa2014(pga, pgv, _BSSA_REGIONS[name])
    if region != name and context.model_rows("zare1999", region=region):
        rows = (context.model_row("zare1999", region=region, measure=measure) for measure in _MEASURES)
        first, second = (
            Equation(r["a"], r["b_per_km"], (r["c1"], r["c2"], r["c3"], r["c4"]), r["sigma_log10"]) for r in rows
        )
        return Zare1999(first, second, context.parameter("between_event_share", high=1))
    if context.model_rows("akkar2014", model=name):
        pga, pgv = (context.model_row("akkar2014", model=name, measure=measure) for measure in _MEASURES)
        if pga["distance"] != pgv["distance"]:
            raise InputError(f"model.akkar2014: the two rows of {name} differ in their distance. Make them agree.")
        return akkar2014.Akkar2014(pga, pgv, pga["distance"], akkar2014.ASB2014_RANGE if "asb2014" in name else None)
    known = {f"zare1999_{row['region']}" for row in context.model_rows("zare1999")}
    known |= {row["model"] for row in context.model_rows("akkar2014")} | set(_BSSA_REGIONS)
    raise InputError(f"shaking.models: there is no model '{name}'. {suggest(name, known)}")


class ModelledMedians:
    def __init__(self, context: RunContext, source: Source, vs30_ms: Floats) -> None:
        self._study, self._source, self._vs30_ms = context.study, source, vs30_ms
        self._names = context.study.shaking.models or []
        self._models = [_model(context, name) for name in self._names]
        weights = np.array(context.study.shaking.weights or [1] * len(self._names), float)
        self._limits = (np.cumsum(weights) / weights.sum())[:-1]

    @property
    def is_fixed(self) -> bool:
        return self._source.is_fixed and len(self._models) == 1

    def _fields(self, index: int, events: Events, rows: Integers, seen: Distances) -> list[Floats | float]:
        model = self._models[index]
        distance_km = self._source.distance_km(model.distance, events, rows)
        seen.nearest_km[index], seen.farthest_km[index] = distance_km.min(axis=0), distance_km.max(axis=0)
        motions = model.motions(
            events.columns["magnitude"][rows, None], distance_km, self._vs30_ms, self._source.rake_deg
        )
        return [field for motion in motions for field in vars(motion).values()]

    def draw(self, streams: Streams, iterations: int) -> Expected:
        events = self._source.draw(streams, iterations)
        chosen = np.searchsorted(self._limits, streams[Purpose.SHAKING_MODEL].random(iterations), side="right")
        fixed = self._source.is_fixed
        distinct = chosen[:1] if self.is_fixed else chosen
        shape = (len(self._models), len(self._vs30_ms))
        seen = Distances(np.full(shape, np.inf), np.zeros(shape))
        fields = np.empty((6, len(distinct), len(self._vs30_ms)))
        for index in np.unique(distinct).tolist():
            rows = np.flatnonzero(distinct == index)
            for field, values in zip(
                fields, self._fields(index, events, rows[:1] if fixed else rows, seen), strict=True
            ):
                field[rows] = values
        columns = events.columns | {"shaking_model": np.array(self._names)[chosen]}
        return Expected(columns, Motion(*fields[:3]), Motion(*fields[3:]), seen)

    def notes(self, distances: Distances | None) -> list[str]:
        assert distances
        notes = []
        if (nearest := distances.nearest_km.min()) > _FAR_KM:
            notes.append(f"The earthquake is {nearest:,.0f} km from the nearest site. Are its lon and lat swapped?")
        for index, model in enumerate(self._models):
            if np.isfinite(distances.nearest_km[index]).any():
                notes += self._range_notes(index, distances) + self._source_notes(self._names[index], model)
                notes += self._zare_notes(index, model, distances) if isinstance(model, Zare1999) else []
        return list(dict.fromkeys(notes))

    def _range_notes(self, index: int, distances: Distances) -> list[str]:
        assert self._study.earthquake
        name, validity = self._names[index], self._models[index].validity(self._source.rake_deg)
        if validity is None:
            lon, lat = self._source.centre
            iranian = name.startswith(("zare", "ghodrati")) or "iran" in name
            abroad = iranian and not (_IRAN[0] <= lon <= _IRAN[2] and _IRAN[1] <= lat <= _IRAN[3])
            where = " It was fitted to Iranian records, and this earthquake is outside Iran." * abroad
            return [f"The range in which {name} holds is not known to us, so it is not checked.{where}"]
        (least, greatest), (softest, stiffest) = ends(self._study.earthquake.magnitude), validity.vs30_ms
        beyond = []
        if least < validity.magnitude[0] or greatest > validity.magnitude[1]:
            beyond.append("the magnitude is outside {:g} to {:g}".format(*validity.magnitude))
        if far := int((distances.farthest_km[index] > validity.distance_km).sum()):
            beyond.append(f"the distance passes {validity.distance_km:g} km at {count(far, 'site')}")
        if odd := int(((self._vs30_ms < softest) | (self._vs30_ms > stiffest)).sum()):
            beyond.append(f"Vs30 is outside {softest:g} to {stiffest:g} m/s at {count(odd, 'site')}")
        return [f"{name} is used outside its range: {'; '.join(beyond)}."] if beyond else []

    def _source_notes(self, name: str, model: GroundMotionModel) -> list[str]:
        assert self._study.earthquake
        earthquake, notes = self._study.earthquake, []
        gives_total = isinstance(model, Zare1999 | Ghodrati2007)
        if gives_total and self._study.shaking.variability:
            notes.append(
                f"{name} gives only a total scatter; its split between and within events is assumed (model.parameter)."
            )
        if gives_total and earthquake.rake_deg is not None and not self._source.fault:
            notes.append(
                f"{name} has no term for the style of faulting, so it takes no account of earthquake.rake_deg."
            )
        if not gives_total and self._source.rake_deg is None:
            taken = "unspecified" if isinstance(model, bssa2014.Bssa2014) else "strike-slip"
            notes.append(f"The rake is unknown (earthquake.rake_deg): {name} takes the style of faulting as {taken}.")
        if (
            model.distance == "rjb"
            and not self._source.fault
            and ends(earthquake.magnitude)[1] >= _LONG_RUPTURE_MAGNITUDE
        ):
            notes.append(
                f"The earthquake is a point, so {name} gets the distance to the epicentre for that to the rupture. "
                "This understates the shaking along a long rupture; earthquake.fault gives it a length."
            )
        return notes

    def _zare_notes(self, index: int, model: Zare1999, distances: Distances) -> list[str]:
        notes = []
        if near := int((distances.nearest_km[index] < _NEAR_KM).sum()):
            notes.append(
                f"Zare (1999) grows without bound near the source, so shaking may be overstated for the "
                f"{count(near, 'site')} within {_NEAR_KM} km of the hypocentre."
            )
        if far := int((distances.farthest_km[index] > model.pgv.turning_km).sum()):
            notes.append(
                f"As printed, the PGV of {self._names[index]} grows beyond {model.pgv.turning_km:.0f} km. It is held "
                f"level from there, which overstates it for {count(far, 'site')}."
            )
        return notes
