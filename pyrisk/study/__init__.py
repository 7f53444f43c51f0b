"""The keys of a study, and the reader of TOML files."""
