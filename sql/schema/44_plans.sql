-- Each study's newest plan for each goal. As in 20_latest.sql, the views only ever gain columns at the end.

CREATE OR REPLACE VIEW latest.plan AS
SELECT p.plan_id::bigint AS id, result.inputs_have_changed(p.city, p.inputs) AS stale, p.*
FROM result.plan p
WHERE p.plan_id IN (SELECT max(plan_id) FROM result.plan GROUP BY study, goal);
COMMENT ON COLUMN latest.plan.stale IS 'Whether any layer, model row or price that it read has changed since.';

DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['plan', 'plan_item', 'plan_saving', 'plan_curve', 'plan_note'] LOOP
        IF name <> 'plan' THEN
            EXECUTE format(
                'CREATE OR REPLACE VIEW latest.%1$I AS
                 SELECT (t.plan_id::bigint << 32) + t.row_no AS id, p.study, p.goal, t.*
                 FROM result.%1$I t JOIN latest.plan p USING (plan_id)', name);
        END IF;
        EXECUTE format('COMMENT ON VIEW latest.%I IS %L', name,
                       format('result.%s, for each study''s newest plan of each goal.', name));
        EXECUTE format('COMMENT ON COLUMN latest.%I.id IS %L', name, 'Unique row id for GIS tools.');
        PERFORM pyrisk_meta.copy_column_comments(name, name);
        PERFORM pyrisk_meta.copy_column_comments('plan', name, '{study, goal}');
    END LOOP;
END $$;
