"""The chance of liquefaction and of landslide at the sites, and the displacements if they happen."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pyrisk.analysis.earthquake.shaking import Shaken
from pyrisk.db.layers import LANDSLIDE_CATEGORIES, SUSCEPTIBILITIES
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.ground_failure import hazus_landslide, hazus_liquefaction, jibson2007
from pyrisk.runs.context import RunContext
from pyrisk.study.keys import ends
from pyrisk.wording import count, some

KINDS = ("liquefaction", "landslide")

_ByClass = Callable[[Floats, Floats, dict[str, Floats]], dict[str, Floats]]
"""From PGA, magnitude and the classes' columns: 'probability', and each cause's displacement."""


@dataclass(frozen=True)
class Moved:
    """One kind of ground failure, by iteration, at the sites that are prone to it."""

    kind: str
    sites: Integers
    probability: Floats
    displacements_m: dict[str, Floats]  # by cause, given that the ground fails

    @property
    def greatest_m(self) -> Floats:
        return np.asarray(np.maximum.reduce(list(self.displacements_m.values())))


@dataclass(frozen=True)
class Prone:
    kind: str
    sites: Integers
    own: dict[str, Floats]  # the layer's own values; NaN where the class gives them
    classes: dict[str, Floats]  # NaN where a site has none
    by_class: _ByClass

    def among(self, span: slice) -> "Prone":
        """Those in a span of sites, numbered from its start."""
        kept = (self.sites >= span.start) & (self.sites < span.stop)
        own, classes = ({name: values[kept] for name, values in part.items()} for part in (self.own, self.classes))
        return Prone(self.kind, self.sites[kept] - span.start, own, classes, self.by_class)

    def move(self, shaken: Shaken) -> Moved:
        pga_g = shaken.pga_g[:, self.sites]
        computed = self.by_class(pga_g, shaken.magnitude, self.classes) if self.classes else {}
        values = {
            name: np.broadcast_to(np.where(np.isnan(own), computed.get(name, 0), own), pga_g.shape)
            for name, own in self.own.items()
        }
        return Moved(self.kind, self.sites, values.pop("probability"), values)


def _liquefaction(context: RunContext) -> _ByClass:
    settings = context.study.ground_failure
    if not settings.gives("groundwater_m"):
        context.notes.append(
            f"Groundwater is taken to lie {settings.groundwater_m:g} m down, "
            "as in Hazus (ground_failure.groundwater_m)."
        )

    def by_class(pga_g: Floats, magnitude: Floats, c: dict[str, Floats]) -> dict[str, Floats]:
        return {
            "probability": hazus_liquefaction.probability(
                pga_g, magnitude, settings.groundwater_m, c["slope_per_g"], c["intercept"], c["map_share"]
            ),
            "lateral_spread": hazus_liquefaction.lateral_spread_m(
                pga_g, magnitude, c["threshold_g"], extended=settings.lateral_spread == "extended"
            ),
            "settlement": c["settlement_m"],
        }

    return by_class


def _landslide(context: RunContext) -> _ByClass:
    name, earthquake = context.study.ground_failure.landslide_model, context.study.earthquake
    displacement_m: Callable[[Floats, Floats, Floats], Floats] = jibson2007.equation_6_m
    if name == "jibson2007_eq7":
        displacement_m, (least, greatest) = jibson2007.equation_7_m, jibson2007.EQUATION_7_MAGNITUDES
        if earthquake and not all(least <= end <= greatest for end in ends(earthquake.magnitude)):
            context.notes.append(f"{name} is used outside its range of magnitudes, {least:g} to {greatest:g}.")
    elif name == "hazus":
        points: dict[str, list[tuple[float, float]]] = {}
        for row in context.model_rows("landslide_factor"):
            points.setdefault(row["curve"], []).append((row["ratio"], row["cm_per_cycle_per_g"]))
        if not points:
            raise InputError(
                "model.landslide_factor is empty. Restore its rows, or set ground_failure.landslide_model."
            )
        displacement_m = partial(hazus_landslide.displacement_m, curves=[np.array(sorted(p)) for p in points.values()])

    def by_class(pga_g: Floats, magnitude: Floats, c: dict[str, Floats]) -> dict[str, Floats]:
        return {
            "probability": np.where(pga_g > c["critical_g"], c["map_share"], 0),
            "landslide": displacement_m(pga_g, magnitude, c["critical_g"]),
        }

    return by_class


_LAYERS = {
    "liquefaction": ("susceptibility", SUSCEPTIBILITIES, ("lateral_spread", "settlement"), _liquefaction),
    "landslide": ("category", LANDSLIDE_CATEGORIES, ("landslide",), _landslide),
}


def _complete_own_values(context: RunContext, kind: str, causes: tuple[str, ...], rows: list[Row]) -> None:
    """A polygon without a class must speak for itself."""
    classless = [row for row in rows if row["class"] in (None, "none")]
    lacking = [row for row in classless if row["probability"] is None or all(row[cause] is None for cause in causes)]
    if lacking:
        raise InputError(
            f"inventory.{kind}: keys {some(sorted({row['key'] for row in lacking}))} have neither a class nor both a "
            "probability and a displacement. Fill them in, or give them the class none."
        )
    for cause in causes:
        if blank := [row for row in classless if row[cause] is None]:
            context.notes.append(f"{kind}.{cause}_m is unknown at {count(len(blank), 'site')}: taken as 0.")
            for row in blank:
                row[cause] = 0


def _prone(context: RunContext, kind: str, sites: int, has_magnitude: bool) -> Prone | None:
    column, ranked, causes, make_by_class = _LAYERS[kind]
    rows = context.session.rows(f"earthquake/sites.{kind}", city=context.city, ranked=list(ranked))
    if len(rows) < sites:
        context.notes.append(
            f"The {kind} layer covers {len(rows):,} of {count(sites, 'site')}; the rest are taken as firm."
        )
    rows = [row for row in rows if row["probability"] or (row["probability"] is None and row["class"] != "none")]
    if not rows:
        return None
    _complete_own_values(context, kind, causes, rows)
    own = {name: np.array([row[name] for row in rows], float) for name in ("probability", *causes)}
    places = np.array([row["site_no"] for row in rows])
    if not any(np.isnan(values).any() for values in own.values()):
        return Prone(kind, places, own, {}, lambda *_: {})
    if not has_magnitude:
        raise InputError(
            f"The Hazus {kind} classes need a magnitude. Add magnitude under [earthquake], "
            f"or set ground_failure.{kind} = false."
        )
    used = sorted({row["class"] for row in rows} - {None, "none"})
    known = {name: context.model_row(f"{kind}_class", **{column: name}) for name in used}
    names = known[used[0]].keys() - {column, "source"}
    classes = {name: np.array([known.get(row["class"], {}).get(name) for row in rows], float) for name in names}
    return Prone(kind, places, own, classes, make_by_class(context))


def prepare(context: RunContext, sites: int, has_magnitude: bool) -> list[Prone]:
    settings, found = context.study.ground_failure, []
    for kind in KINDS:
        if not getattr(settings, kind):
            continue
        if context.uses(kind):
            found.append(_prone(context, kind, sites, has_magnitude))
        elif settings.gives(kind):
            raise InputError(f"ground_failure.{kind} is on, but city '{context.city}' has no {kind} layer. Load one.")
        else:
            context.notes.append(f"No {kind} layer: the ground is taken not to fail in that way.")
    return [prone for prone in found if prone]
