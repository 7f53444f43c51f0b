-- A stored plan, as a study's retrofit.

-- name: describe
-- A pipeline has changed if it is gone, or if a stretch's metres along it no longer lead to where the stretch lies.
SELECT p.plan_id, p.city, p.material, p.joint,
       (SELECT coalesce(sum(end_m - start_m), 0) FROM result.plan_item WHERE plan_id = p.plan_id) AS length_m,
       ARRAY(SELECT facility_key FROM result.plan_item WHERE plan_id = p.plan_id AND facility_key IS NOT NULL) AS facility_keys,
       ARRAY(SELECT facility_key FROM result.plan_item WHERE plan_id = p.plan_id AND facility_key IS NOT NULL
             EXCEPT SELECT key FROM inventory.facility WHERE city = p.city ORDER BY 1) AS lost_facilities,
       ARRAY(SELECT DISTINCT i.pipeline_key FROM result.plan_item i
             WHERE i.plan_id = p.plan_id AND i.pipeline_key IS NOT NULL
               AND (NOT EXISTS (SELECT FROM pg_temp.pipe_part WHERE key = i.pipeline_key AND start_m + length_m >= i.end_m - %(moved_m)s)
                    OR EXISTS (SELECT FROM pg_temp.segment s
                               WHERE s.pipeline_key = i.pipeline_key AND s.host_id IS NULL
                                 AND s.start_m + s.length_m / 2 >= i.start_m AND s.start_m + s.length_m / 2 < i.end_m
                                 AND NOT ST_DWithin(s.mid::geography, i.geom::geography, %(moved_m)s)))
             ORDER BY 1) AS changed_pipelines
FROM result.plan p WHERE p.plan_id = %(plan_id)s;

-- name: segments
SELECT DISTINCT s.segment_id, s.length_m
FROM result.plan_item i JOIN pg_temp.segment s USING (pipeline_key)
WHERE i.plan_id = %(plan_id)s AND s.host_id IS NULL
  AND s.start_m + s.length_m / 2 >= i.start_m AND s.start_m + s.length_m / 2 < i.end_m
ORDER BY 1;
