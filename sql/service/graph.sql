-- Lines to a graph. Distances are taken on the Mercator map (EPSG:3395) and scaled at each point. That map keeps
-- angles, so the nearest line on it is the nearest on the ground, and no network is too wide for it.

-- name: networks_with_source_nodes
SELECT ARRAY(SELECT DISTINCT network FROM inventory.node WHERE city = %(city)s AND kind = 'source');

-- name: facilities
SELECT key, nullif(trim(class), '') AS class, anchored, nullif(node_id, '') AS node_id, ST_X(point) AS lon, ST_Y(point) AS lat
FROM inventory.facility, ST_PointOnSurface(result.valid(geom)) AS point WHERE city = %(city)s ORDER BY key COLLATE "C";

-- name: roles
SELECT * FROM model.facility_role;

-- name: create
CREATE TEMP TABLE IF NOT EXISTS graph_node (network text, node_no integer, key text, geom geometry(Point, 4326)) ON COMMIT DROP;
CREATE TEMP TABLE IF NOT EXISTS graph_edge (network text, edge_no integer, geom geometry(Geometry, 4326)) ON COMMIT DROP;
DELETE FROM pg_temp.graph_node WHERE network = %(network)s;
DELETE FROM pg_temp.graph_edge WHERE network = %(network)s;

CREATE TEMP TABLE line_end (end_no integer, is_stated boolean, lon float8, lat float8) ON COMMIT DROP;
CREATE TEMP TABLE line_stretch (stretch_no integer, edge_no integer, part_no integer, start float8, stop float8) ON COMMIT DROP;
CREATE TEMP TABLE node_place (node_no integer, key text, lon float8, lat float8) ON COMMIT DROP;

-- name: parts
-- Each part of each line of a network. Parts of no length are left out, unless their line has no other.
CREATE TEMP TABLE line_part ON COMMIT DROP AS
WITH line AS (
    SELECT key, nullif(from_node, '') AS from_node, nullif(to_node, '') AS to_node, link_status IS DISTINCT FROM 'closed' AS is_open,
           -- The rule of water_model.sql.
           coalesce(product = 'water' AND from_node <> '' AND to_node <> '', false)
               AND num_nonnulls(hazen_williams_c, darcy_roughness_mm, manning_n) > 0 AS is_in_model, geom
    FROM inventory.pipeline WHERE city = %(city)s AND coalesce(product, %(default_product)s) = ANY (%(products)s::text[])
    UNION ALL
    SELECT key, nullif(from_node, ''), nullif(to_node, ''), true, false, geom
    FROM inventory.power_line WHERE city = %(city)s AND %(network)s = 'power'
)
SELECT row_number() OVER (ORDER BY key COLLATE "C", path)::int - 1 AS part_no, key, from_node, to_node, is_open, is_in_model, d.geom
FROM line, ST_Dump(line.geom) d
WHERE ST_Length(d.geom) > 0 OR ST_Length(line.geom) = 0;

SELECT part_no, key, from_node, to_node, is_open, is_in_model, ST_Length(geom::geography) AS length_m,
       ST_X(ST_StartPoint(geom)) AS start_lon, ST_Y(ST_StartPoint(geom)) AS start_lat,
       ST_X(ST_EndPoint(geom)) AS end_lon, ST_Y(ST_EndPoint(geom)) AS end_lat
FROM pg_temp.line_part ORDER BY part_no;

-- name: nodes
SELECT key, coalesce(nullif(node_id, ''), key) AS node_id, kind IS NOT DISTINCT FROM 'source' AS is_source,
       level_m IS NOT NULL AS has_level, demand_lps, people, ST_X(geom) AS lon, ST_Y(geom) AS lat
FROM inventory.node WHERE city = %(city)s AND network = %(network)s ORDER BY key COLLATE "C";

-- name: links
SELECT key, kind, from_node, to_node, link_status IS DISTINCT FROM 'closed' AS is_open,
       CASE WHEN %(with_facilities)s THEN nullif(facility_key, '') END AS facility_key, ST_X(geom) AS lon, ST_Y(geom) AS lat
FROM inventory.link WHERE city = %(city)s AND network = %(network)s ORDER BY key COLLATE "C";

-- name: flatten
-- Long spans follow their geodesic, as segments do. A hydraulic model is never cut, and needs no map.
CREATE TEMP TABLE flat_part ON COMMIT DROP AS
SELECT part_no, from_node IS NOT NULL AND to_node IS NOT NULL AS is_stated,
       ST_Transform(ST_Segmentize(geom::geography, 250)::geometry, 3395) AS geom
