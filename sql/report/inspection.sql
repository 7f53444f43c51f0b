-- The inspection list of a run on a ShakeMap.

-- name: was_made
-- An empty list is a finding. A run of an earlier release made none.
SELECT EXISTS (SELECT FROM result.run_input WHERE run_id = %(run_id)s AND source = 'model.inspection_value');

-- name: places
SELECT rank, kind, asset_key, name, location, reason, lon, lat, network, product, start_m, length_m, score, assumed,
       ST_AsBinary(geom) AS geom, count(*) OVER () AS total
FROM result.inspection WHERE run_id = %(run_id)s ORDER BY rank;
