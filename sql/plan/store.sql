-- Making a plan.

-- name: follows
-- By real segment: whether it continues the one before. Some may have been left out, as beyond a ShakeMap.
SELECT coalesce(part_no = lag(part_no) OVER along AND start_m - lag(start_m) OVER along < 1.5 * length_m, false)::int AS follows
FROM pg_temp.segment WHERE host_id IS NULL
WINDOW along AS (ORDER BY segment_id) ORDER BY segment_id;

-- name: plan
INSERT INTO result.plan ({columns}) VALUES %(values)s RETURNING plan_id;

-- name: create_items
CREATE TEMP TABLE chosen (row_no int, first_segment int, last_segment int, facility_no int, cost float8, saving float8,
                          expected float8) ON COMMIT DROP;

-- name: items
INSERT INTO result.plan_item (plan_id, row_no, pipeline_key, start_m, end_m, facility_key, name, location, cost, saving,
                              expected, geom)
SELECT %(plan_id)s, row_no, pipeline_key, start_m, end_m, facility_key, name, inventory.street_location(%(city)s, geom), cost,
       saving, expected, geom
FROM (
    SELECT c.row_no, s.pipeline_key, min(s.start_m) AS start_m, max(s.start_m + s.length_m) AS end_m, NULL AS facility_key,
           p.name, ST_RemoveRepeatedPoints(ST_MakeLine(s.geom ORDER BY s.segment_id)) AS geom
    FROM pg_temp.chosen c
    CROSS JOIN generate_series(c.first_segment, c.last_segment) AS member (segment_id)
    JOIN pg_temp.segment s USING (segment_id)
    JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, s.pipeline_key)
    GROUP BY c.row_no, s.pipeline_key, p.name
    UNION ALL
    SELECT c.row_no, NULL, NULL, NULL, f.key, f.name, f.point FROM pg_temp.chosen c JOIN pg_temp.facility f USING (facility_no)
) AS places
JOIN pg_temp.chosen USING (row_no);
