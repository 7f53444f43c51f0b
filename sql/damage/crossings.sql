-- Where pipes cross the traces of faults. Lines follow their geodesics, as segments do.

-- name: find
-- Each trace is moved by a centimetre, in an odd direction. A vertex or a joint that was drawn on it then lies to one
-- side, so a pipe that passes there meets just one edge, once.
CREATE TEMP TABLE trace_edge ON COMMIT DROP AS
SELECT f.key AS fault_key, f.name AS fault_name, f.key = ANY (%(assessed)s::text[]) AS assessed, d.path, d.geom,
       degrees(ST_Azimuth(ST_StartPoint(d.geom)::geography, ST_EndPoint(d.geom)::geography)) AS azimuth_deg
FROM inventory.fault f,
     ST_DumpSegments(ST_Translate(ST_Segmentize(ST_Force2D(f.geom)::geography, 250)::geometry, 8.3e-8, 5.7e-8)) AS d
WHERE f.city = %(city)s AND f.blind IS NOT TRUE AND (%(others)s OR f.key = ANY (%(assessed)s::text[]))
  AND d.geom && (SELECT ST_SetSRID(ST_Expand(ST_Extent(geom), 0.01), 4326) FROM pg_temp.segment)
  AND ST_Length(d.geom) BETWEEN 1e-12 AND 180;  -- the longer ones leap over the date line
CREATE INDEX ON pg_temp.trace_edge USING gist (geom);
ANALYZE pg_temp.trace_edge;

CREATE TEMP TABLE pipe_edge ON COMMIT DROP AS
SELECT key AS pipeline_key, part_no, d.geom, edge_m, stretch,
       start_m + stretch * sum(edge_m) OVER (PARTITION BY part_no ORDER BY d.path) - stretch * edge_m AS start_m,
       degrees(ST_Azimuth(ST_StartPoint(d.geom)::geography, ST_EndPoint(d.geom)::geography)) AS azimuth_deg
FROM pg_temp.pipe_part, ST_DumpSegments(ST_Segmentize(line::geography, 25)::geometry) AS d, ST_Length(d.geom::geography) AS edge_m
WHERE key IN (SELECT pipeline_key FROM pg_temp.segment s
              JOIN pg_temp.trace_edge t ON t.geom && pyrisk_meta.search_box(s.mid, s.length_m + %(zone_m)s))
  AND ST_Length(d.geom) BETWEEN 1e-12 AND 180;

-- Those that are assessed come first. A pipe that crosses again within the width of the fault's zone counts once.
CREATE TEMP TABLE crossing ON COMMIT DROP AS
WITH met AS (
    SELECT pipeline_key, part_no, fault_key, fault_name, assessed, t.path, point,
           p.start_m + p.stretch * ST_Distance(ST_StartPoint(p.geom)::geography, point::geography) AS at_m,
           mod(round((p.azimuth_deg - t.azimuth_deg)::numeric, 1) + 360, 180)::float8 AS bearing_deg
    FROM pg_temp.pipe_edge p JOIN pg_temp.trace_edge t ON ST_Intersects(p.geom, t.geom),
         ST_Centroid(ST_Intersection(p.geom, t.geom)) AS point
    WHERE NOT ST_IsEmpty(point)
), spaced AS (
    SELECT *, at_m - lag(at_m) OVER (PARTITION BY part_no, fault_key ORDER BY at_m, path) AS gap_m FROM met
), hosted AS (
    SELECT DISTINCT ON (part_no, fault_key, at_m) c.*, s.segment_id AS host_id
    FROM spaced c JOIN pg_temp.segment s USING (pipeline_key, part_no)
    WHERE coalesce(gap_m > %(zone_m)s, true) AND at_m BETWEEN s.start_m - 0.001 AND s.start_m + s.length_m + 0.001
    ORDER BY part_no, fault_key, at_m, s.segment_id
)
SELECT row_number() OVER (ORDER BY assessed DESC, host_id, at_m, fault_key COLLATE "C")::int AS crossing_no,
       pipeline_key, fault_key, fault_name, assessed, host_id, at_m, bearing_deg, point
