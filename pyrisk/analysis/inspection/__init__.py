"""Where to look first after an earthquake whose shaking is a ShakeMap. Start at `recipe.py`."""
