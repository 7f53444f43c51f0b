-- Reading plans back.

-- name: describe
SELECT plan_id, study, city, analysis, goal, measure, budget, cost, full_cost, indicative, material, joint, before, saving,
       low, high, few_draws, expected, bound, gap, cost_per_life, iterations, config, notes, version, made_at,
       result.inputs_have_changed(city, inputs) AS stale
FROM result.plan
WHERE (plan_id = %(plan_id)s OR %(plan_id)s IS NULL) AND (study = %(study)s OR %(study)s IS NULL)
ORDER BY plan_id DESC;

-- name: items
SELECT pipeline_key, start_m, end_m, facility_key, name, location, cost, saving, expected
FROM result.plan_item WHERE plan_id = %(plan_id)s ORDER BY row_no;

-- name: savings
SELECT measure, before, saving, low, high, few_draws FROM result.plan_saving WHERE plan_id = %(plan_id)s ORDER BY row_no;

-- name: curve
SELECT budget, cost, saving, share, cost_per_life FROM result.plan_curve WHERE plan_id = %(plan_id)s ORDER BY row_no;

-- name: notes
SELECT kind, key, topic, subject, text FROM result.plan_note WHERE plan_id = %(plan_id)s ORDER BY row_no;
