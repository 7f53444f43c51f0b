-- The floor of the city's buildings, by patch. Sums are taken as numeric, so that the order of loading does not matter.

-- name: gather
-- A patch is about 500 m a side. Its site is its mean building, and a ShakeMap must cover that.
CREATE TEMP TABLE built_site ON COMMIT DROP AS
WITH building AS (
    SELECT lon, lat, greatest(storeys, 1) AS storeys, floor_area_m2,
           coalesce(floor_area_m2, footprint_m2 * greatest(storeys, 1),
                    nullif(ST_Area(geom), 0) * greatest(storeys, 1)
                    * result.metres_per_degree_lon(lat) * result.metres_per_degree_lat(lat)) AS floor_m2
    FROM (SELECT *, ST_XMin(geom::box2d) AS lon, ST_YMin(geom::box2d) AS lat
          FROM inventory.building WHERE city = %(city)s OFFSET 0) AS b
    OFFSET 0
), patch AS (
    SELECT floor(lon * 200) AS x, floor(lat * 200) AS y,
           ST_Point(avg((lon * 1e7)::bigint) / 1e7, avg((lat * 1e7)::bigint) / 1e7, 4326) AS geom,
           count(*) AS buildings, count(floor_m2) - count(floor_area_m2) AS by_footprint,
           count(*) - count(floor_m2) AS without_floor,
           coalesce(sum(floor_m2::numeric), 0)::float8 AS floor_m2,
           coalesce(sum(storeys::numeric) FILTER (WHERE floor_m2 IS NULL), 0)::float8 AS storeys_without_floor
    FROM building GROUP BY 1, 2
)
SELECT row_number() OVER (ORDER BY x, y)::int - 1 AS site_no, patch.*,
       coalesce(ST_Intersects(geom, %(outline)s::geometry), true) AS is_shaken
FROM patch;
CREATE INDEX ON pg_temp.built_site USING gist (geom);
ANALYZE pg_temp.built_site;

SELECT ST_X(geom) AS lon, ST_Y(geom) AS lat, buildings, by_footprint, without_floor, floor_m2, storeys_without_floor,
       is_shaken::int
FROM pg_temp.built_site ORDER BY site_no;
