"""The best works for a budget. `recipe` chains the rest."""
