"""The fuels and probits as shipped, for use without a database. A test holds them equal to the model rows."""

from pyrisk.models.consequence.inputs import Fuel
from pyrisk.models.consequence.probit import Probit

FUELS = {
    fuel.product: fuel
    for fuel in (
        Fuel("natural_gas", "gas", 50.03, 0.016043, 0.05, 0.15, gamma=1.31, z_drop_per_mpa=0.018),
        Fuel("sour_gas", "gas", 50.03, 0.016043, 0.05, 0.15, gamma=1.31, z_drop_per_mpa=0.018),
        Fuel("gasoline", "liquid", 43.7, 0.066, 0.014, 0.076, None, None, 740, 0.055, 2.1, 11.724, 5237.3),
        Fuel("kerosene", "liquid", 43.2, 0.13, 0.007, 0.05, None, None, 800, 0.039, 3.5, 12.39, 8933),
        Fuel("gas_oil", "liquid", 43.1, 0.13, 0.006, 0.049, None, None, 840, 0.045, 2.1, 12.101, 8907),
        Fuel("crude_oil", "liquid", 42.6, 0.05, None, None, None, None, 850, 0.035, 2.8),
    )
}

PROBITS = {
    probit.name: probit
    for probit in (
        Probit("tsao_perry", "heat", -36.38, 2.56, 1.333333, "W/m2"),
        Probit("eisenberg", "heat", -38.48, 2.56, 1.333333, "W/m2"),
        Probit("lees", "toxic", -31.42, 3.008, 1.43, "ppm"),
        Probit("purple_book", "toxic", -11.5, 1, 1.9, "mg/m3"),
        Probit("hse", "blast", 1.47, 1.37, 1, "psig"),
        Probit("bushehr", "blast", 1.47, 1.35, 1, "psig"),
        Probit("eisenberg_lung", "blast", -77.1, 6.91, 1, "Pa"),
    )
}
