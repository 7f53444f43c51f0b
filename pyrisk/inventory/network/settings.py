"""The [OPTIONS] of an EPANET file, and the factors that bring its numbers to the layers' units."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyrisk.errors import InputError
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile, keyword
from pyrisk.wording import quoted

_FOOT_M, _GALLON_L, _IMPERIAL_GALLON_L, _DAY_S = 0.3048, 3.785411784, 4.54609, 86_400
_CUBIC_FOOT_L = 1000 * _FOOT_M**3
_LPS_PER_UNIT = {
    "CFS": _CUBIC_FOOT_L,
    "GPM": _GALLON_L / 60,
    "MGD": 1e6 * _GALLON_L / _DAY_S,
    "IMGD": 1e6 * _IMPERIAL_GALLON_L / _DAY_S,
    "AFD": 43_560 * _CUBIC_FOOT_L / _DAY_S,
    "LPS": 1,
    "SI": 1,
    "LPM": 1 / 60,
    "MLD": 1e6 / _DAY_S,
    "CMH": 1000 / 3600,
    "CMD": 1000 / _DAY_S,
    "CMS": 1000,
}
# These are rounded as EPANET rounds them (its types.h), so that a valve holds the head that it holds there.
_M_PER_PSI = _FOOT_M / 0.4333
_KPA_PER_PSI, _BAR_PER_PSI, _KW_PER_HP = 6.895, 0.068948, 0.7457
_PRESSURE_UNITS = ("PSI", "KPA", "METERS", "BAR", "FEET")
ROUGHNESS_COLUMNS = {"H-W": "hazen_williams_c", "D-W": "darcy_roughness_mm", "C-M": "manning_n"}


@dataclass(frozen=True)
class Settings:
    """A field that is named for a unit multiplies the file's number to give that unit."""

    length_m: float
    diameter_mm: float
    flow_lps: float
    pressure_m: float
    power_kw: float
    emitter_lps: float
    roughness: float
    roughness_column: str
    flow_unit: str
    pressure_unit: str
    demand_multiplier: float
    default_pattern: str
    specific_gravity: float
    emitter_exponent: float


def option_lines(file: InputFile, name: str) -> list[Entry]:
    """The lines of [OPTIONS] whose first word begins so, and that give a value."""
    return [entry for entry in file.entries("OPTIONS") if keyword(entry.id, [name]) and len(entry.words) > 1]


def _choice(file: InputFile, lines: list[Entry], choices: Sequence[str], default: str) -> str:
    if not lines:
        return default
    last = lines[-1]
    if chosen := keyword(last.words[1], choices) or keyword(last.words[-1], choices):
        return chosen
    raise InputError(
        f"{file.label}, line {last.line}: {quoted(last.words[1])} is no choice for {last.id.upper()}. "
        f"Correct it to one of {', '.join(choices)}."
    )


def last_number(file: InputFile, lines: list[Entry], index: int, default: float) -> float:
    """The number at this index of the last of these lines that has one."""
    whole = [entry for entry in lines if len(entry.words) > index]
    if not whole:
        return default
    try:
        number = whole[-1].number(index) or 0
    except ValueError:
        number = 0
    if number <= 0:
        word = quoted(whole[-1].words[index])
        raise InputError(f"{file.label}, line {whole[-1].line}: {word} is no number above 0. Correct it.")
    return number


def read_settings(file: InputFile) -> Settings:
    is_metric, flow_unit = file.is_metric(), file.flow_unit() or "GPM"
    formula = _choice(file, option_lines(file, "HEADL"), list(ROUGHNESS_COLUMNS), "H-W")
    of_pressure = [entry for entry in option_lines(file, "PRES") if not keyword(entry.words[1], ["EXP"])]
    pressure_unit = _choice(file, of_pressure, _PRESSURE_UNITS, "METERS" if is_metric else "PSI")
    of_multiplier = [entry for entry in option_lines(file, "DEMA") if not keyword(entry.words[1], ["MODEL"])]
    gravity = last_number(file, option_lines(file, "SPEC"), 2, 1)
    exponent = last_number(file, option_lines(file, "EMIT"), 2, 0.5)
    patterns = option_lines(file, "PATT")

    m_per_psi = _M_PER_PSI / gravity
    m_per_unit = {
        "PSI": m_per_psi,
        "KPA": m_per_psi / _KPA_PER_PSI,
        "BAR": m_per_psi / _BAR_PER_PSI,
        "METERS": 1,
        "FEET": _FOOT_M,
    }
    # An emitter's coefficient is its flow at 1 m or at 1 psi, whatever the unit of pressure.
    emitter_pressure_m = 1 if is_metric else m_per_psi
    length_m = 1 if is_metric else _FOOT_M
    return Settings(
        length_m=length_m,
        diameter_mm=1 if is_metric else 25.4,
        flow_lps=_LPS_PER_UNIT[flow_unit],
        pressure_m=m_per_unit[pressure_unit],
        power_kw=1 if is_metric else _KW_PER_HP,
        emitter_lps=_LPS_PER_UNIT[flow_unit] / emitter_pressure_m ** min(exponent, 100),
        roughness=length_m if formula == "D-W" else 1,  # thousandths of a foot, or of a metre
        roughness_column=ROUGHNESS_COLUMNS[formula],
        flow_unit=flow_unit,
        pressure_unit=pressure_unit,
        demand_multiplier=last_number(file, of_multiplier, 2, 1),
        default_pattern=patterns[-1].words[1] if patterns else "1",
        specific_gravity=gravity,
        emitter_exponent=exponent,
    )
