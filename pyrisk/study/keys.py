"""What a study may say. docs/study-file.md describes each key."""

from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pyrisk import limits
from pyrisk.study.defaults import NARROWER_KEYS, OBSERVED
from pyrisk.study.plan_keys import Plan
from pyrisk.study.section import Section
from pyrisk.study.service_keys import Service
from pyrisk.study.values import (
    ASCENDING,
    FEW,
    Joint,
    Label,
    Name,
    Probability,
    Ranged,
    Risk,
    Zone,
    all_or_keys,
    as_ids,
    as_keys,
    as_list,
    as_whole,
    curve_names,
    descending,
    value_or_range,
    within_limit,
)
from pyrisk.study.wind import Wind

USUAL_POWER_SPARK = 0.6
USUAL_LEAK_SHARE = 0.1
_OF_DRAWS = {"iterations", "keep_iterations", "precision", "seed", "shaking", "ground_failure"}
_OF_DRAWS |= {"facilities", "people", "retrofit", "crossing", "service", "plan"}
_KEYS_OF = {
    "earthquake": _OF_DRAWS | {"earthquake"},
    "gas_risk": {"gas_risk"},
    "yearly": _OF_DRAWS | {"gas_risk", "yearly"},
}
"""By analysis: its top-level keys, but for those that all have."""
_OF_NO_RUN = {"plan"}  # the sections of other commands


class Earthquake(Section):
    magnitude: Annotated[Ranged, value_or_range(3, 9.5)]
    depth_km: Annotated[Ranged, value_or_range(0.1, 700)] | None = None
    lon: Annotated[Ranged, value_or_range(-180, 180)] | None = None
    lat: Annotated[Ranged, value_or_range(-90, 90)] | None = None
    x: Annotated[Ranged, value_or_range(-(10**8), 10**8)] | None = None
    y: Annotated[Ranged, value_or_range(-(10**8), 10**8)] | None = None
    crs: str | None = None
    fault: Name | None = None
    dip_deg: Annotated[float, Field(ge=1, le=90)] | None = None
    rake_deg: Annotated[float, Field(ge=-180, le=180)] | None = None

    @property
    def place(self) -> list[Ranged]:
        """lon and lat, or x and y; nothing for a fault."""
        return [value for value in (self.lon, self.lat, self.x, self.y) if value is not None]

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if self.given_of("lon", "lat", "x", "y", "crs", "fault") not in (
            set(),
            {"lon", "lat"},
            {"x", "y", "crs"},
            {"fault"},
        ):
            raise ValueError("needs its place as lon and lat, or as x, y and crs, or as fault")
        if self.dip_deg is not None and self.fault is None:
            raise ValueError("takes dip_deg only with a fault")
        return self


class Shaking(Section):
    models: Annotated[list[Label], BeforeValidator(as_list), Field(min_length=1)] | None = None
    weights: list[Annotated[float, Field(ge=0, le=1e6)]] | None = None
    shakemap: Name | None = None
    outside: Literal["error", "skip"] = "error"
    component: Literal["converted", "as_mapped"] = "as_mapped"
    pga_g: Annotated[float, Field(ge=0, le=10)] | None = None
    pgv_cms: Annotated[float, Field(ge=0, le=2000)] | None = None
    variability: bool = True
    correlation: Literal["spatial", "clustered", "none"] = "spatial"
    vs30_ms: Annotated[float, Field(ge=50, le=5000)] = 760

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.given_of("models", "shakemap", "pga_g", "pgv_cms") not in (
            {"models"},
            {"shakemap"},
            {"pga_g", "pgv_cms"},
        ):
            raise ValueError('needs either models, such as ["kale2015_iran"], or shakemap, or both pga_g and pgv_cms')
        if self.weights is not None and (len(self.weights) != len(self.models or ()) or not sum(self.weights)):
            raise ValueError("needs one weight for each of its models, and not all of them 0")
        return self


class GroundFailure(Section):
    liquefaction: bool = True
    landslide: bool = True
    groundwater_m: Annotated[float, Field(ge=0, le=200)] = 1.524
    lateral_spread: Literal["held", "extended"] = "held"
    landslide_model: Literal["hazus", "jibson2007_eq6", "jibson2007_eq7"] = "hazus"


class Facilities(Section):
    include: bool = True
    default_class: Label | None = None
    default_anchored: bool = False


