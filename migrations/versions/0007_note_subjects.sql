ALTER TABLE result.note
    ADD COLUMN subject TEXT;
COMMENT ON COLUMN result.note.subject IS 'What it is about: shaking, pipes, facilities, fires, people, service or other. Null in older runs.';
