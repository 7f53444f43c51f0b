-- What a run's report takes from the sensitivity studies.

-- name: spans_of_run
-- Of each measure, the newest that had the run's settings and inputs, and whose inputs have not changed since.
SELECT * FROM (
    SELECT DISTINCT ON (measure) s.sensitivity_id, s.analysis, measure, answer, low, high
    FROM result.run r JOIN result.sensitivity s USING (study, version)
    WHERE r.run_id = %(run_id)s AND s.config - 'keep_iterations' = r.config - 'keep_iterations'
      AND NOT result.inputs_have_changed(s.city, s.inputs)
      AND NOT EXISTS (
          SELECT FROM jsonb_to_recordset(s.inputs) AS own (source text, selector jsonb, content jsonb)
          JOIN result.run_input i USING (source, selector)
          WHERE i.run_id = r.run_id AND i.content IS DISTINCT FROM own.content)
    ORDER BY measure, s.sensitivity_id DESC
) AS newest
ORDER BY sensitivity_id DESC LIMIT 2;

-- name: span_of_plan
-- The newest that had the plan's settings, if the inputs of both are those of today. Its measure should be the goal's.
SELECT s.analysis, s.measure, s.answer, s.low, s.high
FROM result.plan p JOIN result.sensitivity s USING (study, version)
WHERE p.plan_id = %(plan_id)s AND s.config - 'keep_iterations' = p.config - 'keep_iterations' - 'plan'
  AND NOT result.inputs_have_changed(s.city, s.inputs) AND NOT result.inputs_have_changed(p.city, p.inputs)
ORDER BY s.measure = p.measure DESC, s.sensitivity_id DESC LIMIT 1;
