"""The tables as SQLAlchemy declares them. A test holds the migrations to this."""

from pyrisk.db.tables import (
    bookkeeping,
    crossing,
    inspection,
    inventory,
    model,
    model_consequence,
    model_damage,
    model_hazard,
    plan,
    result,
    result_gas,
    result_yearly,
    sensitivity,
    service,
    watch,
)
from pyrisk.db.tables.base import metadata

__all__ = [
    "bookkeeping",
    "crossing",
    "inspection",
    "inventory",
    "metadata",
    "model",
    "model_consequence",
    "model_damage",
    "model_hazard",
    "plan",
    "result",
    "result_gas",
    "result_yearly",
    "sensitivity",
    "service",
    "watch",
]