class Pipes(Section):
    segment_m: Annotated[float, Field(ge=1, le=100_000)] = 100
    repair_rate: Label = "hazus"
    water_repair_rate: Label = "hazus"
    repeat_failures: bool = False
    fault_crossings: bool = False
    fragility: Annotated[str | dict[str, str], BeforeValidator(curve_names)] | None = None
    default_product: Label = "natural_gas"
    default_material: Label = "brittle"
    default_water_material: Label = "brittle"
    default_diameter_mm: Annotated[float, Field(ge=1, le=8000)] = 300
    default_pressure_kpa: Annotated[float, Field(ge=0, le=50_000)] = 4000
    default_velocity_ms: Annotated[float, Field(ge=0, le=20)] = 2
    default_h2s_ppm: Annotated[float, Field(ge=0, le=1e6)] = 10_000
    default_valve_m: Annotated[float, Field(ge=10, le=500_000)] = 10_000


class Crossing(Section):
    surface_rupture: Literal["by_rake", "wells_coppersmith1993", "youngs2003", "moss_ross2011", "certain"] = "by_rake"
    steel_model: Literal["strain", "ala2001"] = "strain"
    yield_mpa: Annotated[float, Field(ge=100, le=1000)] = 359
    ultimate_mpa: Annotated[float, Field(ge=100, le=1500)] = 455
    ultimate_strain: Annotated[float, Field(ge=0.02, le=0.5)] = 0.04
    modulus_mpa: Annotated[float, Field(ge=150_000, le=300_000)] = 210_000
    default_wall_mm: Annotated[float, Field(ge=0.1, le=500)] | None = None
    default_cover_m: Annotated[float, Field(ge=0, le=200)] = 1
    anchor_m: Annotated[float, Field(ge=5, le=200)] = 30
    soil_friction_deg: Annotated[float, Field(ge=0, le=35)] = 33
    soil_cohesion_kpa: Annotated[float, Field(ge=0, le=400)] = 0
    soil_density_kg_m3: Annotated[float, Field(ge=500, le=3000)] = 1900
    axial_friction_kn_m: Annotated[float, Field(ge=0.1, le=10_000)] | None = None
    lateral_resistance_kn_m: Annotated[float, Field(ge=0.1, le=100_000)] | None = None
    lateral_yield_mm: Annotated[float, Field(ge=0.1, le=1000)] | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.ultimate_mpa < self.yield_mpa + 1:
            raise ValueError(f"needs an ultimate_mpa above its yield_mpa, and has {self.ultimate_mpa:g}. Give both")
        is_clay = self.soil_friction_deg == 0 and self.soil_cohesion_kpa >= 1
        if not is_clay and self.soil_friction_deg < 25:
            raise ValueError("needs a soil_friction_deg of 25 to 35; or, for clay, 0 and a soil_cohesion_kpa")
        return self


class Ignition(Section):
    model: Literal["observed", "tree"] = "tree"
    power_spark: Probability = USUAL_POWER_SPARK
    combine: Literal["independent", "sum"] = "independent"
    probability: Probability | None = None
    building_fires: bool = False


class Consequence(Section):
    zones: Literal["physics", "fitted"] = "physics"
    leak_mm: Annotated[float, Field(ge=0.1, le=8000)] | None = None
    leak_share: Annotated[float, Field(ge=0.001, le=1)] | None = None
    pinhole_mm: Annotated[float, Field(ge=0.1, le=8000)] = 20
    hole_mm: Annotated[float, Field(ge=0.1, le=8000)] | None = None
    discharge_coefficient: Annotated[float, Field(ge=0.1, le=1)] = 0.62
    roughness_mm: Annotated[float, Field(ge=0.001, le=3)] = 0.1
    shutoff_s: Annotated[float, Field(ge=1, le=86_400)] = 600
    liquid_shutoff_s: Annotated[float, Field(ge=1, le=86_400)] = 600
    automatic_shutoff_s: Annotated[float, Field(ge=1, le=86_400)] = 60
    supply_m: Annotated[float, Field(ge=10, le=500_000)] = 10_000
    pump_runout: Annotated[float, Field(ge=1, le=10)] = 1.25
    drain_share: Probability = 0.1
    gas_cloud: bool = True
    heat_floor: bool = False
    monotonic_zones: bool = False
    radiant_fraction: Annotated[float, Field(ge=0.01, le=1)] | None = None
    pool_emissive_power: Literal["aloha", "yellow_book", "mudan"] = "aloha"
    tnt_yield: Probability = 0.1
    terrain: Literal["rural", "urban"] = "rural"
    temperature_c: Annotated[float, Field(ge=-50, le=60)] = 15
    humidity: Probability = 0.7
    heat_probit: Label = "tsao_perry"
    toxic_probit: Label = "lees"
    blast_probit: Label = "hse"

    @model_validator(mode="after")
    def _has_one_size_of_leak(self) -> Self:
        if self.leak_mm and self.leak_share:
            raise ValueError("takes leak_mm or leak_share, and not both")
        return self


