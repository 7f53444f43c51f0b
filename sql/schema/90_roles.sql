-- What the load, run and read roles may do. Last of these files, so that it covers the others' objects.

-- Every writer of the inventory and every run needs these, also where an owner has withheld new functions by default.
GRANT EXECUTE ON FUNCTION pyrisk_meta.is_replicating, pyrisk_meta.search_box, pyrisk_meta.verify_checksums,
    inventory.rebuild_checksums TO PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.grant_roles() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    roles record;
    postgis constant regnamespace := (SELECT extnamespace FROM pg_extension WHERE extname = 'postgis');
BEGIN
    FOR roles IN
        SELECT loader, runner, concat_ws(', ', loader, runner, reader) AS everyone
        FROM pyrisk_meta.role_set, to_regrole(prefix || '_load') loader, to_regrole(prefix || '_run') runner,
             to_regrole(prefix || '_read') reader
        -- A dump may have been restored to a server that lacks them.
        WHERE num_nulls(loader, runner, reader) = 0
    LOOP
        EXECUTE format($grants$
            GRANT CONNECT, TEMPORARY ON DATABASE %4$I TO %3$s;
            GRANT USAGE ON SCHEMA inventory, model, result, latest, pyrisk_meta TO %3$s;
            GRANT SELECT ON ALL TABLES IN SCHEMA inventory, model, result, latest, pyrisk_meta TO %3$s;
            GRANT SELECT ON ALL SEQUENCES IN SCHEMA inventory, result, pyrisk_meta TO %3$s;

            GRANT INSERT, UPDATE, DELETE, TRUNCATE ON ALL TABLES IN SCHEMA inventory, model TO %1$s;
            GRANT USAGE ON ALL SEQUENCES IN SCHEMA inventory TO %1$s;
            GRANT EXECUTE ON FUNCTION pyrisk_meta.tidy, pyrisk_meta.pass_given_fids, pyrisk_meta.forget_studies TO %1$s;

            GRANT INSERT ON ALL TABLES IN SCHEMA result TO %2$s;
            GRANT UPDATE, DELETE ON result.run, result.study TO %2$s;
            GRANT DELETE ON result.plan, result.sensitivity TO %2$s;
            GRANT UPDATE, DELETE ON result.event, result.event_grid, result.watcher TO %2$s;
            GRANT INSERT, UPDATE, DELETE ON pyrisk_meta.prepared_geometry, pyrisk_meta.watched_event, pyrisk_meta.announcement TO %2$s;
            $grants$, roles.loader, roles.runner, roles.everyone, current_database());
        IF has_schema_privilege(postgis, 'USAGE WITH GRANT OPTION') THEN
            EXECUTE format('GRANT USAGE ON SCHEMA %s TO %s', postgis, roles.everyone);
        END IF;
    END LOOP;
END $$;
COMMENT ON FUNCTION pyrisk_meta.grant_roles IS 'Grants the roles of pyrisk_meta.role_set their rights.';

SELECT pyrisk_meta.grant_roles();
