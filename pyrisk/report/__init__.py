"""Reports on finished runs, their comparisons, and the check of a city. They only read the database."""
