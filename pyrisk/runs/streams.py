"""Random streams, keyed by seed, purpose and block, so that no draw shifts another."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from pyrisk.models.arrays import Floats, Integers, Singles

BLOCK_ITERATIONS = 500  # part of what a seed means: another value gives other draws


class Purpose(IntEnum):
    """Append only, for the same reason."""

    MAGNITUDE = 1
    DEPTH = 2
    SHAKING_MODEL = 3
    BETWEEN_EVENT = 4
    FAILURE = 5
    MODE = 6
    POWER_LINE = 7
    IGNITION = 8
    PLACE = 9
    WITHIN_EVENT = 10
    FACILITY = 11
    WIND = 12
    WEAK_SPOT = 13
    WEAK_ITERATION = 14
    STRATUM = 15
    NODE_SHIFT = 16
    NODE_RESIDUAL = 17
    SURFACE_RUPTURE = 20
    AVERAGE_OFFSET = 21
    LOCAL_OFFSET = 22
    CROSSING_STRENGTH = 23
    PLACE_ON_SEGMENT = 24
    OUT_OF_SERVICE = 25
    DAYS_OUT = 26


class Streams:
    """One block's generators. Each is read in iteration order, so a block may be drawn in pieces."""

    def __init__(self, seed: int, block: int) -> None:
        self._seed, self._block = seed, block
        self._generators: dict[Purpose, np.random.Generator] = {}
        self._unread: dict[Purpose, Floats] = {}

    def __getitem__(self, purpose: Purpose) -> np.random.Generator:
        if purpose not in self._generators:
            key = np.random.SeedSequence(self._seed, spawn_key=(int(purpose), self._block))
            self._generators[purpose] = np.random.Generator(np.random.PCG64(key))
        return self._generators[purpose]

    def normal_pairs(self, purpose: Purpose, rows: int, columns: int) -> Singles:
        """The next standard normals, by row, column and two. None passes 6.7, as one in 10^10 would.

        This is the method of Box and Muller (1958), which in single precision is thrice as fast as NumPy's own.
        """
        words = self[purpose].bit_generator.random_raw((rows, columns)).view(np.uint32)
        pairs = np.empty((2, rows, columns), np.float32)
        radius, angle = words[:, :columns].astype(np.float32), words[:, columns:].astype(np.float32)
        radius += 1
        radius *= 2.0**-32
        np.sqrt(-2 * np.log(radius, out=radius), out=radius)
        angle *= 2 * np.pi * 2.0**-32
        np.cos(angle, out=pairs[0])
        np.sin(angle, out=pairs[1])
        pairs *= radius
        return pairs.transpose(1, 2, 0)

    def spread(self, purpose: Purpose, count: int) -> Floats:
        """The next uniform draws, of which each block's worth has even steps from 0 to 1, in a random order."""
        unread = self._unread.get(purpose, np.empty(0))
        while len(unread) < count:
            steps = self[purpose].permutation(BLOCK_ITERATIONS) + self[purpose].random()
            unread = np.append(unread, steps / BLOCK_ITERATIONS)
        self._unread[purpose] = unread[count:]
        return unread[:count]

    def at(self, purpose: Purpose, rows: Integers | int, columns: Integers) -> Floats:
        """Uniform draws for just some cells of a table, each the same whichever others are asked for."""
        sequence = np.random.SeedSequence(self._seed, spawn_key=(int(purpose), self._block, 1))
        (key,) = sequence.generate_state(1, "u8")
        cell_numbers = (np.asarray(rows, np.int64) << 32 | columns).astype(np.uint64)
        bits = _split_mix(_split_mix(cell_numbers) ^ key)
        return np.asarray((bits >> np.uint64(11)) * 2.0**-53)  # a float holds 53 of the 64 bits


def _split_mix(counter: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64 (Steele, Lea and Flood 2014). NumPy's generators cannot jump to many places at once."""
    bits = counter * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(factor)
    return np.asarray(bits ^ bits >> np.uint64(31), np.uint64)
