"""The [plan] section of a study."""

from typing import Annotated

from pydantic import Field

from pyrisk.study.section import Section
from pyrisk.study.values import Joint, Label

_Price = Annotated[float, Field(gt=0, le=1e15)]
_PriceOrNothing = Annotated[float, Field(ge=0, le=1e15)]


class Plan(Section):
    material: Label = "steel"
    joint: Joint | None = None
    cost_per_m: _Price | None = None
    setup_cost: _PriceOrNothing | None = None
    anchor_cost: _Price | None = None
    leak_cost: _PriceOrNothing | None = None
    break_cost: _PriceOrNothing | None = None
    life_years: Annotated[float, Field(ge=1, le=1000)] = 50
    time_limit_s: Annotated[float, Field(gt=0, le=86_400)] = 10
