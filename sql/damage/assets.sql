-- The facilities, what lies beyond a ShakeMap, and the sites at which the ground shakes.

-- name: gather_facilities
CREATE TEMP TABLE facility ON COMMIT DROP AS
SELECT row_number() OVER (ORDER BY key COLLATE "C")::int AS facility_no, key, name, nullif(trim(class), '') AS class,
       anchored, value, geom, ST_PointOnSurface(geom) AS point
FROM inventory.facility WHERE city = %(city)s AND %(wanted)s;

-- name: facilities
SELECT key, class, anchored, value FROM pg_temp.facility ORDER BY facility_no;

-- name: find_outside
CREATE TEMP TABLE outside ON COMMIT DROP AS
WITH map AS MATERIALIZED (SELECT %(outline)s::geometry AS geom)
SELECT 'pipeline' AS layer, pipeline_key AS key, segment_id AS number, length_m, s.geom
FROM pg_temp.segment s, map WHERE NOT ST_Intersects(map.geom, s.mid)
UNION ALL
SELECT 'facility', key, facility_no, NULL, f.geom FROM pg_temp.facility f, map WHERE NOT ST_Intersects(map.geom, f.point);

SELECT array_agg(DISTINCT key) FILTER (WHERE layer = 'pipeline') AS pipelines, count(length_m) AS segments,
       sum(length_m) / 1000 AS km, array_agg(key ORDER BY key) FILTER (WHERE layer = 'facility') AS facilities,
       count(*) < (SELECT count(*) FROM pg_temp.segment) + (SELECT count(*) FROM pg_temp.facility) AS any_inside
FROM pg_temp.outside;

-- name: leave_out
-- Those that stay are numbered from 1 again.
DELETE FROM pg_temp.segment WHERE segment_id IN (SELECT number FROM pg_temp.outside WHERE layer = 'pipeline');
UPDATE pg_temp.segment s SET segment_id = kept.place
FROM (SELECT segment_id, row_number() OVER (ORDER BY segment_id) AS place FROM pg_temp.segment) AS kept
WHERE s.segment_id = kept.segment_id;

DELETE FROM pg_temp.facility WHERE facility_no IN (SELECT number FROM pg_temp.outside WHERE layer = 'facility');
UPDATE pg_temp.facility f SET facility_no = kept.place
FROM (SELECT facility_no, row_number() OVER (ORDER BY facility_no) AS place FROM pg_temp.facility) AS kept
WHERE f.facility_no = kept.facility_no;

-- name: gather_sites
CREATE TEMP TABLE site ON COMMIT DROP AS
SELECT segment_id - 1 AS site_no, mid AS geom FROM pg_temp.segment
UNION ALL
SELECT (SELECT count(*)::int FROM pg_temp.segment) + facility_no - 1, point FROM pg_temp.facility;
CREATE INDEX ON pg_temp.site USING gist (geom);
ANALYZE pg_temp.site;
SELECT ST_X(geom) AS lon, ST_Y(geom) AS lat FROM pg_temp.site ORDER BY site_no;

-- name: fault_crossings
SELECT count(DISTINCT segment_id) AS segments, array_agg(DISTINCT pipeline_key) AS pipelines
FROM pg_temp.segment s JOIN inventory.fault f ON f.city = %(city)s AND ST_Intersects(f.geom, s.geom)
WHERE s.flammable AND (%(wanted)s::text IS NULL OR %(wanted)s IN (f.key, f.name));
