"""Runs stored studies on the ShakeMaps of real earthquakes, as a feed brings them."""
