"""Synthetic EPANET files, and what the EPANET toolkit reads in a file."""

import random
import re

import pytest

UTM = "EPSG:32639"
US_UNITS, SI_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD"), ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
SMALL = """[JUNCTIONS]
a 10 1
b 12 2
c 11 3
d 11 0
[RESERVOIRS]
lake 20
[TANKS]
t 40 3 1 5 10
[PIPES]
1 a b 100 200 120
2 b t 100 200 120
3 d c 100 150 120
[PUMPS]
lift lake a HEAD h
[VALVES]
v b d 150 PRV 20
[CURVES]
h 10 30
[OPTIONS]
UNITS LPS
[COORDINATES]
lake 500000 3800000
a 500100 3800000
b 500200 3800000
t 500300 3800000
d 500200 3800020
c 500200 3800120
"""


def random_model(seed, units, formula):
    """A chain with a link of every kind, and each way of giving a demand or a status."""
    draw = random.Random(seed)

    def some(low, high):
        return f"{draw.uniform(low, high):.4f}"

    valves = [kind for kind in ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV") for _ in range(2)]
    junctions = [f"j{n}" for n in range(2 * len(valves) + 1)]
    length, sizes = (100, (50, 900)) if units in SI_UNITS else (328, (2, 36))
    lines = ["[JUNCTIONS]"]
    lines += [f"{name} {some(-5, 50)} {draw.choice(['', some(-1, 9), some(0, 9) + ' day'])}" for name in junctions]
    lines += ["[RESERVOIRS]", f"lake {some(50, 90)}", "[TANKS]", "flat 30 4 0 9 0"]
    lines += [f"round {some(20, 60)} {some(2, 8)} 1 9 {some(5, 30)} 7", f"ball 40 {some(2, 8)} 1.5 9 1 0 volume"]
    lines += ["[PIPES]", f"wide flat j0 {length} 99999 1 0.5 CV"]
    ends = [(f"j{2 * n}", f"j{2 * n + 1}") for n in range(len(valves))] + [("round", "j1"), ("ball", "j2")]
    for n, (start, end) in enumerate(ends, 1):
        tail = draw.choice(["", "CLOSED", some(0, 5), f"{some(0, 5)} Closed", "0 Open"]) if n > 2 else "CV"
        lines.append(f"{n} {start} {end} {length} {some(*sizes)} {some(0.01, 140)} {tail}")
    lines += ["[PUMPS]", "round lake j0 HEAD one", f"p2 lake j0 HEAD many SPEE {some(0.5, 1.5)} PATT day"]
    lines += [f"p3 lake j0 POWER {some(1, 90)} SPEED 0.8", "[VALVES]"]
    for n, kind in enumerate(valves):
        setting = "loss" if kind == "GPV" else some(1, 90)
        curve = "opening" if kind == "PCV" and n % 2 else ""
        lines.append(f"v{n} j{2 * n + 1} j{2 * n + 2} {some(*sizes)} {kind} {setting} {some(0, 3)} {curve}")
    lines += ["[DEMANDS]", "lake 5", *(f"{draw.choice(junctions)} {some(0, 9)}" for _ in range(20))]
    lines += ["[EMITTERS]", *(f"{draw.choice(junctions)} {some(0.1, 2)}" for _ in range(5))]
    lines += ["[STATUS]", f"1 4 {draw.choice(['OPEN', 'CLOSED'])}", "v2 v4 CLOSED", "9 OPEN", "v10 CLOSED", "v11 OPEN"]
    for link in draw.choices(["round", "p2", "p3", "12", "v12", "v13", *(f"v{n}" for n in range(10))], k=14):
        lines.append(f"{link} {draw.choice(['OPEN', 'closed', some(0.5, 2), '0'])}")
    lines += ["[PATTERNS]", "day 0.5 1.5", "[CURVES]", f"one {some(5, 50)} {some(5, 50)}", "loss 0 0", "loss 9 4"]
    lines += ["many 0 60", "many 5 50", "many 9 30", "many 12 5", "opening 0 0", "opening 40 20", "opening 100 100"]
    lines += ["volume 0 0", "volume 3 100", "volume 6 900", "volume 10 1000"]
    lines += ["[OPTIONS]", f"UNITS {units}", f"HEADLOSS {formula}", f"DEMAND MULTIPLIER {some(0.5, 2)}"]
    lines += ["DEMAND MODEL PDA", "PRESSURE EXPONENT 0.6", draw.choice(["", "SPECIFIC GRAVITY 1.2"])]
    lines += [["", "PRESSURE PSI", "PRESSURE KPA", "PRESSURE METERS", "PRESSURE BAR", "PRESSURE FEET"][seed % 6]]
    nodes = ["lake", "flat", "round", "ball", *junctions]
    lines += ["[COORDINATES]", *(f"{name} {500_000 + 100 * n} 3800000" for n, name in enumerate(nodes))]
    return "\n".join(lines) + "\n"


def toolkit():
    return pytest.importorskip("epanet_plus", reason="the EPANET toolkit (epanet-plus) is not installed")


def _node(project, codes, index):
    def value(code):
        return project.getnodevalue(index, code)

    kind, row = project.getnodetype(index), {"kind": "source", "elevation_m": value(codes.EN_ELEVATION)}
    if kind == codes.EN_RESERVOIR:
        return row | {"elevation_m": value(codes.EN_ELEVATION) + value(codes.EN_TANKLEVEL)}
    if kind == codes.EN_TANK:
        levels = {"level_m": codes.EN_TANKLEVEL, "min_level_m": codes.EN_MINLEVEL, "max_level_m": codes.EN_MAXLEVEL}
        volume_m3 = value(codes.EN_INITVOLUME) - value(codes.EN_MINVOLUME)
        return row | {name: value(code) for name, code in levels.items()} | {"volume_m3": volume_m3}
    base = sum(project.getbasedemand(index, n + 1) for n in range(project.getnumdemands(index)))
    demand_lps = base * project.getoption(codes.EN_DEMANDMULT)
    return row | {"kind": "junction", "demand_lps": demand_lps, "emitter_lps": value(codes.EN_EMITTER) or None}


def _link(project, codes, index, power_kw):
    def value(code):
        return project.getlinkvalue(index, code)

    def curve(code):
        if not (number := int(value(code))):
            return {}
        points = [project.getcurvevalue(number, n + 1) for n in range(project.getcurvelen(number))]
        return {"curve_x": [x for x, _ in points], "curve_y": [y for _, y in points]}

    kind = ("cv", "pipe", "pump", "prv", "psv", "pbv", "fcv", "tcv", "gpv", "pcv")[project.getlinktype(index)]
    row = dict(zip(("from_node", "to_node"), map(project.getnodeid, project.getlinknodes(index)), strict=True))
    row["link_status"] = "one_way" if kind == "cv" else ("closed", "open", None)[int(value(codes.EN_INITSTATUS))]
    setting = value(codes.EN_INITSETTING)
    if kind == "pump":
        speed = {} if row["link_status"] == "closed" else {"setting": setting}
        return row | speed | {"kind": kind} | (curve(codes.EN_PUMP_HCURVE) or {"power_kw": power_kw})
    row |= {"diameter_mm": value(codes.EN_DIAMETER), "minor_loss": value(codes.EN_MINORLOSS)}
    if kind in ("cv", "pipe") and row["diameter_mm"] > 8000:
        return row | {"kind": "connector"}
    if kind in ("cv", "pipe"):
        roughness = ("hazen_williams_c", "darcy_roughness_mm", "manning_n")[
            int(project.getoption(codes.EN_HEADLOSSFORM))
        ]
        return row | {"model_length_m": value(codes.EN_LENGTH), roughness: value(codes.EN_ROUGHNESS)}
    if kind == "gpv":
        state = "closed" if row["link_status"] == "closed" else None
        return row | {"kind": kind, "link_status": state} | curve(codes.EN_GPV_CURVE)
    column = {"fcv": "flow_lps", "tcv": "setting", "pcv": "setting"}.get(kind, "pressure_m")
    return row | {"kind": kind, column: setting} | (curve(codes.EN_PCV_CURVE) if kind == "pcv" else {})


def by_toolkit(path, folder):
    """The nodes and the links by id, each with the values of its row. The toolkit converts their units itself."""
    codes, project = toolkit().EpanetConstants, toolkit().EpanetAPI(use_project=True)
    project.createproject()
    try:
        project.open(str(path), str(folder / "report.txt"), "")
        node_numbers = range(1, project.getcount(codes.EN_NODECOUNT) + 1)
        link_numbers = range(1, project.getcount(codes.EN_LINKCOUNT) + 1)
        powers_kw = {n: project.getlinkvalue(n, codes.EN_PUMP_POWER) * 0.7457 for n in link_numbers}
        if project.getflowunits() >= codes.EN_LPS:  # EPANET 2.3 makes these 34 % too strong; the file has kW
            stated = re.findall(r"^\s*(\S+)\s.*\sPOWER\s+([\d.]+)", path.read_text(), re.MULTILINE)
            powers_kw |= {project.getlinkindex(pump): float(kw) for pump, kw in stated}
        project.setflowunits(codes.EN_LPS)
        project.setoption(codes.EN_PRESS_UNITS, codes.EN_METERS)
        nodes = {project.getnodeid(n): _node(project, codes, n) for n in node_numbers}
        return nodes, {project.getlinkid(n): _link(project, codes, n, powers_kw[n]) for n in link_numbers}
    finally:
        project.deleteproject()
