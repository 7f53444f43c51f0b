"""Releases, and the size of their fires, blasts and clouds."""
