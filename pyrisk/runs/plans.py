"""Reading plans back."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.runs.notes import Note, Topic

_PREFIX = "plan:"
_MOST_DIGITS = 18
_STALE = Note.warning(
    "The city's data, the models or the prices have changed since this plan was made. Make a new one.",
    topic=Topic.DOUBTFUL_INPUT,
)


@dataclass(frozen=True)
class PlanItem:
    """A row of result.plan_item: a stretch to relay, or a facility to anchor."""

    pipeline_key: str | None
    start_m: float | None
    end_m: float | None
    facility_key: str | None
    name: str | None
    location: str | None
    cost: float
    saving: float
    expected: float | None

    @property
    def length_m(self) -> float:
        return (self.end_m or 0) - (self.start_m or 0)


@dataclass(frozen=True)
class Saving:
    """A row of result.plan_saving. `low` and `high` bound the 95 % confidence interval of `saving`."""

    measure: str
    before: float
    saving: float
    low: float
    high: float
    few_draws: bool


@dataclass(frozen=True)
class CurvePoint:
    """A row of result.plan_curve."""

    budget: float
    cost: float
    saving: float
    share: float
    cost_per_life: float | None


@dataclass(frozen=True)
class Plan:
    """A row of result.plan, whose comments describe each field, with the plan's other rows."""

    plan_id: int
    study: str
    city: str
    analysis: str
    goal: str
    measure: str
    budget: float
    cost: float
    full_cost: float
    indicative: bool
    material: str
    joint: str | None
    before: float
    saving: float
    low: float
    high: float
    few_draws: bool
    expected: float
    bound: float | None
    gap: float | None
    cost_per_life: float | None
    iterations: int
    config: dict[str, Any]
    notes: list[str]
    version: str
    made_at: datetime
    stale: bool
    """Whether any layer, model row or price that it read has changed since."""
    items: list[PlanItem] = field(default_factory=list)
    savings: list[Saving] = field(default_factory=list)
    curve: list[CurvePoint] = field(default_factory=list)


def named_plan(session: Session, name: int | str) -> Plan | None:
    """The plan that a name such as "plan:3" means. None for any other name, and for that of a study."""
    digits = str(name).removeprefix(_PREFIX)
    is_plan = str(name).startswith(_PREFIX) and digits.isdecimal() and len(digits) <= _MOST_DIGITS
    return read_plan(session, int(digits)) if is_plan and name not in session.value("runs/runs.study_names") else None


def read_plan(session: Session, plan_id: int) -> Plan:
    found = session.rows("plan/read.describe", plan_id=plan_id, study=None)
    if not found:
        raise InputError(f"There is no plan {plan_id}. 'pyrisk plans' lists them.")
    return Plan(
        **found[0],
        items=[PlanItem(**row) for row in session.rows("plan/read.items", plan_id=plan_id)],
        savings=[Saving(**row) for row in session.rows("plan/read.savings", plan_id=plan_id)],
        curve=[CurvePoint(**row) for row in session.rows("plan/read.curve", plan_id=plan_id)],
    )


def read_plan_notes(session: Session, plan: Plan) -> list[Note]:
    """The notes whose texts are `Plan.notes`, after a warning if it is stale."""
    return [_STALE] * plan.stale + [Note(**row) for row in session.rows("plan/read.notes", plan_id=plan.plan_id)]


def get_plan(database: Database, plan_id: int) -> Plan:
    """A stored plan."""
    with database.session() as session, session.transaction(snapshot=True):
        return read_plan(session, plan_id)


def list_plans(database: Database, study: str | None = None) -> list[Plan]:
    """All plans, or one study's, newest first and without their items, savings and curves."""
    with database.session() as session:
        return [Plan(**row) for row in session.rows("plan/read.describe", plan_id=None, study=study)]
