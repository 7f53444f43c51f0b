"""The ground-motion models that a study may name, each built from its rows. Register a new one in MODELS."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from pyrisk.errors import InputError, suggest
from pyrisk.models.shaking import akkar2014, bssa2014, ghodrati2007, zare1999
from pyrisk.models.shaking.motion import IRAN, GroundMotionModel
from pyrisk.runs.context import RunContext

ModelReader = Callable[[RunContext, str], GroundMotionModel]
"""Builds the model that a study calls by this name."""

_Coefficients = Mapping[str, float]
_MEASURES = ("pga", "pgv")


def with_coefficients(
    model: Callable[[_Coefficients, _Coefficients], GroundMotionModel], coefficients: Sequence[str]
) -> ModelReader:
    """The reader of a model that takes these coefficients, for PGA and for PGV, from model.shaking_coefficient."""

    def read(context: RunContext, name: str) -> GroundMotionModel:
        def of_measure(measure: str) -> _Coefficients:
            row = partial(context.model_row, "shaking_coefficient", model=name, measure=measure)
            return {coefficient: row(coefficient=coefficient)["value"] for coefficient in coefficients}

        return model(of_measure("pga"), of_measure("pgv"))

    return read


def _read_bssa2014(context: RunContext, name: str, *, region: str) -> GroundMotionModel:
    pga, pgv = (context.model_row("bssa2014", measure=measure) for measure in _MEASURES)
    return bssa2014.Bssa2014(pga, pgv, region)


MODELS: dict[str, ModelReader] = {
    "bssa2014": partial(_read_bssa2014, region="global"),
    "bssa2014_high_q": partial(_read_bssa2014, region="high_q"),
    "bssa2014_low_q": partial(_read_bssa2014, region="low_q"),
}


def read_model(context: RunContext, name: str) -> GroundMotionModel:
    """One of MODELS, or one of the three families whose members are named by their rows, to which users may add."""
    if name in MODELS:
        return MODELS[name](context, name)
    if name.startswith("ghodrati"):
        return _read_ghodrati2007(context, name)
    if name.startswith("zare1999_") and context.model_rows("zare1999", region=name.removeprefix("zare1999_")):
        return _read_zare1999(context, name)
    if context.model_rows("akkar2014", model=name):
        return _read_akkar2014(context, name)
    known = set(MODELS)
    known |= {f"zare1999_{row['region']}" for row in context.model_rows("zare1999")}
    known |= {row["model"] for row in context.model_rows("akkar2014")}
    raise InputError(f"shaking.models: there is no model '{name}'. {suggest(name, known)}")


def _read_ghodrati2007(context: RunContext, name: str) -> GroundMotionModel:
    region = name.removeprefix("ghodrati2007").removeprefix("_")
    rows = context.model_rows("ghodrati2007", region=region)
    if {row["measure"] for row in rows if row["min_vs30_ms"] == 0} != set(_MEASURES):
        raise InputError(
            f"shaking.models: '{name}' has no coefficients. None for Ghodrati Amiri et al. (2007) are known to us, so "
            "pyrisk ships only the form. Put yours in model.ghodrati2007, "
            "with a pga and a pgv row from min_vs30_ms = 0, "
            "and name the model ghodrati2007_<region>. Or use kale2015_iran."
        )
    pga = [row for row in rows if row["measure"] == "pga"]
    pgv = [row for row in rows if row["measure"] == "pgv"]
    return ghodrati2007.Ghodrati2007(pga, pgv, context.parameter("between_event_share", high=1))


def _read_zare1999(context: RunContext, name: str) -> GroundMotionModel:
    def equation(measure: str) -> zare1999.Equation:
        row = context.model_row("zare1999", region=name.removeprefix("zare1999_"), measure=measure)
        site_constants = (row["c1"], row["c2"], row["c3"], row["c4"])
        return zare1999.Equation(row["a"], row["b_per_km"], site_constants, row["sigma_log10"])

    return zare1999.Zare1999(equation("pga"), equation("pgv"), context.parameter("between_event_share", high=1))


def _read_akkar2014(context: RunContext, name: str) -> GroundMotionModel:
    pga, pgv = (context.model_row("akkar2014", model=name, measure=measure) for measure in _MEASURES)
    if pga["distance"] != pgv["distance"]:
        raise InputError(f"model.akkar2014: the two rows of {name} differ in their distance. Make them agree.")
    known_range = akkar2014.ASB2014_RANGE if "asb2014" in name else None
    region = IRAN if "iran" in name else None
    return akkar2014.Akkar2014(pga, pgv, pga["distance"], known_range, region)
