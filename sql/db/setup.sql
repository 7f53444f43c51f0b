-- Preparing a connection, and finding out what the database holds.

-- name: process
SELECT pg_catalog.pg_backend_pid();

-- name: discard
DISCARD ALL;

-- name: blockers
-- The lock that a process waits for, with each process that holds it or is ahead in its queue. Only catalogs are
-- read, since any table of ours may be what is locked. Their queries are left out: one might hold a password.
SELECT DISTINCT l.locktype, l.mode, blocker AS pid, a.usename AS user_name, a.application_name AS program,
       host(a.client_addr) AS client, a.state, extract(epoch FROM now() - a.state_change)::bigint AS seconds,
       (l.classid::bigint << 32 | l.objid::bigint) = hashtextextended('pyrisk upgrade', 0) AS is_upgrade,
       -- Waiting for a row is waiting for a transaction, while holding the row's place in its table.
       coalesce(l.relation, (SELECT min(relation) FROM pg_locks WHERE pid = l.pid AND locktype = 'tuple'))::regclass::text
           AS table_name
FROM pg_locks l
CROSS JOIN unnest(pg_blocking_pids(l.pid)) AS blocker
LEFT JOIN pg_stat_activity a ON a.pid = blocker
WHERE l.pid = %(process)s AND NOT l.granted
ORDER BY blocker;

-- name: configure
-- pyrisk names its own schemas in full, so the path needs only PostGIS, wherever that is.
SELECT pg_catalog.set_config('search_path', pg_catalog.concat_ws(', ', 'pg_catalog', (
    SELECT pg_catalog.quote_ident(n.nspname)
    FROM pg_catalog.pg_extension e JOIN pg_catalog.pg_namespace n ON n.oid = e.extnamespace
    WHERE e.extname = 'postgis')), false);
-- PostGIS functions are costed high enough to set off JIT, which takes longer than it saves.
SET jit = off;
-- A run or a load computes for long spells inside its transaction.
SET idle_in_transaction_session_timeout = 0;
SET idle_session_timeout = 0;
-- A client whose machine has lost power must not keep its locks for hours.
SET tcp_keepalives_idle = 60;
SET tcp_keepalives_interval = 10;
SET tcp_keepalives_count = 12;
SET work_mem = '64MB';
-- It is fixed once a temporary table was used, as an earlier client of a pooler may have done.
DO $$ BEGIN SET temp_buffers = '64MB'; EXCEPTION WHEN invalid_parameter_value THEN END $$;
-- A statement that has waited for a lock must see what the lock's holder did.
SET default_transaction_isolation = 'read committed';
SET extra_float_digits = 1;
SET DateStyle = 'ISO, YMD';
SET client_min_messages = warning;
-- So that the server drops the work and locks of a killed command. Not every platform can.
DO $$ BEGIN SET client_connection_check_interval = '500ms'; EXCEPTION WHEN invalid_parameter_value THEN END $$;

-- name: versions
SELECT split_part(current_setting('server_version'), ' ', 1) AS postgresql,
       (SELECT extversion FROM pg_extension WHERE extname = 'postgis') AS postgis;

-- name: postgis_available
SELECT EXISTS (SELECT FROM pg_available_extensions WHERE name = 'postgis');

-- name: create_postgis
CREATE SCHEMA IF NOT EXISTS public;
CREATE EXTENSION postgis SCHEMA public;

-- name: has_version_table
SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = 'pyrisk_meta' AND tablename = 'alembic_version');

-- name: revision
SELECT version_num FROM pyrisk_meta.alembic_version;

-- name: lock_upgrades
SELECT pg_advisory_lock(hashtextextended('pyrisk upgrade', 0));

-- name: create_version_schema
CREATE SCHEMA IF NOT EXISTS pyrisk_meta;

-- name: declare_tables
-- JSON arrays for the scripts of sql/schema/, until the transaction ends. A temporary table would need
-- the TEMP right, which an owner may lack.
SELECT set_config('pyrisk.layers', %(layers)s, true), set_config('pyrisk.result_tables', %(result_tables)s, true);

-- name: missing_roles
SELECT array_agg(name) FROM unnest(%(names)s) AS name WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = name);

-- name: create_role
CREATE ROLE {role} NOLOGIN;

-- name: grant_roles
INSERT INTO pyrisk_meta.role_set VALUES (%(prefix)s) ON CONFLICT DO NOTHING;
SELECT pyrisk_meta.grant_roles();
