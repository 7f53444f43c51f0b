"""The fixed terms that models, tables and reports share. An array over one of these lists follows its order."""

MODES = ("leak", "break")
"""How a pipe fails in an earthquake."""
LEAK, BREAK = MODES.index("leak"), MODES.index("break")

OPENINGS = ("pinhole", "hole", "rupture")
"""How a pipe fails in everyday use."""

ZONES = ("heat_4kw", "heat_12kw", "heat_37kw", "lethal_1", "lethal_10", "lethal_100", "blast_3psi")
NETWORKS = ("water", "power", "fuel", "other")
SERVICES = ("water", "gas", "power")
"""The networks whose customers are counted."""

DAMAGE_STATES = ("none", "slight", "moderate", "extensive", "complete")
DAMAGED_STATES = DAMAGE_STATES[1:]
"""Those that have a fragility curve."""

GOALS = ("deaths", "people", "repairs", "cost", "service")
"""What a plan can cut."""
