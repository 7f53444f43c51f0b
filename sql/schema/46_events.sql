-- Each real earthquake's newest result. As in 20_latest.sql, the view only ever gains columns at the end.

CREATE OR REPLACE VIEW latest.event AS
SELECT DISTINCT ON (e.study, e.status = 'failed') e.event_no::bigint AS id, e.*
FROM result.event e
ORDER BY e.study, e.status = 'failed', e.revision DESC;
COMMENT ON VIEW latest.event IS 'result.event, for each study''s newest revision. A newer map that has failed is a second row.';
COMMENT ON COLUMN latest.event.id IS 'Unique row id for GIS tools.';

DO $$
DECLARE
    field record;
BEGIN
    FOR field IN
        SELECT attname, col_description(attrelid, attnum) AS comment
        FROM pg_attribute WHERE attrelid = 'result.event'::regclass AND attnum > 0 AND NOT attisdropped
    LOOP
        EXECUTE format('COMMENT ON COLUMN latest.event.%I IS %L', field.attname, field.comment);
    END LOOP;
END $$;
