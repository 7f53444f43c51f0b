"""What each facility does in its network: the row of model.facility_role for its class."""

from pyrisk.damage.read.applied_plans import read_planned_anchors
from pyrisk.db.session import Row, Session
from pyrisk.inventory.facility_classes import FacilityClasses, known_classes
from pyrisk.runs.context import RunContext
from pyrisk.service.compute.graph_rows import FacilityRow
from pyrisk.study.keys import Facilities


def read_roles(context: RunContext) -> dict[str, Row]:
    """By key, for each facility that has a role, even outside the study's ShakeMap."""
    return {facility["key"]: role for facility, role in context.once(_read_with_roles)}


def read_network_facilities(context: RunContext) -> list[FacilityRow]:
    """The same facilities, by key."""
    return [_facility_row(facility, role) for facility, role in context.once(_read_with_roles)]


def network_facilities(session: Session, city: str) -> list[FacilityRow]:
    """Those that a study with the default settings would find."""
    facilities = session.rows("service/graph.facilities", city=city)
    pairs = _with_roles(facilities, known_classes(session), session.rows("service/graph.roles"), Facilities(), set())
    return [_facility_row(facility, role) for facility, role in pairs]


def _read_with_roles(context: RunContext) -> list[tuple[Row, Row]]:
    settings, anchor = context.study.facilities, context.study.retrofit.anchor
    if not (settings.include and context.uses("facility")):
        return []
    facilities = context.session.rows("service/graph.facilities", city=context.city)
    known = FacilityClasses(context.model_rows("fragility"), context.model_rows("facility_code"))
    to_anchor = {facility["key"] for facility in facilities} if anchor is True else set(anchor or ())
    to_anchor |= read_planned_anchors(context)
    return _with_roles(facilities, known, context.model_rows("facility_role"), settings, to_anchor)


def _with_roles(
    facilities: list[Row], known: FacilityClasses, roles: list[Row], settings: Facilities, to_anchor: set[str]
) -> list[tuple[Row, Row]]:
    """Each facility that has a role, and that role. It is for the stage of damage to refuse an unknown class."""
    role_of_class = {role["id"]: role for role in roles}
    pairs = []
    for facility in facilities:
        match = known.find(facility["class"] or settings.default_class or "")
        if not match:
            continue
        is_anchored = settings.default_anchored if facility["anchored"] is None else facility["anchored"]
        name = match.anchored if is_anchored else match.unanchored
        twin = name.replace("_unanchored", "_anchored")
        if facility["key"] in to_anchor and twin in role_of_class:
            name = twin
        if name in role_of_class:
            pairs.append((facility, role_of_class[name]))
    return pairs


def _facility_row(facility: Row, role: Row) -> FacilityRow:
    place = facility["node_id"], facility["lon"], facility["lat"]
    return FacilityRow(facility["key"], role["network"], role["role"], role["rank"], *place)