class GasRisk(Section):
    method: Literal["event_tree", "worst_case"] = "event_tree"
    excavation_by_diameter: bool = False
    cell_m: Annotated[float, Field(ge=1, le=5000)] = 50
    refinement: Annotated[float, Field(ge=0.5, le=4)] = 1
    levels: Annotated[list[Risk], Field(min_length=1, max_length=20), AfterValidator(descending)] = Field(
        default=[1e-4, 1e-5, 1e-6, 1e-7, 1e-8]
    )
    acceptable_per_year: Risk = 1e-5
    intolerable_per_year: Risk = 1e-4

    @model_validator(mode="after")
    def _limits_are_in_order(self) -> Self:
        if self.acceptable_per_year > self.intolerable_per_year:
            raise ValueError("needs acceptable_per_year to be no more than intolerable_per_year")
        return self


class Yearly(Section):
    sources: Annotated[list[str], BeforeValidator(as_keys)] | None = None
    pga_levels_g: Annotated[list[Annotated[float, Field(ge=1e-4, le=10)]], FEW, ASCENDING] | None = None
    pgv_levels_cms: Annotated[list[Annotated[float, Field(ge=0.01, le=2000)]], FEW, ASCENDING] | None = None
    return_periods: Annotated[list[Annotated[float, Field(ge=1, le=1e7)]], FEW, ASCENDING] = Field(
        default=[475.0, 2475.0]
    )
    max_distance_km: Annotated[float, Field(ge=1, le=1000)] = 300
    everyday: bool = True


class People(Section):
    ranking_zone: Zone = "lethal_1"


class Retrofit(Section):
    material: Label | None = None
    joint: Joint | None = None
    pipelines: Annotated[list[str], BeforeValidator(as_keys)] | None = None
    worst_segments: Annotated[int, Field(ge=1, le=limits.SEGMENTS)] | None = None
    anchor: Annotated[bool | list[str], BeforeValidator(all_or_keys)] = False
    plan: Annotated[list[Annotated[int, Field(ge=1, le=2**31 - 1)]], BeforeValidator(as_ids)] | None = None

    @property
    def lays_pipe(self) -> bool:
        return bool(self.material or self.plan)

    @model_validator(mode="after")
    def _says_what_to_lay(self) -> Self:
        if self.material is None and self.given_of("joint", "pipelines", "worst_segments"):
            raise ValueError('needs the new pipe\'s material, as in material = "ductile_iron"')
        return self


class Precision(Section):
    relative_error: Annotated[float, Field(gt=0, lt=1)]
    measure: Label = "people"
    zone: Zone | None = None

    @property
    def is_of_water_service(self) -> bool:
        return any(part in self.measure for part in ("water_served", "water_days", "without_water"))

    @model_validator(mode="after")
    def _zone_belongs(self) -> Self:
        if self.zone and self.measure.removesuffix("_per_year") not in ("area_m2", "people", "buildings"):
            raise ValueError("takes a zone only for area_m2, people or buildings")
        return self


