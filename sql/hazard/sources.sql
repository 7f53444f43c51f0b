-- The study's fault, sources or ShakeMap.

-- name: fault
-- Bends of under 50 m or so only slow the distances down.
SELECT key, dip_deg, rake_deg, blind, sense_unknown AND rake_deg = 0 AS sense_unknown,
       ST_AsBinary(ST_Simplify(geom, 0.0005, true)) AS trace
FROM inventory.fault WHERE city = %(city)s AND %(wanted)s IN (key, name) ORDER BY key;

-- name: fault_names
SELECT array_agg(label) FROM inventory.fault, unnest(ARRAY[key, name]) AS label WHERE city = %(city)s AND label IS NOT NULL;

-- name: rated_faults
SELECT key, name, magnitudes, a, b, min_magnitude, max_magnitude, characteristic_rate_per_year, listed_magnitudes,
       listed_rates_per_year, slip_mm_per_year, creep_share, dip_deg, rake_deg, top_km, bottom_km, aspect_ratio, scaling,
       blind, sense_unknown AND rake_deg = 0 AS sense_unknown, ST_AsBinary(ST_Simplify(geom, 0.0005, true)) AS wkb
FROM inventory.fault WHERE city = %(city)s ORDER BY key COLLATE "C";

-- name: source_areas
-- An edge is straight in degrees, as a GIS draws it. EPSG:6933 keeps areas, even beyond a hemisphere.
SELECT key, name, magnitudes, a, b, min_magnitude, max_magnitude, characteristic_rate_per_year, listed_magnitudes,
       listed_rates_per_year, depth_km, rake_deg, scaling, top_km, bottom_km, aspect_ratio, depths_km, depth_shares,
       plane_strikes_deg, plane_dips_deg, plane_rakes_deg, plane_shares,
       ST_AsBinary(outline) AS wkb, ST_Area(ST_Transform(outline, 6933)) / 1e6 AS area_km2
FROM inventory.source_area, ST_Segmentize(result.valid(geom), 0.1) AS outline
WHERE city = %(city)s ORDER BY key COLLATE "C";

-- name: gather_hazard_sites
-- The city's centre is the mean place of its buildings, since its pipelines may run far out. Without buildings, it is
-- the place given. Longitudes are averaged from there, as they may span the 180th meridian. The facilities follow it.
CREATE TEMP TABLE hazard_site ON COMMIT DROP AS
SELECT 0 AS site_no, NULL AS facility_key,
       ST_Point(mod(%(lon)s::numeric + coalesce(avg(mod((ST_XMin(geom) - %(lon)s)::numeric + 540, 360) - 180), 0) + 540, 360) - 180,
                coalesce(avg(ST_YMin(geom)::numeric), %(lat)s), 4326) AS geom
FROM inventory.building WHERE city = %(city)s
UNION ALL
SELECT facility_no, key, point FROM pg_temp.facility;
SELECT facility_key, ST_X(geom) AS lon, ST_Y(geom) AS lat FROM pg_temp.hazard_site ORDER BY site_no;

-- name: shakemap
SELECT name, magnitude, depth_km, epicentre_lon, epicentre_lat, lon_nodes, lat_nodes, pga_g, pgv_cms,
       pga_sigma_ln, pgv_sigma_ln, geom AS outline
FROM inventory.shakemap WHERE city = %(city)s AND name = %(name)s;

-- name: event_grid
SELECT name, magnitude, depth_km, epicentre_lon, epicentre_lat, lon_nodes, lat_nodes, pga_g, pgv_cms,
       pga_sigma_ln, pgv_sigma_ln, geom AS outline
FROM result.event_grid WHERE name = %(name)s;

-- name: shakemap_names
SELECT array_agg(name) FROM inventory.shakemap WHERE city = %(city)s;
