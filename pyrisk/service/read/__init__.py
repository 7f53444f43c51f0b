"""Reads the networks from the database."""
