"""Earthquakes, the shaking that they cause, and the failure of the ground."""
