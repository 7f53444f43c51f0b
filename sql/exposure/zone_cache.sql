-- The zone caches that runs keep for later ones. Each is the column `atlas` of one row.

-- name: libraries
SELECT ARRAY[postgis_lib_version(), postgis_geos_version(), split_part(postgis_proj_version(), ' ', 1)];

-- name: fetch
SELECT atlas FROM pyrisk_meta.prepared_geometry WHERE (city, digest) = (%(city)s, %(digest)s);

-- name: keep
SET LOCAL synchronous_commit = off;
SET LOCAL lock_timeout = '2s';
INSERT INTO pyrisk_meta.prepared_geometry (city, digest, atlas) VALUES (%(city)s, %(digest)s, %(cache)s)
ON CONFLICT (city, digest) DO UPDATE SET atlas = excluded.atlas, stored_at = now();
DELETE FROM pyrisk_meta.prepared_geometry WHERE city = %(city)s AND digest NOT IN (
    SELECT digest FROM pyrisk_meta.prepared_geometry WHERE city = %(city)s ORDER BY stored_at DESC LIMIT %(most)s);
