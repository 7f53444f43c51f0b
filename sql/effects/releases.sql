-- What each segment would release, and the valves that shut it.

-- name: place_valves
-- A valve shuts each pipeline that passes near it, unless it is a water model's. Returns the number that shut none.
CREATE TEMP TABLE valve ON COMMIT DROP AS
SELECT DISTINCT ON (v.fid, s.pipeline_key) v.fid, s.pipeline_key, coalesce(v.automatic, false) AS automatic,
       s.start_m + s.length_m * ST_LineLocatePoint(s.geom, v.geom) AS at_m
FROM inventory.valve v
JOIN pg_temp.segment s
  ON s.host_id IS NULL AND s.geom && pyrisk_meta.search_box(v.geom, %(reach_m)s)
 AND ST_DWithin(s.geom::geography, v.geom::geography, %(reach_m)s)
WHERE v.city = %(city)s AND s.length_m > 0  -- a fault crossing has none
  AND v.attributes ->> 'part_of' IS DISTINCT FROM 'water_model'
ORDER BY v.fid, s.pipeline_key, ST_Distance(s.geom::geography, v.geom::geography), s.segment_id;
CREATE INDEX ON pg_temp.valve (pipeline_key, at_m);
SELECT count(*) - (SELECT count(DISTINCT fid) FROM pg_temp.valve)
FROM inventory.valve WHERE city = %(city)s AND attributes ->> 'part_of' IS DISTINCT FROM 'water_model';

-- name: segments
SELECT segment_id, pipeline_key, length_m / 1000 AS km, coalesce(p.product, %(default_product)s) AS product, p.diameter_mm,
       p.wall_mm, p.pressure_kpa, p.flow_m3h, p.h2s_ppm, mid_m - behind.at_m AS before_m, ahead.at_m - mid_m AS after_m,
       behind.automatic AND ahead.automatic AS automatic
FROM (SELECT *, start_m + length_m / 2 AS mid_m FROM pg_temp.segment JOIN unnest(%(ids)s) AS segment_id USING (segment_id)) AS s
JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, s.pipeline_key)
LEFT JOIN LATERAL (SELECT at_m, automatic FROM pg_temp.valve v WHERE v.pipeline_key = s.pipeline_key AND at_m <= mid_m
                   ORDER BY at_m DESC, automatic DESC LIMIT 1) AS behind ON true
LEFT JOIN LATERAL (SELECT at_m, automatic FROM pg_temp.valve v WHERE v.pipeline_key = s.pipeline_key AND at_m > mid_m
                   ORDER BY at_m, automatic DESC LIMIT 1) AS ahead ON true
ORDER BY segment_id;
