"""The demo and the manual, from an installed copy outside the checkout."""

import html
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import pyrisk
from pyrisk.db.binaries import client_program
from pyrisk.db.layers import LAYERS
from pyrisk.study.keys import Study
from pyrisk.study.toml_reader import known_keys
from tests.support import ROOT, column, noted, page, value
from tests.terminal import ROWS, rows_taken

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STEEL_PIPE = ROOT / "docs" / "steel-pipe.md"
WATCH = ROOT / "docs" / "watch.md"  # followed in tests/integration/watching, which has a feed


def install(command, source):
    """Make the command run this copy, with the libraries that the tests have."""
    target = command.folder / "installed"
    options = ("--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target", target)
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    command.program = [str(target / "bin" / "pyrisk")]
    folders = (target / "bin", Path(client_program("psql")).parent, os.environ["PATH"])
    command.environment |= {"PYTHONPATH": str(target), "PATH": os.pathsep.join(map(str, folders))}
    assert str(target) in _run(command, sys.executable, "-c", "from pyrisk import resources; print(resources.SQL)")


def _run(command, *program):
    done = subprocess.run(program, cwd=command.folder, env=command.environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{program[-1]}\n{done.stderr}"
    return done.stdout


def follow(path, command, database, write):
    for language, name, text in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", path.read_text("utf-8"), re.S | re.M):
        if name:
            write(name, text)
        elif language == "sh":
            _run(command, "bash", "-euc", text)
        elif language == "python":
            _run(command, sys.executable, "-c", text)
        elif language == "sql":
            assert database.query(text) or text.startswith(("INSERT", "UPDATE")), text


def _check_what_the_demo_shows(done, database):
    lines = done.stdout.splitlines()
    progress = [line for line in done.stderr.splitlines() if re.search(r"\.\.\.( \d+%)?$", line)]
    others = [line for line in done.stderr.splitlines() if line not in progress]
    assert "synthetic" in lines[0] and rows_taken(lines + others) <= 2 * ROWS
    assert len({line.partition("...")[0] for line in progress}) <= 4  # a slow step repeats, with its share done

    index = Path(lines[-1].strip())
    text = index.read_text("utf-8")
    links = re.findall(r'<a href="([^"]+)">.*?<span>(.*?)</span>', text)
    assert index.name == "index.html" and not re.search(r'(src|href)="(https?:)?//', text)
    assert {name for name, _ in links} == {path.name for path in index.parent.glob("*.html")} - {index.name}
    assert links[0][0] == "kermanshah.html" and len(links) >= 8
    for name, answer in links:
        assert f"{Path(name).stem} {' '.join(html.unescape(answer).split())}" in " ".join(done.stdout.split())
        assert "<main>" in (index.parent / name).read_text("utf-8")
    deaths = value(database, "SELECT avg(deaths) FROM latest.iteration WHERE study = 'kermanshah'")
    assert f"{deaths:.2g} deaths" in links[0][1]

    queries = html.unescape(re.search("<pre>(.*)</pre>", text, re.S)[1]).split(";")[:-1]
    assert queries[0] in done.stdout and all(database.query(query) for query in queries)
    figures = re.findall(r"[\d.,]+ ± [\d.,]+", page("validation"))
    assert len(figures) >= 18 and [figure for figure in figures if figure not in text] == []


def test_the_demo_and_every_example_from_a_wheel(own_server, write, tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT], check=True)
    install(own_server, next(tmp_path.glob("*.whl")))
    done = own_server("demo")
    database = pyrisk.connect(own_server("db", "url").stdout)
    assert value(database, "SELECT count(*) FROM latest.run WHERE iterations = 10000") == 6
    _check_what_the_demo_shows(done, database)
    observed = column(database, "SELECT study FROM latest.run WHERE config ->> 'defaults' = 'observed' ORDER BY 1")
    assert observed == ["faultside", "kermanshah"]
    yearly = pyrisk.get_run(database, "faultside")
    assert all(yearly.statistic(f"{cause}_deaths_per_year").mean > 0 for cause in ("earthquake", "everyday"))

    own_server.environment |= {"PGHOST": database.address.public["host"], "PGUSER": "pyrisk"}
    # The quick start comes first, as for a reader. Later, its refresh would rerun whatever other pages make stale.
    for path in sorted(PAGES, key=lambda path: path.stem != "quick-start"):
        if path not in (STEEL_PIPE, WATCH):
            follow(path, own_server, database, write)

    (quick_start,) = pyrisk.compare(database, ["quake", "retrofitted"])
    assert quick_start.difference("leaks").difference == 0 and quick_start.difference("ignitions").high < 0
    assert pyrisk.compare(database, ["kermanshah", "relaid"])[0].difference("deaths").high < 0


def test_from_records_to_a_curve_to_a_city_run(cli, database, write):
    pytest.importorskip("openseespy")
    cli.environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    follow(STEEL_PIPE, cli, database, write)
    (curve,) = database.query("SELECT * FROM model.pipe_fragility WHERE name = 'thin'")
    chance = norm.cdf(np.log(150 / curve["pressure_integrity_median_cms"]) / curve["pressure_integrity_beta"])
    (found,) = database.query(
        "SELECT sum(expected_leaks + expected_breaks) AS failures, sum(length_m) / 1000 AS km FROM latest.segment"
    )
    assert chance > 0.001 and found["failures"] == pytest.approx(chance * found["km"], rel=1e-6)
    assert noted(pyrisk.get_run(database, "marsh"), "EXTRAPOLATED")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_an_install_from_git(own_server):
    install(own_server, f"git+{ROOT.as_uri()}")
    assert own_server.json("db", "status")["ready"]


def test_every_key_layer_table_and_name_is_described(database):
    keys = {key.rpartition(".")[2] for key in known_keys(Study)}
    assert [key for key in keys if not re.search(rf"`\[?{key}\]?`", page("study-file"))] == []
    columns = [own.name for layer in LAYERS.values() if layer.name != "shakemap" for own in layer.columns]
    assert [name for name in [*LAYERS, *columns] if f"`{name}`" not in page("loading")] == []
    tables = column(
        database, "SELECT table_name FROM information_schema.tables WHERE table_schema IN ('model', 'result')"
    )
    assert [name for name in tables if f"`{name}`" not in page("schema")] == []
    assert [name for name in pyrisk.__all__ if f"`{name}`" not in page("python")] == ["__version__"]


def test_links_lead_somewhere():
    for path in PAGES:
        for target, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
            linked = path.parent / target if target else path
            assert linked.exists(), f"{path.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
                anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
                assert anchor in anchors, f"{path.name}: {anchor}"
