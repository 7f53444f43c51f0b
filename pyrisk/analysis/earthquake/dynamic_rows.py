"""Stores the rows of the iterations that a run keeps: its first ones, and each output's least and greatest."""

import numpy as np

from pyrisk.analysis.earthquake import outputs
from pyrisk.analysis.earthquake.blocks import Columns, Drawn
from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs.context import RunContext

_ROWS_AT_ONCE = 200_000


class DynamicRows:
    def __init__(self, context: RunContext, networks: outputs.Networks) -> None:
        self._context, self._networks, self._failures_stored = context, networks, 0
        self._extremes: dict[object, tuple[float, Drawn]] = {}

    def _kept(self, drawn: Drawn) -> Drawn | None:
        room = self._context.study.keep_iterations + 1 - int(drawn.events["iteration"][0])
        return drawn if room >= len(drawn) else drawn[0:room] if room > 0 else None

    def _store(self, table: str, columns: Columns) -> None:
        for start in range(0, len(columns["iteration"]), _ROWS_AT_ONCE):
            part = {name: values[start : start + _ROWS_AT_ONCE] for name, values in columns.items()}
            self._context.store(table, part, first_row_no=None)

    def _store_draws(self, drawn: Drawn) -> None:
        wind, events, failures = self._context.study.wind, dict(drawn.events), drawn.failures
        winds, which, numbers = wind.winds, events.pop("wind"), events["iteration"]
        events |= {
            "wind_from_deg": np.array([one.from_deg for one in winds], float)[which],
            "wind_speed_ms": np.array([one.speed_ms for one in winds], float)[which],
            "stability": np.array([one.stability for one in winds])[which],
            "weather_no": np.array(wind.weather_numbers)[which],
        }
        self._store("iteration", events | outputs.counts(drawn))
        rows = {
            "iteration": numbers[failures.row],
            "segment_id": failures.segment + 1,
            "mode": np.array(MODES, "S")[failures.mode],
            "ignited": failures.ignited,
            "row_no": self._failures_stored + 1 + np.arange(len(failures.row)),
        }
        self._store("failure", rows)
        self._failures_stored += len(failures.row)
        for place, index in enumerate(self._networks.present):
            keys = {"iteration": numbers, "row_no": (numbers - 1) * len(self._networks.present) + place + 1}
            self._store("iteration_network", keys | self._networks.columns(drawn, index))

    def _store_zones(self, drawn: Drawn) -> None:
        numbers, places = np.repeat(drawn.events["iteration"], len(ZONES)), np.tile(range(len(ZONES)), len(drawn))
        keys = {"iteration": numbers, "zone": np.array(ZONES, "S")[places]}
        keys["row_no"] = (numbers - 1) * len(ZONES) + places + 1
        self._store("iteration_zone", keys | {name: drawn.outcomes[name].ravel() for name in outputs.ZONE_MEASURES})

    def add_draws(self, drawn: Drawn) -> None:
        """What can be stored while the zones are still being measured."""
        if kept := self._kept(drawn):
            self._store_draws(kept)

    def add_measured(self, drawn: Drawn, found: outputs.Outputs) -> None:
        if kept := self._kept(drawn):
            self._store_zones(kept)
        for name, values in found.items():
            for sign, row in ((-1, int(values.argmin())), (1, int(values.argmax()))):
                if (name, sign) not in self._extremes or sign * values[row] > self._extremes[name, sign][0]:
                    self._extremes[name, sign] = sign * values[row], drawn[row : row + 1]

    def finish(self) -> None:
        by_number = {int(drawn.events["iteration"][0]): drawn for _, drawn in self._extremes.values()}
        if later := [by_number[number] for number in sorted(by_number) if not self._kept(by_number[number])]:
            self._store_draws(Drawn.joined(later))
            self._store_zones(Drawn.joined(later))
