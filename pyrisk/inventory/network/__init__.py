"""Loads a whole EPANET model into the layers that hold a water network."""

NETWORK = "network"
"""What `pyrisk load` takes for this, in place of a layer's name."""
