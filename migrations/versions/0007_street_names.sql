-- Streets get names. Those loaded earlier keep theirs in attributes, where inventory.street_location also looks.
ALTER TABLE inventory.street ADD COLUMN name TEXT;
COMMENT ON COLUMN inventory.street.name IS 'Its name, by which reports locate the pipes along it.';
