"""Notes on what an EPANET file holds and its rows do not."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from pyrisk.inventory.network.entries import Row
from pyrisk.inventory.network.nodes import Demand
from pyrisk.inventory.network.settings import Settings, last_number, option_lines
from pyrisk.inventory.readers.epanet_grammar import InputFile, keyword
from pyrisk.wording import count, some

# How far a pattern's mean may lie from 1 without a warning (assumed). A head is far more telling than a demand.
_DEMAND_TOLERANCE, _HEAD_TOLERANCE = 0.1, 0.01
_WATER_VISCOSITY_FT2S = 1.1e-5


def _pattern_means(file: InputFile) -> dict[str, float]:
    multipliers: dict[str, list[float]] = defaultdict(list)
    for entry in file.entries("PATTERNS"):
        with suppress(ValueError):  # patterns are not kept, so a fault in one stops nothing
            multipliers[entry.id] += [entry.number(index) or 0 for index in range(1, len(entry.words))]
    return {name: sum(values) / len(values) for name, values in multipliers.items() if values}


def _demand_warnings(demands: Mapping[str, list[Demand]], means: Mapping[str, float]) -> list[str]:
    drawn = [demand for of_junction in demands.values() for demand in of_junction if demand.lps]
    if not any(demand.lps > 0 for demand in drawn):
        return ["No junction has a demand, so there is no share of it to serve. Give them demand_lps."]
    used = dict.fromkeys(demand.pattern for demand in drawn if demand.pattern in means)
    far = [f"{name} ({means[name]:,.3g})" for name in used if abs(means[name] - 1) > _DEMAND_TOLERANCE]
    if not far:
        return []
    base_lps = sum(demand.lps for demand in drawn)
    mean_lps = sum(demand.lps * means.get(demand.pattern, 1) for demand in drawn)
    return [
        f"The base demands are not the mean demands, since the mean of a pattern is far from 1: {some(far)}. "
        f"They add up to {base_lps:,.1f} L/s, and the means to {mean_lps:,.1f} L/s. Runs use the base demands: "
        "correct them in the file, or demand_lps in inventory.node."
    ]


def _head_warnings(file: InputFile, means: Mapping[str, float]) -> list[str]:
    patterned = [entry for entry in file.entries("RESERVOIRS", "TANKS") if len(entry.words) == 3]
    mean_of = {entry.id: means.get(entry.words[2], 1) for entry in patterned}
    far = [f"{name} ({mean:,.3g})" for name, mean in mean_of.items() if abs(mean - 1) > _HEAD_TOLERANCE]
    if not far:
        return []
    return [
        f"A reservoir keeps its stated head, though the mean of its pattern is far from 1: {some(far)}. "
        "Correct the head in the file, or elevation_m in inventory.node."
    ]


def _switch_warnings(file: InputFile, links: list[Row]) -> list[str]:
    """On the links that the file runs by time or by level, and that now stay as they start."""
    switched: set[str] = set()
    for entry in file.entries("CONTROLS", "RULES"):
        is_action = entry.section == "RULES" and keyword(entry.id, ["THEN", "ELSE", "AND"])
        switched.update(entry.words[2:3] if is_action else entry.words[1:2] if entry.section == "CONTROLS" else ())
    timed = [pump.id for pump in file.entries("PUMPS") if any(keyword(name, ["PATT"]) for name in pump.words[3::2])]
    closed = [link.key for link in links if link.values.get("link_status") == "closed" and link.key in switched]
    notes = []
    if closed:
        notes.append(
            f"Closed at the start, and now for good, though a control or rule may open them: {some(closed)}. "
            "To open one, change [STATUS], or its link_status."
        )
    if timed:
        notes.append(f"These pumps keep their stated speed and status, in place of their pattern: {some(timed)}.")
    return notes


def _has_own_viscosity(file: InputFile, settings: Settings) -> bool:
    viscosity = last_number(file, option_lines(file, "VISC"), 1, 1)
    if viscosity <= 1e-3:  # EPANET takes so small a number for the viscosity itself, and not for a ratio
        viscosity /= _WATER_VISCOSITY_FT2S * (0.3048 / settings.length_m) ** 2
    return abs(viscosity - 1) > 1e-3


def _dropped(file: InputFile, settings: Settings, means: Mapping[str, float]) -> list[str]:
    counts = {
        "pattern": len(means),
        "control": len(file.entries("CONTROLS")),
        "rule": sum(bool(keyword(entry.id, ["RULE"])) for entry in file.entries("RULES")),
    }
    notes = []
    if in_time := [count(amount, noun) for noun, amount in counts.items() if amount]:
        notes.append(
            f"Not kept: {', '.join(in_time)}. Runs solve one steady state, with the base demands, and with tanks, "
            "pumps and valves as they start."
        )
    of_pressure = [entry for entry in option_lines(file, "PRES") if keyword(entry.words[1], ["EXP"])]
    if of_pressure or option_lines(file, "MINI") or option_lines(file, "REQ"):
        notes.append("Not kept: the file's pressures for demand. A study's [service] section gives those.")
    if _has_own_viscosity(file, settings):
        notes.append("Not kept: VISCOSITY. Runs take that of water at 20 °C.")
    if settings.specific_gravity != 1:
        notes.append(f"Not kept: SPECIFIC GRAVITY {settings.specific_gravity:g}. It only turns pressures into heads.")
    if settings.emitter_exponent != 0.5 and file.entries("EMITTERS"):
        notes.append(
            f"Not kept: EMITTER EXPONENT {settings.emitter_exponent:g}. Runs take 0.5, so the emitters' flows are "
            "right only at 1 m of pressure. Correct emitter_lps in inventory.node."
        )
    if leaky := file.entries("LEAKAGE"):
        notes.append(f"Not kept: the [LEAKAGE] of {count(len(leaky), 'pipe')}. Add it to the demands or the emitters.")
    return notes


def omissions(file: InputFile, settings: Settings, demands: Mapping[str, list[Demand]], links: list[Row]) -> list[str]:
    """Warnings first. `links` are the rows of all pipes, pumps and valves."""
    means = _pattern_means(file)
    warnings = _demand_warnings(demands, means) + _head_warnings(file, means) + _switch_warnings(file, links)
    return warnings + _dropped(file, settings, means)
