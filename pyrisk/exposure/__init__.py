"""Where the people are, and what lies within reach of the fires, blasts and clouds."""
