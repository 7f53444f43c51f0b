-- The segments that carry gas.

-- name: gather
DELETE FROM pg_temp.segment WHERE coalesce(product, %(default_product)s) <> ALL (%(gases)s);
SELECT s.segment_id, s.pipeline_key, s.length_m / 1000 AS km, p.diameter_mm, p.wall_mm, p.cover_m, p.year_built,
       (SELECT trim(l.use) FROM inventory.land_use l
        WHERE l.city = p.city AND ST_Intersects(l.geom, s.mid) ORDER BY l.key COLLATE "C" LIMIT 1) AS land_use,
       ST_X(s.mid) AS lon, ST_Y(s.mid) AS lat, encode(ST_AsBinary(s.geom), 'hex') AS hex_wkb
FROM pg_temp.segment s JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, s.pipeline_key)
ORDER BY s.segment_id;
