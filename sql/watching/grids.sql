-- The ShakeMaps that a watcher has fetched.

-- name: store
INSERT INTO result.event_grid (name, magnitude, depth_km, epicentre_lon, epicentre_lat, lon_nodes, lat_nodes,
                               pga_g, pgv_cms, pga_sigma_ln, pgv_sigma_ln, geom)
VALUES (%(name)s, %(magnitude)s, %(depth_km)s, %(epicentre_lon)s, %(epicentre_lat)s, %(lon_nodes)s, %(lat_nodes)s,
        %(pga_g)s, %(pgv_cms)s, %(pga_sigma_ln)s, %(pgv_sigma_ln)s, ST_GeomFromWKB(%(outline)s, 4326))
ON CONFLICT (name) DO UPDATE SET fetched_at = now(), magnitude = excluded.magnitude;

-- name: breaks_rule
SELECT {rule} FROM result.event_grid t WHERE name = %(name)s;

-- name: prunable
SELECT coalesce(array_agg(name ORDER BY name), '{}') FROM result.event_grid g
WHERE fetched_at <= now() - %(days)s * interval '1 day'
  AND NOT EXISTS (SELECT FROM result.study WHERE config #>> '{shaking, shakemap}' = g.name);

-- name: delete
DELETE FROM result.event_grid WHERE name = ANY (%(names)s);
