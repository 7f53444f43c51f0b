"""Uses a database as an owner would over time, so that its dump holds something of everything.

The tests of every release's dump rely on the names here and in synthetic.py. Add to them, and rename none.
"""

from contextlib import chdir
from pathlib import Path

import pyrisk
from tests.release import synthetic

# Roles belong to the whole server, and other tests take the default prefix.
ROLE_PREFIX = "release"
ROLES = {duty: f"{ROLE_PREFIX}_{duty}" for duty in ("load", "run", "read")}
ANALYSTS_VIEW = "public.worst_segments"

_MODEL_EDITS = """
UPDATE model.repair_rate SET coefficient = 0.00015, source = 'assumed: a synthetic edit' WHERE name = 'hazus';
INSERT INTO model.street_kind VALUES ('alley', 3.5, 0.01, 'assumed: a synthetic addition');
"""
_CREATE_VIEW = f"""
CREATE VIEW {ANALYSTS_VIEW} AS
SELECT s.*, r.seed, p.diameter_mm, result.area_m2(result.footprint(s.run_id, 1, 'heat_4kw')) AS first_fire_m2
FROM latest.segment s
JOIN latest.run r USING (run_id)
JOIN inventory.pipeline p ON (p.city, p.key) = (r.city, s.pipeline_key)
WHERE s.p_break > 0
"""
_ONE_BAD_ROW = "key,people,lon,lat\nclinic,40,47.104,34.3006\nunknown,-99,47.105,34.3006\n"


def fill(database: pyrisk.Database, folder: Path) -> None:
    """Fills a newly migrated database. Every stored study is left fresh."""
    database.set_up_roles(ROLE_PREFIX)
    with chdir(folder):  # so that the history of loads names no folder
        _load(database)

    # This run is superseded below, and rests on the model rows as shipped.
    pyrisk.run(database, synthetic.study("quake"))
    database.query(_MODEL_EDITS)
    for name in synthetic.STUDIES:
        pyrisk.run(database, synthetic.study(name))

    database.query(_CREATE_VIEW)


def _load(database: pyrisk.Database) -> None:
    for city in (synthetic.QUAKE_CITY, synthetic.GAS_CITY):
        synthetic.load_city(database, city, Path())
    more = Path("synthetic-more-buildings.csv")
    more.write_text(_ONE_BAD_ROW, encoding="utf-8")
    pyrisk.load(database, synthetic.QUAKE_CITY, "building", more, mode="append", skip_bad=True)
