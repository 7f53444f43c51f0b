"""Settles each facility's class, and looks up its curves and costs."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.inventory.facility_classes import FacilityClasses
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import DAMAGED_STATES, NETWORKS
from pyrisk.runs.context import RunContext
from pyrisk.wording import count, some


@dataclass(frozen=True)
class Curves:
    """By facility and state; NaN for a facility that has none in this measure."""

    medians: Floats
    betas: Floats

    @classmethod
    def of(cls, rows: list[Row]) -> "Curves":
        return cls(_by_state(rows, "median"), _by_state(rows, "beta"))


@dataclass(frozen=True)
class Facilities:
    """In the order of pg_temp.facility."""

    classes: list[str]
    network: Integers
    curves: dict[str, Curves]  # by measure
    cost: Floats  # by facility and state; NaN is unknown
    days: Floats

    def __len__(self) -> int:
        return len(self.classes)


def _by_state(rows: list[Row], suffix: str) -> Floats:
    return np.array([[row.get(f"{state}_{suffix}") for state in DAMAGED_STATES] for row in rows], float).reshape(
        -1, len(DAMAGED_STATES)
    )


def _facilities(number: int) -> str:
    return count(number, "facility", "facilities")


def _to_anchor(context: RunContext, rows: list[Row]) -> set[str]:
    wanted, keys = context.study.retrofit.anchor, {row["key"] for row in rows}
    if isinstance(wanted, bool):
        return keys if wanted else set()
    if unknown := sorted(set(wanted) - keys):
        raise InputError(f"retrofit.anchor: the study has no facility {some(unknown)}. Give their keys.")
    return set(wanted)


def _anchored_twin(name: str, ids: set[str], assumed: Counter[str]) -> str:
    twin = name.removesuffix("_unanchored") + "_anchored"
    if name.endswith("_unanchored") and twin in ids:
        assumed["Retrofit: {} taken as anchored."] += 1
        return twin
    assumed["Retrofit: nothing changes for {}, anchored already or of a class with no anchored curves."] += 1
    return name


def _classes(context: RunContext, rows: list[Row]) -> list[str]:
    settings = context.study.facilities
    known = FacilityClasses(context.model_rows("fragility"), context.model_rows("facility_code"))
    if settings.default_class and not known.find(settings.default_class):
        raise InputError(f"facilities.default_class: {known.explain(settings.default_class)}")
    if not settings.default_class and (blank := [row["key"] for row in rows if row["class"] is None]):
        raise InputError(
            f"The class is unknown for {_facilities(len(blank))} ({some(blank)}). Fill in inventory.facility.class, "
            "or set facilities.default_class, or leave facilities out with facilities.include = false."
        )
    classes, assumed = [], Counter[str]()
    ids, to_anchor = {curve["id"] for curve in context.model_rows("fragility")}, _to_anchor(context, rows)
    for row in rows:
        given = str(row["class"] or settings.default_class)
        if not (found := known.find(given)):
            alike = [other["key"] for other in rows if other["class"] == given]
            raise InputError(f"inventory.facility, keys {some(alike)}: {known.explain(given)}")
        anchored = settings.default_anchored if row["anchored"] is None else row["anchored"]
        classes.append(found.anchored if anchored else found.unanchored)
        taken = "anchored" if anchored else "unanchored"
        if row["class"] is None:
            assumed[f"The class is unknown for {{}}: taken as {given} (facilities.default_class)."] += 1
        if found.assumed:
            assumed[f"The class of {{}} marked {given} is assumed to be {classes[-1]} (model.facility_code)."] += 1
        if row["key"] in to_anchor:
            classes[-1] = _anchored_twin(classes[-1], ids, assumed)
            continue
        if row["anchored"] is None and found.anchored != found.unanchored:
            assumed[f"The anchorage is unknown for {{}}: taken as {taken} (facilities.default_anchored)."] += 1
        if row["anchored"] is not None and classes[-1].endswith("anchored") and not classes[-1].endswith(f"_{taken}"):
            assumed[f"The anchored column says {taken} for {{}} whose class says otherwise. The class stands."] += 1
    context.notes += [note.replace("{}", _facilities(number), 1) for note, number in assumed.items()]
    return classes


def describe(context: RunContext) -> Facilities:
    rows = context.session.rows("earthquake/sites.facilities")
    if context.study.retrofit.anchor and not rows:
        raise InputError("retrofit.anchor: the study has no facilities. Remove it.")
    classes = _classes(context, rows) if rows else []
    used = sorted(set(classes))
    which = np.searchsorted(used, classes)
    own_curves = [{row["measure"]: row for row in context.model_rows("fragility", id=name)} for name in used]
    curves = {}
    for measure in ("pga_g", "pgv_cms", "pgd_m"):
        by_class = Curves.of([own.get(measure, {}) for own in own_curves])
        curves[measure] = Curves(by_class.medians[which], by_class.betas[which])
    if unshaken := [name for name, own in zip(used, own_curves, strict=True) if list(own) == ["pgd_m"]]:
        context.notes.append(f"Only ground failure can damage {some(unshaken)}: there are no curves for shaking.")

    details = [next(iter(context.model_rows("facility_class", id=name)), {}) for name in used]
    if unlisted := [name for name, row in zip(used, details, strict=True) if not row]:
        context.notes.append(f"model.facility_class has no row for {some(unlisted)}: their network is 'other'.")
    values = np.array([row["value"] for row in rows], float)
    found = Facilities(
        classes=classes,
        network=np.array([NETWORKS.index(row.get("network", "other")) for row in details], np.int64)[which],
        curves=curves,
        cost=_by_state(details, "cost_share")[which] * values[:, None],
        days=_by_state(details, "days")[which],
    )
    if uncosted := int(np.isnan(found.cost[:, 0]).sum()):
        context.notes.append(
            f"The repair cost of {uncosted:,} of {_facilities(len(found))} is unknown, for want of a value or of cost "
            "shares in model.facility_class. It is null, and left out of the networks' sums."
        )
    return found
