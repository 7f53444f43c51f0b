-- What a sensitivity study reads of its own, and what it stores.

-- name: stated
-- By segment: what its pipeline says of itself.
SELECT p.pressure_kpa, p.diameter_mm, p.flow_m3h
FROM pg_temp.segment s JOIN inventory.pipeline p ON (p.city, p.key) = (%(city)s, s.pipeline_key)
ORDER BY segment_id;

-- name: pipeline_numbers
SELECT dense_rank() OVER (ORDER BY pipeline_key COLLATE "C") - 1 AS pipeline_no FROM pg_temp.segment ORDER BY segment_id;

-- name: range_names
SELECT assumption FROM model.assumption_range ORDER BY assumption;

-- name: insert
INSERT INTO result.sensitivity (study, city, analysis, measure, answer, low, high, model_low, model_high, iterations, sample,
                                config, inputs, version)
VALUES (%(study)s, %(city)s, %(analysis)s, %(measure)s, %(answer)s, %(low)s, %(high)s, %(model_low)s, %(model_high)s,
        %(iterations)s, %(sample)s, %(config)s, %(inputs)s, %(version)s)
RETURNING sensitivity_id;

-- name: insert_rows
INSERT INTO {table} SELECT * FROM jsonb_populate_recordset(NULL::{table}, %(rows)s);
