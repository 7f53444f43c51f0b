"""Which assumptions move a study's answer, and which data is worth collecting. Start at recipe.py."""
