-- Rights that an owner granted by hand on an earlier table extend to the like new tables, which runs need.
DO $$
DECLARE
    given record;
BEGIN
    FOR given IN
        SELECT later, rights.privilege_type, coalesce(nullif(rights.grantee, 0)::regrole::text, 'PUBLIC') AS grantee
        FROM (VALUES ('inventory.pipeline', 'inventory.node'),
                     ('inventory.pipeline', 'inventory.link'),
                     ('model.facility_class', 'model.facility_role'),
                     ('model.repair_rate', 'model.repair_time'),
                     ('model.repair_rate', 'model.leak_size'),
                     ('result.summary', 'result.service_network'),
                     ('result.summary', 'result.restoration'),
                     ('result.segment', 'result.network_edge'),
                     ('result.segment', 'result.node_service'),
                     ('result.iteration_network', 'result.iteration_service')) AS pairs (earlier, later)
        JOIN pg_class ON pg_class.oid = earlier::regclass, aclexplode(relacl) AS rights
        WHERE rights.grantee <> relowner
    LOOP
        EXECUTE format('GRANT %s ON %s TO %s', given.privilege_type, given.later, given.grantee);
    END LOOP;
END $$;
