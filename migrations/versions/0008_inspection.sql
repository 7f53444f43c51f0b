CREATE TABLE model.inspection_value (
    name TEXT NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    description TEXT NOT NULL,
    source TEXT NOT NULL,
    CONSTRAINT inspection_value_pkey PRIMARY KEY (name),
    CONSTRAINT inspection_value_value_in_range CHECK (value BETWEEN 0 AND 1e12),
    CONSTRAINT inspection_value_value_is_a_share CHECK (name !~ '_(share|chance)$' OR value <= 1)
);
COMMENT ON TABLE model.inspection_value IS 'What the inspection list weighs deaths and lost service by, and what it assumes where they are unknown.';
COMMENT ON COLUMN model.inspection_value.name IS 'What it is, ending in its unit.';
COMMENT ON COLUMN model.inspection_value.value IS 'Its value.';
COMMENT ON COLUMN model.inspection_value.description IS 'What it does.';
COMMENT ON COLUMN model.inspection_value.source IS 'Where the values come from. ''assumed'' marks our own assumption.';

CREATE TABLE result.inspection (
    run_id INTEGER NOT NULL,
    rank INTEGER NOT NULL,
    kind TEXT NOT NULL,
    asset_key TEXT NOT NULL,
    name TEXT,
    location TEXT,
    reason TEXT NOT NULL,
    lon DOUBLE PRECISION NOT NULL,
    lat DOUBLE PRECISION NOT NULL,
    network TEXT NOT NULL,
    product TEXT,
    start_m DOUBLE PRECISION,
    length_m DOUBLE PRECISION,
    p_failure DOUBLE PRECISION,
    p_failure_if_slipped DOUBLE PRECISION,
    p_fire DOUBLE PRECISION,
    deaths_if_fire DOUBLE PRECISION,
    people_cut_off DOUBLE PRECISION,
    days_out DOUBLE PRECISION,
    score DOUBLE PRECISION NOT NULL,
    assumed TEXT,
    pga_g DOUBLE PRECISION NOT NULL,
    pgv_cms DOUBLE PRECISION NOT NULL,
    fault TEXT,
    first_segment_id INTEGER,
    last_segment_id INTEGER,
    geom geometry(GEOMETRY,4326) NOT NULL,
    CONSTRAINT inspection_pkey PRIMARY KEY (run_id, rank),
    CONSTRAINT inspection_kind_known CHECK (kind IN ('stretch', 'crossing', 'facility')),
    CONSTRAINT inspection_p_failure_in_range CHECK (p_failure BETWEEN 0 AND 1),
    CONSTRAINT inspection_p_failure_if_slipped_in_range CHECK (p_failure_if_slipped BETWEEN 0 AND 1),
    CONSTRAINT inspection_p_fire_in_range CHECK (p_fire BETWEEN 0 AND 1),
    CONSTRAINT inspection_run_id_fkey FOREIGN KEY(run_id) REFERENCES result.run (run_id) ON DELETE CASCADE
);
CREATE INDEX inspection_geom_idx ON result.inspection USING gist (geom);
COMMENT ON TABLE result.inspection IS 'Where to look first after an earthquake. Only a run on a ShakeMap has rows. Figures are rounded for reading.';
COMMENT ON COLUMN result.inspection.run_id IS 'The run.';
COMMENT ON COLUMN result.inspection.rank IS 'Its place by falling score, from 1.';
COMMENT ON COLUMN result.inspection.kind IS 'stretch (of pipe), crossing (of a pipe and a fault) or facility.';
COMMENT ON COLUMN result.inspection.asset_key IS 'The pipeline''s or the facility''s key in the inventory.';
COMMENT ON COLUMN result.inspection.name IS 'Its name in the inventory.';
COMMENT ON COLUMN result.inspection.location IS 'Where it is, by the names of streets; null if no named street is near.';
COMMENT ON COLUMN result.inspection.reason IS 'Why it is listed, in a sentence.';
COMMENT ON COLUMN result.inspection.lon IS 'Longitude of the place to go to: on a stretch, the middle of its worst segment.';
COMMENT ON COLUMN result.inspection.lat IS 'Latitude of that place.';
COMMENT ON COLUMN result.inspection.network IS 'The service that it belongs to: water, gas, power or other.';
COMMENT ON COLUMN result.inspection.product IS 'What the pipe carries; null for a facility.';
COMMENT ON COLUMN result.inspection.start_m IS 'Distance along the pipeline to its start; null for a facility.';
COMMENT ON COLUMN result.inspection.length_m IS 'Length of the stretch; 0 for a crossing, and null for a facility.';
COMMENT ON COLUMN result.inspection.p_failure IS 'Chance that the stretch leaks or breaks, or that the facility is out of service. Null for a crossing, since a ShakeMap does not say which fault slipped.';
COMMENT ON COLUMN result.inspection.p_failure_if_slipped IS 'For a crossing: the chance that it leaks or breaks, if the rupture ran along this fault beneath it. Null if the magnitude is unknown.';
COMMENT ON COLUMN result.inspection.p_fire IS 'For a stretch that can burn: the chance of a fire.';
COMMENT ON COLUMN result.inspection.deaths_if_fire IS 'Deaths to expect if it burns. Null if it cannot, or if nothing is loaded of the people near it.';
COMMENT ON COLUMN result.inspection.people_cut_off IS 'Those who have no other supply but tanks, if it alone breaks or stops. Null if its customers are unknown.';
COMMENT ON COLUMN result.inspection.days_out IS 'For a facility: the days to expect, if it is out. Null if its class has none.';
COMMENT ON COLUMN result.inspection.score IS 'The loss to expect, in the money of model.inspection_value. It serves only to rank.';
COMMENT ON COLUMN result.inspection.assumed IS 'What its score takes for want of data: fault slip, magnitude, deaths, customers, service area or days.';
COMMENT ON COLUMN result.inspection.pga_g IS 'Peak ground acceleration at the place to go to, as in result.segment or result.facility.';
COMMENT ON COLUMN result.inspection.pgv_cms IS 'Peak ground velocity there.';
COMMENT ON COLUMN result.inspection.fault IS 'For a crossing: the fault''s name, or else its key.';
COMMENT ON COLUMN result.inspection.first_segment_id IS 'The first of its rows of result.segment; null for a facility.';
COMMENT ON COLUMN result.inspection.last_segment_id IS 'The last of them.';
COMMENT ON COLUMN result.inspection.geom IS 'A line for a stretch, and else a point.';

