"""Finds room for numbered markers beside what they mark. static/markers.js does the same in the page."""

import numpy as np

from pyrisk.models.arrays import Floats

_DIRECTIONS = 16


def spread(anchors: Floats, in_the_way: Floats, size: Floats, diameter: float) -> Floats:
    """By anchor: the x and y of its marker, in a frame from 0 to `size`. NaN where there is no room.

    Each in turn takes the nearest place that is clear of the markers before it. It also keeps clear of the points
    `in_the_way`, where it can.
    """
    angles = 2 * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS + np.pi / 4
    distances = np.arange(1.1 * diameter, size.max(), diameter / 2)
    offsets = (distances[:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)])).reshape(-1, 2)
    places = np.full(anchors.shape, np.nan)
    for number, anchor in enumerate(anchors):
        tried = anchor + offsets
        tried = tried[((tried > diameter / 2) & (tried < size - diameter / 2)).all(axis=1)]
        tried = tried[_is_clear(tried, places[:number], 1.1 * diameter)]
        if len(tried):
            places[number] = tried[_is_clear(tried, in_the_way, 0.8 * diameter).argmax()]
    return places


def _is_clear(places: Floats, others: Floats, distance: float) -> np.ndarray:
    return np.asarray(~(np.linalg.norm(places[:, None] - others, axis=2) < distance).any(axis=1))
