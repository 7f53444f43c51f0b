"""Reads which sites can liquefy or slide."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pyrisk.db.layers import LANDSLIDE_CATEGORIES, SUSCEPTIBILITIES
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.hazard.compute.ground_failure import LandslideClasses, LiquefactionClasses, SusceptibleGround
from pyrisk.hazard.compute.sites import Sites
from pyrisk.models.arrays import Floats
from pyrisk.models.ground_failure import hazus_landslide, jibson2007
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject
from pyrisk.study.values import ends
from pyrisk.wording import count, some

_NO_CLASS = (None, "none")


@dataclass(frozen=True)
class _GroundLayer:
    name: str
    class_column: str
    classes: tuple[str, ...]  # from the firmest up
    causes: tuple[str, ...]
    read_classes: Callable[[RunContext, list[Row]], LiquefactionClasses | LandslideClasses]


def _column(rows: list[Row], name: str) -> Floats:
    """NaN where a row lacks it."""
    return np.array([row.get(name) for row in rows], float)


def _read_liquefaction_classes(context: RunContext, class_rows: list[Row]) -> LiquefactionClasses:
    settings = context.study.ground_failure
    if not settings.gives("groundwater_m"):
        key = "ground_failure.groundwater_m"
        text = f"Groundwater is taken to lie {settings.groundwater_m:g} m down, as in Hazus ({key})."
        context.notes.append(Note.assumption(text, key))
    return LiquefactionClasses(
        slope_per_g=_column(class_rows, "slope_per_g"),
        intercept=_column(class_rows, "intercept"),
        map_share=_column(class_rows, "map_share"),
        threshold_g=_column(class_rows, "threshold_g"),
        settlement_m=_column(class_rows, "settlement_m"),
        groundwater_m=settings.groundwater_m,
        spread_is_extended=settings.lateral_spread == "extended",
    )


def _read_landslide_model(context: RunContext) -> tuple[Callable[[Floats, Floats, Floats], Floats], bool]:
    """The `slide_m` and `can_ease` of LandslideClasses."""
    name, earthquake = context.study.ground_failure.landslide_model, context.study.earthquake
    if name == "jibson2007_eq6":
        return jibson2007.equation_6_m, False
    if name == "jibson2007_eq7":
        least, greatest = jibson2007.EQUATION_7_MAGNITUDES
        if earthquake and not all(least <= end <= greatest for end in ends(earthquake.magnitude)):
            text = f"{name} is used outside its range of magnitudes, {least:g} to {greatest:g}."
            context.notes.append(Note.warning(text, "ground_failure.landslide_model"))
        return jibson2007.equation_7_m, False
    curves: dict[str, list[tuple[float, float]]] = {}
    for row in context.model_rows("landslide_factor"):
        curves.setdefault(row["curve"], []).append((row["ratio"], row["cm_per_cycle_per_g"]))
    if not curves:
        raise InputError("model.landslide_factor is empty. Restore its rows, or set ground_failure.landslide_model.")
    chart = [np.array(sorted(points)) for points in curves.values()]
    return partial(hazus_landslide.displacement_m, curves=chart), hazus_landslide.can_ease(chart)


def _read_landslide_classes(context: RunContext, class_rows: list[Row]) -> LandslideClasses:
    slide_m, can_ease = _read_landslide_model(context)
    return LandslideClasses(
        critical_g=_column(class_rows, "critical_g"),
        map_share=_column(class_rows, "map_share"),
        slide_m=slide_m,
        can_ease=can_ease,
    )


_LAYERS = (
    _GroundLayer(
        "liquefaction", "susceptibility", SUSCEPTIBILITIES, ("lateral_spread", "settlement"), _read_liquefaction_classes
    ),
    _GroundLayer("landslide", "category", LANDSLIDE_CATEGORIES, ("landslide",), _read_landslide_classes),
)


@notes_about(Subject.SHAKING)
def read_susceptible_ground(context: RunContext, sites: Sites, *, has_magnitude: bool) -> list[SusceptibleGround]:
    """An entry for each kind of ground failure that can happen at any site."""
    settings, ground = context.study.ground_failure, []
    for layer in _LAYERS:
        if not getattr(settings, layer.name):
            continue
        if context.uses(layer.name):
            if rows := _susceptible_rows(context, layer, len(sites)):
                ground.append(_read_layer(context, layer, rows, has_magnitude))
        elif settings.gives(layer.name):
            raise InputError(
                f"ground_failure.{layer.name} is on, but city '{context.city}' has no {layer.name} layer. Load one."
            )
        else:
            text = f"No {layer.name} layer: the ground is taken not to fail in that way."
            context.notes.append(Note.assumption(text, f"ground_failure.{layer.name}"))
    return ground


def _can_fail(row: Row) -> bool:
    return bool(row["class"] != "none" if row["probability"] is None else row["probability"] > 0)


def _susceptible_rows(context: RunContext, layer: _GroundLayer, sites: int) -> list[Row]:
    """What the layer says of each site that can fail."""
    rows = context.session.rows(f"hazard/ground.{layer.name}", city=context.city, ranked=list(layer.classes))
    if len(rows) < sites:
        text = f"The {layer.name} layer covers {len(rows):,} of {count(sites, 'site')}; the rest are taken as firm."
        context.notes.append(Note.assumption(text))
    return [row for row in rows if _can_fail(row)]


def _require_mapped_values(layer: _GroundLayer, classless_rows: list[Row]) -> None:
    """A polygon without a class must speak for itself."""
    keys = set()
    for row in classless_rows:
        if row["probability"] is None or all(row[cause] is None for cause in layer.causes):
            keys.add(row["key"])
    if keys:
        raise InputError(
            f"inventory.{layer.name}: keys {some(sorted(keys))} have neither a class nor both a "
            "probability and a displacement. Fill them in, or give them the class none."
        )


def _read_layer(context: RunContext, layer: _GroundLayer, rows: list[Row], has_magnitude: bool) -> SusceptibleGround:
    _require_mapped_values(layer, [row for row in rows if row["class"] in _NO_CLASS])
    classless = np.array([row["class"] in _NO_CLASS for row in rows])
    probability = _column(rows, "probability")
    displacements_m = {}
    for cause in layer.causes:
        mapped_m = _column(rows, cause)
        unknown = classless & np.isnan(mapped_m)
        if unknown.any():
            text = f"{layer.name}.{cause}_m is unknown at {count(unknown.sum(), 'site')}: taken as 0."
            context.notes.append(Note.assumption(text))
        displacements_m[cause] = np.where(unknown, 0, mapped_m)

    classes = None
    if np.isnan([probability, *displacements_m.values()]).any():
        if not has_magnitude:
            raise InputError(
                f"The Hazus {layer.name} classes need a magnitude. Add magnitude under [earthquake], "
                f"or set ground_failure.{layer.name} = false."
            )
        names = sorted({row["class"] for row in rows} - set(_NO_CLASS))
        by_name = {name: context.model_row(f"{layer.name}_class", **{layer.class_column: name}) for name in names}
        classes = layer.read_classes(context, [by_name.get(row["class"], {}) for row in rows])
    sites = np.array([row["site_no"] for row in rows])
    return SusceptibleGround(layer.name, sites, probability, displacements_m, classes)
