-- Joins what NumPy worked out to the geometry, and stores it.

-- name: create_receptor_result
CREATE TEMP TABLE {table} (key text, people float8, zone text, probability float8, row_no integer) ON COMMIT DROP;

-- name: buildings
INSERT INTO result.building_exposure (run_id, building_key, zone, probability, use, people, row_no, geom)
SELECT %(run_id)s, key, zone, probability, use, people, row_no, geom
FROM pg_temp.touched_buildings r,
     LATERAL (SELECT use, geom FROM inventory.building WHERE (city, key) = (%(city)s, r.key) OFFSET 0) AS b;

-- name: parcels
INSERT INTO result.land_use_exposure (run_id, land_use_key, zone, probability, use, row_no, geom)
SELECT %(run_id)s, key, zone, probability, use, row_no, geom
FROM pg_temp.touched_parcels r,
     LATERAL (SELECT use, geom FROM inventory.land_use WHERE (city, key) = (%(city)s, r.key) OFFSET 0) AS l;
