"""Hands a network to the EPANET toolkit, through epanet-plus, and reads its answer.

Each network is built afresh in memory, so that nothing of one solve reaches the next. Nodes and links are named by
number. No file is parsed: that way a pump of constant power would be 34 % too strong, in EPANET 2.3.5 and 2.3.6.
"""

import locale
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import epanet  # the bare functions of epanet-plus: each returns a code, then its values
import numpy as np
from epanet_plus import EpanetConstants as EN

from pyrisk.errors import PyriskError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.service.compute.flow import Convergence, PressureDemand
from pyrisk.service.compute.water_model import Device, WaterModel
from pyrisk.service.compute.wet_network import WetNetwork

_FORMULAS = {"hazen_williams_c": EN.EN_HW, "darcy_roughness_mm": EN.EN_DW, "manning_n": EN.EN_CM}
_DEVICE_TYPES = {
    "pump": EN.EN_PUMP,
    "prv": EN.EN_PRV,
    "psv": EN.EN_PSV,
    "pbv": EN.EN_PBV,
    "fcv": EN.EN_FCV,
    "tcv": EN.EN_TCV,
    "gpv": EN.EN_GPV,
    "pcv": EN.EN_PCV,
}
_CURVE_PROPERTIES = {"pump": EN.EN_PUMP_HCURVE, "gpv": EN.EN_GPV_CURVE, "pcv": EN.EN_PCV_CURVE}
_TANK_DIAMETER_M = 10.0  # any will do, as a steady solve holds the level
_FRESH_FLOWS = 10  # for initH: start from the default flows, and save nothing
_OF_DEVICES = (4, 5)  # warnings that a pump or a valve cannot deliver, as is usual after an earthquake
_FIRST_ERROR = 100  # lower codes are warnings


@dataclass(frozen=True)
class Solution:
    """By node and hole of the network, with 0 for those that take no part."""

    pressure_m: Floats
    consumed_lps: Floats
    outflow_lps: Floats  # of the network: what is consumed and emitted, or what runs into a source
    flow_lps: dict[int, float]  # by link of the model, through each device that takes part
    balanced: bool