class Study(Section):
    """A checked study. Make one with `read_study` or `make_study`."""

    name: Name
    city: Name
    analysis: Literal["earthquake", "gas_risk", "yearly"] = "earthquake"
    defaults: Literal["observed", "published"] = "observed"
    iterations: Annotated[int, BeforeValidator(as_whole), Field(ge=1), AfterValidator(within_limit)] = 10_000
    keep_iterations: Annotated[int, BeforeValidator(as_whole), Field(ge=0, le=2**31 - 1)] = 100_000
    precision: Precision | None = None
    seed: Annotated[int, Field(ge=0, le=2**63 - 1)] = 1
    earthquake: Earthquake | None = None
    shaking: Shaking = Shaking.model_construct()
    ground_failure: GroundFailure = GroundFailure()
    facilities: Facilities = Facilities()
    pipes: Pipes = Pipes()
    crossing: Crossing = Crossing()
    ignition: Ignition = Ignition()
    wind: Wind = Wind()
    consequence: Consequence = Consequence()
    people: People = People()
    service: Service = Service()
    retrofit: Retrofit = Retrofit()
    gas_risk: GasRisk = GasRisk()
    yearly: Yearly = Yearly()
    plan: Plan = Plan()

    @property
    def foreign_keys(self) -> set[str]:
        """Those that belong only to other analyses."""
        return set().union(*_KEYS_OF.values()) - _KEYS_OF[self.analysis]

    @property
    def adds_everyday_risk(self) -> bool:
        """Whether it is yearly, and asks for the everyday risk of gas lines beside that of earthquakes."""
        return self.analysis == "yearly" and self.yearly.everyday

    def written(self, *dotted_keys: str) -> list[str]:
        """Those of these keys, such as "wind.from_deg", that the user wrote."""
        parts = (key.split(".") for key in dotted_keys)
        return [f"{section}.{key}" for section, key in parts if getattr(self, section).gives(key)]

    @property
    def config_json(self) -> str:
        """The keys that a run of its analysis reads, with every default filled in."""
        left_out: dict[str, Any] = dict.fromkeys(self.foreign_keys | _OF_NO_RUN, True)
        if self.analysis == "gas_risk":
            left_out["ignition"] = set(Ignition.model_fields) - {"model"}
        return self.model_dump_json(exclude_none=True, exclude=left_out)

    @model_validator(mode="before")
    @classmethod
    def _worst_case_has_long_segments(cls, given: Any) -> Any:
        with suppress(KeyError, TypeError):
            if given["analysis"] == "gas_risk" and given["gas_risk"]["method"] == "worst_case":
                return given | {"pipes": {"segment_m": 1000} | given.get("pipes", {})}
        return given

    @model_validator(mode="before")
    @classmethod
    def _precision_has_room(cls, given: Any) -> Any:
        return {"iterations": 1_000_000} | given if isinstance(given, dict) and given.get("precision") else given

    @model_validator(mode="after")
    def _takes_its_defaults(self) -> Self:
        # Through __dict__, as the study is frozen, and must still tell which keys were written.
        sections = self.__dict__
        for name, narrower_keys in NARROWER_KEYS.items():
            section = sections[name]
            written = {narrow: getattr(section, wide) for wide, narrow in narrower_keys.items() if section.gives(wide)}
            sections[name] = section.with_defaults(written)
        if self.analysis == "yearly" and self.precision and self.precision.zone is None:
            sections["precision"] = self.precision.with_defaults({"measure": "failures"})
        is_worst_case = self.gas_risk.method == "worst_case"
        if self.defaults == "observed":
            for name, values in OBSERVED.items():
                sections[name] = sections[name].with_defaults(values)
        if is_worst_case:  # it has no heat, so without its blast a sweet gas would be harmless
            sections["consequence"] = self.consequence.with_defaults({"gas_cloud": True})
        # Either of the two, without the other, would put a large line's risk out by a factor of three.
        by_diameter = self.ignition.model == "observed" and not is_worst_case
        sections["gas_risk"] = self.gas_risk.with_defaults({"excavation_by_diameter": by_diameter})
        return self

    @model_validator(mode="after")
    def _fits_its_analysis(self) -> Self:
        if self.analysis == "earthquake" and self.gives("gas_risk"):
            raise ValueError('has [gas_risk], and so needs analysis = "gas_risk" at the top')
        if self.analysis != "yearly" and self.gives("yearly"):
            raise ValueError('has [yearly], and so needs analysis = "yearly" at the top')
        if self.analysis == "earthquake" and not self.gives("shaking"):
            raise ValueError(
                'lacks [shaking]. Add it, with models = ["kale2015_iran"], a shakemap, or pga_g and pgv_cms'
            )
        if self.analysis == "gas_risk" and self.consequence.zones == "fitted":
            raise ValueError('is of gas risk, which takes no consequence.zones = "fitted". Remove that')
        if self.gas_risk.method == "worst_case" and (self.wind.rose or self.wind.sector_deg):
            raise ValueError('has method = "worst_case", which takes one wind. Give wind.from_deg, or use "event_tree"')
        return self

    @model_validator(mode="after")
    def _fits_a_year(self) -> Self:
        if self.analysis != "yearly":
            return self
        if not self.shaking.models:
            raise ValueError('is yearly, and so needs [shaking] with models, such as ["bssa2014"]')
        if self.gas_risk.method == "worst_case":
            raise ValueError('is yearly, and cannot add a worst case to its risk. Remove method = "worst_case"')
        if self.yearly.everyday and self.consequence.zones == "fitted":
            raise ValueError(
                'adds everyday gas risk, which takes no consequence.zones = "fitted". '
                "Remove that, or set yearly.everyday = false"
            )
        return self

    @model_validator(mode="after")
    def _models_have_an_earthquake(self) -> Self:
        quake = self.earthquake
        if (
            self.analysis != "yearly"
            and self.shaking.models
            and not (quake and quake.depth_km and (quake.place or quake.fault))
        ):
            raise ValueError("needs an [earthquake] section with magnitude, depth_km, and lon and lat or a fault")
        return self
