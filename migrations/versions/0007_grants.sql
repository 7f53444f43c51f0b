-- Rights that an owner granted by hand on an earlier table extend to the like new tables, which runs need.
DO $$
DECLARE
    given record;
BEGIN
    FOR given IN
        SELECT later, rights.privilege_type, coalesce(nullif(rights.grantee, 0)::regrole::text, 'PUBLIC') AS grantee
        FROM (VALUES ('model.repair_rate', 'model.pipe_price'),
                     ('model.repair_rate', 'model.repair_price'),
                     ('model.repair_rate', 'model.anchor_price'),
                     ('model.repair_rate', 'model.assumption_range'),
                     ('result.run', 'result.sensitivity'),
                     ('result.summary', 'result.sensitivity_assumption'),
                     ('result.summary', 'result.sensitivity_effect'),
                     ('result.summary', 'result.sensitivity_advice'),
                     ('result.summary', 'result.sensitivity_note'),
                     ('result.run', 'result.plan'),
                     ('result.segment', 'result.plan_item'),
                     ('result.summary', 'result.plan_saving'),
                     ('result.summary', 'result.plan_curve'),
                     ('result.summary', 'result.plan_note')) AS pairs (earlier, later)
        JOIN pg_class ON pg_class.oid = earlier::regclass, aclexplode(relacl) AS rights
        WHERE rights.grantee <> relowner
    LOOP
        EXECUTE format('GRANT %s ON %s TO %s', given.privilege_type, given.later, given.grantee);
    END LOOP;
END $$;
