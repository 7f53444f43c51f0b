-- Reading and writing any table of the model schema.

-- name: list
SELECT relname, obj_description(oid, 'pg_class') FROM pg_class
WHERE relnamespace = 'model'::regnamespace AND relkind = 'r' ORDER BY relname;

-- name: fields
SELECT a.attname AS name, t.typname AS type, a.attnotnull AS required, a.atthasdef AS has_default,
       a.attnum = ANY (i.indkey) AS in_key
FROM pg_class c
JOIN pg_index i ON i.indrelid = c.oid AND i.indisprimary
JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
JOIN pg_type t ON t.oid = a.atttypid
WHERE c.relnamespace = 'model'::regnamespace AND c.relname = %(name)s
ORDER BY a.attnum;

-- name: export
SELECT {columns} FROM {table} ORDER BY {key};

-- name: upsert
SAVEPOINT model_row;
INSERT INTO {table} ({columns}) VALUES %(values)s ON CONFLICT ({key}) DO UPDATE SET {updates};
RELEASE model_row;

-- name: undo_row
ROLLBACK TO model_row;

-- name: rule
SELECT a.attname AS column, regexp_replace(pg_get_expr(k.conbin, k.conrelid, true), '::(double precision|text|integer)', '', 'g') AS definition
FROM pg_constraint k
JOIN pg_class c ON c.oid = k.conrelid
JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = k.conkey[1]
WHERE c.relnamespace = 'model'::regnamespace AND c.relname = %(name)s AND k.conname = %(rule)s AND k.contype = 'c';

-- name: remove_others
DELETE FROM {table} WHERE ({key}) NOT IN %(keys)s;
