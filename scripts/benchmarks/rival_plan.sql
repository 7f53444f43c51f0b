-- A copy of a plan whose items are single segments: the first so many, in some order, that the budget buys.
WITH ranked AS (
    SELECT s.segment_id, s.pipeline_key, s.start_m, s.length_m, s.geom, price.cost_per_m, price.setup_m,
           row_number() OVER (ORDER BY {order}) AS place
    FROM result.segment s
    JOIN (SELECT key, year_built, coalesce(diameter_mm, 300) AS diameter_mm FROM inventory.pipeline) p ON p.key = s.pipeline_key,
         LATERAL (SELECT * FROM model.pipe_price WHERE network = 'fuel' AND min_diameter_mm <= p.diameter_mm
                  ORDER BY min_diameter_mm DESC LIMIT 1) AS price
    WHERE s.run_id = %(run_id)s
), added AS (
    -- A segment starts a stretch, less one for each neighbour that was taken before it.
    SELECT *, 1 - coalesce(lag(place) OVER along < place, false)::int - coalesce(lead(place) OVER along < place, false)::int AS starts
    FROM ranked WINDOW along AS (PARTITION BY pipeline_key ORDER BY segment_id)
), spent AS (
    SELECT *, sum(cost_per_m * (length_m + starts * setup_m)) OVER (ORDER BY place) AS so_far FROM added
), taken AS (
    SELECT * FROM spent WHERE place <= (SELECT max(place) FROM spent WHERE so_far <= %(budget)s)
), rival AS (
    INSERT INTO result.plan
    SELECT (jsonb_populate_record(p, jsonb_build_object('plan_id', nextval(pg_get_serial_sequence('result.plan', 'plan_id'))))).*
    FROM result.plan p WHERE plan_id = %(plan_id)s
    RETURNING plan_id
), items AS (
    INSERT INTO result.plan_item (plan_id, row_no, pipeline_key, start_m, end_m, cost, saving, geom)
    SELECT plan_id, place, pipeline_key, start_m, start_m + length_m, 0, 0, geom FROM rival, taken
)
SELECT plan_id, count(*) AS segments, sum(starts) AS stretches, sum(length_m) / 1000 AS km FROM rival, taken GROUP BY plan_id;
