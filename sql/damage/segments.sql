-- Equal segments, measured on the WGS 84 ellipsoid.

-- name: measure
-- Each part of a multipart line is cut by itself. A kind is a set of parts that behave alike.
CREATE TEMP TABLE pipe_part ON COMMIT DROP AS
SELECT row_number() OVER (ORDER BY key COLLATE "C", path)::int AS part_no, key, product, material, year_built,
       joint, diameter_mm, wall_mm, curve,
       dense_rank() OVER (ORDER BY product COLLATE "C", material COLLATE "C", year_built, joint COLLATE "C", diameter_mm,
                          wall_mm, curve COLLATE "C")::int AS kind,
       line, length_m, stretch,
       sum(length_m) OVER (PARTITION BY key ORDER BY path) - length_m AS start_m,
       -- The allowance keeps rounding from adding a segment to a line of exactly n segments.
       -- None is longer than the pipe that its fragility curve belongs to.
       greatest(ceil(length_m / least(%(segment_m)s, curve_m) - 1e-6), 1)::bigint AS segments
FROM (
    SELECT p.key, p.product, p.material, p.year_built, p.joint, p.diameter_mm, p.wall_mm,
           own ->> 'name' AS curve, (own ->> 'm')::float8 AS curve_m,
           d.path, d.geom AS line, stretch * ST_Length(d.geom::geography) AS length_m, stretch
    FROM inventory.pipeline p, ST_Dump(p.geom) d, jsonb_extract_path(%(curves)s, p.key) AS own,
         -- A model's map is a sketch, so its own length stands.
         LATERAL (SELECT CASE WHEN p.model_length_m IS NULL THEN 1
                              ELSE p.model_length_m / nullif(ST_Length(p.geom::geography), 0) END) AS model (stretch)
    WHERE p.city = %(city)s
) AS parts
WHERE length_m > 0;
ANALYZE pg_temp.pipe_part;

SELECT (SELECT coalesce(sum(segments), 0) FROM pg_temp.pipe_part) AS segments,
       ARRAY(SELECT key FROM inventory.pipeline WHERE city = %(city)s EXCEPT SELECT key FROM pg_temp.pipe_part) AS lengthless;

-- name: cut
-- ST_LineSubstring measures in degrees, and walks the whole line for every piece. Instead each edge
-- yields the marks that fall on it: one every half segment, so the even ones are cuts and the odd ones midpoints.
CREATE TEMP TABLE segment ON COMMIT DROP AS
WITH vertex AS (
    -- Long edges are split along their geodesic, so that interpolating in degrees is accurate.
    SELECT part_no, d.path[1] AS place, d.geom AS point, lag(d.geom) OVER (PARTITION BY part_no ORDER BY d.path[1]) AS previous
    FROM pg_temp.pipe_part, ST_DumpPoints(ST_Segmentize(line::geography, 250)::geometry) d
), reached AS (
    SELECT *, sum(coalesce(ST_Distance(previous::geography, point::geography), 0)) OVER (PARTITION BY part_no ORDER BY place) AS metres
    FROM vertex
), marked AS (
    SELECT r.*, p.segments, metres / max(metres) OVER (PARTITION BY part_no) * 2 * p.segments AS mark
    FROM reached r JOIN pg_temp.pipe_part p USING (part_no)
), edge AS (
    SELECT *, lag(mark) OVER (PARTITION BY part_no ORDER BY place) AS previous_mark FROM marked
), node AS (
    SELECT part_no, segments, k::float8 AS mark,
           ST_LineInterpolatePoint(ST_MakeLine(previous, point), least((k - previous_mark) / (mark - previous_mark), 1)) AS point
    FROM edge, generate_series(floor(previous_mark)::bigint + 1, floor(mark)::bigint) AS k
    UNION ALL
    SELECT part_no, segments, mark, point FROM edge WHERE mark <> floor(mark) OR place = 1
), piece AS (
    SELECT part_no, n, ST_MakeLine(point ORDER BY mark) AS geom, min(point::text) FILTER (WHERE mark = 2 * n + 1)::geometry AS mid
    FROM node, generate_series(greatest(ceil(mark / 2)::bigint - 1, 0), least(floor(mark / 2)::bigint, segments - 1)) AS n
    GROUP BY part_no, n
)
SELECT row_number() OVER (ORDER BY part_no, n)::int AS segment_id, p.key AS pipeline_key, p.product, p.material, p.kind,
       p.curve, false AS retrofitted, part_no, NULL::int AS host_id,  -- the segment that a fault crossing lies on
       (SELECT flammable FROM model.product WHERE product = coalesce(p.product, %(default_product)s)),
       p.start_m + n * p.length_m / p.segments AS start_m, p.length_m / p.segments AS length_m, geom, mid
FROM piece JOIN pg_temp.pipe_part p USING (part_no);
CREATE INDEX ON pg_temp.segment USING gist (geom);
ANALYZE pg_temp.segment;

-- name: fetch
SELECT length_m, kind, coalesce(host_id, 0) AS host_id FROM pg_temp.segment ORDER BY segment_id;

-- name: kinds
SELECT DISTINCT kind, product, material, year_built, joint, diameter_mm, wall_mm, curve FROM pg_temp.pipe_part;

-- name: pipeline_keys
SELECT ARRAY(SELECT key FROM inventory.pipeline WHERE city = %(city)s);

-- name: of_pipelines
SELECT segment_id FROM pg_temp.segment
WHERE host_id IS NULL AND (%(keys)s::text[] IS NULL OR pipeline_key IN (SELECT unnest(%(keys)s::text[]))) ORDER BY 1;

-- name: pipelines_of
SELECT array_agg(DISTINCT pipeline_key) FROM pg_temp.segment JOIN unnest(%(ids)s) AS segment_id USING (segment_id);

-- name: mark_relaid
UPDATE pg_temp.segment SET material = %(material)s, curve = NULL, retrofitted = true
WHERE segment_id IN (SELECT unnest(%(ids)s::int[]));
