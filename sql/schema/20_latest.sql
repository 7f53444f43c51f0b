-- Each study's newest finished run. The views are replaced in place and only ever gain columns at
-- the end, so that views built on them survive an upgrade.

CREATE OR REPLACE FUNCTION pyrisk_meta.copy_column_comments(from_table text, to_view text, only_columns text[] DEFAULT NULL)
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    field record;
BEGIN
    FOR field IN
        SELECT attname, col_description(attrelid, attnum) AS comment FROM pg_attribute
        WHERE attrelid = format('result.%I', from_table)::regclass AND attnum > 0 AND NOT attisdropped
          AND (only_columns IS NULL OR attname = ANY (only_columns))
    LOOP
        EXECUTE format('COMMENT ON COLUMN latest.%I.%I IS %L', to_view, field.attname, field.comment);
    END LOOP;
END $$;
COMMENT ON FUNCTION pyrisk_meta.copy_column_comments IS 'In an upgrade: gives a view of latest the comments of a result table''s columns.';
REVOKE ALL ON FUNCTION pyrisk_meta.copy_column_comments FROM PUBLIC;

CREATE OR REPLACE VIEW latest.run AS
SELECT r.run_id::bigint AS id, r.*
FROM result.run r
WHERE r.run_id IN (SELECT max(run_id) FROM result.run WHERE status = 'finished' GROUP BY study);

DO $$
DECLARE
    source record;
BEGIN
    FOR source IN
        -- The list is in pyrisk/db/result_tables.py.
        SELECT name, id_column
        FROM jsonb_to_recordset(current_setting('pyrisk.result_tables')::jsonb) AS listed (name text, id_column text)
        WHERE id_column IS NOT NULL
    LOOP
        IF source.name = 'inspection' THEN
            -- No crew is to be sent out for an earthquake that has been withdrawn.
            CREATE OR REPLACE VIEW latest.inspection AS
            SELECT (t.run_id::bigint << 32) + t.rank AS id, r.study, e.event_id, e.event_type, e.happened_at, t.*
            FROM result.inspection t JOIN latest.run r USING (run_id) LEFT JOIN result.event e USING (run_id)
            WHERE e.status IS DISTINCT FROM 'withdrawn';
            COMMENT ON COLUMN latest.inspection.event_id IS 'As in result.event; null for a ShakeMap that was loaded by hand.';
            COMMENT ON COLUMN latest.inspection.event_type IS 'Likewise: actual, or such as scenario.';
            COMMENT ON COLUMN latest.inspection.happened_at IS 'Likewise: when the earthquake was.';
        ELSIF source.name <> 'run' THEN
            -- The id is computed from a stored number: row_number() would keep filters off the indexes.
            EXECUTE format(
                'CREATE OR REPLACE VIEW latest.%1$I AS
                 SELECT (t.run_id::bigint << 32) + t.%2$I AS id, r.study, t.*
                 FROM result.%1$I t JOIN latest.run r USING (run_id)', source.name, source.id_column);
        END IF;
        EXECUTE format('COMMENT ON VIEW latest.%I IS %L', source.name,
                       format('result.%s, for each study''s newest finished run.', source.name));
        EXECUTE format('COMMENT ON COLUMN latest.%I.id IS %L', source.name, 'Unique row id for GIS tools.');
        EXECUTE format('COMMENT ON COLUMN latest.%I.study IS %L', source.name, 'The study''s name.');
        PERFORM pyrisk_meta.copy_column_comments(source.name, source.name);
    END LOOP;
END $$;
