"""One PostGIS query for each iteration: its time, and its answers beside a run's."""

import json
import time

from benchmarks.timing import Timing, sql_of, verdict
from pyrisk.db.session import Session

SAMPLES = 50  # after each run, so that both meet the same moods of a shared machine


class Baseline:
    def __init__(self, session: Session) -> None:
        self._cursor, self._query = session.connection.cursor(), sql_of("baseline")
        self._seconds: list[float] = []
        self._area_error, self._people_error, self._wrong = 0.0, 0.0, 0

    def follow(self, timing: Timing) -> None:
        """Repeat some iterations of the run that was just timed, and other ones each time."""
        cursor, run_id = self._cursor, json.loads(timing.output)["run_id"]
        cursor.execute("ANALYZE result.failure, result.iteration")
        if not self._seconds:
            cursor.execute(sql_of("baseline_setup"), {"run_id": run_id})
        cursor.execute(self._query, {"run_id": run_id, "iteration": 100})  # warms the caches
        for iteration in range(1 + len(self._seconds) // SAMPLES, 10_001, 10_000 // SAMPLES):
            start = time.perf_counter()
            cursor.execute(self._query, {"run_id": run_id, "iteration": iteration})
            self._seconds.append(time.perf_counter() - start)
            expected = cursor.fetchall()
            cursor.execute(
                "SELECT zone, area_m2, people, buildings FROM result.iteration_zone "
                "WHERE run_id = %s AND iteration = %s",
                (run_id, iteration),
            )
            stored = {zone: values for zone, *values in cursor}
            for zone, area_m2, people, buildings in expected:
                self._area_error = max(self._area_error, abs(stored[zone][0] / area_m2 - 1))
                self._people_error = max(self._people_error, abs(stored[zone][1] / people - 1))
                self._wrong += stored[zone][2] != buildings

    def judge(self, timing: Timing, iterations: int, target: int) -> bool:
        each = sum(self._seconds) / len(self._seconds)
        print(f"  baseline: {each * 1000:.1f} ms on each of {len(self._seconds)}, so {each * iterations:,.0f} s")
        speed_up = each * iterations / timing.seconds
        fast = verdict(f"{speed_up:.0f} times the baseline (target {target})", speed_up >= target)
        errors = f"area {self._area_error:.1e}, people {self._people_error:.1e}, {self._wrong} building counts"
        exact = max(self._area_error, self._people_error) < 1e-6 and not self._wrong
        return verdict(f"the same answers: {errors}", exact) and fast
