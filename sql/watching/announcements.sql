-- What has been published and is still to be told.

-- name: queue
-- News from the feed is also owed to the study's other watchers, whichever of them came first.
WITH other AS (
    SELECT writes_files, runs_command FROM result.watcher
    WHERE pattern = %(pattern)s AND heartbeat_at > now() - interval '1 day' AND NOT %(requested)s
), due AS (
    SELECT %(writes_files)s OR EXISTS (SELECT FROM other WHERE writes_files) AS files,
           %(runs_command)s OR EXISTS (SELECT FROM other WHERE runs_command) AS command
)
INSERT INTO pyrisk_meta.announcement (event_no, message, requested, files_due, command_due)
SELECT %(event_no)s, %(message)s, %(requested)s, files, command FROM due WHERE files OR command;
SELECT pg_notify('pyrisk_event', %(brief)s);

-- name: queue_files
INSERT INTO pyrisk_meta.announcement (event_no, message, requested, files_due, command_due)
SELECT event_no, '{}', true, true, false FROM result.event WHERE study = %(study)s AND status = 'finished';

-- name: owed
-- A drill must neither take the crews' news nor send them its own.
SELECT a.*, e.study,
       EXISTS (SELECT FROM latest.event l WHERE (l.event_no, l.status) = (e.event_no, a.message ->> 'status')) AS is_latest
FROM pyrisk_meta.announcement a JOIN result.event e USING (event_no)
WHERE e.pattern = %(pattern)s AND a.requested = %(requested)s AND (files_due AND %(writes_files)s OR command_due AND %(runs_command)s)
ORDER BY e.study, announcement_no;

-- name: begin
UPDATE pyrisk_meta.announcement SET tried_at = %(at)s, failing_since = coalesce(failing_since, %(at)s)
WHERE announcement_no = ANY (%(numbers)s);

-- name: files_written
UPDATE pyrisk_meta.announcement SET files_due = false WHERE announcement_no = ANY (%(numbers)s);

-- name: command_run
UPDATE pyrisk_meta.announcement SET command_due = false WHERE announcement_no = %(number)s;

-- name: end
UPDATE pyrisk_meta.announcement SET error = %(error)s, failing_since = CASE WHEN %(error)s IS NOT NULL THEN failing_since END
WHERE announcement_no = ANY (%(numbers)s);
DELETE FROM pyrisk_meta.announcement WHERE NOT (files_due OR command_due);
