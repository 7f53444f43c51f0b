-- Where a city's pipes and facilities lie, beside a ShakeMap.

-- name: touches
-- A map may run past the 180th meridian.
WITH box AS (
    SELECT ST_Expand(ST_MakeEnvelope(%(west)s + turn, %(south)s, %(east)s + turn, %(north)s, 4326), %(margin)s) AS geom
    FROM unnest('{-360, 0, 360}'::int[]) AS turn
)
SELECT EXISTS (SELECT FROM box JOIN inventory.pipeline p ON p.geom && box.geom WHERE city = %(city)s)
    OR EXISTS (SELECT FROM box JOIN inventory.facility f ON f.geom && box.geom WHERE city = %(city)s AND %(with_facilities)s);

-- name: sites
-- Along the pipes about every 200 m, which is finer than any ShakeMap.
WITH asset AS (
    SELECT ST_Segmentize(geom, 0.002) AS geom FROM inventory.pipeline WHERE city = %(city)s AND geom && ST_GeomFromWKB(%(outline)s, 4326)
    UNION ALL
    SELECT ST_PointOnSurface(geom) FROM inventory.facility WHERE city = %(city)s AND %(with_facilities)s
)
SELECT ST_X(point.geom) AS lon, ST_Y(point.geom) AS lat
FROM asset, ST_DumpPoints(asset.geom) AS point
WHERE ST_Intersects(ST_GeomFromWKB(%(outline)s, 4326), point.geom);
