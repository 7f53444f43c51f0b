-- Who sees to which study, and how they are doing.

-- name: try_lock
SELECT pg_try_advisory_lock(hashtextextended('pyrisk watch ' || %(pattern)s, 0));

-- name: lock
SELECT pg_advisory_lock(hashtextextended('pyrisk watch ' || %(pattern)s, 0));

-- name: beat
INSERT INTO result.watcher (pattern, host, feed, writes_files, runs_command, pid, interval_s, heartbeat_at)
SELECT pattern, %(host)s, %(feed)s, %(writes_files)s, %(runs_command)s, %(pid)s, %(interval_s)s, clock_timestamp()
FROM unnest(%(patterns)s::text[]) AS pattern ORDER BY pattern
ON CONFLICT ON CONSTRAINT watcher_pkey DO UPDATE
SET pid = excluded.pid, interval_s = excluded.interval_s, heartbeat_at = excluded.heartbeat_at;

-- name: feed_read
UPDATE result.watcher SET feed_read_at = clock_timestamp(), feed_made_at = %(made_at)s
WHERE pattern = %(pattern)s AND (host, feed, writes_files, runs_command) = (%(host)s, %(feed)s, %(writes_files)s, %(runs_command)s);

-- name: set_error
UPDATE result.watcher SET error = %(error)s
WHERE pattern = %(pattern)s AND (host, feed, writes_files, runs_command) = (%(host)s, %(feed)s, %(writes_files)s, %(runs_command)s);

-- name: left_undone
-- A failure far from the city is let go a day after its earthquake has left the feed. With ids, only their own count.
SELECT event_id, false AS is_published, error FROM pyrisk_meta.watched_event w
WHERE pattern = %(pattern)s AND error IS NOT NULL AND coalesce(ids && %(ids)s::text[], true)
  AND (is_followed OR %(ids)s IS NOT NULL)
  AND (seen_at > now() - interval '1 day'
       OR seen_at > now() - %(followed)s AND EXISTS (SELECT FROM result.event e WHERE (e.pattern, e.event_id) = (w.pattern, w.event_id)))
UNION
SELECT event_id, true, a.error
FROM pyrisk_meta.announcement a JOIN result.event e USING (event_no) LEFT JOIN pyrisk_meta.watched_event USING (pattern, event_id)
WHERE pattern = %(pattern)s AND a.error IS NOT NULL AND coalesce(ids && %(ids)s::text[], true)
  AND a.requested = %(requested)s AND (files_due AND %(writes_files)s OR command_due AND %(runs_command)s)
ORDER BY event_id, is_published;
