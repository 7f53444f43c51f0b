-- The inspection list: what it reads of the run's own results, and its rows.

-- name: segments
-- Pipe whose people are unknown never shares a stretch with pipe whose people are known.
SELECT length_m, pga_g, p_leak, p_break, p_ignition, expected_fires, deaths,
       (has_people_data IS FALSE)::int AS lacks_people_data,
       (((pipeline_key, has_people_data IS FALSE) = (lag(pipeline_key) OVER along, lag(has_people_data IS FALSE) OVER along)
        AND ST_DWithin(ST_StartPoint(geom), lag(ST_EndPoint(geom)) OVER along, 1e-9)) IS TRUE)::int AS continues
FROM result.segment WHERE run_id = %(run_id)s WINDOW along AS (ORDER BY segment_id) ORDER BY segment_id;

-- name: stretches
SELECT first_place, last_place FROM result.grow_stretches(%(amounts)s::float8[], %(lengths_m)s::float8[], %(continues)s::boolean[]);

-- name: crossings
SELECT crossing_no, r.segment_id, r.fault_key, coalesce(r.fault_name, r.fault_key) AS fault, c.at_m, c.bearing_deg, p.cover_m,
       ST_X(r.geom) AS lon, ST_Y(r.geom) AS lat
FROM result.crossing r JOIN pg_temp.crossing c USING (crossing_no)
JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, r.pipeline_key)
WHERE r.run_id = %(run_id)s ORDER BY crossing_no;

-- name: faults
-- A strike-slip fault of unknown sense is taken as one of unknown rake.
SELECT key, dip_deg, CASE WHEN (sense_unknown AND rake_deg = 0) IS NOT TRUE THEN rake_deg END AS rake_deg,
       ST_AsBinary(ST_Force2D(geom)) AS trace
FROM inventory.fault WHERE city = %(city)s AND key IN (SELECT fault_key FROM result.crossing WHERE run_id = %(run_id)s)
ORDER BY key COLLATE "C";

-- name: create_listed
CREATE TEMP TABLE listed ON COMMIT DROP AS
SELECT rank, kind, 0 AS number, reason, network, assumed, fault, start_m, first_segment_id, last_segment_id, p_failure,
       p_failure_if_slipped, p_fire, deaths_if_fire, people_cut_off, days_out, score
FROM result.inspection WITH NO DATA;

-- name: store
ANALYZE pg_temp.listed;
WITH placed AS MATERIALIZED (
    SELECT rank, worst.pipeline_key AS asset_key, worst.product, whole.start_m, whole.length_m, worst.pga_g, worst.pgv_cms,
           ST_Point(worst.mid_lon, worst.mid_lat, 4326) AS point, whole.geom
    FROM pg_temp.listed l JOIN result.segment worst ON (worst.run_id, worst.segment_id) = (%(run_id)s, l.number),
         LATERAL (SELECT min(s.start_m) AS start_m, sum(s.length_m) AS length_m, ST_MakeLine(s.geom ORDER BY s.segment_id) AS geom
                  FROM result.segment s
                  WHERE s.run_id = %(run_id)s AND s.segment_id BETWEEN l.first_segment_id AND l.last_segment_id) AS whole
    WHERE kind = 'stretch'
    UNION ALL
    SELECT rank, c.pipeline_key, c.product, l.start_m, 0, host.pga_g, host.pgv_cms, c.geom, c.geom
    FROM pg_temp.listed l JOIN result.crossing c ON (c.run_id, c.crossing_no) = (%(run_id)s, l.number)
    JOIN result.segment host USING (run_id, segment_id)
    WHERE kind = 'crossing'
    UNION ALL
    SELECT rank, f.facility_key, NULL, NULL, NULL, f.pga_g, f.pgv_cms, point, point
    FROM pg_temp.listed l JOIN result.facility f ON (f.run_id, f.row_no) = (%(run_id)s, l.number), ST_PointOnSurface(f.geom) AS point
    WHERE kind = 'facility'
)
INSERT INTO result.inspection (
    run_id, rank, kind, asset_key, name, location, reason, lon, lat, network, product, start_m, length_m, p_failure,
    p_failure_if_slipped, p_fire, deaths_if_fire, people_cut_off, days_out, score, assumed, pga_g, pgv_cms, fault,
    first_segment_id, last_segment_id, geom)
SELECT %(run_id)s, rank, kind, asset_key,
       CASE WHEN kind = 'facility' THEN (SELECT name FROM inventory.facility WHERE (city, key) = (%(city)s, asset_key))
            ELSE (SELECT name FROM inventory.pipeline WHERE (city, key) = (%(city)s, asset_key)) END,
       -- A facility stands further from its street than a pipe does.
       inventory.street_location(%(city)s, geom, CASE WHEN kind = 'stretch' THEN 25 ELSE 100 END), reason,
       round(ST_X(point)::numeric, 6), round(ST_Y(point)::numeric, 6), network, product, round(p.start_m), round(length_m),
       p_failure, p_failure_if_slipped, p_fire, deaths_if_fire, round(people_cut_off), days_out, score, assumed,
       round(pga_g::numeric, 3), round(pgv_cms::numeric, 1), fault, first_segment_id, last_segment_id, geom
FROM pg_temp.listed JOIN placed p USING (rank) ORDER BY rank;
