-- Keeps a checksum of each city's layers, however they are written to.
--
-- Each statement appends the sum of the hashes of the rows that it added or removed. Appending means
-- that writers never wait for each other; summing means that reloading the same rows changes nothing.
-- Logical replication fires no trigger for a statement, so there each row appends its own hash.
-- 32_checksums.sql repairs what was written with the triggers off.

CREATE OR REPLACE FUNCTION pyrisk_meta.is_replicating() RETURNS boolean LANGUAGE sql
-- A subscription's workers have no client, and so no query. A bulk loader that takes their role has one.
RETURN current_setting('session_replication_role') = 'replica' AND current_query() IS NULL;
COMMENT ON FUNCTION pyrisk_meta.is_replicating IS 'Whether this process applies logical replication.';

CREATE OR REPLACE FUNCTION pyrisk_meta.row_hash(line text, fid bigint) RETURNS bigint LANGUAGE sql IMMUTABLE PARALLEL SAFE
-- A row's text is "(fid,...": the fid is cut off, since it changes with every load.
-- So are the commas of unknown values at its end, so that an upgrade can add columns and leave checksums as they were.
-- A value that ends in a comma or a bracket is quoted, and stays whole. Each mention of `line` would write the row again.
RETURN hashtextextended(rtrim(substr(line, length(fid::text) + 2), ',)') || ')', 0);
COMMENT ON FUNCTION pyrisk_meta.row_hash IS 'What one row of a layer, given as text, adds to the layer''s checksum.';

CREATE OR REPLACE FUNCTION pyrisk_meta.record_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER
-- A row's text must not depend on the writer's settings.
SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 SET DateStyle = 'ISO' SET TimeZone = 'UTC'
AS $$
DECLARE
    record_rows constant text := $sql$
        INSERT INTO pyrisk_meta.layer_change (city, layer, rows, checksum)
        SELECT city, $1, $2 * count(*), $2 * sum(pyrisk_meta.row_hash(changed::text, fid))
        FROM %I changed GROUP BY city $sql$;
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        DELETE FROM pyrisk_meta.layer_change WHERE layer = TG_TABLE_NAME;
    END IF;
    -- A subscription's first copy fires both kinds of trigger, and must count once.
    IF pyrisk_meta.is_replicating() THEN
        RETURN NULL;
    END IF;
    IF TG_OP IN ('UPDATE', 'DELETE') THEN
        EXECUTE format(record_rows, 'old_rows') USING TG_TABLE_NAME::text, -1;
    END IF;
    IF TG_OP IN ('UPDATE', 'INSERT') THEN
        EXECUTE format(record_rows, 'new_rows') USING TG_TABLE_NAME::text, 1;
    END IF;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION pyrisk_meta.record_change IS 'Trigger: notes what a statement changed in a layer.';
REVOKE ALL ON FUNCTION pyrisk_meta.record_change FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.record_replicated_row() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 SET DateStyle = 'ISO' SET TimeZone = 'UTC'
AS $$
BEGIN
    IF TG_OP IN ('UPDATE', 'DELETE') THEN
        INSERT INTO pyrisk_meta.layer_change (city, layer, rows, checksum)
        VALUES (OLD.city, TG_TABLE_NAME, -1, -pyrisk_meta.row_hash(OLD::text, OLD.fid)::numeric);
    END IF;
    IF TG_OP IN ('UPDATE', 'INSERT') THEN
        INSERT INTO pyrisk_meta.layer_change (city, layer, rows, checksum)
        VALUES (NEW.city, TG_TABLE_NAME, 1, pyrisk_meta.row_hash(NEW::text, NEW.fid));
    END IF;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION pyrisk_meta.record_replicated_row IS 'Trigger: notes a row that logical replication changed in a layer.';
REVOKE ALL ON FUNCTION pyrisk_meta.record_replicated_row FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.skip_row() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RETURN NULL; END $$;
COMMENT ON FUNCTION pyrisk_meta.skip_row IS 'Trigger: leaves out the change that fired it.';
REVOKE ALL ON FUNCTION pyrisk_meta.skip_row FROM PUBLIC;

DO $$
DECLARE
    wanted record;
