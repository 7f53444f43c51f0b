"""Says how service is computed, what is assumed for it, and which of the study's keys do nothing."""

from pyrisk.runs.notes import Note, Topic, no_effect
from pyrisk.service.compute.epanet_pumps import MOST_LIFT_M
from pyrisk.service.compute.service import Service
from pyrisk.service.compute.water_model import WaterModel
from pyrisk.study.keys import Study

_OF_PRESSURE = ("minimum_pressure_m", "required_pressure_m", "pressure_exponent")
_OF_HOLES = ("breaks_as", "leak_size", "discharge_coefficient")
_OF_HYDRAULICS = ("hydraulic_iterations", "restoration_solves", *_OF_HOLES, *_OF_PRESSURE)
_OF_CREWS = ("workers", "delay_days")

_WHAT_IS_MISSED = {
    "water": "Breaks drain a real network. The Hazus index allows for that, but not for facilities.",
    "gas": "Pressure, shutting off for safety and relighting are left out.",
    "power": "Lines never fail here, and carry any load.",
}


def notes_on_method(study: Study, service: Service) -> list[Note]:
    settings, notes = study.service, []
    for name, network in service.networks.items():
        if name == "water" and service.hydraulics:
            notes += [_note_on_leaks(study), *_notes_on_pumps(service.hydraulics.model)]
            continue
        text = f"The service of {name} is the best case: any path to a source will do. {_WHAT_IS_MISSED[name]}"
        notes.append(Note.warning(text, topic=Topic.BEST_CASE))
        if network.graph.is_model and network.pipes and settings.hydraulics:
            text = (
                "The water model is not solved, as the EPANET toolkit is not installed here. "
                "Install the package epanet-plus, or set service.hydraulics = false."
            )
            notes.append(Note.warning(text, "service.hydraulics", Topic.SERVICE_LEFT_OUT))
    if any(network.pipes for network in service.networks.values()) and not settings.gives("workers"):
        text = f"{settings.workers:g} workers are assumed for each network of pipes (service.workers)."
        notes.append(Note.assumption(text, "service.workers"))
    if _has_tanks(service) and not settings.gives("tank_hours"):
        text = f"A tank that nothing refills is assumed to last {settings.tank_hours:g} hours (service.tank_hours)."
        notes.append(Note.assumption(text, "service.tank_hours"))
    return [*notes, Note.information("No computed outage has been compared with an observed one.")]


def _has_tanks(service: Service) -> bool:
    return any(network.graph.sources.is_tank.any() for network in service.networks.values())


def _note_on_leaks(study: Study) -> Note:
    settings = study.service
    if isinstance(settings.leak_size, str):
        text = f"A leak of water has the size '{settings.leak_size}' of model.leak_size (service.leak_size)."
    else:
        text = f"A leak of water is a hole of {settings.leak_size:g} of the bore (service.leak_size)."
    if settings.gives("leak_size"):
        return Note.information(text, "service.leak_size")
    return Note.assumption(
        f'{text} That matters: under "rewet", a damaged network can serve far less.', "service.leak_size"
    )


def _notes_on_pumps(model: WaterModel) -> list[Note]:
    if not any(device.power_kw for device in model.devices.values()):
        return []
    text = (
        f"A pump of constant power is assumed to lift by {MOST_LIFT_M:,} m at most. Give it a curve to say otherwise."
    )
    return [Note.assumption(text)]


def notes_on_idle_keys(study: Study, service: Service | None) -> list[Note]:
    def written(*keys: str) -> list[str]:
        return study.written(*(f"service.{key}" for key in keys))

    if service is None:
        reason = "No network has a source" if study.service.include else "Service is left out"
        return no_effect(reason, written(*sorted(study.service.model_fields_set - {"include"})))
    networks, notes = service.networks, []
    if not service.hydraulics:
        has_model = "water" in networks and networks["water"].graph.is_model
        notes += no_effect("No water model is solved", written(*_OF_HYDRAULICS, *([] if has_model else ["hydraulics"])))
    if not any(network.pipes for network in networks.values()):
        notes += no_effect("No network with a source has pipes", written(*_OF_CREWS, "leaks_cut"))
    elif service.hydraulics and "gas" not in networks:
        notes += no_effect("Hydraulics says what a leak of water does", written("leaks_cut"))
    if not _has_tanks(service):
        notes += no_effect("No tank lives on another source", written("tank_hours"))
    return notes
