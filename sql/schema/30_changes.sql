-- Keeps a checksum of each city's layers, however they are written to.
--
-- Each statement appends the sum of the hashes of the rows that it added or removed. Appending means
-- that writers never wait for each other; summing means that reloading the same rows changes nothing.

CREATE OR REPLACE FUNCTION pyrisk_meta.record_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER
-- A row's text must not depend on the writer's settings.
SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 SET DateStyle = 'ISO' SET TimeZone = 'UTC'
AS $$
DECLARE
    -- A row's text is "(fid,...": the fid is cut off, since it changes with every load.
    record_rows constant text := $sql$
        INSERT INTO pyrisk_meta.layer_change (city, layer, rows, checksum)
        SELECT city, $1, $2 * count(*), $2 * sum(hashtextextended(substr(line, length(fid::text) + 2), 0))
        FROM (SELECT city, fid, changed::text AS line FROM %I changed) AS lines GROUP BY city $sql$;
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        DELETE FROM pyrisk_meta.layer_change WHERE layer = TG_TABLE_NAME;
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

DO $$
DECLARE
    layer regclass;
    event record;
BEGIN
    FOR layer IN
        -- The list is in pyrisk/db/layers.py.
        SELECT format('inventory.%I', name)::regclass
        FROM jsonb_array_elements_text(current_setting('pyrisk.layers')::jsonb) AS name
    LOOP
        FOR event IN SELECT * FROM (VALUES
            ('insert', 'REFERENCING NEW TABLE AS new_rows'),
            ('update', 'REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows'),
            ('delete', 'REFERENCING OLD TABLE AS old_rows'),
            ('truncate', '')) AS events (name, rows)
        LOOP
            CONTINUE WHEN EXISTS (SELECT FROM pg_trigger WHERE tgrelid = layer AND tgname = 'record_' || event.name);
            EXECUTE format('CREATE TRIGGER record_%1$s AFTER %1$s ON %2$s %3$s
                            FOR EACH STATEMENT EXECUTE FUNCTION pyrisk_meta.record_change()',
                           event.name, layer, event.rows);
            -- Bulk loaders often set session_replication_role to skip triggers.
            EXECUTE format('ALTER TABLE %s ENABLE ALWAYS TRIGGER record_%s', layer, event.name);
        END LOOP;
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

CREATE OR REPLACE FUNCTION pyrisk_meta.tidy(layer text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    WITH merged AS (
        DELETE FROM pyrisk_meta.layer_change
        WHERE change_id IN (SELECT change_id FROM pyrisk_meta.layer_change c WHERE c.layer = tidy.layer FOR UPDATE SKIP LOCKED)
        RETURNING city, rows, checksum
    )
    INSERT INTO pyrisk_meta.layer_change (city, layer, rows, checksum)
    SELECT city, tidy.layer, sum(rows), sum(checksum) FROM merged GROUP BY city
    HAVING sum(rows) <> 0 OR sum(checksum) <> 0;
    EXECUTE format('ANALYZE (SKIP_LOCKED) inventory.%I', layer);
END $$;
COMMENT ON FUNCTION pyrisk_meta.tidy IS 'After a load: merges the layer''s changes and analyses its table, which only an owner may.';
REVOKE ALL ON FUNCTION pyrisk_meta.tidy FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.forget_studies(city text) RETURNS void
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    DELETE FROM result.study s
    WHERE s.city = forget_studies.city AND NOT EXISTS (SELECT FROM inventory.city_layer l WHERE l.city = s.city);
    DELETE FROM pyrisk_meta.prepared_geometry p WHERE p.city = forget_studies.city;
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
