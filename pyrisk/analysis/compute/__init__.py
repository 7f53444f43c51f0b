"""Descriptions, and the work on arrays. Nothing here sees the database."""
