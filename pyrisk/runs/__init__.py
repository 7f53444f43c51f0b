"""What every run has: its context, notes, random streams, workers and stored results."""
