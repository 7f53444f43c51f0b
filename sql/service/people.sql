-- The people whom networks serve. They have been placed, and the graphs drawn.

-- name: land
-- `is_near` may hold for land that is beyond the reach of every network, but never fails for land within it.
WITH extent AS (
    SELECT ST_SetSRID(ST_Extent(geom), 4326) AS box
    FROM (SELECT geom FROM pg_temp.graph_node UNION ALL SELECT geom FROM pg_temp.graph_edge) AS drawn
), reach AS MATERIALIZED (
    SELECT ST_Expand(box, 1.1 * %(reach_m)s / result.metres_per_degree_lon(least(89, lat + %(reach_m)s / 110000.0))) AS box
    FROM extent, greatest(abs(ST_YMin(box)), abs(ST_YMax(box))) AS lat
)
SELECT people_per_m2 * result.area_m2(geom) AS people, geom && box AS is_near, ST_AsBinary(geom) AS wkb
FROM pg_temp.land, reach ORDER BY key COLLATE "C";

-- name: homes
-- Longitude, latitude and people, as eight bytes each, which NumPy reads quickest.
SELECT string_agg(float8send(ST_X(point)) || float8send(ST_Y(point)) || float8send(people), '')
FROM (
    SELECT ST_Centroid(b.geom) AS point, p.people
    FROM inventory.building b JOIN pg_temp.building_people p USING (fid) WHERE b.city = %(city)s AND p.people > 0
    UNION ALL
    SELECT ST_Centroid(geom), people FROM inventory.population WHERE city = %(city)s AND ST_Dimension(geom) = 0 AND people > 0
    OFFSET 0
) AS homes;
