import argparse
import sys
import tempfile
from pathlib import Path

from against_release import studies, tables
from against_release.versions import CHECKOUT, RELEASE, extract, on_own_server


def _print(comparison: tables.TableComparison) -> None:
    verdict = "same" if comparison.is_same else "DIFFERENT"
    print(f"  {comparison.table:<20} {comparison.rows:>10,} rows  {verdict}", flush=True)
    for difference in comparison.differences:
        print(f"      {difference}")
    for change in comparison.intended:
        print(f"      as intended: {change}")


def _compare_with(commit: str, folder: Path) -> bool:
    """Runs both versions and prints how each table compares. Returns whether all are the same."""
    source = extract(commit, folder / "source")
    with on_own_server(source, folder / "release") as release, on_own_server(CHECKOUT, folder / "today") as today:
        if not studies.has_berkeley():
            print("Berkeley is left out, since there is no folder shared/data beside the checkout.")
        print(f"Running the studies with {commit[:12]}", flush=True)
        studies.run_all(release)
        print("Running them with the working tree", flush=True)
        studies.repeat_all(release, today)

        print("The release's result tables, apart from times and the version:")
        all_same = True
        for comparison in tables.compare_results(release.url(), today.url()):
            _print(comparison)
            all_same &= comparison.is_same
    return all_same


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="scripts/against-release",
        description="Runs a release's demo, and Berkeley if its files are there, with that release and with the "
        "working tree under the same defaults. Exits with 1 if any result differs, other than as intended.",
    )
    parser.add_argument("commit", nargs="?", default=RELEASE, help="what to compare with; default: release 0.1.0")
    commit = parser.parse_args().commit
    with tempfile.TemporaryDirectory(prefix="pyrisk-against-") as folder:
        all_same = _compare_with(commit, Path(folder))
    print("Every result is the same, or differs as intended." if all_same else "The results differ.")
    return 0 if all_same else 1


sys.exit(main())
