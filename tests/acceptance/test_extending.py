"""The steps of docs/development.md, done on a copy of the source."""

import math
import re
import shutil
import subprocess
import sys

import pytest
import shapely

from tests.support import ROOT, page


def _block(first_line):
    (text,) = re.findall(rf"^```{re.escape(first_line)}\n(.*?)^```", page("development"), re.S | re.M)
    return text


def test_a_shaking_model_takes_one_file_its_rows_and_its_registration(cli, town, write, tmp_path):
    copy = tmp_path / "copy"
    for folder in ("pyrisk", "sql", "migrations"):
        shutil.copytree(ROOT / folder, copy / folder)
    cli.environment["PYTHONPATH"] = str(copy)

    (copy / "pyrisk/models/shaking/example.py").write_text(_block("python example.py"), "utf-8")
    registry = copy / "pyrisk/hazard/read/shaking_models.py"
    for added, line_after in re.findall(r"^\+(.*\n) (.*\n)", _block("diff"), re.M):
        assert line_after in registry.read_text("utf-8")
        registry.write_text(registry.read_text("utf-8").replace(line_after, added + line_after), "utf-8")
    shutil.copy(ROOT / "pyproject.toml", copy)
    for check in (["check"], ["format", "--check"]):
        subprocess.run([sys.executable, "-m", "ruff", *check, "pyrisk"], cwd=copy, check=True)

    town.add("facility", shapely.Point(0, 20_000), **{"class": "ESS3"})
    study = write(
        "example.toml",
        'city = "town"\niterations = 3\nearthquake = { magnitude = 7, depth_km = 15, lon = 47.1, lat = 34.3 }\n'
        'shaking = { models = ["example"], variability = false }',
    )
    assert "model.shaking_coefficient has no row with model 'example'" in cli("run", study, status=2).stderr
    cli("model", "load", "shaking_coefficient", write("example.csv", _block("csv example.csv")))
    cli("run", study)
    (facility,) = town.database.query("SELECT pga_g, pgv_cms FROM latest.facility")
    expected = {"pga_g": math.exp(-2 + 0.5 * 7) / 25, "pgv_cms": math.exp(0.8 * 7 + 1) / 25}
    assert facility == pytest.approx(expected, rel=1e-6)

    assert not cli.json("refresh")["studies"][0]["reasons"]
    town.database.query("UPDATE model.shaking_coefficient SET value = 0.6 WHERE (measure, coefficient) = ('pga', 'b')")
    assert cli.json("refresh")["studies"][0]["reasons"] == ["model.shaking_coefficient changed"]
