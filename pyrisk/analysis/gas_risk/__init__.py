"""The yearly risk around gas lines: to a person at each place, and to society."""

from functools import partial

from pyrisk.analysis.gas_risk import contours, frequencies, lines, population, store, threat_zones
from pyrisk.analysis.gas_risk.hazards import Hazards
from pyrisk.analysis.gas_risk.individual import GridRisk
from pyrisk.analysis.gas_risk.societal import SocietalRisk
from pyrisk.inventory.cities import layer_warnings
from pyrisk.runs.context import RunContext


def analyse(context: RunContext) -> None:
    context.progress("Cutting segments", 0, None)
    context.notes += layer_warnings(context.session, context.city)
    if context.study.pipes.fragility:
        context.notes.append("Only an earthquake study reads pipes.fragility, so it has no effect.")
    gas = lines.gather(context)
    per_year = frequencies.per_year(context, gas.rows)
    hazards = Hazards(context, gas, per_year)
    context.notes += context.study.wind.notes(sized_by_it=True, with_sectors=True)

    context.progress("Placing people", 0, None)
    societal = SocietalRisk(context, *population.gather(context, gas.grid), len(gas.rows))
    individual = GridRisk(gas, context.workers)
    for hazard in hazards:
        individual.add(hazard, meanwhile=partial(societal.add, hazard))
    if context.study.gas_risk.method == "worst_case":
        context.notes = [
            note for note in context.notes if "jet fire" not in note and "jet's surface" not in note
        ]  # no heat
    keys, risk = individual.total()

    context.progress("Storing the grid", 0, None)
    store.grid_risk(context, gas.grid, individual, keys, risk)
    store.societal_risk(context, gas, per_year, societal, peak=float(risk.max(initial=0)))
    context.progress("Drawing contours and threat zones", 0, None)
    contours.store(context, gas.grid, keys, risk)
    threat_zones.store(context, gas, hazards)
