-- The people whom an earthquake's fires can reach. Numbers come as eight bytes each, which NumPy reads quickest.

-- name: homes
-- The census points, and the buildings that meet any of these boxes.
-- `across_m` is no less than the distance from a home's centroid to any part of it.
SELECT string_agg(int8send(fid) || boolsend(is_building) || float8send(ST_X(point)) || float8send(ST_Y(point))
                  || float8send(people) || float8send(across_m), '') AS homes
FROM (
    SELECT fid, true AS is_building, ST_Centroid(b.geom) AS point, b.geom::box2d AS box, p.people
    FROM (SELECT DISTINCT ON (fid) fid, geom
          FROM unnest(%(west)s::float8[], %(south)s::float8[], %(east)s::float8[], %(north)s::float8[]) AS box (w, s, e, n),
               LATERAL (SELECT fid, geom FROM inventory.building
                        WHERE (city = %(city)s) IS TRUE AND geom && ST_MakeEnvelope(w, s, e, n, 4326) OFFSET 0) AS near) AS b
    JOIN pg_temp.building_people p USING (fid) WHERE p.people > 0
    UNION ALL
    SELECT fid, false, ST_Centroid(geom), geom::box2d, people
    FROM inventory.population WHERE city = %(city)s AND ST_Dimension(geom) = 0 AND people > 0
    OFFSET 0
) AS homes,
sqrt(((ST_XMax(box) - ST_XMin(box)) * 111700 * cosd(ST_Y(point))) ^ 2 + ((ST_YMax(box) - ST_YMin(box)) * 111700) ^ 2) AS across_m;

-- name: footprints
-- Those of these buildings that have an area.
SELECT fid, result.area_m2(geom) AS area_m2, ST_AsBinary(geom) AS wkb
FROM (SELECT fid, result.valid(geom) AS geom, place
      FROM unnest(%(fids)s::bigint[]) WITH ORDINALITY AS wanted (fid, place) JOIN inventory.building USING (fid) OFFSET 0) AS b
WHERE ST_Area(geom) > 0 ORDER BY place;

-- name: land
-- In pieces small enough to test quickly.
SELECT people_per_m2, result.area_m2(piece) AS area_m2, ST_AsBinary(piece) AS wkb
FROM pg_temp.land, ST_Subdivide(geom, 128) WITH ORDINALITY AS cut (piece, place)
WHERE ST_Area(piece) > 0 AND geom && (SELECT ST_SetSRID(ST_Expand(ST_Extent(mid), 1), 4326) FROM pg_temp.segment)
ORDER BY key COLLATE "C", place;

-- name: create_zone
DROP TABLE IF EXISTS pg_temp.one_zone;
CREATE TEMP TABLE one_zone (
    place integer, lon float8, lat float8, from_deg float8, downwind_m float8, crosswind_m float8, offset_m float8
) ON COMMIT DROP;

-- name: touched
-- What each ellipse of pg_temp.one_zone touches, by the rules of zone_geometry.sql.
SELECT (SELECT string_agg(int8send(fid), '') FROM inventory.building WHERE (city = %(city)s) IS TRUE AND geom && e.geom
        AND ST_Intersects(e.geom, CASE WHEN ST_NRings(geom) > 1 THEN result.valid(geom) ELSE geom END)) AS buildings,
       (SELECT string_agg(int8send(fid), '') FROM inventory.population
        WHERE %(has_points)s AND city = %(city)s AND geom && e.geom
          AND CASE WHEN ST_Dimension(geom) = 0 THEN ST_Intersects(e.geom, geom) END) AS census_points
FROM (SELECT place, result.ellipse(lon, lat, downwind_m, crosswind_m, offset_m, from_deg) AS geom
      FROM pg_temp.one_zone ORDER BY place OFFSET 0) AS e
ORDER BY place;

-- name: with_data
-- The fuel segments in a census area whose people are known, or near a building or census point with a count.
CREATE TEMP TABLE counted_place ON COMMIT DROP AS
SELECT geom FROM inventory.population WHERE city = %(city)s AND ST_Dimension(geom) = 0 AND people IS NOT NULL
UNION ALL
SELECT ST_Centroid(geom) FROM inventory.building b WHERE city = %(city)s AND people IS NOT NULL;
CREATE INDEX ON pg_temp.counted_place USING gist (geom);
ANALYZE pg_temp.counted_place;

-- A table, so that the next query is planned for its true size.
CREATE TEMP TABLE segment_in_census ON COMMIT DROP AS
SELECT DISTINCT segment_id FROM pg_temp.census_area a,
     LATERAL (SELECT segment_id FROM pg_temp.segment s WHERE flammable AND s.geom && a.geom AND ST_Intersects(a.geom, s.mid) OFFSET 0) AS s
WHERE a.people IS NOT NULL;
ANALYZE pg_temp.segment_in_census;

SELECT segment_id FROM pg_temp.segment_in_census
UNION ALL
SELECT segment_id
FROM (SELECT segment_id, mid FROM pg_temp.segment s
      WHERE flammable AND EXISTS (SELECT FROM pg_temp.counted_place)
        AND NOT EXISTS (SELECT FROM pg_temp.segment_in_census WHERE segment_id = s.segment_id) OFFSET 0) AS s
WHERE EXISTS (SELECT FROM pg_temp.counted_place c
              WHERE c.geom && pyrisk_meta.search_box(s.mid, %(reach_m)s)
                AND ST_DWithin(c.geom::geography, s.mid::geography, %(reach_m)s, false) OFFSET 0);
