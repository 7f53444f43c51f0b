-- What a watcher remembers of each earthquake.

-- name: forget_old
-- One with a result keeps its ids for ever.
DELETE FROM pyrisk_meta.watched_event w
WHERE pattern = %(pattern)s AND seen_at < now() - %(followed)s
  AND NOT EXISTS (SELECT FROM result.event e WHERE (e.pattern, e.event_id) = (w.pattern, w.event_id));
DELETE FROM result.watcher WHERE pattern = %(pattern)s AND heartbeat_at < now() - %(followed)s;

-- name: all
-- Those whose results stand come first, and of them the earliest.
SELECT w.* FROM pyrisk_meta.watched_event w
LEFT JOIN (SELECT pattern, event_id, bool_or(status = 'finished') AS stands, min(event_no) AS first_no
           FROM result.event GROUP BY pattern, event_id) AS results USING (pattern, event_id)
ORDER BY stands IS NOT TRUE, first_no, event_id;

-- name: save
INSERT INTO pyrisk_meta.watched_event (pattern, event_id, ids, detail_url, updated_ms, product_id, digest, outcome, seen_at,
                                       checked_at, failing_since, failed_ms, error)
VALUES (%(pattern)s, %(event_id)s, %(ids)s, %(detail_url)s, %(updated_ms)s, %(product_id)s, %(digest)s, %(outcome)s, %(seen_at)s,
        %(checked_at)s, %(failing_since)s, %(failed_ms)s, %(error)s)
ON CONFLICT (pattern, event_id) DO UPDATE
SET ids = excluded.ids, detail_url = excluded.detail_url, updated_ms = excluded.updated_ms, product_id = excluded.product_id,
    digest = excluded.digest, outcome = excluded.outcome, checked_at = excluded.checked_at,
    failing_since = excluded.failing_since, failed_ms = excluded.failed_ms, error = excluded.error;

-- name: mark_seen
UPDATE pyrisk_meta.watched_event SET seen_at = %(at)s WHERE pattern = %(pattern)s AND event_id = ANY (%(event_ids)s);

-- name: forget
DELETE FROM pyrisk_meta.watched_event WHERE (pattern, event_id) = (%(pattern)s, %(event_id)s);
