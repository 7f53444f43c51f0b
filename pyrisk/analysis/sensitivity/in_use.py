"""Finds the assumptions that a study's run really rests on, and what lacks the data for each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyrisk.analysis.sensitivity.assumptions import ASSUMPTIONS, Assumption
from pyrisk.analysis.sensitivity.baseline import Baseline
from pyrisk.analysis.sensitivity.variants import Fill, read_filled
from pyrisk.damage.read.facility_classes import count_facilities, count_unknown_anchorage
from pyrisk.damage.read.retrofit import read_keys_to_anchor
from pyrisk.hazard.compute.medians import ModelledMedians
from pyrisk.hazard.read.soil import read_soil
from pyrisk.models.arrays import Booleans
from pyrisk.runs.context import RunContext
from pyrisk.runs.trial import TrialContext
from pyrisk.study.keys import USUAL_LEAK_SHARE
from pyrisk.wording import count

_YEARS_APART = (1, 9998)  # before and after every year that a rule can name, but for that of new pipe


@dataclass(frozen=True)
class Used:
    assumption: Assumption
    taken: Any  # the value that the run took; None where it took none in particular
    segments: Booleans | None = None  # which of them lack the data
    others: str = ""  # what else lacks it, in words


def find_used(context: TrialContext, baseline: Baseline) -> list[Used]:
    """In the order of ASSUMPTIONS. The context has the notes of the run."""
    noted = {note.key for note in context.notes if note.kind == "assumption"}
    found = [
        *_of_strength(context, baseline),
        *_of_releases(context, baseline, noted),
        *_of_ground(context, baseline, noted),
        *_of_facilities(context, baseline, noted),
        *_of_service(context, baseline),
        *_of_models(baseline),
    ]
    found = [used for used in found if used.segments is None or used.segments.any() or used.others]
    return sorted(found, key=lambda used: list(ASSUMPTIONS).index(used.assumption.name))


def _by_key(context: RunContext, name: str, segments: Booleans | None = None, others: str = "") -> Used:
    assumption = ASSUMPTIONS[name]
    assert assumption.key
    section, key = assumption.key.split(".")
    return Used(assumption, getattr(getattr(context.study, section), key), segments, others)


def _by_the_rate(baseline: Baseline) -> Booleans:
    """By segment: whether a repair rate can fail it. One with a curve of its own has that only where ground fails."""
    damage = baseline.scenario.pipe_damage
    by_rate = damage.pipes.length_m > 0
    if damage.pipes.curves:
        by_rate[damage.pipes.curves.segments] = False
    for ground in damage.ground:
        by_rate[ground.sites] = damage.pipes.length_m[ground.sites] > 0
    return np.asarray(by_rate)


def _of_strength(context: TrialContext, baseline: Baseline) -> Iterator[Used]:
    pipes, settings = baseline.scenario.pipe_damage.pipes, context.study.pipes
    if not len(pipes):
        return
    kinds, kind_no = pipes.segments.kinds, pipes.segments.kind_no
    is_crossing = np.arange(len(pipes)) >= pipes.crossings.real_segments
    no_material = np.array([kind.material is None for kind in kinds])[kind_no] & (_by_the_rate(baseline) | is_crossing)
    is_transmission = np.zeros(len(pipes), bool)
    if (no_material & pipes.flammable).any():
        pressure_kpa = context.session.arrays("analysis/sensitivity.stated", city=context.city)["pressure_kpa"]
        is_transmission = pressure_kpa > context.parameter("distribution_up_to_kpa")
    of_fuel = no_material & pipes.flammable
    yield Used(ASSUMPTIONS["fuel_material"], settings.default_material, of_fuel & ~is_transmission)
    yield Used(ASSUMPTIONS["transmission_material"], settings.default_material, of_fuel & is_transmission)
    yield Used(ASSUMPTIONS["water_material"], settings.default_water_material, no_material & ~pipes.flammable)

    # The age counts only where some rule reads it: for the rate, or at a fault.
    no_year = np.array([kind.year_built is None for kind in kinds])[kind_no]
    if no_year.any():
        old, new = (read_filled(context, baseline, [Fill(no_year, "year_built", year)]) for year in _YEARS_APART)
        differs = old.pipes.shaking_factor != new.pipes.shaking_factor
        differs = (differs | (old.pipes.ground_factor != new.pipes.ground_factor)) & _by_the_rate(baseline)
        if old.crossings and new.crossings:
            differs[is_crossing] = [a != b for a, b in zip(old.crossings.pipes, new.crossings.pipes, strict=True)]
        yield Used(ASSUMPTIONS["age"], None, differs)


def _of_releases(context: RunContext, baseline: Baseline, noted: set[str | None]) -> Iterator[Used]:
    if baseline.fires is None:
        return
    is_fuel = baseline.scenario.pipe_damage.pipes.flammable
    stated = context.session.arrays("analysis/sensitivity.stated", city=context.city)
    for name, column in (("pressure", "pressure_kpa"), ("diameter", "diameter_mm")):
        if ASSUMPTIONS[name].key in noted:
            yield _by_key(context, name, is_fuel & np.isnan(stated[column]))

    effects, settings = baseline.fires.harm.effects, context.study.consequence
    releases = effects.releases
    if releases is None or not effects.is_by_physics:
        return
    pipe_of = [releases.cases[case_no].pipe for case_no in releases.case_no]

    def among_releases(holds: list[bool]) -> Booleans:
        return np.isin(np.arange(len(is_fuel)) + 1, releases.segment_ids[holds])

    if ASSUMPTIONS["valve_spacing"].key in noted:
        default_m = context.study.pipes.default_valve_m
        yield _by_key(context, "valve_spacing", among_releases([default_m in pipe.to_valves_m for pipe in pipe_of]))
    is_liquid = among_releases([pipe.fuel.phase == "liquid" for pipe in pipe_of])
    yield _by_key(context, "liquid_speed", is_liquid & np.isnan(stated["flow_m3h"]))
    if settings.leak_mm:
        in_mm = replace(ASSUMPTIONS["fuel_leak_size"], key="consequence.leak_mm", unit="mm")
        yield Used(in_mm, settings.leak_mm)
    else:
        yield Used(ASSUMPTIONS["fuel_leak_size"], settings.leak_share or USUAL_LEAK_SHARE)


def _of_ground(context: RunContext, baseline: Baseline, noted: set[str | None]) -> Iterator[Used]:
    assets, scenario = baseline.assets, baseline.scenario
    if isinstance(scenario.shaking.medians, ModelledMedians):
        lacks = read_soil(context, assets.sites, "site").is_assumed
        facilities = lacks[assets.facility_sites].sum()
        yield _by_key(context, "soil", lacks[assets.segment_sites], count_facilities(facilities) if facilities else "")
    if ASSUMPTIONS["groundwater"].key in noted:
        ground = scenario.pipe_damage.ground + scenario.facility_damage.ground
        sites = sum(len(layer.sites) for layer in ground if layer.kind == "liquefaction")
        yield _by_key(context, "groundwater", others=f"{count(sites, 'site')} that can liquefy")


def _of_facilities(context: RunContext, baseline: Baseline, noted: set[str | None]) -> Iterator[Used]:
    if ASSUMPTIONS["anchorage"].key in noted:
        unknown = count_unknown_anchorage(context, read_keys_to_anchor(context))
        yield _by_key(context, "anchorage", others=count_facilities(unknown))
    if len(baseline.scenario.facility_damage.facilities):
        yield Used(ASSUMPTIONS["facility_strength"], 1)


def _of_service(context: RunContext, baseline: Baseline) -> Iterator[Used]:
    service = baseline.scenario.service
    if service is None:
        return
    mended = [name for name, network in service.networks.items() if network.pipes]
    if mended and not context.study.service.gives("workers"):
        yield _by_key(context, "crews", others=" and ".join(f"the {name} network" for name in mended))
    if service.hydraulics:
        yield _by_key(context, "water_leak_size")


def _of_models(baseline: Baseline) -> Iterator[Used]:
    scenario, by_rate = baseline.scenario, _by_the_rate(baseline)
    is_fuel = scenario.pipe_damage.pipes.flammable
    applies = {
        "fuel_repair_rate": (by_rate & is_fuel).any(),
        "water_repair_rate": (by_rate & ~is_fuel).any(),
        "break_share": by_rate.any(),
        "ignition": is_fuel.any(),
        "shaking_model": isinstance(scenario.shaking.medians, ModelledMedians),
        "earthquake_rate": scenario.integration is not None,
    }
    yield from (Used(ASSUMPTIONS[name], 1) for name, is_used in applies.items() if is_used)
