"""Settles each facility's class: the id of its curves in model.fragility."""

from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.inventory.facility_classes import FacilityClasses
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import AMOUNT, Note, NoteTally
from pyrisk.wording import count, some


def count_facilities(number: float) -> str:
    return count(number, "facility", "facilities")


def read_classes(context: RunContext, facilities: list[Row], to_anchor: set[str]) -> list[str]:
    """The class of each of these rows of pg_temp.facility, once those with these keys are anchored."""
    settings = context.study.facilities
    curves = context.model_rows("fragility")
    known = FacilityClasses(curves, context.model_rows("facility_code"))
    _require_classes(context, known, facilities)
    curve_ids = {curve["id"] for curve in curves}

    classes, assumed = [], NoteTally(count_facilities)
    for facility in facilities:
        given = str(facility["class"] or settings.default_class)
        match = known.find(given)
        if not match:
            alike = [other["key"] for other in facilities if other["class"] == given]
            raise InputError(f"inventory.facility, keys {some(alike)}: {known.explain(given)}")
        is_anchored = settings.default_anchored if facility["anchored"] is None else facility["anchored"]
        name = match.anchored if is_anchored else match.unanchored
        anchorage = "anchored" if is_anchored else "unanchored"

        if facility["class"] is None:
            text = f"The class is unknown for {AMOUNT}: taken as {given} (facilities.default_class)."
            assumed.add(Note.assumption(text, "facilities.default_class"))
        if match.assumed:
            text = f"The class of {AMOUNT} marked {given} is assumed to be {name} (model.facility_code)."
            assumed.add(Note.assumption(text))
        if facility["key"] in to_anchor:
            name = _anchored_twin(name, curve_ids, assumed)
        elif facility["anchored"] is None:
            if match.anchored != match.unanchored:
                text = f"The anchorage is unknown for {AMOUNT}: taken as {anchorage} (facilities.default_anchored)."
                assumed.add(Note.assumption(text, "facilities.default_anchored"))
        elif name.endswith("anchored") and not name.endswith(f"_{anchorage}"):
            text = f"The anchored column says {anchorage} for {AMOUNT} whose class says otherwise. The class stands."
            assumed.add(Note.warning(text))
        classes.append(name)
    context.notes += assumed.notes()
    return classes


def count_unknown_anchorage(context: RunContext, to_anchor: set[str]) -> int:
    """The facilities whose class rests on facilities.default_anchored, once those with these keys are anchored."""
    known = FacilityClasses(context.model_rows("fragility"), context.model_rows("facility_code"))
    matches = (
        known.find(str(facility["class"] or context.study.facilities.default_class))
        for facility in context.session.rows("damage/assets.facilities")
        if facility["anchored"] is None and facility["key"] not in to_anchor
    )
    return sum(match.anchored != match.unanchored for match in matches if match)


def _require_classes(context: RunContext, known: FacilityClasses, facilities: list[Row]) -> None:
    default = context.study.facilities.default_class
    if default and not known.find(default):
        raise InputError(f"facilities.default_class: {known.explain(default)}")
    classless = [facility["key"] for facility in facilities if facility["class"] is None]
    if classless and not default:
        raise InputError(
            f"The class is unknown for {count_facilities(len(classless))} ({some(classless)}). "
            "Fill in inventory.facility.class, "
            "or set facilities.default_class, or leave facilities out with facilities.include = false."
        )


def _anchored_twin(name: str, curve_ids: set[str], assumed: NoteTally) -> str:
    """The anchored form of a class, or the class itself if it has none."""
    twin = name.removesuffix("_unanchored") + "_anchored"
    if name.endswith("_unanchored") and twin in curve_ids:
        assumed.add(Note.information(f"Retrofit: {AMOUNT} taken as anchored.", "retrofit.anchor"))
        return twin
    text = f"Retrofit: nothing changes for {AMOUNT}, anchored already or of a class with no anchored curves."
    assumed.add(Note.information(text, "retrofit.anchor"))
    return name
