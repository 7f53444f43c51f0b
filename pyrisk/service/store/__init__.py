"""Stores what the networks lose."""
