-- What a watcher remembers of each earthquake.

-- name: forget_old
-- One with a result keeps its ids for ever.
DELETE FROM pyrisk_meta.watched_event w
WHERE pattern = %(pattern)s AND seen_at < now() - %(followed)s
  AND NOT EXISTS (SELECT FROM result.event e WHERE (e.pattern, e.event_id) = (w.pattern, w.event_id));
DELETE FROM pyrisk_meta.announcement a USING result.event e
WHERE e.event_no = a.event_no AND pattern = %(pattern)s AND queued_at < now() - %(followed)s;
DELETE FROM result.watcher WHERE pattern = %(pattern)s AND heartbeat_at < now() - %(followed)s;

-- name: all
-- Those whose results stand come first, and of them the earliest.
SELECT w.* FROM pyrisk_meta.watched_event w
LEFT JOIN (SELECT pattern, event_id, bool_or(status = 'finished') AS stands, min(event_no) AS first_no
           FROM result.event GROUP BY pattern, event_id) AS results USING (pattern, event_id)
ORDER BY stands IS NOT TRUE, first_no, event_id;

-- name: save
DELETE FROM pyrisk_meta.watched_event WHERE (pattern, event_id) = (%(pattern)s, %(event_id)s);
INSERT INTO pyrisk_meta.watched_event (pattern, event_id, ids, detail_url, updated_ms, detail_ms, product_id, digest, pga_g, pgv_cms,
                                       outcome, is_followed, seen_at, checked_at, failing_since, failed_ms, error)
VALUES (%(pattern)s, %(event_id)s, %(ids)s, %(detail_url)s, %(updated_ms)s, %(detail_ms)s, %(product_id)s, %(digest)s, %(pga_g)s,
        %(pgv_cms)s, %(outcome)s, %(is_followed)s, %(seen_at)s, %(checked_at)s, %(failing_since)s, %(failed_ms)s, %(error)s);

-- name: mark_listed
UPDATE pyrisk_meta.watched_event SET seen_at = %(at)s, is_followed = true
WHERE pattern = %(pattern)s AND event_id = ANY (%(event_ids)s);

-- name: forget
DELETE FROM pyrisk_meta.watched_event WHERE (pattern, event_id) = (%(pattern)s, %(event_id)s);
