"""Writes a city's first study, from what its inventory has."""
