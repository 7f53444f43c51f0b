"""Bounds the lift of a pump of constant power.

Its lift is its power over its flow, and so has no end once damage leaves it little to feed. EPANET then finds
kilometres of head, or fails to balance, or takes the pump for shut, and leaves those behind it dry with no warning.
"""

from dataclasses import replace

import numpy as np

from pyrisk.service.compute.water_model import Device

MOST_LIFT_M = 1000  # assumed: more than a town needs, so that it bounds only what is absurd
_LEAST_LIFT_M = 1
_POINTS = 140  # 5 % apart, so that the chords are within 0.07 % of the true curve
_SHUT_OFF = 1.1  # of the most lift; EPANET needs a curve that falls
_LPS_M_PER_KW = 1000 / 9.81


def is_starved(pump: Device, flow_lps: float) -> bool:
    """Whether a pump of constant power would lift this flow by more than the bound."""
    return flow_lps * MOST_LIFT_M < _LPS_M_PER_KW * _power_kw(pump)


def bounded(pump: Device) -> Device:
    """The same pump with a curve, which has its power up to the bound, and then levels off."""
    lift_m = np.geomspace(MOST_LIFT_M, _LEAST_LIFT_M, _POINTS)
    flow_lps = _LPS_M_PER_KW * _power_kw(pump) / lift_m
    curve_x = (0, *flow_lps.tolist())
    curve_y = (_SHUT_OFF * MOST_LIFT_M, *lift_m.tolist())
    return replace(pump, setting=1, power_kw=None, curve_x=curve_x, curve_y=curve_y)


def _power_kw(pump: Device) -> float:
    """At its speed, by the affinity laws."""
    return (pump.power_kw or 0) * (pump.setting or 0) ** 3