FROM hosted;
SELECT array_agg(DISTINCT fault_key) FROM pg_temp.crossing WHERE assessed;

-- name: along_traces
-- Pipe that runs in the zone of an assessed fault, and nearly with its trace.
SELECT coalesce(sum(edge_m), 0) AS length_m, array_agg(DISTINCT pipeline_key) AS pipelines
FROM pg_temp.pipe_edge p, ST_Centroid(p.geom) AS mid
WHERE EXISTS (SELECT FROM pg_temp.trace_edge t
              WHERE assessed AND t.geom && pyrisk_meta.search_box(mid, %(zone_m)s)
                AND abs(sind(p.azimuth_deg - t.azimuth_deg)) < sind(%(angle_deg)s)
                AND ST_DWithin(t.geom::geography, mid::geography, %(zone_m)s));

-- name: add_as_segments
-- Each is a row of no length after the real segments, and so a site of its own.
INSERT INTO pg_temp.segment (segment_id, pipeline_key, part_no, product, material, kind, curve, retrofitted, flammable,
                             start_m, length_m, geom, mid, host_id)
SELECT (SELECT max(segment_id) FROM pg_temp.segment) + crossing_no, s.pipeline_key, part_no, product, material, kind, curve,
       retrofitted, flammable, at_m, 0, point, point, c.host_id
FROM pg_temp.crossing c JOIN pg_temp.segment s ON s.segment_id = c.host_id
WHERE assessed ORDER BY crossing_no;
DROP TABLE pg_temp.site;

-- name: assessed
SELECT fault_key, fault_name, bearing_deg, ST_X(point) AS lon, ST_Y(point) AS lat, p.cover_m
FROM pg_temp.crossing c JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, c.pipeline_key)
WHERE assessed ORDER BY crossing_no;

-- name: not_assessed
SELECT crossing_no, host_id FROM pg_temp.crossing WHERE NOT assessed ORDER BY crossing_no;

-- name: create_result
CREATE TEMP TABLE crossing_result ON COMMIT DROP AS
SELECT crossing_no, movement, model, pga_g, p_offset, p_over_10cm, p_over_50cm, p_over_1m, p_over_2m, p_failure, p_break,
       p_ignition, deaths, offsets_per_year, over_10cm_per_year, over_50cm_per_year, over_1m_per_year, over_2m_per_year,
       failures_per_year, failures_standard_error, breaks_per_year, fires_per_year, deaths_per_year
FROM result.crossing WITH NO DATA;

-- name: store
-- Returns what there is of those that were not assessed.
INSERT INTO result.crossing (
    run_id, pipeline_key, fault_key, fault_name, segment_id, product, angle_deg, assessed, geom,
    crossing_no, movement, model, pga_g, p_offset, p_over_10cm, p_over_50cm, p_over_1m, p_over_2m, p_failure, p_break,
    p_ignition, deaths, offsets_per_year, over_10cm_per_year, over_50cm_per_year, over_1m_per_year, over_2m_per_year,
    failures_per_year, failures_standard_error, breaks_per_year, fires_per_year, deaths_per_year)
SELECT %(run_id)s, c.pipeline_key, fault_key, fault_name, c.host_id, coalesce(product, %(default_product)s),
       round(least(bearing_deg, 180 - bearing_deg)::numeric, 1), assessed, point, r.*
FROM pg_temp.crossing c JOIN pg_temp.crossing_result r USING (crossing_no) JOIN pg_temp.segment s ON s.segment_id = c.host_id
ORDER BY crossing_no;
SELECT count(*) AS crossings, array_agg(DISTINCT coalesce(fault_name, fault_key)) AS faults,
       array_agg(DISTINCT pipeline_key) AS pipelines
FROM result.crossing WHERE run_id = %(run_id)s AND NOT assessed;
