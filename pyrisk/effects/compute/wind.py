"""The study's winds as the effects see them, and what a run says of them."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.runs.notes import Note, Topic
from pyrisk.study.wind import Wind

_SIZING_KEYS = ("speed_ms", "stability")


@dataclass(frozen=True)
class Winds:
    """The winds of one weather, on a map."""

    towards: Floats  # radians, anticlockwise from the map's east
    shares: Floats  # of all time
    sector: float  # each blows evenly over this angle

    def share_by_bearing(self, bearings: int) -> Floats:
        """The share of time for which the wind blows towards each of these equal steps around the circle."""
        step = 2 * np.pi / bearings
        samples = int(4 * self.sector / step) + 1  # of each sector
        within_sector = ((np.arange(samples) + 0.5) / samples - 0.5) * self.sector
        place = ((self.towards[:, None] + within_sector) / step).ravel()
        share = np.repeat(self.shares / samples, samples)
        # Each sample is split between the bearings on either side of it.
        below = np.floor(place).astype(int)
        share_above = share * (place - below)
        bearing = np.append(below, below + 1) % bearings
        return np.asarray(np.bincount(bearing, np.append(share - share_above, share_above), bearings), float)


def winds_by_weather(wind: Wind, true_north_deg: float) -> list[Winds]:
    """One entry for each of the study's weathers, on a map where true north has this bearing."""
    towards = np.radians([270 - one.from_deg - true_north_deg for one in wind.winds])
    shares, weather_no = np.array(wind.shares), np.array(wind.weather_numbers)
    by_weather = []
    for number in np.unique(weather_no):
        by_weather.append(Winds(towards[weather_no == number], shares[weather_no == number], np.radians(wind.sector)))
    return by_weather


def _is_given(wind: Wind, key: str) -> bool:
    """Whether the study gives a speed, or a stability, for every wind."""
    return wind.gives(key) or bool(wind.rose and all(petal.gives(key) for petal in wind.rose))


def wind_notes(wind: Wind, *, sizes_the_zones: bool, in_sectors: bool) -> list[Note]:
    """`in_sectors`: whether the analysis spreads each wind over its sector."""
    assumed = {}
    if not (wind.rose or wind.gives("from_deg")):
        assumed["from_deg"] = f"from {wind.from_deg:g}°"
    if sizes_the_zones and not _is_given(wind, "speed_ms"):
        assumed["speed_ms"] = f"at {wind.speed_ms:g} m/s"
    if sizes_the_zones and not _is_given(wind, "stability"):
        assumed["stability"] = f"in stability {wind.stability}"

    notes = []
    if assumed:
        text = f"The wind is assumed to blow {', '.join(assumed.values())} (wind.{', '.join(assumed)})."
        notes.append(Note.assumption(text, f"wind.{next(iter(assumed))}"))
    sections = [wind, *(wind.rose or ())]
    given = [key for key in _SIZING_KEYS if any(section.gives(key) for section in sections)]
    if given and not sizes_the_zones:
        text = "Zone sizes are given, not computed, so the wind's speed and stability have no effect."
        notes.append(Note.warning(text, f"wind.{given[0]}", Topic.NO_EFFECT))
    if in_sectors and wind.rose:
        spread = f"is spread evenly over {wind.sector:g}°" if wind.sector else "blows from exactly its bearing"
        notes.append(Note.information(f"Each wind of the rose {spread} (wind.sector_deg).", "wind.sector_deg"))
    if not in_sectors and wind.sector_deg:
        text = "An earthquake's wind blows from exactly its bearing, so wind.sector_deg has no effect."
        notes.append(Note.warning(text, "wind.sector_deg", Topic.NO_EFFECT))
    return notes