class Project:
    """One of the toolkit's, which holds a network at a time."""

    def __init__(self, model: WaterModel, demand: PressureDemand) -> None:
        self._model = model
        self._demand = demand
        self._is_pipe = model.is_pipe
        self._device_places: dict[int, int] = {}  # in the network that it holds, by link of the model
        most_names = len(model.node_keys) + 2 * len(model.link_keys)
        self._names = np.array([str(number) for number in range(most_names)], dtype=object)
        numeric_locale = locale.setlocale(locale.LC_NUMERIC)
        (self._handle,) = _checked(epanet.EN_createproject())
        locale.setlocale(locale.LC_NUMERIC, numeric_locale)  # the toolkit changes it, for the whole process

    def delete(self) -> None:
        epanet.EN_deleteproject(self._handle)

    @contextmanager
    def holding(self, network: WetNetwork, devices: Mapping[int, Device]) -> Iterator[None]:
        """Within this, `run` solves that network. `devices` stand for the model's."""
        self._call(epanet.EN_init, os.devnull, "", EN.EN_LPS, _FORMULAS[self._model.roughness_column])
        try:
            self._set_options()
            self._add_junctions(network)
            self._add_sources(network.sources)
            self._add_pipes(network)
            links = network.pieces.link
            device_links = links[~self._is_pipe[links]].tolist()
            self._device_places = {link: self._add_device(link, devices[link]) for link in device_links}
            self._call(epanet.EN_openH)
            yield
        finally:
            epanet.EN_closeH(self._handle)
            epanet.EN_close(self._handle)

    def run(self, network: WetNetwork, convergence: Convergence) -> Solution | None:
        """None if EPANET finds no solution at all."""
        self._call(epanet.EN_setoption, EN.EN_ACCURACY, convergence.accuracy)
        self._call(epanet.EN_setoption, EN.EN_DAMPLIMIT, convergence.damp_limit)
        code = self._iterate(convergence.trials)
        if code >= _FIRST_ERROR:
            return None
        pressure_m = self._node_values(network, EN.EN_PRESSURE)
        consumed_lps = self._node_values(network, EN.EN_DEMANDFLOW)
        outflow_lps = self._node_values(network, EN.EN_DEMAND)
        if not np.isfinite([pressure_m, consumed_lps, outflow_lps]).all():
            return None
        flow_lps = {
            link: self._call(epanet.EN_getlinkvalue, place, EN.EN_FLOW)[0]
            for link, place in self._device_places.items()
        }
        balanced = code == 0
        if code in _OF_DEVICES:
            # These warnings hide that of running out of trials, and the bindings cannot tell the count of trials.
            # A solve that ended of itself gives the very same with one more allowed.
            self._iterate(convergence.trials + 1)
            balanced = np.array_equal(pressure_m, self._node_values(network, EN.EN_PRESSURE))
        return Solution(pressure_m, consumed_lps, outflow_lps, flow_lps, balanced)

    def _iterate(self, trials: int) -> int:
        """Solves from the start, and returns EPANET's code."""
        self._call(epanet.EN_setoption, EN.EN_TRIALS, trials)
        self._call(epanet.EN_initH, _FRESH_FLOWS)
        return int(epanet.EN_runH(self._handle)[0])

    def _node_values(self, network: WetNetwork, quantity: int) -> Floats:
        (listed,) = self._call(epanet.EN_getnodevalues, quantity)  # its twin for NumPy leaks the array
        values = np.zeros(len(network.elevation_m))
        values[np.concatenate([network.junctions, network.sources])] = listed
        return values

    def _set_options(self) -> None:
        demand = self._demand
        required_m = demand.required_m + 1e-9  # EPANET wants it 0.1 above the minimum, and 0.7 - 0.6 rounds to less
        self._call(epanet.EN_setdemandmodel, EN.EN_PDA, demand.minimum_m, required_m, demand.exponent)
        self._call(epanet.EN_setoption, EN.EN_EMITBACKFLOW, 0)  # or holes would suck water in
        self._call(epanet.EN_setreport, "MESSAGES NO")

    def _add_junctions(self, network: WetNetwork) -> None:
        junctions = network.junctions
        places = np.arange(1, len(junctions) + 1)
        elevation_m = network.elevation_m[junctions].tolist()
        demand_lps = network.demand_lps[junctions].tolist()
        self._call_each(epanet.EN_addnode, self._names[junctions].tolist(), repeat(EN.EN_JUNCTION))
        self._call_each(epanet.EN_setjuncdata, places.tolist(), elevation_m, demand_lps, repeat(""))
        emitter_lps = network.emitter_lps[junctions]
        emits = emitter_lps > 0
        self._call_each(
            epanet.EN_setnodevalue, places[emits].tolist(), repeat(EN.EN_EMITTER), emitter_lps[emits].tolist()
        )

    def _add_sources(self, sources: Integers) -> None:
        for node in sources.tolist():
            elevation_m = self._model.elevation_m[node]
            if tank := self._model.tanks.get(node):
                (place,) = self._call(epanet.EN_addnode, self._names[node], EN.EN_TANK)
                levels_m = (tank.level_m, tank.min_level_m, tank.max_level_m)
                self._call(epanet.EN_settankdata, place, elevation_m, *levels_m, _TANK_DIAMETER_M, 0, "")
            else:
                (place,) = self._call(epanet.EN_addnode, self._names[node], EN.EN_RESERVOIR)
                self._call(epanet.EN_setnodevalue, place, EN.EN_TANKLEVEL, elevation_m)

    def _add_pipes(self, network: WetNetwork) -> None:
        model = self._model
        pipes = network.pieces.where(self._is_pipe[network.pieces.link])
        count = len(pipes.link)
        self._call_each(
            epanet.EN_addlink,
            self._names[:count].tolist(),
            np.where(pipes.is_one_way, EN.EN_CVPIPE, EN.EN_PIPE).tolist(),
            self._names[pipes.start].tolist(),
            self._names[pipes.end].tolist(),
        )
        self._call_each(
            epanet.EN_setpipedata,
            range(1, count + 1),
            (model.length_m[pipes.link] * pipes.share).tolist(),
            model.diameter_mm[pipes.link].tolist(),
            model.roughness[pipes.link].tolist(),
            (model.minor_loss[pipes.link] * pipes.share).tolist(),
        )

    def _add_device(self, link: int, device: Device) -> int:
        """Returns its place among the links."""
        model = self._model
        name = f"D{link}"
        ends = (self._names[model.start[link]], self._names[model.end[link]])
        (place,) = self._call(epanet.EN_addlink, name, _DEVICE_TYPES[device.kind], *ends)
        if device.kind != "pump":
            self._call(epanet.EN_setlinkvalue, place, EN.EN_DIAMETER, model.diameter_mm[link])
            self._call(epanet.EN_setlinkvalue, place, EN.EN_MINORLOSS, model.minor_loss[link])
        if device.curve_x:
            curve = self._add_curve(name, device.curve_x, device.curve_y)
            self._call(epanet.EN_setlinkvalue, place, _CURVE_PROPERTIES[device.kind], curve)
        elif device.power_kw:
            self._call(epanet.EN_setlinkvalue, place, EN.EN_PUMP_POWER, device.power_kw)
        if device.setting is None:
            self._call(epanet.EN_setlinkvalue, place, EN.EN_INITSTATUS, EN.EN_OPEN)
        else:
            self._call(epanet.EN_setlinkvalue, place, EN.EN_INITSETTING, device.setting)
        return int(place)

    def _add_curve(self, name: str, xs: Iterable[float], ys: Iterable[float]) -> int:
        """Returns its place among the curves."""
        self._call(epanet.EN_addcurve, name)
        (curve,) = self._call(epanet.EN_getcurveindex, name)
        for point, (x, y) in enumerate(zip(xs, ys, strict=True), start=1):
            self._call(epanet.EN_setcurvevalue, curve, point, x, y)
        return int(curve)

    def _call(self, function: Callable[..., Any], *arguments: Any) -> tuple[Any, ...]:
        return _checked(function(self._handle, *arguments))

    def _call_each(self, function: Callable[..., Any], *columns: Iterable[Any]) -> None:
        """One call for each row of these columns of arguments."""
        for answer in map(function, repeat(self._handle), *columns):
            if answer[0]:
                _checked(answer)


def _checked(answer: tuple[Any, ...]) -> tuple[Any, ...]:
    """The values that follow a call's code, if that is 0."""
    if answer[0]:
        raise PyriskError(
            f"EPANET refuses the water model, with its error {answer[0]}. "
            "Set service.hydraulics = false, to judge water by connectivity alone."
        )
    return answer[1:]
