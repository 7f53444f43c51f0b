-- The study's fault or ShakeMap.

-- name: fault
-- Bends of under 50 m or so only slow the distances down.
SELECT key, dip_deg, rake_deg, ST_AsBinary(ST_Simplify(geom, 0.0005, true)) AS trace
FROM inventory.fault WHERE city = %(city)s AND %(wanted)s IN (key, name) ORDER BY key;

-- name: fault_names
SELECT array_agg(label) FROM inventory.fault, unnest(ARRAY[key, name]) AS label WHERE city = %(city)s AND label IS NOT NULL;

-- name: shakemap
SELECT fid, name, magnitude, depth_km, epicentre_lon, epicentre_lat, lon_nodes, lat_nodes, pga_g, pgv_cms,
       pga_sigma_ln, pgv_sigma_ln
FROM inventory.shakemap WHERE city = %(city)s AND name = %(name)s;

-- name: shakemap_names
SELECT array_agg(name) FROM inventory.shakemap WHERE city = %(city)s;
