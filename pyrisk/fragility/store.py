"""Puts fitted curves into model.pipe_fragility."""

from psycopg2 import sql

from pyrisk.db.database import Database
from pyrisk.errors import InputError
from pyrisk.fragility.fit import FITTED, FragilityFit
from pyrisk.wording import quoted


def check_name(name: str) -> None:
    if not 0 < len(name) <= 200 or name != name.strip() or not name.replace("\u200c", "").isprintable():
        raise InputError(f"--name takes 1 to 200 printable characters with no space at the ends, not {quoted(name)}.")


def store_fragility(database: Database, name: str, fit: FragilityFit, *, overwrite: bool = False) -> bool:
    """Store the curves under a name, and return whether that replaced a row.

    An earlier fit is replaced. A row that was shipped or entered by hand is replaced only with `overwrite`.
    """
    check_name(name)
    row = {
        "diameter_mm": fit.diameter_mm,
        "wall_mm": fit.wall_mm,
        "length_m": fit.length_m,
        "strain_coefficient": fit.a,
        "strain_exponent": fit.b,
        "source": fit.source,
    }
    for state, curve in fit.curves.items():
        row |= {f"{state}_median_cms": curve.median_cms, f"{state}_beta": curve.beta}
    with database.session() as session:
        replaced: bool | None = session.value(
            "fragility/curves.store",
            columns=sql.SQL(", ").join(map(sql.Identifier, row)),
            new_values=sql.SQL(", ").join(sql.Identifier("excluded", column) for column in row),
            values=(name, *row.values()),
            overwrite=overwrite,
            fitted=FITTED,
        )
    if replaced is None:
        raise InputError(
            f"The curves {quoted(name)} in model.pipe_fragility were shipped or entered by hand. "
            "Choose another --name, or add --overwrite."
        )
    return replaced
