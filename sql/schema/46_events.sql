-- Each real earthquake's newest result. As in 20_latest.sql, the view only ever gains columns at the end.

CREATE OR REPLACE VIEW latest.event AS
SELECT DISTINCT ON (e.study, e.status = 'failed') e.event_no::bigint AS id, e.*
FROM result.event e
ORDER BY e.study, e.status = 'failed', e.revision DESC;
COMMENT ON VIEW latest.event IS 'result.event, for each study''s newest revision. A newer map that has failed is a second row.';
COMMENT ON COLUMN latest.event.id IS 'Unique row id for GIS tools.';
SELECT pyrisk_meta.copy_column_comments('event', 'event');