FROM pg_temp.line_part WHERE NOT %(is_model)s AND ST_Length(geom) > 0 ORDER BY part_no;
CREATE INDEX ON pg_temp.flat_part USING gist (geom);
ANALYZE pg_temp.flat_part;

-- name: meeting_ends
-- The pairs of ends within snap_m of each other, the nearest first. Ends that both state their nodes never meet.
CREATE TEMP TABLE flat_end ON COMMIT DROP AS
SELECT end_no, is_stated, ST_Transform(ST_Point(lon, lat, 4326), 3395) AS geom,
       result.metres_per_degree_lon(lat) / result.metres_per_degree_lon(0) AS scale
FROM pg_temp.line_end;
CREATE INDEX ON pg_temp.flat_end USING gist (geom);
ANALYZE pg_temp.flat_end;

SELECT a.end_no AS one, b.end_no AS other, round(ST_Distance(a.geom, b.geom) * a.scale * 1000) / 1000 AS gap_m
FROM pg_temp.flat_end a JOIN pg_temp.flat_end b ON ST_DWithin(b.geom, a.geom, %(snap_m)s / a.scale)
WHERE a.end_no < b.end_no AND NOT (a.is_stated AND b.is_stated)
ORDER BY gap_m, one, other;

-- name: tees
-- The ends within snap_m of another line, though not of its ends; the nearest first.
SELECT e.end_no, p.part_no, share, ST_X(point) AS lon, ST_Y(point) AS lat,
       round(ST_Distance(e.geom, p.geom) * e.scale * 1000) / 1000 AS gap_m
FROM pg_temp.flat_end e JOIN pg_temp.flat_part p ON ST_DWithin(p.geom, e.geom, %(snap_m)s / e.scale),
     ST_LineLocatePoint(p.geom, e.geom) AS share, ST_Transform(ST_LineInterpolatePoint(p.geom, share), 4326) AS point
WHERE NOT (e.is_stated AND p.is_stated)
  AND least(ST_Distance(e.geom, ST_StartPoint(p.geom)), ST_Distance(e.geom, ST_EndPoint(p.geom))) > %(snap_m)s / e.scale
ORDER BY gap_m, end_no, part_no;

-- name: tees_on_themselves
-- The ends that come back to their own line, as in a P. The stretch that leads to the end is not searched.
SELECT e.end_no, p.part_no, share, ST_X(point) AS lon, ST_Y(point) AS lat
FROM pg_temp.flat_end e JOIN pg_temp.flat_part p ON p.part_no = e.end_no / 2,
     least(5 * %(snap_m)s / e.scale / ST_Length(p.geom), 1) AS beside,
     LATERAL (SELECT CASE WHEN mod(e.end_no, 2) = 0 THEN beside ELSE 0 END) AS rest (start),
     ST_LineSubstring(p.geom, start, least(start + 1 - beside, 1)) AS searched,
     LATERAL (SELECT CASE WHEN beside < 1 THEN least(start + (1 - beside) * ST_LineLocatePoint(searched, e.geom), 1) END) AS place (share),
     ST_Transform(ST_LineInterpolatePoint(p.geom, share), 4326) AS point
WHERE NOT e.is_stated AND ST_NPoints(p.geom) > 3 AND beside < 1 AND ST_DWithin(searched, e.geom, %(snap_m)s / e.scale)
  AND ST_Distance(ST_StartPoint(p.geom), ST_EndPoint(p.geom)) > %(snap_m)s / e.scale
ORDER BY end_no;

-- name: points_on_parts
SELECT part_no, share, ST_X(point) AS lon, ST_Y(point) AS lat
FROM unnest(%(parts)s::int[], %(shares)s::float8[]) AS wanted (part_no, share) JOIN pg_temp.flat_part USING (part_no),
     ST_Transform(ST_LineInterpolatePoint(geom, share), 4326) AS point
ORDER BY part_no, share;

-- name: ends_in_grounds
-- The ends of lines that lie in or at the polygons of these facilities, and state no node.
SELECT f.key, end_no
FROM inventory.facility f, ST_Transform(result.valid(f.geom), 3395) AS grounds,
     LATERAL (SELECT %(snap_m)s * result.metres_per_degree_lon(0) / result.metres_per_degree_lon(ST_YMin(f.geom))) AS snap (reach),
     LATERAL (SELECT * FROM pg_temp.flat_part WHERE ST_DWithin(geom, grounds, reach)) AS p,
     LATERAL (VALUES (2 * part_no, ST_StartPoint(p.geom)), (2 * part_no + 1, ST_EndPoint(p.geom))) AS ends (end_no, point)
