-- Rights that an owner granted by hand on an earlier table extend to the like new tables, which runs need.
DO $$
DECLARE
    given record;
BEGIN
    FOR given IN
        SELECT later, rights.privilege_type, coalesce(nullif(rights.grantee, 0)::regrole::text, 'PUBLIC') AS grantee
        FROM (VALUES ('result.run', 'result.event'),
                     ('result.run', 'result.event_grid'),
                     ('result.run', 'result.watcher'),
                     ('result.segment', 'result.inspection'),
                     ('model.repair_rate', 'model.inspection_value'),
                     ('result.run', 'pyrisk_meta.watched_event'),
                     ('result.run', 'pyrisk_meta.announcement')) AS pairs (earlier, later)
        JOIN pg_class ON pg_class.oid = earlier::regclass, aclexplode(relacl) AS rights
        WHERE rights.grantee <> relowner
    LOOP
        EXECUTE format('GRANT %s ON %s TO %s', given.privilege_type, given.later, given.grantee);
    END LOOP;
END $$;
