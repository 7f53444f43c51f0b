-- What ties a network's graph to the run's segments and facilities.

-- name: segment_places
-- Each of these pipelines takes one unit of a scale, in the order given. The end is kept short of the next one's start.
SELECT coalesce(p.place - 1 + least(s.start_m / whole.length_m, 1 - 1e-9), 'NaN') AS start,
       coalesce(s.length_m / whole.length_m * (1 - 1e-9), 0) AS length, s.length_m
FROM pg_temp.segment s
JOIN (SELECT key, sum(length_m ORDER BY part_no) AS length_m FROM pg_temp.pipe_part GROUP BY key) AS whole ON whole.key = s.pipeline_key
LEFT JOIN unnest(%(keys)s::text[]) WITH ORDINALITY AS p (key, place) ON p.key = s.pipeline_key
ORDER BY s.segment_id;

-- name: diameters
SELECT p.diameter_mm
FROM unnest(%(keys)s::text[]) WITH ORDINALITY AS edge (key, edge_no)
LEFT JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, edge.key)
ORDER BY edge_no;

-- name: materials
-- That of most of each pipeline, as a retrofit has left it.
SELECT pipeline_key, mode() WITHIN GROUP (ORDER BY material COLLATE "C") AS material
FROM pg_temp.segment WHERE host_id IS NULL GROUP BY pipeline_key;

-- name: powered
-- These facilities, each with the nearest of those substations that is within reach.
WITH substation AS MATERIALIZED (
    SELECT key, geom::geography AS place FROM inventory.facility WHERE city = %(city)s AND key = ANY (%(substations)s::text[])
)
SELECT f.key, f.generator, nullif(trim(f.substation_key), '') AS named,
       (SELECT s.key FROM substation s, ST_Distance(s.place, f.geom::geography) AS distance_m
        WHERE distance_m <= %(reach_m)s ORDER BY distance_m, s.key COLLATE "C" LIMIT 1) AS nearest
FROM inventory.facility f
WHERE f.city = %(city)s AND f.key = ANY (%(keys)s::text[])
ORDER BY f.key COLLATE "C";
