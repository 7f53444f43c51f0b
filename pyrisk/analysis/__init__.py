"""The recipes that chain the stages, and the running of studies."""
