"""The rows of model.inspection_value."""

from dataclasses import dataclass, fields

from pyrisk.errors import InputError
from pyrisk.runs.context import RunContext
from pyrisk.wording import some

_ABOVE_ZERO = ("off_fault_km", "rupture_lengths", "most_places")


@dataclass(frozen=True)
class Values:
    """The table describes each."""

    death_cost: float
    water_day_cost: float
    power_day_cost: float
    gas_day_cost: float
    other_day_cost: float
    repair_days: float
    counted_days: float
    leak_share: float
    pipe_100mm_people: float
    backed_up_share: float
    unknown_diameter_mm: float
    unknown_fire_deaths: float
    unknown_facility_people: float
    unknown_network_people: float
    unknown_magnitude: float
    off_fault_km: float
    rupture_lengths: float
    least_chance: float
    most_places: float

    def day_cost(self, network: str) -> float:
        """What one person's day without this service counts for."""
        costs = {"water": self.water_day_cost, "power": self.power_day_cost, "gas": self.gas_day_cost}
        return costs.get(network, self.other_day_cost)


def read_values(context: RunContext) -> Values:
    by_name = {row["name"]: float(row["value"]) for row in context.model_rows("inspection_value")}
    names = [field.name for field in fields(Values)]
    if missing := [name for name in names if name not in by_name]:
        raise InputError(f"model.inspection_value has no row named {some(missing)}. Add it again.")
    if zero := [name for name in _ABOVE_ZERO if not by_name[name]]:
        raise InputError(f"model.inspection_value: {some(zero)} is 0. Set it above 0.")
    if by_name["unknown_magnitude"] > 9.5:
        raise InputError("model.inspection_value: unknown_magnitude is above 9.5. Give a moment magnitude.")
    return Values(**{name: by_name[name] for name in names})
