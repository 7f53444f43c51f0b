-- What ellipses, and unions of them, cover. All but the first query run on a zone's own connection.

-- name: snapshot
SELECT pg_export_snapshot();

-- name: join
BEGIN ISOLATION LEVEL REPEATABLE READ;
SET TRANSACTION SNAPSHOT %(snapshot)s;
-- A TRUNCATE may be waiting for the run. To queue behind it would be to wait for ourselves.
LOCK TABLE inventory.building, inventory.population, inventory.land_use IN ACCESS SHARE MODE NOWAIT;

-- name: create
CREATE TEMP TABLE fire (
    fire_no bigint, lon float8, lat float8, from_deg float8, downwind_m float8, crosswind_m float8, offset_m float8
) ON COMMIT DROP;
CREATE TEMP TABLE ellipse (zone_no integer, fire_no bigint, geom geometry, flat geometry, PRIMARY KEY (zone_no, fire_no))
ON COMMIT DROP;
ALTER TABLE pg_temp.ellipse ALTER geom SET STORAGE PLAIN, ALTER flat SET STORAGE MAIN, SET (toast_tuple_target = 8160);
-- The parcels, census points and census areas near any ellipse so far.
CREATE TEMP TABLE nearby_parcel (fid bigint PRIMARY KEY, geom geometry) ON COMMIT DROP;
CREATE INDEX ON pg_temp.nearby_parcel USING gist (geom);
CREATE TEMP TABLE nearby_point (fid bigint PRIMARY KEY, geom geometry) ON COMMIT DROP;
CREATE INDEX ON pg_temp.nearby_point USING gist (geom);
CREATE TEMP TABLE nearby_area (fid bigint PRIMARY KEY, flattened boolean DEFAULT false) ON COMMIT DROP;
CREATE TEMP TABLE density (key text PRIMARY KEY, people_per_m2 float8) ON COMMIT DROP;
CREATE TEMP TABLE flat_land (people_per_m2 float8, geom geometry) ON COMMIT DROP;
ALTER TABLE pg_temp.flat_land ALTER geom SET STORAGE MAIN, SET (toast_tuple_target = 8160);
CREATE INDEX ON pg_temp.flat_land USING gist (geom);

-- name: draw
-- EPSG:6933 is equal-area the world over, so ST_Area gives square metres on the ground. Short edges
-- keep their course through the projection.
WITH taken AS (
    DELETE FROM pg_temp.fire RETURNING *
), drawn AS (
    INSERT INTO pg_temp.ellipse
    SELECT %(zone_no)s, fire_no, geom,
           CASE WHEN ST_YMin(geom::box2d) > -90 AND ST_YMax(geom::box2d) < 90 THEN ST_Transform(ST_Segmentize(geom, 0.002), 6933) END
    FROM (SELECT fire_no, result.ellipse(lon, lat, downwind_m, crosswind_m, offset_m, from_deg) AS geom FROM taken OFFSET 0) AS e
    RETURNING geom::box2d AS box
), around AS MATERIALIZED (
    -- One search serves the ellipses of a few hundred metres.
    SELECT ST_SetSRID(ST_Extent(box), 4326) AS box FROM drawn GROUP BY round(ST_XMin(box) * 200), round(ST_YMin(box) * 200)
), parcel AS (
    SELECT DISTINCT fid FROM around, LATERAL (
        SELECT fid FROM inventory.land_use WHERE %(has_land_use)s AND city = %(city)s AND geom && box OFFSET 0) AS l
), census AS (
    SELECT DISTINCT fid, is_point FROM around, LATERAL (
        SELECT fid, ST_Dimension(geom) = 0 AS is_point FROM inventory.population
        WHERE %(has_population)s AND city = %(city)s AND geom && box OFFSET 0) AS p
), new_parcels AS (
    INSERT INTO pg_temp.nearby_parcel
    SELECT fid, (SELECT result.valid(geom) FROM inventory.land_use l WHERE l.fid = parcel.fid)
    FROM parcel WHERE NOT EXISTS (SELECT FROM pg_temp.nearby_parcel known WHERE known.fid = parcel.fid)
), new_points AS (
    INSERT INTO pg_temp.nearby_point
    SELECT fid, (SELECT geom FROM inventory.population p WHERE p.fid = census.fid) FROM census WHERE is_point
    ON CONFLICT DO NOTHING
)
INSERT INTO pg_temp.nearby_area SELECT fid FROM census WHERE NOT is_point ON CONFLICT DO NOTHING;

