-- Each study's newest sensitivity study of each measure. As in 20_latest.sql, the views only ever gain columns at the end.

CREATE OR REPLACE VIEW latest.sensitivity AS
SELECT s.sensitivity_id::bigint AS id, result.inputs_have_changed(s.city, s.inputs) AS stale, s.*
FROM result.sensitivity s
WHERE s.sensitivity_id IN (SELECT max(sensitivity_id) FROM result.sensitivity GROUP BY study, measure);
COMMENT ON COLUMN latest.sensitivity.stale IS 'Whether any layer, model row or range that it read has changed since.';

DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['sensitivity', 'sensitivity_assumption', 'sensitivity_effect', 'sensitivity_advice',
                                'sensitivity_note'] LOOP
        IF name <> 'sensitivity' THEN
            EXECUTE format(
                'CREATE OR REPLACE VIEW latest.%1$I AS
                 SELECT (t.sensitivity_id::bigint << 32) + t.row_no AS id, s.study, s.measure AS ranked_by, t.*
                 FROM result.%1$I t JOIN latest.sensitivity s USING (sensitivity_id)', name);
            EXECUTE format('COMMENT ON COLUMN latest.%I.study IS %L', name, 'The study''s name.');
            EXECUTE format('COMMENT ON COLUMN latest.%I.ranked_by IS %L', name, 'The measure of the sensitivity study.');
        END IF;
        EXECUTE format('COMMENT ON VIEW latest.%I IS %L', name,
                       format('result.%s, for each study''s newest sensitivity study of each measure.', name));
        EXECUTE format('COMMENT ON COLUMN latest.%I.id IS %L', name, 'Unique row id for GIS tools.');
        PERFORM pyrisk_meta.copy_column_comments(name, name);
    END LOOP;
END $$;
