"""What is assumed of a pipe and a fault where they cross. AMOUNT stands for the crossings concerned."""

import numpy as np

from pyrisk.damage.compute.crossing_pipe import CrossingPipe
from pyrisk.damage.compute.fault_slip import FITTED_MAGNITUDES, FaultSlip
from pyrisk.hazard.compute.sources import MappedFault
from pyrisk.models.arrays import Floats
from pyrisk.runs.notes import AMOUNT, Note, Topic
from pyrisk.study.keys import Crossing

_SOIL_KEYS = ("soil_friction_deg", "soil_cohesion_kpa", "soil_density_kg_m3")
_SPRING_KEYS = ("axial_friction_kn_m", "lateral_resistance_kn_m", "lateral_yield_mm")
STRAIN_KEYS = tuple(key for key in Crossing.model_fields if key not in ("surface_rupture", "steel_model"))
# They only prompt a warning: the share of a fault that is near an end, and the gap at which two faults meet.
_END_SHARE, _MEETING_KM = 0.2, 2
_OBLIQUE_DEG = 16  # likewise: so near to a rake at which the style of faulting changes
_BY_SLIP_ALONE = "by slip alone, whichever way it pulls, with chances assumed after ALA (2001)"


def notes_on_pipe(
    keys: Crossing,
    pipe: CrossingPipe,
    behaviour: str,
    diameter_mm: float | None,
    wall_mm: float | None,
    cover_m: float | None,
) -> list[Note]:
    """For the pipe that `CrossingPipe.of` made of these values."""
    if pipe.steel:
        return _notes_on_strain(keys, wall_mm, cover_m)
    if behaviour == "jointed":
        return [Note.assumption(f"At {AMOUNT}, pipe with joints or weak welds fails {_BY_SLIP_ALONE}.")]
    if behaviour == "continuous" or keys.steel_model != "strain":
        return [Note.assumption(f"At {AMOUNT}, continuous pipe fails {_BY_SLIP_ALONE} for welded steel.")]
    if diameter_mm and (wall_mm or keys.default_wall_mm):
        reason = "is too small, too large or too deep for the models of strain"
    else:
        reason = "lacks its diameter_mm or its wall_mm"
    text = f"At {AMOUNT}, welded steel {reason}. It fails {_BY_SLIP_ALONE}. Pipe that is shortened fails far sooner."
    return [Note.assumption(text, "crossing.default_wall_mm" if diameter_mm and "lacks" in reason else None)]


def _notes_on_strain(keys: Crossing, wall_mm: float | None, cover_m: float | None) -> list[Note]:
    wanted = ["yield_mpa", "ultimate_mpa", "anchor_m"]
    if wall_mm is None:
        wanted.append("default_wall_mm")
    if len(keys.given_of(*_SPRING_KEYS)) < len(_SPRING_KEYS):
        wanted += [*_SOIL_KEYS, "default_cover_m"] if cover_m is None else _SOIL_KEYS
    assumed = [key for key in wanted if key.startswith("default_") or not keys.gives(key)]
    text = f"At {AMOUNT}, steel fails by its strain. It is taken to be straight, with welds as strong as itself."
    if not assumed:
        return [Note.assumption(text)]
    values = ", ".join(f"{key} = {getattr(keys, key):g}" for key in assumed)
    return [Note.assumption(f"{text} Taken from [crossing]: {values}.", f"crossing.{assumed[0]}")]


def notes_on_fault(fault: FaultSlip, name: str, magnitudes: tuple[float, float] | None) -> list[Note]:
    """`magnitudes` has a scenario's least and greatest."""
    notes = []
    if len(fault.rakes_deg) > 1:
        text = (
            f"The rake of {name} is unknown, or its sense is. At {AMOUNT} it is taken as strike-slip, as likely to the "
            "left as to the right. That decides whether steel holds, so give its rake_deg and clear any sense_unknown."
        )
        notes.append(Note.assumption(text))
    if any(abs(abs(rake_deg) % 90 - 45) < _OBLIQUE_DEG for rake_deg in fault.rakes_deg):
        text = (
            f"At {AMOUNT}, the oblique slip of {name} takes the offsets of {fault.mechanism.replace('_', '-')} faults. "
            "A rake a few degrees off may take others, and halve or double the chance of failure."
        )
        notes.append(Note.assumption(text))
    if fault.slip_per_offset > 1:
        text = (
            f"At {AMOUNT}, the offset of {name} is taken as vertical, so that its slip is "
            f"{fault.slip_per_offset:.2f} times as much (dip_slip in model.crossing_coefficient)."
        )
        notes.append(Note.assumption(text))
    if fault.mechanism != "strike_slip" and fault.dip_deg == 90:
        text = f"At {AMOUNT}, {name} slips along a vertical dip, and so only shears pipe. Check its dip_deg."
        notes.append(Note.warning(text))
    least, greatest = FITTED_MAGNITUDES[fault.mechanism]
    if magnitudes and not least <= magnitudes[0] <= magnitudes[1] <= greatest:
        text = f"The offsets of {fault.offset_model} were fitted to magnitudes {least:g} to {greatest:g}: extrapolated."
        notes.append(Note.warning(text, "earthquake.magnitude"))
    return notes


def note_on_sections(name: str) -> Note:
    """For the crossings that `near_another_section` counts."""
    return Note.warning(
        f"Offsets may be far too rare and too small at {AMOUNT} near where {name} meets another, since no rupture "
        "passes from one to the next. If they are sections of one fault, load them as one line.",
        topic=Topic.HARM_LEFT_OUT,
    )


def near_another_section(fault: MappedFault, faults: list[MappedFault], along_km: Floats) -> int:
    """How many of these points along a fault are near an end at which another of the faults ends too."""

    def ends_km(of_fault: MappedFault) -> Floats:
        return np.array([of_fault.plane.edges[0, 0], of_fault.plane.edges[-1, 1]])

    other_ends_km = np.array([ends_km(other) for other in faults if other.key != fault.key]).reshape(-1, 2)
    gap_km = np.linalg.norm(ends_km(fault)[:, None] - other_ends_km, axis=-1)
    start_meets, end_meets = (gap_km < _MEETING_KM).any(axis=1)
    share = along_km / fault.plane.length_km
    return int((start_meets & (share < _END_SHARE) | end_meets & (share > 1 - _END_SHARE)).sum())
