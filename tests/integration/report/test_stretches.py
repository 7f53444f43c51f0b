"""Stretches of adjacent segments, against plain slow computations."""

import numpy as np
import pytest
import shapely

import pyrisk
from pyrisk.report import labels
from tests.support import column, line, square, value

SCATTERED = {
    "earthquake": {"magnitude": 7.5, "depth_km": 5, "lon": 47.1, "lat": 34.31},
    "shaking": {"models": ["bssa2014"]},
}


def slowly_grown(amounts, lengths_m, continues, longest_m, least_share):
    per_m, left, found = amounts / lengths_m, set(np.flatnonzero(amounts)), []
    while left:
        worst = max(left, key=lambda place: (per_m[place], -place))
        stretch = [worst]
        while True:
            left -= set(stretch)
            sides = [max(stretch) + 1, min(stretch) - 1]
            sides = [side for side in sides if side in left and continues[max(side, min(stretch))]]
            sides = [side for side in sides if abs(side - worst) == 1 or per_m[side] >= least_share * per_m[worst]]
            sides = [side for side in sides if lengths_m[[*stretch, side]].sum() <= longest_m]
            if not sides:
                break
            stretch.append(max(sides, key=lambda side: per_m[side]))
        found.append((min(stretch) + 1, max(stretch) + 1, pytest.approx(amounts[stretch].sum())))
    return found


def stretches(town, run, arguments="NULL"):
    return town.database.query(f"SELECT * FROM result.stretches({run.run_id}, {arguments})")


def test_the_rule_agrees_with_a_slow_one(database):
    random = np.random.default_rng(1)
    for longest_m, least_share in ((1000, 0.1), (300, 0.1), (1000, 0.6), (50, 0), (5000, 0)):
        amounts = random.lognormal(0, 1.5, 200) * (random.random(200) < 0.9)
        lengths_m, continues = random.uniform(40, 100, 200), np.append(False, random.random(199) < 0.95)
        arguments = [amounts.tolist(), lengths_m.tolist(), continues.tolist(), longest_m, least_share]
        rows = database.query("SELECT * FROM result.grow_stretches(%s, %s, %s, %s, %s)", arguments)
        assert [tuple(row.values()) for row in rows] == slowly_grown(amounts, lengths_m, continues, *arguments[3:])
    with pytest.raises(pyrisk.PyriskError, match="no finished run 7"):
        database.query("SELECT * FROM result.stretches(7)")


def test_even_pipe_is_cut_into_kilometres_and_never_across_a_gap(town):
    parts = shapely.MultiLineString([[(0, 0), (2999.9, 0)], [(3100, 0), (3399.9, 0)]])
    run = (
        town.pipe(parts, product="water", key="a").pipe(line((3399.9, 0), (3599.8, 0)), product="water", key="b").run()
    )
    found = stretches(town, run)
    assert [(row["pipeline_key"], round(row["length_m"])) for row in found] == [
        *[("a", 1000)] * 3,
        ("a", 300),
        ("b", 200),
    ]
    assert [town.metres(row["geom"]).length for row in found] == pytest.approx([row["length_m"] for row in found])
    assert len(stretches(town, run, "2")) == 2 and len(stretches(town, run, "NULL, longest_m => 5000")) == 3
    # With no scatter, segments fail independently.
    alone = value(town.database, "SELECT max(p_leak + p_break) FROM result.segment")
    assert found[0]["p_failure"] == pytest.approx(1 - (1 - alone) ** 10, rel=0.1)


def test_expected_values_add_and_chances_follow_the_shared_shaking(town, shown):
    town.pipe(line((0, 0), (2000, 0))).add("street", line((0, 9), (2000, 9)), name="<b>High Road")
    town.add("population", square(1000, 0, 3000), people=3000).add("building", square(1450, 20), people=300)
    run = town.run({"iterations": 2000, "ignition.probability": 0.3}, SCATTERED)
    segments, failures, found = town.segments(run), town.rows(run, "failure"), stretches(town, run)
    assert sum(row["length_m"] for row in found) == pytest.approx(2000)
    assert found[0]["start_m"] < 1400 and found[0]["start_m"] + found[0]["length_m"] > 1500
    assert [row["people_exposed"] for row in found] == sorted((row["people_exposed"] for row in found), reverse=True)
    for row in found:
        own = segments[row["first_segment_id"] - 1 : row["last_segment_id"]]
        for name in ("people_exposed", "deaths", "expected_fires"):
            assert row[name] == pytest.approx(sum(segment[name] for segment in own))
        drawn = [one for one in failures if row["first_segment_id"] <= one["segment_id"] <= row["last_segment_id"]]
        for name, chosen in (("p_failure", drawn), ("p_ignition", [one for one in drawn if one["ignited"]])):
            share = len({one["iteration"] for one in chosen}) / 2000
            assert row[name] == pytest.approx(share, abs=3 * np.sqrt(share / 2000))
    longest = max(found, key=lambda row: row["length_m"])
    own = segments[longest["first_segment_id"] - 1 : longest["last_segment_id"]]
    assert longest["p_failure"] < 0.9 * (1 - np.prod([1 - one["p_leak"] - one["p_break"] for one in own]))

    text, data, _ = shown(run)
    numbered = data["features"][data["themes"][0]["numbered"]]
    assert "1 Along <b>High Road Pipeline" in text and numbered["total"] == len(found)

    few_kept = town.run({"iterations": 200, "keep_iterations": 5}, SCATTERED)
    assert stretches(town, few_kept)[0]["p_failure"] is None and "up to" in shown(few_kept)[0]


def test_gas_risk_and_its_comparison_tell_no_data_from_none(town, shown, tmp_path):
    gas = {"product": "natural_gas", "material": "steel", "diameter_mm": 100, "pressure_kpa": 1000}
    town.pipe(line((0, 0), (600, 0)), key="a", **gas).pipe(line((0, 5000), (200, 5000)), key="b", **gas)
    town.add("population", square(300, 0, 800), people=0).add("building", square(150, 3), people=40)
    study = {"name": "gas", "city": "town", "analysis": "gas_risk", "gas_risk": {"cell_m": 50}}
    before = pyrisk.run(town.database, pyrisk.make_study(study))
    text, data, _ = shown(before)
    (theme,) = [theme for theme in data["themes"] if theme["key"] == "deaths"]
    classes = [theme["labels"][ord(letter) - ord("a")] for letter in theme["classes"]]
    assert classes[-3:] == ["none", "no data", "no data"] and theme["labels"][theme["lacking"]] == "no data"
    assert "near 0.2 km of fuel pipe" in text
    assert theme["focus"][3] < town.degrees(0, 100)[1]  # the first view leaves the far pipe out

    town.database.query("UPDATE inventory.building SET people = 10")
    after = pyrisk.run(town.database, pyrisk.make_study(study))
    pyrisk.write_comparison(town.database, [before.run_id, after.run_id], tmp_path / "c.html")
    page = (tmp_path / "c.html").read_text("utf-8")
    deaths = column(
        town.database, "SELECT (result.stretches(run_id, 1)).deaths_per_year FROM result.run ORDER BY run_id"
    )
    assert "".join(f"<td>{labels.about(number)}</td>" for number in deaths) in page
    assert '"no data"]' in page.partition('"themes":')[2]