BEGIN
    FOR wanted IN
        SELECT format('inventory.%I', layer)::regclass AS on_table, name, events, action
        -- The list is in pyrisk/db/layers.py.
        FROM jsonb_array_elements_text(current_setting('pyrisk.layers')::jsonb) AS layer, (VALUES
            ('record_insert', 'AFTER INSERT',
             'REFERENCING NEW TABLE AS new_rows EXECUTE FUNCTION pyrisk_meta.record_change()'),
            ('record_update', 'AFTER UPDATE',
             'REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows EXECUTE FUNCTION pyrisk_meta.record_change()'),
            ('record_delete', 'AFTER DELETE',
             'REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION pyrisk_meta.record_change()'),
            ('record_truncate', 'AFTER TRUNCATE', 'EXECUTE FUNCTION pyrisk_meta.record_change()'),
            ('record_replicated_row', 'AFTER INSERT OR UPDATE OR DELETE',
             'FOR EACH ROW WHEN (pyrisk_meta.is_replicating()) EXECUTE FUNCTION pyrisk_meta.record_replicated_row()')
        ) AS triggers (name, events, action)
        UNION ALL
        -- Each database keeps its own sums. Those of a pyrisk database that publishes all its tables would count twice.
        SELECT on_table, 'keep_local', 'BEFORE INSERT OR UPDATE OR DELETE',
               'FOR EACH ROW WHEN (pg_trigger_depth() = 0 AND pyrisk_meta.is_replicating())
                EXECUTE FUNCTION pyrisk_meta.skip_row()'
        FROM unnest('{pyrisk_meta.layer_change, pyrisk_meta.verified_layer}'::regclass[]) AS on_table
    LOOP
        -- Only what is missing or switched off, so as not to wait for the table's writers without need.
        CONTINUE WHEN EXISTS (
            SELECT FROM pg_trigger WHERE (tgrelid, tgname, tgenabled) = (wanted.on_table, wanted.name, 'A'));
        EXECUTE format('CREATE OR REPLACE TRIGGER %I %s ON %s %s', wanted.name, wanted.events, wanted.on_table, wanted.action);
        -- Replication sets session_replication_role, and so do bulk loaders that mean to skip triggers.
        EXECUTE format('ALTER TABLE %s ENABLE ALWAYS TRIGGER %I', wanted.on_table, wanted.name);
    END LOOP;
END $$;

CREATE OR REPLACE VIEW inventory.city_layer AS
SELECT city, layer, sum(rows)::bigint AS rows, md5(sum(checksum)::text) AS checksum
FROM pyrisk_meta.layer_change
GROUP BY city, layer
HAVING sum(rows) > 0;
COMMENT ON VIEW inventory.city_layer IS 'The layers that each city has.';
COMMENT ON COLUMN inventory.city_layer.city IS 'The city.';
COMMENT ON COLUMN inventory.city_layer.layer IS 'The layer.';
COMMENT ON COLUMN inventory.city_layer.rows IS 'Its rows.';
COMMENT ON COLUMN inventory.city_layer.checksum IS 'Changes when, and only when, its content does.';

CREATE OR REPLACE FUNCTION pyrisk_meta.merge_changes(layer text) RETURNS void
LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    WITH merged AS (
        DELETE FROM pyrisk_meta.layer_change
        WHERE change_id IN (SELECT change_id FROM pyrisk_meta.layer_change c WHERE c.layer = merge_changes.layer FOR UPDATE SKIP LOCKED)
        RETURNING city, rows, checksum
    )
    INSERT INTO pyrisk_meta.layer_change (city, layer, rows, checksum)
    SELECT city, merge_changes.layer, sum(rows), sum(checksum) FROM merged GROUP BY city
    HAVING sum(rows) <> 0 OR sum(checksum) <> 0;
$$;
COMMENT ON FUNCTION pyrisk_meta.merge_changes IS 'Sums a layer''s changes into one row for each city.';
REVOKE ALL ON FUNCTION pyrisk_meta.merge_changes FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.tidy(layer text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- With a trigger off or gone, the load itself went unrecorded.
    IF (SELECT count(*) < 3 FROM pg_trigger
        WHERE tgrelid = format('inventory.%I', layer)::regclass AND tgenabled IN ('A', 'O')
          AND tgname IN ('record_insert', 'record_update', 'record_delete')) THEN
        PERFORM inventory.rebuild_checksums(NULL, layer);
    END IF;
    PERFORM pyrisk_meta.merge_changes(layer);
    EXECUTE format('ANALYZE (SKIP_LOCKED) inventory.%I', layer);
END $$;
COMMENT ON FUNCTION pyrisk_meta.tidy IS 'After a load: merges the layer''s changes and analyses its table, which only an owner may.';
REVOKE ALL ON FUNCTION pyrisk_meta.tidy FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.forget_studies(city text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    DELETE FROM result.study s
    WHERE s.city = forget_studies.city AND NOT EXISTS (SELECT FROM inventory.city_layer l WHERE l.city = s.city);
    DELETE FROM pyrisk_meta.prepared_geometry p WHERE p.city = forget_studies.city;
    DELETE FROM pyrisk_meta.verified_layer v WHERE v.city = forget_studies.city;
$$;
COMMENT ON FUNCTION pyrisk_meta.forget_studies IS 'Removes the stored studies of a city that has no inventory left, and its prepared geometry.';
REVOKE ALL ON FUNCTION pyrisk_meta.forget_studies FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.pass_given_fids(layer text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format('SELECT setval($1, max(fid)) FROM inventory.%I HAVING max(fid) > coalesce(pg_sequence_last_value($1), 0)', layer)
    USING pg_get_serial_sequence(format('inventory.%I', layer), 'fid')::regclass;
END $$;
COMMENT ON FUNCTION pyrisk_meta.pass_given_fids IS 'Before a load: moves the layer''s counter past any fid that another tool wrote.';
REVOKE ALL ON FUNCTION pyrisk_meta.pass_given_fids FROM PUBLIC;
