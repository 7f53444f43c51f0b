"""Turns arrays into rows."""
