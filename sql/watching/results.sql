-- The rows of result.event.

-- name: newest
SELECT * FROM result.event WHERE study = %(study)s AND revision IS NOT NULL ORDER BY revision DESC LIMIT 1;

-- name: can_burn
SELECT EXISTS (SELECT FROM result.segment WHERE run_id = %(run_id)s AND p_ignition > 0);

-- name: first_places
SELECT rank, kind, asset_key, name, location, reason, lon, lat, start_m, length_m, p_failure
FROM result.inspection WHERE run_id = %(run_id)s ORDER BY rank LIMIT %(most)s;

-- name: publish
DELETE FROM result.event WHERE study = %(study)s AND status = 'failed';
UPDATE result.event SET status = 'superseded' WHERE study = %(study)s AND status = 'finished';
INSERT INTO result.event (event_id, product_id, study, run_id, status, pattern, city, revision, event_type, magnitude, place,
                          happened_at, mapped_at, shakemap, pga_g, pgv_cms, is_partial, changes, requested)
VALUES (%(event_id)s, %(product_id)s, %(study)s, %(run_id)s, 'finished', %(pattern)s, %(city)s, %(revision)s, %(event_type)s,
        %(magnitude)s, %(place)s, %(happened_at)s, %(mapped_at)s, %(shakemap)s, %(pga_g)s, %(pgv_cms)s, %(is_partial)s, %(changes)s,
        %(requested)s)
RETURNING *;

-- name: bring_up_to_date
-- The same files may be sent again as a new product.
UPDATE result.event
SET product_id = %(product_id)s, mapped_at = %(mapped_at)s, magnitude = coalesce(%(magnitude)s, magnitude),
    place = coalesce(%(place)s, place), happened_at = coalesce(%(happened_at)s, happened_at)
WHERE study = %(study)s AND status = 'finished'
RETURNING *;

-- name: withdraw
WITH withdrawn AS (
    UPDATE result.event SET status = 'withdrawn', reason = %(reason)s, requested = %(requested)s
    WHERE study = %(study)s AND status IN ('finished', 'superseded') RETURNING run_id
), warned AS (
    UPDATE result.run SET notes = notes || %(warning)s::text WHERE run_id IN (SELECT run_id FROM withdrawn)
    RETURNING run_id, cardinality(notes) AS row_no
)
INSERT INTO result.note (run_id, row_no, kind, topic, subject, text)
SELECT run_id, row_no, 'warning', %(topic)s, 'shaking', %(warning)s FROM warned;

-- name: adopt
-- What --event did to an earthquake of the feed is news to the feed's watchers too.
UPDATE result.event SET requested = false
WHERE event_no IN (SELECT event_no FROM latest.event JOIN pyrisk_meta.watched_event USING (pattern, event_id)
                   WHERE pattern = %(pattern)s AND requested AND is_followed AND event_type = 'actual' AND run_id IS NOT NULL)
RETURNING *;

-- name: fail
INSERT INTO result.event (event_id, product_id, study, status, reason, pattern, city, magnitude, place, happened_at, mapped_at)
VALUES (%(event_id)s, %(product_id)s, %(study)s, 'failed', %(reason)s, %(pattern)s, %(city)s, %(magnitude)s, %(place)s,
        %(happened_at)s, %(mapped_at)s)
ON CONFLICT (study, revision) DO UPDATE
SET product_id = excluded.product_id, reason = excluded.reason, magnitude = excluded.magnitude, place = excluded.place,
    mapped_at = excluded.mapped_at, recorded_at = excluded.recorded_at;

-- name: clear_failure
DELETE FROM result.event WHERE study = %(study)s AND status = 'failed';
