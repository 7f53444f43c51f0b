-- Where the people are. Sums are taken as numeric: a sum of floats
-- would depend on the order in which the rows were loaded.

-- name: gather
CREATE TEMP TABLE census_area ON COMMIT DROP AS
SELECT row_number() OVER (ORDER BY key COLLATE "C")::int AS area_no, key, people,
       result.valid(geom) AS geom
FROM inventory.population WHERE city = %(city)s AND ST_Dimension(geom) = 2;
CREATE INDEX ON pg_temp.census_area USING gist (geom);
ANALYZE pg_temp.census_area;

-- A building belongs to the area that holds its centroid; on a border, to the first by key.
CREATE TEMP TABLE dwelling ON COMMIT DROP AS
WITH home AS (
    SELECT b.fid, min(a.area_no) AS area_no, count(*) AS areas
    FROM pg_temp.census_area a,
         LATERAL (SELECT fid FROM inventory.building b
                  WHERE b.geom && a.geom AND b.city = %(city)s AND ST_Intersects(a.geom, ST_Centroid(b.geom))
                  OFFSET 0) AS b  -- keeps the join by area, so that each area's outline is indexed once
    GROUP BY b.fid
)
SELECT b.fid, b.people AS own_people, home.area_no, home.areas, b.floor_area_m2 IS NULL AS estimated,
       greatest(b.storeys, 1) AS storeys,
       coalesce(b.floor_area_m2, b.footprint_m2 * greatest(b.storeys, 1),
                nullif(ST_Area(b.geom), 0) * greatest(b.storeys, 1)
                * result.metres_per_degree_lon(lat) * result.metres_per_degree_lat(lat)) AS floor_m2
FROM (SELECT *, ST_YMin(geom::box2d) AS lat FROM inventory.building WHERE city = %(city)s OFFSET 0) AS b
LEFT JOIN home USING (fid);

CREATE TEMP TABLE occupancy (area_no integer, people_per_floor_m2 float8, on_land float8) ON COMMIT DROP;

-- name: totals
SELECT coalesce(sum(own_people::numeric), 0)::float8 AS people_counted,
       (SELECT coalesce(sum(people::numeric), 0)::float8 FROM inventory.population
        WHERE city = %(city)s AND ST_Dimension(geom) = 0) AS people_at_points,
       count(*) FILTER (WHERE own_people IS NULL AND area_no IS NULL) AS buildings_outside,
       count(*) FILTER (WHERE own_people IS NULL AND area_no IS NOT NULL AND floor_m2 IS NULL) AS buildings_without_floor,
       count(*) FILTER (WHERE own_people IS NULL AND area_no IS NOT NULL AND floor_m2 IS NOT NULL AND estimated)
           AS buildings_by_footprint,
       count(*) FILTER (WHERE areas > 1) AS buildings_in_two_areas,
       (SELECT count(*) FROM inventory.population WHERE city = %(city)s AND people IS NULL) AS areas_of_unknown_people,
       ARRAY(SELECT key FROM pg_temp.census_area WHERE people > 0 AND ST_Area(geom) = 0) AS flat_areas
FROM pg_temp.dwelling;

-- name: median_storey
SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY floor_m2 / storeys) FROM pg_temp.dwelling;

-- name: by_area
-- The views here go with their tables, at the end of the run.
CREATE TEMP VIEW building_floor AS
SELECT fid, area_no, own_people, coalesce(floor_m2, storeys * %(default_storey_m2)s) AS floor_m2 FROM pg_temp.dwelling;

SELECT coalesce(a.people, 0) AS people, coalesce(b.counted, 0)::float8 AS counted, coalesce(b.floor_m2, 0)::float8 AS floor_m2
FROM pg_temp.census_area a
LEFT JOIN (
    SELECT area_no, sum(own_people::numeric) AS counted, sum(floor_m2::numeric) FILTER (WHERE own_people IS NULL) AS floor_m2
    FROM pg_temp.building_floor GROUP BY area_no
) AS b USING (area_no)
ORDER BY a.area_no;

-- name: settle
-- A building's own count stands. Any other takes its census area's people by floor area.
CREATE TEMP VIEW building_people AS
SELECT fid, coalesce(own_people, people_per_floor_m2 * floor_m2, 0) AS people
FROM pg_temp.building_floor LEFT JOIN pg_temp.occupancy USING (area_no);

CREATE TEMP TABLE land ON COMMIT DROP AS
SELECT a.key, o.on_land / result.area_m2(a.geom) AS people_per_m2, a.geom
FROM pg_temp.census_area a JOIN pg_temp.occupancy o USING (area_no)
WHERE o.on_land > 0;

-- name: densities
SELECT key, people_per_m2 FROM pg_temp.land ORDER BY key COLLATE "C";

-- name: fuel_km_beyond_census
-- The join goes by area, so that each outline is indexed once. Its size cannot be foreseen, and EXCEPT is quick at any.
WITH covered AS (
    SELECT segment_id, length_m FROM inventory.population a,
         LATERAL (SELECT segment_id, length_m FROM pg_temp.segment s WHERE s.geom && a.geom AND ST_Intersects(a.geom, s.mid) OFFSET 0) AS s
    WHERE city = %(city)s AND ST_Dimension(geom) = 2 AND geom && (SELECT ST_SetSRID(ST_Extent(mid), 4326) FROM pg_temp.segment)
)
SELECT sum(length_m::numeric)::float8 / 1000
FROM (SELECT segment_id, length_m FROM pg_temp.segment WHERE flammable EXCEPT SELECT * FROM covered) AS beyond
WHERE EXISTS (SELECT FROM inventory.population WHERE city = %(city)s AND ST_Dimension(geom) = 2);
