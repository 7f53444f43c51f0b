"""'pyrisk run' on the benchmark city."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from against_release.versions import Version

import pyrisk
from benchmarks import release
from benchmarks.baseline import Baseline
from benchmarks.timing import Timing, in_turn, sql_of, timed_pyrisk, verdict

REPEATS = 5
STUDY = """
name = "bench"
city = "bench"
iterations = 10000
shaking = { pga_g = 0.6, pgv_cms = 52.4 }
ignition = { probability = 0.8 }
consequence = { zones = "fitted" }
"""
PUBLISHED = 'defaults = "published"'  # which the release does not know, and has no need of
ONE_WIND = "wind = { from_deg = 225 }"
ROSE = f"wind = {{ rose = [{', '.join(f'{{ from_deg = {45 * n}, share = 12.5 }}' for n in range(8))}] }}"
ANOTHER_EARTHQUAKE = ("--set", "seed=2", "--set", "shaking.pga_g=0.55", "--set", "shaking.pgv_cms=51")

_Commands = dict[str, Callable[[], Timing]]


def _first_run(database: pyrisk.Database, study: Path, baseline: Baseline, *options: str) -> Timing:
    database.query("TRUNCATE pyrisk_meta.prepared_geometry")
    timing = timed_pyrisk("run", study, "--json", *options)
    baseline.follow(timing)
    return timing


def _load(version: Version) -> None:
    release.query(version, sql_of("city"))
    release.query(version, "VACUUM")


def _judge_first_run(
    database: pyrisk.Database, study: Path, target: int, others: _Commands, repeats: int
) -> tuple[dict[str, Timing], bool]:
    """Times first runs in turn with the other commands, and sets them beside the baseline."""
    with database.session() as session:
        baseline = Baseline(session)
        timings = in_turn({"first run": partial(_first_run, database, study, baseline), **others}, repeats)
    if "the release" in timings:
        print(f"  {timings['the release'].seconds / timings['first run'].seconds:.1f} times the release")
    return timings, baseline.judge(timings["first run"], 10_000, target)


def _with_rerun(database: pyrisk.Database, study: Path, target: int, others: _Commands) -> tuple[Timing, list[bool]]:
    rerun = {"another earthquake": partial(timed_pyrisk, "run", study, *ANOTHER_EARTHQUAKE)}
    timings, met = _judge_first_run(database, study, target, rerun | others, REPEATS)
    share = timings["another earthquake"].seconds / timings["first run"].seconds
    return timings["first run"], [met, verdict(f"the rerun takes {share:.2f} of the time (target 0.5)", share <= 0.5)]


@contextmanager
def _city_and_release(folder: Path) -> Iterator[tuple[Path, _Commands]]:
    """Loads the city. Gives today's study under one wind, and the release's command for it if git has that."""
    print("\nRunning: 200,000 buildings, 10,000 iterations", flush=True)
    _load(release.today(folder))
    study = folder / "bench.toml"
    study.write_text(PUBLISHED + STUDY + ONE_WIND)
    if not release.is_at_hand():
        print(f"  {release.ABSENT}, so it is left out")
        yield study, {}
        return
    with release.started(folder) as released:
        _load(released)
        its_study = released.folder / study.name
        its_study.write_text(STUDY + ONE_WIND)
        yield study, {"the release": partial(release.first_run, released, its_study)}


def measure_first_run(database: pyrisk.Database, folder: Path) -> bool:
    with _city_and_release(folder) as (study, of_release):
        return _judge_first_run(database, study, 100, of_release, repeats=3)[1]


def measure(database: pyrisk.Database, folder: Path) -> bool:
    rose, report = folder / "rose.toml", folder / "report.html"
    rose.write_text(PUBLISHED + STUDY + ROSE)
    with _city_and_release(folder) as (study, of_release):
        first, met = _with_rerun(database, study, 100, of_release)
    met.append(verdict("the first run is under 1,000 MB", first.peak_mb < 1000))
    seconds, size_mb = timed_pyrisk("report", "bench", "--out", report).seconds, report.stat().st_size / 1e6
    met.append(verdict(f"its report has {size_mb:.1f} MB, written in {seconds:.0f} s (target under 15)", size_mb < 15))
    print("\nThe same under a rose of eight winds", flush=True)
    met += _with_rerun(database, rose, 50, {})[1]
    print("\nThe same under one wind, 1,000,000 iterations", flush=True)
    with database.session() as session:
        baseline = Baseline(session)
        _first_run(database, study, baseline)  # to sample the baseline before, as well as after
        million = _first_run(database, study, baseline, "--set", "iterations=1000000")
    print(f"  first run: {million}")
    met += [baseline.judge(million, 1_000_000, 300), verdict("under 2,000 MB", million.peak_mb < 2000)]
    return all(met)
