-- Storing the fitted curves of a steel pipe.

-- name: store
-- Returns whether it replaced a row, or nothing if the row is someone else's and may not be overwritten.
INSERT INTO model.pipe_fragility AS stored (name, {columns}) VALUES %(values)s
ON CONFLICT (name) DO UPDATE SET ({columns}) = ({new_values})
WHERE %(overwrite)s OR starts_with(stored.source, %(fitted)s)
RETURNING xmax <> 0;
