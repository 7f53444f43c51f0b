"""The assumptions that can be moved. Their ranges are the rows of model.assumption_range."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Assumption:
    name: str
    label: str
    column: str | None = None
    """Where its data goes: a column of the inventory, or a study key. None for the doubt of a model."""
    key: str | None = None
    """The study key that sets it. One with neither that nor a `field` is a factor, which variants.py applies."""
    field: str | None = None
    """The field of PipeKind that it fills, on the pipe that lacks it."""
    unit: str = ""

    @property
    def kind(self) -> str:
        return "data" if self.column else "model"

    @property
    def is_factor(self) -> bool:
        return not (self.key or self.field)

    @property
    def group(self) -> str:
        """Material and age both say how strong a pipe is, and are no independent doubts. Others stand alone."""
        return "material and age" if self.field else self.name


_ALL = (
    Assumption("fuel_material", "Material of fuel pipe", "pipeline.material", field="material"),
    Assumption("transmission_material", "Material of high-pressure pipe", "pipeline.material", field="material"),
    Assumption("water_material", "Material of water pipe", "pipeline.material", field="material"),
    Assumption("age", "Age of pipe", "pipeline.year_built", field="year_built"),
    Assumption("pressure", "Pressure", "pipeline.pressure_kpa", "pipes.default_pressure_kpa", unit="kPa"),
    Assumption("diameter", "Diameter", "pipeline.diameter_mm", "pipes.default_diameter_mm", unit="mm"),
    Assumption("valve_spacing", "Distance to valves", "valve.geom", "pipes.default_valve_m", unit="m"),
    Assumption("liquid_speed", "Flow of liquid fuel", "pipeline.flow_m3h", "pipes.default_velocity_ms", unit="m/s"),
    Assumption("soil", "Soil (Vs30)", "soil.vs30_ms", "shaking.vs30_ms", unit="m/s"),
    Assumption(
        "groundwater", "Depth of groundwater", "ground_failure.groundwater_m", "ground_failure.groundwater_m", unit="m"
    ),
    Assumption("anchorage", "Anchorage of facilities", "facility.anchored", "facilities.default_anchored"),
    Assumption("crews", "Repair crews", "service.workers", "service.workers", unit="workers"),
    Assumption("fuel_repair_rate", "Repair rate of fuel pipe"),
    Assumption("water_repair_rate", "Repair rate of water pipe"),
    Assumption("break_share", "Share of failures that are breaks"),
    Assumption("ignition", "Chance of ignition"),
    Assumption("fuel_leak_size", "Size of a fuel leak", key="consequence.leak_share", unit="of the bore"),
    Assumption("water_leak_size", "Size of a water leak", key="service.leak_size", unit="of the bore"),
    Assumption("shaking_model", "Shaking model"),
    Assumption("facility_strength", "Strength of facilities"),
    Assumption("earthquake_rate", "How often earthquakes come"),
)
ASSUMPTIONS = {assumption.name: assumption for assumption in _ALL}
