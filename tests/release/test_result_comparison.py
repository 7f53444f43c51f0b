"""scripts/against-release finds the least difference between two databases' results."""

from scripts.against_release.tables import compare_results
from tests.support import value


def test_only_real_differences_are_reported(upgraded, upgraded_clone):
    upgraded_clone.query(
        """UPDATE result.run SET version = 'next', finished_at = now();
           ALTER TABLE result.summary ADD trial integer;
           UPDATE result.run SET notes = notes || 'One more.'::text WHERE run_id = 1;
           UPDATE result.segment SET length_m = length_m * (1 + 1e-13) WHERE run_id = 1 AND segment_id = 1;
           UPDATE result.fn_curve SET deaths = 99999 WHERE (run_id, deaths) IN (
               SELECT run_id, deaths FROM result.fn_curve LIMIT 1);
           ALTER TABLE result.gas_segment RENAME share TO part"""
    )
    comparisons = {each.table: each for each in compare_results(upgraded.url, upgraded_clone.url)}

    assert comparisons["failure"].rows == value(upgraded, "SELECT count(*) FROM result.failure")
    assert {table: each.differences for table, each in comparisons.items() if not each.is_same} == {
        "run": ["notes differs in 1 of the rows"],
        "segment": ["length_m differs in 1 of the rows; greatest relative difference 1e-13"],
        "fn_curve": ["rows that only the release has: 1", "rows that only the working tree has: 1"],
        "gas_segment": ["columns are gone: share"],
    }
