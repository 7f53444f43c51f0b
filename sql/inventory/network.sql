-- Loading a water model in the place of a city's earlier water network.

-- name: earlier_rows
-- Each row's key; and, if it is part of the water network, the columns in which it has a value.
SELECT key, CASE WHEN {of_water} THEN jsonb_strip_nulls(to_jsonb(t) - 'geom' - 'attributes') END
FROM {table} t WHERE city = %(city)s ORDER BY fid;

-- name: same_valves
-- The valves that lie between the same nodes as the model's valve of their key.
SELECT key FROM inventory.valve WHERE city = %(city)s AND attributes @> (%(ends)s::jsonb -> key);

-- name: extent_without
SELECT ARRAY[ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box)]
FROM (SELECT ST_Extent(geom) AS box FROM {table} WHERE city = %(city)s AND key <> ALL (%(keys)s::text[])) AS rest;

-- name: remove
DELETE FROM {table} WHERE city = %(city)s AND key = ANY (%(keys)s::text[]);

-- name: end_layer
-- The next layer of the same transaction needs these names.
DROP TABLE IF EXISTS pg_temp.staged, pg_temp.rejected, pg_temp.rehearsal, pg_temp.rehearsed_batch;
DROP SEQUENCE IF EXISTS pg_temp.rehearsal_fid;

-- name: rows_by_network
SELECT network, count(*) FROM {table} WHERE city = %(city)s GROUP BY network ORDER BY network;

-- name: pipeline_rows_of_model
SELECT count(*) FROM inventory.pipeline WHERE city = %(city)s AND product = 'water' AND model_length_m IS NOT NULL;

-- name: facility_rows_of_model
SELECT count(*) FROM inventory.facility WHERE city = %(city)s AND attributes ->> 'part_of' = 'water_model';
