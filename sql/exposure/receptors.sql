-- The key and the people of each of some rows that a zone touches, in the order of their fids.

-- name: buildings
SELECT (SELECT key FROM inventory.building b WHERE b.fid = touched.fid), people
FROM unnest(%(fids)s::bigint[]) AS touched (fid) JOIN pg_temp.building_people USING (fid) ORDER BY fid;

-- name: census_points
SELECT key, coalesce(people, 0) FROM unnest(%(fids)s::bigint[]) AS fid JOIN inventory.population USING (fid) ORDER BY fid;

-- name: parcels
SELECT key, 0::float8 FROM unnest(%(fids)s::bigint[]) AS fid JOIN inventory.land_use USING (fid) ORDER BY fid;
