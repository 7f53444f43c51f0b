-- The life of a run, and reading runs back.

-- name: lock_study
-- Runs of one study take turns, so the newest run is also the one with the newest inputs.
SELECT pg_advisory_lock(hashtextextended('pyrisk study ' || %(study)s, 0));

-- name: stored_city
SELECT city FROM result.study WHERE study = %(study)s;

-- name: mark_abandoned
SELECT pyrisk_meta.mark_abandoned_runs();

-- name: begin
WITH begun AS (
    INSERT INTO result.run (study, city, analysis, status, seed, iterations, config, version, started_at)
    VALUES (%(study)s, %(city)s, %(analysis)s, 'running', %(seed)s, %(iterations)s, %(config)s, %(version)s, now())
    RETURNING run_id
)
SELECT run_id, pg_advisory_lock(hashtext('pyrisk run'), run_id), pg_advisory_lock_shared(hashtextextended('pyrisk upgrade', 0))
FROM begun;

-- name: hold_inputs
-- TRUNCATE shows through a snapshot, so it has to wait. Other writers do not.
LOCK TABLE {tables} IN ACCESS SHARE MODE;

-- name: read_input
INSERT INTO result.run_input (run_id, source, selector, content)
VALUES (%(run_id)s, %(source)s, %(selector)s, result.input_content(%(city)s, %(source)s, %(selector)s))
RETURNING content;

-- name: input_content
SELECT result.input_content(%(city)s, %(source)s, %(selector)s);

-- name: hold_off_upgrades
SELECT pg_advisory_lock_shared(hashtextextended('pyrisk upgrade', 0));

-- name: set_savepoint
SAVEPOINT trial;

-- name: back_to_savepoint
ROLLBACK TO SAVEPOINT trial;
RELEASE SAVEPOINT trial;

-- name: stored_settings
SELECT config FROM result.study WHERE study = %(study)s;

-- name: finish
UPDATE result.run SET status = 'finished', finished_at = clock_timestamp(), notes = %(notes)s,
       iterations = %(iterations)s, kept_iterations = %(kept)s
WHERE run_id = %(run_id)s;
INSERT INTO result.run_input (run_id, source, selector, content) VALUES (%(run_id)s, 'result.study', '{}', %(given)s);

-- name: store_study
INSERT INTO result.study (study, city, analysis, config, stored_at)
SELECT study, city, analysis, %(given)s, finished_at FROM result.run WHERE run_id = %(run_id)s
ON CONFLICT (study) DO UPDATE
SET city = excluded.city, analysis = excluded.analysis, config = excluded.config, stored_at = excluded.stored_at;

-- name: fail
UPDATE result.run SET status = 'failed', finished_at = now(), error = %(error)s
WHERE run_id = %(run_id)s AND status = 'running';

-- name: discard
DELETE FROM result.run WHERE run_id = %(run_id)s AND status = 'running';

-- name: study_of_run
SELECT (SELECT study FROM result.run WHERE run_id = %(run_id)s);

-- name: run_of_study
-- Its latest finished run, or else its last attempt.
SELECT coalesce((SELECT run_id FROM latest.run WHERE study = %(study)s),
                (SELECT max(run_id) FROM result.run WHERE study = %(study)s));

-- name: describe
SELECT run_id, study, city, analysis, status, seed, iterations, config, version, started_at, finished_at, notes, error,
       kept_iterations, run_id IN (SELECT run_id FROM latest.run) AS latest
FROM result.run
WHERE (run_id = %(run_id)s OR %(run_id)s IS NULL) AND (study = %(study)s OR %(study)s IS NULL)
ORDER BY run_id DESC;

-- name: notes
SELECT kind, key, topic, subject, text FROM result.note WHERE run_id = %(run_id)s ORDER BY row_no;

-- name: return_periods
SELECT measure, zone, years, value, events, few_events FROM result.return_period
WHERE run_id = %(run_id)s AND facility_key IS NULL ORDER BY row_no;

-- name: leading_sources
SELECT source_key, source_layer, source_name, measure, share
FROM (
    SELECT *, bool_or(place <= 10 AND share > 0) OVER (PARTITION BY source_layer, source_key) AS leads
    FROM (SELECT *, row_number() OVER (PARTITION BY measure ORDER BY share DESC, row_no) AS place
          FROM result.source_share WHERE run_id = %(run_id)s) AS ranked
) AS marked
WHERE leads ORDER BY row_no;

-- name: summary
SELECT measure, zone, mean, sd, standard_error, p05, p50, p95, min, max, min_iteration, max_iteration, sampled_iterations
FROM result.summary WHERE run_id = %(run_id)s ORDER BY row_no;

-- name: study_names
SELECT coalesce(array_agg(DISTINCT study), '{}') FROM result.run;

-- name: stored_studies
SELECT coalesce(array_agg(study ORDER BY study), '{}') AS studies, now() FROM result.study;

-- name: study_status
SELECT t.*, s.config FROM result.study_status t JOIN result.study s USING (study) WHERE study = %(study)s;

-- name: forget_study
DELETE FROM result.study WHERE study = %(study)s;

-- name: prunable
SELECT coalesce(array_agg(run_id ORDER BY run_id), '{}')
FROM (
    SELECT run_id, study, status, started_at,
           row_number() OVER (PARTITION BY study, status ORDER BY run_id DESC) AS place
    FROM result.run
) AS ranked
WHERE (status = 'failed' OR status = 'finished' AND place > %(keep)s)
  AND (study = %(study)s OR %(study)s IS NULL)
  AND started_at <= now() - %(days)s * interval '1 day';

-- name: delete
DELETE FROM result.run WHERE run_id = ANY (%(run_ids)s) AND run_id NOT IN (SELECT run_id FROM latest.run);

-- name: model_table
-- As a run would read it, but without coming to depend on it.
SELECT result.input_content(NULL, 'model.' || %(table)s, '{}');

-- name: model_key
SELECT array_agg(attname::text ORDER BY place)
FROM pg_constraint, unnest(conkey) WITH ORDINALITY AS part (attnum, place) JOIN pg_attribute USING (attnum)
WHERE conrelid = format('model.%%I', %(table)s)::regclass AND contype = 'p' AND attrelid = conrelid;
