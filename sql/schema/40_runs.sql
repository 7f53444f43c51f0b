-- Which runs are alive, and which studies are stale.

CREATE OR REPLACE FUNCTION pyrisk_meta.mark_abandoned_runs() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    candidate integer;
BEGIN
    IF current_setting('transaction_read_only')::boolean THEN
        RETURN;
    END IF;
    -- A run's connection holds this lock for as long as it lives.
    FOR candidate IN SELECT run_id FROM result.run WHERE status = 'running' LOOP
        IF pg_try_advisory_xact_lock(hashtext('pyrisk run'), candidate) THEN
            UPDATE result.run
            SET status = 'failed', error = 'The process was killed or lost its connection. Nothing was published.'
            WHERE run_id = candidate AND status = 'running';
        END IF;
    END LOOP;
END $$;
COMMENT ON FUNCTION pyrisk_meta.mark_abandoned_runs IS 'Marks as failed the runs whose process is gone.';

CREATE OR REPLACE FUNCTION result.input_content(city text, source text, selector jsonb) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 AS $$
DECLARE
    name constant text := split_part(source, '.', 2);
    content jsonb;
BEGIN
    IF source = 'result.study' THEN
        RETURN NULL;
    END IF;
    IF source LIKE 'inventory.%' THEN
        RETURN (SELECT to_jsonb(l.checksum) FROM inventory.city_layer l WHERE l.city = input_content.city AND l.layer = name);
    END IF;
    EXECUTE format('SELECT jsonb_agg(entry ORDER BY entry::text COLLATE "C")
                    FROM (SELECT to_jsonb(t) AS entry FROM model.%I t) AS entries WHERE entry @> $1', name)
    INTO content USING selector;
    RETURN content;
END $$;
COMMENT ON FUNCTION result.input_content IS 'What result.run_input.content would be for a run that started now.';

CREATE OR REPLACE FUNCTION result.inputs_have_changed(city text, inputs jsonb) RETURNS boolean LANGUAGE sql STABLE AS $$
    SELECT EXISTS (SELECT FROM jsonb_to_recordset(inputs) AS i (source text, selector jsonb, content jsonb)
                   WHERE i.content IS DISTINCT FROM result.input_content(city, i.source, i.selector));
$$;
COMMENT ON FUNCTION result.inputs_have_changed IS 'Whether the inputs of a plan or a sensitivity study differ from those of today.';

CREATE OR REPLACE VIEW result.study_status AS
SELECT s.study, s.city, r.run_id, r.finished_at,
       cardinality(why.reasons) > 0 AS stale,
       why.reasons,
       (SELECT f.error FROM result.run f
        WHERE f.study = s.study AND f.status = 'failed' AND f.run_id > coalesce(r.run_id, 0)
        ORDER BY f.run_id DESC LIMIT 1) AS last_error
FROM result.study s
LEFT JOIN latest.run r USING (study)
CROSS JOIN LATERAL (
    SELECT CASE WHEN r.run_id IS NULL THEN ARRAY['it has no finished run']
                WHEN r.config -> 'defaults' IS NULL THEN ARRAY['the method changed']  -- a run of pyrisk 0.1.0
           ELSE ARRAY(
        SELECT DISTINCT i.source || ' changed' FROM result.run_input i
        WHERE i.run_id = r.run_id AND i.source <> 'result.study'
          AND i.content IS DISTINCT FROM result.input_content(r.city, i.source, i.selector)
        UNION SELECT 'the study changed' FROM result.run_input i
        WHERE i.run_id = r.run_id AND i.source = 'result.study' AND i.content <> s.config
        ORDER BY 1) END AS reasons
    OFFSET 0  -- computed once, though used twice
) AS why;
COMMENT ON VIEW result.study_status IS 'Which stored studies are stale, and why.';
COMMENT ON COLUMN result.study_status.study IS 'The study''s name.';
COMMENT ON COLUMN result.study_status.city IS 'Its city.';
COMMENT ON COLUMN result.study_status.run_id IS 'Its newest finished run.';
COMMENT ON COLUMN result.study_status.finished_at IS 'When that run finished.';
COMMENT ON COLUMN result.study_status.stale IS 'Whether ''pyrisk refresh'' would rerun it.';
COMMENT ON COLUMN result.study_status.reasons IS 'What differs from that run: its inputs, the study, or the method.';
COMMENT ON COLUMN result.study_status.last_error IS 'Why a later attempt failed, if one did.';
