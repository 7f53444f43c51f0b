-- The report of a plan.

-- name: items
SELECT row_no, location, name, pipeline_key, facility_key, start_m, end_m, cost, saving, count(*) OVER () AS total,
       ST_AsBinary(geom) AS geom
FROM result.plan_item WHERE plan_id = %(plan_id)s ORDER BY row_no;

-- name: run_of_same_earthquake
SELECT max(r.run_id) FROM result.run r JOIN result.plan p USING (city, analysis)
WHERE p.plan_id = %(plan_id)s AND r.status = 'finished' AND r.config -> 'shaking' = p.config -> 'shaking'
  AND r.config -> 'earthquake' IS NOT DISTINCT FROM p.config -> 'earthquake';

-- name: contents
-- As facts.contents, for the city as it is loaded now.
SELECT ARRAY(SELECT DISTINCT coalesce(f.phase, CASE WHEN p.flammable THEN 'liquid' ELSE 'other' END)
             FROM (SELECT DISTINCT coalesce(product, %(product)s) AS product FROM inventory.pipeline WHERE city = %(city)s) AS carried
             LEFT JOIN model.product p USING (product) LEFT JOIN model.fuel f USING (product)) AS contents,
       EXISTS (SELECT FROM inventory.zone_size WHERE city = %(city)s) AS sizes_are_given;
