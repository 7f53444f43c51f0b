-- Ties the largest result tables to result.run, as a foreign key with ON DELETE CASCADE would. A foreign
-- key checks row by row, which takes three times as long as the COPY itself; these check a statement at once.

CREATE OR REPLACE FUNCTION pyrisk_meta.require_run() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    wanted integer;
BEGIN
    FOR wanted IN SELECT DISTINCT run_id FROM new_rows LOOP
        PERFORM FROM result.run WHERE run_id = wanted FOR KEY SHARE;
        IF NOT FOUND THEN
            RAISE foreign_key_violation USING MESSAGE = format('result.%s: there is no run %s', TG_TABLE_NAME, wanted);
        END IF;
    END LOOP;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION pyrisk_meta.require_run IS 'Trigger: refuses rows that belong to no run.';
REVOKE ALL ON FUNCTION pyrisk_meta.require_run FROM PUBLIC;

CREATE OR REPLACE FUNCTION pyrisk_meta.delete_results() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    results regclass;
BEGIN
    FOR results IN
        SELECT t.tgrelid FROM pg_trigger t JOIN pg_class c ON c.oid = t.tgrelid
        WHERE t.tgname = 'require_run' AND c.relnamespace = 'result'::regnamespace
    LOOP
        IF TG_OP = 'TRUNCATE' THEN
            EXECUTE format('TRUNCATE %s', results);
        ELSE
            EXECUTE format('DELETE FROM %s WHERE run_id = $1', results) USING OLD.run_id;
        END IF;
    END LOOP;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION pyrisk_meta.delete_results IS 'Trigger: deletes a deleted run''s rows from the largest result tables.';
REVOKE ALL ON FUNCTION pyrisk_meta.delete_results FROM PUBLIC;

CREATE OR REPLACE TRIGGER delete_results AFTER DELETE ON result.run
FOR EACH ROW EXECUTE FUNCTION pyrisk_meta.delete_results();
CREATE OR REPLACE TRIGGER truncate_results AFTER TRUNCATE ON result.run
FOR EACH STATEMENT EXECUTE FUNCTION pyrisk_meta.delete_results();

DO $$
DECLARE
    name text;
BEGIN
    FOR name IN
        -- The list is in pyrisk/db/result_tables.py.
        SELECT listed.name
        FROM jsonb_to_recordset(current_setting('pyrisk.result_tables')::jsonb) AS listed (name text, tied_by_trigger boolean)
        WHERE tied_by_trigger
    LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER require_run AFTER INSERT ON result.%I REFERENCING NEW TABLE AS new_rows
                        FOR EACH STATEMENT EXECUTE FUNCTION pyrisk_meta.require_run()', name);
    END LOOP;
END $$;
