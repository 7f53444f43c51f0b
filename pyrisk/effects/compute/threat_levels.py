"""The levels for which threat zones and distances are given."""

H2S_LEVELS_PPM = (100, 30, 0.1)
BLAST_LEVELS_PSI = (8, 3.5, 1)
