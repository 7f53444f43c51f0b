-- The rows that make a city's hydraulic model.

-- name: pipelines
SELECT key, from_node, to_node, link_status, diameter_mm, minor_loss, hazen_williams_c, darcy_roughness_mm, manning_n,
       coalesce(model_length_m, ST_Length(geom::geography)) AS length_m
FROM inventory.pipeline
WHERE city = %(city)s AND product = 'water' AND from_node <> '' AND to_node <> ''
  AND num_nonnulls(hazen_williams_c, darcy_roughness_mm, manning_n) > 0
ORDER BY key COLLATE "C";

-- name: links
SELECT key, kind, from_node, to_node, link_status, diameter_mm, minor_loss, pressure_m, flow_lps, setting, power_kw,
       curve_x, curve_y
FROM inventory.link WHERE city = %(city)s AND network = 'water'
ORDER BY key COLLATE "C";

-- name: nodes
SELECT key, coalesce(nullif(node_id, ''), key) AS node_id, kind, elevation_m, demand_lps, emitter_lps,
       level_m, min_level_m, max_level_m, volume_m3
FROM inventory.node WHERE city = %(city)s AND network = 'water'
ORDER BY key COLLATE "C";