WHERE f.city = %(city)s AND f.key = ANY (%(keys)s::text[]) AND ST_Dimension(f.geom) = 2 AND NOT p.is_stated
  AND ST_DWithin(point, grounds, reach)
ORDER BY f.key COLLATE "C", end_no;

-- name: nearest_on_lines
-- For some nodes or facilities: the nearest point of any line. A polygon's gap is from its outline.
WITH place AS MATERIALIZED (
    SELECT key, ST_Transform(shape, 3395) AS shape, ST_Transform(point, 3395) AS point,
           result.metres_per_degree_lon(ST_Y(point)) / result.metres_per_degree_lon(0) AS scale
    FROM {table} JOIN unnest(%(keys)s::text[]) AS wanted (key) USING (key), result.valid(geom) AS shape, ST_PointOnSurface(shape) AS point
    WHERE city = %(city)s AND abs(ST_Y(point)) < 89
)
SELECT key, line.part_no, share, ST_X(foot) AS lon, ST_Y(foot) AS lat, ST_Distance(line.geom, shape) * scale AS gap_m
FROM place,
     LATERAL (SELECT * FROM (SELECT part_no, geom FROM pg_temp.flat_part ORDER BY geom <-> place.point LIMIT 6) AS near
              ORDER BY round(ST_Distance(geom, place.point) * 1000), part_no LIMIT 1) AS line,
     ST_LineLocatePoint(line.geom, place.point) AS share, ST_Transform(ST_LineInterpolatePoint(line.geom, share), 4326) AS foot;

-- name: near_facilities
-- The pairs of some facilities and some nodes or links that lie within a distance, the nearest first.
SELECT f.key AS facility_key, o.key, ST_Distance(f.geom::geography, o.geom::geography) AS gap_m
FROM inventory.facility f JOIN {table} o ON ST_DWithin(f.geom::geography, o.geom::geography, %(within_m)s)
WHERE f.city = %(city)s AND f.key = ANY (%(facility_keys)s::text[]) AND o.city = %(city)s AND o.key = ANY (%(keys)s::text[])
ORDER BY gap_m, f.key COLLATE "C", o.key COLLATE "C";

-- name: draw
-- Fills graph_node and graph_edge, and returns the length of each stretch.
INSERT INTO pg_temp.graph_node SELECT %(network)s, node_no, key, ST_Point(lon, lat, 4326) FROM pg_temp.node_place;

CREATE TEMP TABLE drawn_stretch ON COMMIT DROP AS
SELECT stretch_no, edge_no,
       CASE WHEN start = 0 AND stop = 1 THEN p.geom ELSE ST_Transform(ST_LineSubstring(f.geom, start, stop), 4326) END AS geom
FROM pg_temp.line_stretch JOIN pg_temp.line_part p USING (part_no) LEFT JOIN pg_temp.flat_part f USING (part_no);

INSERT INTO pg_temp.graph_edge
SELECT %(network)s, edge_no, CASE count(*) WHEN 1 THEN (array_agg(geom))[1] ELSE ST_Collect(geom ORDER BY stretch_no) END
FROM pg_temp.drawn_stretch GROUP BY edge_no
UNION ALL
SELECT network, %(line_edges)s + row_number() OVER (ORDER BY key COLLATE "C"), geom
FROM inventory.link WHERE city = %(city)s AND network = %(network)s;

SELECT ST_Length(geom::geography) AS length_m FROM pg_temp.drawn_stretch ORDER BY stretch_no;

-- name: tidy
DROP TABLE IF EXISTS pg_temp.line_part, pg_temp.flat_part, pg_temp.line_end, pg_temp.flat_end, pg_temp.line_stretch,
                     pg_temp.drawn_stretch, pg_temp.node_place;

-- name: forget
DELETE FROM pg_temp.graph_node WHERE network = %(network)s;
DELETE FROM pg_temp.graph_edge WHERE network = %(network)s;

-- name: node_points
SELECT ST_X(geom) AS lon, ST_Y(geom) AS lat FROM pg_temp.graph_node WHERE network = %(network)s ORDER BY node_no;

-- name: nodes_in_shakemap
SELECT ST_Intersects(%(outline)s::geometry, geom)::int AS is_inside
FROM pg_temp.graph_node WHERE network = %(network)s ORDER BY node_no;

-- name: edge_courses
SELECT ST_AsBinary(geom) AS wkb FROM pg_temp.graph_edge WHERE network = %(network)s ORDER BY edge_no;
