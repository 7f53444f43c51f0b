"""The units that a source column may be in. All factors are exact by definition."""

from pyrisk.inventory.vocabulary import plain

_INCH, _FOOT, _GALLON = 0.0254, 0.3048, 0.003785411784
_PSI = 0.45359237 * 9.80665 / _INCH**2 / 1000

# Spellings, the usual one first, and the size in the family's common unit.
_FAMILIES: tuple[dict[str, float], ...] = (
    {
        "mm millimetres millimeters": 1e-3,
        "cm": 1e-2,
        "m metre meter metres meters": 1,
        "km": 1e3,
        "in inch inches": _INCH,
        "ft foot feet": _FOOT,
        "mi mile miles": 5280 * _FOOT,
    },
    {"m2 sqm": 1, "ft2 sqft sf": _FOOT**2, "ha": 1e4, "km2": 1e6},
    {"kpa kpag": 1, "pa": 1e-3, "mpa": 1e3, "bar barg": 100, "mbar": 0.1, "psi psig": _PSI},
    {
        "m3h m3hr": 1,
        "m3s": 3600,
        "m3d m3day": 1 / 24,
        "lps ls": 3.6,
        "gpm": _GALLON * 60,
        "cfs": _FOOT**3 * 3600,
        "bpd": 42 * _GALLON / 24,
    },
    {"ms mps": 1, "fts fps": _FOOT, "kms": 1e3},
    {"ppm ppmv": 1, "percent pct": 1e4},
    {
        "mmyr mmy mma mmyear mmperyr mmperyear mka mkyr": 1,
        "cmyr cmy cma cmyear cmperyr cmperyear": 10,
        "myr my ma myear mperyr mperyear": 1e3,
    },
)
# Of water models, in m3/h. They are not among the flows above, where they would change how released files load.
_WATER_FLOWS = {"lpm lmin": 0.06, "mld": 1000 / 24, "mgd": 1e6 * _GALLON / 24, "cmh": 1, "cmd": 1 / 24}


def _family(unit: str) -> dict[str, float]:
    family = next(family for family in _FAMILIES if any(unit in names.split() for names in family))
    return family | _WATER_FLOWS if unit == "lps" else family


def choices(unit: str) -> list[str]:
    """The units that convert to this one."""
    return [names.split()[0] for names in _family(unit)]


def factor(source: str, target: str) -> float | None:
    """What multiplies a value in `source` to give `target`; None if it is no such unit."""
    sizes = {name: size for names, size in _family(target).items() for name in names.split()}
    source = plain(source.replace("%", "percent"))
    return float(f"{sizes[source] / sizes[target]:.15g}") if source in sizes else None
