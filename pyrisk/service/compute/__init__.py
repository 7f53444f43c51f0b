"""Computes service from damage, with no database."""
