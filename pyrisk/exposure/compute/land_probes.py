"""Finds the people on census land whom each fire would harm if it burned alone, and where they are."""

import numpy as np
from scipy import sparse

from pyrisk.effects.compute.ellipses import Fires
from pyrisk.effects.compute.harm import PLACES
from pyrisk.exposure.compute.census_land import MOST_SAMPLES, Samples
from pyrisk.exposure.compute.harm_map import HarmMap, as_column
from pyrisk.exposure.compute.known_probes import PROBES, Probes
from pyrisk.models.arrays import Integers
from pyrisk.runs import batches, records

FIRES_AT_ONCE = 10_000  # with their probes; bounds memory
PAIRS_AT_ONCE = 1000  # of a fire and another's probes; so few stay in the processor's cache
_FIRST_STEP = 2**0.5 - 1  # irrational, so that no probe falls between two samples, for rounding to choose
_FEWEST_SAMPLES = 16  # of a small piece of land
_SAMPLES_AT_ONCE = 60_000  # so few stay in the processor's cache


def probe_land(harm_map: HarmMap, fires: Fires) -> Probes:
    """Those of distinct fires."""
    numbers = harm_map.ellipses.numbering.numbers(fires)
    return harm_map.known_probes.of(numbers, lambda new: _probe(harm_map, records.select(fires, new)))


def _probe(harm_map: HarmMap, fires: Fires) -> Probes:
    """A piece of land that is larger than a fire is met at the fire's own places, and a smaller one at its samples."""
    land, harm, kind = harm_map.residents.land, harm_map.harm, harm_map.kinds(fires)
    near = np.flatnonzero(harm_map.is_near_land[fires.segment] & (harm.area_m2[kind] > 0))
    middles = harm_map.in_degrees(records.select(fires, near), harm.middle_m[kind[near]], np.zeros(len(near)))
    # All by pair of a fire and a piece.
    place, piece = land.near(*middles, harm.radius_m[kind[near]])
    fire = near[place]
    is_small = land.area_m2[piece] < harm.extent_m2[kind[fire]]
    in_cores = land.area_m2[piece] / harm.core_m2[kind[fire]]
    samples_each = np.clip(np.ceil(MOST_SAMPLES * in_cores), _FEWEST_SAMPLES, MOST_SAMPLES).astype(np.int64)

    probes = Probes.zeros(len(kind))
    cost = np.bincount(fire, np.where(is_small, samples_each, PLACES), len(kind)).astype(np.int64)
    for batch in batches.by_cost(cost, _SAMPLES_AT_ONCE):
        pairs = np.arange(*np.searchsorted(fire, (batch.start, batch.stop)))
        small, large = pairs[is_small[pairs]], pairs[~is_small[pairs]]
        on_large = _at_own_places(harm_map, fires, fire[large], piece[large])
        on_small = _at_samples(harm_map, fires, fire[small], piece[small], samples_each[small])
        reached, summed = _by_fire(records.concatenate([on_large, on_small]))
        probes[reached] = summed
    return probes


def _at_own_places(harm_map: HarmMap, fires: Fires, fire: Integers, piece: Integers) -> Samples:
    """The people harmed on these large pieces, with each sample's fire as its owner."""
    land, harm = harm_map.residents.land, harm_map.harm
    distinct, row = np.unique(fire, return_inverse=True)
    some = records.select(fires, distinct)
    kind = harm_map.kinds(some)
    lon, lat = harm_map.in_degrees(as_column(some), harm.places[kind, :, 0], harm.places[kind, :, 1])
    densities = sparse.csr_array((land.people_per_m2[piece], (row, np.arange(len(row)))), (len(kind), len(row)))
    people = densities @ land.holds(piece, lon[row], lat[row]) * harm.area_m2[kind, None] / PLACES
    return Samples(np.repeat(distinct, PLACES), lon.ravel(), lat.ravel(), people.ravel())


def _at_samples(harm_map: HarmMap, fires: Fires, fire: Integers, piece: Integers, samples_each: Integers) -> Samples:
    """The people harmed on these small pieces, with each sample's fire as its owner."""
    samples = harm_map.residents.land.samples(piece, samples_each)
    owner = fire[samples.owner]
    chance = harm_map.chance_at(records.select(fires, owner), samples.lon, samples.lat)
    return Samples(owner, samples.lon, samples.lat, samples.people * chance)


def _by_fire(samples: Samples) -> tuple[Integers, Probes]:
    """The fires that harm anyone; and their people, with probes picked at even steps through them."""
    peopled = np.flatnonzero(samples.people)
    samples = records.select(samples, peopled[np.argsort(samples.owner[peopled], kind="stable")])
    starts = np.flatnonzero(np.diff(samples.owner, prepend=-1))
    fire, people = samples.owner[starts], np.add.reduceat(samples.people, starts)
    # Each fire's shares add up to 1, so the nth fire's run from n to n + 1.
    so_far = np.cumsum(samples.people / np.repeat(people, np.diff(starts, append=len(peopled))))
    picked = np.searchsorted(so_far, np.arange(len(fire))[:, None] + (np.arange(PROBES) + _FIRST_STEP) / PROBES)
    return fire, Probes(people, samples.lon[picked], samples.lat[picked])