-- name: touches
-- Each subquery goes by ellipse, so that GEOS prepares it once for all that it may touch. The fids come as
-- eight bytes each, which NumPy reads far quicker than an array. IS TRUE keeps the planner from reading the index of the
-- whole city for each ellipse.
SELECT ST_XMin(box) AS west, ST_YMin(box) AS south, ST_XMax(box) AS east, ST_YMax(box) AS north,
       (SELECT string_agg(int8send(fid), '') FROM inventory.building WHERE (city = %(city)s) IS TRUE AND geom && e.geom
        AND ST_Intersects(e.geom, CASE WHEN ST_NRings(geom) > 1 THEN result.valid(geom) ELSE geom END)) AS buildings,
       (SELECT string_agg(int8send(fid), '') FROM pg_temp.nearby_point
        WHERE %(has_population)s AND ST_Intersects(e.geom, geom)) AS census_points,
       (SELECT string_agg(int8send(fid), '') FROM pg_temp.nearby_parcel
        WHERE %(has_land_use)s AND ST_Intersects(e.geom, geom)) AS parcels
FROM unnest(%(fires)s::bigint[]) WITH ORDINALITY AS wanted (fire_no, place),
     LATERAL (SELECT geom, geom::box3d AS box FROM pg_temp.ellipse WHERE (zone_no, fire_no) = (%(zone_no)s, wanted.fire_no) OFFSET 0) AS e
ORDER BY place;

-- name: flatten_land
-- In pieces small enough to intersect quickly.
WITH new AS (UPDATE pg_temp.nearby_area SET flattened = true WHERE NOT flattened RETURNING fid)
INSERT INTO pg_temp.flat_land
SELECT d.people_per_m2, ST_Subdivide(ST_MakeValid(ST_Transform(ST_Segmentize(result.valid(p.geom), 0.002), 6933)), 128)
FROM new, LATERAL (SELECT key, geom FROM inventory.population WHERE fid = new.fid OFFSET 0) AS p JOIN pg_temp.density d USING (key);

-- name: unite
-- The fires are listed set after set, and all the sets are of one size. With `overlap_only`, it measures what the first
-- of a set shares with the others. That is far smaller than their union, and so has fewer edges of census areas to cut it.
SELECT coalesce(ST_Area(u.geom), 0) AS area_m2,
       (SELECT coalesce(sum((l.people_per_m2 * ST_Area(
                   CASE WHEN ST_Covers(l.geom, u.geom) THEN u.geom ELSE ST_Intersection(l.geom, u.geom) END))::numeric), 0)::float8
        FROM pg_temp.flat_land l WHERE %(has_land)s AND l.geom && u.geom) AS people_on_land
FROM (
    SELECT first, CASE WHEN %(overlap_only)s THEN ST_CollectionExtract(ST_Intersection(shapes[1], ST_Union(shapes[2:])), 3)
                       ELSE ST_Union(shapes) END AS geom
    FROM (SELECT first, ARRAY(
              SELECT (SELECT flat FROM pg_temp.ellipse WHERE (zone_no, fire_no) = (%(zone_no)s, member))
              FROM unnest((%(fires)s::bigint[])[first : first + %(size)s - 1]) AS member) AS shapes
          FROM generate_series(1, %(members)s, %(size)s) AS first OFFSET 0) AS sets
    OFFSET 0
) AS u
ORDER BY first;
