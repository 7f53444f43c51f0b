"""The [service] section of a study."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pyrisk import limits
from pyrisk.study.section import Section


def _share_or_name(value: Any) -> Any:
    is_share = type(value) in (int, float) and 0 <= value <= 1
    if not (is_share or (isinstance(value, str) and value)):
        raise ValueError('takes the hole as a share of the bore, from 0 to 1, or a name of model.leak_size: "rewet"')
    return value


class Service(Section):
    include: bool = True
    snap_m: Annotated[float, Field(ge=0.001, le=1000)] = 2
    attach_m: Annotated[float, Field(ge=0, le=100_000)] = 500
    reach_m: Annotated[float, Field(ge=1, le=1_000_000)] = 5000
    substation_reach_m: Annotated[float, Field(ge=1, le=1_000_000)] = 10_000
    leaks_cut: bool = False
    workers: Annotated[float, Field(ge=0.1, le=1_000_000)] = 100
    delay_days: Annotated[float, Field(ge=0, le=365)] = 0
    tank_hours: Annotated[float, Field(ge=0.1, le=1_000_000)] = 24
    hydraulics: bool = True
    hydraulic_iterations: Annotated[int, Field(ge=1, le=limits.ITERATIONS)] | None = None
    restoration_solves: Annotated[int, Field(ge=0, le=100_000)] = 8
    breaks_as: Literal["open", "holes", "shut"] = "open"
    leak_size: Annotated[float | str, BeforeValidator(_share_or_name)] = 0.1
    discharge_coefficient: Annotated[float, Field(ge=0.1, le=1)] = 0.75
    minimum_pressure_m: Annotated[float, Field(ge=0, le=200)] = 3.52
    required_pressure_m: Annotated[float, Field(ge=0.1, le=200)] = 14.06
    pressure_exponent: Annotated[float, Field(ge=0.1, le=2)] = 0.5

    @model_validator(mode="after")
    def _pressures_are_in_order(self) -> Self:
        if self.required_pressure_m < self.minimum_pressure_m + 0.1:
            raise ValueError(
                f"needs a required_pressure_m at least 0.1 above its minimum_pressure_m, {self.minimum_pressure_m:g}"
            )
        return self
